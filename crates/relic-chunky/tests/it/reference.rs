//! The formats in their plainest form, sharing no code with the crate: files laid out byte by
//! byte, frames handled bit by bit, and synthesis by the formula.

use std::f64::consts::PI;

const EDGES: [usize; 27] = [
    0, 1, 2, 3, 4, 5, 6, 7, 9, 11, 13, 15, 17, 20, 23, 27, 31, 37, 43, 51, 62, 74, 89, 110, 139,
    180, 256,
];

pub(crate) fn le(numbers: &[u32]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}

/// A file of Chunky 1.1.
pub(crate) fn chunky(chunks: &[u8]) -> Vec<u8> {
    [b"Relic Chunky\r\n\x1a\0\x01\0\0\0\x01\0\0\0", chunks].concat()
}

/// A chunk of Chunky 1.1 with no name.
pub(crate) fn chunk(kind_and_id: &[u8; 8], body: &[u8]) -> Vec<u8> {
    [kind_and_id, &le(&[1, body.len() as u32, 0])[..], body].concat()
}

/// An FDA file with no burn info and no loop.
pub(crate) fn fda(channels: u32, block_bitrate: u32, codec_rate: u32, frames: &[u8]) -> Vec<u8> {
    let info = le(&[channels, 16, block_bitrate, codec_rate, 0, u32::MAX, 0]);
    let data = [&le(&[frames.len() as u32]), frames].concat();
    chunky(&chunk(b"FOLDFDA ", &[chunk(b"DATAINFO", &info), chunk(b"DATADATA", &data)].concat()))
}

pub(crate) fn iff(id: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [id, &(body.len() as u32).to_be_bytes(), body, &[0][..body.len() % 2]].concat()
}

/// An AIFF-C file of one channel at 22,050 Hz and block bitrate 256, followed by `more` chunks.
pub(crate) fn aifc(frame_count: u32, frames: &[u8], more: &[u8]) -> Vec<u8> {
    let rest = b"\0\x08\x40\x0d\xac\x44\0\0\0\0\0\0COMP\x10Relic Codec v1.6";
    let common = iff(b"COMM", &[b"\0\x01", &frame_count.to_be_bytes()[..], rest].concat());
    let data = iff(b"SSND", &[b"\0\0\0\0\0\0\0\0\x01\0", frames].concat());
    iff(b"FORM", &[b"AIFC", &iff(b"FVER", b"\xa2\x80\x51\x40")[..], &common, &data, more].concat())
}

/// A frame of `size` bytes from values and their widths. What does not fit is cut off.
pub(crate) fn pack(fields: &[(u32, u32)], size: usize) -> Vec<u8> {
    let bits =
        fields.iter().flat_map(|&(value, width)| (0..width).map(move |bit| value >> bit & 1));
    let mut frame = vec![0; size];
    for (at, bit) in bits.take(8 * size).enumerate() {
        frame[at / 8] |= (bit as u8) << (at % 8);
    }
    frame
}

/// What a frame holds, and how.
pub(crate) struct Frame {
    pub(crate) spectra: [[f64; 256]; 2],
    pub(crate) bands_listed: usize,
    pub(crate) longest_spectrum_list: usize,
    pub(crate) bits: usize,
}

struct Bits<'a>(&'a [u8], usize);

impl Bits<'_> {
    fn take(&mut self, width: usize) -> usize {
        self.1 += width;
        let bit =
            |at: usize| self.0.get(at / 8).map_or(0, |byte| usize::from(byte >> (at % 8) & 1));
        (0..width).map(|place| bit(self.1 - width + place) << place).sum()
    }

    /// Visits a list's indices and counts them; `None` if one is not below `end`.
    fn list(
        &mut self,
        width: usize,
        end: usize,
        mut visit: impl FnMut(&mut Self, usize),
    ) -> Option<usize> {
        let (mut index, mut count) = (0, 0);
        loop {
            let step = self.take(width);
            if step == 0 && count > 0 {
                return Some(count);
            }
            (index, count) = (index + step, count + 1);
            visit(self, (index < end).then_some(index)?);
        }
    }
}

/// `None` if the frame is damaged.
pub(crate) fn unpack(frame: &[u8], exponents: &mut [usize; 26]) -> Option<Frame> {
    let mut bits = Bits(frame, 0);
    let [reset, repeat, b, e, p] = [1, 1, 3, 2, 4].map(|width| bits.take(width));
    if reset == 1 {
        *exponents = [0; 26];
    }
    let mut frame =
        Frame { spectra: [[0.0; 256]; 2], bands_listed: 0, longest_spectrum_list: 0, bits: 0 };
    if b > 0 && e > 0 {
        frame.bands_listed = bits.list(b, 26, |bits, band| exponents[band] = bits.take(e))?;
    }
    for spectrum in frame.spectra.iter_mut().take(if p > 0 { 2 - repeat } else { 0 }) {
        let count = bits.list(p, 256, |bits, k| {
            let e = exponents[EDGES.partition_point(|&edge| edge <= k) - 1];
            let magnitude = bits.take(e + 1) as f64 * [1.0, -1.0][bits.take(1)];
            let unit = 10_f64.powi(e as i32 + 1) / (2_f64.powi(e as i32 + 1) - 1.0);
            spectrum[k] = if e <= 5 { magnitude * unit } else { 0.0 };
        })?;
        frame.longest_spectrum_list = frame.longest_spectrum_list.max(count);
    }
    if repeat == 1 {
        frame.spectra[1] = frame.spectra[0];
    }
    Some(Frame { bits: bits.1, ..frame })
}

/// One channel's samples, where ±1 is full scale; `None` if a frame is damaged.
pub(crate) fn decode(frames: &[u8], frame_bytes: usize, bandwidth: usize) -> Option<Vec<f64>> {
    let count = frames.len() / frame_bytes;
    let (mut samples, mut exponents) = (vec![0.0; 512 * (count + 1)], [0; 26]);
    for (number, frame) in frames.chunks(frame_bytes).enumerate() {
        for (j, spectrum) in (2 * number..).zip(unpack(frame, &mut exponents)?.spectra) {
            for (k, x) in
                spectrum.into_iter().enumerate().take(bandwidth).filter(|(_, x)| *x != 0.0)
            {
                for (n, sample) in samples[256 * (j + 1)..][..512].iter_mut().enumerate() {
                    let (n, k) = (n as f64, k as f64);
                    let wave = (2.0 * PI / 512.0 * (n + 128.5) * (k + 0.5)).cos();
                    *sample += 4.0 / 512_f64.sqrt() * (PI * n / 512.0).sin() * x * wave / 32_768.0;
                }
            }
        }
    }
    samples.truncate(512 * count);
    Some(samples)
}
