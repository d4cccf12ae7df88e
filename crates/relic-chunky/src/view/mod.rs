//! A model as a [`Recording`].

pub mod names;

use std::{
    ops::Range,
    sync::{Arc, Mutex, PoisonError},
};

use meas_core::{
    Axis, Channel, ChannelKind, Properties, Recording, Result, SampleType, Series, Source,
    names as common,
};

use crate::{
    codec::{channel::ChannelDecoder, track::Track},
    frame::FRAME_SAMPLES,
    model::{Model, Sound},
};

impl Model {
    /// The file as channels and properties. A file with no sound has no channels.
    ///
    /// Samples are `f32` with ±1 as full scale, and are decoded when they are read. A loop runs
    /// from the sample `loop_begin` up to, but not including, `loop_end`, which is cut to the sound.
    ///
    /// # Errors
    ///
    /// None: a damaged frame is an error when its samples are read. The `Result` is for likeness
    /// with the other formats.
    pub fn recording(&self) -> Result<Recording> {
        Ok(Recording::new(self.sound().map(channels).unwrap_or_default())
            .with_properties(self.properties())
            .with_warnings(self.warnings().to_vec()))
    }

    fn properties(&self) -> Properties {
        let mut properties = Properties::new();
        properties.push(names::CONTAINER, self.container().to_string());
        let version = |major| format!("{major}.{}", self.header.minor_version);
        properties.push_some(names::CHUNKY_VERSION, self.layout().chunky_version().map(version));
        if let Some(info) = self.burn_info() {
            properties.push(common::PRODUCER, info.plugin().to_string());
            let user = Some(info.user_name().to_string()).filter(|name| !name.is_empty());
            properties.push_some(names::BURN_USER, user);
            match info.time() {
                Some(time) => properties.push(names::BURN_TIME, time),
                None => properties.push(names::BURN_TIME, info.time_text().to_string()),
            }
        }
        let Some(sound) = self.sound() else { return properties };
        properties.push(names::SAMPLE_RATE, Sound::SAMPLE_RATE);
        properties.push(names::CODEC_RATE, sound.codec_rate());
        properties.push(names::BLOCK_BITRATE, sound.block_bitrate());
        properties.push(names::SAMPLE_SIZE, sound.sample_size());
        if let Some(Range { start, end }) = sound.played_loop() {
            properties.push(common::LOOP_BEGIN, start as i64);
            properties.push(common::LOOP_END, end as i64);
        }
        properties.push_some(
            names::START_OFFSET,
            Some(sound.start_offset()).filter(|&offset| offset > 0),
        );
        properties
    }
}

fn channels(sound: &Sound) -> Vec<Channel> {
    let titles: &[_] = if sound.channel_count() == 1 { &["mono"] } else { &["left", "right"] };
    let len = sound.sample_count();
    let time = Axis::time(Series::uniform(0.0, f64::from(Sound::SAMPLE_RATE).recip(), len));
    let channel = |(index, name): (u32, &&str)| {
        let samples = Samples { track: Track::new(sound, index), idle: Mutex::default() };
        let values = Series::lazy(samples, SampleType::F32, len);
        Channel::new(index.to_string(), *name, values)
            .with_kind(ChannelKind::Sound)
            .with_x(time.clone())
    };
    (0..).zip(titles).map(channel).collect()
}

struct Samples {
    track: Arc<Track>,
    /// Kept for the next read, since making a decoder costs as much as decoding several frames.
    idle: Mutex<Vec<ChannelDecoder>>,
}

impl Source for Samples {
    fn fetch(&self, range: Range<u64>) -> Result<Series> {
        const BLOCK: u64 = FRAME_SAMPLES as u64;
        let blocks = range.start / BLOCK..range.end.div_ceil(BLOCK);
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let reused = idle().pop();
        let mut decoder = reused.unwrap_or_else(|| ChannelDecoder::new(self.track.clone()));
        let mut samples = Vec::with_capacity(((blocks.end - blocks.start) * BLOCK) as usize);
        for block in blocks {
            samples.extend(decoder.block(block)?.iter().map(|sample| sample.to_le_bytes()));
        }
        idle().push(decoder);
        let series = Series::packed(samples.into_flattened().into(), SampleType::F32);
        Ok(series.slice(range.start % BLOCK..u64::MAX))
    }
}
