//! Parses the keys of format 2. Only lengths lead from key to key: data may hold any separator.

use meas_core::{
    Bytes, Error, ErrorKind, Result,
    parse::{Parsed, excerpt, expected, field, finish},
};
use nom::{
    Parser,
    bytes::complete::{tag, take, take_till, take_while, take_while_m_n},
    combinator::verify,
    sequence::delimited,
};

use super::{
    Ending, Field, Fields, Input, Key, Value, Visit,
    field::{Padding, decimal_integer, decimal_real},
    key::{Frame, collect_fields},
    layout::{self, Kind, Spec},
};
use crate::{notes::Notes, number_format};

const REST_LOST: &str = "the rest of the file is left out";

/// What comes before a key's body.
struct Head {
    name: [u8; 2],
    version: (u64, Padding),
    length: (u64, Padding),
}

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
                let (body, ending, loss) = remains(&head, after_head, closed);
                notes.salvage(options, key.blame(error), loss)?;
                let Some(body) = body else { return Ok(ending) };
                (body, ending)
            }
        };
        if let Err(error) = split(&mut input, &mut key, body).map_err(|error| key.blame(error)) {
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

/// The spec allows spaces and line breaks between keys; DOS tools and preallocation add the others.
fn is_filler(byte: u8) -> bool {
    byte.is_ascii_whitespace() || matches!(byte, 0 | 0x1a)
}

fn head(input: &[u8]) -> Parsed<'_, Head> {
    let letters = take_while_m_n(2, 2, |byte: u8| byte.is_ascii_alphabetic());
    let (input, name) =
        field("a key such as \"|CN,\"", delimited(tag("|"), letters, tag(",")))(input)?;
    let small = verify(length, |(version, _)| u32::try_from(*version).is_ok());
    let (input, version) = field("the key's version", small)(input)?;
    let (input, length) = field("the key's length", length)(input)?;
    Ok((input, Head { name: [name[0], name[1]], version, length }))
}

impl Head {
    fn key(&self, offset: u64) -> Key {
        let (name, version) = (self.name, self.version.0 as u32);
        let frame =
            Frame::Text { version: self.version.1, length: self.length.1, gap: Bytes::new() };
        let layout = layout::find(layout::FORMAT_2, name, version);
        Key::found(name, version, offset, layout, frame)
    }
}

/// A count of bytes and the comma after it.
fn length(input: &[u8]) -> Parsed<'_, (u64, Padding)> {
    let spaces = || take_while_m_n(0, 255, |byte| byte == b' ');
    let digits = take_while_m_n(1, 255, |byte: u8| byte.is_ascii_digit());
    let (rest, (before, digits, after, _)) = (spaces(), digits, spaces(), tag(",")).parse(input)?;
    let Some(number) = decimal_integer(digits) else {
        return expected(input, "a length below 2^63");
    };
    let zeros = digits[..digits.len() - 1].iter().take_while(|&&digit| digit == b'0').count();
    let padding =
        Padding { before: before.len() as u8, zeros: zeros as u8, after: after.len() as u8 };
    Ok((rest, (number.unsigned_abs(), padding)))
}

fn body(input: &[u8], length: u64) -> Result<&[u8]> {
    let found = match usize::try_from(length).ok().and_then(|at| input.split_at_checked(at)) {
        Some((body, [b';', ..])) => return Ok(body),
        Some((_, after @ [_, ..])) => format!("{} after them", excerpt(after)),
        _ => format!("the end of the file after {}", input.len()),
    };
    Err(Error::damaged(format!("expected {length} bytes and a semicolon, found {found}")))
}

/// What salvage keeps of a key whose length is wrong, and what it says about that.
fn remains<'a>(
    head: &Head,
    rest: &'a [u8],
    closed: bool,
) -> (Option<&'a [u8]>, Ending, &'static str) {
    let length = head.length.0;
    if &head.name != b"CS" {
        (None, Ending::Broken, REST_LOST)
    } else if length >= rest.len() as u64 {
        let loss =
            "the samples are read as far as they go, and are wrong if bytes were lost earlier";
        (Some(rest), Ending::Broken, loss)
    } else if length == 0 || !closed {
        let data = rest.trim_ascii_end().strip_suffix(b";").unwrap_or(rest);
        (Some(data), Ending::Open, "the samples are taken to run to the end of the file")
    } else {
        let loss = "the samples may be wrong, and the rest of the file is left out";
        (Some(&rest[..length as usize]), Ending::Broken, loss)
    }
}

fn split(input: &mut Input<'_>, key: &mut Key, body: &[u8]) -> Result<()> {
    if let Some(layout) = key.layout {
        match fields(input, layout.specs, body) {
            // Readers may ignore a non-critical key, so an odd one must not cost the file.
            Err(error) if key.name[0] == b'N' && error.kind() == ErrorKind::Damaged => {}
            fields => return fields.map(|fields| key.fields = fields),
        }
    }
    key.layout = None;
    key.fields = fields(input, layout::OPAQUE, body)?;
    Ok(())
}

fn fields(input: &mut Input<'_>, specs: &'static [Spec], mut rest: &[u8]) -> Result<Vec<Field>> {
    let whole = input.bytes;
    let mut fields = collect_fields(specs, |spec, earlier| {
        input.count_field(earlier)?;
        let size = binary_size(spec.kind, earlier)?;
        let parsed = one_field(whole, spec, size, earlier.0.is_empty(), rest);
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
    input: &'a [u8],
) -> Parsed<'a, Field> {
    let input = if is_first { input } else { field("a comma", tag(","))(input)?.0 };
    let word = take_till(|byte| byte == b',');
    let (rest, stored) = match (spec.kind, size) {
        (_, Some(size)) => field("a binary value", take(size))(input)?,
        (Kind::Text, _) => return text(whole, spec, input),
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

fn text<'a>(whole: &Bytes, spec: &'static Spec, input: &'a [u8]) -> Parsed<'a, Field> {
    let (input, (count, padding)) = field("the length of a text", length)(input)?;
    let count = usize::try_from(count).unwrap_or(usize::MAX);
    let ends_field = |rest: &[u8]| matches!(rest, [] | [b',', ..]);
    let (mut rest, mut stored) = field("as much text as its length says", take(count))(input)?;
    // Some files put quotes around a unit and do not count them.
    let quoted = !ends_field(rest) && input.starts_with(b"\"");
    if quoted {
        (rest, stored) =
            field("a text in quotes", delimited(tag("\""), take(count), tag("\"")))(input)?;
    }
    Ok((rest, Field { spec, stored: whole.slice_ref(stored), padding, quoted }))
}
