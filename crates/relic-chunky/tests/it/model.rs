//! The typed model: both sound containers, the builder and the view.

use proptest::{collection::vec, option, prelude::*};
use relic_chunky::{
    Builder, Chunk, Container, ErrorKind, Model, ReadOptions, Sound, Timestamp,
    meas_core::{ChannelKind, names},
    model::BurnInfo,
    structure::Layout,
    view,
};

use crate::{
    changed, decoded, parse, rebuilt,
    reference::{aifc, chunk, chunky, fda, iff, le},
    sample, seeded,
    structure::{any_chunk, any_chunky_layout},
};

fn any_sound() -> impl Strategy<Value = Sound> {
    // With no widths there are no lists, so no frame of these is damaged.
    let row = any::<u8>().prop_map(|noise| [noise & 3, 0, noise, noise]);
    (1..=2_u32, vec(row, 0..6), any::<[u32; 2]>(), option::of(any::<[u32; 2]>())).prop_map(
        |(channels, rows, [rate, start], range)| {
            let mut sound =
                Sound::from_frames(channels, 32, rows.concat().repeat(2).into()).unwrap();
            sound.set_codec_rate(rate);
            sound.set_start_offset(start % 2);
            sound.set_loop_range(range.map(|[begin, end]| begin..end));
            sound
        },
    )
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn any_sound_survives_both_containers(sound in any_sound(), user in "\\PC{0,6}", seconds in 0..4e9 as i128) {
        let time = Timestamp::from_clock_nanos(seconds * 1_000_000_000).unwrap();
        let burn_info = BurnInfo::new().with_user_name(&user).with_time(time);
        let model = Builder::from_sound(sound.clone()).with_burn_info(burn_info).build()?;
        let read = parse(rebuilt(&model));
        prop_assert_eq!(model.difference(&read)?, None);
        prop_assert_eq!(read.burn_info().unwrap().time(), Some(time));
        prop_assert_eq!(read.burn_info().unwrap().user_name().to_string(), user);

        let moved = parse(rebuilt(&read.into_container(Container::Aifc)?.0));
        let direct = Builder::from_sound(sound).with_container(Container::Aifc).build()?;
        prop_assert_eq!(moved.difference(&direct)?, None);
    }

    #[test]
    fn any_tree_is_rebuilt(layout in any_chunky_layout(), chunks in vec(any_chunk(), 0..4)) {
        let model = chunks.iter().cloned().fold(Builder::from_layout(layout), Builder::with_chunk).build()?;
        let read = parse(rebuilt(&model));
        prop_assert_eq!((read.container(), read.layout()), (Container::Chunky, layout));
        prop_assert_eq!(read.chunks(), chunks);
    }
}

fn markers(list: &[(u8, u32, &str)]) -> Vec<u8> {
    let marker = |&(id, position, name): &(u8, u32, &str)| {
        let pad = &[0][..1 - name.len() % 2];
        [&[0, id], &position.to_be_bytes()[..], &[name.len() as u8], name.as_bytes(), pad].concat()
    };
    iff(b"MARK", &[vec![0, list.len() as u8], list.iter().flat_map(marker).collect()].concat())
}

#[test]
fn new_files_are_laid_out_as_the_formats_say() {
    let frames = [[1; 32], [2; 32]].concat();
    let mut sound = Sound::from_frames(1, 256, frames.clone().into()).unwrap();
    sound.set_codec_rate(22_050);
    let burn_info = BurnInfo::new().with_time("2004-08-08T12:06:59".parse().unwrap());
    let model = Builder::from_sound(sound.clone()).with_burn_info(burn_info).build().unwrap();
    let burn_chunk = [
        &b"DATAFBIF"[..],
        &le(&[1, 54, 13]),
        b"FileBurnInfo\0\x0a\0\0\0RAW to FDA",
        &le(&[1, 0, 28]),
        b"August 08, 2004, 12:06:59 PM",
    ];
    let folder = &fda(1, 256, 22_050, &frames)[24..];
    assert_eq!(rebuilt(&model), chunky(&[&burn_chunk.concat(), folder].concat()));

    sound.set_loop_range(Some(5..900));
    let model = Builder::from_sound(sound).with_container(Container::Aifc).build().unwrap();
    let marks = markers(&[(1, 5, "beg loop"), (2, 900, "end loop"), (3, 0, "start offset")]);
    let expected = aifc(2, &frames, &marks);
    // The sample size is 16, where the reference has 8.
    assert_eq!(changed(&expected, &rebuilt(&model)), [39]);
}

