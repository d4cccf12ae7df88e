//! The `Header` stream, in each packing that a Delphi compiler could have given it.
//!
//! The vendor's description lists the fields under "Header Record", but lacks the line that would say
//! whether the record is `packed`. It also calls a date 32 bits, where Delphi's has 64. So there are
//! variants, with these fields in this order (`~` is where an unpacked record has padding):
//!
//! ```text
//! id (80 chars) | type, major, minor (3) ~ name (16 chars) ~ cell count (2)
//! | location, model (40 chars each) ~ date | 25 words | temperature scale (1) ~ extras (32) ~
//! ```
//!
//! Delphi starts each field on a multiple of its own size, or of the compiler's alignment setting if
//! that is less, and pads the end likewise for the largest field. That gives these lengths:
//!
//! | Variant                        | Packed | Aligned to 2 | to 4 | to 8 |
//! |--------------------------------|--------|--------------|------|------|
//! | As expected                    | 272    | 274          | 276  | 280  |
//! | 4-byte date, as described      | 268    | 270          | 272  | 272  |
//! | No extras, as an early version | 240    | 242          | 244  | 248  |
//! | 2-byte characters (Unicode)    | 448    | 450          | 452  | 456  |
//!
//! Only 272 is ambiguous; [`HeaderRecord::parse`] settles it by the content. No real file confirms any
//! of them.

use std::fmt;

use meas_core::{Encoding, Error, Result, parse::Parsed};
use nom::{
    Parser,
    bytes::complete::take,
    combinator::cond,
    number::complete::{le_u8, le_u16},
};

use super::{
    data::{MAX_CELLS, extras},
    date::DelphiDate,
    field::{Field, hex},
};

const ID_CHARS: usize = 80;
const NAME_CHARS: usize = 16;
const TEXT_CHARS: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Layout {
    /// The compiler's alignment setting; 1 is packed.
    alignment: usize,
    date_width: usize,
    char_width: usize,
    has_extras: bool,
}

impl Layout {
    const USUAL: Self = Self { alignment: 1, date_width: 8, char_width: 1, has_extras: true };

    /// Every known layout, the likeliest first.
    fn all() -> impl Iterator<Item = Self> {
        let usual = Self::USUAL;
        let families = [
            usual,
            Self { date_width: 4, ..usual },
            Self { has_extras: false, ..usual },
            Self { char_width: 2, ..usual },
        ];
        families
            .into_iter()
            .flat_map(|family| [1, 2, 4, 8].map(|alignment| Self { alignment, ..family }))
    }

    /// The padding before the name, the cell count, the date, the extras and the end; and the length.
    fn padding_and_len(self) -> ([usize; 5], usize) {
        let Self { alignment, date_width, char_width, has_extras } = self;
        // Each run of fields, and the size of what must be aligned after it.
        let runs = [
            (ID_CHARS * char_width + 3, char_width),
            (NAME_CHARS * char_width, 2),
            (2 + 2 * TEXT_CHARS * char_width, date_width),
            (date_width + 2 * HeaderRecord::WORD_NAMES.len() + 1, if has_extras { 4 } else { 1 }),
            (if has_extras { 32 } else { 0 }, date_width),
        ];
        let mut len = 0_usize;
        let gaps = runs.map(|(run, next_size)| {
            let end = len + run;
            len = end.next_multiple_of(next_size.min(alignment));
            len - end
        });
        (gaps, len)
    }
}

impl fmt::Display for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.alignment {
            1 => f.write_str("packed")?,
            alignment => write!(f, "aligned to {alignment}")?,
        }
        write!(f, ", {}-byte date, {}-byte characters", self.date_width, self.char_width)
    }
}

/// A text field of fixed length. The text ends at the first NUL; what follows is kept.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Chars {
    bytes: Vec<u8>,
    width: usize,
}

impl Chars {
    /// All bytes of the field.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The text. A field of 2-byte characters is UTF-16, whatever `encoding` is.
    pub fn text(&self, encoding: Encoding) -> String {
        self.encoding(encoding).decode(&self.bytes[..self.text_len()]).into_owned()
    }

