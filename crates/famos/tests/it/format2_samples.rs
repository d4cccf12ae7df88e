//! From the bytes of format 2 to values.

use famos::{
    ErrorKind,
    meas_core::{ChannelKind, SampleType, Value},
    model::FieldType,
};

use crate::layout::*;

/// A field with the channel `a`. `packing` is a key CP from `bytes` on, and `buffers` are whole keys.
fn field(packing: &str, buffers: &str) -> String {
    format!("CG,1,1,1,1|CC,1,1,1|CP,1,1,{packing}|{buffers}|CN,1,0,0,0,1,a,0,")
}

fn buffer(reference: u8, start: usize, size: usize) -> String {
    format!("Cb,1,1,0,{reference},1,{start},{size},0,{size},1,0,0,")
}

/// A component of `u8` samples with a buffer of its own.
fn part(role: u8, start: usize, size: usize, more: &str) -> String {
    let reference = start as u8 + 1;
    format!(
        "CC,1,{role},1|CP,1,{reference},1,1,8,0,0,1,0|{}|{more}",
        buffer(reference, start, size)
    )
}

#[test]
fn every_number_format() {
    let ones = [0xff; 8];
    let cases: [(u8, &[u8], f64); 11] = [
        (1, &ones[..1], 255.0),
        (2, &ones[..1], -1.0),
        (3, &ones[..2], 65_535.0),
        (4, &ones[..2], -1.0),
        (5, &ones[..4], 4_294_967_295.0),
        (6, &ones[..4], -1.0),
        (7, &[0, 0, 0xc0, 0x3f], 1.5),
        (8, &[0, 0, 0, 0, 0, 0, 4, 0xc0], -2.5),
        (12, &ones, u64::MAX as f64),
        (13, &[1, 0, 0, 0, 0, 0x80], 140_737_488_355_329.0),
        (14, &ones, -1.0),
    ];
    for (format, bytes, value) in cases {
        let packing = format!("{},{format},{},0,0,1,0", bytes.len(), bytes.len() * 8);
        assert_eq!(
            values(&model(&file(&field(&packing, &buffer(1, 0, bytes.len())), bytes))),
            [[value]]
        );
    }
    let error = refusal(&file(&field("2,9,16,0,0,1,0", &buffer(1, 0, 2)), &[0, 0]));
    assert_eq!(error.kind(), ErrorKind::Unsupported);
    assert_says(error, "transitional recording");
}

#[test]
fn only_integers_with_transform_1_are_scaled() {
    assert_eq!(values(&model(&one_channel("CR,1,1,0.5,-3,1,0,", &[2, 8]))), [[-2.0, 1.0]]);
    let floats = |scale| {
        model(&file(
            &field("8,8,64,0,0,1,0", &format!("{}|{scale}", buffer(1, 0, 8))),
            &f64s(&[2.5]),
        ))
    };
    let (plain, odd) = (floats("CR,1,0,0,0,1,0,"), floats("CR,1,1,10,7,1,0,"));
    assert_eq!((values(&plain), plain.warnings()), (vec![vec![2.5]], &[][..]));
    assert_eq!(values(&odd), [[2.5]]);
    assert_says(&odd.warnings()[0], "read unscaled");
}

#[test]
fn channels_in_one_key_each_get_their_own_data() {
    let list = format!(
        "CG,1,2,1,1|{}|{}",
        part(1, 2, 3, "CN,1,0,0,0,1,b,0,"),
        part(1, 0, 2, "CN,1,0,0,0,1,a,0,")
    );
    assert_eq!(
        values(&model(&file(&list, &[1, 2, 3, 4, 5, 0, 0]))),
        [vec![3.0, 4.0, 5.0], vec![1.0, 2.0]]
    );
}

#[test]
fn multiplexed_channels_share_a_buffer_with_runs_and_gaps() {
    let list = "CG,1,2,1,1|CC,1,1,1|CP,1,1,2,4,16,0,0,2,2|CN,1,0,0,0,1,a,0,\
        |CC,1,1,1|CP,1,1,2,4,16,0,4,1,4|CN,1,0,0,0,1,b,0,|Cb,1,1,0,1,1,0,18,0,14,1,0,0,";
    let model = model(&file(list, &i16s(&[1, 2, -1, 3, 4, -2, 5, 99, 99])));
    assert_eq!(values(&model), [vec![1.0, 2.0, 3.0, 4.0, 5.0], vec![-1.0, -2.0]]);
}

