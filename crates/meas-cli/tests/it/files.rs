//! What Windows makes hard and every system must do: replace an input, go deep, keep bytes as they are.

use std::fs;

use meas_convert::{Conversion, Input};

use crate::{Desk, SAMPLES};

/// Only a file above this size is mapped.
const MAPPED_BYTES: usize = 256 << 10;

/// Writes `long.csv`, whose values do not compress.
fn long_table(desk: &Desk) {
    let row = |n: u32| format!("{},{}\n", f64::from(n) / 44100.0, f64::from(n).sin());
    let rows: String = (0..50_000).map(row).collect();
    fs::write(desk.path("long.csv"), format!("time [s],a [V]\n{rows}")).unwrap();
}

fn length(desk: &Desk, file: &str) -> u64 {
    desk.json(&format!("info --json {file}"))["channels"][0]["len"].as_u64().unwrap()
}

#[test]
fn a_mapped_input_is_replaced_by_convert_and_by_edit() {
    let desk = Desk::new();
    long_table(&desk);
    fs::create_dir(desk.path("big")).unwrap();
    for (file, bulk) in [("a.raw", "a.raw"), ("a.pqd", "a.pqd"), ("a.cfg", "a.dat")] {
        let file = format!("big/{file}");
        desk.meas(&format!("convert long.csv --start 2026-03-02T09:00:00 -o {file}"));
        assert!(desk.read(&format!("big/{bulk}")).len() > MAPPED_BYTES, "{bulk}");
        desk.meas(&format!("edit {file} --rename a=b --in-place"));
        desk.meas(&format!("edit {file} --rename b=c -o ./{file} --force"));
        desk.meas(&format!("convert {file} -o {file} --rebuild --force"));
        desk.meas(&format!("convert {file} -c c --until 1.00001 -o {file} --force"));
        assert_eq!(length(&desk, &file), 44101, "{file}");
    }
    assert_eq!(desk.names("big"), ["a.cfg", "a.dat", "a.pqd", "a.raw"]);
    desk.meas("convert long.csv --until 1.00001 -o long.csv --force");
    assert_eq!(length(&desk, "long.csv"), 44101);
}

#[test]
fn readings_are_added_to_a_mapped_adf_file() {
    let desk = Desk::new();
    fs::create_dir(desk.path("big")).unwrap();
    // A compound file may end in unused sectors.
    let padded = [desk.read(SAMPLES[2]), vec![0; MAPPED_BYTES]].concat();
    fs::write(desk.path("big/a.adf"), padded).unwrap();
    let count = || desk.json("info --json big/a.adf")["channels"].as_array().unwrap().len();
    let before = count();
    desk.meas("convert big/a.adf testdata/tables/quarter.csv -o big/a.adf --force");
    assert!(count() > before);
    assert_eq!(desk.names("big"), ["a.adf"]);
}

#[test]
fn a_chunk_is_replaced_in_a_mapped_file() {
    let desk = Desk::new();
    fs::create_dir(desk.path("big")).unwrap();
    fs::copy(desk.path(SAMPLES[3]), desk.path("big/a.fda")).unwrap();
    for filler in [1, 2] {
        fs::write(desk.path("body"), vec![filler; MAPPED_BYTES]).unwrap();
        desk.meas("chunk replace big/a.fda FDA/DATA body -o big/a.fda --force");
    }
    desk.meas("chunk extract big/a.fda FDA/DATA -o body --force");
    assert!(desk.read("body") == vec![2; MAPPED_BYTES]);
    assert_eq!(desk.names("big"), ["a.fda"]);
}

#[test]
fn a_file_that_a_program_still_reads_is_replaced_and_keeps_its_old_values_there() {
    let desk = Desk::new();
    long_table(&desk);
    desk.meas("convert long.csv --to famos -o big/");
    let open = [Input::open(desk.path("big/long.dat"), &Default::default()).unwrap()];
    desk.meas("convert big/long.dat --until 0.50001 -o big/long.dat --force");
    assert_eq!(length(&desk, "big/long.dat"), 22051);

    Conversion::default().with_force(true).write(&open, desk.path("big/long.dat")).unwrap();
    drop(open);
    assert_eq!(length(&desk, "big/long.dat"), 50_000);
    assert_eq!(desk.names("big"), ["long.dat"]);
}

