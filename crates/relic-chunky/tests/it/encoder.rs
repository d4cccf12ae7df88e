//! The encoder's frames, judged by the plain decoder.

use std::f64::consts::TAU;

use relic_chunky::{Encoder, ErrorKind, Series, Sound, meas_core::SampleType};

use crate::{reference, sample};

fn noise(len: usize, level: f64) -> Vec<f64> {
    let states = std::iter::successors(Some(1_u64), |state| {
        Some(state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407))
    });
    states
        .skip(1)
        .take(len)
        .map(|state| level * ((state >> 32) as i32 as f64 / 2_f64.powi(31)))
        .collect()
}

fn tone(len: usize, frequency: f64, level: f64) -> Vec<f64> {
    (0..len).map(|n| level * (TAU * frequency * n as f64 / 44_100.0).sin()).collect()
}

/// A piece of the fanfare's left channel.
fn music() -> Vec<f64> {
    let left = Series::interleaved(sample("fanfare.wav").slice(44..), SampleType::I16, 1, 2);
    left.slice(17_000..23_000).to_vec().unwrap().iter().map(|sample| sample / 32_768.0).collect()
}

fn encode(encoder: Encoder, source: &[f64]) -> Sound {
    encoder.encode(&[source.into()]).unwrap()
}

/// The decoded sound without its delay.
fn restore(sound: &Sound) -> Vec<f64> {
    reference::decode(&sound.frames(), sound.block_bitrate() as usize / 8, 256)
        .unwrap()
        .split_off(512)
}

/// The gain, and the ratio of signal to noise in decibels.
fn judge(source: &[f64], restored: &[f64]) -> (f64, f64) {
    assert!(restored.len() >= source.len(), "the end is cut off");
    let sum = |term: &dyn Fn(f64, f64) -> f64| {
        source.iter().zip(restored).map(|(x, y)| term(*x, *y)).sum::<f64>()
    };
    let power = sum(&|x, _| x * x);
    let gain = sum(&|x, y| x * y) / power;
    (gain, 10.0 * (power / sum(&|x, y| (y / gain - x).powi(2))).log10())
}

#[test]
fn frames_keep_to_what_every_decoder_reads_alike() {
    let clicks = (0..4096).map(|n| if n % 700 == 300 { 1.0 } else { 0.0 }).collect();
    let square = tone(4096, 440.0, 1.0).iter().map(|sample| sample.signum()).collect();
    let absurd = [f64::NAN, f64::INFINITY, -1e300, 1e-300, 0.0].repeat(400);
    let levels = [1.0, 0.05, 0.002, 0.0004].map(|level| noise(4096, level));
    for source in
        levels.into_iter().chain([clicks, square, absurd, tone(4096, 22_000.0, 1.0), music()])
    {
        for bitrate in [256, 264, 640, 1024, 2048] {
            let sound = encode(Encoder::new().with_block_bitrate(bitrate), &source);
            let mut exponents = [0; 26];
            for frame in sound.frames().chunks(bitrate as usize / 8) {
                let frame = reference::unpack(frame, &mut exponents).unwrap();
                assert!(frame.bits <= bitrate as usize);
                assert!(frame.bands_listed < 26 && frame.longest_spectrum_list < 256);
            }
        }
    }
}

#[test]
fn music_has_unity_gain_and_gets_better_with_more_bits() {
    let source = music();
    let figures = [256, 512, 2048].map(|bitrate| {
        judge(&source, &restore(&encode(Encoder::new().with_block_bitrate(bitrate), &source)))
    });
    let [(_, low), (_, middle), (gain, high)] = figures;
    assert!(low > 8.0 && middle > low + 2.0 && high > middle && high > 21.0, "{figures:?}");
    assert!((gain - 1.0).abs() < 0.02, "{gain}");
}

#[test]
fn the_gain_option_is_in_decibels() {
    let source = music();
    let (gain, _) = judge(&source, &restore(&encode(Encoder::new().with_gain_db(-6.0), &source)));
    assert!((gain - 0.501).abs() < 0.01, "{gain}");
}

#[test]
fn quiet_treble_survives_beside_loud_bass() {
    let treble = tone(4096, 12_000.0, 0.002);
    let source: Vec<_> = tone(4096, 150.0, 0.9).iter().zip(&treble).map(|(a, b)| a + b).collect();
    let restored = restore(&encode(Encoder::new().with_block_bitrate(512), &source));
    // The window keeps the bass out of the measurement.
    let windowed: Vec<_> =
        (0..4096).map(|n| treble[n] * (1.0 - (TAU * n as f64 / 4096.0).cos())).collect();
    let kept = judge(&windowed, &restored).0 / judge(&windowed, &source).0;
    assert!((0.85..1.15).contains(&kept), "{kept}");
}

#[test]
fn the_first_and_the_last_sample_come_out_512_samples_late() {
    for len in [1, 511, 512, 513] {
        let mut source = vec![0.0; len];
        (source[0], source[len - 1]) = (0.9, 0.9);
        let restored = restore(&encode(Encoder::new(), &source));
        assert_eq!(restored.len(), len.next_multiple_of(512));
        assert!(
            restored[0] > 0.7 && restored[len - 1] > 0.7,
            "{len}: {:?}",
            judge(&source, &restored)
        );
    }
}

#[test]
fn a_click_is_heard_at_every_bitrate() {
    for (bitrate, at) in [256, 512, 1024].into_iter().flat_map(|b| [(b, 600), (b, 768), (b, 901)]) {
        let mut source = vec![0.0; 1536];
        source[at] = 1.0;
        let restored = restore(&encode(Encoder::new().with_block_bitrate(bitrate), &source));
        // About what a frame's entries, of 8 bits each, can hold of two flat spectra.
        let share = f64::from(bitrate) / 8.0 / 512.0;
        assert!(restored[at] > share / 2.0, "{} at bitrate {bitrate}", restored[at]);
    }
}

#[test]
fn silence_stays_silence() {
    for len in [0, 2000] {
        let restored = restore(&encode(Encoder::new(), &vec![0.0; len]));
        assert_eq!(restored, vec![0.0; len.next_multiple_of(512)]);
    }
}

#[test]
fn frames_do_not_depend_on_the_threads() {
    let channels = [music().repeat(12).into(), noise(60_000, 0.1).into()];
    let frames = |threads| Encoder::new().with_threads(threads).encode(&channels).unwrap().frames();
    let alone = frames(1);
    assert!([0, 2, 3, 64].into_iter().all(|threads| frames(threads) == alone));
}

#[test]
fn impossible_requests_are_refused() {
    let mono = [Series::missing(10)];
    for (outcome, cause) in [
        (Encoder::new().encode(&[]), "1 or 2 channels, not 0"),
        (Encoder::new().encode(&vec![Series::missing(1); 3]), "1 or 2 channels, not 3"),
        (Encoder::new().encode(&[Series::missing(1 << 63)]), "4 GiB"),
        (Encoder::new().with_block_bitrate(248).encode(&mono), "from 256 to 2048, not 248"),
        (Encoder::new().with_block_bitrate(1001).encode(&mono), "a multiple of 8"),
        (Encoder::new().with_gain_db(f64::NAN).encode(&mono), "decibels"),
    ] {
        let error = outcome.unwrap_err();
        assert!(error.kind() == ErrorKind::Invalid && error.to_string().contains(cause), "{error}");
    }
}