#[test]
fn ring_buffers_start_at_their_oldest_sample() {
    let ring = |packing, filled, samples: &[i16]| {
        let buffer = format!("Cb,1,1,0,1,1,2,12,6,{filled},1,0,0,");
        values(&model(&file(&field(packing, &buffer), &i16s(samples)))).remove(0)
    };
    let samples = [99, 4, 5, 6, 1, 2, 3];
    assert_eq!(ring("2,4,16,0,0,1,0", 12, &samples), [1.0, 2.0, 3.0, 4.0, 5.0, 6.0]);
    assert_eq!(ring("2,4,16,0,0,1,0", 8, &samples), [1.0, 2.0, 3.0, 4.0]);
    assert_eq!(ring("2,4,16,0,2,1,2", 12, &samples), [2.0, 4.0, 6.0]);
    assert_eq!(ring("2,4,16,0,4,2,2", 12, &samples), [3.0, 4.0, 6.0]);
}

#[test]
fn buffers_continue_across_keys_of_both_versions() {
    let buffers = "Cb,1,2,2,1,2,0,2,0,2,1,5,0,,;,1,1,1,2,0,1,0,9,9,ab";
    let bytes =
        [file(&field("1,1,8,0,0,1,0", buffers), &[9, 3, 9]), key("CS,2", b"2,0,2,\x01\x02")]
            .concat();
    let channel = model(&bytes).channels()[0].clone();
    assert_eq!(
        (numbers(&channel.values()), numbers(&channel.x())),
        (vec![1.0, 2.0, 3.0], vec![5.0, 6.0, 7.0])
    );
    assert_eq!(numbers(&channel.values().slice(1..3)), [2.0, 3.0]);
    assert_says(refusal(&replaced(&bytes, "2,0,2,\x01", "2,1,2,\x01")), "compressed");
}

#[test]
fn masked_bits_are_left_out_with_a_warning() {
    let masked = |mask| {
        model(&file(
            &field(&format!("2,4,14,{mask},0,1,0"), &buffer(1, 0, 4)),
            &i16s(&[0b10111, -5]),
        ))
    };
    assert_eq!(values(&masked(3)), [[5.0, -2.0]]);
    assert_eq!(values(&masked(0xfff0)), [[7.0, -5.0]]);
    assert_says(&masked(3).warnings()[0], "masked bits");
}

#[test]
fn each_named_bit_is_a_channel() {
    let list = format!(
        "CG,1,1,1,1|CC,1,1,2|CP,1,1,2,11,16,0,0,1,0|{}|CN,1,0,0,2,1,a,0,|CN,1,0,0,16,1,b,0,",
        buffer(1, 0, 6)
    );
    let bytes = file(&list, &i16s(&[2, i16::MIN, -3]));
    assert_eq!(values(&model(&bytes)), [[1.0, 0.0, 0.0], [0.0, 1.0, 1.0]]);
    assert_eq!(recording(&bytes).channels()[0].kind(), ChannelKind::Digital);
    assert_says(refusal(&replaced(&bytes, ",16,1,b", ",17,1,b")), "found bit 17");
}

#[test]
fn x_is_not_rounded_to_the_step() {
    let list = field("1,1,8,0,0,1,0", "CD,1,0.01,1,1,s,0,0,0|Cb,1,1,0,1,1,0,2,0,2,1,0.005,0,");
    assert_eq!(numbers(&model(&file(&list, &[0, 0])).channels()[0].x()), [0.005, 0.015]);
}

