//! The layouts that the builder writes on request, against bytes laid out by hand.

use std::io::Cursor;

use famos::{
    Builder, Series, StreamWriter, Timestamp, Variant,
    model::{Channel, Event, FieldType, Layout},
};

use crate::layout::*;

const AXIS: &str = "CD,1,1,1,0,,0,0,0|NT,1,1,1,1980,0,0,0";
const NO_START: &str = r#"Np,1,"meas.no_start" "1" 0 2"#;
const RAW: &str = "CR,1,0,1,0,1,0,";

fn name(letter: char) -> String {
    format!("{RAW}|CN,1,0,0,0,1,{letter},0,")
}

/// The field of a channel of `u8` with these buffers, each from its reference to its event flag.
fn field(letter: char, buffers: &[&str]) -> String {
    let reference = &buffers[0][..1];
    let buffers: String = buffers.iter().map(|buffer| format!("Cb,1,1,0,{buffer},0,0,|")).collect();
    format!("CG,1,1,1,1|{AXIS}|CC,1,1,1|CP,1,{reference},1,1,8,0,0,1,0|{buffers}{}|", name(letter))
}

fn one(values: &[u8], layout: Layout) -> Builder {
    Builder::new().with_channels_in([Channel::new("a", values)], layout)
}

fn xy(name: &str, y: &[u8], x: &[u8]) -> Channel {
    Channel::new(name, y).with_second(FieldType::XyRising, x, "")
}

/// Gives the file, after checking that it reads as what was built.
fn read_back(builder: Builder) -> Vec<u8> {
    let built = builder.build().unwrap();
    let bytes = written(|out| built.write(out));
    assert_eq!(built.difference(&model(&bytes)).unwrap(), None);
    bytes
}

#[track_caller]
fn assert_writes(builder: Builder, list: &str, samples: &[&[u8]]) {
    let list = list.replace("|CN,", &format!("|{NO_START}|CN,"));
    let mut expected = [HEAD.into(), keys("NO,1,0,4,meas,0,|NL,1,1252,0x0"), keys(&list)].concat();
    for (index, data) in (1..).zip(samples) {
        expected.extend(key("CS,1", [format!("{index},").as_bytes(), data].concat()));
    }
    let mut bytes = read_back(builder);
    bytes.retain(|byte| !b"\r\n".contains(byte));
    assert_eq!(bytes.escape_ascii().to_string(), expected.escape_ascii().to_string());
}

#[test]
fn multiplexed_channels_take_turns_in_one_buffer() {
    let channels = [Channel::new("a", b"abcd"), Channel::new("b", &[1_i16, 2, 3, 4])];
    let list = format!(
        "CG,1,1,1,1|{AXIS}|CC,1,1,1|CP,1,1,1,1,8,0,0,2,4|Cb,1,1,0,1,1,0,12,0,12,1,0,0,|{}\
        |CG,1,1,1,1|{AXIS}|CC,1,1,1|CP,1,1,2,4,16,0,2,2,2|{}",
        name('a'),
        name('b')
    );
    let builder = Builder::new().with_channels_in(channels, Layout::new().with_multiplexing(2));
    assert_writes(builder, &list, &[b"ab\x01\0\x02\0cd\x03\0\x04\0"]);
}

#[test]
fn channels_of_any_length_share_a_field() {
    let channels = [Channel::new("a", b"abc"), Channel::new("b", b"d")];
    let list = format!(
        "CG,1,2,1,1|{AXIS}|CC,1,1,1|CP,1,1,1,1,8,0,0,1,0|Cb,1,1,0,1,1,0,3,0,3,1,0,0,|{}\
        |CC,1,1,1|CP,1,2,1,1,8,0,0,1,0|Cb,1,1,0,2,1,3,1,0,1,1,0,0,|{}",
        name('a'),
        name('b')
    );
    assert_writes(
        Builder::new().with_channels_in(channels, Layout::new().with_one_field(true)),
        &list,
        &[b"abcd"],
    );
}

