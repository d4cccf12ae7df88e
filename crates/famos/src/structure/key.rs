//! One key of either variant.

use std::{
    fmt,
    io::{self, Write},
    ops::Range,
    sync::OnceLock,
};

use meas_core::{Bytes, Error, Result};

use super::{
    Counted, Field, Fields, Value,
    field::Padding,
    layout::{self, Kind, Layout, Spec},
};
use crate::Variant;

/// A key: two letters, a version and fields.
#[derive(Clone, Debug)]
pub struct Key {
    pub(crate) name: [u8; 2],
    pub(crate) version: u32,
    pub(crate) offset: u64,
    pub(super) size: u64,
    /// `None` if the key is unknown, or if its body is not what its name promises.
    pub(super) layout: Option<&'static Layout>,
    pub(super) fields: Vec<Field>,
    pub(super) frame: Frame,
    /// Salvage found lengths that count characters of UTF-8, whatever the code page says.
    pub(crate) is_utf8: bool,
    is_parsed: bool,
    /// The samples in one piece, once they are asked for after an edit has split them.
    joined: OnceLock<Vec<u8>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Frame {
    /// Format 2: `|XY,version,length,fields;` and the white space up to the next key.
    Text { version: Padding, length: Padding, gap: Bytes },
    /// IMC3: `|XYv` and the fields. An index holds copies of earlier keys.
    Binary { indexed: bool },
}

impl Key {
    /// A key that was found at `offset`, and whose fields are still to be read.
    pub(super) fn found(
        name: [u8; 2],
        version: u32,
        offset: u64,
        layout: Option<&'static Layout>,
        frame: Frame,
    ) -> Self {
        let (fields, joined) = (Vec::new(), OnceLock::new());
        Self {
            name,
            version,
            offset,
            size: 0,
            layout,
            fields,
            frame,
            is_utf8: false,
            is_parsed: true,
            joined,
        }
    }

    /// A key with these values in its fields, spelled as FAMOS spells them.
    pub(crate) fn new(
        variant: Variant,
        name: [u8; 2],
        version: u32,
        values: &[Value<'_>],
    ) -> Result<Self> {
        let (table, frame) = match variant {
            Variant::Format2 => {
                let (plain, gap) = (Padding::default(), if &name == b"CF" { "" } else { "\r\n" });
                (layout::FORMAT_2, Frame::Text { version: plain, length: plain, gap: gap.into() })
            }
            Variant::Imc3 => (layout::IMC3, Frame::Binary { indexed: false }),
        };
        let layout = layout::find(table, name, version);
        let mut key = Self { is_parsed: false, ..Self::found(name, version, 0, layout, frame) };
        let mut values = values.iter();
        key.fields = collect_fields(layout.map_or(layout::OPAQUE, |l| l.specs), |spec, _| {
            let missing = || Error::invalid(format!("the field {} has no value", spec.name));
            Field::new(spec, *values.next().ok_or_else(missing)?)
        })
        .map_err(|error| error.within(&key))?;
        Ok(key)
    }

    /// The two letters, such as `CN`. Case matters, and the variants use them differently.
    pub fn name(&self) -> &str {
        str::from_utf8(&self.name).unwrap_or_default()
    }

    /// The version of the key's layout.
    pub fn version(&self) -> u32 {
        self.version
    }

    /// The byte offset in the file that was parsed; `None` for a key that an edit made.
    pub fn offset(&self) -> Option<u64> {
        self.is_parsed.then_some(self.offset)
    }

    /// The fields in order. An unknown key has the one field `body`.
    ///
    /// Adding or removing a channel copies no samples, so it can leave them in pieces: the field
    /// `data` and then fields named `more_data`.
    pub fn fields(&self) -> &[Field] {
        &self.fields
    }

    /// The content of the first field with this name. For `data` it is all pieces, joined in a copy.
    pub fn get(&self, name: &str) -> Option<Value<'_>> {
        if name == "data" && self.data().len() > 1 {
            let join =
                || self.data().iter().map(|piece| &piece.stored[..]).collect::<Vec<_>>().concat();
            return Some(self.joined.get_or_init(join).into());
        }
        self.fields.iter().find(|field| field.name() == name).map(Field::value)
    }

