//! WAV in and out, and encoding, against files laid out byte by byte.

use std::f64::consts::TAU;

use meas_core::{
    Axis, Channel, ChannelKind, ErrorKind, Limit, Limits, ReadOptions, Recording, Result, Series,
    Warning, names,
};
use meas_sound::{Encoded, SoundOptions, encode, is_wav, read_wav, write_wav};
use relic_chunky::Container;

fn chunk(id: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [id, &(body.len() as u32).to_le_bytes(), body, &[0][..body.len() % 2]].concat()
}

fn format(tag: u16, channels: u16, bits: u16) -> Vec<u8> {
    let row = channels * bits / 8;
    let rates = [8000, 8000 * u32::from(row)].map(u32::to_le_bytes).concat();
    let [head, tail] =
        [[tag, channels], [row, bits]].map(|pair| pair.map(u16::to_le_bytes).concat());
    [head, rates, tail].concat()
}

fn extensible(tag: u8, channels: u16, bits: u8) -> Vec<u8> {
    let guid_tail = b"\0\0\0\0\0\x10\0\x80\0\0\xaa\0\x38\x9b\x71";
    [&format(0xFFFE, channels, bits.into())[..], &[22, 0, bits, 0, 0, 0, 0, 0, tag], guid_tail]
        .concat()
}

fn wav(format: &[u8], data: &[u8], more: &[u8]) -> Vec<u8> {
    chunk(b"RIFF", &[b"WAVE", &chunk(b"fmt ", format)[..], &chunk(b"data", data), more].concat())
}

fn sampler(first: u32, last: u32) -> Vec<u8> {
    let numbers = [0, 0, 125_000, 60, 0, 0, 0, 1, 0, 0, 0, first, last, 0, 0];
    chunk(b"smpl", &numbers.map(u32::to_le_bytes).concat())
}

fn read(file: &[u8]) -> Result<Recording> {
    read_wav(file.to_vec().into(), &ReadOptions::new())
}

fn values(recording: &Recording) -> Vec<Vec<f64>> {
    recording.channels().iter().map(|channel| channel.values().to_vec().unwrap()).collect()
}

fn written(recording: &Recording, options: &SoundOptions) -> Result<(Vec<u8>, Vec<String>)> {
    let mut file = Vec::new();
    let warnings = write_wav(recording, options, &mut file)?;
    Ok((file, warnings.iter().map(Warning::to_string).collect()))
}

fn sound(rate: f64, values: impl Into<Series>) -> Channel {
    let channel = Channel::new("0", "a", values.into()).with_kind(ChannelKind::Sound);
    let time = Axis::time(Series::uniform(0.0, 1.0 / rate, channel.len()));
    channel.with_x(time)
}

#[test]
fn every_sample_type_is_scaled_to_full_scale() {
    for (tag, bits, data) in [
        (1, 8, vec![0, 0xC0]),
        (1, 16, vec![0, 0x80, 0, 0x40]),
        (1, 24, vec![0, 0, 0x80, 0, 0, 0x40]),
        (1, 32, vec![0, 0, 0, 0x80, 0, 0, 0, 0x40]),
        (3, 32, [-1.0, 0.5].map(f32::to_le_bytes).concat()),
        (3, 64, [-1.0, 0.5].map(f64::to_le_bytes).concat()),
    ] {
        let mono = read(&wav(&format(tag.into(), 1, bits.into()), &data, &[])).unwrap();
        assert_eq!(values(&mono), [[-1.0, 0.5]]);
        assert_eq!(mono.channels()[0].x().values().as_uniform(), Some((0.0, 1.0 / 8000.0)));
        let stereo = read(&wav(&extensible(tag, 2, bits), &data.repeat(2), &[])).unwrap();
        assert_eq!(values(&stereo), [[-1.0; 2], [0.5; 2]]);
    }
}

