//! Workbooks.

use meas_core::{Limit, Limits, ReadOptions, Recording, Result};
use meas_table::import::{ImportOptions, read_xlsx};
use rust_xlsxwriter::{Format, Workbook};

use crate::support::*;

enum Cell {
    Text(&'static str),
    Number(f64),
    /// Days, and the format that shows them.
    Time(f64, &'static str),
}
use Cell::{Number, Text, Time};

/// The tables begin at `B3`.
fn workbook(sheets: &[(&str, &[&[Cell]])]) -> Vec<u8> {
    let mut workbook = Workbook::new();
    for (name, rows) in sheets {
        let sheet = workbook.add_worksheet().set_name(*name).unwrap();
        for (row, cells) in (2..).zip(*rows) {
            for (column, cell) in (1..).zip(*cells) {
                match *cell {
                    Text(text) => sheet.write(row, column, text),
                    Number(number) => sheet.write(row, column, number),
                    Time(days, format) => sheet.write_with_format(
                        row,
                        column,
                        days,
                        &Format::new().set_num_format(format),
                    ),
                }
                .unwrap();
            }
        }
    }
    workbook.save_to_buffer().unwrap()
}

fn open(rows: &[&[Cell]], options: ImportOptions) -> Result<Recording> {
    read_xlsx(workbook(&[("Log", rows)]).into(), &options, &ReadOptions::new())
}

#[test]
fn a_sheet_is_read_by_the_rules_for_csv_with_real_dates() {
    let rows: &[&[Cell]] = &[
        &[Text("Site:"), Text("Plant A, north")],
        &[Text("Time"), Text("Oil\n(°C)"), Text("Note")],
        &[Time(46_083.385_416_666_7, "m/d/yy h:mm"), Number(1.234)],
        &[Time(46_083.385_416_666_7 + 0.25 / 86_400.0, "d.m.yy"), Number(1e-7), Text("\"hot\"")],
    ];
    let recording = open(rows, ImportOptions::new()).unwrap();
    let expected =
        ["Oil [°C] [1.234, 1e-7] over s [0.0, 0.25]", r#"Note [] ["\"hot\""] over s [0.25]"#];
    assert_eq!(with_x(&recording), expected);
    assert_eq!(start_of(&recording), "2026-03-02T09:15:00");
    assert_eq!(recording.properties().text("Site"), Some("Plant A, north"));
    let late = open(rows, ImportOptions::new().with_header_line(4).with_data_line(6)).unwrap();
    assert_eq!(listing(&late)[0], "Oil [°C] [1e-7]");
}

#[test]
fn times_and_durations_have_no_date() {
    for format in ["h:mm", "[h]:mm:ss"] {
        let rows: &[&[Cell]] = &[
            &[Text("t"), Text("a")],
            &[Time(0.75, format), Number(1.0)],
            &[Time(1.25, format), Number(2.0)],
        ];
        let recording = open(rows, ImportOptions::new()).unwrap();
        assert_eq!(with_x(&recording), ["a [] [1.0, 2.0] over s [64800.0, 108000.0]"]);
    }
}

#[test]
fn numbers_stored_as_text_never_change_the_real_ones() {
    let with = |text, options| {
        open(
            &[&[Text("n"), Text("a")], &[Number(1.0), Number(1.234)], &[Number(2.0), Text(text)]],
            options,
        )
    };
    assert_eq!(listing(&with("2,5", ImportOptions::new()).unwrap()), ["a [] [1.234, 2.5]"]);
    assert_warns(&with("2.500", ImportOptions::new()).unwrap(), &["C5", "option decimal"]);
    let error = with("2,500", ImportOptions::new()).unwrap_err().to_string();
    assert_mentions(&error, &["sheet \"Log\"", "C5", "option decimal"]);
    let told = with("2.500", ImportOptions::new().with_decimal(',')).unwrap();
    assert_eq!(listing(&told), ["a [] [1.234, 2500.0]"]);
}

#[test]
fn the_first_sheet_with_values_is_read_unless_one_is_chosen() {
    let bytes = workbook(&[
        ("Cover", &[&[Text("Run"), Number(7.0)]]),
        ("Front", &[&[Text("n"), Text("a")], &[Number(1.0), Number(5.0)]]),
        ("Rear", &[&[Text("n"), Text("b")], &[Number(1.0), Number(6.0)]]),
    ]);
    let open = |options| read_xlsx(bytes.clone().into(), &options, &ReadOptions::new());
    let first = open(ImportOptions::new()).unwrap();
    assert_eq!(listing(&first), ["a [] [5.0]"]);
    assert_warns(&first, &["\"Front\" is read", "\"Rear\"", "option sheet"]);
    for name in ["rear", "3"] {
        assert_eq!(
            with_x(&open(ImportOptions::new().with_sheet(name)).unwrap()),
            ["b [] [6.0] over  [1.0]"]
        );
    }
    let error = open(ImportOptions::new().with_sheet("Side")).unwrap_err();
    assert_mentions(&error.to_string(), &["\"Side\"", "\"Front\""]);
}

#[test]
fn a_workbook_that_is_cut_or_too_large_is_refused() {
    let bytes = workbook(&[("Log", &[&[Text("n"), Text("a")], &[Number(1.0), Number(5.0)]])]);
    let open =
        |bytes: &[u8], reading| read_xlsx(bytes.to_vec().into(), &ImportOptions::new(), &reading);
    for len in (0..bytes.len() - 2).step_by(97) {
        assert!(open(&bytes[..len], ReadOptions::new()).is_err(), "cut at {len}");
    }
    let small = ReadOptions::new().with_limits(Limits::default().with(Limit::InflatedBytes, 4000));
    assert_eq!(open(&bytes, small).unwrap_err().limit(), Some(Limit::InflatedBytes));
}

#[test]
fn percentages_that_may_be_shares_are_questioned() {
    let rows: &[&[Cell]] = &[
        &[Text("t [s]"), Text("load [%]"), Text("humidity [%]")],
        &[Number(0.0), Time(0.45, "0%"), Number(45.0)],
    ];
    let recording = open(rows, ImportOptions::new()).unwrap();
    let [warning] = recording.warnings() else { panic!("{:?}", recording.warnings()) };
    assert!(warning.message().ends_with("a hundredth of what it shows: \"load\""));
}
