//! The `.dat` file.

use std::{io::Write, ops::Range};

use meas_core::{Result, Series, pipeline::render_in_order};

use super::{ComtradeData, Record, record::Analog};

impl Record {
    pub(crate) fn write_data(&self, out: &mut (dyn Write + Send)) -> Result<()> {
        let rows = ((1 << 17) / (1 + self.analog.len() + self.status.len())).max(16);
        let blocks =
            (0..self.seconds.len()).step_by(rows).map(|start| Ok(start..start + rows as u64));
        let render = |range: &Range<u64>, bytes: &mut Vec<u8>| self.render(range, bytes);
        render_in_order(blocks, render, |_, bytes| Ok(out.write_all(bytes)?))
    }

    fn render(&self, range: &Range<u64>, out: &mut Vec<u8>) -> Result<()> {
        let read = |series: &Series| series.slice(range.clone()).to_vec();
        let analog: Vec<Vec<f64>> =
            self.analog.iter().map(|one| read(&one.values)).collect::<Result<_>>()?;
        let status: Vec<Vec<f64>> =
            self.status.iter().map(|(_, bits)| read(bits)).collect::<Result<_>>()?;
        let first = self.seconds.get(0)?;
        for (row, seconds) in read(&self.seconds)?.into_iter().enumerate() {
            let number = range.start + row as u64 + 1;
            let stamp = ((seconds - first) * 1e6 / self.time_multiplier).round() as u32;
            let samples = self.analog.iter().zip(&analog).map(|(one, values)| (one, values[row]));
            let is_set = |bits: &Vec<f64>| bits[row] != 0.0;
            if self.options.data == ComtradeData::Ascii {
                write!(out, "{number},{stamp}")?;
                for (one, value) in samples {
                    match one.sample(value) {
                        Some(sample) => write!(out, ",{sample}")?,
                        None => {
                            out.write_all(if self.options.is_2013() { b"," } else { b",99999" })?
                        }
                    }
                }
                out.extend(status.iter().flat_map(|bits| [b',', b'0' + u8::from(is_set(bits))]));
                out.extend(b"\r\n");
                continue;
            }
            out.extend([number as u32, stamp].into_iter().flat_map(u32::to_le_bytes));
            for (one, value) in samples {
                match self.options.data {
                    ComtradeData::Binary => {
                        out.extend(one.sample(value).map_or(i16::MIN, |n| n as i16).to_le_bytes())
                    }
                    ComtradeData::Binary32 => {
                        out.extend(one.sample(value).unwrap_or(i32::MIN).to_le_bytes())
                    }
                    _ => out.extend((value as f32).to_le_bytes()),
                }
            }
            for word in status.chunks(16) {
                out.extend(
                    word.iter()
                        .rev()
                        .fold(0_u16, |all, bits| all << 1 | u16::from(is_set(bits)))
                        .to_le_bytes(),
                );
            }
        }
        Ok(())
    }
}

impl Analog {
    fn sample(&self, value: f64) -> Option<i32> {
        (!value.is_nan()).then(|| ((value - self.offset) / self.factor).round() as i32)
    }
}
