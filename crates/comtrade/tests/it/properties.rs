//! Properties of generated and of mutated records.

use comtrade::{
    Analog, Builder, DataType, Model, ReadOptions, Revision, Series, Status, Structure, Timestamp,
    WriteOptions,
};
use proptest::{
    collection::vec,
    option,
    prelude::*,
    sample::{Index, select},
    test_runner::RngSeed,
};

use crate::{
    exercise::{as_files, assert_survives_rebuild, exercise},
    support::*,
};

const ROWS: usize = 6;
/// Each with half a step, for values within a million either way.
const KINDS: &[(Revision, DataType, f64)] = &[
    (Revision::Y1999, DataType::Ascii, 5.1),
    (Revision::Y1999, DataType::Binary, 15.3),
    (Revision::Y2013, DataType::Ascii, 0.0005),
    (Revision::Y2013, DataType::Binary32, 0.00025),
    (Revision::Y2013, DataType::Float32, 0.032),
];
#[rustfmt::skip]
const PIECES: &[&str] = &[
    "", ",", "\n", "\r", " ", "0", "1", "-1", "99999", "1e308", "1e-320", ".", "/", ":", "\x1a", "x",
    "\u{feff}", "2013", "1991", "0,0\n", "\n--- file type: HDR ---\n",
];

fn seeded(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(37_111);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn built_records_keep_their_values_and_lose_only_what_is_removed(
        analog in vec(("\\PC{0,8}", vec(option::weighted(0.9, -1e6..1e6_f64), ROWS)), 1..4),
        status in vec(vec(0..2_u8, ROWS), 1..40),
        (revision, data_type, slack) in select(KINDS),
        removed: Index,
    ) {
        let seconds = Series::uniform(0.0, 0.25, ROWS as u64);
        let mut builder = Builder::new(Timestamp::UNIX_EPOCH, seconds);
        for (name, values) in &analog {
            let values = Vec::from_iter(values.iter().map(|value| value.unwrap_or(f64::NAN)));
            builder = builder.with_analog(Analog::new(name, name), values);
        }
        for bits in &status {
            builder = builder.with_status(Status::new("state"), bits);
        }
        let options = WriteOptions::default().with_revision(revision).with_data_type(data_type);
        let model = builder.build(options).unwrap();
        assert_survives_rebuild(&model);

        let mut stored = values(&model);
        for (given, kept) in analog.iter().flat_map(|(_, values)| values).zip(stored.concat()) {
            prop_assert_eq!(given.is_some(), kept.is_some());
            prop_assert!((given.unwrap_or(0.0) - kept.unwrap_or(0.0)).abs() <= slack);
        }

        let files = as_files(model.parts(), |part, out| model.write_part(part, out));
        let mut structure = Structure::parse_files(&files, &ReadOptions::new()).unwrap();
        let removed = removed.index(stored.len());
        structure.remove_channel(removed).unwrap();
        stored.remove(removed);
        let files = as_files(structure.parts(), |part, out| structure.write_part(part, out));
        prop_assert_eq!(values(&Model::parse_files(&files, &ReadOptions::new()).unwrap()), stored);
    }
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn mutated_records_hold(
        is_binary: bool,
        is_combined: bool,
        has_rate: bool,
        changes in vec((any::<Index>(), 0..6_usize, select(PIECES)), 1..4),
    ) {
        let (kind, data) = if is_binary { ("BINARY", binary16()) } else { ("ASCII", DATA.into()) };
        let rate = if has_rate { "1000,3" } else { "0,3" };
        let config = config(&[("ASCII", kind), ("1000,3", rate)]);
        let start = match is_combined {
            true => format!("--- file type: CFG ---\n{config}--- file type: DAT {kind}: 42 ---\n"),
            false => format!("{config}~~"),
        };
        let mut bytes = [start.into_bytes(), data].concat();
        for (at, len, piece) in changes {
            let at = at.index(bytes.len());
            bytes.splice(at..(at + len).min(bytes.len()), piece.bytes());
        }
        exercise(&bytes);
    }
}
