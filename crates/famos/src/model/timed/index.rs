//! Counts the timed texts of a channel, and reads any range of them.

use std::{ops::Range, sync::Arc};

use meas_core::{
    Bytes, Encoding, Error, ReadOptions, Result, SampleType, Scale, Series, Source, TextSource,
};

use super::{
    clusters,
    records::{Flaw, RECORD_HEAD, Records},
    resync::Resync,
    write::encode,
};
use crate::{model::code_page, notes::Notes};

/// The place of every this-many-th record is kept, so that any range can be read without the rest.
const CHECKPOINT: u64 = 64;
const PASSED_OVER: &str = "they are no whole record, and are passed over";

/// The records of one channel, counted but not yet read.
#[derive(Clone, Debug)]
pub(crate) struct TimedTexts {
    /// The records without the gaps, and what follows the last.
    stream: Series,
    checkpoints: Arc<[u64]>,
    len: u64,
    scale: Option<Scale>,
    encoding: Encoding,
    are_decodable: bool,
    /// Where the records end in `stream`.
    end: u64,
    gaps: Arc<[Gap]>,
}

/// Bytes of the stream as it is stored that hold no record.
#[derive(Clone, Debug)]
struct Gap {
    bytes: Range<u64>,
    flaw: Flaw,
    /// Whether records follow.
    is_bridged: bool,
}

impl TimedTexts {
    /// Walks the stream once. The scale of `clusters` is that of the stamps.
    pub(in crate::model) fn index(clusters: &Series, encoding: Encoding) -> Result<Self> {
        let (stored, record_starts) = clusters::join(&clusters.unscaled())?;
        let (mut records, mut resync) =
            (Records::new(&stored, 0), Resync::new(&stored, &record_starts));
        let (mut checkpoints, mut gaps, mut pieces) = (Vec::new(), Vec::new(), Vec::new());
        let (mut len, mut piece_start, mut skipped, mut are_decodable) = (0_u64, 0, 0, true);
        let end = loop {
            records.skip_filler()?;
            let start = records.position;
            let flaw = match records.next_record()? {
                Some(_) if resync.is_false_record(start, records.position)? => Some(Flaw::Cut),
                Some((_, text)) => {
                    are_decodable = are_decodable && code_page::decodes(encoding, &text);
                    if len.is_multiple_of(CHECKPOINT) {
                        checkpoints.push(start - skipped);
                    }
                    len += 1;
                    continue;
                }
                None => records.flaw()?,
            };
            let Some(flaw) = flaw else { break start - skipped };
            // After a record, a length of 0 is the regular end, and what follows may be stale.
            let next =
                if flaw == Flaw::EarlyEnd && len > 0 { None } else { resync.next_start(start)? };
            gaps.push(Gap {
                bytes: start..next.unwrap_or(stored.len()),
                flaw,
                is_bridged: next.is_some(),
            });
            let Some(next) = next else { break start - skipped };
            pieces.push(stored.slice(piece_start..start));
            (piece_start, skipped) = (next, skipped + next - start);
            records = Records::new(&stored, next);
        };
        pieces.push(stored.slice(piece_start..u64::MAX));
        Ok(Self {
            stream: Series::concat(pieces),
            checkpoints: checkpoints.into(),
            len,
            scale: clusters.scale(),
            encoding,
            are_decodable,
            end,
            gaps: gaps.into(),
        })
    }

    /// Warns of what could not be read. A damaged record is an error unless `salvage` is set.
    pub(crate) fn report(&self, label: &str, salvage: bool, notes: &mut Notes) -> Result<()> {
        if !self.are_decodable {
            notes.add(label, code_page::UNDECODABLE);
        }
        for &Gap { bytes: Range { start, end }, flaw, is_bridged } in &*self.gaps {
            let subject =
                format_args!("{label}, {} bytes from byte {start} of its texts", end - start);
            match (flaw, is_bridged) {
                // A recording can begin in the middle of a record.
                (_, true) if start == 0 => notes.add(subject, PASSED_OVER),
                (Flaw::ShortLength(length), _) => {
                    let error = Error::damaged(format!(
                        "expected a record of at least {RECORD_HEAD} bytes, found the length {length}"
                    ));
                    let options = ReadOptions::new().with_salvage(salvage);
                    notes.salvage(&options, error.within(subject), PASSED_OVER)?;
                }
                (_, true) => notes.add(subject, PASSED_OVER),
                (Flaw::Cut, false) => {
                    notes.add(
                        subject,
                        "they end the texts with a record that is cut off, and are left out",
                    );
                }
                (Flaw::EarlyEnd, false) => {
                    notes.add(
                        subject,
                        "a length of 0 ends the texts before them, so they are left out",
                    );
                }
            }
        }
        Ok(())
    }

    pub(crate) fn times(&self) -> Series {
        Series::lazy(self.clone(), SampleType::U48, self.len).with_scale(self.scale)
    }

    fn records(&self, range: Range<u64>) -> Result<Vec<(u64, Bytes)>> {
        let Some(&position) = self.checkpoints.get((range.start / CHECKPOINT) as usize) else {
            return Ok(Vec::new());
        };
        let mut records = Records::new(&self.stream, position);
        std::iter::from_fn(|| records.next_record().transpose())
            .skip((range.start % CHECKPOINT) as usize)
            .take((range.end - range.start) as usize)
            .collect()
    }

    pub(in crate::model) fn all_texts(&self) -> Result<Vec<String>> {
        TextSource::fetch(self, 0..self.len)
    }

    /// The clusters that hold the same records in another encoding, and what follows them as it is.
    pub(in crate::model) fn transcode(&self, encoding: Encoding) -> Result<Series> {
        let stamps = self.times().to_stored_vec()?;
        let unread = self.stream.slice(self.end..u64::MAX).to_bytes()?;
        Ok(encode(&stamps, &self.all_texts()?, encoding, &unread)?.with_scale(self.scale))
    }
}

impl Source for TimedTexts {
    fn fetch(&self, range: Range<u64>) -> Result<Series> {
        let stamps = self.records(range)?.into_iter();
        let bytes = stamps.flat_map(|(stamp, _)| stamp.to_le_bytes().into_iter().take(6));
        Ok(Series::packed(bytes.collect(), SampleType::U48))
    }
}

impl TextSource for TimedTexts {
    fn fetch(&self, range: Range<u64>) -> Result<Vec<String>> {
        let records = self.records(range)?;
        Ok(records.iter().map(|(_, text)| self.encoding.decode(text).into_owned()).collect())
    }
}
