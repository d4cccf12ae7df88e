//! Relic samples: a synthesised fanfare with its source, two short sounds, and Chunky trees.

use std::f64::consts::TAU;

use anyhow::Result;
use meas_core::{Series, Timestamp};
use relic_chunky::{
    Builder, Chunk, Container, Encoder, Sound, Structure, model::BurnInfo, structure::Layout,
};

use super::Files;

const RATE: u32 = Sound::SAMPLE_RATE;

pub(super) fn files() -> Result<Files> {
    let burn_info = BurnInfo::new().with_time("2026-03-02T09:15:00".parse::<Timestamp>()?);
    let source = fanfare();
    let channels = source.each_ref().map(|samples| {
        Series::from(samples.iter().map(|&sample| f32::from(sample) / 32_768.0).collect::<Vec<_>>())
    });
    let fanfare =
        Builder::from_sound(Encoder::new().encode(&channels)?).with_burn_info(burn_info.clone());
    let beep = Encoder::new().with_block_bitrate(256).encode(&[tone(880.0, 1500, 1)])?;
    let beep =
        Builder::from_sound(beep).with_burn_info(burn_info.clone().with_user_name("sound team"));

    let mut hum = Encoder::new().with_block_bitrate(512).encode(&[tone(110.25, 4000, 6)])?;
    hum.set_codec_rate(22_050);
    // Six periods, well inside the tone.
    hum.set_loop_range(Some(Encoder::DELAY + 800..Encoder::DELAY + 3200));

    let game_data = Builder::from_layout(Layout::Chunky1)
        .with_burn_info(burn_info)
        .with_chunk(Chunk::data(*b"AEGD", &b"health=120;speed=16"[..]));
    Ok(vec![
        ("fanfare.wav", wav(&source)),
        ("fanfare.fda", written(fanfare)?),
        ("beep-mono-256.fda", written(beep)?),
        ("hum-looped.aifc", written(Builder::from_sound(hum).with_container(Container::Aifc))?),
        ("tree-v1.rgd", written(game_data)?),
        ("tree-v3.rgt", textures(Layout::Chunky3)?),
        ("tree-v4.rrtex", textures(Layout::Chunky4)?),
    ])
}

fn written(builder: Builder) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    builder.build()?.write(&mut bytes)?;
    Ok(bytes)
}

fn textures(layout: Layout) -> Result<Vec<u8>> {
    let texture = |name: &str, shade: u8| {
        let size = [4_u32, 4].map(u32::to_le_bytes).concat();
        let parts = vec![Chunk::data(*b"TFMT", size), Chunk::data(*b"TDAT", vec![shade; 16])];
        Chunk::folder(*b"TXTR", parts).with_version(2).with_name(name)
    };
    let set = vec![
        Chunk::data(*b"DATA", Vec::new()).with_version(3),
        texture(r"art\grass", 0x40),
        texture(r"art\stone", 0x90),
    ];
    let mut bytes = Vec::new();
    Structure::new(layout, vec![Chunk::folder(*b"TSET", set)]).write(&mut bytes)?;
    Ok(bytes)
}

fn tone(frequency: f64, len: u32, partials: u32) -> Series {
    let sample = |n: u32| {
        let phase = TAU * frequency * f64::from(n) / f64::from(RATE);
        let fade = (f64::from(n.min(len - n)) / 300.0).min(1.0);
        let partial = |k| (f64::from(k) * phase).sin() / f64::from(k);
        (0.25 * fade * (1..=partials).map(partial).sum::<f64>()) as f32
    };
    (0..len).map(sample).collect::<Vec<_>>().into()
}

/// Three short brass notes up a C major chord, then the chord, in a small hall.
fn fanfare() -> [Vec<i16>; 2] {
    const LEN: usize = 50_000;
    // Start and length in seconds, frequency, and place from left (0) to right (1).
    const NOTES: [[f64; 4]; 8] = [
        [0.02, 0.10, 392.00, 0.35],
        [0.15, 0.10, 523.25, 0.45],
        [0.28, 0.10, 659.26, 0.55],
        [0.41, 0.45, 783.99, 0.50],
        [0.41, 0.45, 659.26, 0.80],
        [0.42, 0.44, 523.25, 0.20],
        [0.42, 0.44, 261.63, 0.65],
        [0.41, 0.46, 130.81, 0.40],
    ];
    [(0.0, [1499, 2767]), (1.0, [1733, 3221])].map(|(side, echoes): (f64, [usize; 2])| {
        let mut mix = vec![0.0; LEN];
        for n in 0..LEN {
            let time = n as f64 / f64::from(RATE);
            let voice = |[start, length, frequency, place]: [f64; 4]| {
                (1.0 - (side - place).abs()).sqrt() * brass(time - start, length, frequency)
            };
            let hall: f64 = echoes.iter().filter_map(|&lag| Some(mix[n.checked_sub(lag)?])).sum();
            mix[n] = NOTES.map(voice).iter().sum::<f64>() + 0.17 * hall;
        }
        let fade = |n: usize| ((LEN - 1 - n) as f64 / 3000.0).min(1.0);
        (0..LEN).map(|n| (3800.0 * fade(n) * mix[n]).round() as i16).collect()
    })
}

/// A note that, like a horn, gets brighter as it gets louder.
fn brass(time: f64, length: f64, frequency: f64) -> f64 {
    if time < 0.0 {
        return 0.0;
    }
    let loudness = (1.0 - (-time / 0.015).exp()) * (-(time - length).max(0.0) / 0.04).exp();
    let phase = TAU * frequency * (time + 0.0002 * time * (TAU * 5.5 * time).sin());
    let partial = |k: i32| (0.35 + 0.4 * loudness).powi(k - 1) * (f64::from(k) * phase).sin();
    loudness * (1..=20).map(partial).sum::<f64>()
}

/// Laid out here, so that the sample owes nothing to the WAV writer that it helps to test.
fn wav([left, right]: &[Vec<i16>; 2]) -> Vec<u8> {
    let data: Vec<u8> =
        left.iter().zip(right).flat_map(|(l, r)| [l, r]).flat_map(|s| s.to_le_bytes()).collect();
    let size = data.len() as u32;
    let fields: [&[u8]; 9] = [
        b"RIFF",
        &(size + 36).to_le_bytes(),
        b"WAVEfmt \x10\0\0\0\x01\0\x02\0",
        &RATE.to_le_bytes(),
        &(4 * RATE).to_le_bytes(),
        b"\x04\0\x10\0",
        b"data",
        &size.to_le_bytes(),
        &data,
    ];
    fields.concat()
}
