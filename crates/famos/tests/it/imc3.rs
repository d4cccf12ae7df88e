//! Both layouts of IMC3.

use famos::{ErrorKind, Variant, meas_core::Value};

use crate::{editing::edited, layout::*};

macro_rules! bytes {
    ($($part:expr),* $(,)?) => { [$(&$part[..]),*].concat() };
}

fn u32s(numbers: &[u32]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}

fn text(text: &str) -> Vec<u8> {
    bytes![(text.len() as u16).to_le_bytes(), text.as_bytes()]
}

fn header(zone: i16) -> Vec<u8> {
    let first = bytes![b"|imc3,1;|CB1", u32s(&[7, 8, 0]), i16s(&[zone, 0, 1, 1])];
    bytes![first, b"|CL1", i16s(&[1252, 0x407]), b"|CO1", text("Famos"), text("")]
}

fn footer(before: Vec<u8>) -> Vec<u8> {
    let end = before.windows(4).position(|key| key == b"|RE1").unwrap() as u32;
    bytes![before, b"|CJ1", u32s(&[7, end, 0, 8, 32, 0]), b"|CE1"]
}

fn block(samples: &[u8], channels: u32, objects: &[u8]) -> Vec<u8> {
    footer(bytes![
        header(-1),
        b"|RR1|RN1",
        samples,
        b"|RE1|CA1",
        u32s(&[0, channels, channels, 0, 0]),
        objects
    ])
}

/// dx is 0.5 and x0 is 1.
fn channel(index: u32, group: u32, field_type: u8) -> Vec<u8> {
    bytes![
        b"|CC1",
        u32s(&[index]),
        f64s(&[0.5, 1.0]),
        u32s(&[group, 0]),
        [0, 1, field_type, 0],
        text("s")
    ]
}

fn component(format: u8, factor: f64, unit: &str) -> Vec<u8> {
    bytes![b"|CM1", [format, 0, 0, 0], f64s(&[factor, 0.0]), text(unit)]
}

fn extent(stored: u32, envelope: u32) -> Vec<u8> {
    bytes![b"|CH1", [0; 4], f64s(&[60.0]), u32s(&[stored, 0, stored, 0, envelope, 0])]
}

fn name(bit: u8, name: &str) -> Vec<u8> {
    bytes![b"|CN1", [bit], text(name), text("")]
}

fn properties(channel: u32, bit: i16) -> Vec<u8> {
    bytes![b"|CP1", u32s(&[channel]), i16s(&[bit, 1, 0x0104]), text("n"), u32s(&[1]), b"5"]
}

#[test]
fn channels_lie_back_to_back_with_all_y_before_all_x() {
    let objects = bytes![
        channel(1, 0, 1),
        component(4, 0.5, "V"),
        extent(4, 2),
        name(0, "a"),
        channel(2, 0, 2),
        component(4, 1.0, "N"),
        component(1, 2.0, "mm"),
        extent(6, 0),
        name(0, "b"),
        channel(3, 0, 1),
        component(11, 1.0, ""),
        extent(2, 0),
        name(1, "c"),
        name(2, "d"),
        properties(3, 2),
    ];
    let model = model(&block(&bytes![i16s(&[2, -4, 99, 10, 20]), [1, 2], [2, 0]], 3, &objects));
    assert_eq!(model.variant(), Variant::Imc3);
    assert_eq!(values(&model), [vec![1.0, -2.0], vec![10.0, 20.0], vec![0.0], vec![1.0]]);
    let recording = model.recording().unwrap();
    let [a, b, c, d] = recording.channels() else { panic!() };
    assert_eq!(
        (numbers(a.x().values()), a.start().unwrap().to_string()),
        (vec![1.0, 1.5], "1980-01-01T00:01:00".into())
    );
    assert_eq!((numbers(b.x().values()), b.x().unit()), (vec![2.0, 4.0], "mm"));
    assert_eq!(
        (c.properties().get("n"), d.properties().get("n")),
        (None, Some(&Value::Integer(5)))
    );
}

