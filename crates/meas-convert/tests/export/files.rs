use std::{fs, ops::Range, path::Path};

use meas_convert::{ComtradeData, ComtradeOptions, Conversion, OutputFormat};
use meas_core::{ChannelKind, Error, SampleType, Scale, Series, Source};

use crate::{channel, input, time};

const DRIVE: &str = "../../testdata/famos/drive.dat";

fn names_in(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut names: Vec<String> = entries.collect();
    names.sort();
    names
}

#[test]
fn a_failure_midway_leaves_the_old_file_and_nothing_else() {
    struct BreaksLate;

    impl Source for BreaksLate {
        fn fetch(&self, range: Range<u64>) -> meas_core::Result<Series> {
            if range.end > 900_000 {
                Err(Error::damaged("bad record"))
            } else {
                Ok(Series::missing(range.end - range.start))
            }
        }
    }

    let folder = tempfile::tempdir().unwrap();
    let output = folder.path().join("out.csv");
    fs::write(&output, "old").unwrap();
    let inputs = [input(
        "in.dat",
        vec![channel("v", 0.0, 1.0, Series::lazy(BreaksLate, SampleType::F64, 1_000_000))],
    )];
    let failure = Conversion::default().with_force(true).write(&inputs, &output).unwrap_err();
    assert_eq!(failure.to_string(), "in.dat: bad record");
    assert_eq!(fs::read_to_string(&output).unwrap(), "old");
    assert_eq!(names_in(folder.path()), ["out.csv"]);
}

#[test]
fn a_folder_gives_each_input_its_own_output_and_a_rerun_skips_them() {
    let folder = tempfile::tempdir().unwrap();
    let (source, target) = (folder.path().join("in"), folder.path().join("out/"));
    fs::create_dir_all(source.join("deep")).unwrap();
    for name in ["a.dat", "a.raw", "b.dat", "deep/b.dat"] {
        fs::copy(DRIVE, source.join(name)).unwrap();
    }
    fs::write(source.join("bad.dat"), "|CF,2,1,1;|CK").unwrap();
    fs::write(source.join("notes.txt"), "not a recording").unwrap();
    fs::copy("../../testdata/relic/tree-v3.rgt", source.join("texture.rgt")).unwrap();

    let conversion = Conversion::default().with_format(OutputFormat::Csv).with_skip_existing(true);
    let summary = conversion.run(&[&source], &target, &()).unwrap();
    assert_eq!(names_in(&target), ["a.dat.csv", "a.raw.csv", "b.csv", "deep"]);
    assert_eq!(names_in(&target.join("deep")), ["b.csv"]);
    assert_eq!(summary.passed_over(), 2);
    assert!(summary.into_result().unwrap_err().file().unwrap().ends_with("bad.dat"));

    let again = conversion.run(&[&source], &target, &()).unwrap();
    assert_eq!(again.outcomes().iter().filter(|outcome| outcome.is_skipped()).count(), 4);
}

#[test]
fn a_comtrade_companion_never_replaces_an_input() {
    let folder = tempfile::tempdir().unwrap();
    let source = folder.path().join("run.dat");
    fs::copy(DRIVE, &source).unwrap();
    let summary =
        Conversion::default().with_force(true).run(&[&source], folder.path().join("run.cfg"), &());
    assert!(
        summary.unwrap().into_result().unwrap_err().to_string().contains("would replace an input")
    );
    assert_eq!(fs::read(&source).unwrap(), fs::read(DRIVE).unwrap());
    assert_eq!(names_in(folder.path()), ["run.dat"]);
}

#[test]
fn comtrade_has_the_bytes_that_the_standard_lays_out() {
    let start = time("2026-03-02T09:15:00");
    let volts = Series::from(&[-2_i16, 300]).with_scale(Scale::linear(0.5, 1.0));
    let channels = vec![
        channel("V, a", -0.001, 0.001, volts).with_unit("V").with_start(start),
        channel("trip", -0.001, 0.001, &[0_u8, 1])
            .with_kind(ChannelKind::Digital)
            .with_start(start),
    ];
    let write = |data| {
        let folder = tempfile::tempdir().unwrap();
        let conversion =
            Conversion::default().with_comtrade(ComtradeOptions::default().with_data(data));
        conversion.write(&[input("f", channels.clone())], folder.path().join("r.cfg")).unwrap();
        ["r.cfg", "r.dat"].map(|name| fs::read(folder.path().join(name)).unwrap())
    };
    let [config, ascii] = write(ComtradeData::Ascii);
    assert_eq!(
        String::from_utf8(config).unwrap(),
        ",,1999\r\n2,1A,1D\r\n1,V; a,,,V,0.5,1,0,-2,300,1,1,P\r\n1,trip,,,0\r\n0\r\n1\r\n1000,2\r\n\
         02/03/2026,09:14:59.999000\r\n02/03/2026,09:15:00.000000\r\nASCII\r\n1\r\n"
    );
    assert_eq!(ascii, b"1,0,-2,0\r\n2,1000,300,1\r\n");
    let [_, binary] = write(ComtradeData::Binary);
    assert_eq!(binary, b"\x01\0\0\0\0\0\0\0\xfe\xff\0\0\x02\0\0\0\xe8\x03\0\0\x2c\x01\x01\0");
}
