//! Finding the files of a record.

use std::fs;

use comtrade::{ErrorKind, Model};

use crate::{exercise::exercise, support::*};

#[test]
fn either_name_opens_a_pair_in_any_case() {
    for (config, data) in [("a.cfg", "a.dat"), ("a.CFG", "a.dat"), ("Ab.1.Cfg", "AB.1.dAt")] {
        let folder = tempfile::tempdir().unwrap();
        let [config, data] = [config, data].map(|name| folder.path().join(name));
        fs::write(&config, CONFIG).unwrap();
        let error = Model::open(&config).unwrap_err();
        assert!(error.to_string().ends_with(".dat, which is not there"), "{error}");

        fs::write(&data, DATA).unwrap();
        fs::write(config.with_extension("HDR"), "A fault.\r\n").unwrap();
        assert_eq!(*Model::open(&config).unwrap().header(), "A fault.");
        assert_usual(&Model::open(&data).unwrap());

        fs::write(&config, "[settings]\nrate=5\n").unwrap();
        assert_eq!(Model::open(&data).unwrap_err().kind(), ErrorKind::NotThisFormat);
    }
}

#[test]
fn the_fuzzers_seeds_hold() {
    let mut count = 0;
    for folder in ["../../fuzz/seeds/comtrade", "../../testdata/comtrade"] {
        for entry in fs::read_dir(folder).unwrap() {
            exercise(&fs::read(entry.unwrap().path()).unwrap());
            count += 1;
        }
    }
    assert!(count >= 6);
}
