//! A sound: its format, its frames and its markers.

use std::{
    ops::Range,
    sync::{Arc, OnceLock},
};

use meas_core::{Bytes, Error, Result, Text, Warning};

use super::compare::differs;
use crate::{
    frame::{self, Damage, FRAME_SAMPLES, FullList},
    full_list,
};

/// The markers that both containers hold, in their stored order, each with its value when unset.
const STANDARD_MARKERS: [(&str, u32); 3] =
    [("beg loop", 0), ("end loop", u32::MAX), ("start offset", 0)];

/// A named position in a sound.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Marker {
    pub(super) id: u16,
    pub(super) position: u32,
    pub(super) name: Text,
}

impl Marker {
    /// The number that tells it from the sound's other markers.
    pub fn id(&self) -> u16 {
        self.id
    }

    /// The position, in samples.
    pub fn position(&self) -> u32 {
        self.position
    }

    /// The name. Relic's tools write `beg loop`, `end loop` and `start offset`.
    pub fn name(&self) -> &Text {
        &self.name
    }

    fn is_named(&self, name: &str) -> bool {
        self.name.bytes().strip_suffix(b"\0").unwrap_or(self.name.bytes()) == name.as_bytes()
    }
}

/// Sound in Relic's codec, the same in either container. Cloning copies no frames.
#[derive(Clone, Debug)]
pub struct Sound {
    channels: u32,
    block_bitrate: u32,
    pub(super) codec_rate: u32,
    pub(super) sample_size: u32,
    /// For each channel.
    pub(super) frame_count: u64,
    /// The frames that are played, and then whatever else was stored with them.
    pub(super) data: Bytes,
    /// Where `data` begins in the file that it was read from.
    pub(super) offset: Option<u64>,
    pub(super) markers: Vec<Marker>,
    /// Worked out when a frame first lists all bands, which in most files none does.
    full_list: Arc<OnceLock<FullList>>,
}

impl Sound {
    /// The samples per second of every decoded sound, whatever its codec rate.
    pub const SAMPLE_RATE: u32 = 44_100;

    /// A sound of frames that are encoded already, each of `block_bitrate` bits.
    ///
    /// The frames of two channels alternate.
    ///
    /// # Errors
    ///
    /// Unless there are 1 or 2 channels, the block bitrate is a multiple of 8 from 16 up, and every
    /// channel has the same number of whole frames.
    pub fn from_frames(channels: u32, block_bitrate: u32, frames: Bytes) -> Result<Self> {
        let sound = Self::new(channels, block_bitrate, frames).map_err(Error::invalid)?;
        match sound.spare_bytes() {
            0 => Ok(sound),
            spare => Err(Error::invalid(format!("{spare} bytes follow the last whole frame"))),
        }
    }

    pub(super) fn new(channels: u32, block_bitrate: u32, data: Bytes) -> Result<Self> {
        let wrong_count = || format!("expected 1 or 2 channels, found {channels}");
        match channels {
            0 => return Err(Error::damaged(wrong_count())),
            1 | 2 => {}
            _ => return Err(Error::unsupported(wrong_count())),
        }
        if block_bitrate < 16 || !block_bitrate.is_multiple_of(8) {
            return Err(Error::damaged(format!(
                "expected a block bitrate that is a multiple of 8 from 16 up, found {block_bitrate}"
            )));
        }
        Ok(Self {
            channels,
            block_bitrate,
            codec_rate: Self::SAMPLE_RATE,
            sample_size: 16,
            frame_count: data.len() as u64 / u64::from(block_bitrate / 8 * channels),
            data,
            offset: None,
            markers: Vec::new(),
            full_list: Arc::default(),
        })
    }

    /// 1 or 2.
    pub fn channel_count(&self) -> u32 {
        self.channels
    }

    /// The bits in a frame, which gives 512 samples of one channel.
    pub fn block_bitrate(&self) -> u32 {
        self.block_bitrate
    }

    /// The rate that sets the bandwidth: 5.5 kHz below 22,050, 11 kHz at it, and 22 kHz above.
    pub fn codec_rate(&self) -> u32 {
        self.codec_rate
    }

