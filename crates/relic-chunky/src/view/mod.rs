//! A model as a [`Recording`], and the names of the properties that it has.

use std::{ops::Range, sync::Arc};

use meas_core::{
    Axis, Channel, ChannelKind, Properties, Recording, Result, SampleType, Series, Source, names,
};

use crate::{
    Model, Sound,
    codec::{ChannelDecoder, Track},
    frame::FRAME_SAMPLES,
};

/// Text: `Relic Chunky`, `FDA` or `Relic AIFF-C`.
pub const CONTAINER: &str = "container";
/// Text: the version of the Chunky layout, such as `3.1`.
pub const CHUNKY_VERSION: &str = "chunky_version";
/// Text: whoever made the file, if the burn info says.
pub const BURN_USER: &str = "burn_user";
/// Time, or text where it is spelled in an unknown way: when the file was made.
pub const BURN_TIME: &str = "burn_time";
/// Integer: the samples per second of the decoded sound.
pub const SAMPLE_RATE: &str = "sample_rate";
/// Integer: see [`Sound::codec_rate`].
pub const CODEC_RATE: &str = "codec_rate";
/// Integer: see [`Sound::block_bitrate`].
pub const BLOCK_BITRATE: &str = "block_bitrate";
/// Integer: see [`Sound::sample_size`].
pub const SAMPLE_SIZE: &str = "sample_size";
/// Integer: see [`Sound::start_offset`]; absent if 0.
pub const START_OFFSET: &str = "start_offset";

impl Model {
    /// The file as channels and properties. A file with no sound has no channels.
    ///
    /// Samples are `f32` with ±1 as full scale, and are decoded when they are read. A loop runs
    /// from the sample [`names::LOOP_BEGIN`] up to, but not including, [`names::LOOP_END`].
    pub fn recording(&self) -> Result<Recording> {
        Ok(Recording::new(self.sound().map(channels).unwrap_or_default())
            .with_properties(self.properties())
            .with_warnings(self.warnings().to_vec()))
    }

    fn properties(&self) -> Properties {
        let mut properties = Properties::new();
        properties.push(CONTAINER, self.container().to_string());
        let version = |major| format!("{major}.{}", self.header.minor_version);
        properties.push_some(CHUNKY_VERSION, self.layout().chunky_version().map(version));
        if let Some(info) = self.burn_info() {
            properties.push(names::PRODUCER, info.plugin().to_string());
            let user = Some(info.user_name().to_string()).filter(|name| !name.is_empty());
            properties.push_some(BURN_USER, user);
            match info.time() {
                Some(time) => properties.push(BURN_TIME, time),
                None => properties.push(BURN_TIME, info.time_text().to_string()),
            }
        }
        let Some(sound) = self.sound() else { return properties };
        properties.push(SAMPLE_RATE, Sound::SAMPLE_RATE);
        properties.push(CODEC_RATE, sound.codec_rate());
        properties.push(BLOCK_BITRATE, sound.block_bitrate());
        properties.push(SAMPLE_SIZE, sound.sample_size());
        if let Some(Range { start, end }) = sound.loop_range() {
            let end = if end == u32::MAX { sound.sample_count() as i64 } else { end.into() };
            properties.push(names::LOOP_BEGIN, start);
            properties.push(names::LOOP_END, end);
        }
        properties.push_some(START_OFFSET, Some(sound.start_offset()).filter(|&offset| offset > 0));
        properties
    }
}

fn channels(sound: &Sound) -> Vec<Channel> {
    let names: &[_] = if sound.channels() == 1 { &["mono"] } else { &["left", "right"] };
    let len = sound.sample_count();
    let time = Axis::time(Series::uniform(0.0, f64::from(Sound::SAMPLE_RATE).recip(), len));
    let channel = |(index, name): (u32, &&str)| {
        let values = Series::lazy(Samples(Track::new(sound, index)), SampleType::F32, len);
        Channel::new(index.to_string(), *name, values)
            .with_kind(ChannelKind::Sound)
            .with_x(time.clone())
    };
    (0..).zip(names).map(channel).collect()
}

struct Samples(Arc<Track>);

impl Source for Samples {
    fn fetch(&self, range: Range<u64>) -> Result<Series> {
        const BLOCK: u64 = FRAME_SAMPLES as u64;
        let blocks = range.start / BLOCK..range.end.div_ceil(BLOCK);
        let mut decoder = ChannelDecoder::new(self.0.clone());
        let mut samples = Vec::with_capacity(((blocks.end - blocks.start) * BLOCK) as usize);
        for block in blocks {
            samples.extend(decoder.block(block)?.iter().map(|sample| sample.to_le_bytes()));
        }
        let series = Series::packed(samples.into_flattened().into(), SampleType::F32);
        Ok(series.slice(range.start % BLOCK..u64::MAX))
    }
}
