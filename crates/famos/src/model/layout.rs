//! The ways other than the plain one in which format 2 can store channels.

use meas_core::{Error, Result};

use super::{Channel, Component, FieldType};

/// How [`Builder::with_channels_in`](super::Builder::with_channels_in) stores channels in format 2.
///
/// A layout changes no value. The choices combine, and with none it is the plain form, which the
/// most programs read. Sizes and positions count the samples of one channel.
///
/// ```
/// use famos::{Builder, model::{Channel, Layout}};
///
/// let channels = [Channel::new("left", b"ace"), Channel::new("right", b"bdf")];
/// let mut file = Vec::new();
/// let layout = Layout::new().with_multiplexing(1);
/// Builder::new().with_channels_in(channels, layout).build()?.write(&mut file)?;
/// assert!(file.windows(6).any(|bytes| bytes == b"abcdef"));
/// # Ok::<(), famos::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Layout {
    one_field: bool,
    pub(super) run: Option<u64>,
    pub(super) buffer_size: Option<u64>,
    pub(super) oldest: u64,
    pub(super) key_per_buffer: bool,
}

/// One component of a field.
pub(super) struct Member<'a> {
    /// The channel that it belongs to, or all the bits of its words.
    pub(super) channels: &'a [Channel],
    pub(super) component: &'a Component,
    pub(super) is_second: bool,
}

impl Member<'_> {
    pub(super) fn is_digital(&self) -> bool {
        !self.is_second && self.channels[0].bit.is_some()
    }
}

/// The most bytes that a key `Cb` can declare for one buffer.
pub(super) const MAX_BUFFER_BYTES: u64 = i32::MAX as u64;

impl Layout {
    /// The plain form: a field per channel, a buffer per component, one key for all samples.
    pub fn new() -> Self {
        Self::default()
    }

    /// Puts the channels in one field. They must have the same axes; XY data store their x once.
    pub fn with_one_field(self, one_field: bool) -> Self {
        Self { one_field, ..self }
    }

    /// Lets all components share their buffers, taking turns with `run` samples each.
    ///
    /// The channels must have the same length, first x and trigger time. That length, a buffer
    /// size and a ring's position must be whole runs.
    pub fn with_multiplexing(self, run: u64) -> Self {
        Self { run: Some(run), ..self }
    }

    /// Uses as many buffers of `size` samples as it takes. The last may be part-filled.
    pub fn with_buffer_size(self, size: u64) -> Self {
        Self { buffer_size: Some(size), ..self }
    }

    /// Makes each buffer a ring: its samples begin at position `oldest` and wrap at its end.
    pub fn with_ring_start(self, oldest: u64) -> Self {
        Self { oldest, ..self }
    }

    /// Gives each buffer a key of samples (`CS`) to itself.
    pub fn with_key_per_buffer(self, key_per_buffer: bool) -> Self {
        Self { key_per_buffer, ..self }
    }

    /// The components of each field, in the order in which they are written.
    pub(super) fn fields(self, channels: &[Channel]) -> Vec<Vec<Member<'_>>> {
        let together: Vec<_> = channels.chunk_by(Channel::shares_words_with).collect();
        let per_field = if self.one_field { usize::MAX } else { 1 };
        let fields = together.chunks(per_field).map(|field| {
            let firsts = field.iter().map(|&channels| (channels, channels[0].first(), false));
            let second = field[0][0].second().map(|second| (field[0], second, true));
            let member =
                |(channels, component, is_second)| Member { channels, component, is_second };
            firsts.chain(second).map(member).collect()
        });
        fields.collect()
    }

    /// Fails if fitted `channels` cannot be stored in this way.
    pub(super) fn check(self, channels: &[Channel]) -> Result<()> {
        let [leader, ..] = channels else { return Ok(()) };
        let fields = self.fields(channels);
        let width = |member: &Member<'_>| member.component.stored.sample_type().width() as u64;
        let shared_width = self.run.map(|_| fields.iter().flatten().map(width).sum());
        for channel in channels.iter().skip(1) {
            self.check_sharing(leader, channel).map_err(|error| error.within(channel.label()))?;
        }
        fields.iter().flatten().try_for_each(|member| {
            let channel = &member.channels[0];
            self.check_buffers(channel, shared_width.unwrap_or(width(member)))
                .map_err(|error| error.within(channel.label()))
        })
    }

    fn check_sharing(self, leader: &Channel, channel: &Channel) -> Result<()> {
        let (a, b) = (&*leader.data, &*channel.data);
        let require = |holds: bool, with: &str, what: &str| match holds {
            true => Ok(()),
            false => Err(Error::invalid(format!(
                "to share a {with} with {}, it needs the same {what}",
                leader.label()
            ))),
        };
        if self.run.is_some() {
            require(
                a.len() == b.len(),
                "buffer",
                &format!("length: {}, not {}", a.len(), b.len()),
            )?;
            require(a.sampling.first == b.sampling.first, "buffer", "first x")?;
            require(a.start == b.start, "buffer", "trigger time")?;
        }
        if !self.one_field || leader.shares_words_with(channel) {
            return Ok(());
        }
        require(a.field_type == b.field_type, "field", "field type")?;
        if a.field_type != FieldType::EvenlySpaced && !a.field_type.is_xy() {
            return Err(Error::invalid("complex channels cannot share a field"));
        }
        require(a.sampling == b.sampling && a.z == b.z, "field", "axes")?;
        require((a.start, a.summer_time) == (b.start, b.summer_time), "field", "trigger time")?;
        require(a.events == b.events, "field", "events")?;
        let Some((a, b)) = a.second.as_ref().zip(b.second.as_ref()) else { return Ok(()) };
        let marks = |x: &Component| (x.calibrated, x.significant_bits, x.mask, x.unapplied_scale);
        let is_same =
            a.unit == b.unit && marks(a) == marks(b) && a.stored.is_stored_like(&b.stored)?;
        require(is_same, "field", "x track")
    }

    /// `width` is the bytes that one sample of each component in the buffer takes.
    fn check_buffers(self, channel: &Channel, width: u64) -> Result<()> {
        let refuse = |cause: String| Err(Error::invalid(cause));
        let (len, run, oldest) = (channel.data.len(), self.run.unwrap_or(1), self.oldest);
        if channel.has_timed_texts() && (self.run.or(self.buffer_size).is_some() || oldest > 0) {
            return refuse("timed texts can be stored only in a plain buffer".into());
        }
        if run == 0 || self.buffer_size == Some(0) {
            return refuse("a run and a buffer need at least 1 sample".into());
        }
        let size = self.buffer_size.unwrap_or(len);
        for (what, count) in [("length", len), ("buffer size", size), ("ring position", oldest)] {
            if !count.is_multiple_of(run) {
                return refuse(format!("its {what} of {count} is not whole runs of {run}"));
            }
        }
        if oldest > 0 && oldest >= size {
            return refuse(format!("a ring of {size} samples has no position {oldest}"));
        }
        // A buffer that is no ring and has no given size is split where it gets too large.
        let unsplit = if self.buffer_size.is_some() || oldest > 0 { size.max(run) } else { run };
        if unsplit.saturating_mul(width) > MAX_BUFFER_BYTES {
            return refuse(format!("a buffer holds under 2 GiB, too little for {unsplit} samples"));
        }
        Ok(())
    }
}
