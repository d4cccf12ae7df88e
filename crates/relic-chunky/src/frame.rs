//! The bits of one frame. Reading them needs no transform, so frames can be checked without one.

use std::fmt;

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
const WIDEST_BAND: usize = COEFFICIENTS - BAND_EDGES[BANDS - 1];
/// What a magnitude of 1 is worth under each exponent `e`: `10^(e+1) / (2^(e+1) - 1)`, up to 5.
pub(crate) const QUANTA: [f32; 8] =
    [1e1, 1e2 / 3.0, 1e3 / 7.0, 1e4 / 15.0, 1e5 / 31.0, 1e6 / 63.0, 0.0, 0.0];
/// The widths of the fields that begin a frame: reset, repeat, and then the widths of a band
/// step, an exponent and a position step.
pub(crate) const HEADER_WIDTHS: [u32; 5] = [1, 1, 3, 2, 4];

pub(crate) type Spectrum = [f32; COEFFICIENTS];
pub(crate) const SILENCE: [Spectrum; 2] = [[0.0; COEFFICIENTS]; 2];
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

/// Reads a frame's spectra and updates its channel's exponents.
#[multiversion::multiversion(targets("x86_64+avx2+bmi1+bmi2"))]
pub(crate) fn read(
    frame: &[u8],
    exponents: &mut Exponents,
    spectra: &mut [Spectrum; 2],
) -> Result<(), Damage> {
    *spectra = SILENCE;
    let Opening { mut bits, repeat, step_width } = read_opening(frame, exponents)?;
    if step_width == 0 {
        return Ok(());
    }
    // How long an entry is decides where the next begins, so it must be one look-up away.
    let mut entry_widths = [0; COEFFICIENTS + WIDEST_BAND];
    for (&edge, exponent) in BAND_EDGES.iter().zip(exponents) {
        // Too far, which the next band mends, since a fill of constant length needs no loop.
        entry_widths[edge..edge + WIDEST_BAND].fill(step_width as u8 + *exponent + 2);
    }
    for spectrum in &mut spectra[..if repeat { 1 } else { 2 }] {
        read_spectrum(&mut bits, step_width, &entry_widths, spectrum)?;
    }
    if repeat {
        spectra[1] = spectra[0];
    }
    Ok(())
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
    bits: Bits<'a>,
    repeat: bool,
    step_width: u32,
}

/// Reads the header and the exponent list. A damaged list leaves `exponents` as they were.
#[inline(always)]
pub(crate) fn read_opening<'a>(
    frame: &'a [u8],
    exponents: &mut Exponents,
) -> Result<Opening<'a>, Damage> {
    let mut bits = Bits { frame, next_byte: 0, word: 0, available: 0 };
    bits.refill();
    let [reset, repeat, band_step_width, exponent_width, step_width] =
        HEADER_WIDTHS.map(|width| bits.take(width));
    let mut updated = if reset == 1 { Exponents::default() } else { *exponents };
    if band_step_width > 0 && exponent_width > 0 {
        let mut band = bits.take(band_step_width) as usize;
        loop {
            bits.refill();
            *updated.get_mut(band).ok_or(Damage::Band(band))? = bits.take(exponent_width) as u8;
            match bits.take(band_step_width) {
                0 => break,
                step => band += step as usize,
            }
        }
    }
    *exponents = updated;
    Ok(Opening { bits, repeat: repeat == 1, step_width })
}

/// The value of every sign and magnitude: at `2^(e+2) + bits` for the exponent `e`.
static VALUES: [f32; 1024] = {
    let mut values = [0.0; 1024];
    let mut at = 4_usize;
    while at < values.len() {
        let exponent = at.ilog2() as usize - 2;
        let sign_bit = 2 << exponent;
        let magnitude = (at % sign_bit) as f32 * QUANTA[exponent];
        values[at] = if at & sign_bit == 0 { magnitude } else { -magnitude };
        at += 1;
    }
    values
};

#[inline(always)]
fn read_spectrum(
    bits: &mut Bits,
    step_width: u32,
    entry_widths: &[u8; COEFFICIENTS + WIDEST_BAND],
    spectrum: &mut Spectrum,
) -> Result<(), Damage> {
    // An entry has up to 9 bits besides its step, and a refill must also cover the step that follows.
    match step_width {
        ..=7 => read_entries::<3>(bits, step_width, entry_widths, spectrum),
        _ => read_entries::<1>(bits, step_width, entry_widths, spectrum),
    }
}

#[inline(always)]
fn read_entries<const PER_REFILL: usize>(
    bits: &mut Bits,
    step_width: u32,
    entry_widths: &[u8; COEFFICIENTS + WIDEST_BAND],
    spectrum: &mut Spectrum,
) -> Result<(), Damage> {
    bits.refill();
    let mut index = bits.peek(step_width) as usize;
    loop {
        for _ in 0..PER_REFILL {
            let slot = spectrum.get_mut(index).ok_or(Damage::Coefficient(index))?;
            let width = u32::from(entry_widths[index]);
            let marked_entry = bits.take(width) | 1 << width;
            *slot = VALUES[(marked_entry >> step_width) as usize % VALUES.len()];
            match bits.peek(step_width) {
                0 => {
                    bits.take(step_width);
                    return Ok(());
                }
                step => index += step as usize,
            }
        }
        bits.refill();
    }
}

/// Reads fields lowest bit first, a word at a time. Past the frame's end, all bits are 0.
struct Bits<'a> {
    frame: &'a [u8],
    next_byte: usize,
    word: u64,
    available: u32,
}

impl Bits<'_> {
    /// Makes at least 56 bits available.
    #[inline(always)]
    fn refill(&mut self) {
        let ahead = match self
            .frame
            .get(self.next_byte..self.next_byte + 8)
            .and_then(<[u8]>::first_chunk)
        {
            Some(bytes) => u64::from_le_bytes(*bytes),
            None => (self.frame.iter().skip(self.next_byte).rev())
                .fold(0, |word, &byte| word << 8 | u64::from(byte)),
        };
        self.word |= ahead << self.available;
        self.next_byte += (63 - self.available as usize) / 8;
        self.available |= 56;
    }

    #[inline(always)]
    fn peek(&self, width: u32) -> u32 {
        self.word as u32 & ((1 << width) - 1)
    }

    #[inline(always)]
    fn take(&mut self, width: u32) -> u32 {
        let field = self.peek(width);
        self.word >>= width;
        self.available -= width;
        field
    }
}