    /// Changes the first field with this name. For `data` it replaces all pieces.
    ///
    /// # Errors
    ///
    /// If there is no such field, it cannot hold the value, or the change would move the fields
    /// after it.
    pub fn set<'a>(&mut self, name: &str, value: impl Into<Value<'a>>) -> Result<()> {
        let label = self.to_string();
        let refuse =
            |cause| Err(Error::invalid(format!("the field {name} {cause}")).within(&label));
        let sizes_others = matches!(
            (&self.name, name),
            (_, "count" | "user_info_bytes")
                | (b"CI", "format")
                | (b"RC", "bytes")
                | (b"Ri", "entries")
        );
        let Some(field) = self.fields.iter_mut().find(|field| field.name() == name) else {
            return refuse("does not exist");
        };
        let new = Field::new(field.spec, value.into()).map_err(|error| error.within(&label))?;
        let is_sized = matches!(field.spec.kind, Kind::Sample | Kind::SizedBy(_));
        if sizes_others || (is_sized && new.stored.len() != field.stored.len()) {
            return refuse("decides where other fields lie");
        }
        *field = Field { padding: field.padding, ..new };
        if name == "data" {
            self.fields.retain(|field| field.name() != layout::MORE_DATA.name);
        }
        self.joined.take();
        Ok(())
    }

    /// The pieces of the key's samples.
    fn data(&self) -> &[Field] {
        let first = self.fields.iter().position(|field| field.name() == "data");
        first.map_or(&[], |first| &self.fields[first..])
    }

    pub(crate) fn data_len(&self) -> usize {
        self.data().iter().map(|field| field.stored.len()).sum()
    }

    pub(crate) fn append_data(&mut self, data: Bytes) {
        self.joined.take();
        self.fields.push(Field::stored(&layout::MORE_DATA, data));
    }

    /// Takes these bytes out of the key's samples, as far as it has them. They are in order and apart.
    pub(crate) fn cut_data(&mut self, cuts: impl IntoIterator<Item = Range<u64>>) {
        self.joined.take();
        let (mut cuts, mut start) = (cuts.into_iter().peekable(), 0);
        let first = self.fields.len() - self.data().len();
        for Field { mut spec, stored, .. } in self.fields.split_off(first) {
            let (end, mut kept) = (start + stored.len() as u64, 0);
            while let Some(cut) = cuts.peek().filter(|cut| cut.start < end) {
                let [from, to] =
                    [cut.start, cut.end].map(|at| (at.clamp(start, end) - start) as usize);
                self.fields.push(Field::stored(spec, stored.slice(kept..from)));
                (spec, kept) = (&layout::MORE_DATA, to);
                if cuts.next_if(|cut| cut.end <= end).is_none() {
                    break;
                }
            }
            self.fields.push(Field::stored(spec, stored.slice(kept..)));
            start = end;
        }
    }

