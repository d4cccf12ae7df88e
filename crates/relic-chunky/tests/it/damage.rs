//! Files that are cut short, that lie about sizes, or that pass a limit.

use relic_chunky::{
    Bytes, Container, Decoder, Error, ErrorKind, Limit, Limits, Model, ReadOptions,
    meas_core::names,
};

use crate::{
    decoded, parse,
    reference::{aifc, chunk, chunky, fda, le, pack},
    sample,
};

fn read(bytes: impl Into<Bytes>, salvage: bool) -> Result<Model, Error> {
    Model::parse(bytes.into(), &ReadOptions::new().with_salvage(salvage))
}

#[test]
fn a_cut_at_any_byte_gives_an_error_or_a_correct_part() {
    let names =
        ["beep-mono-256.fda", "hum-looped.aifc", "tree-v1.rgd", "tree-v3.rgt", "tree-v4.rrtex"];
    for name in names {
        let file = sample(name);
        let whole = decoded(&parse(file.clone()));
        let between_chunks: Vec<_> =
            crate::tree(file.clone()).chunks().iter().map(|chunk| chunk.offset()).collect();
        let mut most_samples = 0;
        for len in 0..file.len() {
            let is_valid = !name.ends_with("aifc") && between_chunks.contains(&Some(len as u64));
            let strict = read(file.slice(..len), false);
            assert_eq!(strict.is_ok(), is_valid, "{name} cut at {len}");
            assert!(strict.as_ref().err().is_none_or(|error| error.offset().is_some()));

            let Ok(model) = read(file.slice(..len), true) else { continue };
            assert_eq!(model.warnings().is_empty(), is_valid, "{name} cut at {len}");
            assert!(strict.err().is_none_or(|error| error.is_salvageable()));
            for (part, whole) in decoded(&model).iter().zip(&whole) {
                assert!(whole.starts_with(part), "{name} cut at {len}");
                most_samples = part.len();
            }
        }
        assert!(whole.iter().all(|whole| most_samples + 512 >= whole.len()));
    }
}

#[test]
fn an_error_says_where_what_was_expected_and_what_was_found() {
    let short_info = [chunk(b"DATAINFO", &[0; 10]), chunk(b"DATADATA", &[])].concat();
    for (file, message) in [
        (Vec::new(), "expected a Relic Chunky or AIFF-C file, found an empty file (at byte 0)"),
        (
            chunky(b"JUNK"),
            "expected a chunk that begins with DATA or FOLD, found \"JUNK\" (at byte 24)",
        ),
        (
            fda(1, 16, 0, &[0; 4])[..100].to_vec(),
            "chunk \"FDA \": expected a body of 76 bytes, found only 56 (at byte 44)",
        ),
        (
            chunky(&chunk(b"FOLDFDA ", &short_info)),
            "chunk \"INFO\": expected the block bitrate, found only 2 more bytes (at byte 72)",
        ),
        (
            fda(1, 0, 0, &[]),
            "chunk \"INFO\": expected a block bitrate that is a multiple of 8 from 16 up, found 0 (at byte 64)",
        ),
        (
            aifc(3, &[0; 64], &[]),
            "chunk \"SSND\": expected 3 frames of each channel, found 2 (at byte 90)",
        ),
    ] {
        assert_eq!(read(file, false).unwrap_err().to_string(), message);
    }
}

#[test]
fn huge_numbers_in_any_field_take_no_memory_and_add_no_samples() {
    let huge: [&[u8]; 4] = [b"\0\0\0\x80", b"\x80\0\0\0", b"\0\0\0\0\0\0\0\x80", &[0xFF; 8]];
    for (file, frame_bytes) in [(fda(1, 256, 44_100, &[0; 64]), 64), (aifc(2, &[0; 64], &[]), 64)] {
        for (at, number) in
            (0..file.len() - frame_bytes).flat_map(|at| huge.map(|number| (at, number)))
        {
            let mut broken = file.clone();
            broken[at..][..number.len()].copy_from_slice(number);
            crate::exercise::sound(&broken);
            let sound = read(broken, true).ok().and_then(|model| model.sound().cloned());
            assert!(sound.is_none_or(|sound| sound.frames().len() <= frame_bytes));
        }
    }
}

