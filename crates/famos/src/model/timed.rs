//! Time-stamped ASCII: records of a stamp and a text, in a stream that is cut into clusters.

use std::{ops::Range, sync::Arc};

use meas_core::{
    Bytes, Encoding, Error, ReadOptions, Result, SampleType, Scale, Series, Source, TextSource,
};

use super::code_page;
use crate::{notes::Notes, structure::little_endian};

pub(super) const CLUSTER: u64 = 512;
const CLUSTER_HEAD: u64 = 4;
const CLUSTER_BODY: u64 = CLUSTER - CLUSTER_HEAD;
const RECORD_HEAD: u64 = 8;
const LARGEST_STAMP: f64 = ((1_u64 << 48) - 1) as f64;
/// The place of every this-many-th record is kept, so that any range can be read without the rest.
const CHECKPOINT: u64 = 64;

/// The records of one channel, counted but not yet read.
#[derive(Clone, Debug)]
pub(crate) struct TimedTexts {
    stream: Series,
    checkpoints: Arc<[u64]>,
    len: u64,
    scale: Option<Scale>,
    encoding: Encoding,
    are_decodable: bool,
    /// Where and why the records end before the stream does.
    flaw: Option<(u64, Flaw)>,
}

#[derive(Clone, Copy, Debug)]
enum Flaw {
    Cut,
    /// A length of 0 with more than zeros after it.
    EarlyEnd,
    ShortLength(u64),
}

impl TimedTexts {
    /// Walks the stream once. The scale of `clusters` is that of the stamps.
    pub(super) fn index(clusters: &Series, encoding: Encoding) -> Result<Self> {
        let stream = join_clusters(&clusters.unscaled())?;
        let (mut records, mut checkpoints, mut len) = (Records::new(&stream, 0), Vec::new(), 0_u64);
        let (mut position, mut are_decodable) = (0, true);
        while let Some((_, text)) = records.next_record()? {
            are_decodable = are_decodable && code_page::decodes(encoding, &text);
            if len.is_multiple_of(CHECKPOINT) {
                checkpoints.push(position);
            }
            (position, len) = (records.position, len + 1);
        }
        let flaw = records.flaw()?.map(|flaw| (records.position, flaw));
        let (checkpoints, scale) = (checkpoints.into(), clusters.scale());
        Ok(Self { stream, checkpoints, len, scale, encoding, are_decodable, flaw })
    }

