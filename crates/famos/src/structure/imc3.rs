//! Parses the keys of IMC3. They have no lengths, so an unknown one ends the walk.

use meas_core::{
    Error, ErrorKind, Result,
    parse::{Parsed, excerpt, field, finish},
};
use nom::{
    bytes::complete::{tag, take},
    combinator::verify,
    sequence::preceded,
};

use super::{
    Ending, Field, Fields, Input, Key, Visit,
    key::{Frame, collect_fields},
    layout::{self, Kind, Spec},
    little_endian,
};
use crate::{notes::Notes, variant::IMC3_SIGNATURE};

const FOOTER_BYTES: usize = 32;

struct Walker<'a> {
    input: Input<'a>,
    rest: &'a [u8],
    channels: usize,
    /// How many of the next keys are copies in an index.
    indexed: u64,
    samples_end: u64,
    has_footer: bool,
    /// Whether the descriptions came first and are complete, which is what salvage needs.
    is_streaming: bool,
}

pub(super) fn walk(input: Input<'_>, notes: &mut Notes, visit: Visit<'_>) -> Result<Ending> {
    let (rest, options) = (&input.bytes[IMC3_SIGNATURE.len()..], input.options);
    let mut walker = Walker {
        input,
        rest,
        channels: 0,
        indexed: 0,
        samples_end: 0,
        has_footer: false,
        is_streaming: false,
    };
    loop {
        match walker.next_key() {
            Ok(key) if &key.name == b"CE" => return visit(key, notes).map(|()| Ending::Whole),
            Ok(key) => visit(key, notes)?,
            Err(error) if walker.is_streaming && error.kind() == ErrorKind::Damaged => {
                let loss = "the recording is read up to its last whole chunk";
                return notes.salvage(options, error, loss).map(|()| Ending::Broken);
            }
            Err(error) => return Err(error),
        }
    }
}

fn head(input: &[u8]) -> Parsed<'_, &[u8]> {
    let is_name =
        |name: &[u8]| name[..2].iter().all(u8::is_ascii_alphabetic) && name[2].is_ascii_digit();
    field("a key such as \"|CN1\"", preceded(tag("|"), verify(take(3_usize), is_name)))(input)
}

impl<'a> Walker<'a> {
    fn next_key(&mut self) -> Result<Key> {
        let offset = self.input.offset_of(self.rest);
        self.input.count_key().map_err(|error| error.at(offset))?;
        let (rest, head) = finish(self.input.bytes, head(self.rest))?;
        let (name, version) = ([head[0], head[1]], u32::from(head[2] - b'0'));
        let layout = layout::find(layout::IMC3, name, version);
        let frame = Frame::Binary { indexed: self.indexed > 0 };
        let mut key = Key::found(name, version, offset, layout, frame);
        self.rest = rest;
        self.read_fields(&mut key).map_err(|error| key.blame(error))?;
        key.size = self.input.offset_of(self.rest) - offset;
        self.follow(&key).map_err(|error| key.blame(error))?;
        Ok(key)
    }

    fn read_fields(&mut self, key: &mut Key) -> Result<()> {
        let specs = match (key.layout, key.is_indexed(), &key.name) {
            (None, ..) => {
                return Err(Error::unsupported(
                    "its layout is unknown, and IMC3 keys have no length to skip them by",
                ));
            }
            (_, true, b"RC") => layout::INDEXED_CHUNKS,
            (Some(layout), false, _) | (Some(layout), true, b"RT") => layout.specs,
            _ => return Err(Error::damaged("expected RT1 or RC5 inside an index")),
        };
        key.fields = collect_fields(specs, |spec, earlier| {
            self.input.count_field(earlier)?;
            self.field(spec, earlier).map_err(|error| error.within(spec.name))
        })?;
        Ok(())
    }

    fn field(&mut self, spec: &'static Spec, earlier: Fields<'_>) -> Result<Field> {
        let size = match spec.kind {
            Kind::Unsigned(size) | Kind::Signed(size) | Kind::Fixed(size) => size as u64,
            Kind::Str(width) => little_endian(self.take(width as u64)?),
            Kind::PerChannel(size) => size as u64 * self.channels as u64,
            Kind::Payloads => earlier
                .entries("channel")
                .map(|chunk| chunk.unsigned("bytes"))
                .sum::<Result<_>>()?,
            Kind::SampleArea => self.sample_area()?,
            _ => size_of::<f64>() as u64,
        };
        Ok(Field::stored(spec, self.input.bytes.slice_ref(self.take(size)?)))
    }

    fn take(&mut self, size: u64) -> Result<&'a [u8]> {
        let size = usize::try_from(size).unwrap_or(usize::MAX);
        let (rest, taken) = finish(self.input.bytes, field("its bytes", take(size))(self.rest))?;
        self.rest = rest;
        Ok(taken)
    }

    /// Only the footer says where the samples of the block layout end.
    fn sample_area(&mut self) -> Result<u64> {
        self.is_streaming = false;
        let footer = &self.rest[self.rest.len().saturating_sub(FOOTER_BYTES)..];
        if footer.len() < FOOTER_BYTES || !footer.starts_with(b"|CJ1") {
            let cause = format!(
                "expected the footer \"|CJ1\", found {}; this layout describes its channels \
                 after the samples, so a cut-off file cannot be read",
                excerpt(footer)
            );
            return Err(Error::damaged(cause).at(self.input.offset_of(footer)));
        }
        let end = little_endian(&footer[8..16]);
        let ends_there = |size: &u64| {
            let after = usize::try_from(*size).ok().and_then(|size| self.rest.get(size..));
            after.is_some_and(|after| after.starts_with(b"|RE1"))
        };
        end.checked_sub(self.input.offset_of(self.rest)).filter(ends_there).ok_or_else(|| {
            Error::damaged(format!("expected \"|RE1\" at byte {end}, where the footer puts it"))
        })
    }

    /// Notes what later keys depend on, and checks the links to earlier ones.
    fn follow(&mut self, key: &Key) -> Result<()> {
        self.indexed = self.indexed.saturating_sub(1);
        match &key.name {
            b"CB" if key.read().flag("compression")? => {
                return Err(Error::unsupported("compressed IMC3 has no published description"));
            }
            b"CC" => self.channels += 1,
            b"RR" => self.is_streaming = self.channels > 0,
            b"Ri" => self.indexed = key.read().unsigned("entries")?,
            b"RE" => self.samples_end = key.offset,
            b"CJ" => {
                let (found, end) = (key.read().unsigned("samples_end")?, self.samples_end);
                if found != end {
                    let cause = format!("expected a link to RE1 at byte {end}, found {found}");
                    return Err(Error::damaged(cause));
                }
                self.has_footer = true;
            }
            b"CE" if !self.has_footer => return Err(Error::damaged("expected CJ1 before it")),
            b"CE" if !self.rest.is_empty() => {
                let found = excerpt(self.rest);
                return Err(Error::damaged(format!("expected the end of the file, found {found}")));
            }
            _ => {}
        }
        Ok(())
    }
}
