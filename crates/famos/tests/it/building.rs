//! The builder and the streaming writer.

use std::io::{self, Cursor, Write};

use famos::{
    Builder, Scale, Series, StreamWriter, Timestamp, Variant,
    model::{Channel, Event, FieldType, Property, Variable},
};

use crate::layout::*;

fn file_of(builder: Builder) -> Vec<u8> {
    written(|out| builder.build()?.write(out))
}

#[test]
fn the_default_output_is_the_plain_form() {
    let channel = Channel::new("a", &[1_i16, -2])
        .with_scale(0.5, 1.0)
        .with_unit("V")
        .with_sampling(-1.0, 0.25, "s")
        .with_start("2020-02-01T03:04:05.5".parse::<Timestamp>().unwrap());
    let mut bytes = file_of(Builder::new().with_channel(channel));
    bytes.retain(|byte| !b"\r\n".contains(byte));
    let list = "NO,1,0,4,meas,0,|NL,1,1252,0x0|CG,1,1,1,1|CD,1,0.25,1,1,s,0,0,0|NT,1,1,2,2020,3,4,5.5|CC,1,1,1\
        |CP,1,1,2,4,16,0,0,1,0|Cb,1,1,0,1,1,0,4,0,4,1,-1,0,|CR,1,1,0.5,1,1,1,V|CN,1,0,0,0,1,a,0,";
    assert_eq!(
        bytes.escape_ascii().to_string(),
        file(list, &i16s(&[1, -2])).escape_ascii().to_string()
    );
}

#[test]
fn a_u8_single_value_of_200_stays_200() {
    for variant in [Variant::Format2, Variant::Imc3] {
        let bytes = file_of(
            Builder::new().with_variant(variant).with_variable(Variable::number("n", 200_u8)),
        );
        assert_eq!(recording(&bytes).variables()[0].value().as_i64(), Some(200));
    }
}

#[test]
fn the_code_page_follows_the_texts() {
    for (unit, code_page) in
        [("°C", 1252), ("µΩ", 1253), ("об/мин", 1251), ("速度", 932), ("ä速度🙂", 65001)]
    {
        let model = model(&file_of(
            Builder::new().with_channel(Channel::new("a", &[1_u8]).with_unit(unit)),
        ));
        assert_eq!(
            (model.channels()[0].first().unit(), model.encoding().code_page()),
            (unit, Some(code_page))
        );
    }
}

#[test]
fn what_the_format_cannot_hold_is_refused_by_name() {
    let a = || Channel::new("a", &[1_u8, 2]);
    let time = |text: &str| text.parse::<Timestamp>().unwrap();
    let cases = [
        (a().with_comment("x".repeat(256)), "255 characters"),
        (a().with_unit("a\0"), "zero bytes"),
        (a().with_start(time("1979-12-31T00:00:00")), "before 1980"),
        (a().with_start(time("2020-01-01T00:00:00+00:00:30")), "zone"),
        (a().with_sampling(0.0, f64::NAN, ""), "finite"),
        (a().with_group(0), "no group"),
        (Channel::new("a", &[1.0]).with_scale(2.0, 0.0), "only whole numbers"),
        (a().with_second(FieldType::Xy, &[1.0], ""), "2 and 1 values"),
        (a().with_second(FieldType::EvenlySpaced, &[1.0, 2.0], ""), "no second component"),
        (a().with_events(vec![Event::new(3, None, 0.0, 1.0)]), "3 samples"),
        (Channel::from_bit("a", &[1_u16], 17), "no bit 17"),
        (Channel::from_bit("a", &[1.0], 1), "whole numbers"),
    ];
    for (channel, cause) in cases {
        let error = Builder::new().with_channel(channel).build().unwrap_err();
        assert_says(&error, "channel \"a\"");
        assert_says(&error, cause);
    }
    assert_says(
        Builder::new()
            .with_variant(Variant::Imc3)
            .with_user_data("id", vec![1])
            .build()
            .unwrap_err(),
        "user data",
    );
    assert_says(Channel::timed_texts("a", &[0.0], &["x".repeat(70_000)]).unwrap_err(), "65527");
}

#[test]
fn any_range_of_many_timed_texts_can_be_read() {
    let texts: Vec<String> = (0..500).map(|index| "ü".repeat(index % 37)).collect();
    let channel = Channel::timed_texts("log", (0..500_u32).collect::<Vec<_>>(), &texts).unwrap();
    let channel = recording(&file_of(Builder::new().with_channel(channel))).channels()[0].clone();
    assert_eq!(channel.texts(130..333).unwrap(), texts[130..333]);
    assert_eq!(channel.x().values().get(499).unwrap(), 499.0);
}

/// Keeps the first bytes, then fails, so that a test need not produce gigabytes.
struct Header(Vec<u8>);

