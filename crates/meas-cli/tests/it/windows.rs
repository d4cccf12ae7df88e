//! Names, devices and open files on Windows.

use std::{fs, os::windows::fs::OpenOptionsExt};

use crate::{Desk, SAMPLES};

#[test]
fn a_name_that_windows_would_not_keep_is_refused() {
    let desk = Desk::new();
    for (output, cause) in [
        ("CON", "for a device"),
        ("nul.csv", "for a device"),
        ("COM1.txt", "for a device"),
        ("aux/", "for a device"),
        ("new/prn/below/", "for a device"),
        ("out.csv.", "would drop the end"),
        ("'out.csv '", "would drop the end"),
        ("run_12:30.csv", "allows no ':'"),
        ("out?.csv", "allows no '?'"),
    ] {
        let ran = desk.run(&format!("convert {} --to csv --force -o {output}", SAMPLES[0]));
        assert!(ran.status == 1 && ran.stderr.contains(cause), "{output}: {}", ran.stderr);
    }
    for command in ["plot", "report", "edit --drop gear"] {
        let ran = desk.run(&format!("{command} {} -o con.svg", SAMPLES[0]));
        assert!(ran.status == 1 && ran.stderr.contains("for a device"), "{}", ran.stderr);
    }
    assert_eq!(desk.names(""), ["testdata"]);
}

#[test]
fn nul_takes_one_result_and_keeps_nothing() {
    let desk = Desk::new();
    for output in ["NUL", "nul --force", r"\\.\NUL"] {
        desk.meas(&format!("convert testdata/famos/rig_*.raw --to csv -o {output}"));
    }
    for command in ["convert --to comtrade", "edit --set location=Yard"] {
        let said = desk.run(&format!("{command} testdata/comtrade/fault.cfg -o NUL")).stderr;
        assert!(said.contains("2 files, so it cannot go to NUL"), "{said}");
    }
    assert_eq!(desk.names(""), ["testdata"]);
}

#[test]
fn a_result_is_not_named_after_a_device() {
    let desk = Desk::new();
    // Such names come from other systems, and only a path that begins with `\\?\` reaches them.
    let folder = fs::canonicalize(desk.path("")).unwrap().join("in");
    fs::create_dir_all(folder.join("con")).unwrap();
    for name in ["aux.raw", "aux_.raw", r"con\com1.raw"] {
        fs::write(folder.join(name), desk.read(SAMPLES[0])).unwrap();
    }
    desk.meas(&format!("convert '{}' --to csv -o out/", folder.display()));
    assert_eq!(desk.names("out"), ["aux_.raw-2.csv", "aux_.raw.csv", "con_"]);
    assert_eq!(desk.names("out/con_"), ["com1_.csv"]);
    fs::remove_dir_all(folder).unwrap();
}

#[test]
fn a_file_that_another_program_holds_is_named_and_its_pair_stays_whole() {
    const FILE_SHARE_READ: u32 = 1;
    let desk = Desk::new();
    desk.meas("convert testdata/comtrade/fault.cfg -o a.cfg");
    let pair = || [desk.read("a.cfg"), desk.read("a.dat")];
    let before = pair();
    for name in ["a.cfg", "a.dat"] {
        let held = fs::File::options().read(true).share_mode(FILE_SHARE_READ).open(desk.path(name));
        let said = desk.run("convert testdata/comtrade/secondary.cff -o a.cfg --force").stderr;
        drop(held.unwrap());
        assert!(said.starts_with(&format!("error: {name}: another program has")), "{said}");
        assert!(pair() == before);
    }
    assert_eq!(desk.names(""), ["a.cfg", "a.dat", "testdata"]);
}

#[test]
fn a_file_is_the_same_in_any_case() {
    let desk = Desk::new();
    fs::create_dir(desk.path("in")).unwrap();
    for (old, new) in [("fault.cfg", "in/Fault.cfg"), ("fault.dat", "in/FAULT.Dat")] {
        fs::copy(desk.path("testdata/comtrade").join(old), desk.path(new)).unwrap();
    }
    assert_eq!(desk.meas(r"verify IN\fault.*").matches(": ok").count(), 1);
    let said = desk.run("convert in/fault.cfg --to comtrade -o IN/ --force").stderr;
    assert!(said.contains("would replace an input"), "{said}");
    desk.meas("convert in/fault.cfg -o IN/FAULT.CFG --rebuild --force");

    // An earlier result is no input, however it is spelt.
    desk.meas("convert in -o in/all.pqd");
    let first = desk.json("info --json in/all.pqd")["channels"].clone();
    desk.meas("convert in -o in/ALL.PQD --force");
    assert_eq!(desk.json("info --json in/all.pqd")["channels"], first);
}

#[test]
fn wildcards_take_backslashes_brackets_and_any_case() {
    let desk = Desk::new();
    fs::rename(desk.path("testdata/famos"), desk.path("run [1]")).unwrap();
    let whole = fs::canonicalize(desk.path("run [1]")).unwrap().display().to_string();
    for folder in ["run [1]", r".\run ???", &whole, whole.trim_start_matches(r"\\?\")] {
        let lines = desk.meas(&format!(r"info --json '{folder}\RIG_*.RAW'"));
        assert_eq!(lines.lines().count(), 3, "{folder}");
    }
    fs::rename(desk.path("run [1]/drive.dat"), desk.path("Öl März.dat")).unwrap();
    assert_eq!(desk.meas("info --json öl*MÄRZ.dat").lines().count(), 1);
    assert_eq!(desk.run("info *.none").stderr, "error: *.none: no file has such a name\n");
}

#[test]
fn a_scan_leaves_out_what_windows_hides() {
    const FILE_ATTRIBUTE_HIDDEN: u32 = 2;
    let desk = Desk::new();
    let mut hidden = fs::File::options();
    hidden.write(true).create_new(true).attributes(FILE_ATTRIBUTE_HIDDEN);
    hidden.open(desk.path("testdata/adf/lock.adf")).unwrap();
    assert_eq!(desk.meas("verify testdata/adf").matches(": ok").count(), 3);
}
