//! Writes format 2 while the samples are still arriving.

use std::io::{Seek, SeekFrom, Write};

use meas_core::{Error, Result, SampleType, Scale, Series};

use super::{Model, component::factor_and_offset, format2, samples::exactly_linear};
use crate::{Variant, structure::key};

/// Samples are gathered up to this size, so that small blocks do not each cost two keys.
const PENDING_BYTES: usize = 4 << 20;
/// Where the flag lies in `|CF,2,1,1;|CK,1,3,1,0;`.
const CLOSED_FLAG_OFFSET: u64 = 20;

/// Appends samples to the channels of a format 2 file, in constant memory and to any size.
///
/// Until [`finish`](Self::finish) the file is marked as unfinished, and salvage reads what was flushed.
/// Once reading a block or writing has failed, every later call fails too.
///
/// ```
/// use famos::{Builder, StreamWriter, model::Channel};
///
/// let force = Channel::new("force", &[0_i16; 0]).with_scale(0.5, 0.0).with_sampling(0.0, 1e-3, "s");
/// let file = std::io::Cursor::new(Vec::new());
/// let mut writer = StreamWriter::new(file, &Builder::new().with_channel(force).build()?)?;
/// for block in [[1_i16, 2, 3], [4, 5, 6]] {
///     writer.append(0, &block)?;
/// }
/// let file = writer.finish()?;
/// # let model = famos::Model::parse(file.into_inner().into(), &Default::default())?;
/// # assert_eq!(model.channels()[0].values().to_vec()?, [0.5, 1.0, 1.5, 2.0, 2.5, 3.0]);
/// # Ok::<(), famos::Error>(())
/// ```
#[derive(Debug)]
pub struct StreamWriter<W> {
    out: W,
    start: u64,
    /// For each channel, the position of its first track and how many it has; `None` if it is closed.
    channels: Vec<Option<(usize, usize)>>,
    /// The components, in the order of their references.
    tracks: Vec<Track>,
    pending: usize,
    samples_keys: u64,
    has_failed: bool,
}

#[derive(Debug)]
struct Track {
    sample_type: SampleType,
    scale: Scale,
    unwritten: Vec<u8>,
}

impl Track {
    fn like(stored: &Series) -> Self {
        let (factor, offset) = factor_and_offset(stored);
        let scale = Scale::linear(factor, offset);
        Self { sample_type: stored.sample_type(), scale, unwritten: Vec::new() }
    }

    /// Whether the stored numbers of `block` mean in this track what they mean in it.
    fn keeps_meaning_of(&self, block: &Series) -> bool {
        block.missing_marker().is_none()
            && block.scale().is_none_or(|scale| exactly_linear(scale) == Some(self.scale))
    }
}

impl<W: Write + Seek> StreamWriter<W> {
    /// Writes `model`, whose channels give the stored types and may be empty or hold a first block.
    ///
    /// # Errors
    ///
    /// If the model is IMC3 or has a [`Layout`](super::Layout), or if `out` fails.
    pub fn new(mut out: W, model: &Model) -> Result<Self> {
        if model.variant != Variant::Format2 {
            return Err(Error::invalid("only format 2 can be written block by block"));
        }
        if !model.layouts.is_empty() {
            return Err(Error::invalid("only the plain layout can be written block by block"));
        }
        let (mut channels, mut tracks) = (Vec::new(), Vec::new());
        for together in model.stored_together() {
            let (data, first) = (&together[0].data, tracks.len());
            tracks.extend(data.components().map(|part| Track::like(&part.for_format_2())));
            let is_open = data.events.is_empty() && data.text_encoding.is_none();
            channels
                .extend(together.iter().map(|_| is_open.then_some((first, tracks.len() - first))));
        }
        let start = out.stream_position()?;
        let mut buffered = std::io::BufWriter::new(&mut out);
        format2::write(model, false, &mut buffered)?;
        buffered.flush()?;
        drop(buffered);
        Ok(Self { out, start, channels, tracks, pending: 0, samples_keys: 1, has_failed: false })
    }

    /// Appends stored values to the channel at this position; for digital channels, whole words.
    ///
    /// A [`Series`] must have the channel's scale or none, and no marker for missing values.
    ///
    /// # Errors
    ///
    /// If there is no such channel, it has two components, events or timed texts, the values have
    /// another type or scale, or reading or writing fails.
    pub fn append(&mut self, channel: usize, values: impl Into<Series>) -> Result<()> {
        self.append_all(channel, &[values.into()])
    }

