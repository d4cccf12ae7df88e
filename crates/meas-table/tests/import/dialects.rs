//! Encodings, separators, decimal marks, headers and untidy rows.

use meas_core::{ChannelKind, Encoding, ReadOptions, names};
use meas_table::import::{ImportOptions, read_csv};

use crate::support::*;

const CLEAN: &str = "t [s],oil [°C],force [N]\n0,21.5,1200\n1,-3,1250.25\n";
const CHANNELS: [&str; 2] = ["oil [°C] [21.5, -3.0]", "force [N] [1200.0, 1250.25]"];

#[test]
fn every_way_of_saving_a_table_gives_the_same_channels() {
    let encoded =
        |mark: &str, encoding: Encoding| encoding.encode(&format!("{mark}{CLEAN}")).unwrap();
    let mut files = vec![
        encoded("\u{feff}", Encoding::UTF_8),
        encoded("\u{feff}", Encoding::UTF_16LE),
        encoded("\u{feff}", Encoding::UTF_16BE),
        encoded("", Encoding::UTF_16LE),
        encoded("", Encoding::WINDOWS_1252),
    ];
    let texts = [
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace('\n', ",\n,,\n  \n"),
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', " | "),
        CLEAN.replace(',', ";").replace('.', ","),
        CLEAN.replace('[', "(").replace(']', ")"),
        CLEAN.replace('-', "\u{2212}"),
        CLEAN.trim_end().to_owned(),
        format!("{CLEAN}\x1a"),
        format!("# {CLEAN}"),
        format!("{CLEAN}{}", "\0".repeat(CLEAN.len() + 1)),
        format!("sep=;\n{}", CLEAN.replace(',', ";")),
        format!("Run 7, cold start\n\nSerial,4711\n2026-03-02,,\n{CLEAN}"),
        format!(",Engine,\n{CLEAN}"),
        "t;oil;force\ns;°C;N\n0;21,5;1.200\n1;-3;1.250,25\n".to_owned(),
        "t,oil,force\n[s],[°C],[N]\n0, \"21.5\" ,\"1,200\"\n1,-3E+00,1'250.25\n".to_owned(),
        "t [s],oil [°C],force [N]\n0,\"21,5\",1 200\n1,-3,\"1250,25\"\n".to_owned(),
    ];
    files.extend(texts.map(String::into_bytes));
    for file in files {
        let shown = String::from_utf8_lossy(&file);
        let recording = read_with(&file, ImportOptions::new()).expect(&shown);
        assert_eq!(listing(&recording), CHANNELS, "{shown}");
        assert_eq!(recording.channels()[0].x().unit(), "s", "{shown}");
        assert_eq!(recording.warnings(), [], "{shown}");
    }
}

#[test]
fn a_german_excel_sheet_is_read_whole() {
    let recording = read(sample("excel_german.csv"));
    assert_eq!(recording.warnings(), []);
    assert_eq!(recording.properties().text(names::COMMENT), Some("Prüfstand 4, Kühlkreislauf"));
    let [flow, pressure, speed] = recording.channels() else { panic!("{recording:?}") };
    assert_eq!((flow.name(), flow.unit(), flow.values().get(0).unwrap()), ("Vorlauf", "°C", 18.5));
    assert!(pressure.values().get(5).unwrap().is_nan());
    assert_eq!((speed.unit(), speed.values().get(1).unwrap()), ("1/min", 1457.0));
    assert_eq!(flow.start(), Some(time("2026-03-02T23:57:00")));
    assert_eq!(flow.x().values().as_uniform(), Some((0.0, 30.0)));
}

#[test]
fn an_open_decimal_mark_is_asked_for() {
    let table = "n;mass\n1;12\n2;1.234\n";
    assert_refused(table, &["line 3", "\"1.234\"", "option decimal"]);
    for (mark, expected) in [('.', "mass [] [12.0, 1.234]"), (',', "mass [] [12.0, 1234.0]")] {
        assert_eq!(
            listing(&read_with(table, ImportOptions::new().with_decimal(mark)).unwrap()),
            [expected]
        );
    }
    assert_refused("n,mass\n1,\"1,234\"\n", &["line 2", "\"1,234\"", "option decimal"]);
    assert_refused(
        "n;a\n1;1.5\n2;2,5\n",
        &["line 2", "\"1.5\"", "line 3", "\"2,5\"", "option decimal"],
    );
    assert_eq!(listing(&read("n,mass\n1,1.234\n")), ["mass [] [1.234]"]);
}

#[test]
fn one_column_of_decimal_commas_is_not_taken_for_two() {
    assert_refused("mass\n1,5\n2,25\n", &["line 2", "\"1,5\"", "option decimal"]);
    let options = ImportOptions::new().with_decimal(',').with_x_step(1.0);
    assert_eq!(listing(&read_with("mass\n1,5\n2,25\n", options).unwrap()), ["mass [] [1.5, 2.25]"]);
    assert_refused("n,a\n0,1,5\n1,2,5\n", &["line 2", "expected 2 fields, found 3"]);
}

#[test]
fn another_code_page_is_pointed_out_and_can_be_named() {
    let cyrillic: Encoding = "1251".parse().unwrap();
    let bytes = cyrillic.encode("n,Скорость\n1,2\n").unwrap();
    assert_warns(&read(&bytes), &["line 1", "option encoding"]);
    let reading = ReadOptions::new().with_encoding(cyrillic);
    let recording = read_csv(bytes.into(), &ImportOptions::new(), &reading).unwrap();
    assert_eq!(listing(&recording), ["Скорость [] [2.0]"]);
}

