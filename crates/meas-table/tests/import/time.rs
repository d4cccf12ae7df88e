//! The x axis: which column, dates and times, even spacing.

use meas_table::import::{DateOrder, ImportOptions};
use proptest::{prelude::*, test_runner::RngSeed};

use crate::support::*;

fn table_of(x: impl IntoIterator<Item = impl std::fmt::Display>, heading: &str) -> String {
    x.into_iter().fold(format!("{heading};a\n"), |table, x| format!("{table}{x};0.5\n"))
}

fn spacing_of(x: &[&str]) -> Option<(f64, f64)> {
    read(table_of(x, "t [s]")).channels()[0].x().values().as_uniform()
}

#[test]
fn usual_spellings_give_the_same_time() {
    let spellings = [
        "2026-03-14T21:15:00",
        "2026-03-14 21:15",
        "2026/03/14 21:15:00.000",
        "14.03.2026 21:15:00,0",
        "14.3.2026, 21:15",
        "14/03/2026 21:15",
        "3/14/2026 9:15:00 PM",
        "14-Mar-2026 21:15",
        "14. März 2026 21:15",
        "March 14, 2026 9:15pm",
    ];
    for spelling in spellings {
        let recording = read(table_of([spelling], "time"));
        assert_eq!(
            recording.channels()[0].start(),
            Some(time("2026-03-14T21:15:00")),
            "{spelling}"
        );
    }
    assert_warns(&read(table_of(["14.03.26"], "date")), &["\"14.03.26\"", "2026"]);
}

#[test]
fn an_open_date_order_is_asked_for_unless_another_row_shows_it() {
    let table = table_of(["01/01/2024", "01/02/2024"], "date");
    assert_refused(&table, &["line 3", "\"01/02/2024\"", "option date-order"]);
    for (order, days) in [("dmy", 31.0), ("mdy", 1.0)] {
        let options = ImportOptions::new().with_date_order(order.parse::<DateOrder>().unwrap());
        assert_eq!(
            x_of(&read_with(&table, options).unwrap().channels()[0]),
            [0.0, days * 86_400.0]
        );
    }
    let shown = read(table_of(["01/02/2024", "01/13/2024"], "date"));
    assert_eq!(shown.channels()[0].start(), Some(time("2024-01-02")));
    assert_refused(table_of(["13/01/2024", "01/14/2024"], "date"), &["line 3", "day first"]);
    assert_refused(table_of(["2026-02-28", "2026-02-30"], "date"), &["line 3", "2026-02-30"]);
}

#[test]
fn zones_count_and_a_clock_put_back_is_named() {
    let zoned = read(table_of(
        ["2026-10-25T02:30+02:00", "2026-10-25T02:00+0100", "2026-10-25 01:30 UTC"],
        "time",
    ));
    assert_eq!(zoned.channels()[0].start(), Some(time("2026-10-25T02:30:00+02:00")));
    assert_eq!(x_of(&zoned.channels()[0]), [0.0, 1800.0, 3600.0]);
    assert_warns(
        &read(table_of(["2026-10-25 02:30", "2026-10-25 02:00"], "time")),
        &["line 3", "backwards"],
    );
    assert_refused(
        table_of(["2026-10-25 02:30Z", "2026-10-25 03:00"], "time"),
        &["line 3", "zone"],
    );
}

#[test]
fn times_of_day_count_from_midnight_and_go_on_past_it() {
    let recording = read(table_of(["23:59:59.5", "00:00:00", "00:00:02"], "time"));
    assert_eq!(x_of(&recording.channels()[0]), [86_399.5, 86_400.0, 86_402.0]);
}