fn nested(depth: u32) -> Vec<u8> {
    let header = |below| [b"FOLDDEEP", &le(&[1, 20 * below, 0])[..]].concat();
    chunky(&(0..depth).rev().flat_map(header).collect::<Vec<_>>())
}

#[test]
fn each_limit_holds_exactly() {
    for (limit, value, file) in [
        (Limit::Depth, 5, nested(5)),
        (Limit::Elements, 7, chunky(&chunk(b"DATAMANY", &[]).repeat(7))),
        (Limit::Channels, 2, fda(2, 16, 0, &[])),
        (Limit::SeriesLength, 1536, fda(1, 16, 0, &[0; 6])),
    ] {
        let under = |value| {
            let options = ReadOptions::new().with_limits(Limits::default().with(limit, value));
            Model::parse(file.clone().into(), &options.with_salvage(true))
        };
        assert!(under(value).is_ok());
        assert_eq!(under(value - 1).unwrap_err().limit(), Some(limit));
    }
}

#[test]
fn no_depth_overflows_the_stack() {
    assert_eq!(read(nested(100_000), false).unwrap_err().limit(), Some(Limit::Depth));
    let unlimited = ReadOptions::new().with_limits(Limits::default().with(Limit::Depth, u64::MAX));
    let error = Model::parse(nested(100_000).into(), &unlimited).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unsupported);
    let deepest = nested(256);
    assert_eq!(crate::rebuilt(&Model::parse(deepest.clone().into(), &unlimited).unwrap()), deepest);
}

/// Seven frames of one tone, where frame 2 is `third`, and only frames 0 and 5 set the exponents.
fn tone_with(third: &[(u32, u32)]) -> Vec<u8> {
    let spectrum = [(0, 2), (5, 4), (0, 2)];
    let setting =
        [&[(3, 2), (1, 3), (2, 2), (2, 4), (0, 1), (2, 2), (0, 1)], &spectrum[..]].concat();
    let inheriting = [&[(2, 2), (0, 5), (2, 4)], &spectrum[..]].concat();
    let frames = [&setting, &inheriting, third, &inheriting, &inheriting, &setting, &inheriting];
    fda(1, 64, 44_100, &frames.map(|fields| pack(fields, 8)).concat())
}

#[test]
fn a_damaged_frame_is_an_error_with_its_number_or_silence_with_a_warning() {
    let bad_band = [(1, 2), (5, 3), (1, 2), (0, 4), (26, 5)];
    let bad_coefficient = [(0, 7), (9, 4), (256, 9)];
    for (fields, cause, spoils_later_frames) in [
        (&bad_band[..], "expected a band from 0 to 25, found 26", true),
        (&bad_coefficient, "expected a coefficient from 0 to 255, found 256", false),
    ] {
        let message = format!("frame 2 of channel 0: {cause} (at byte 132)");
        let model = parse(tone_with(fields));
        let read_at = |sample| {
            let mut decoder = Decoder::new(model.sound().unwrap());
            decoder.seek(sample);
            decoder
                .read_i16(&mut [0; 512])
                .map_err(|error| (error.to_string(), error.is_salvageable()))
        };
        assert_eq!([512, 3072].map(read_at), [Ok(512), Ok(512)]);
        assert_eq!(read_at(1024), Err((message.clone(), true)));
        assert_eq!(read_at(2048).is_err(), spoils_later_frames);
        assert_eq!(model.difference(&model).unwrap_err().to_string(), message);

        let salvaged = read(tone_with(fields), true).unwrap();
        assert_eq!(salvaged.warnings()[0].message(), format!("{message}; the frame is silence"));
        assert_eq!(decoded(&salvaged), decoded(&parse(tone_with(&[]))));
        assert_eq!(decoded(&parse(crate::rebuilt(&salvaged))), decoded(&salvaged));
        assert_eq!(model.into_container(Container::Aifc).unwrap_err().to_string(), message);
    }
}