impl Write for Header {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.extend(bytes);
        Err(io::ErrorKind::StorageFull.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_channel_past_2_gb_continues_in_further_buffers() {
    let model = Builder::new()
        .with_channel(Channel::new("a", Series::uniform(0.0, 1.0, 600_000_000)))
        .build();
    let mut header = Header(Vec::new());
    assert_eq!(
        model.unwrap().write(&mut header).unwrap_err().io_kind(),
        Some(io::ErrorKind::StorageFull)
    );
    let header = String::from_utf8_lossy(&header.0);
    assert_says(&header, ",1,0,1,1,0,2147483136,0,2147483136,1,0,0,;");
    assert_says(&header, ",1,0,1,1,2147483136,2147483136,0,2147483136,0,0,0,;");
    assert_says(&header, ",1,0,1,1,4294966272,505033728,0,505033728,0,0,0,;");
    assert_says(&header, "|CS,1,4800000002,1,");
}

#[test]
fn the_streaming_writer_appends_blocks_and_closes_last() {
    let xy = Channel::new("xy", &[1_u8]).with_second(FieldType::Xy, &[0.5], "");
    let channels = Builder::new()
        .with_channel(xy)
        .with_channel(Channel::new("long", &[0_i32; 0]))
        .build()
        .unwrap();
    let long: Vec<i32> = (0..1_200_000).collect();
    let write = |close: bool| {
        let mut file = Cursor::new(Vec::new());
        let mut writer = StreamWriter::new(&mut file, &channels).unwrap();
        writer.append_pair(0, &[2_u8], &[1.5]).unwrap();
        writer.append(1, &long).unwrap();
        assert_says(writer.append(1, &[1_u8]).unwrap_err(), "stores [I32], not [U8]");
        if close {
            writer.finish().unwrap();
        }
        file.into_inner()
    };
    let options = famos::ReadOptions::new();
    let closed = parse(&write(true), &options).unwrap();
    assert_eq!(numbers(&closed.channels()[0].x()), [0.5, 1.5]);
    assert!(closed.channels()[1].values().to_stored_vec::<i32>().unwrap() == long);
    let crashed = write(false);
    assert!(parse(&crashed, &options).unwrap_err().is_salvageable());
    let part = parse(&crashed, &options.with_salvage(true)).unwrap().channels()[1].values();
    assert!(part.len() > 1_000_000 && long.starts_with(&part.to_stored_vec().unwrap()));
}

#[test]
fn a_difference_is_named() {
    let build = |channel| Builder::new().with_channel(channel).build().unwrap();
    let original = build(Channel::new("a", &[u64::MAX]));
    let differs = |channel| original.difference(&build(channel)).unwrap();
    assert_eq!(differs(Channel::new("a", &[u64::MAX])), None);
    assert_eq!(
        differs(Channel::new("a", &[u64::MAX - 1])).unwrap(),
        "channel \"a\": the values differ"
    );
    assert_eq!(
        differs(Channel::new("a", &[u64::MAX]).with_unit("V")).unwrap(),
        "channel \"a\": the unit: \"\" and \"V\""
    );
}

#[test]
fn setters_keep_what_was_set_before() {
    let start = "2020-01-01T00:00:00".parse::<Timestamp>().ok();
    let events = vec![Event::new(1, None, 0.0, 1.0)];
    let texts = Channel::timed_texts("log", &[0.5, 1.5], &["a", "b"]).unwrap();
    let builder = Builder::new()
        .with_channel(Channel::new("a", &[1_u8]).with_start(start).with_events(events))
        .with_channel(texts.with_scale(2.0, 10.0));
    let recording = recording(&file_of(builder));
    assert_eq!(recording.channels()[0].start(), start);
    assert_eq!(numbers(recording.channels()[1].x().values()), [11.0, 13.0]);
    let property = Property::new("p", "").with_hidden(true).with_read_only(true).with_hidden(false);
    assert_eq!((property.is_hidden(), property.is_read_only()), (false, true));
}

#[test]
fn the_streaming_writer_takes_only_values_that_keep_their_meaning() {
    let channel = Channel::new("a", &[0_i16; 0]).with_scale(0.5, 0.0);
    let empty = Builder::new().with_channel(channel).build().unwrap();
    let mut writer = StreamWriter::new(Cursor::new(Vec::new()), &empty).unwrap();
    let block = || Series::from(&[4_i16]);
    for other in [block().with_scale(Scale::linear(3.0, 0.0)), block().with_missing_marker(4.0)] {
        assert_says(writer.append(0, other).unwrap_err(), "another scale or a marker");
    }
    writer.append(0, block().with_scale(Scale::divided_by(2.0))).unwrap();
    assert_eq!(values(&model(writer.finish().unwrap().get_ref())), [[2.0]]);
}

/// Fails once, at the first write of over 1,000 bytes.
#[derive(Debug, Default)]
struct Hiccup(Cursor<Vec<u8>>, bool);

impl Write for Hiccup {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if bytes.len() > 1000 && !std::mem::replace(&mut self.1, true) {
            return Err(io::ErrorKind::StorageFull.into());
        }
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl io::Seek for Hiccup {
    fn seek(&mut self, to: io::SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}

#[test]
fn the_streaming_writer_stops_after_a_failed_write() {
    let empty = Builder::new().with_channel(Channel::new("a", b"")).build().unwrap();
    let mut writer = StreamWriter::new(Hiccup::default(), &empty).unwrap();
    writer.append(0, &[1_u8; 2000]).unwrap();
    assert_eq!(writer.flush().unwrap_err().io_kind(), Some(io::ErrorKind::StorageFull));
    assert!(writer.flush().is_err() && writer.append(0, b"a").is_err());
    assert_says(writer.finish().unwrap_err(), "an earlier error");
}
