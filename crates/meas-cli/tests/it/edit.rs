//! An edit changes what it should, and nothing else.

use std::fs;

use meas_formats::{adf, pqdif};
use serde_json::{Value, json};

use crate::Desk;

const FEEDER: &str = "testdata/pqdif/feeder.pqd";
const STATION: &str = "testdata/adf/substation.adf";

/// All that `info` says of a file, with the statistics of its values, but for path and positions.
fn content(desk: &Desk, file: &str) -> Value {
    let mut info = desk.json(&format!("info --json --stats {file}"));
    info["path"].take();
    for channel in info["channels"].as_array_mut().unwrap() {
        channel["id"].take();
    }
    info
}

fn channels(content: &mut Value) -> &mut Vec<Value> {
    content["channels"].as_array_mut().unwrap()
}

#[test]
fn famos_and_imc3_change_in_the_named_places_only() {
    let desk = Desk::new();
    for file in ["testdata/famos/drive.dat", "testdata/famos/drive_imc3.dat"] {
        let changes =
            "--rename speed=v --unit speed=m/s --set speed/sensor=GPS --set rig=B7 --drop 'ge*'";
        desk.meas(&format!("edit {file} -o new.dat --force {changes}"));
        let mut expected = content(&desk, file);
        channels(&mut expected).retain(|channel| channel["name"] != "gear");
        let speed = &mut channels(&mut expected)[0];
        (speed["name"], speed["unit"], speed["properties"]["sensor"]) =
            (json!("v"), json!("m/s"), json!("GPS"));
        expected["properties"]["rig"] = json!("B7");
        assert_eq!(content(&desk, "new.dat"), expected);

        // Names are those before the edit, so two can be swapped. Doing so twice gives the same bytes.
        let (before, swap) =
            (desk.read(file), "--in-place --rename speed=gear --rename gear=speed");
        desk.meas(&format!("edit {file} {swap}"));
        assert_eq!(content(&desk, file)["channels"][0]["name"], "gear");
        desk.meas(&format!("edit {file} {swap}"));
        assert!(desk.read(file) == before);
    }
}

#[test]
fn one_of_two_channels_with_one_name_goes_by_its_id() {
    let desk = Desk::new();
    desk.meas("convert testdata/famos/drive.dat -o twins.dat --channel speed --channel brake");
    let mut twins = desk.read("twins.dat");
    let at = twins.windows(5).position(|text| text == b"brake").unwrap();
    twins[at..at + 5].copy_from_slice(b"speed");
    fs::write(desk.path("twins.dat"), twins).unwrap();

    desk.meas("edit twins.dat --in-place --rename 1=second");
    let names = channels(&mut content(&desk, "twins.dat"))
        .iter()
        .map(|own| own["name"].clone())
        .collect::<Vec<_>>();
    assert_eq!(names, ["speed", "second"]);
}

#[test]
fn pqdif_changes_its_data_source_and_keeps_the_other_records() {
    let desk = Desk::new();
    desk.meas(&format!(
        "edit {FEEDER} -o new.pqd --rename 'Va RMS=L1' --unit 'Ia RMS*=V' --set location=Yard"
    ));
    let mut expected = content(&desk, FEEDER);
    for channel in channels(&mut expected) {
        let name = channel["name"].as_str().unwrap().to_owned();
        if channel["properties"]["channel_name"] == "Va RMS" {
            (channel["name"], channel["properties"]["channel_name"]) =
                (json!(name.replace("Va RMS", "L1")), json!("L1"));
        } else if name.starts_with("Ia RMS") {
            channel["unit"] = json!("V");
        }
    }
    for group in expected["groups"].as_array_mut().unwrap() {
        group["properties"]["location"] = json!("Yard");
    }
    assert_eq!(content(&desk, "new.pqd"), expected);

    let [old, new] = [FEEDER, "new.pqd"]
        .map(|file| pqdif::Structure::parse(desk.read(file).into(), &Default::default()).unwrap());
    let pairs = old.records().iter().zip(new.records());
    let changed = pairs.filter(|(old, new)| old.stored() != new.stored()).map(|(old, _)| old.tag());
    assert_eq!(Vec::from_iter(changed), [pqdif::Tag::REC_DATA_SOURCE]);
    desk.meas("verify --strict new.pqd");
}

#[test]
fn pqdif_drops_series_and_keeps_the_others() {
    let desk = Desk::new();
    desk.meas(&format!("edit {FEEDER} -o new.pqd --drop 'Vb RMS min' --drop '*THD'"));
    let mut expected = content(&desk, FEEDER);
    let is_dropped = |name: &str| name == "Vb RMS min" || name.ends_with("THD");
    channels(&mut expected).retain(|channel| !is_dropped(channel["name"].as_str().unwrap()));
    assert_eq!(content(&desk, "new.pqd"), expected);
    desk.meas("verify --strict new.pqd");
}