    /// Warns of what could not be read. A damaged record is an error unless `salvage` is set.
    pub(crate) fn report(&self, label: &str, salvage: bool, notes: &mut Notes) -> Result<()> {
        if !self.are_decodable {
            notes.add(label, code_page::UNDECODABLE);
        }
        match self.flaw {
            None => {}
            Some((_, Flaw::Cut)) => notes.add(label, "its last text is cut off, and is left out"),
            Some((_, Flaw::EarlyEnd)) => notes
                .add(label, "a length of 0 ends its texts, and the bytes after it are left out"),
            Some((position, Flaw::ShortLength(length))) => {
                let error = Error::damaged(format!(
                    "expected a record of at least {RECORD_HEAD} bytes at byte {position} of the \
                     timed texts, found the length {length}"
                ));
                let options = ReadOptions::new().with_salvage(salvage);
                notes.salvage(&options, error.within(label), "the later texts are left out")?;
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

    pub(super) fn all_texts(&self) -> Result<Vec<String>> {
        TextSource::fetch(self, 0..self.len)
    }

    /// The clusters that hold the same records in another encoding, and what follows them as it is.
    pub(super) fn transcode(&self, encoding: Encoding) -> Result<Series> {
        let stamps = self.times().to_stored_vec()?;
        let end = self.flaw.map_or(u64::MAX, |(position, _)| position);
        let unread = self.stream.slice(end..u64::MAX).to_bytes()?;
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

/// The bytes of the clusters without their heads.
struct Bodies(Series);

impl Source for Bodies {
    fn fetch(&self, range: Range<u64>) -> Result<Series> {
        let cluster = range.start / CLUSTER_BODY * CLUSTER;
        Ok(self.0.slice(cluster + CLUSTER_HEAD + range.start % CLUSTER_BODY..cluster + CLUSTER))
    }
}

/// The stream from its first record on, less the bytes that later clusters take back.
fn join_clusters(clusters: &Series) -> Result<Series> {
    let (mut kept, mut end, mut first_record) = (Vec::<Range<u64>>::new(), 0, 0);
    for start in (0..clusters.len().saturating_sub(CLUSTER_HEAD - 1)).step_by(CLUSTER as usize) {
        let head = clusters.slice(start..start + CLUSTER_HEAD).to_bytes()?;
        if start == 0 {
            first_record = little_endian(&head[2..]).saturating_sub(CLUSTER_HEAD);
        }
        let mut dropped = little_endian(&head[..2]);
        while let Some(last) = kept.pop_if(|last| last.end - last.start <= dropped) {
            dropped -= last.end - last.start;
        }
        let body = end..end + (clusters.len() - start - CLUSTER_HEAD).min(CLUSTER_BODY);
        end = body.end;
        match kept.last_mut() {
            Some(last) if dropped == 0 && last.end == body.start => last.end = body.end,
            last => {
                last.into_iter().for_each(|last| last.end -= dropped);
                kept.push(body);
            }
        }
    }
    let bodies = Series::lazy(Bodies(clusters.clone()), SampleType::U8, end);
    let stream = Series::concat(kept.into_iter().map(|range| bodies.slice(range)));
    Ok(stream.slice(first_record..u64::MAX))
}

struct Records<'a> {
    stream: &'a Series,
    position: u64,
    /// Bytes from `position` on that are already fetched.
    ahead: Bytes,
}

impl<'a> Records<'a> {
    const READ_AHEAD: u64 = 4096;

    fn new(stream: &'a Series, position: u64) -> Self {
        Self { stream, position, ahead: Bytes::new() }
    }

    fn has(&mut self, count: u64) -> Result<bool> {
        if (self.ahead.len() as u64) < count {
            let end = self.position + count + Self::READ_AHEAD;
            self.ahead = self.stream.slice(self.position..end).to_bytes()?;
        }
        Ok(self.ahead.len() as u64 >= count)
    }

    fn advance(&mut self, count: u64) {
        self.position += count;
        self.ahead = self.ahead.slice((count as usize).min(self.ahead.len())..);
    }

    fn next_record(&mut self) -> Result<Option<(u64, Bytes)>> {
        while self.has(4)? && self.ahead[..4] == [0; 4] {
            self.advance(4);
        }
        let length = self.ahead.get(..2).map_or(0, little_endian);
        if length < RECORD_HEAD || !self.has(length)? {
            return Ok(None);
        }
        let record = (little_endian(&self.ahead[2..8]), self.ahead.slice(8..length as usize));
        self.advance(length.next_multiple_of(4));
        Ok(Some(record))
    }

    /// Why there is no next record, unless the stream is simply over.
    fn flaw(&self) -> Result<Option<Flaw>> {
        match little_endian(&self.ahead[..self.ahead.len().min(2)]) {
            0 => {}
            length @ ..RECORD_HEAD if self.ahead.len() > 1 => {
                return Ok(Some(Flaw::ShortLength(length)));
            }
            _ => return Ok(Some(Flaw::Cut)),
        }
        for block in
            self.stream.slice(self.position + 4..u64::MAX).blocks(Self::READ_AHEAD as usize)
        {
            if block?.iter().any(|&byte| byte != 0.0) {
                return Ok(Some(Flaw::EarlyEnd));
            }
        }
        Ok(None)
    }
}

/// The clusters for these times and UTF-8 texts, with the scale of the stamps.
pub(super) fn from_times(times: &Series, texts: &[impl AsRef<str>]) -> Result<Series> {
    let (stamps, scale) = stamps_of(times)?;
    Ok(encode(&stamps, texts, Encoding::UTF_8, &[])?.with_scale(scale))
}

/// Stored whole numbers serve as stamps; other times get the finest decimal step that spans them.
fn stamps_of(times: &Series) -> Result<(Vec<u64>, Option<Scale>)> {
    let stored = super::samples::storable(times, true);
    let numbers = stored.unscaled().to_vec()?;
    if numbers.iter().all(|number| (0.0..=LARGEST_STAMP).contains(number) && number.fract() == 0.0)
    {
        return Ok((numbers.iter().map(|&number| number as u64).collect(), stored.scale()));
    }
    let times = times.to_vec()?;
    let offset = times.iter().copied().fold(0.0, f64::min);
    let fits = |step: &f64| times.iter().all(|time| (time - offset) / step < LARGEST_STAMP);
    let step = [1e-9, 1e-6, 1e-3, 1.0].into_iter().find(fits).ok_or_else(|| {
        Error::invalid("the times of timed texts must be finite and fit 48-bit stamps")
    })?;
    let stamps = times.iter().map(|time| ((time - offset) / step).round() as u64).collect();
    Ok((stamps, Some(Scale::linear(step, offset))))
}

fn encode(
    stamps: &[u64],
    texts: &[impl AsRef<str>],
    encoding: Encoding,
    unread: &[u8],
) -> Result<Series> {
    let (mut stream, mut starts) = (Vec::new(), Vec::new());
    for (stamp, text) in stamps.iter().zip(texts) {
        let text = code_page::encode(encoding, text.as_ref())?;
        let length = u16::try_from(text.len() as u64 + RECORD_HEAD).map_err(|_| {
            Error::invalid(format!("a timed text holds at most 65527 bytes, not {}", text.len()))
        })?;
        starts.push(stream.len() as u64);
        stream.extend([&length.to_le_bytes(), &stamp.to_le_bytes()[..6], &text].concat());
        stream.resize(stream.len().next_multiple_of(4), 0);
    }
    starts.extend((!unread.is_empty()).then_some(stream.len() as u64));
    stream.extend(unread);
    let mut clusters = Vec::new();
    for (body, start) in
        stream.chunks(CLUSTER_BODY as usize).zip((0..).step_by(CLUSTER_BODY as usize))
    {
        let next = starts.get(starts.partition_point(|&record| record < start));
        let first_record = next.map_or(CLUSTER_BODY, |next| (next - start).min(CLUSTER_BODY));
        clusters.extend([0, (CLUSTER_HEAD + first_record) as u16].map(u16::to_le_bytes).concat());
        clusters.extend(body);
    }
    Ok(Series::packed(clusters.into(), SampleType::U8))
}
