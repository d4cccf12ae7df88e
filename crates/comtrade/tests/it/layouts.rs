//! Each revision and type of data, and the ways in which real records depart from them.

use comtrade::{Encoding, Model, Part, ReadOptions, Revision};

use crate::{exercise::exercise, support::*};

#[test]
fn every_type_of_data_gives_the_same_values() {
    assert_usual(&read(CONFIG, DATA));
    assert_usual(&read(config(&[("ASCII", "BINARY")]), binary16()));
    let wide = binary(|sample| i32::from(sample).to_le_bytes().to_vec());
    assert_usual(&read(config(&[("ASCII", "BINARY32")]), wide));
    let floats = binary(|sample| f32::from(sample).to_le_bytes().to_vec());
    assert_usual(&read(config(&[("ASCII", "float32")]), floats));
}

#[test]
fn the_lines_tell_the_revision_where_the_year_does_not() {
    let old = [(",20,0.1,P", ""), (",600,5,S", ""), (",,,0", ",0"), ("02/03/2026", "03/02/26")];
    let old = config(&old).replace(",1999", "").replace("ASCII\r\n1", "ASCII");
    let zoned = format!("{CONFIG}-5h30,x\r\nB,3\r\n");
    let cases = [
        (old, Revision::Y1991),
        (config(&[("1999", "1997")]), Revision::Y1999),
        (config(&[("1999", "0")]), Revision::Y1999),
        (zoned.replace("1999", "2001"), Revision::Y2013),
    ];
    for (config, revision) in cases {
        let model = read(config, DATA);
        assert_usual(&model);
        assert_eq!(model.revision(), revision);
    }
    let trigger = read(zoned, DATA).trigger().unwrap();
    assert_eq!(trigger.to_string(), "2026-03-02T09:15:00.251-05:30");
}

#[test]
fn padding_and_line_ends_change_nothing() {
    let habits: [fn(&str) -> String; 7] = [
        |text| text.replace("\r\n", "\n"),
        |text| text.replace("\r\n", "\r"),
        |text| text.replace("\r\n", "\r\n\r\n"),
        |text| text.replace(',', " ,\t "),
        |text| text.replace("\r\n", ",,,,\r\n"),
        |text| format!("\u{feff}{text}\x1a\x1a"),
        |text| text.trim_end().to_owned(),
    ];
    for habit in habits {
        let model = read(habit(CONFIG), habit(DATA));
        assert_usual(&model);
        assert_eq!((model.station(), model.line_frequency()), (&"Mill Road".into(), Some(50.0)));
    }
    assert_usual(&read(
        config(&[("09:15:00.25", " 9:15: 0.25"), ("0.25,0,12.5", "2.5e-001,,")]),
        DATA,
    ));
    assert_usual(&read(config(&[("\r\n50\r\n", "\r\n\r\n"), ("ASCII\r\n1", "ASCII\r\n")]), DATA));
    assert_usual(&read(config(&[("ASCII", "BINARY")]), [binary16(), vec![0x1a; 86]].concat()));
}

#[test]
fn commas_stay_in_the_names_of_stations_and_states() {
    let model = read(config(&[("Mill Road", "Mill, North"), ("trip", "trip, zone 1")]), DATA);
    assert_eq!((model.station(), model.device()), (&"Mill, North".into(), &"Relay 7".into()));
    assert_eq!(*model.status().next().unwrap().0.name(), "trip, zone 1");
}

#[test]
fn each_rate_counts_from_the_last_sample_before_it() {
    let data = format!("{DATA}4,0,0,0,0\r\n");
    let model = read(config(&[("1\r\n1000,3", "2\r\n4,2\r\n0.5,4")]), data);
    assert_eq!(model.seconds().to_vec().unwrap(), [0.0, 0.25, 2.25, 4.25]);
}

#[test]
fn with_no_rate_the_stamps_give_the_times() {
    let seconds = |changes: &[_]| read(config(changes), DATA).seconds().to_vec().unwrap();
    let no_rate = ("1\r\n1000,3", "0\r\n0,3");
    assert_eq!(seconds(&[no_rate, ("ASCII\r\n1", "ASCII\r\n2.5")]), [0.0, 0.0025, 0.005]);
    assert_eq!(seconds(&[no_rate, (".250000", ".250000000")]), [0.0, 1e-6, 2e-6]);
    assert_usual(&read(config(&[("1\r\n1000,3", "0")]), DATA));
    assert_usual(&read(config(&[("1000,3", "0,3")]), DATA));
    let unstamped = "1,,10,-4,0\n2,,20,8,1\n3,,-30,12,1\n";
    assert_usual(&read(config(&[("1\r\n1000,3", "0\r\n1000,3")]), unstamped));
    let error = try_read(config(&[no_rate]), unstamped).unwrap_err();
    assert_eq!(error.to_string(), "expected a rate or time stamps, found neither");
}

