//! Parses the keys of format 2. Only lengths lead from key to key: data may hold any separator.

use meas_core::{
    Bytes, ErrorKind, Result,
    parse::{Parsed, field, finish},
};
use nom::{
    bytes::complete::{tag, take, take_till, take_while},
    combinator::verify,
    sequence::delimited,
};

use super::{
    Ending, Field, Fields, Input, Key, Value, Visit,
    field::{Padding, decimal_integer, decimal_real},
    frame::{body, head, is_filler, length},
    key::{Frame, collect_fields},
    layout::{self, Kind, Spec},
    repair::{self, REST_LOST},
};
use crate::{notes::Notes, number_format};

pub(super) fn walk(mut input: Input<'_>, notes: &mut Notes, visit: Visit<'_>) -> Result<Ending> {
    let (whole, options) = (input.bytes, input.options);
    let (mut rest, mut closed) = (&whole[..], true);
    while !rest.is_empty() {
        let offset = input.offset_of(rest);
        input.count_key().map_err(|error| error.at(offset))?;
        let (after_head, head) = match finish(whole, head(rest)) {
            Ok(parsed) => parsed,
            Err(error) => return notes.salvage(options, error, REST_LOST).map(|()| Ending::Broken),
        };
        let mut key = head.key(offset);
        let (body, ending) = match body(after_head, head.length.0) {
            Ok(body) => (body, Ending::Whole),
            Err(error) => {
                let (body, ending, loss) = repair::remains(&head, after_head, closed);
                notes.salvage(options, key.blame(error), loss)?;
                let Some(body) = body else { return Ok(ending) };
                (body, ending)
            }
        };
        let was_miscounted = body.len() as u64 != head.length.0;
        key.is_utf8 =
            was_miscounted && &key.name != b"CS" && repair::characters(body) == Some(head.length.0);
        if let Err(error) = split(&mut input, &mut key, body, notes) {
            let error = key.blame(error);
            if error.kind() != ErrorKind::Damaged {
                return Err(error);
            }
            return notes.salvage(options, error, REST_LOST).map(|()| Ending::Broken);
        }
        if ending != Ending::Whole {
            return visit(key, notes).map(|()| ending);
        }
        let after_key = &after_head[body.len() + 1..];
        key.size = (rest.len() - after_key.len()) as u64;
        let (next, space) = finish(whole, take_while(is_filler)(after_key))?;
        if let Frame::Text { gap, .. } = &mut key.frame {
            *gap = whole.slice_ref(space);
        }
        closed &= !(&key.name == b"CK" && key.get("closed") == Some(Value::Integer(0)));
        visit(key, notes)?;
        rest = next;
    }
    Ok(Ending::Whole)
}

/// Gives `key` the fields in `body`.
fn split(input: &mut Input<'_>, key: &mut Key, body: &[u8], notes: &mut Notes) -> Result<()> {
    if let Some(layout) = key.layout {
        let error = match fields(input, layout.specs, body, key.is_utf8) {
            Err(error) if error.kind() == ErrorKind::Damaged => error,
            fields => return fields.map(|fields| key.fields = fields),
        };
        if input.options.salvage()
            && repair::characters(body).is_some()
            && let Ok(fields) = fields(input, layout.specs, body, !key.is_utf8)
        {
            // Either the key's length counts characters or those of its texts do, but not both.
            (key.fields, key.is_utf8) = (fields, true);
            return notes.salvage(input.options, key.blame(error), "its texts are read as UTF-8");
        }
        // Readers may ignore a non-critical key, so an odd one must not cost the file.
        if key.name[0] != b'N' {
            return Err(error);
        }
    }
    key.layout = None;
    key.fields = fields(input, layout::OPAQUE, body, false)?;
    Ok(())
}

/// With `in_characters`, the length of a text counts characters of UTF-8 and not bytes.
fn fields(
    input: &mut Input<'_>,
    specs: &'static [Spec],
    mut rest: &[u8],
    in_characters: bool,
) -> Result<Vec<Field>> {
    let whole = input.bytes;
    let mut fields = collect_fields(specs, |spec, earlier| {
        input.count_field(earlier)?;
        let size = binary_size(spec.kind, earlier)?;
        let parsed = one_field(whole, spec, size, earlier.0.is_empty(), in_characters, rest);
        let (after, field) = finish(whole, parsed).map_err(|error| error.within(spec.name))?;
        rest = after;
        Ok(field)
    })?;
    if !rest.is_empty() {
        let (extra, _) = finish(whole, field("the end of the key", tag(","))(rest))?;
        fields.push(Field::stored(&layout::EXTRA, whole.slice_ref(extra)));
    }
    Ok(fields)
}

fn binary_size(kind: Kind, earlier: Fields<'_>) -> Result<Option<usize>> {
    Ok(match kind {
        Kind::SizedBy(name) => Some(earlier.integer(name)?),
        Kind::Sample => Some(number_format::sample_type(earlier.unsigned("format")?)?.width()),
        Kind::F64 => Some(8),
        _ => None,
    })
}

fn one_field<'a>(
    whole: &Bytes,
    spec: &'static Spec,
    size: Option<usize>,
    is_first: bool,
    in_characters: bool,
    input: &'a [u8],
) -> Parsed<'a, Field> {
    // Some writers leave out the comma before the empty user info that ends a key `Cb`.
    if !is_first && input.is_empty() && size == Some(0) {
        return Ok((input, Field::without_comma(spec, Padding::default())));
    }
    let input = if is_first { input } else { field("a comma", tag(","))(input)?.0 };
    let word = take_till(|byte| byte == b',');
    let (rest, stored) = match (spec.kind, size) {
        (_, Some(size)) => field("a binary value", take(size))(input)?,
        (Kind::Text, _) => return text(whole, spec, in_characters, input),
        (Kind::Int, _) => {
            field("a whole number", verify(word, |word| decimal_integer(word).is_some()))(input)?
        }
        (Kind::Real, _) => {
            field("a number", verify(word, |word| decimal_real(word).is_some()))(input)?
        }
        (Kind::Word, _) => field("a word", word)(input)?,
        _ => (&input[input.len()..], input),
    };
    Ok((rest, Field::stored(spec, whole.slice_ref(stored))))
}

fn text<'a>(
    whole: &Bytes,
    spec: &'static Spec,
    in_characters: bool,
    input: &'a [u8],
) -> Parsed<'a, Field> {
    // Some writers end a key with `0;` for an empty text, where the description has `0,;`.
    if input.len() < 256
        && input.trim_ascii() == b"0"
        && let Ok((_, (_, padding))) = length(&[input, b","].concat())
    {
        return Ok((&input[input.len()..], Field::without_comma(spec, padding)));
    }
    let (input, (count, padding)) = field("the length of a text", length)(input)?;
    let mut count = usize::try_from(count).unwrap_or(usize::MAX);
    if in_characters {
        count = repair::bytes_in_characters(input, count);
    }
    let ends_field = |rest: &[u8]| matches!(rest, [] | [b',', ..]);
    let (mut rest, mut stored) = field("as much text as its length says", take(count))(input)?;
    // Some files put quotes around a unit and do not count them.
    let quoted = !ends_field(rest) && input.starts_with(b"\"");
    if quoted {
        (rest, stored) =
            field("a text in quotes", delimited(tag("\""), take(count), tag("\"")))(input)?;
    }
    Ok((rest, Field { spec, stored: whole.slice_ref(stored), padding, quoted, lacks_comma: false }))
}