#[test]
fn groups_texts_and_single_values() {
    let objects = bytes![
        b"|CG1",
        u32s(&[1]),
        text("g"),
        text("about"),
        properties(0, 0),
        b"|Ct1",
        u32s(&[1]),
        text("t"),
        text(""),
        u32s(&[2]),
        b"\xb0C",
        b"|CT1",
        u32s(&[0, 2]),
        text("l"),
        text(""),
        u32s(&[1]),
        b"x",
        u32s(&[0]),
        b"|CV1",
        u32s(&[0]),
        f64s(&[0.0]),
        [200, 0, 0, 0, 0, 0, 0, 0, 1],
        text("v"),
        text(""),
        text("V"),
    ];
    let recording = recording(&block(&[], 0, &objects));
    let shown: Vec<_> = recording
        .variables()
        .iter()
        .map(|v| format!("{}={}{}", v.name(), v.value(), v.unit()))
        .collect();
    assert_eq!(shown, ["t=°C", "l=x, ", "v=200V"]);
    let group = recording.groups()[0];
    assert_eq!((group.comment(), group.properties().get("n")), ("about", Some(&Value::Integer(5))));
}

#[test]
fn event_lists_follow_each_channel_or_all() {
    let entry = |len, x0| bytes![u32s(&[0, 0, len, 0]), f64s(&[5.0, 0.0, 0.0, x0, 1.0, 1.0, 2.0])];
    let list = bytes![entry(1, 10.0), entry(2, 20.0)];
    let objects = bytes![
        channel(1, 0, 1),
        component(1, 1.0, ""),
        extent(3, 0),
        b"|Cw1",
        u32s(&[2, 0]),
        name(0, "a"),
        channel(2, 0, 1),
        component(1, 1.0, ""),
        extent(2, 0),
        b"|CZ1",
        [0; 4],
        f64s(&[3.0, 4.0]),
        u32s(&[1, 0]),
        text("m"),
        b"|CD1",
        [1, 1, 2, 3],
        f64s(&[0.0, 9.0]),
        name(0, "b"),
    ];
    for samples in [bytes![[1, 2, 3], list, [4, 5]], bytes![[1, 2, 3, 4, 5], list]] {
        let model = model(&block(&samples, 2, &objects));
        assert_eq!(values(&model), [vec![1.0, 2.0, 3.0], vec![4.0, 5.0]]);
        for (name, kept) in [("a", 1), ("b", 0)] {
            let after = edited(&block(&samples, 2, &objects), |file| file.remove_channel(name));
            let (after, kept) = (crate::layout::model(&after), &model.channels()[kept]);
            assert_eq!(values(&after), [numbers(&kept.values())]);
            assert_eq!(after.channels()[0].events(), kept.events());
        }
        let [a, b] = model.channels() else { panic!() };
        assert_eq!(numbers(&a.x()), [10.0, 20.0, 22.0]);
        assert_eq!(
            (b.z().unwrap().step, b.z().unwrap().first, b.display().color),
            (3.0, 4.0, Some([1, 2, 3]))
        );
    }
}

#[test]
fn what_has_no_known_layout_is_named() {
    let unknown = refusal(&block(&[], 0, b"|Cq1"));
    assert_eq!(unknown.kind(), ErrorKind::Unsupported);
    assert_says(unknown, "key Cq1");
    let compressed = replaced(&block(&[], 0, &[]), u32s(&[7, 8, 0]), u32s(&[7, 8, 1 << 24]));
    assert_says(refusal(&compressed), "compressed");
}

#[test]
fn sizes_must_add_up_to_the_block() {
    let with =
        |stored: Vec<u8>| bytes![channel(1, 0, 1), component(1, 1.0, ""), stored, name(0, "a")];
    assert_says(refusal(&block(&[1, 2], 1, &with(extent(1, 0)))), "1 bytes of samples, found 2");
    for size in [1_u64 << 31, 1 << 63, u64::MAX] {
        let huge =
            bytes![b"|CH1", [0; 12], size.to_le_bytes(), size.to_le_bytes(), size.to_le_bytes()];
        assert_says(refusal(&block(&[1, 2], 1, &with(huge))), "found only 2");
    }
    let array = bytes![b"|CT1", u32s(&[0, 1 << 31]), text(""), text("")];
    assert_eq!(refusal(&block(&[], 0, &array)).kind(), ErrorKind::Damaged);
}