    /// Changes a whole number in each repeated entry that has a field with this name.
    pub(crate) fn update_entries(
        &mut self,
        first: &'static str,
        name: &str,
        update: impl Fn(Fields<'_>) -> Result<Option<u64>>,
    ) -> Result<()> {
        let updates = self.read().entries(first).map(update).collect::<Result<Vec<_>>>()?;
        let fields = self.fields.iter_mut().filter(|field| field.name() == name);
        for (field, update) in fields.zip(updates) {
            if let Some(number) = update {
                *field = Field::new(field.spec, number.into())?;
            }
        }
        Ok(())
    }

    /// Removes the entries that `is_removed` picks by their first field; gives how many are left.
    pub(crate) fn remove_entries(
        &mut self,
        first: &'static str,
        is_removed: impl Fn(Value<'_>) -> bool,
    ) -> Result<usize> {
        let mut is_kept = true;
        self.fields.retain(|field| {
            if field.name() == first {
                is_kept = !is_removed(field.value());
            }
            is_kept
        });
        let left = self.read().entries(first).count();
        if let Some(count) = self.fields.iter_mut().find(|field| field.name() == "count") {
            *count = Field::new(count.spec, left.into())?;
        }
        Ok(left)
    }

    pub(crate) fn read(&self) -> Fields<'_> {
        Fields(&self.fields)
    }

    pub(crate) fn texts(&self) -> impl Iterator<Item = &[u8]> {
        self.fields.iter().filter(|field| field.is_text()).map(|field| &field.stored[..])
    }

    pub(crate) fn is_known(&self) -> bool {
        self.layout.is_some()
    }

    pub(crate) fn has_extra_fields(&self) -> bool {
        self.fields.last().is_some_and(|field| field.name() == layout::EXTRA.name)
    }

    pub(crate) fn is_indexed(&self) -> bool {
        self.frame == Frame::Binary { indexed: true }
    }

    /// Says that `error` was found in this key.
    pub(crate) fn blame(&self, error: Error) -> Error {
        let error = error.within(self);
        match self.offset() {
            Some(offset) => error.at(offset),
            None => error,
        }
    }

    pub(crate) fn write(&self, out: &mut impl Write) -> Result<()> {
        self.write_head(0, out)?;
        self.write_end(out)
    }

    /// Writes all but the end, with a length that leaves room for `more` bytes in the last field.
    pub(crate) fn write_head(&self, more: u64, out: &mut impl Write) -> Result<()> {
        out.write_all(&[b'|', self.name[0], self.name[1]])?;
        if let Frame::Text { version, length, .. } = self.frame {
            let mut body = Counted::new(io::sink());
            self.write_fields(&mut body)?;
            out.write_all(b",")?;
            version.write(self.version.into(), out)?;
            length.write(body.count.saturating_add(more), out)?;
        } else {
            write!(out, "{}", self.version)?;
        }
        Ok(self.write_fields(out)?)
    }

    pub(crate) fn write_end(&self, out: &mut impl Write) -> Result<()> {
        if let Frame::Text { gap, .. } = &self.frame {
            out.write_all(b";")?;
            out.write_all(gap)?;
        }
        Ok(())
    }

    fn write_fields(&self, out: &mut impl Write) -> io::Result<()> {
        for (index, field) in self.fields.iter().enumerate() {
            let is_continued = field.name() == layout::MORE_DATA.name;
            // The comma that a text can lack is the one after its length.
            let lacks_comma = field.lacks_comma && !field.is_text();
            if index > 0
                && !is_continued
                && !lacks_comma
                && matches!(self.frame, Frame::Text { .. })
            {
                out.write_all(b",")?;
            }
            field.write(out)?;
        }
        Ok(())
    }
}

/// Keys are equal when they are stored alike, wherever they lie.
impl PartialEq for Key {
    fn eq(&self, other: &Self) -> bool {
        (self.name, self.version, &self.fields, &self.frame)
            == (other.name, other.version, &other.fields, &other.frame)
    }
}

/// Prints as messages name it: `key CN`, or `key CN1` in IMC3.
impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.frame {
            Frame::Text { .. } => write!(f, "key {}", self.name()),
            Frame::Binary { .. } => write!(f, "key {}{}", self.name(), self.version),
        }
    }
}

/// Asks `next` for each field of a layout, and shows it the fields so far.
///
/// A count allocates nothing, so a false one ends when `next` runs out of input.
pub(super) fn collect_fields(
    specs: &'static [Spec],
    mut next: impl FnMut(&'static Spec, Fields<'_>) -> Result<Field>,
) -> Result<Vec<Field>> {
    let mut fields = Vec::with_capacity(specs.len());
    for spec in specs {
        let (count, entry) = match spec.kind {
            Kind::Repeat(entry) => (Fields(&fields).unsigned("count")?, entry),
            _ => (1, std::slice::from_ref(spec)),
        };
        for spec in (0..count).flat_map(|_| entry) {
            let field = next(spec, Fields(&fields))?;
            fields.push(field);
        }
    }
    Ok(fields)
}

/// `key!(Imc3 "CL" 1: code_page, language)` makes a key, or fails if a field cannot hold its value.
macro_rules! key {
    ($variant:ident $name:literal $version:literal $(: $($value:expr),+ $(,)?)?) => {
        $crate::structure::Key::new(
            $crate::Variant::$variant,
            [$name.as_bytes()[0], $name.as_bytes()[1]],
            $version,
            &[$($($crate::structure::Value::from($value)),+)?],
        )
    };
}

pub(crate) use key;