#[test]
fn moving_the_loop_changes_only_its_bytes() {
    for (name, range, bytes) in [
        ("beep-mono-256.fda", 7..u32::MAX - 1, [175, 179]),
        ("hum-looped.aifc", 1313..3713, [681, 697]),
    ] {
        let mut model = parse(sample(name));
        model.sound_mut().unwrap().set_loop_range(Some(range));
        assert_eq!(changed(&sample(name), &rebuilt(&model)), bytes);
        assert!(model.difference(&parse(sample(name))).unwrap().unwrap().starts_with("markers"));
    }
}

#[test]
fn spare_frames_and_strange_chunks_are_kept_or_named() {
    let more = [markers(&[(9, 40, "cue"), (1, 5, "beg loop\0")]), iff(b"ANNO", b"odd")].concat();
    let file = aifc(2, &[0; 96], &more);
    let model = parse(file.clone());
    let sound = model.sound().unwrap();
    assert_eq!((sound.sample_count(), sound.sample_size(), sound.codec_rate()), (1024, 8, 22_050));
    assert_eq!((sound.loop_range(), sound.markers()[0].position()), (Some(5..u32::MAX), 40));
    assert_eq!(rebuilt(&model), file);

    let (moved, warnings) = model.into_container(Container::Fda).unwrap();
    assert_eq!(warnings.len(), 3);
    for (warning, lost) in warnings.iter().zip(["ANNO", "32 bytes of frames", "\"cue\""]) {
        assert!(warning.message().contains(lost), "{warning}");
    }
    let moved = parse(rebuilt(&moved));
    assert!(moved.burn_info().unwrap().user_name().is_empty());
    assert_eq!(moved.sound().unwrap().frame_count(), 2);
    let recording = moved.recording().unwrap();
    assert_eq!(recording.properties().get(names::LOOP_END), Some(&1024.into()));
}

#[test]
fn chunks_are_found_by_id_and_burn_info_may_be_absent_or_odd() {
    let info = chunk(b"DATAINFO", &le(&[2, 16, 16, 44_100, 0, u32::MAX, 0]));
    let inside = [chunk(b"DATADATA", &le(&[4, 0])), chunk(b"DATAXTRA", b"x"), info].concat();
    let model = parse(chunky(&[chunk(b"FOLDFDA ", &inside), chunk(b"DATAFBIF", b"?")].concat()));
    assert_eq!((model.container(), model.burn_info()), (Container::Fda, None));
    assert_eq!(decoded(&model), [[0.0; 512]; 2]);
    assert!(model.warnings()[0].message().ends_with("the burn info is kept as bytes"));
    assert_eq!(crate::tree(rebuilt(&model)).chunk_body("FDA/XTRA").unwrap(), "x");
}

#[test]
fn changing_containers_keeps_the_samples() {
    let model = parse(sample("fanfare.fda"));
    let (moved, warnings) = model.clone().into_container(Container::Aifc).unwrap();
    assert!(warnings[0].message().contains("burn info"));
    let back = parse(rebuilt(&moved)).into_container(Container::Fda).unwrap().0;
    assert_eq!(back.sound().unwrap().frames(), model.sound().unwrap().frames());
    assert_eq!(decoded(&moved), decoded(&model));
}