/// Two channels, a sample that is split between chunks, and an index whose copies are not data.
fn streamed() -> Vec<u8> {
    let trigger =
        bytes![b"|RT1", u32s(&[1]), 1_500_000_001_u64.to_le_bytes(), f64s(&[-2.0]), u32s(&[1, 0])];
    let chunks = bytes![b"|RC5", u32s(&[2, 1, 3, 2, 1])];
    let totals = |size| u32s(&[size, 0, 0, 0, 0, 0, 0, 0, 0, 0]);
    footer(bytes![
        header(60),
        b"|CA1",
        u32s(&[0, 2, 2, 0, 0]),
        channel(1, 0, 1),
        component(4, 1.0, ""),
        name(0, "a"),
        channel(2, 0, 1),
        component(1, 1.0, ""),
        name(0, "b"),
        b"|RR1",
        trigger,
        chunks,
        [1, 0, 2, 7],
        b"|Ri1",
        u32s(&[0, 2]),
        trigger,
        chunks,
        b"|RC5",
        u32s(&[1, 1, 3]),
        [1, 3, 0],
        b"|RE1|CS1",
        u32s(&[0, 1, 0]),
        totals(6),
        totals(1),
        properties(1, 0),
    ])
}

#[test]
fn streamed_chunks_are_joined_before_decoding() {
    let model = model(&streamed());
    assert_eq!(
        (values(&model), model.warnings()),
        (vec![vec![1.0, 258.0, 3.0], vec![7.0]], &[][..])
    );
    let a = &model.channels()[0];
    assert_eq!(a.start().unwrap().to_string(), "1980-01-01T00:00:01.500000001+01:00");
    assert_eq!((a.sampling().first, a.properties()[0].value()), (-2.0, "5"));
}

#[test]
fn a_streamed_file_with_no_footer_is_salvaged_to_its_last_whole_chunk() {
    let whole = streamed();
    let end = whole.windows(4).position(|key| key == b"|RE1").unwrap();
    let model = salvaged(&whole[..end - 1]);
    assert_eq!(values(&model), [[1.0], [7.0]]);
    assert_says(&model.warnings()[0], "last whole chunk");
    crate::damage::assert_every_cut_is_safe("streamed", &whole);
}

#[test]
fn what_is_left_out_is_named() {
    let objects = |format, extent: &[u8]| {
        bytes![channel(1, 0, 1), component(format, 2.0, ""), extent, name(0, "a")]
    };
    let with = |format, extent: &[u8]| block(&[3, 0], 1, &objects(format, extent));
    let plain = with(3, &extent(2, 0));
    let with_event = |time, factor| {
        let entry = bytes![u32s(&[0, 0, 1, 0]), f64s(&[time, 0.0, 0.0, 0.0, factor, 0.0, 1.0])];
        block(&bytes![[3, 0], entry], 1, &objects(3, &bytes![extent(2, 0), b"|Cw1", u32s(&[1, 0])]))
    };
    let chunk = bytes![b"|RC5", u32s(&[1, 1, 3]), [3, 0, 9]];
    let cases = [
        (replaced(&plain, f64s(&[60.0]), f64s(&[1e18])), "outside the calendar"),
        (replaced(&plain, header(-1), header(2000)), "no such zone"),
        (replaced(&plain, u32s(&[2, 0, 2, 0]), u32s(&[800, 0, 2, 0])), "more bytes than it stores"),
        (block(&[3, 0], 1, &bytes![objects(3, &extent(2, 0)), chunk]), "chunks beside the block"),
        (footer(bytes![header(-1), objects(3, &[]), b"|RR1", chunk, b"|RE1"]), "no whole sample"),
        (with_event(5.0, 1000.0), "scales of their own"),
        (with_event(1e18, 2.0), "outside the calendar"),
    ];
    for (bytes, remark) in cases {
        assert_warns(&model(&bytes), &[6.0], remark);
    }
    assert_warns(&model(&with(11, &extent(2, 0))), &[3.0], "no scale");
    let unset = model(&with_event(0.0, 0.0));
    assert_eq!(
        (unset.channels()[0].start(), unset.warnings()),
        (model(&plain).channels()[0].start(), &[][..])
    );
    let no_block = footer(bytes![header(-1), b"|RR1|RE1", objects(3, &extent(2, 0))]);
    assert_warns(&salvaged(&no_block), &[], "expected 2 bytes in a key RN1");
}
