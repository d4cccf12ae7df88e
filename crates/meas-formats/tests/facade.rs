//! Every format through the one interface.

#![cfg(all(
    feature = "adf",
    feature = "comtrade",
    feature = "famos",
    feature = "pqdif",
    feature = "relic"
))]

use std::{fs, path::PathBuf};

use meas_formats::{
    File, Format, Options, dump_at, is_recognised,
    meas_core::{Bytes, ErrorKind, ReadOptions},
    verify,
};

fn sample(name: &str) -> PathBuf {
    PathBuf::from("../../testdata").join(name)
}

fn bytes(name: &str) -> Bytes {
    fs::read(sample(name)).unwrap().into()
}

const SAMPLES: [(&str, Format); 10] = [
    ("famos/drive.dat", Format::Famos),
    ("famos/drive_imc3.dat", Format::Imc3),
    ("pqdif/minimal.pqd", Format::Pqdif),
    ("adf/substation.adf", Format::Adf),
    ("relic/tree-v1.rgd", Format::Chunky),
    ("relic/beep-mono-256.fda", Format::Fda),
    ("relic/hum-looped.aifc", Format::Aifc),
    ("comtrade/secondary.cff", Format::Comtrade),
    ("comtrade/fault.cfg", Format::Comtrade),
    ("comtrade/fault.dat", Format::Comtrade),
];

#[test]
fn each_format_opens_dumps_and_round_trips() {
    for (name, format) in SAMPLES {
        let file = File::open(sample(name), &Options::default()).unwrap();
        assert_eq!(file.format(), format, "{name}");
        assert!(verify(&file).unwrap().round_trips(), "{name}");
        let mut entries = 0;
        dump_at(sample(name), &bytes(name), file.options(), &mut |_| entries += 1).unwrap();
        assert!(entries > 1, "{name}");
        assert_eq!(is_recognised(&bytes(name)[..64]), file.pair().is_none(), "{name}");
    }
}

#[test]
fn a_signature_counts_for_more_than_a_name() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name| folder.path().join(name);
    fs::write(path("a.cfg"), bytes("comtrade/fault.cfg")).unwrap();
    fs::write(path("a.dat"), bytes("famos/drive.dat")).unwrap();
    fs::write(path("b.adf"), bytes("pqdif/minimal.pqd")).unwrap();
    let format = |name| File::open(path(name), &Options::default()).unwrap().format();
    assert_eq!((format("a.dat"), format("b.adf")), (Format::Famos, Format::Pqdif));
}

#[test]
fn other_bytes_are_named() {
    let message = |bytes: Bytes| {
        let error = File::parse("x", bytes, &Options::default()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::NotThisFormat);
        error.to_string()
    };
    assert!(message(Bytes::new()).contains("found an empty file"));
    assert!(message("time,speed".into()).contains("COMTRADE), found \"time,speed\""));
    assert!(message(bytes("comtrade/fault.cfg")).contains("beside its .dat"));
}

#[test]
fn verify_finds_what_a_salvaged_file_has_lost() {
    let whole = bytes("pqdif/feeder.pqd");
    let salvage = Options::default().with_read(ReadOptions::new().with_salvage(true));
    assert!(!File::parse("whole", whole.clone(), &salvage).unwrap().needed_salvage());

    let cut = File::parse("cut", whole.slice(..whole.len() - 10), &salvage).unwrap();
    assert!(cut.needed_salvage());
    let found = verify(&cut).unwrap();
    assert!(found.exact_difference().unwrap().starts_with("first difference at byte "));
    assert!(!found.round_trips() && !found.warnings().is_empty());
}

#[test]
fn verify_adds_what_only_a_full_reading_shows() {
    let text = String::from_utf8(bytes("comtrade/secondary.cff").into()).unwrap();
    let file =
        File::parse("x", text.replace("\n100,", "\n7,").into(), &Options::default()).unwrap();
    let (found, known) = (verify(&file).unwrap(), file.recording().warnings().len());
    assert!(found.warnings()[known].message().contains("row 100"));
}
