//! Records and elements, against bytes laid out from the standard's header.

use pqdif::{
    Encoding, ErrorKind, ReadOptions, Tag,
    ids::*,
    structure::{Checksum, Content, PhysicalType, StoredTime},
};

use crate::{
    files::*,
    spec::{self, Node, Node::Group, text, uint},
};

fn minimal() -> Vec<u8> {
    let day = || Node::One(50, [&45_292_u32.to_le_bytes()[..], &[0; 8]].concat());
    let id = |guid: pqdif::Guid| Node::One(60, guid.to_bytes().into());
    let reals = |numbers: &[f64]| {
        let bytes = numbers.iter().flat_map(|number| number.to_le_bytes()).collect();
        let values = (Tag::SERIES_VALUES, Node::Many(41, numbers.len() as u32, bytes));
        (Tag::ONE_SERIES_INSTANCE, Group(vec![values]))
    };
    let series = |value_type: ValueType, unit, method| {
        let tags = vec![
            (Tag::VALUE_TYPE_ID, id(value_type.raw())),
            (Tag::QUANTITY_UNITS_ID, uint(unit)),
            (Tag::QUANTITY_CHARACTERISTIC_ID, id(Characteristic::INSTANTANEOUS.raw())),
            (Tag::STORAGE_METHOD_ID, uint(method)),
        ];
        (Tag::ONE_SERIES_DEFN, Group(tags))
    };
    let container = [
        (Tag::VERSION_INFO, Node::Many(32, 4, spec::words(&[1, 5, 1, 5]))),
        (Tag::FILE_NAME, text("min.pqd")),
        (Tag::CREATION, day()),
    ];
    let definition = Group(vec![
        (Tag::CHANNEL_NAME, text("Va")),
        (Tag::PHASE_ID, uint(1)),
        (Tag::QUANTITY_TYPE_ID, id(QuantityType::WAVEFORM.raw())),
        (Tag::QUANTITY_MEASURED_ID, uint(1)),
        (
            Tag::SERIES_DEFNS,
            Group(vec![series(ValueType::TIME, 2, 4), series(ValueType::VAL, 6, 1)]),
        ),
    ]);
    let source = [
        (Tag::DATA_SOURCE_TYPE_ID, id(DataSourceType::MEASURE.raw())),
        (Tag::NAME_DS, text("meter")),
        (Tag::EFFECTIVE, day()),
        (Tag::CHANNEL_DEFNS, Group(vec![(Tag::ONE_CHANNEL_DEFN, definition)])),
    ];
    let both = Group(vec![reals(&[1.0, 4.0, 0.005]), reals(&[0.0, 325.0, 0.0, -325.0])]);
    let instance = Group(vec![(Tag::CHANNEL_DEFN_IDX, uint(0)), (Tag::SERIES_INSTANCES, both)]);
    let observation = [
        (Tag::OBSERVATION_NAME, text("obs")),
        (Tag::TIME_CREATE, day()),
        (Tag::TIME_START, day()),
        (Tag::TRIGGER_METHOD_ID, uint(0)),
        (Tag::CHANNEL_INSTANCES, Group(vec![(Tag::ONE_CHANNEL_INST, instance)])),
    ];
    spec::file(&[
        (Tag::CONTAINER, spec::collection(&container, 0)),
        (Tag::REC_DATA_SOURCE, spec::collection(&source, 0)),
        (Tag::REC_OBSERVATION, spec::collection(&observation, 0)),
    ])
}

#[test]
fn the_minimal_file_is_read_and_made_byte_for_byte() {
    let file = minimal();
    assert_eq!(file.len(), 1492);
    assert_eq!(file[36..48], spec::words(&[132, 196, 0x4504_1d9f]));
    assert_eq!(file, sample("minimal"));

    let model = parse(&file).unwrap();
    assert_eq!(output(|out| model.write(out)), file);
    let [wave] = &channels(&model)[..] else { panic!("expected one channel") };
    assert_eq!((wave.id(), wave.name(), wave.unit()), ("0/0/1", "Va", "V"));
    assert_eq!(values(wave.values()), [0.0, 325.0, 0.0, -325.0]);
    assert_eq!(wave.x().values().as_uniform(), Some((0.0, 0.005)));
    assert_eq!(wave.start().unwrap().to_string(), "2024-01-01T00:00:00");
}

#[test]
fn day_25569_is_1970_and_second_86400_the_next_midnight() {
    let shown = |day, second| StoredTime::new(day, second).to_timestamp().map(|t| t.to_string());
    assert_eq!(shown(25_569, 0.0).unwrap(), "1970-01-01T00:00:00");
    assert_eq!(shown(25_569, 86_400.0).unwrap(), "1970-01-02T00:00:00");
    assert_eq!(shown(0, 106_973.5).unwrap(), "1899-12-31T05:42:53.500");
    assert_eq!((shown(u32::MAX, 0.0), shown(25_569, f64::NAN)), (None, None));
}

