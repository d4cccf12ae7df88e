//! The `Bounds` stream: limits and colours for each quantity.

use std::fmt;

use meas_core::parse::Parsed;
use nom::{
    Parser,
    bytes::complete::take,
    multi::count,
    number::complete::{le_f64, le_u8, le_u32},
};

use super::field::Field;
use crate::quantity::Quantity;

const PACKED_LEN: usize = 41;
/// An entry's length when it is packed, or aligned to 2, 4 or 8.
const STRIDES: [usize; 4] = [PACKED_LEN, 42, 44, 48];

/// A Delphi `TColor`, as stored: red in the low byte, then green, blue and a flag.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Color(u32);

impl Color {
    /// The colour with this red, green and blue.
    pub const fn from_rgb([red, green, blue]: [u8; 3]) -> Self {
        Self(u32::from_le_bytes([red, green, blue, 0]))
    }

    /// Red, green and blue; `None` for a colour of the Windows theme, or for no colour.
    pub fn rgb(self) -> Option<[u8; 3]> {
        let [red, green, blue, flag] = self.0.to_le_bytes();
        (flag <= 2).then_some([red, green, blue])
    }

    /// The stored number.
    pub fn bits(self) -> u32 {
        self.0
    }
}

/// Prints as `#rrggbb`, or as the stored number if that is no plain colour.
impl fmt::Display for Color {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.rgb() {
            Some([red, green, blue]) => write!(f, "#{red:02x}{green:02x}{blue:02x}"),
            None => write!(f, "{:#010x}", self.0),
        }
    }
}

/// One quantity's limits, as stored.
#[derive(Clone, Debug, Default)]
pub struct BoundRecord {
    /// The high limit.
    pub high: f64,
    /// The value expected of a sound cell.
    pub baseline: f64,
    /// The low limit.
    pub low: f64,
    /// The colours for high, baseline, normal and low.
    pub colors: [Color; 4],
    /// Not 0 if the limits apply.
    pub enabled: u8,
    padding: Vec<u8>,
}

impl BoundRecord {
    /// Its bytes without the padding.
    fn encode(&self) -> Vec<u8> {
        let limits = [self.high, self.baseline, self.low].map(f64::to_le_bytes);
        let colors = self.colors.map(|color| color.0.to_le_bytes());
        [limits.as_flattened(), colors.as_flattened(), &[self.enabled]].concat()
    }
}

/// A battery's eight bounds. The default is packed, with none enabled.
#[derive(Clone, Debug, Default)]
pub struct BoundsRecord([BoundRecord; 8]);

/// Unlike a cell's record, the bounds have temperature before gravity.
fn position(quantity: Quantity) -> usize {
    match quantity {
        Quantity::Temperature => 6,
        Quantity::SpecificGravity => 7,
        other => other as usize,
    }
}

impl BoundsRecord {
    /// One quantity's limits.
    pub fn get(&self, quantity: Quantity) -> &BoundRecord {
        &self.0[position(quantity)]
    }

    /// One quantity's limits, for changing them.
    pub fn get_mut(&mut self, quantity: Quantity) -> &mut BoundRecord {
        &mut self.0[position(quantity)]
    }

    /// `None` if no layout has this length.
    pub(super) fn parse(bytes: &[u8]) -> Option<Self> {
        let stride = STRIDES.into_iter().find(|stride| stride * 8 == bytes.len())?;
        let (_, bounds) = count(|input| bound(input, stride), 8).parse(bytes).ok()?;
        bounds.try_into().ok().map(Self)
    }

    pub(super) fn encode(&self) -> Vec<u8> {
        self.0.each_ref().map(|bound| [bound.encode(), bound.padding.clone()].concat()).concat()
    }

    pub(crate) fn fields(&self) -> Vec<Field> {
        let mut quantities = Quantity::ARRAY;
        quantities.sort_by_key(|quantity| position(*quantity));
        let fields = |quantity: Quantity| {
            let bound @ BoundRecord { high, baseline, low, colors, enabled, padding } =
                self.get(quantity);
            let colors = colors.map(|color| color.to_string()).join(" ");
            let value = format!(
                "high {high:?}, baseline {baseline:?}, low {low:?}, colours {colors}, enabled {enabled}"
            );
            [Field::new(quantity.name(), bound.encode(), value), Field::padding(padding)]
        };
        quantities.into_iter().flat_map(fields).collect()
    }
}

/// Equal when they store the same bytes, so that a NaN equals itself.
impl PartialEq for BoundsRecord {
    fn eq(&self, other: &Self) -> bool {
        self.encode() == other.encode()
    }
}

fn bound(input: &[u8], stride: usize) -> Parsed<'_, BoundRecord> {
    let (input, (high, baseline, low)) = (le_f64, le_f64, le_f64).parse(input)?;
    let (input, colors) = (le_u32, le_u32, le_u32, le_u32).map(<[u32; 4]>::from).parse(input)?;
    let (input, (enabled, padding)) = (le_u8, take(stride - PACKED_LEN)).parse(input)?;
    let (colors, padding) = (colors.map(Color), padding.into());
    Ok((input, BoundRecord { high, baseline, low, colors, enabled, padding }))
}
