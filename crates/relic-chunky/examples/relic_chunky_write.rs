//! Writes an FDA file with a second of concert pitch that loops.
//!
//! `cargo run --example relic_chunky_write -- pitch.fda`

use std::{f32::consts::TAU, fs::File};

use relic_chunky::{Builder, Encoder, Error, Result, Sound};

fn main() -> Result<()> {
    let path = std::env::args_os().nth(1).ok_or_else(|| Error::invalid("name a file to write"))?;
    let sample = |n| 0.5 * (TAU * 440.0 * n as f32 / Sound::SAMPLE_RATE as f32).sin();
    let tone: Vec<f32> = (0..Sound::SAMPLE_RATE).map(sample).collect();

    let mut sound = Encoder::new().with_block_bitrate(1024).encode(&[tone.into()])?;
    sound.set_loop_range(Some(Encoder::DELAY..Encoder::DELAY + Sound::SAMPLE_RATE));
    Builder::from_sound(sound).build()?.write(File::create_new(path)?)
}