#[test]
fn a_difference_is_named() {
    let difference = |a: Vec<u8>, b: Vec<u8>| parse(a).difference(&parse(b)).unwrap().unwrap();
    let sound = |rate, last| fda(2, 24, rate, &[0, 0, 0, 0, 0, last]);
    assert_eq!(difference(sound(1, 0), sound(1, 1)), "frame 0 of channel 1 differs");
    assert_eq!(difference(sound(1, 0), sound(2, 0)), "codec rate: 1 against 2");
    let nested = |body| chunky(&chunk(b"FOLDOUTR", &chunk(b"DATAINNR", body)));
    let expected = r#"chunk "OUTR": chunk "INNR": its header or body differs"#;
    assert_eq!(difference(nested(b"a"), nested(b"b")), expected);
}

#[test]
fn the_view_has_sound_channels_and_properties() {
    let recording =
        Model::open("../../testdata/relic/beep-mono-256.fda").unwrap().recording().unwrap();
    let [channel] = recording.channels() else { panic!("the beep is mono") };
    assert_eq!((channel.id(), channel.kind(), channel.len()), ("0", ChannelKind::Sound, 2048));
    assert_eq!(channel.x().values().as_uniform(), Some((0.0, 1.0 / 44_100.0)));
    let property = |name| recording.properties().get(name).map(ToString::to_string);
    assert_eq!(property(view::names::BURN_TIME).unwrap(), "2026-03-02T09:15:00");
    assert_eq!(property(view::names::BURN_USER).unwrap(), "sound team");
    assert_eq!(property(view::names::BLOCK_BITRATE).unwrap(), "256");
    assert_eq!(property(names::LOOP_BEGIN), None);
    assert!(decoded(&parse(sample("tree-v1.rgd"))).is_empty());
}

#[test]
fn what_a_container_cannot_hold_is_refused_by_name() {
    let sound =
        |bitrate| Builder::from_sound(Sound::from_frames(1, bitrate, Vec::new().into()).unwrap());
    let aifc = |bitrate| sound(bitrate).with_container(Container::Aifc);
    for (builder, cause) in [
        (aifc(1 << 16), "block bitrate of 65536"),
        (aifc(256).with_burn_info(BurnInfo::new()), "no place for burn info"),
        (aifc(256).with_chunk(Chunk::folder(*b"FOLD", Vec::new())), "no folders"),
        (sound(256).with_container(Container::Chunky), "a sound needs FDA or AIFF-C"),
        (Builder::from_layout(Layout::Aifc), "needs a sound"),
    ] {
        let error = builder.build().unwrap_err();
        assert!(error.kind() == ErrorKind::Invalid && error.to_string().contains(cause), "{error}");
    }
    let error = parse(sample("tree-v1.rgd")).into_container(Container::Fda).unwrap_err();
    assert!(error.to_string().contains("holds no sound"));
    assert!(Sound::from_frames(2, 256, vec![0; 32].into()).is_err());
}

#[test]
fn other_aiff_files_and_versions_are_refused_by_name() {
    let common = b"\0\x01\0\0\0\0\0\x10\x40\x0e\xac\x44\0\0\0\0\0\0sowt\x03PCM";
    for (file, cause) in [
        (iff(b"FORM", b"AIFF"), "plain AIFF"),
        (
            iff(b"FORM", &[b"AIFC", &iff(b"COMM", common)[..]].concat()),
            "compression is sowt (\"PCM\")",
        ),
        ([b"Relic Chunky\r\n\x1a\0", &le(&[2, 1])[..]].concat(), "version 1, 3 or 4, found 2"),
        (fda(6, 256, 44_100, &[]), "1 or 2 channels, found 6"),
    ] {
        let error = Model::parse(file.into(), &ReadOptions::new()).unwrap_err();
        assert!(
            error.kind() == ErrorKind::Unsupported && error.to_string().contains(cause),
            "{error}"
        );
    }
}
