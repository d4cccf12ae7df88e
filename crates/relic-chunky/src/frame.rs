//! The bits of one frame. Reading them needs no transform, so frames can be checked without one.
//!
//! The layout is drawn in `codec/batch.rs`.

use std::{fmt, ops::ControlFlow};

/// The coefficients of a spectrum, and the samples from one spectrum to the next.
pub(crate) const COEFFICIENTS: usize = 256;
/// The samples that a frame's two spectra give.
pub(crate) const FRAME_SAMPLES: usize = 2 * COEFFICIENTS;
pub(crate) const BANDS: usize = 26;
/// Band `b` has the coefficients from edge `b` up to edge `b + 1`.
pub(crate) const BAND_EDGES: [usize; BANDS + 1] = [
    0, 1, 2, 3, 4, 5, 6, 7, 9, 11, 13, 15, 17, 20, 23, 27, 31, 37, 43, 51, 62, 74, 89, 110, 139,
    180, 256,
];
/// The widths of the fields that begin a frame: reset, repeat, and then the widths of a band
/// step, an exponent and a position step.
pub(crate) const HEADER_WIDTHS: [u32; 5] = [1, 1, 3, 2, 4];

/// Each band's exponent. They last from one frame of a channel to the next.
pub(crate) type Exponents = [u8; BANDS];

/// The one way in which a frame shows that it is broken: a list steps past its end.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Damage {
    Band(usize),
    Coefficient(usize),
}

impl fmt::Display for Damage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (what, count, found) = match self {
            Self::Band(found) => ("band", BANDS, found),
            Self::Coefficient(found) => ("coefficient", COEFFICIENTS, found),
        };
        write!(f, "expected a {what} from 0 to {}, found {found}", count - 1)
    }
}

/// What follows the last entry of an exponent list that names all 26 bands. Encoders differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FullList {
    /// A step of 0, as after any other list. Relic's encoder writes this.
    Closed,
    /// The first spectrum.
    Unclosed,
}

/// Follows a frame's lists to their ends, and updates its channel's exponents.
pub(crate) fn check(
    frame: &[u8],
    exponents: &mut Exponents,
    full_list: impl Fn() -> FullList,
) -> Result<(), Damage> {
    read_opening(frame, exponents, full_list)?.read_spectra(exponents, |_| {}).map(drop)
}

/// Whether a frame has spectra, and before them an exponent list that names all bands.
pub(crate) fn has_spectra_after_full_list(frame: &[u8]) -> bool {
    let mut bits = Bits::new(frame);
    let [_, _, band_step_width, exponent_width, step_width] = bits.take_header();
    // The only way through all bands is a step of 0 and then steps of 1.
    let mut steps_to = |band: usize| {
        bits.refill();
        let step = bits.take(band_step_width);
        bits.take(exponent_width);
        step == u32::from(band > 0)
    };
    step_width > 0 && exponent_width > 0 && (0..BANDS).all(&mut steps_to)
}

/// Makes the frame at the start of `frames` valid and silent. Exponents that are whole still count.
pub(crate) fn silence(frames: &mut [u8], damage: Damage) {
    let before_step_width: u32 = HEADER_WIDTHS[..4].iter().sum();
    match damage {
        Damage::Band(_) => frames[..2].fill(0),
        Damage::Coefficient(_) => {
            let header = u16::from_le_bytes([frames[0], frames[1]]) & !(0xF << before_step_width);
            frames[..2].copy_from_slice(&header.to_le_bytes());
        }
    }
}

/// A frame, read up to its spectra.
pub(crate) struct Opening<'a> {
    pub(crate) bits: Bits<'a>,
    /// Whether the first spectrum is also the second.
    pub(crate) repeat: bool,
    /// 0 in a frame that lists no coefficients.
    pub(crate) step_width: u32,
}