#[test]
fn the_x_column_can_be_chosen_or_left_out() {
    let table = "site,depth [m],a\nnorth,2,5\nsouth,4,6\n";
    assert_refused(table, &["line 2", "\"north\"", "option x-column"]);
    for column in ["depth", "depth [m]", "2"] {
        let recording = read_with(table, ImportOptions::new().with_x_column(column)).unwrap();
        let a = recording.channel("a").unwrap();
        assert_eq!((a.x().name(), a.x().unit(), x_of(a)), ("depth", "m", vec![2.0, 4.0]));
    }
    let error = read_with(table, ImportOptions::new().with_x_column("deep")).unwrap_err();
    assert_mentions(&error.to_string(), &["\"deep\"", "\"depth\""]);

    let start = time("2026-03-02T09:15:00");
    let stepped =
        read_with(table, ImportOptions::new().with_x_step(0.25).with_start(start)).unwrap();
    let depth = stepped.channel("depth").unwrap();
    assert_eq!((depth.start(), depth.x().unit(), x_of(depth)), (Some(start), "s", vec![0.0, 0.25]));
    assert!(read_with(table, ImportOptions::new().with_x_step(0.0)).is_err());
}

#[test]
fn a_setting_without_effect_is_named() {
    let options = ImportOptions::new().with_date_order(DateOrder::DayFirst);
    assert_warns(&read_with("n,a\n1,2\n", options).unwrap(), &["option date-order has no effect"]);
    let options = ImportOptions::new().with_start(time("2026-01-01"));
    let dated = read_with("date,cell,voltage\n2026-03-02,1,2.2\n", options).unwrap();
    assert_warns(&dated, &["option start has no effect"]);
}

#[test]
fn dates_that_are_not_the_first_column_are_pointed_out() {
    assert_warns(&read("a,day\n5,2026-03-02\n"), &["\"day\"", "option x-column"]);
}

#[test]
fn a_time_without_a_unit_is_in_seconds_with_a_warning() {
    assert_warns(&read("Time,a\n0,1\n"), &["\"Time\"", "seconds"]);
    assert_eq!(read("time_ms,a\n0,1\n").channels()[0].x().unit(), "ms");
}

#[test]
fn even_spacing_is_found_within_the_printed_digits_only() {
    assert_eq!(spacing_of(&["0.1", "0.2", "0.3", "0.4"]), Some((0.1, 0.1)));
    assert_eq!(spacing_of(&["0.000", "0.333", "0.667", "1.000"]), Some((0.0, 1.0 / 3.0)));
    assert_eq!(spacing_of(&["0", "0.333", "0.667", "1"]), None);
    assert_eq!(spacing_of(&["0", "1", "3", "4"]), None);
    assert_eq!(spacing_of(&["0.00", "0.01", "0.03", "0.04"]), None);
    assert_eq!(
        x_of(&read(table_of(["0.1", "0.2", "0.3"], "t [s]")).channels()[0]),
        [0.1, 0.2, 0.3]
    );
}

#[test]
fn row_numbers_give_way_to_a_time_column() {
    let expected = ["a [] [5.0, 6.0] over s [0.0, 0.5]"];
    assert_eq!(with_x(&read(",time [s],a\n0,0,5\n1,0.5,6\n")), expected);
    assert_eq!(with_x(&read("No.,a,time_s\n1,5,0\n2,6,0.5\n")), expected);
    assert_eq!(listing(&read("scan,t [s],a\n7,0,5\n8,0.5,6\n"))[0], "scan [] [7.0, 8.0]");
    assert_warns(&read(",time [s],a\n0,0,5\n1,,6\n2,1,7\n"), &["line 3", "x is missing"]);
    for other in
        ["n,a,b\n1,0,5\n2,3,6\n", "n,delay [s],b\n1,3,5\n2,0,6\n", "x,time [s]\n1,0\n2,3\n"]
    {
        assert_eq!(x_of(&read(other).channels()[0]), [1.0, 2.0], "{other}");
    }
}