    /// Replaces the text, or fails if it does not fit together with a closing NUL.
    ///
    /// # Errors
    ///
    /// If the text is too long, holds a NUL or is outside the encoding.
    pub fn set_text(&mut self, text: &str, encoding: Encoding) -> Result<()> {
        let mut bytes = self.encoding(encoding).encode(text)?;
        let room = self.bytes.len() - self.width;
        if bytes.len() > room || text.contains('\0') {
            let most = room / self.width;
            let cause = format!("expected at most {most} characters and no NUL, found {text:?}");
            return Err(Error::invalid(cause));
        }
        bytes.resize(self.bytes.len(), 0);
        self.bytes = bytes;
        Ok(())
    }

    fn encoding(&self, narrow: Encoding) -> Encoding {
        if self.width == 2 { Encoding::UTF_16LE } else { narrow }
    }

    fn text_len(&self) -> usize {
        let is_text = |unit: &&[u8]| unit.iter().any(|&byte| byte != 0);
        self.bytes.chunks(self.width).take_while(is_text).count() * self.width
    }

    fn field(&self, name: &'static str, len: usize) -> Field {
        let mut value = format!("{:?}", self.text(Encoding::WINDOWS_1252));
        let rest = &self.bytes[self.text_len()..];
        if rest.iter().any(|&byte| byte != 0) {
            value = format!("{value}, then {}", hex(rest));
        }
        let mut bytes = self.bytes.clone();
        bytes.resize(len, 0);
        Field::new(name, bytes, value)
    }
}

/// A battery's header, field by field.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct HeaderRecord {
    /// A text that identifies the format. What the vendor puts here is unknown.
    pub id: Chars,
    /// The kind of file; its values are unknown.
    pub file_type: u8,
    /// The format's major version.
    pub major_version: u8,
    /// The format's minor version.
    pub minor_version: u8,
    /// An obsolete copy of the battery's name, which is really its storage's name.
    pub battery_name: Chars,
    /// How many cells the battery has.
    pub cell_count: u16,
    /// Where the battery is.
    pub location: Chars,
    /// The battery's make or model.
    pub model: Chars,
    /// When the battery was installed.
    pub installed: DelphiDate,
    /// The mode, obsolete limits and graph axes, in stored order. The [dump](crate::dump) names each.
    pub words: [u16; 25],
    /// The unit in which the vendor's program shows temperatures; presumably 0 °C, 1 °F, 2 K.
    pub temperature_scale: u8,
    extras: Option<[u32; 8]>,
    padding: [Vec<u8>; 5],
    layout: Layout,
}

impl HeaderRecord {
    /// What each of [`words`](Self::words) is.
    const WORD_NAMES: [&str; 25] = [
        "battery_mode",
        "battery_voltage",
        "low_float_voltage",
        "high_float_voltage",
        "high_internal_resistance",
        "high_intercell_resistance",
        "cell_resistance",
        "high_specific_gravity",
        "low_specific_gravity",
        "voltage_axis_min",
        "voltage_axis_max",
        "internal_resistance_axis_max",
        "internal_resistance_axis_min",
        "intercell_1_axis_max",
        "intercell_1_axis_min",
        "intercell_2_axis_max",
        "intercell_2_axis_min",
        "intercell_3_axis_max",
        "intercell_3_axis_min",
        "intercell_4_axis_max",
        "intercell_4_axis_min",
        "specific_gravity_axis_max",
        "specific_gravity_axis_min",
        "temperature_axis_max",
        "temperature_axis_min",
    ];

    /// The spare words at the end, if the layout has them.
    pub fn extras(&self) -> Option<[u32; 8]> {
        self.extras
    }

    /// A packed header of zeros.
    pub(crate) fn blank(date_width: usize) -> Self {
        let chars = |count| Chars { bytes: vec![0; count], width: 1 };
        Self {
            id: chars(ID_CHARS),
            file_type: 0,
            major_version: 0,
            minor_version: 0,
            battery_name: chars(NAME_CHARS),
            cell_count: 0,
            location: chars(TEXT_CHARS),
            model: chars(TEXT_CHARS),
            installed: DelphiDate::default().with_width(date_width),
            words: [0; 25],
            temperature_scale: 0,
            extras: Some([0; 8]),
            padding: Default::default(),
            layout: Layout { date_width, ..Layout::USUAL },
        }
    }