#[test]
fn xy_channels_in_one_field_store_their_x_once() {
    let channels = [xy("a", b"ab", b"xy"), xy("b", b"AB", b"xy")];
    let list = format!(
        "CG,1,3,2,2|{AXIS}|CC,1,1,1|CP,1,1,1,1,8,0,0,1,2|Cb,1,1,0,1,1,0,9,6,6,1,0,0,|{}\
        |CC,1,1,1|CP,1,1,1,1,8,0,1,1,2|{}|CC,1,2,1|CP,1,1,1,1,8,0,2,1,2|{RAW}",
        name('a'),
        name('b')
    );
    let layout = Layout::new()
        .with_one_field(true)
        .with_multiplexing(1)
        .with_buffer_size(3)
        .with_ring_start(2);
    assert_writes(Builder::new().with_channels_in(channels, layout), &list, &[b"bBy\0\0\0aAx"]);
}

#[test]
fn a_ring_wraps() {
    let builder = one(b"abcde", Layout::new().with_ring_start(2));
    assert_writes(builder, &field('a', &["1,1,0,5,2,5,1"]), &[b"deabc"]);
}

#[test]
fn a_large_buffer_is_part_filled() {
    let builder = one(b"abc", Layout::new().with_buffer_size(5));
    assert_writes(builder, &field('a', &["1,1,0,5,0,3,1"]), &[b"abc\0\0"]);
}

#[test]
fn small_buffers_continue_each_other() {
    let list = field('a', &["1,1,0,2,0,2,1", "1,1,2,2,0,2,0", "1,1,4,2,0,1,0"]);
    assert_writes(one(b"abcde", Layout::new().with_buffer_size(2)), &list, &[b"abcde\0"]);
}

#[test]
fn buffers_get_keys_of_their_own() {
    let builder = Builder::new()
        .with_channel(Channel::new("a", b"a"))
        .with_channels_in(
            [Channel::new("b", b"bcde")],
            Layout::new().with_buffer_size(2).with_key_per_buffer(true),
        )
        .with_channel(Channel::new("c", b"f"));
    let list = field('a', &["1,1,0,1,0,1,1"])
        + &field('b', &["2,2,0,2,0,2,1", "2,3,0,2,0,2,0"])
        + &field('c', &["3,4,0,1,0,1,1"]);
    assert_writes(builder, &list, &[b"a", b"bc", b"de", b"f"]);
}

#[test]
fn masked_bits_are_written_and_not_read() {
    let builder = Builder::new().with_channel(Channel::new("a", &[7_u8, 9]).with_mask(3));
    assert_eq!(values(&model(&read_back(builder.clone()))), [[1.0, 2.0]]);
    let list = field('a', &["1,1,0,2,0,2,1"]).replace("8,0,0,1,0", "8,3,0,1,0");
    assert_writes(builder, &list, &[&[7, 9]]);
}

#[test]
fn bits_events_and_scales_survive_sharing() {
    let start: Timestamp = "2020-02-01T03:04:05".parse().unwrap();
    let events = vec![Event::new(1, start, 0.5, 2.0), Event::new(3, start, 1.0, 4.0)];
    let low = Channel::from_bit("low", &[1_u16, 2, 3, 0], 1).with_events(events.clone());
    let scaled = Channel::new("scaled", &[1_i32, 2, 3, 4]).with_scale(0.5, 1.0).with_events(events);
    let channels = [low.other_bit("high", 2), low, scaled];
    let layout = Layout::new().with_one_field(true).with_multiplexing(2).with_buffer_size(2);
    let read = model(&read_back(Builder::new().with_channels_in(channels, layout)));
    assert_eq!(values(&read), [[0.0, 1.0, 1.0, 0.0], [1.0, 0.0, 1.0, 0.0], [1.5, 2.0, 2.5, 3.0]]);
}

