//! Files that are taken apart in several blocks, and whose first rows do not tell all.

use meas_core::{ChannelKind, ReadOptions, Recording};
use meas_table::import::{ImportOptions, read_csv};

use crate::support::{assert_refused, assert_warns, read, x_of};

/// About three blocks.
const ROWS: usize = 40_000;
const LATE: usize = 33_333;

/// Rows of the time, half the time, and a third cell. Row 0 is on line 2.
fn table(separator: char, line_end: &str, third: impl Fn(usize) -> String) -> String {
    let rows = (0..ROWS).map(|row| {
        format!("{row},{}e-1,", row * 5).replace(',', &separator.to_string()) + &third(row)
    });
    let lines = ["time [s],a,b".replace(',', &separator.to_string())].into_iter().chain(rows);
    lines.map(|line| line + line_end).collect()
}

fn but_late(usual: &str, late: &str) -> impl Fn(usize) -> String {
    move |row| if row == LATE { late } else { usual }.to_owned()
}

#[track_caller]
fn assert_rows(recording: &Recording, rows: usize) {
    let a = &recording.channels()[0];
    assert!(x_of(a).into_iter().eq((0..rows).map(|row| row as f64)));
    assert!(a.values().to_vec().unwrap().into_iter().eq((0..rows).map(|row| row as f64 / 2.0)));
}

fn third(recording: &Recording) -> Vec<f64> {
    recording.channels()[1].values().to_vec().unwrap()
}

#[test]
fn every_cell_keeps_its_row_on_any_threads_and_line_ends() {
    let cells =
        ["1.5", "", "-0.25", " 7 ", "\"8\"", "NaN", "1.125", "+3E2", "12345678.90123456789"];
    let values = [1.5, f64::NAN, -0.25, 7.0, 8.0, f64::NAN, 1.125, 300.0, 12_345_678.901_234_567];
    for (threads, line_end) in [(1, "\n"), (2, "\r\n"), (5, "\r")] {
        let text = table(',', line_end, |row| cells[row % cells.len()].to_owned());
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let recording = pool.install(|| read(text.trim_end()));
        assert_rows(&recording, ROWS);
        for (found, expected) in third(&recording).iter().zip(values.iter().cycle()) {
            assert!(found == expected || (found.is_nan() && expected.is_nan()), "{found}");
        }
    }
}

#[test]
fn a_late_cell_decides_the_decimal_mark() {
    let recording = read(table(';', "\n", but_late("2", "1,5")));
    assert_rows(&recording, ROWS);
    assert_eq!(third(&recording)[LATE - 1..][..3], [2.0, 1.5, 2.0]);
    assert_eq!(third(&read(table(';', "\n", but_late("1.250", "1,5"))))[0], 1250.0);
    assert_eq!(third(&read(table(';', "\n", but_late("1.250", "0.250"))))[0], 1.25);
    assert_refused(table(';', "\n", but_late("2.5", "1,5")), &["line 2 ", "line 33335 "]);
    assert_refused(table(';', "\n", but_late("2", "1.250")), &["line 33335", "thousands"]);
}

#[test]
fn late_cells_decide_what_a_column_holds() {
    let texts = read(table(',', "\n", but_late("", "door open")));
    assert_eq!(texts.channels()[1].texts(0..1).unwrap(), ["door open"]);
    assert_eq!(x_of(&texts.channels()[1]), [LATE as f64]);

    let numbers = read(table(',', "\n", |row| if row < 5000 { "off" } else { "4" }.to_owned()));
    assert_ne!(numbers.channels()[1].kind(), ChannelKind::Text);
    assert_eq!(third(&numbers)[5000], 4.0);
    assert_warns(&numbers, &["line 2", "5000"]);
}

#[test]
fn a_late_fault_is_told_with_its_line() {
    assert_warns(&read(table(',', "\r\n", but_late("1", "OL"))), &["line 33335", "OL"]);
    assert_warns(
        &read(table(',', "\n", but_late("1", "9007199254740993"))),
        &["line 33335", "rounded"],
    );
    assert_refused(table(',', "\n", but_late("1", "1,2")), &["line 33335", "expected 3 fields"]);
    for remark in ["1\ntime [s],a,b", "1\npaused"] {
        let recording = read(table(',', "\n", but_late("1", remark)));
        assert_rows(&recording, ROWS);
        assert_warns(&recording, &["line 33336", "left out"]);
    }
    assert_rows(&read(table(',', "\n", but_late("1", "1\n,,"))), ROWS);
}

#[test]
fn a_quoted_text_that_looks_like_rows_stays_one_cell() {
    let text = "1,2,3\n".repeat(100_000) + "end";
    let quoted = format!("\"{text}\"");
    let recording =
        read(table(',', "\n", |row| if row == 9000 { &quoted } else { "ok" }.to_owned()));
    assert_rows(&recording, ROWS);
    assert!(recording.channels()[1].texts(8999..9002).unwrap() == ["ok", &text, "ok"]);
}

#[test]
fn salvage_takes_no_row_after_an_open_quote() {
    let text = table(',', "\n", |row| if row == 9000 { "\"1" } else { "1" }.to_owned());
    assert_refused(&text, &["line 9002", "never closed"]);
    let reading = ReadOptions::new().with_salvage(true);
    assert_rows(&read_csv(text.into(), &ImportOptions::new(), &reading).unwrap(), 9000);
}
