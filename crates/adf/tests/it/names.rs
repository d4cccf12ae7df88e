//! The date in a stream's name.

use adf::Model;

use crate::support::*;

fn named(names: &[&str]) -> Model {
    let (paths, bytes) =
        (Vec::from_iter(names.iter().map(|name| format!("Data/{name}"))), set(&[2250]));
    model(&Vec::from_iter(paths.iter().map(|path| (path.as_str(), &bytes[..]))))
}

fn dates(model: &Model) -> Vec<String> {
    let dates = model.batteries()[0].readings().iter().map(|set| set.date());
    dates.map(|date| date.map_or("none".into(), |date| date.to_string()[..10].into())).collect()
}

#[test]
fn each_form_is_read_and_continued() {
    // A name, its time on 2024-03-15, and the name of a new set of 2025-01-22 18:00.
    let forms = [
        ("20240315", "00:00", "20250122"),
        ("20240315103000", "10:30", "20250122180000"),
        ("03152024", "00:00", "01222025"),
        ("15032024", "00:00", "22012025"),
        ("45366", "00:00", "45679"),
        ("45366.4375", "10:30", "45679.75"),
        ("45366,25", "06:00", "45679,75"),
        ("2024-03-15", "00:00", "2025-01-22"),
        ("2024_03_15 10.30", "10:30", "2025_01_22 18.00"),
        ("3-15-2024", "00:00", "1-22-2025"),
        ("03 15 24", "00:00", "01 22 25"),
        ("15.03.2024", "00:00", "22.01.2025"),
        ("0000B136", "00:00", "0000B26F"),
        ("40e626c000000000", "00:00", "40e64df800000000"),
        ("00000000C026E640", "00:00", "00000000F84DE640"),
        ("Data20240315", "00:00", "Data20250122"),
        ("R_45366", "00:00", "R_45679"),
        ("D0000B136", "00:00", "D0000B26F"),
    ];
    for (name, clock, next) in forms {
        let mut model = named(&[name]);
        assert_warns(model.warnings(), &[]);
        let battery = &mut model.batteries_mut()[0];
        assert_eq!(
            battery.readings()[0].date(),
            Some(time(&format!("2024-03-15T{clock}"))),
            "{name}"
        );
        battery.add_readings(&visit("2025-01-22T18:00", &[2.2])).unwrap();
        assert_eq!(set_names(battery), [name, next]);
        assert_eq!(parse(&written(&model)).unwrap().difference(&model).unwrap(), None);
    }
}

#[test]
fn one_order_of_day_and_month_serves_all_names() {
    let settled = named(&["01-02-2024", "25-12-2023"]);
    assert_eq!(dates(&settled), ["2023-12-25", "2024-02-01"]);
    assert_warns(settled.warnings(), &[]);

    let open = named(&["01-02-2024", "05-05-99"]);
    assert_eq!(dates(&open), ["1999-05-05", "2024-01-02"]);
    assert_warns(open.warnings(), &["month first"]);

    let clashing = named(&["13-01-2024", "01-13-2024", "01-14-2024"]);
    assert_eq!(dates(&clashing), ["2024-01-13", "2024-01-14", "none"]);
}

#[test]
fn other_names_give_undated_sets_after_the_dated_ones() {
    for name in ["first visit", "19790101", "20240230", "00012", "1e5", "ééééé1"] {
        let model = named(&[name, "45366", "20230101"]);
        assert_eq!(dates(&model), ["2023-01-01", "2024-03-15", "none"]);
        assert_warns(model.warnings(), &[name]);
    }
}

#[test]
fn many_warnings_are_counted() {
    let names = Vec::from_iter((0..30).map(|number| format!("visit {number}")));
    let model = named(&Vec::from_iter(names.iter().map(String::as_str)));
    assert_eq!(model.batteries()[0].readings().len(), 30);
    assert_warns(&model.warnings()[4..], &["undated", "25 more: undated sets"]);
}