#[test]
fn extra_chunks_and_unfinished_headers_are_read() {
    let (format, data) = (chunk(b"fmt ", &format(1, 1, 16)), [0, 0x40, 0, 0xC0]);
    let sized = |riff: &[u8], before: &[u8], size: u32| {
        [riff, b"WAVE", before, &format, b"data", &size.to_le_bytes(), &data].concat()
    };
    let long_sizes = chunk(b"ds64", &[76_u64, 4, 2].map(u64::to_le_bytes).concat());
    for (file, warnings) in [
        (sized(b"RIFF\x34\0\0\0", &chunk(b"LIST", b"odd"), 4), 0),
        (sized(b"RIFF\x33\0\0\0", &chunk(b"LIST", b"odd")[..11], 4), 0),
        ([sized(b"RIFF\x28\0\0\0", &[], 4), b"TAG of a music player".to_vec()].concat(), 0),
        (
            [sized(b"RF64\xff\xff\xff\xff", &long_sizes, u32::MAX), chunk(b"LIST", b"ab")].concat(),
            0,
        ),
        (sized(b"RIFF\xff\xff\xff\xff", &[], u32::MAX), 1),
        (sized(b"RIFF\x24\xf0\xff\x7f", &[], 0x7FFF_F000), 1),
        (sized(b"RIFF\x24\0\0\0", &[], 0), 1),
    ] {
        assert!(is_wav(&file));
        let recording = read(&file).unwrap();
        assert_eq!(
            (values(&recording), recording.warnings().len()),
            (vec![vec![0.5, -0.5]], warnings)
        );
    }
}

#[test]
fn a_cut_at_any_byte_gives_an_error_or_a_correct_part_with_a_warning() {
    let file = wav(&format(1, 2, 24), &(0..30).collect::<Vec<_>>(), &sampler(1, 3));
    let whole = values(&read(&file).unwrap());
    for (len, salvage) in (0..file.len()).flat_map(|len| [(len, false), (len, true)]) {
        let part = read_wav(file[..len].to_vec().into(), &ReadOptions::new().with_salvage(salvage));
        assert!(part.is_ok() || !salvage || len < 44);
        let Ok(part) = part else { continue };
        assert!(!part.warnings().is_empty(), "cut at {len}");
        assert!(values(&part).iter().zip(&whole).all(|(part, whole)| whole.starts_with(part)));
        assert!(salvage || values(&part) == whole);
    }
}

#[test]
fn what_cannot_be_read_is_named() {
    for (format, kind, cause) in [
        (format(0x55, 1, 8), ErrorKind::Unsupported, "MPEG"),
        (format(3, 1, 16), ErrorKind::Unsupported, "16-bit samples"),
        (format(1, 0, 16), ErrorKind::Damaged, "0 channels"),
        (format(0xFFFE, 1, 16), ErrorKind::Damaged, "extensible"),
    ] {
        let error = read(&wav(&format, &[0; 4], &[])).unwrap_err();
        assert!(error.kind() == kind && error.to_string().contains(cause), "{error}");
    }
    let options = ReadOptions::new().with_limits(Limits::default().with(Limit::Channels, 2));
    let error = read_wav(wav(&format(1, 3, 8), &[], &[]).into(), &options).unwrap_err();
    assert_eq!(error.limit(), Some(Limit::Channels));
}

#[test]
fn sixteen_bits_and_their_loop_are_written_back_to_the_byte() {
    // Long enough for several batches of blocks.
    let data: Vec<u8> = (0..=u16::MAX).flat_map(u16::to_le_bytes).cycle().take(2_400_012).collect();
    for format in [format(1, 1, 16), format(1, 2, 16), extensible(1, 3, 16)] {
        let file = wav(&format, &data, &sampler(10, 999));
        let recording = read(&file).unwrap();
        assert_eq!(recording.properties().get(names::LOOP_END), Some(&1000.into()));
        let (again, warnings) = written(&recording, &SoundOptions::default()).unwrap();
        assert!(again == file && warnings.is_empty());
    }
}