impl Opening<'_> {
    /// Gives `visit` the magnitude of each entry, and gives the bit at which the spectra end.
    #[inline(always)]
    pub(crate) fn read_spectra(
        self,
        exponents: &Exponents,
        mut visit: impl FnMut(u32),
    ) -> Result<u32, Damage> {
        let Self { mut bits, repeat, step_width } = self;
        let mut value_widths = [0; COEFFICIENTS];
        for (&[start, end], exponent) in BAND_EDGES.array_windows().zip(exponents) {
            value_widths[start..end].fill(*exponent + 2);
        }
        let lists = if step_width == 0 { 0 } else { 2 - usize::from(repeat) };
        for _ in 0..lists {
            bits.follow_list(step_width, |bits, index| {
                let width = u32::from(*value_widths.get(index).ok_or(Damage::Coefficient(index))?);
                let sign_bit = 1 << (width - 1);
                visit(bits.take(width) & !sign_bit);
                Ok(ControlFlow::Continue(()))
            })?;
        }
        Ok(bits.position())
    }
}

/// Reads the header and the exponent list. A damaged list leaves `exponents` as they were.
///
/// `full_list` is called only if the list names all bands.
#[inline(always)]
pub(crate) fn read_opening<'a>(
    frame: &'a [u8],
    exponents: &mut Exponents,
    full_list: impl Fn() -> FullList,
) -> Result<Opening<'a>, Damage> {
    let mut bits = Bits::new(frame);
    let [reset, repeat, band_step_width, exponent_width, step_width] = bits.take_header();
    let mut updated = if reset == 1 { Exponents::default() } else { *exponents };
    if band_step_width > 0 && exponent_width > 0 {
        let mut listed = 0;
        bits.follow_list(
            band_step_width,
            #[inline(always)]
            |bits, band| {
                let exponent = updated.get_mut(band).ok_or(Damage::Band(band))?;
                *exponent = bits.take(exponent_width) as u8;
                listed += 1;
                if listed == BANDS && full_list() == FullList::Unclosed {
                    return Ok(ControlFlow::Break(()));
                }
                Ok(ControlFlow::Continue(()))
            },
        )?;
    }
    *exponents = updated;
    Ok(Opening { bits, repeat: repeat == 1, step_width })
}

/// Reads fields lowest bit first, a word at a time. Past the frame's end, all bits are 0.
pub(crate) struct Bits<'a> {
    frame: &'a [u8],
    next_byte: usize,
    word: u64,
    available: u32,
}

impl<'a> Bits<'a> {
    #[inline(always)]
    fn new(frame: &'a [u8]) -> Self {
        Self { frame, next_byte: 0, word: 0, available: 0 }
    }

    #[inline(always)]
    fn take_header(&mut self) -> [u32; 5] {
        self.refill();
        HEADER_WIDTHS.map(|width| self.take(width))
    }

    /// How many bits have been taken.
    pub(crate) fn position(&self) -> u32 {
        8 * self.next_byte as u32 - self.available
    }

    /// Has `entry` take the value at each index of a list. After the first, a step of 0 ends it.
    #[inline(always)]
    fn follow_list(
        &mut self,
        step_width: u32,
        mut entry: impl FnMut(&mut Self, usize) -> Result<ControlFlow<()>, Damage>,
    ) -> Result<(), Damage> {
        self.refill();
        let mut index = self.take(step_width) as usize;
        loop {
            self.refill();
            // An entry has at most 24 bits.
            for _ in 0..2 {
                if entry(self, index)?.is_break() {
                    return Ok(());
                }
                match self.take(step_width) {
                    0 => return Ok(()),
                    step => index += step as usize,
                }
            }
        }
    }

    /// Makes at least 56 bits available.
    #[inline(always)]
    fn refill(&mut self) {
        let rest = self.frame.get(self.next_byte..).unwrap_or_default();
        let ahead = match rest.first_chunk() {
            Some(bytes) => u64::from_le_bytes(*bytes),
            None => rest.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)),
        };
        self.word |= ahead << self.available;
        self.next_byte += (63 - self.available as usize) / 8;
        self.available |= 56;
    }

    #[inline(always)]
    fn take(&mut self, width: u32) -> u32 {
        let field = self.word as u32 & ((1 << width) - 1);
        self.word >>= width;
        self.available -= width;
        field
    }
}