#[test]
fn xy_data_take_x_from_the_second_component() {
    let [a, b] =
        [(0, "a"), (2, "b")].map(|(at, name)| part(1, at, 2, &format!("CN,1,0,0,0,1,{name},0,")));
    let list =
        format!("CG,1,3,2,2|CD,1,7,1,2,no,0,0,0|{a}|{b}|{}", part(2, 4, 2, "CR,1,1,0.5,1,1,2,ms"));
    let recording = recording(&file(&list, &[1, 2, 3, 4, 10, 30]));
    for (channel, y) in recording.channels().iter().zip([[1.0, 2.0], [3.0, 4.0]]) {
        assert_eq!(numbers(channel.values()), y);
        assert_eq!((numbers(channel.x().values()), channel.x().unit()), (vec![6.0, 16.0], "ms"));
    }
}

#[test]
fn one_y_may_have_several_named_x() {
    let [p, q] =
        [(1, "p"), (2, "q")].map(|(at, name)| part(2, at, 1, &format!("CN,1,0,0,0,1,{name},0,")));
    let model = model(&file(&format!("CG,1,3,3,2|{}|{p}|{q}", part(1, 0, 1, "")), &[7, 8, 9]));
    assert_eq!(values(&model), [[7.0], [7.0]]);
    assert_eq!(
        model.channels().iter().map(|c| numbers(&c.x())).collect::<Vec<_>>(),
        [[8.0], [9.0]]
    );
}

#[test]
fn the_three_complex_types() {
    use FieldType::*;
    for (number, field_type) in [(4, RealImaginary), (5, MagnitudePhase), (6, DecibelPhase)] {
        let (first, second) =
            (part(1, 0, 2, "CN,1,0,0,0,1,a,0,"), part(2, 2, 2, "CR,1,1,2,0,1,1,°"));
        let model = model(&file(
            &format!("CG,1,2,{number},2|CD,1,50,1,2,Hz,0,0,0|{first}|{second}"),
            &[1, 2, 3, 4],
        ));
        assert_eq!(model.channels()[0].field_type(), field_type);
        let channel = model.recording().unwrap().channels()[0].clone();
        let part = channel.second_part().unwrap();
        assert_eq!(
            (numbers(part.values()), part.unit(), part.is_phase()),
            (vec![6.0, 8.0], "°", number > 4)
        );
        assert_eq!(numbers(channel.x().values()), [0.0, 50.0]);
        assert_eq!(
            channel.properties().get("decibel"),
            (number == 6).then_some(&Value::Bool(true))
        );
    }
}

#[test]
fn segments_restart_x_and_have_a_z_axis() {
    let recording = recording(&one_channel("CZ,1,5,1,100,1,1,m,2", &[1, 2, 3, 4]));
    let (channel, rows) = (&recording.channels()[0], recording.channels()[0].segments().unwrap());
    assert_eq!(numbers(channel.x().values()), [0.0, 1.0, 0.0, 1.0]);
    assert_eq!((rows.length(), rows.z(1), rows.unit()), (2, 105.0, "m"));
}

#[test]
fn the_pretrigger_use_says_what_a_buffers_x0_is() {
    let axes = |usage| format!("CD,2,1,1,1,s,0,0,0,20,{usage}|CZ,1,1,1,0,1,0,,0");
    let read = |usage| {
        let list =
            field("1,1,8,0,0,1,0", &format!("{}|Cb,1,1,0,1,1,0,1,0,1,1,300,0,", axes(usage)));
        let channel = model(&file(&list, &[0])).channels()[0].clone();
        (channel.x().get(0).unwrap(), channel.z().unwrap().first)
    };
    assert_eq!([0, 1, 3].map(read), [(20.0, 0.0), (300.0, 0.0), (20.0, 300.0)]);
    let track = "CC,1,2,1|CP,1,2,1,1,8,0,0,1,0|Cb,1,1,0,2,1,1,1,0,1,1,300,0,|CR,1,1,2,1,1,1,s";
    let xy = model(&file(
        &format!("CG,1,2,2,2|{}|{}|{track}", axes(2), part(1, 0, 1, "CN,1,0,0,0,1,a,0,")),
        &[0, 4],
    ));
    assert_eq!(
        (numbers(&xy.channels()[0].x()), xy.channels()[0].sampling().first),
        (vec![309.0], 20.0)
    );
}

fn event_starts(channel: &famos::meas_core::Channel) -> Vec<String> {
    channel
        .events()
        .iter()
        .map(|event| format!("{:?} {}", event.range(), event.start().unwrap()))
        .collect()
}