#[test]
fn a_loop_follows_a_cut_or_is_left_out() {
    let recording = read(&wav(&format(1, 1, 16), &[0; 200], &sampler(20, 100))).unwrap();
    let from = |start| {
        let part = vec![recording.channels()[0].slice(start..100)];
        written(&recording.clone().with_channels(part), &SoundOptions::default()).unwrap()
    };
    assert!(from(15).0.ends_with(&sampler(5, 84)));
    assert_eq!(
        from(21).1,
        ["the loop from sample 20 to 100 is not within the sound, and is left out"]
    );
}

#[test]
fn floats_keep_what_sixteen_bits_clip() {
    let recording = Recording::new(vec![sound(8000.0, &[0.25, 1.0, f64::NAN, -1.0])]);
    let louder = SoundOptions::default().with_gain_db(20.0 * 2_f64.log10());
    let (file, warnings) = written(&recording, &louder).unwrap();
    assert_eq!(file[44..], [16_384, i16::MAX, 0, i16::MIN].map(i16::to_le_bytes).concat());
    assert!(warnings[0].starts_with("2 samples are beyond") && warnings[1].starts_with("1 values"));
    let (file, _) = written(&recording, &louder.with_float(true)).unwrap();
    assert_eq!(values(&read(&file).unwrap()), [[0.5, 2.0, 0.0, -2.0]]);
}

#[test]
fn measurements_are_brought_to_full_scale_with_warnings() {
    let milliseconds = |len| Axis::new("ms", Series::from(&[0.0, 0.3, 0.6][..len]));
    let volts = Channel::new("0", "u", (&[100.0, -400.0, 0.0]).into()).with_unit("V");
    let idle = Channel::new("1", "i", (&[0.0, 0.0]).into());
    let recording =
        Recording::new(vec![volts.with_x(milliseconds(3)), idle.with_x(milliseconds(2))]);
    let (file, warnings) = written(&recording, &SoundOptions::default()).unwrap();
    assert_eq!(file[24..28], 3333_u32.to_le_bytes());
    assert_eq!(file[44..], [8192, 0, -32_767, 0, 0, 0].map(i16::to_le_bytes).concat());
    assert_eq!(warnings.len(), 3);
    for (warning, fact) in warnings.iter().zip(["as 3333 Hz", "\"i\" is padded", "by 0.0024999"]) {
        assert!(warning.contains(fact), "{warning}");
    }
}

#[test]
fn what_wav_cannot_hold_is_refused_before_a_byte_is_written() {
    let uneven = sound(1.0, &[0.0; 3]).with_x(Axis::time((&[0.0, 1.0, 5.0]).into()));
    for (channels, cause) in [
        (vec![], "no channel"),
        (vec![uneven], "not evenly spaced"),
        (vec![sound(8000.0, &[0.0; 9]), sound(4000.0, &[0.0; 9])], "one rate"),
        (vec![sound(8000.0, Series::missing(1 << 31))], "4 GiB"),
        (vec![sound(8000.0, Series::missing(1 << 63))], "4 GiB"),
    ] {
        let mut file = Vec::new();
        let error =
            write_wav(&Recording::new(channels), &SoundOptions::default(), &mut file).unwrap_err();
        assert!(error.to_string().contains(cause) && file.is_empty(), "{error}");
    }
}

