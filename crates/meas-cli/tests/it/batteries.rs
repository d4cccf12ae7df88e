//! A technician's quarter: a typed sheet, the battery's file, and what needs attention.

use std::fs;

use crate::Desk;

const STATION: &str = "testdata/adf/substation.adf";
const QUARTER: &str = "testdata/tables/quarter.csv";

fn desk_with(sheets: &[(&str, &str)]) -> Desk {
    let desk = Desk::new();
    sheets.iter().for_each(|(name, text)| fs::write(desk.path(name), text).unwrap());
    desk
}

fn attention(desk: &Desk, file: &str) -> Vec<u64> {
    let info = desk.json(&format!("info --json {file}"));
    let cells = info["assessments"][0]["attention"].as_array().unwrap();
    cells.iter().map(|cell| cell["cell"].as_u64().unwrap()).collect()
}

fn largest(desk: &Desk, file: &str, quantity: &str) -> f64 {
    let info = desk.json(&format!("info --json --stats {file} --channel {quantity}"));
    info["channels"][0]["stats"]["max"].as_f64().unwrap()
}

#[test]
fn a_quarter_joins_the_file_which_keeps_all_it_had() {
    let desk = Desk::new();
    let before = desk.json(&format!("info --json {STATION}"));
    // The sheet may come first, and adding it twice adds it once.
    for _ in 0..2 {
        desk.meas(&format!("convert {QUARTER} {STATION} -o {STATION} --force --set model=GN-600"));
    }
    let (after, dump) =
        (desk.json(&format!("info --json {STATION}")), desk.meas(&format!("dump {STATION}")));
    assert_eq!(after["groups"].as_array().unwrap().len(), 5);
    assert_eq!(after["groups"][4]["id"], "Station battery/20260616");
    assert_eq!(after["groups"][4]["properties"]["model"], "GN-600");
    assert!(dump.contains("high 2.33") && dump.contains("Asset tag"), "{dump}");
    let [old, new] = [&before, &after].map(|info| info["variables"][0]["value"].as_str().unwrap());
    assert!(
        new.starts_with(old.trim_end()) && new.matches("cell 4, Notes: post cracked").count() == 1,
        "{new}"
    );
    assert_eq!(attention(&desk, STATION)[0], 4);
}

#[test]
fn a_sheet_with_no_battery_must_be_told_which_of_several() {
    let desk = desk_with(&[("q.csv", "Date,Cell,Volts\n2026-05-04,1,13.5\n2026-05-04,2,13.4\n")]);
    let command = "convert testdata/adf/two-batteries.adf q.csv -o new.adf";
    assert!(desk.run(command).stderr.contains("--set battery=NAME"));
    desk.meas(&format!("{command} --set 'battery=ups 1'"));
    let assessments = &desk.json("info --json new.adf")["assessments"];
    assert_eq!(
        (&assessments[1]["battery"], &assessments[1]["stream"]),
        (&"UPS 1".into(), &"20260504".into())
    );
}

#[test]
fn sheets_of_one_day_and_of_other_lengths_make_one_file() {
    let desk = desk_with(&[
        ("a.csv", "Date,Cell,Volts\n2026-01-05,1,2.25\n"),
        ("b.csv", "Date,Cell,SG\n2026-01-05,1,1.215\n2026-01-05,2,1.22\n"),
    ]);
    desk.meas("convert a.csv b.csv -o new.adf");
    assert_eq!(
        [largest(&desk, "new.adf", "voltage"), largest(&desk, "new.adf", "specific_gravity")],
        [2.25, 1.22]
    );
}

#[test]
fn values_with_no_unit_are_taken_in_the_one_that_fits() {
    let desk = desk_with(&[("a.csv", "cell,voltage,IR,SG,temp\n1,2250,0.415,1215,77\n")]);
    assert!(desk.run("convert a.csv -o a.adf").stderr.contains("no date; --start"));
    let said = desk.run("convert a.csv -o a.adf --start 2026-04-15").stderr;
    for (quantity, unit, value) in [
        ("voltage", "mV", 2.25),
        ("internal_resistance", "mΩ", 415.0),
        ("specific_gravity", "gravity points", 1.215),
        ("temperature", "°F", 25.0),
    ] {
        assert!(said.contains(&format!("taken as {unit}")), "{said}");
        assert_eq!(largest(&desk, "a.adf", quantity), value);
    }
}

#[test]
fn values_that_contradict_their_unit_or_the_others_stop_the_conversion() {
    for (sheet, parts) in [
        ("cell,Resistance (µΩ)\n1,0.415\n2,0.42\n", ["0.42 µΩ", "in mΩ"]),
        ("cell,Voltage (V)\n1,2.25\n2,2250\n3,2.26\n", ["cell 2", "in mV"]),
    ] {
        let desk = desk_with(&[("a.csv", sheet)]);
        let ran = desk.run("convert a.csv -o a.adf --start 2026-04-15");
        assert!(
            ran.status == 1 && parts.iter().all(|part| ran.stderr.contains(part)),
            "{}",
            ran.stderr
        );
        assert!(!desk.path("a.adf").exists());
    }
}

#[test]
fn a_sheet_is_assessed_as_it_is() {
    let undated =
        "Battery,Cell,Volts,IR\nUPS: A/B,1,2.25,400\n,2,-0.2,410\n,3,2.25,99999\n,4,2.25,405\n";
    let desk = desk_with(&[("a.csv", undated)]);
    assert_eq!((attention(&desk, QUARTER), attention(&desk, "a.csv")), (vec![4], vec![2, 3]));
    let page = desk.meas(&format!("report {QUARTER} -o -"));
    assert!(page.contains("Voltage is 0 V or missing") && page.contains("77.0"));
}

#[test]
fn a_folder_lists_its_batteries_worst_first() {
    let desk = Desk::new();
    fs::rename(desk.path(STATION), desk.path("testdata/adf/zz.adf")).unwrap();
    let listing = desk.meas("info testdata/adf");
    assert!(listing.lines().nth(1).unwrap().contains("Station battery"), "{listing}");
    let page = desk.meas("report testdata/adf -o -");
    let fleet = page.split_once("Batteries, worst first").unwrap().1;
    assert!(fleet.find("Station battery").unwrap() < fleet.find("UPS 1").unwrap());
}

#[test]
fn a_corrected_sheet_takes_the_place_of_a_dropped_set() {
    let sheet = |volts| format!("Date,Cell,Volts\n2026-06-16,1,{volts}\n");
    let desk = desk_with(&[("slip.csv", &sheet(2.52)), ("right.csv", &sheet(2.25))]);
    desk.meas(&format!("convert {STATION} slip.csv -o a.adf"));
    assert!(desk.run("convert a.adf right.csv -o b.adf").stderr.contains("drop that set"));
    desk.meas("edit a.adf --in-place --drop 20260616");
    desk.meas("convert a.adf right.csv -o b.adf");
    desk.meas(&format!("convert {STATION} right.csv -o c.adf"));
    assert!(fs::read(desk.path("b.adf")).unwrap() == fs::read(desk.path("c.adf")).unwrap());
}