#[test]
fn buffers_start_events() {
    let buffers = "NT,1,1,1,2020,0,0,0|Cb,1,1,0,1,1,0,1,0,1,1,-1,0,|Cb,1,1,0,1,1,1,1,0,1,0,0,0,|Cb,1,1,0,1,1,2,2,0,2,1,5,60,";
    let channel =
        recording(&file(&field("1,1,8,0,0,1,0", buffers), &[1, 2, 3, 4])).channels()[0].clone();
    assert_eq!(event_starts(&channel), ["0..2 2020-01-01T00:00:00", "2..4 2020-01-01T00:01:00"]);
    assert_eq!(numbers(channel.x().values()), [-1.0, 0.0, 5.0, 6.0]);
}

#[test]
fn an_event_list_gives_times_axes_and_scales() {
    let entry = |len: u8, time, offset, x0, factor, dx| {
        [&[0, 0, 0, 0, len, 0, 0, 0][..], &f64s(&[time, offset, 0.0, x0, factor, 0.0, dx]), &[0; 8]]
            .concat()
    };
    let other = entry(9, 0.0, 0.0, 0.0, 0.0, 0.0);
    let entries = [
        other.clone(),
        entry(2, 1.0, 0.0, -1.0, 1.0, 0.5),
        other,
        entry(1, 2.0, 100.0, 7.0, 2.0, 1.0),
    ];
    let list = key("CV,1", [b"1,4,".to_vec(), entries.concat()].concat());
    let bytes = [one_channel("Cv,1,1,1,1,1,2,1,3,3,0", &[1, 2, 3]), list].concat();
    let channel = recording(&bytes).channels()[0].clone();
    assert_eq!(event_starts(&channel), ["0..2 1980-01-01T00:00:01", "2..3 1980-01-01T00:00:02"]);
    assert_eq!(numbers(channel.values()), [1.0, 2.0, 106.0]);
    assert_eq!(numbers(channel.x().values()), [-1.0, -0.5, 7.0]);
    assert_says(
        refusal(&replaced(&bytes, b"\x01\0\0\0\0\0\0\0\0\0\0\x40", b"\0\0\0\0\0\0\0\0\0\0\0\x40")),
        "2 samples of its events, found 3",
    );
    let fixed = recording(&replaced(&bytes, "2,1,3,3,0;", "2,1,0,0,0;")).channels()[0].clone();
    assert_eq!(
        (fixed.values().sample_type(), numbers(fixed.x().values())),
        (SampleType::U8, vec![0.0, 1.0, 0.0])
    );
}

#[test]
fn timed_texts_span_clusters() {
    let record = |stamp: u8, text: &[u8]| {
        let mut record =
            [&(text.len() as u16 + 8).to_le_bytes()[..], &[stamp, 0, 0, 0, 0, 0], text].concat();
        record.resize(record.len().next_multiple_of(4), 0);
        record
    };
    let long = "x".repeat(600);
    let stream = [
        b"frag".to_vec(),
        record(1, b"\xb0C"),
        vec![0; 4],
        record(2, long.as_bytes()),
        record(4, b""),
    ]
    .concat();
    // The second cluster takes back the last 8 bytes of the first.
    let clusters =
        [&[0, 0, 8, 0][..], &stream[..500], b"withdraw", &[8, 0, 4, 0], &stream[500..]].concat();
    let size = clusters.len();
    let more =
        format!("CD,2,1,1,1,s,0,0,0,0,4|Cb,1,1,0,1,1,0,{size},0,{size},1,10,0,|CR,1,1,0.5,0,1,0,");
    let channel =
        recording(&file(&field("1,10,0,0,0,1,0", &more), &clusters)).channels()[0].clone();
    assert_eq!(channel.texts(0..3).unwrap(), ["°C", &long, ""]);
    assert_eq!((numbers(channel.x().values()), channel.x().unit()), (vec![10.5, 11.0, 12.0], "s"));
}

