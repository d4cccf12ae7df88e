//! What the command says when it cannot do as it is asked.

use std::fs;

use crate::Desk;

#[test]
fn a_flag_without_effect_warns() {
    let desk = Desk::new();
    for (line, warning) in [
        ("info --x-column a", "the input is FAMOS; --x-column has no effect"),
        ("verify --start 2026-03-02T09:15", "the input is FAMOS; --start has no effect"),
        (
            "plot --transducer-ratios -o a.svg",
            "the input is FAMOS; --transducer-ratios has no effect",
        ),
        ("convert --bitrate 512 -o a.csv", "the output is CSV; --bitrate has no effect"),
        ("convert --separator ; -o a.json", "the input is FAMOS; --separator has no effect"),
    ] {
        let ran = desk.run(&format!("{line} testdata/famos/drive.dat"));
        assert!(ran.status == 0 && ran.stderr.contains(warning), "{line}: {}", ran.stderr);
    }
    let ran =
        desk.run("convert testdata/famos/drive.dat --separator ; --bom --encoding 1252 -o b.csv");
    assert!(!ran.stderr.contains("no effect"), "{}", ran.stderr);
}

#[test]
fn a_hint_names_the_inputs_flag_and_a_cell_is_quoted_as_it_is() {
    let desk = Desk::new();
    fs::write(desk.path("marks.csv"), "t;a\n0;1,5\n1;2.5\n").unwrap();
    assert!(desk.run("info marks.csv").stderr.contains("; --decimal"));
    assert!(desk.run("convert marks.csv -o a.csv").stderr.contains("; --input-decimal"));
    fs::write(desk.path("cell.csv"), "t,a\n0,1\n1,2\n--decimal,3\n3,4\n").unwrap();
    let said = desk.run("convert cell.csv -o b.csv").stderr;
    assert!(said.contains("\"--decimal") && !said.contains("\"--input"), "{said}");
}

#[test]
fn an_unknown_file_is_told_what_it_looks_like() {
    let desk = Desk::new();
    fs::write(desk.path("log.asc"), "t,a\n0,1\n").unwrap();
    fs::write(desk.path("run.mf4"), b"MDF     4.10    \0\0").unwrap();
    let [text, other] = ["log.asc", "run.mf4"].map(|name| desk.run(&format!("info {name}")).stderr);
    assert!(
        ["FAMOS", "Parquet", "WAV", "--csv reads"].iter().all(|word| text.contains(word)),
        "{text}"
    );
    assert!(other.contains("ASAM MDF") && !other.contains("--csv"), "{other}");
}

#[test]
fn a_salvage_that_recovers_no_value_fails_and_writes_nothing() {
    let desk = Desk::new();
    for sample in ["famos/drive.dat", "pqdif/feeder.pqd"] {
        fs::write(desk.path("cut"), &desk.read(&format!("testdata/{sample}"))[..700]).unwrap();
        for command in ["convert -o out.csv", "info"] {
            let ran = desk.run(&format!("{command} cut --salvage"));
            assert_eq!(ran.status, 1, "{command} {sample}: {}", ran.stderr);
        }
        assert!(!desk.path("out.csv").exists());
    }
}

#[test]
fn set_frequency_and_nominal_reach_the_result() {
    let desk = Desk::new();
    fs::write(desk.path("in.csv"), "t [s],Va [V],Vab [kV],Ia [A]\n0,230,0.4,1\n1,231,0.4,2\n")
        .unwrap();
    let json = desk.json(
        "convert in.csv --set 'instrument=bay 4' --frequency 50 --nominal 230 --to json -o -",
    );
    assert_eq!(json["properties"]["instrument"], "bay 4");
    assert_eq!(json["properties"]["nominal_frequency"], 50.0);
    let nominals = [0, 1, 2].map(|at| json["channels"][at]["properties"]["nominal"].as_f64());
    assert_eq!(nominals, [Some(230.0), Some(230.0 * 3_f64.sqrt() / 1e3), None]);
    assert_eq!(desk.run("convert in.csv --set trigger_time=noon -o a.json").status, 2);
}

#[cfg(feature = "arrow")]
#[test]
fn any_time_that_nanoseconds_cannot_hold_is_told() {
    let desk = Desk::new();
    let rows = "time,v\n2020-01-01 00:00,1\n9999-12-31 00:00,2\n2020-01-02 00:00,3\n";
    std::fs::write(desk.path("far.csv"), rows).unwrap();
    let said = desk.run("convert far.csv --clock -o far.parquet").stderr;
    assert!(said.contains("2262 are null: \"v\"; --time-unit us"), "{said}");
}