#[test]
fn one_bad_byte_does_not_spoil_the_rest_of_utf8() {
    let recording = read(b"n,\xc3\x96l [\xc2\xb0C],a\xeb\n1,2,3\n");
    assert_eq!(listing(&recording)[0], "Öl [°C] [2.0]");
    assert_warns(&recording, &["line 1", "a\u{fffd}"]);
}

#[test]
fn a_stray_text_is_missing_with_a_warning_but_refused_in_x() {
    let recording = read("n,a\r1,1\r\r2,oops\r3,#DIV/0!\r4,4\r");
    assert_eq!(listing(&recording), ["a [] [1.0, NaN, NaN, 4.0]"]);
    assert_warns(&recording, &["line 4", "\"oops\"", "\"a\"", "2 such"]);
    assert_refused("n,a\n1,1\n2,2\nTotal,3\n", &["line 4", "\"Total\""]);
    assert_warns(&read("n,a\n1,1 V\n2,2 mV\n"), &["line 2", "\"1 V\"", "read as text"]);
    assert_warns(&read("n,a\n1,1772442900000000001\n"), &["line 2", "rounded"]);
}

#[test]
fn texts_and_flags_become_channels_of_their_kind() {
    let recording = read("n,note,on\n1,\"a, \"\"b\"\"\nc\",TRUE\n2,,false\n3,5\" pipe,\n");
    assert_eq!(
        listing(&recording),
        [r#"note [] ["a, \"b\"\nc", "5\" pipe"]"#, "on [] [1.0, 0.0, NaN]"]
    );
    assert_eq!(x_of(&recording.channels()[0]), [1.0, 3.0]);
    assert_eq!(recording.channels()[1].kind(), ChannelKind::Digital);
}

#[test]
fn lines_that_are_no_rows_are_named() {
    let joined = read("n,a\n1,5\nn,a\n2,6\nEnd of log\n");
    assert_eq!(listing(&joined), ["a [] [5.0, 6.0]"]);
    assert_warns(&joined, &["line 3", "left out", "2 such"]);
    let short = read("n,a,b\n1,5\n2,6,7\n3,8,9\n");
    assert_eq!(listing(&short)[1], "b [] [NaN, 7.0, 9.0]");
    assert_warns(&short, &["line 2", "expected 3 fields, found 2"]);
    assert_refused("n,a\n1,2\n2,\"x\n3,4\n", &["line 3", "never closed"]);
}

#[test]
fn a_doubtful_header_is_pointed_out_and_can_be_named() {
    let bare = "1,5.5\n2,6\n";
    assert_eq!(listing(&read(bare)), ["column 2 [] [5.5, 6.0]"]);
    assert_warns(&read(bare), &["line 1", "option header-line"]);
    assert_eq!(read_with(bare, ImportOptions::new().with_header_line(0)).unwrap().warnings(), []);

    let odd_units = "\"title\nn,depth\ncount,fathom\n1,5\n";
    let named = read_with(odd_units, ImportOptions::new().with_header_line(2)).unwrap();
    assert_eq!(listing(&named), ["depth [fathom] [5.0]"]);
    assert_warns(&read(&odd_units[1..]), &["line 3", "line 2", "option header-line"]);
    assert_eq!(listing(&read("x [m],1,2\n0,5,6\n1,7,8\n")), ["1 [] [5.0, 7.0]", "2 [] [6.0, 8.0]"]);
}

#[test]
fn spaces_separate_when_asked() {
    let gappy = read_with("n a b\n1  5\n", ImportOptions::new().with_separator(' ')).unwrap();
    assert_eq!(listing(&gappy), ["a [] [NaN]", "b [] [5.0]"]);

    let table = "  n    a\n  1  2.5\n 10   -3 \n";
    assert_refused(table, &["option separator"]);
    assert_eq!(
        listing(&read_with(table, ImportOptions::new().with_separator(' ')).unwrap()),
        ["a [] [2.5, -3.0]"]
    );
}

#[test]
fn settings_above_the_names_become_properties() {
    let recording = read("Cold start\nSite,Plant A\nDate:,4/15/2026,By: Kim\n\nn,a\n1,2\n");
    let texts = ["Site", "Date", "By"].map(|name| recording.properties().text(name));
    assert_eq!(texts, [Some("Plant A"), Some("4/15/2026"), Some("Kim")]);
}

#[test]
fn what_is_no_table_is_named() {
    assert_refused("", &["empty"]);
    assert_refused(b"PK\x03\x04\x14\0", &["workbook"]);
    assert_warns(&read("x,a\n"), &["no rows"]);
}

#[test]
fn a_unit_that_the_cells_agree_on_is_the_columns() {
    let recording = read("t [s],a,b,c\n0,2.25 V,77F,-20.1 °C\n1,1e-3V,78F,\n");
    let expected = ["a [V] [2.25, 0.001]", "b [F] [77.0, 78.0]", "c [°C] [-20.1, NaN]"];
    assert_eq!(listing(&recording), expected);
    assert_eq!(recording.warnings(), []);
    let recording = read("t;a\n0 ms;2,25 V\n5 ms;2,5 V\n");
    assert_eq!(with_x(&recording), ["a [V] [2.25, 2.5] over ms [0.0, 5.0]"]);

    let recording = read("t [s],a\n0,2.25\n1,2.5 V\n");
    assert_eq!(listing(&recording), ["a [V] [2.25, 2.5]"]);
    assert_warns(&recording, &["only some", "\"a\"", "\"V\""]);

    for [a, b, c] in [["1A", "2A", "2B"], ["1 box", "2 box", "3 box"], ["5 V", "on", "off"]] {
        let recording = read(format!("t [s],a\n0,{a}\n1,{b}\n2,{c}\n"));
        assert_eq!(listing(&recording), [format!("a [] {:?}", [a, b, c])]);
    }
}