    /// Sets the [codec rate](Self::codec_rate).
    pub fn set_codec_rate(&mut self, rate: u32) {
        self.codec_rate = rate;
    }

    /// The bits per sample of the source. Decoding does not depend on it.
    pub fn sample_size(&self) -> u32 {
        self.sample_size
    }

    /// How many frames of each channel are played.
    pub fn frame_count(&self) -> u64 {
        self.frame_count
    }

    /// How many samples each channel decodes to.
    pub fn sample_count(&self) -> u64 {
        self.frame_count * FRAME_SAMPLES as u64
    }

    /// The frames that are played. Those of two channels alternate.
    pub fn frames(&self) -> Bytes {
        self.data.slice(..self.frame_start(self.frame_count, 0))
    }

    pub(super) fn spare_bytes(&self) -> usize {
        self.data.len() - self.frame_start(self.frame_count, 0)
    }

    /// The markers. An FDA file has the three standard ones if any is set, and else none.
    pub fn markers(&self) -> &[Marker] {
        &self.markers
    }

    /// The samples that repeat, if there is a loop. An end of `u32::MAX` is the sound's end.
    ///
    /// These are the stored numbers. In the games' files both are multiples of 512, and the end
    /// may lie past the sound. A loop from 0 to 0 is none.
    pub fn loop_range(&self) -> Option<Range<u32>> {
        let [begin, end, _] = self.standard_positions();
        (!matches!((begin, end), (0, 0 | u32::MAX))).then_some(begin..end)
    }

    /// The loop, cut to the sound if it begins within it.
    pub(crate) fn played_loop(&self) -> Option<Range<u64>> {
        let (Range { start, end }, len) = (self.loop_range()?, self.sample_count());
        let is_cut = end == u32::MAX || u64::from(start) < len && u64::from(end) > len;
        Some(start.into()..if is_cut { len } else { end.into() })
    }

    /// Sets or removes the loop.
    pub fn set_loop_range(&mut self, range: Option<Range<u32>>) {
        let Range { start, end } = range.unwrap_or(0..u32::MAX);
        self.set_standard_positions([start, end, self.start_offset()]);
    }

    /// Where playing starts; 0 in every known file.
    pub fn start_offset(&self) -> u32 {
        self.standard_positions()[2]
    }

    /// Sets the [start offset](Self::start_offset).
    pub fn set_start_offset(&mut self, offset: u32) {
        let [begin, end, _] = self.standard_positions();
        self.set_standard_positions([begin, end, offset]);
    }

    pub(super) fn standard_positions(&self) -> [u32; 3] {
        STANDARD_MARKERS.map(|(name, unset)| {
            self.markers.iter().find(|marker| marker.is_named(name)).map_or(unset, Marker::position)
        })
    }

    pub(super) fn set_standard_positions(&mut self, positions: [u32; 3]) {
        if positions == self.standard_positions() {
            return;
        }
        for ((name, _), position) in STANDARD_MARKERS.into_iter().zip(positions) {
            if let Some(marker) = self.markers.iter_mut().find(|marker| marker.is_named(name)) {
                marker.position = position;
            } else {
                let highest = self.markers.iter().map(Marker::id).max().unwrap_or(0);
                let id = highest.saturating_add(1);
                self.markers.push(Marker { id, position, name: name.into() });
            }
        }
    }

    /// Drops the frames that are not played and the markers that are not standard, and names them.
    pub(super) fn keep_what_fda_holds(&mut self) -> Vec<String> {
        let mut lost = Vec::new();
        if self.spare_bytes() > 0 {
            lost.push(format!("{} bytes of frames that are never played", self.spare_bytes()));
            self.data = self.frames();
        }
        let is_standard = |marker: &&Marker| STANDARD_MARKERS.iter().any(|m| marker.is_named(m.0));
        if let Some(first) = self.markers.iter().find(|marker| !is_standard(marker)) {
            lost.push(format!("the markers beyond the standard three, such as {:?}", first.name));
        }
        let positions = self.standard_positions();
        self.markers.clear();
        self.set_standard_positions(positions);
        lost
    }

    fn frame_start(&self, frame: u64, channel: u32) -> usize {
        (frame * u64::from(self.channels) + u64::from(channel)) as usize * self.frame_bytes()
    }