#[test]
fn a_short_year_comes_first_only_where_nothing_else_is_steady() {
    let first_day = |dates: &[&str], hint: &str| {
        let recording = read(table_of(dates, "date"));
        assert_warns(&recording, &[dates[0], hint]);
        start_of(&recording)[..10].to_owned()
    };
    let (other, ymd) = ("option date-order says", "\"ymd\"");
    assert_eq!(
        first_day(&["26.04.08 23:00", "26.04.08 23:30", "26.04.09 00:00"], other),
        "2026-04-08"
    );
    assert_eq!(first_day(&["26/04/29", "26/04/30", "26/05/01"], other), "2026-04-29");
    assert_eq!(first_day(&["99.04.08 10:00", "99.04.08 11:00"], other), "1999-04-08");
    assert_eq!(
        first_day(&["26.04.08 23:00", "26.04.08 23:30", "27.04.08 00:00"], ymd),
        "2008-04-26"
    );
    assert_eq!(first_day(&["26.04.08 22:00", "26.04.08 23:00"], ymd), "2008-04-26");
    assert_refused(table_of(["29.04.26", "30.04.26", "31.04.26"], "date"), &["line 4"]);

    let apart = read("date;time;a\n26.04.08;23:00;1\n26.04.08;23:30;2\n26.04.09;00:00;3\n");
    assert_eq!(x_of(&apart.channels()[0]), [0.0, 1800.0, 3600.0]);
    let options = ImportOptions::new().with_date_order("ymd".parse().unwrap());
    let told = read_with(table_of(["12/04/08"], "date"), options.clone()).unwrap();
    assert_eq!((start_of(&told).as_str(), told.warnings()), ("2012-04-08T00:00:00", &[][..]));
    assert!(read_with(table_of(["12/04/2008"], "date"), options).is_err());
}

#[test]
fn a_heading_may_state_the_zone() {
    for (heading, zone) in [
        ("Time, GMT+02:00", "+02:00"),
        ("time [UTC]", "+00:00"),
        ("Date (UTC -5)", "-05:00"),
        ("outcome", ""),
    ] {
        let recording = read(table_of(["2026-03-02 09:15"], heading));
        assert_eq!(start_of(&recording), format!("2026-03-02T09:15:00{zone}"));
    }
}

#[test]
fn times_of_day_keep_their_offsets() {
    let table = table_of(["01:59:59+01:00", "03:00:00+02:00"], "time");
    assert_eq!(x_of(&read(&table).channels()[0]), [7199.0, 7200.0]);
    let dated = read_with(&table, ImportOptions::new().with_start(time("2026-03-29"))).unwrap();
    assert_eq!(
        (start_of(&dated).as_str(), dated.warnings()),
        ("2026-03-29T00:00:00+01:00", &[][..])
    );
    assert_refused(table_of(["01:00Z", "02:00"], "time"), &["line 3", "zone"]);
}

#[test]
fn a_time_that_is_none_or_could_be_two_is_refused() {
    for text in ["09:60:60", "09:60", "09:15.5"] {
        assert_refused(table_of([text, "10:00"], "time"), &["line 2", text]);
        assert_refused(format!("date;time;a\n2026-03-02;{text};1\n"), &["line 2", text]);
        assert_refused(table_of([format!("2026-03-02 {text}")], "time"), &["line 2", text]);
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn an_exported_axis_comes_back_exact_and_uniform(
        origin in prop_oneof![Just(0.0), (-5000..5000).prop_map(|n| f64::from(n) / 100.0)],
        step in prop_oneof![(1..100_000).prop_map(|rate| 1.0 / f64::from(rate)), (1..5000).prop_map(|n| f64::from(n) / 1e3)],
        len in 2..60,
    ) {
        let heading = "time since 2026-03-02T09:15:00 [s]";
        let in_binary = read(table_of((0..len).map(|row| origin + f64::from(row) * step), heading));
        prop_assert!(in_binary.channels()[0].x().values().as_uniform().is_some());

        let x = meas_core::Series::uniform(origin, step, len as u64).to_vec().unwrap();
        let recording = read(table_of(&x, heading));
        prop_assert_eq!(x_of(&recording.channels()[0]), x);
        prop_assert!(recording.channels()[0].x().values().as_uniform().is_some());
    }
}