#[test]
fn missing_values_are_no_numbers() {
    let first = |config: String, data: &[u8]| values(&read(config, data))[0][0];
    let marked = DATA.replace(",10,", ",99999,");
    assert_eq!(first(config(&[]), marked.as_bytes()), None);
    assert_eq!(first(config(&[]), DATA.replace(",10,", ",,").as_bytes()), None);
    assert_eq!(first(config(&[]), DATA.replace(",10,", ",1.5e1,").as_bytes()), Some(8.5));
    let wide = config(&[("1999", "2013"), (",32767", ",200000")]);
    assert_eq!(first(wide, marked.as_bytes()), Some(50_000.5));

    let with = |marker: &[u8]| binary(|_| marker.to_vec());
    let kind = |name| config(&[("ASCII", name)]);
    assert_eq!(first(kind("BINARY"), &with(&[0, 0x80])), None);
    assert_eq!(first(kind("BINARY32"), &with(&[0, 0, 0, 0x80])), None);
    assert_eq!(first(kind("FLOAT32"), &with(&f32::MIN.to_le_bytes())), None);
    let old = kind("BINARY").replace("1999", "1991");
    assert_eq!(first(old.clone(), &with(&[0xff, 0xff])), Some(0.5));
    assert_eq!(first(old.replace("-32767", "0"), &with(&[0xff, 0xff])), None);
}

#[test]
fn status_bits_fill_each_word_from_the_lowest() {
    let lines: String = (1..=18).map(|number| format!("{number},s{number},,,0\n")).collect();
    let config = format!("a,b,1999\n18,0A,18D\n{lines}50\n1\n1,1\n,\n,\nBINARY\n1\n");
    let model = read(config, [1, 0, 0, 0, 0, 0, 0, 0, 0b100, 0b1, 0b10, 0]);
    let set = values(&model).into_iter().enumerate().filter(|(_, bits)| bits[0] == Some(1.0));
    assert_eq!(Vec::from_iter(set.map(|(index, _)| index + 1)), [3, 9, 18]);
}

#[test]
fn a_row_too_many_is_kept_but_not_shown() {
    let model = read(config(&[("1000,3", "1000,2")]), DATA);
    assert_eq!(values(&model)[0], [Some(6.0), Some(11.0)]);
    assert!(model.warnings()[0].message().starts_with("the data have 3 rows"));
    let mut rebuilt = Vec::new();
    model.write_part(Part::Data, &mut rebuilt).unwrap();
    assert_eq!(rebuilt, DATA.as_bytes());
}

#[test]
fn dates_that_break_the_rules_are_named() {
    let swapped = read(config(&[("02/03/2026", "03/25/99")]), DATA);
    assert_eq!(swapped.start().unwrap().to_string(), "1999-03-25T09:15:00.250");
    assert!(swapped.warnings()[0].message().contains("day and month exchanged"));
    let none = read(config(&[("02/03/2026", "00/00/0000")]), DATA);
    assert_eq!((none.start(), none.warnings().len()), (None, 2));
}

#[test]
fn the_encoding_is_guessed_or_named() {
    let cases = [
        ("Estação", 1252),
        ("Подстанция", 1251),
        ("Подстанция", 866),
        ("变电站", 936),
        ("变电站", 65001),
    ];
    for (name, code_page) in cases {
        let encoding = Encoding::from_code_page(code_page).unwrap();
        let config = encoding.encode(&config(&[("Mill Road", name)])).unwrap();
        assert_eq!(*read(&config, DATA).station(), name);
        let named = ReadOptions::new().with_encoding(encoding);
        assert_usual(&Model::parse_files(&files(config, DATA), &named).unwrap());
    }
}

#[test]
fn a_cff_holds_all_parts() {
    let texts = "--- file type: INF ---\r\n\r\n--- File Type: HDR ---\r\nA fault.\r\n";
    let cff = |config: &str, marker: &str, data: &[u8]| {
        let start =
            format!("--- file type: CFG ---\r\n{config}{texts}--- file type: DAT {marker} ---\r\n");
        [start.as_bytes(), data].concat()
    };
    let of_binary = config(&[("ASCII", "BINARY")]);
    let cases = [
        cff(CONFIG, "ASCII", DATA.as_bytes()),
        cff(&of_binary, "BINARY: 42", &binary16()),
        cff(&of_binary, "BINARY: 0000042", &[binary16(), b"\r\n".to_vec()].concat()),
        cff(&of_binary, "BINARY", &binary16()),
    ];
    for bytes in cases {
        exercise(&bytes);
        let model = Model::parse(bytes.into(), &ReadOptions::new()).unwrap();
        assert_usual(&model);
        assert_eq!(*model.header(), "A fault.");
        assert_eq!(model.parts(), [Part::Config, Part::Header, Part::Data]);
    }
}