    fn frame_bytes(&self) -> usize {
        self.block_bitrate as usize / 8
    }

    pub(crate) fn frame(&self, frame: u64, channel: u32) -> &[u8] {
        &self.data[self.frame_start(frame, channel)..][..self.frame_bytes()]
    }

    /// How this sound's frames end a list of all bands.
    pub(crate) fn full_list(&self) -> FullList {
        *self.full_list.get_or_init(|| full_list::detect(self.frames().chunks(self.frame_bytes())))
    }

    pub(crate) fn frame_error(&self, frame: u64, channel: u32, damage: Damage) -> Error {
        let error = Error::damaged(damage).within(format!("frame {frame} of channel {channel}"));
        match self.offset {
            Some(offset) => {
                error.at(offset + self.frame_start(frame, channel) as u64).salvageable()
            }
            None => error,
        }
    }

    fn damaged_frames(&self) -> impl Iterator<Item = (u64, u32, Damage)> {
        let mut exponents = [frame::Exponents::default(); 2];
        let places = |frame| (0..self.channels).map(move |channel| (frame, channel));
        (0..self.frame_count).flat_map(places).filter_map(move |(frame, channel)| {
            let exponents = &mut exponents[channel as usize];
            let damage =
                frame::check(self.frame(frame, channel), exponents, || self.full_list()).err()?;
            Some((frame, channel, damage))
        })
    }

    pub(super) fn check_frames(&self) -> Result<()> {
        let first = self.damaged_frames().next();
        first.map_or(Ok(()), |(frame, channel, damage)| {
            Err(self.frame_error(frame, channel, damage))
        })
    }

    pub(super) fn silence_damaged_frames(&mut self) -> Option<Warning> {
        let mut damaged = self.damaged_frames().peekable();
        let &(frame, channel, damage) = damaged.peek()?;
        let (mut mended, mut count) = (self.data.to_vec(), 0);
        for (frame, channel, damage) in damaged {
            frame::silence(&mut mended[self.frame_start(frame, channel)..], damage);
            count += 1;
        }
        self.data = mended.into();
        let remedy = match count - 1 {
            0 => "the frame is silence".to_owned(),
            more => format!("that frame and {more} more are silence"),
        };
        Some(Warning::new(format!("{}; {remedy}", self.frame_error(frame, channel, damage))))
    }

    pub(super) fn loop_warning(&self) -> Option<Warning> {
        let (Range { start, end }, len) = (self.loop_range()?, self.sample_count());
        let fault = if self.played_loop()?.is_empty() || u64::from(start) >= len {
            "is not within"
        } else if end != u32::MAX && u64::from(end) > len {
            "is cut to"
        } else {
            return None;
        };
        Some(Warning::new(format!("the loop from {start} to {end} {fault} the {len} samples")))
    }

    pub(super) fn difference(&self, other: &Self) -> Option<String> {
        let size = self.frame_bytes();
        differs("channels", self.channels, other.channels)
            .or_else(|| differs("block bitrate", self.block_bitrate, other.block_bitrate))
            .or_else(|| differs("codec rate", self.codec_rate, other.codec_rate))
            .or_else(|| differs("sample size", self.sample_size, other.sample_size))
            .or_else(|| differs("frame count", self.frame_count, other.frame_count))
            .or_else(|| differs("spare bytes", self.spare_bytes(), other.spare_bytes()))
            .or_else(|| differs("markers", self.markers_in_use(), other.markers_in_use()))
            .or_else(|| {
                let mut pairs = self.data.chunks(size).zip(other.data.chunks(size));
                let index = pairs.position(|(own, other)| own != other)?;
                let channels = self.channels as usize;
                Some(format!("frame {} of channel {} differs", index / channels, index % channels))
            })
    }

    /// The markers without those that only say that they are unset, which FDA cannot tell from none.
    fn markers_in_use(&self) -> Vec<&Marker> {
        let is_unset = |marker: &Marker| {
            STANDARD_MARKERS
                .iter()
                .any(|&(name, unset)| marker.is_named(name) && marker.position == unset)
        };
        self.markers.iter().filter(|marker| !is_unset(marker)).collect()
    }
}