#[test]
fn multiplexing_holds_across_the_blocks_that_stream() {
    let (narrow, wide): (Vec<u8>, Vec<u32>) =
        (0..30_000_u32).map(|i| (i as u8, i * 77_777)).unzip();
    for run in [1, 3, 30_000] {
        let mut samples = Vec::new();
        for (narrow, wide) in narrow.chunks(run).zip(wide.chunks(run)) {
            samples.extend(narrow);
            samples.extend(wide.iter().flat_map(|value| value.to_le_bytes()));
        }
        let channels = [Channel::new("a", &narrow[..]), Channel::new("b", &wide[..])];
        let builder =
            Builder::new().with_channels_in(channels, Layout::new().with_multiplexing(run as u64));
        let bytes = written(|out| builder.build()?.write(out));
        assert!(bytes.trim_ascii_end().ends_with(&key("CS,1", [b"1,", &samples[..]].concat())));
    }
}

#[test]
fn impossible_layouts_are_refused_by_name() {
    let (plain, a) = (Layout::new(), || Channel::new("a", b"abcd"));
    let (turns, field) = (plain.with_multiplexing(2), plain.with_one_field(true));
    let timed = || a().with_start("2020-02-01T03:04:05".parse::<famos::Timestamp>().unwrap());
    let complex = || a().with_second(FieldType::RealImaginary, b"efgh", "");
    let huge = Channel::new("huge", Series::uniform(0.0, 1.0, 1 << 28));
    let cases = [
        (vec![a(), Channel::new("b", b"ab")], turns, "same length: 4, not 2"),
        (vec![a(), a().with_sampling(1.0, 1.0, "")], turns, "same first x"),
        (vec![a(), timed()], turns, "same trigger time"),
        (vec![a(), timed()], field, "same trigger time"),
        (vec![a(), a().with_sampling(0.0, 2.0, "")], field, "same axes"),
        (vec![a(), complex()], field, "same field type"),
        (vec![complex(), complex()], field, "complex channels cannot"),
        (vec![xy("a", b"a", b"x"), xy("b", b"a", b"y")], field, "same x track"),
        (vec![a()], plain.with_multiplexing(0), "at least 1 sample"),
        (vec![a()], plain.with_buffer_size(0), "at least 1 sample"),
        (vec![a()], plain.with_multiplexing(3), "length of 4 is not whole runs of 3"),
        (vec![a()], turns.with_buffer_size(3), "buffer size of 3"),
        (vec![a()], turns.with_ring_start(1), "ring position of 1"),
        (vec![a()], plain.with_ring_start(4), "no position 4"),
        (vec![a()], plain.with_buffer_size(1 << 31), "under 2 GiB"),
        (vec![huge], plain.with_ring_start(1), "under 2 GiB"),
        (vec![Channel::timed_texts("log", &[1.0], &["on"]).unwrap()], turns, "timed texts"),
        (vec![a().with_mask(255)], plain, "leaves a bit"),
        (vec![Channel::new("a", &[1_u32]).with_mask(1 << 16)], plain, "at most 65534"),
        (vec![Channel::new("a", &[1.0]).with_mask(1)], plain, "whole numbers"),
        (vec![Channel::digital("a", &[true]).with_mask(2)], plain, "only analog"),
    ];
    for (channels, layout, cause) in cases {
        let culprit = format!("channel {:?}", channels.last().unwrap().name());
        let error = Builder::new().with_channels_in(channels, layout).build().unwrap_err();
        assert_says(&error, cause);
        assert_says(&error, &culprit);
    }
}

#[test]
fn imc3_and_the_stream_writer_refuse_layouts() {
    let ring = one(b"ab", Layout::new().with_ring_start(1));
    assert_says(
        ring.clone().with_variant(Variant::Imc3).build().unwrap_err(),
        "no choice of layout",
    );
    let masked = Builder::new().with_channel(Channel::new("a", b"a").with_mask(1));
    assert_says(masked.with_variant(Variant::Imc3).build().unwrap_err(), "IMC3 has no mask");
    let error = StreamWriter::new(Cursor::new(Vec::new()), &ring.build().unwrap()).unwrap_err();
    assert_says(error, "only the plain layout");
}
