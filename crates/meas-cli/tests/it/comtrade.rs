//! Between relay records, meter data and tables.

use std::fs;

use crate::Desk;

/// A record of three samples with these analog lines, rate lines and rows.
fn record(desk: &Desk, analog: &[&str], rates: &str, rows: &str) {
    let (count, lines) = (analog.len(), analog.join("\n"));
    let date = "02/03/2026,09:15:00.000000";
    let config = format!(
        "S,R,1999\n{count},{count}A,0D\n{lines}\n50\n{rates}\n{date}\n{date}\nASCII\n0.5\n"
    );
    fs::write(desk.path("a.cfg"), config).unwrap();
    fs::write(desk.path("a.dat"), rows).unwrap();
}

fn text(desk: &Desk, name: &str) -> String {
    String::from_utf8(desk.read(name)).unwrap()
}

/// One property of each channel, with `-` for none.
fn shown(desk: &Desk, file: &str, property: &str) -> String {
    let info = desk.json(&format!("info {file} --json"));
    let channels = info["channels"].as_array().unwrap().iter();
    let values = channels.map(|channel| channel["properties"][property].to_string());
    values.collect::<Vec<_>>().join(" ").replace('"', "").replace("null", "-")
}

fn table(desk: &Desk, names: &[&str]) {
    let (names, row) = (names.join(","), ",1".repeat(names.len()));
    fs::write(desk.path("t.csv"), format!("time [s],{names}\n0{row}\n600{row}\n")).unwrap();
}

#[test]
fn a_record_that_is_named_twice_is_taken_once() {
    let desk = Desk::new();
    for files in ["testdata/comtrade/fault.*", "testdata/comtrade/fault.dat"] {
        assert_eq!(desk.meas(&format!("verify {files}")).matches(": ok").count(), 1);
    }
}

#[test]
fn kilovolts_gaps_and_uneven_times_come_back_from_pqdif() {
    let desk = Desk::new();
    let line = "1,VA,A,,kV,0.07,0.5,0,-3,11,1,1,P";
    record(&desk, &[line], "0\n0,3", "1,0,-3\n2,501,\n3,1700,11\n");
    desk.meas("convert a.cfg -o a.pqd");
    desk.meas("convert a.pqd -o b.cfg");
    assert!(text(&desk, "b.cfg").contains(line) && text(&desk, "b.cfg").ends_with("\n0.001\r\n"));
    assert_eq!(text(&desk, "b.dat"), "1,0,-3\r\n2,250500,99999\r\n3,850000,11\r\n");

    let floats = desk.run("convert a.pqd -o c.cfg --comtrade-data float32");
    assert!(!floats.stderr.contains("rounded") && text(&desk, "c.cfg").contains(line));
}

#[test]
fn symmetrical_components_are_no_phases() {
    let desk = Desk::new();
    let lines = ["IA", "I1", "I2 Mag"].map(|name| format!("1,{name},,,A,1,0,0,0,9,1,1,P"));
    let lines = lines.each_ref().map(String::as_str);
    record(&desk, &lines, "1\n1000,3", "1,0,1,1,1\n2,0,1,1,1\n3,0,1,1,1\n");
    desk.meas("convert a.cfg -o a.pqd");
    assert_eq!(shown(&desk, "a.pqd", "phase"), "AN - -");
}

#[test]
fn what_names_do_not_tell_can_be_set() {
    let desk = Desk::new();
    table(&desk, &["Vr [V]", "Vy [V]", "Vb [V]", "Pst", "CH4"]);
    desk.meas("convert t.csv -o plain.pqd");
    assert_eq!(shown(&desk, "plain.pqd", "phase"), "- - - - -");

    let sets = "--set Vr.phase=A --set Vb.phase=L3 --set CH4.unit=kA --set V.phase=B";
    let ran = desk.run(&format!("convert t.csv -o set.pqd --nominal 230 {sets}"));
    assert!(ran.stderr.contains("no channel has the name: \"V\""), "{}", ran.stderr);
    assert_eq!(shown(&desk, "set.pqd", "phase"), "AN - CN - -");
    assert_eq!(shown(&desk, "set.pqd", "nominal"), "230.0 230.0 230.0 - -");
    assert!(shown(&desk, "set.pqd", "quantity").ends_with("current"));

    desk.meas("convert set.pqd -o again.pqd --set Vy.phase=b");
    assert_eq!(shown(&desk, "again.pqd", "phase"), "AN BN CN - -");
    assert!(desk.run("convert t.csv -o x.pqd --set phase=Q").stderr.contains("expected a phase"));
}