#[test]
fn frames_that_are_not_played_and_a_loop_outside_the_sound_are_named() {
    let warnings = |file: Vec<u8>| -> Vec<String> {
        parse(file).warnings().iter().map(|warning| warning.message().to_owned()).collect()
    };
    assert!(warnings(aifc(3, &[0; 128], &[])).is_empty());
    assert_eq!(
        warnings(aifc(1, &[0; 128], &[])),
        ["only 1 of the 4 frames of each channel are played"]
    );

    let mut model = parse(fda(1, 256, 44_100, &[0; 64]));
    model.sound_mut().unwrap().set_loop_range(Some(100..1025));
    let message = "the loop from 100 to 1025 is cut to the 1024 samples";
    assert_eq!(warnings(crate::rebuilt(&model)), [message]);
    let end = model.recording().unwrap().properties().get(names::LOOP_END).cloned();
    assert_eq!((end, model.sound().unwrap().loop_range()), (Some(1024.into()), Some(100..1025)));

    model.sound_mut().unwrap().set_loop_range(Some(1024..1536));
    let message = "the loop from 1024 to 1536 is not within the 1024 samples";
    assert_eq!(warnings(crate::rebuilt(&model)), [message]);
}

#[test]
fn a_loop_from_0_to_0_is_none_and_is_kept() {
    let mut file = fda(1, 256, 44_100, &[0; 64]);
    file[84..88].fill(0);
    let model = parse(file.clone());
    assert_eq!((model.sound().unwrap().loop_range(), model.warnings()), (None, &[][..]));
    assert_eq!(model.recording().unwrap().properties().get(names::LOOP_END), None);
    assert_eq!(crate::rebuilt(&model), file);
}

#[test]
fn bytes_after_the_last_chunk_are_named_and_copied() {
    for name in ["beep-mono-256.fda", "tree-v1.rgd", "tree-v3.rgt"] {
        let clean = sample(name);
        for tail in [&b"s"[..], b"DAMP", &[0; 20], &[0; 700], &clean[clean.len() - 77..]] {
            let file = [&clean, tail].concat();
            let model = parse(file.clone());
            assert_eq!(model.difference(&parse(clean.clone())).unwrap(), None);
            let [warning] = model.warnings() else { panic!("{:?}", model.warnings()) };
            assert!(warning.message().starts_with(&format!("passed over {} byte", tail.len())));
            assert_eq!(crate::exact(&crate::tree(file.clone())), file);
        }
    }
}

#[test]
fn a_spoiled_chunk_is_not_taken_for_bytes_after_the_last() {
    let whole = chunk(b"DATAGOOD", b"1");
    let spoiled = chunk(b"DXTALOST", b"22");
    let mut only_burn_info = sample("beep-mono-256.fda").to_vec();
    only_burn_info[119..].fill(0);
    for file in [
        chunky(&[&whole[..], &spoiled].concat()),
        chunky(&[&whole[..], &spoiled, &whole].concat()),
        chunky(&chunk(b"FOLDOUTR", &[&whole[..], b"s"].concat())),
        only_burn_info,
    ] {
        assert!(read(file, false).unwrap_err().is_salvageable());
    }
}

#[test]
fn a_rebuild_keeps_the_version_name_and_unknown_end_of_a_known_chunk() {
    let info = [&le(&[1, 16, 256, 44_100, 0, u32::MAX, 0])[..], b"more"].concat();
    let header = [&b"DATAINFO"[..], &le(&[2, info.len() as u32, 2]), b"x\0"].concat();
    let children = [header, info, chunk(b"DATADATA", &le(&[0]))].concat();
    let file = chunky(&chunk(b"FOLDFDA ", &children));
    assert_eq!(crate::rebuilt(&parse(file.clone())), file);
}

#[test]
fn a_dump_with_salvage_names_the_damage() {
    let (cut, mut names) = (sample("beep-mono-256.fda").slice(..200), Vec::new());
    let options = ReadOptions::new().with_salvage(true);
    relic_chunky::dump(&cut, &options, &mut |entry| names.push(entry.name().to_owned())).unwrap();
    assert_eq!(names.last().unwrap(), "damaged");
}
