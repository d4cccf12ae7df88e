//! The fast decoder against the plain reading of the bits and the plain formula.

use proptest::{collection::vec, prelude::*};
use relic_chunky::{Builder, Decoder, Encoder, Series};

use crate::{
    decoded, parse,
    reference::{self, fda, pack},
    sample, seeded,
};

/// Decodes one channel both ways, and gives the peak.
fn compare(frames: &[u8], frame_bytes: usize, codec_rate: u32, bandwidth: usize) -> Option<f64> {
    let model = parse(fda(1, 8 * frame_bytes as u32, codec_rate, frames));
    let fast = model.recording().unwrap().channels()[0].values().to_vec().ok();
    let plain = reference::decode(frames, frame_bytes, bandwidth);
    assert_eq!(fast.as_ref().map(Vec::len), plain.as_ref().map(Vec::len));
    let peak = plain.iter().flatten().fold(0.0, |peak, sample| sample.abs().max(peak));
    for (index, (fast, plain)) in fast?.iter().zip(plain?).enumerate() {
        assert!((fast - plain).abs() <= 2e-6 * peak + 1e-6, "sample {index}: {fast}, not {plain}");
    }
    Some(peak)
}

/// Random bits behind a header whose steps are narrow enough for many frames to be whole.
fn any_frame() -> impl Strategy<Value = Vec<u8>> {
    (0..4_u32, 0..3_u32, 0..4_u32, 0..6_u32, vec(0..256_u32, 24)).prop_map(
        |(flags, b, e, p, bytes)| {
            let header = [(flags, 2), (b, 3), (e, 2), (p, 4)];
            pack(
                &header
                    .into_iter()
                    .chain(bytes.into_iter().map(|byte| (byte, 8)))
                    .collect::<Vec<_>>(),
                21,
            )
        },
    )
}

/// A frame with one exponent for all bands, and steps of any width that are short enough to stay.
fn orderly_frame() -> impl Strategy<Value = Vec<u8>> {
    let list = || vec((1..16_u32, any::<u32>()), 1..16);
    (0..2_u32, 0..8_u32, 4..16_u32, [list(), list()]).prop_map(|(repeat, e, p, lists)| {
        let mut fields = vec![(1, 1), (repeat, 1), (1, 3), (3, 2), (p, 4)];
        fields.extend((0..26).flat_map(|band| [(band.min(1), 1), (e, 3)]).chain([(0, 1)]));
        // As in real frames, only zeros follow the spectra: that tells how a full list ends.
        for list in lists.into_iter().skip(repeat as usize) {
            fields.extend(list.into_iter().flat_map(|(step, bits)| [(step, p), (bits, e + 2)]));
            fields.push((0, p));
        }
        pack(&fields, 112)
    })
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn random_frames_decode_as_the_formula_says(frames in vec(any_frame(), 1..4)) {
        compare(&frames.concat(), 21, 44_100, 256);
    }

    #[test]
    fn unlike_frames_side_by_side_decode_as_each_does_alone(
        mut frames in vec(prop_oneof![3 => any_frame(), 1 => orderly_frame()], 9..30),
    ) {
        let mut exponents = [0; 26];
        frames.retain_mut(|frame| {
            frame.resize(112, 0);
            let mut updated = exponents;
            reference::unpack(frame, &mut updated).inspect(|_| exponents = updated).is_some()
        });
        assert!(compare(&frames.concat(), 112, 44_100, 256).is_some());
    }

    #[test]
    fn decoding_gets_as_far_as_the_first_damaged_frame(frames in vec(any_frame(), 1..30)) {
        let mut exponents = [0; 26];
        let whole = frames.iter().map_while(|frame| reference::unpack(frame, &mut exponents));
        let model = parse(fda(1, 8 * 21, 44_100, &frames.concat()));
        let mut decoder = Decoder::new(model.sound().unwrap());
        for _ in whole {
            assert_eq!(decoder.read_f32(&mut [0.0; 512]).unwrap(), 512);
        }
        let [decoded, checked] =
            [decoder.read_f32(&mut [0.0; 512]).err(), model.difference(&model).err()]
                .map(|error| error.map(|error| error.to_string()));
        assert_eq!(decoded, checked);
    }
}