#[test]
fn every_physical_type_is_read_embedded_and_linked() {
    let minus_two = (-2_i32).to_le_bytes();
    let cases: [(u8, &[u8], &str); 17] = [
        (1, &[1], "BOOL1 true"),
        (2, &[0, 1], "BOOL2 true"),
        (3, &[0; 4], "BOOL4 false"),
        (10, b"A", "CHAR1 65"),
        (11, &[0xac, 0x20], "CHAR2 8364"),
        (20, &minus_two[..1], "INT1 -2"),
        (21, &minus_two[..2], "INT2 -2"),
        (22, &minus_two, "INT4 -2"),
        (30, &minus_two[..1], "UINT1 254"),
        (31, &minus_two[..2], "UINT2 65534"),
        (32, &minus_two, "UINT4 4294967294"),
        (40, &0.1_f32.to_le_bytes(), "REAL4 0.1"),
        (41, &0.1_f64.to_le_bytes(), "REAL8 0.1"),
        (42, &[1.5_f32.to_le_bytes(), (-2_f32).to_le_bytes()].concat(), "COMPLEX8 1.5-2.0i"),
        (43, &[1.5_f64.to_le_bytes(), 2_f64.to_le_bytes()].concat(), "COMPLEX16 1.5+2.0i"),
        (50, &spec::words(&[25_569, 0, 0]), "TIMESTAMP 1970-01-01T00:00:00"),
        (60, &spec::SIGNATURE, "GUID 4a111440-e49f-11cf-9900-505144494600"),
    ];
    assert_eq!(cases.len(), PhysicalType::ALL.len());
    for (id, value, shown) in cases {
        let usual = spec::collection(&[(PRIVATE, Node::One(id, value.into()))], 0);
        let linked =
            [&spec::words(&[1]), &spec::entry(PRIVATE, [2, id, 0], [32, 0]), value].concat();
        let vector = spec::collection(&[(PRIVATE, Node::Many(id, 1, value.into()))], 0);
        for body in [usual, linked, vector] {
            let file = spec::with_body(body);
            let parsed = structure(&file).unwrap();
            let scalar =
                parsed.records()[1].elements().unwrap().get(PRIVATE).and_then(Content::as_scalar);
            assert_eq!(format!("{:?}", scalar.unwrap()), shown);
            assert_eq!(output(|out| parsed.write(out)), file);
        }
    }
}

#[test]
fn texts_end_at_the_first_nul_and_take_the_callers_encoding() {
    let name = |node, encoding: Option<&str>| {
        let file = spec::with_body(spec::collection(&[(Tag::OBSERVATION_NAME, node)], 0));
        let encoding = encoding.map(|name| name.parse::<Encoding>().unwrap());
        let options = encoding.into_iter().fold(ReadOptions::new(), ReadOptions::with_encoding);
        pqdif::Model::parse(file.into(), &options).unwrap().observations()[0].name().unwrap()
    };
    assert_eq!(name(text("3ø\0rest"), None), "3ø");
    assert_eq!(name(Node::Many(10, 2, vec![b'3', 0xf8]), None), "3ø");
    assert_eq!(name(Node::Many(10, 2, vec![b'3', 0xf8]), Some("1251")), "3ш");
    assert_eq!(name(Node::Many(11, 3, vec![b'3', 0, 0xac, 0x20, 0, 0]), None), "3€");
}

#[test]
fn each_checksum_convention_is_recognised_and_kept_by_an_edit() {
    let body = spec::collection(&[(Tag::OBSERVATION_SERIAL, uint(7))], 0);
    let stream = spec::zlib(&body);
    let file = spec::file(&[spec::container(2, 1), (Tag::REC_OBSERVATION, stream.clone())]);
    let convention = |file: &[u8]| structure(file).unwrap().records()[1].checksum().unwrap();
    for (checksum, expected) in [
        (0, Checksum::Absent),
        (spec::adler32(&stream), Checksum::Adler32OfStored),
        (spec::crc32(&stream), Checksum::Crc32OfStored),
        (spec::crc32(&body), Checksum::Crc32OfInflated),
        (1234, Checksum::Mismatch),
    ] {
        let file = spec::patched(file.clone(), 124 + 44, checksum);
        assert_eq!(convention(&file), expected);
        let changed = edited(&file, 1, &[], |root| root.set(Tag::OBSERVATION_SERIAL, 8_u32));
        let mended =
            if expected == Checksum::Mismatch { Checksum::Adler32OfStored } else { expected };
        assert_eq!(convention(&changed), mended);
    }
}

#[test]
fn deprecated_compression_is_refused_by_name() {
    for (style, algorithm, name) in [(1, 1, "whole-file"), (2, 64, "PKZIP"), (2, 9, "algorithm 9")]
    {
        let error = parse(&spec::file(&[spec::container(style, algorithm)])).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Unsupported);
        assert!(error.to_string().contains(name), "{error}");
    }
}