    /// Appends stored values to both components of an XY or complex channel.
    ///
    /// # Errors
    ///
    /// If the components differ in length or the channel has only one; otherwise as
    /// [`append`](Self::append).
    pub fn append_pair(
        &mut self,
        channel: usize,
        first: impl Into<Series>,
        second: impl Into<Series>,
    ) -> Result<()> {
        self.append_all(channel, &[first.into(), second.into()])
    }

    fn append_all(&mut self, channel: usize, blocks: &[Series]) -> Result<()> {
        let refuse = |cause: &str| Err(Error::invalid(format!("channel {channel} {cause}")));
        let (first, count) = match self.channels.get(channel) {
            Some(Some(tracks)) => *tracks,
            Some(None) => return refuse("has events or timed texts, and cannot be continued"),
            None => return refuse("does not exist"),
        };
        let tracks = &self.tracks[first..][..count];
        let expected: Vec<_> = tracks.iter().map(|track| track.sample_type).collect();
        let found: Vec<_> = blocks.iter().map(Series::sample_type).collect();
        if expected != found {
            return refuse(&format!("stores {expected:?}, not {found:?}"));
        }
        if !tracks.iter().zip(blocks).all(|(track, block)| track.keeps_meaning_of(block)) {
            return refuse("takes no values with another scale or a marker for missing ones");
        }
        if blocks.iter().any(|block| block.len() != blocks[0].len()) {
            return refuse("needs as many values for one component as for the other");
        }
        self.guarded(|writer| writer.gather(first, blocks))
    }

    /// Work that fails leaves part of a block or of a key behind, which nothing can follow.
    fn guarded(&mut self, work: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        if std::mem::replace(&mut self.has_failed, true) {
            return Err(Error::invalid("an earlier error has left the file unfinished"));
        }
        work(self).map(|()| self.has_failed = false)
    }

    fn gather(&mut self, first: usize, blocks: &[Series]) -> Result<()> {
        const STEP: u64 = 1 << 16;
        for start in (0..blocks[0].len()).step_by(STEP as usize) {
            for (block, track) in blocks.iter().zip(&mut self.tracks[first..]) {
                let bytes = block.slice(start..start + STEP).to_bytes()?;
                track.unwritten.extend_from_slice(&bytes);
                self.pending += bytes.len();
            }
            if self.pending >= PENDING_BYTES {
                self.write_pending()?;
            }
        }
        Ok(())
    }

    /// Writes all that was appended, so that it survives a crash of this program.
    ///
    /// # Errors
    ///
    /// If writing fails, or has failed before.
    pub fn flush(&mut self) -> Result<()> {
        self.guarded(Self::write_pending)
    }

    fn write_pending(&mut self) -> Result<()> {
        if self.pending > 0 {
            self.samples_keys += 1;
            let (samples_key, mut start, mut keys) = (self.samples_keys, 0, Vec::new());
            for (reference, track) in
                (1..).zip(&self.tracks).filter(|(_, track)| !track.unwritten.is_empty())
            {
                let size = track.unwritten.len() as u64;
                let buffer = format2::Buffer {
                    reference,
                    samples_key,
                    start,
                    size,
                    filled: size,
                    ..Default::default()
                };
                buffer.key()?.write(&mut keys)?;
                start += size;
            }
            let samples = key!(Format2 "CS" 1: samples_key, "")?;
            samples.write_head(start, &mut keys)?;
            self.out.write_all(&keys)?;
            for track in &mut self.tracks {
                self.out.write_all(&std::mem::take(&mut track.unwritten))?;
            }
            samples.write_end(&mut self.out)?;
            self.pending = 0;
        }
        Ok(self.out.flush()?)
    }

    /// Writes the rest, marks the file as closed, and gives the output back, positioned at its end.
    ///
    /// # Errors
    ///
    /// If writing or seeking fails, or an earlier write has failed.
    pub fn finish(mut self) -> Result<W> {
        self.flush()?;
        let end = self.out.stream_position()?;
        self.out.seek(SeekFrom::Start(self.start + CLOSED_FLAG_OFFSET))?;
        self.out.write_all(b"1")?;
        self.out.seek(SeekFrom::Start(end))?;
        self.out.flush()?;
        Ok(self.out)
    }
}