#[test]
fn any_rate_is_resampled_in_phase_and_the_loop_goes_to_the_frames_edges() {
    for rate in [8000, 11_025, 44_100, 48_000, 96_000] {
        let tone = |rate: u32| -> Vec<f64> {
            (0..rate / 5)
                .map(|n| 0.3 * (TAU * 3000.0 * f64::from(n) / f64::from(rate)).sin())
                .collect()
        };
        let ends = [(names::LOOP_BEGIN, rate / 25), (names::LOOP_END, rate / 5)];
        let source = Recording::new(vec![sound(rate.into(), tone(rate))])
            .with_properties(ends.into_iter().collect());
        let (model, warnings) = encode(&source, Container::Aifc, &SoundOptions::default()).unwrap();
        // It would lie from 512 + 1764 to 512 + 8820.
        assert_eq!(model.sound().unwrap().loop_range(), Some(2048..9216));
        let [warning] = &warnings[..] else { panic!("{warnings:?}") };
        assert!(warning.message().ends_with("by -228 samples, and its length changed by +112"));

        let (expected, found) = (tone(44_100), &values(&model.recording().unwrap())[0][512..]);
        let noise: f64 = expected.iter().zip(found).map(|(x, y)| (x - y).powi(2)).sum();
        let ratio = 10.0 * (expected.iter().map(|x| x * x).sum::<f64>() / noise).log10();
        assert!(found.len() >= expected.len() && ratio > 18.0, "{ratio} dB from {rate} Hz");
    }
}

#[test]
fn options_reach_the_file_and_a_third_channel_is_refused() {
    let time = "2026-03-02T21:15:00".parse().unwrap();
    let options =
        SoundOptions::default().with_bitrate(512).with_user_name("Zoë").with_burn_time(time);
    let silence = |count| Recording::new(vec![sound(22_050.0, Series::missing(0)); count]);
    let (model, _) = encode(&silence(2), Container::Fda, &options).unwrap();
    let (sound, burn_info) = (model.sound().unwrap(), model.burn_info().unwrap());
    assert_eq!((sound.channel_count(), sound.block_bitrate()), (2, 512));
    assert_eq!(
        (&burn_info.user_name().bytes()[..], burn_info.time()),
        (&b"Zo\xeb"[..], Some(time))
    );

    let error = encode(&silence(3), Container::Fda, &options).unwrap_err();
    assert!(error.to_string().starts_with("FDA holds one or two channels, and there are 3"));
    let (model, _) = encode(&silence(3), Container::Fda, &options.with_mono(true)).unwrap();
    assert_eq!(model.sound().unwrap().channel_count(), 1);
}

#[test]
fn tags_and_loops_after_the_samples_count_whether_or_not_the_header_counts_them() {
    let id3v1 = [&b"TAGtone"[..], &[0; 121]].concat();
    let id3v2 = b"ID3\x03\0\0\0\0\0\x03abc".to_vec();
    let ape = [&b"APETAGEX"[..], &[0xD0; 24]].concat();
    for data in [&[0x40, 0xC0, 0x80][..], &[0x40, 0xC0, 0x80, 0x80]] {
        let plain = wav(&format(1, 1, 8), data, &[]);
        for more in [
            [sampler(1, 2), id3v1.clone()].concat(),
            [id3v1.clone(), sampler(1, 2)].concat(),
            [id3v2.clone(), sampler(1, 2), ape.clone()].concat(),
            [&sampler(1, 2)[..], b"LIST\xff\0\0\0INFO"].concat(),
        ] {
            for file in [wav(&format(1, 1, 8), data, &more), [&plain[..], &more].concat()] {
                let recording = read(&file).unwrap();
                assert_eq!(values(&recording), values(&read(&plain).unwrap()));
                assert_eq!(recording.properties().get(names::LOOP_END), Some(&3.into()));
                assert_eq!(recording.warnings(), []);
            }
        }
    }
}

#[test]
fn a_loop_past_the_end_is_cut_and_one_from_0_to_0_is_none() {
    let again = |first, last| {
        let recording = read(&wav(&format(1, 1, 16), &[0; 200], &sampler(first, last))).unwrap();
        written(&recording, &SoundOptions::default()).unwrap()
    };
    let (file, warnings) = again(20, 511);
    assert!(file.ends_with(&sampler(20, 99)));
    assert_eq!(warnings, ["the loop from sample 20 to 512 ends past the sound, and is cut to it"]);
    assert_eq!(again(0, 0), (wav(&format(1, 1, 16), &[0; 200], &[]), Vec::new()));
}