#[test]
fn what_the_values_and_axes_leave_out_is_named() {
    let (bytes, words, whole) = ("1,1,8,0,0,1,0", "2,3,16,0,0,1,0", buffer(1, 0, 4));
    let z0 = "CD,2,1,1,1,s,0,0,0,0,3|Cb,1,1,0,1,1,0,1,0,1,1,77,0,";
    let scaled = |packing| field(packing, &format!("{whole}|CR,1,1,10,0,1,0,"));
    let cases: [(String, &[f64], &str); 6] = [
        (field(bytes, "Cb,1,1,0,1,1,0,1,0,1,1,0,60,"), &[1.0], "no trigger time"),
        (field(bytes, z0), &[1.0], "no z axis"),
        (field(words, &buffer(1, 0, 3)), &[1.0], "no whole sample"),
        (field("2,3,16,0,100,1,0", &whole), &[], "no whole sample"),
        (scaled(words).replace("CC,1,1,1", "CC,1,1,2"), &[1.0, 2.0], "no scale"),
        (scaled("2,11,16,0,0,1,0").replace("0,0,0,1,a", "0,0,2,1,a"), &[0.0, 1.0], "no scale"),
    ];
    for (list, expected, remark) in cases {
        assert_warns(&model(&file(&list, &[1, 0, 2, 0])), expected, remark);
    }
    let before_its_turn = model(&file(&field("1,1,8,0,4,1,4", &whole), &[0; 4]));
    assert_eq!(before_its_turn.warnings(), []);
}

#[test]
fn events_with_rows_warn_that_z_runs_on() {
    let more = "CZ,1,5,1,100,1,1,m,2|Cb,1,1,0,1,1,0,3,0,3,1,0,0,";
    let recording = recording(&one_channel(more, &[1, 2, 3]));
    assert_eq!(numbers(recording.channels()[0].x().values()), [0.0, 1.0, 0.0, 0.0, 1.0, 0.0]);
    assert_says(&recording.warnings()[0], "events and rows");
}

/// Timed texts in UTF-8: `good`, and then `more`.
fn timed_texts(more: &[u8]) -> Vec<u8> {
    let clusters = [b"\0\0\x04\0\x0c\0\x01\0\0\0\0\0good", more].concat();
    one_channel("NL,1,65001,0x0|CP,1,1,1,10,0,0,0,1,0", &clusters)
}

#[test]
fn timed_texts_that_end_early_or_do_not_decode_say_so() {
    let cases: [(&[u8], &[&str], Option<&str>); 5] = [
        (b"\0\0\x01\0\0\0\0\0", &["good"], None),
        (b"\0\0\x01\0\0\0\0x", &["good"], Some("a length of 0")),
        (b"\x0c", &["good"], Some("cut off")),
        (b"\x09\0\x02\0\0\0\0\0\xff", &["good", "\u{fffd}"], Some("U+FFFD")),
        (b"\x0b\0\x02\0\0\0\0\0\xef\xbf\xbd", &["good", "\u{fffd}"], None),
    ];
    for (more, texts, remark) in cases {
        let recording = recording(&timed_texts(more));
        let channel = &recording.channels()[0];
        assert_eq!(channel.texts(0..channel.len()).unwrap(), texts);
        assert_eq!(recording.warnings().len(), remark.iter().len());
        remark.into_iter().for_each(|remark| assert_says(&recording.warnings()[0], remark));
    }
}

#[test]
fn a_damaged_timed_text_is_salvaged_and_survives_another_code_page() {
    let bytes = timed_texts(b"\x03\0\0\0rest");
    assert!(model(&bytes).recording().unwrap_err().is_salvageable());
    // Only UTF-8 holds what this group's name is read as.
    let greek = model(&[bytes.clone(), keys("NL,1,1253,0x0|CB,1,1,1,\u{aa},0,")].concat());
    for bytes in [written(|out| greek.write(out)), bytes] {
        let salvaged = parse(&bytes, &famos::ReadOptions::new().with_salvage(true)).unwrap();
        let recording = salvaged.recording().unwrap();
        assert_eq!(recording.channels()[0].texts(0..1).unwrap(), ["good"]);
        assert_says(recording.warnings().last().unwrap(), "found the length 3");
    }
}
