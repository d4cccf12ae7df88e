//! The committed files: samples, fuzz seeds and fuzz finds.

use std::fs;

use adf::ReadOptions;

use crate::{exercise, support::*};

fn files_in(folder: &str) -> Vec<Vec<u8>> {
    let entries = fs::read_dir(folder).unwrap();
    Vec::from_iter(entries.map(|entry| fs::read(entry.unwrap().path()).unwrap()))
}

#[test]
fn samples_are_clean() {
    let samples = files_in("../../testdata/adf");
    assert!(samples.len() >= 3);
    for file in samples {
        open_strictly(&file);
        assert_warns(parse(&file).unwrap().recording().unwrap().warnings(), &[]);
        exercise::container(&file);
    }
}

#[test]
fn seeds_and_finds_pass() {
    for input in ["../../fuzz/seeds/adf_streams", "tests/finds"].into_iter().flat_map(files_in) {
        exercise::container(&input);
        exercise::streams(&input);
    }
}

#[test]
fn the_dump_gives_offsets_and_stored_values() {
    let file = sample("aligned-day-numbers.adf");
    let entries = dumped(&file, &ReadOptions::new());
    let find = |name| entries.iter().find(|entry| entry.name() == name).unwrap();
    let line = |name| {
        (
            find(name).depth(),
            find(name).offset().unwrap(),
            find(name).size().unwrap(),
            find(name).value(),
        )
    };
    assert_eq!(find("Header").value(), "header: aligned to 4, 8-byte date, 1-byte characters");
    assert_eq!(line("cell_count"), (4, 100, 2, "3"));
    assert_eq!(line("installed"), (4, 184, 8, "43617.0 (2019-06-01T00:00:00)"));
    let (_, cell_offset, _, words) = line("cell 3");
    assert!(cell_offset == 44 && words.starts_with("flags 0, voltage 2255, internal_resistance 0"));
    assert_eq!(file[line("45366").1 as usize + 46..][..2], 2255_u16.to_le_bytes());
    assert!(
        find("bytes").value().starts_with("36 34 30")
            && find("bytes").value().ends_with(" 640x480")
    );
}