#[test]
fn a_read_only_output_is_replaced_and_stays_read_only() {
    let desk = Desk::new();
    desk.meas(&format!("convert {} --to csv -o out/", SAMPLES[0]));
    let permissions = || fs::metadata(desk.path("out/drive.csv")).unwrap().permissions();
    let mut read_only = permissions();
    read_only.set_readonly(true);
    fs::set_permissions(desk.path("out/drive.csv"), read_only).unwrap();
    desk.meas(&format!("convert {} --until 0 -o out/drive.csv --force", SAMPLES[0]));
    assert_eq!(desk.read("out/drive.csv").split_inclusive(|byte| *byte == b'\n').count(), 2);
    assert!(permissions().readonly());
    assert_eq!(desk.names("out"), ["drive.csv"]);
}

#[test]
fn paths_may_be_longer_than_260_characters() {
    let (desk, deep) = (Desk::new(), vec!["d".repeat(90); 4].join("/"));
    for flag in ["", "--force"] {
        desk.meas(&format!("convert testdata/comtrade/fault.cfg --to comtrade -o {deep}/ {flag}"));
    }
    desk.meas(&format!("edit {deep}/fault.cfg --set location=Yard --in-place"));
    desk.meas(&format!("convert {deep}/*.cfg -o {deep}/fault.csv"));
    assert_eq!(desk.run(&format!("convert {deep} -o {deep}/fault.csv")).status, 1);
    assert_eq!(desk.names(&deep), ["fault.cfg", "fault.csv", "fault.dat"]);
}

#[test]
fn results_differ_in_more_than_case() {
    let desk = Desk::new();
    for (folder, name) in [("x", "run.dat"), ("y", "RUN.dat")] {
        fs::create_dir(desk.path(folder)).unwrap();
        fs::copy(desk.path(SAMPLES[0]), desk.path(folder).join(name)).unwrap();
    }
    desk.meas("convert x/run.dat y/RUN.dat --to csv -o out/");
    assert_eq!(desk.names("out"), ["RUN.dat-2.csv", "run.dat.csv"]);
}

#[test]
fn folders_are_merged_in_the_same_order_everywhere() {
    let desk = Desk::new();
    for name in ["run10", "run1"] {
        fs::create_dir_all(desk.path("in").join(name)).unwrap();
        fs::write(desk.path(&format!("in/{name}/a.csv")), format!("t,{name}\n0,1\n1,2\n")).unwrap();
    }
    let table = desk.meas("convert in --to csv -o -");
    assert!(table.lines().next().unwrap().ends_with(",run1,run10"), "{table}");
}

#[test]
fn streams_change_no_line_end_and_no_letter() {
    let desk = Desk::new();
    // As Excel saves it in western Europe.
    fs::write(desk.path("in.csv"), b"t [s];\xd6l [\xb0C]\r\n0;1,5\r\n1;2,5\r\n").unwrap();
    let mut piped = desk.command("convert - --csv --to csv -c Öl -o -");
    let table = piped.stdin(fs::File::open(desk.path("in.csv")).unwrap()).output().unwrap().stdout;
    assert_eq!(String::from_utf8(table).unwrap(), "t [s],Öl [°C]\n0.0,1.5\n1.0,2.5\n");

    let mut piped = desk.command("convert - --to pqdif -o -");
    let copy = piped.stdin(fs::File::open(desk.path(SAMPLES[1])).unwrap()).output().unwrap().stdout;
    assert!(copy == desk.read(SAMPLES[1]));
}

#[test]
fn a_large_table_leaves_no_temporary_file() {
    let desk = Desk::new();
    // Text in another encoding is decoded into a file once it is some megabytes long.
    let row = |n| [format!("{n},1,").as_bytes(), &[0xe4; 500], b"\n"].concat();
    let rows: Vec<u8> = (0..12_000).flat_map(row).collect();
    fs::write(desk.path("in.csv"), [&b"t,a,note\n"[..], &rows].concat()).unwrap();
    let convert = || {
        let mut command = desk.command("convert in.csv -c a -o out.dat");
        command.envs(["TMPDIR", "TMP"].map(|name| (name, desk.path("tmp")))).output().unwrap()
    };
    assert_eq!(convert().status.code(), Some(1), "the folder is missing, and was not needed");
    fs::create_dir(desk.path("tmp")).unwrap();
    assert!(convert().status.success() && desk.names("tmp").is_empty());
}