    /// `None` if no layout has this length. Two have 272 bytes. The aligned one must agree with the
    /// `date_width` of the battery's sets; then the believable reading wins, and then the one that agrees.
    pub(crate) fn parse(bytes: &[u8], date_width: Option<usize>) -> Option<Self> {
        Layout::all()
            .filter(|layout| layout.padding_and_len().1 == bytes.len())
            .enumerate()
            .filter(|(rank, layout)| {
                *rank == 0 || date_width.is_none_or(|own| own == layout.date_width)
            })
            .filter_map(|(_, layout)| Some(record(bytes, layout).ok()?.1))
            .min_by_key(|header| (!header.is_believable(), Some(header.date_width()) != date_width))
    }

    /// The header for sets with dates of this width, beside which another width could be misread.
    pub(crate) fn with_date_width(self, date_width: usize) -> Self {
        // No layout has both 2-byte characters and a 4-byte date.
        if date_width == self.date_width() || self.layout.char_width == 2 {
            return self;
        }
        let Self { extras, padding, layout, .. } = Self::blank(date_width);
        let installed = self.installed.with_width(date_width);
        Self { installed, extras: self.extras.or(extras), padding, layout, ..self }
    }

    /// Whether the cell count is possible, and the date is unset or in the years 1980 to 2100.
    fn is_believable(&self) -> bool {
        let days = self.installed.days();
        (1..=MAX_CELLS).contains(&self.cell_count.into())
            && (days == 0.0 || (29_221.0..=73_051.0).contains(&days))
    }

    pub(crate) fn date_width(&self) -> usize {
        self.layout.date_width
    }

    pub(crate) fn layout(&self) -> impl fmt::Display {
        self.layout
    }

    pub(crate) fn fields(&self) -> Vec<Field> {
        let width = self.layout.char_width;
        let byte = |name, value: u8| Field::new(name, [value], value);
        let word = |name, value: u16| Field::new(name, value.to_le_bytes(), value);
        let padding = |index: usize| Field::padding(&self.padding[index]);
        let mut fields = vec![
            self.id.field("id", ID_CHARS * width),
            byte("file_type", self.file_type),
            byte("major_version", self.major_version),
            byte("minor_version", self.minor_version),
            padding(0),
            self.battery_name.field("battery_name", NAME_CHARS * width),
            padding(1),
            word("cell_count", self.cell_count),
            self.location.field("location", TEXT_CHARS * width),
            self.model.field("model", TEXT_CHARS * width),
            padding(2),
            Field::new("installed", self.installed.encode(self.date_width()), self.installed),
        ];
        fields.extend(
            Self::WORD_NAMES.into_iter().zip(self.words).map(|(name, value)| word(name, value)),
        );
        fields.push(byte("temperature_scale", self.temperature_scale));
        fields.extend([padding(3), Field::extras(self.extras), padding(4)]);
        fields
    }
}

fn record(input: &[u8], layout: Layout) -> Parsed<'_, HeaderRecord> {
    let (width, (gaps, _)) = (layout.char_width, layout.padding_and_len());
    let chars =
        |count| take(count * width).map(move |bytes: &[u8]| Chars { bytes: bytes.into(), width });
    let gap = |index: usize| take(gaps[index]).map(<[u8]>::to_vec);
    let mut words = [0; 25];

    let (input, (id, file_type, major_version, minor_version, gap_0)) =
        (chars(ID_CHARS), le_u8, le_u8, le_u8, gap(0)).parse(input)?;
    let (input, (battery_name, gap_1, cell_count, location, model, gap_2)) =
        (chars(NAME_CHARS), gap(1), le_u16, chars(TEXT_CHARS), chars(TEXT_CHARS), gap(2))
            .parse(input)?;
    let (input, installed) = DelphiDate::parser(layout.date_width)(input)?;
    let (input, ()) = nom::multi::fill(le_u16, &mut words).parse(input)?;
    let (input, (temperature_scale, gap_3, extras, gap_4)) =
        (le_u8, gap(3), cond(layout.has_extras, extras), gap(4)).parse(input)?;
    let header = HeaderRecord {
        id,
        file_type,
        major_version,
        minor_version,
        battery_name,
        cell_count,
        location,
        model,
        installed,
        words,
        temperature_scale,
        extras,
        padding: [gap_0, gap_1, gap_2, gap_3, gap_4],
        layout,
    };
    Ok((input, header))
}