#[test]
fn losing_bits_is_worth_a_warning() {
    for (tag, bits, loses) in [(1, 8, false), (1, 16, false), (1, 24, true), (3, 32, true)] {
        let recording = read(&wav(&format(tag, 1, bits), &[1; 12], &[])).unwrap();
        let warnings = |float| written(&recording, &SoundOptions::default().with_float(float));
        let rounded = warnings(false).unwrap().1;
        assert_eq!(rounded.iter().any(|warning| warning.contains("rounded to 16")), loses);
        assert!(warnings(true).unwrap().1.is_empty());
    }
}

#[test]
fn mono_is_the_mean_and_a_gap_in_one_channel_leaves_the_others() {
    let left = sound(8000.0, &[0.5, 1.0, f64::NAN, 0.25]);
    let recording = Recording::new(vec![left, sound(8000.0, &[0.25, 1.0, -0.5])]);
    let options = SoundOptions::default().with_mono(true).with_float(true);
    let (file, _) = written(&recording, &options).unwrap();
    assert_eq!(values(&read(&file).unwrap()), [[0.375, 1.0, -0.25, 0.125]]);
}

#[test]
fn kinds_of_sound_are_told_from_their_first_bytes() {
    let aifc = |compression: &[u8]| {
        [&b"FORM\0\0\0\0AIFCFVER\0\0\0\x04....COMM\0\0\0\x18"[..], &[0; 18], compression].concat()
    };
    for (prefix, kind) in [
        (&b"fLaC\0"[..], Some(Encoded::Flac)),
        (b"ID3\x04\0\0\0\0\0\x01.fLaC\0", Some(Encoded::Flac)),
        (b"ID3\x03\0\0\0\x01\0\0", Some(Encoded::Mp3)),
        (b"\xff\xfb\x90\0", Some(Encoded::Mp3)),
        (b"OggS\0", Some(Encoded::Ogg)),
        (b"FORM\0\0\0\0AIFF", Some(Encoded::Aiff)),
        (&aifc(b"sowt"), Some(Encoded::Aiff)),
        (&aifc(b"COMP"), None),
        (b"ID3,ID4,ID5\n", None),
        (b"\xff\xfet\0i\0", None),
    ] {
        assert_eq!(Encoded::of(prefix), kind, "{}", prefix.escape_ascii());
    }
}

#[cfg(feature = "codecs")]
#[test]
fn compressed_wav_is_decoded_to_its_stated_length_with_its_loop() {
    let in_16_bits = |file: &[u8]| -> Vec<f64> {
        values(&read(file).unwrap())[0].iter().map(|value| value * 32_768.0).collect()
    };
    // G.711's largest values and its zero.
    assert_eq!(
        in_16_bits(&wav(&format(7, 1, 8), &[0, 0x80, 0xFF], &[])),
        [-32_124.0, 32_124.0, 0.0]
    );

    // Each block of IMA ADPCM has a first sample, and with codes of 0 at the least step stays there.
    let mut ima = format(0x11, 1, 4);
    ima[12] = 8;
    let data = [100, 0, 0, 0, 0, 0, 0, 0, 200, 0, 0, 0, 0];
    assert_eq!(in_16_bits(&wav(&ima, &data, &[])), [&[100.0; 9][..], &[200.0; 3]].concat());
    let file = wav(&ima, &data, &[chunk(b"fact", &[10, 0, 0, 0]), sampler(2, 8)].concat());
    assert_eq!(in_16_bits(&file).len(), 10);
    assert_eq!(read(&file).unwrap().properties().get(names::LOOP_BEGIN), Some(&2.into()));

    let mut damaged = data;
    damaged[2] = 99;
    let error = read(&wav(&ima, &damaged, &[])).unwrap_err();
    assert!(error.is_salvageable() && error.offset() == Some(44), "{error}");
}