#[test]
fn dense_lists_are_read_at_every_entry_width() {
    for (e, p) in (0..6).flat_map(|e| (1..16).map(move |p| (e, p))) {
        let mut fields = vec![(3, 2), (1, 3), (3, 2), (p, 4)];
        fields.extend((0..26).flat_map(|band| [(band.min(1), 1), (e, 3)]).chain([(0, 1)]));
        // A word ends with a step's highest bits, so one step is long.
        for long in [12, 16] {
            let step = |n: u32| if n == long { 1 << (p - 1).min(7) } else { n.min(1) };
            let entries = (0..24).flat_map(|n| [(step(n), p), (!n, e + 2)]);
            let frame = pack(&[&fields[..], &entries.collect::<Vec<_>>()].concat(), 100);
            assert!(compare(&frame, 100, 44_100, 256).unwrap() > 0.0);
        }
    }
}

#[test]
fn the_longest_frame_fits_beside_others() {
    // The widest exponent is silent, so the last band, from 180 on, has one that can be heard.
    let mut fields = vec![(1, 2), (7, 3), (3, 2), (15, 4)];
    fields.extend((0..26).flat_map(|band| [(band.min(1), 7), (if band < 25 { 7 } else { 5 }, 3)]));
    fields.push((0, 7));
    for _ in 0..2 {
        fields.extend((0..256).flat_map(|k| [(k.min(1), 15), (k, if k < 180 { 9 } else { 7 })]));
        fields.push((0, 15));
    }
    for size in [1500, 2047, 3000] {
        assert!(compare(&pack(&fields, size).repeat(9), size, 44_100, 256).unwrap() > 1.0);
    }
}

#[test]
fn full_lists_have_a_closing_step_and_the_codec_rate_limits_the_band() {
    let list = |count: u32, entry: &dyn Fn(u32) -> (u32, u32)| -> Vec<_> {
        (0..count).flat_map(|index| [(index.min(1), 1), entry(index)]).chain([(0, 1)]).collect()
    };
    let fields = [
        vec![(1, 2), (1, 3), (3, 2), (1, 4)],
        list(26, &|_| (2, 3)),
        list(256, &|k| (k * 7 % 16, 4)),
        list(256, &|k| (k * k % 13, 4)),
    ];
    let frames = [pack(&fields.concat(), 400), vec![0; 400]].concat();
    for (rate, bandwidth) in [(11_025, 64), (22_049, 64), (22_050, 128), (22_051, 256)] {
        assert!(compare(&frames, 400, rate, bandwidth).unwrap() > 0.05);
    }
}

#[test]
fn the_widest_fields_and_every_exponent_are_read() {
    for e in 0..8 {
        let entries = (1..6).flat_map(|n| [(if n == 1 { 200 } else { n }, 15), (2 * n + 1, e + 2)]);
        let header = [(3, 2), (7, 3), (3, 2), (15, 4), (25, 7), (e, 3), (0, 7)];
        let frame = pack(&header.into_iter().chain(entries).collect::<Vec<_>>(), 32);
        assert_eq!(compare(&frame, 32, 44_100, 256).unwrap() > 0.0, e <= 5);
    }
}

#[test]
fn sixteen_bits_are_rounded_clipped_and_interleaved() {
    let loud: Vec<f32> = (0..3000).map(|n| 1.5 * (n as f32 / 9.0).sin()).collect();
    let sound = Encoder::new().encode(&[(&loud).into(), Series::from(&loud[7..])]).unwrap();
    let mut samples = vec![0; 10_000];
    assert_eq!(Decoder::new(&sound).read_i16(&mut samples).unwrap(), 2 * 3584);
    let channels = decoded(&Builder::from_sound(sound).build().unwrap());
    for (index, &sample) in samples[..2 * 3584].iter().enumerate() {
        let exact = (channels[index % 2][index / 2] * 32_768.0).clamp(-32_768.0, 32_767.0);
        assert!((f64::from(sample) - exact).abs() <= 0.5);
    }
    assert!(samples.contains(&i16::MIN) && samples.contains(&i16::MAX));
}