#[test]
fn a_plain_record_in_a_compressed_file_is_read() {
    let body = spec::collection(&[(Tag::OBSERVATION_SERIAL, uint(7))], 0);
    let model = parse(&spec::file(&[spec::container(2, 1), (Tag::REC_OBSERVATION, body)])).unwrap();
    assert_eq!(model.observations()[0].serial(), Some(7));
}

/// Backward links, dead space, a long header, stray bytes in every spare field, unknown types.
fn untidy() -> Vec<u8> {
    let mut body = spec::words(&[3]);
    body.extend(spec::entry(Tag::OBSERVATION_SERIAL, [2, 32, 7], [5, 0xdead]));
    body.extend(spec::entry(Tag::OBSERVATION_NAME, [3, 10, 0], [94, 1]));
    body.extend(spec::entry(PRIVATE, [9, 99, 0], [89, 3]));
    body.extend(b"?abc??\x02\0\0\0x\0?");
    let mut long = spec::record(PRIVATE, b"longprivate", 127);
    long[32..40].copy_from_slice(&spec::words(&[68, 7]));
    long[50] = 9;
    let observation = spec::record(Tag::REC_OBSERVATION, &body, 0);
    let (tag, container) = spec::container(0, 0);
    let first = spec::record(tag, &container, 127 + observation.len() as u32);
    [&first[..], b"gap", &observation, &long, b"tail"].concat()
}

#[test]
fn an_untidy_file_is_written_exactly_and_rebuilt_with_all_its_parts() {
    let file = untidy();
    let mut parsed = structure(&file).unwrap();
    assert_eq!(output(|out| parsed.write(out)), file);
    assert_eq!(parsed.dead_bytes(), 7);

    let model = parse(&file).unwrap();
    let rebuilt = structure(&output(|out| model.write(out))).unwrap();
    assert_eq!(rebuilt.records()[1].body().unwrap(), &b"private"[..]);
    let elements = rebuilt.records()[2].elements().unwrap();
    assert!(matches!(elements.get(PRIVATE), Some(Content::Unknown(kept)) if kept.bytes() == "abc"));

    parsed.compact();
    let compacted = output(|out| parsed.write(out));
    assert_eq!(compacted.len(), file.len() - 7);
    assert_eq!(parse(&compacted).unwrap().difference(&model).unwrap(), None);
}

fn changed_offsets(old: &[u8], new: &[u8]) -> Vec<usize> {
    assert_eq!(old.len(), new.len());
    (0..old.len()).filter(|&offset| old[offset] != new[offset]).collect()
}

#[test]
fn changing_a_value_changes_only_it_and_the_checksum() {
    let file = untidy();
    let changed = edited(&file, 2, &[], |root| root.set(Tag::OBSERVATION_SERIAL, 6_u32));
    let (checksum, value) = (127 + 44, 127 + 64 + 4 + 20);
    assert_eq!(changed_offsets(&file, &changed), [checksum, checksum + 2, value]);
    assert_eq!(
        parse(&file).unwrap().difference(&parse(&changed).unwrap()).unwrap().unwrap(),
        "tagRecObservation[0]/tagObservationSerial: UINT4 5 and UINT4 6"
    );
}

#[test]
fn a_longer_text_moves_the_links_and_no_other_body() {
    let file = sample("feeder");
    let name = pqdif::structure::Vector::from_text("feeder-number-7.pqd").unwrap();
    let changed = edited(&file, 0, &[], |root| root.set(Tag::FILE_NAME, name));
    let second = structure(&file).unwrap().records()[1].offset().unwrap() as usize;
    let links: Vec<usize> = (structure(&file).unwrap().records().iter().skip(1))
        .map(|record| record.offset().unwrap() as usize + 40 - second)
        .collect();
    for offset in changed_offsets(&file[second..], &changed[second + 8..]) {
        assert!(links.iter().any(|link| (*link..link + 4).contains(&offset)), "{offset}");
    }
    assert_eq!(parse(&changed).unwrap().container().file_name().unwrap(), "feeder-number-7.pqd");
}

#[test]
fn the_dump_names_tags_and_identifiers_and_shows_texts() {
    let mut lines = Vec::new();
    let sink = &mut |entry: pqdif::DumpEntry| {
        lines.push(format!(
            "{} {} {} {}",
            entry.depth(),
            entry.offset().unwrap(),
            entry.name(),
            entry.value()
        ));
    };
    pqdif::dump(&minimal().into(), &ReadOptions::new(), sink).unwrap();
    assert_eq!(
        lines[..6],
        [
            "0 0 tagContainer Adler-32 of the stored bytes",
            "1 88 tagVersionInfo UINT4[4] 1, 5, 1, 5",
            "1 108 tagFileName CHAR1[8] \"min.pqd\"",
            "1 120 tagCreation TIMESTAMP 2024-01-01T00:00:00",
            "0 196 tagRecDataSource Adler-32 of the stored bytes",
            "1 116 tagDataSourceTypeID GUID ID_DS_TYPE_MEASURE",
        ]
    );
}