#[test]
fn comtrade_changes_in_the_named_fields_only() {
    let desk = Desk::new();
    let (config, data) = ("testdata/comtrade/fault.cfg", "testdata/comtrade/fault.dat");
    desk.meas(&format!("edit {config} -o new.cfg --rename VA=U1 --unit IA=kA --set location=Yard"));
    let expected = String::from_utf8(desk.read(config)).unwrap().replace("Mill Road,", "Yard,");
    let expected =
        expected.replace("1,VA,", "1,U1,").replace("4,IA,A,Feeder 7,A,", "4,IA,A,Feeder 7,kA,");
    assert_eq!(String::from_utf8(desk.read("new.cfg")).unwrap(), expected);
    assert!(desk.read("new.dat") == desk.read(data));

    for file in [config, "testdata/comtrade/secondary.cff"] {
        let mut expected = content(&desk, file);
        channels(&mut expected).remove(1);
        desk.meas(&format!("edit {file} --in-place --drop 1"));
        assert_eq!(content(&desk, file)["channels"], expected["channels"]);
    }
}

#[test]
fn adf_changes_in_the_named_streams_only() {
    let desk = Desk::new();
    let open = |file| adf::Model::open(desk.path(file)).unwrap();
    let limits = "--limit voltage=2.18:2.31 --limit temperature=50:95 --temperature-unit F";
    desk.meas(&format!(
        "edit {STATION} -o new.adf {limits} --set location=Yard --set comments=Sound"
    ));
    let mut expected = open(STATION);
    let battery = &mut expected.batteries_mut()[0];
    battery.set_bound(adf::Quantity::Voltage, Some(adf::Bound::new(2.18, 2.25, 2.31))).unwrap();
    battery.set_bound(adf::Quantity::Temperature, Some(adf::Bound::new(10.0, 25.0, 35.0))).unwrap();
    battery.set_location("Yard").unwrap();
    battery.set_comments("Sound").unwrap();
    assert_eq!(open("new.adf").difference(&expected).unwrap(), None);

    let file = "testdata/adf/two-batteries.adf";
    desk.meas(&format!("edit {file} -o two.adf --set 'UPS 1/model=X' --rename 'UPS 1=A'"));
    let (old, new) = (open(file), open("two.adf"));
    let facts = |battery: &adf::Battery| (battery.name().to_owned(), battery.model());
    assert_eq!(facts(&new.batteries()[0]), ("A".into(), Some("X".into())));
    assert_eq!(facts(&new.batteries()[1]), facts(&old.batteries()[0]));
}

#[test]
fn a_refused_edit_says_why_and_leaves_the_file() {
    let desk = Desk::new();
    let drive = "testdata/famos/drive.dat";
    for (file, changes, cause) in [
        (drive, "--rename sped=v", "did you mean \"speed\"?"),
        (drive, "--rename speed=gear", "two channels would be named \"gear\""),
        (drive, "--rename '*speed=v'", "cannot share a name"),
        (drive, "--drop '*'", "no channel would be left"),
        (drive, "--limit voltage=1:2", "only ADF has limits"),
        (FEEDER, "--unit 'Va RMS*=furlong'", "the unit \"furlong\""),
        (FEEDER, "--set colour=red", "the property \"colour\""),
        ("testdata/comtrade/fault.cfg", "--rename VA=a,b", "comma"),
        (STATION, "--drop voltage", "cannot drop \"voltage\""),
        (STATION, "--set location=Yard --limit voltage=13:14", "baseline of 2.25"),
        (STATION, "--limit voltage=2.31:2.18", "2.31, is not below"),
        (STATION, "--limit temperature=60:90", "--temperature-unit F"),
        (STATION, "--limit internal_resistance=:0.6", "µΩ, found 0.6"),
        ("testdata/tables/cells.csv", "--drop voltage", "CSV cannot be edited"),
    ] {
        let before = desk.read(file);
        let ran = desk.run(&format!("edit {file} --in-place {changes}"));
        assert!(ran.status == 1 && ran.stderr.contains(cause), "{changes}: {}", ran.stderr);
        assert!(desk.read(file) == before);
    }
    for wrong in
        ["--drop gear", "--in-place", "-o a.csv --drop gear", "--in-place --limit voltage=2"]
    {
        assert_eq!(desk.run(&format!("edit {drive} {wrong}")).status, 2, "{wrong}");
    }
    assert!(desk.run(&format!("edit {drive} -o {drive} --drop gear")).stderr.contains("--force"));
}