#[test]
fn any_range_equals_that_part_of_the_whole() {
    let model = parse(sample("fanfare.fda"));
    let whole = decoded(&model);
    let recording = model.recording().unwrap();
    let mut decoder = Decoder::new(model.sound().unwrap());
    for start in [40_000, 0, 511, 512, 513, 16_384, 33_279, 33_280, 33_792, 49_988] {
        let part = recording.channels()[1].values().slice(start as u64..start as u64 + 700);
        assert_eq!(part.to_vec().unwrap(), whole[1][start..start + 700]);

        let mut both = [0.0; 1401];
        decoder.seek(start as u64);
        assert_eq!(decoder.read_f32(&mut both).unwrap(), 1400);
        assert!(
            both[..1400]
                .chunks(2)
                .map(|row| f64::from(row[0]))
                .eq(whole[0][start..][..700].to_vec())
        );
    }
    assert_eq!((decoder.position(), decoder.read_f32(&mut [0.0; 2]).unwrap()), (50_688, 0));
    assert!(decoder.read_f32(&mut [0.0]).is_err());
}

#[test]
fn silence_is_positive_zero() {
    let click: Vec<f32> = (0..9000).map(|n| f32::from(n == 4000)).collect();
    let sound = Encoder::new().encode(&[click.into()]).unwrap();
    let samples = decoded(&Builder::from_sound(sound).build().unwrap()).remove(0);
    let zeros: Vec<_> = samples.into_iter().filter(|&sample| sample == 0.0).collect();
    assert!(zeros.len() > 7000 && zeros.iter().all(|zero| zero.is_sign_positive()));
}

/// A frame that lists all bands with steps of `b` bits, and then coefficients from `first` on.
fn full_frame(closed: bool, b: u32, first: u32, noise: &[(u32, u32)]) -> Vec<u8> {
    let mut fields = vec![(1, 2), (b, 3), (2, 2), (3, 4)];
    fields.extend((0..26).flat_map(|band| [(band.min(1), b), (2, 2)]));
    fields.push((0, if closed { b } else { 0 }));
    for _ in 0..2 {
        fields.extend([(first, 3), (5, 4)]);
        fields.extend(noise.iter().flat_map(|&(step, value)| [(step, 3), (value, 4)]));
        fields.push((0, 3));
    }
    pack(&fields, 96)
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_list_of_all_bands_is_read_with_or_without_its_closing_step(
        b in 1..6_u32,
        first in prop_oneof![Just(0), 0..8_u32],
        lists in vec(vec((1..8_u32, prop_oneof![1..8_u32, 9..16_u32]), 8..30), 3..12),
    ) {
        let frames = |closed| -> Vec<u8> {
            lists.iter().flat_map(|list| full_frame(closed, b, first, list)).collect()
        };
        assert!(compare(&frames(true), 96, 44_100, 256).unwrap() > 0.0);
        let [closed, unclosed] = [true, false].map(|form| parse(fda(1, 768, 44_100, &frames(form))));
        prop_assert_eq!(decoded(&unclosed), decoded(&closed));
        prop_assert_eq!(unclosed.difference(&unclosed)?, None);
    }
}

#[test]
fn one_frame_of_the_other_form_is_damage_and_does_not_sway_the_file() {
    let list: Vec<_> = (0..20).map(|n| (1 + n % 7, 1 + n % 5)).collect();
    let frames = [true, true, false, true].map(|closed| full_frame(closed, 1, 1, &list));
    let model = parse(fda(1, 768, 44_100, &frames.concat()));
    assert!(model.difference(&model).unwrap_err().to_string().starts_with("frame 2 of channel 0"));
}
