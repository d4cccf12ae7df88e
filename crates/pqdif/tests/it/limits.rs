//! Files that claim far more than they hold.

use pqdif::{
    ErrorKind, Limit, Limits, Model, ReadOptions, Result, Tag,
    ids::ValueType,
    structure::{Collection, Vector},
};

use crate::{
    files::*,
    spec::{self, entry, words},
};

fn read_with(file: &[u8], limit: Limit, value: u64) -> Result<pqdif::Recording> {
    let options = ReadOptions::new().with_limits(Limits::default().with(limit, value));
    Model::parse(file.to_vec().into(), &options.with_salvage(true))?.recording()
}

#[track_caller]
fn assert_refused(file: &[u8], limit: Limit, value: u64) {
    assert_eq!(read_with(file, limit, value).unwrap_err().limit(), Some(limit));
}

/// Collections of `width` entries, which all link to the next collection.
fn ladder(levels: u32, width: u32) -> Vec<u8> {
    let size = 4 + 28 * width;
    let level = |index| {
        [
            words(&[width]),
            entry(PRIVATE, [1, 0, 0], [(index + 1) * size, size]).repeat(width as usize),
        ]
    };
    (0..levels).flat_map(level).flatten().chain([0; 4]).collect()
}

#[test]
fn each_limit_allows_its_value_and_no_more() {
    let file = sample("minimal-compressed");
    for (limit, needed) in [
        (Limit::Depth, 5),
        (Limit::Elements, 20),
        (Limit::Keys, 3),
        (Limit::Channels, 1),
        (Limit::InflatedBytes, 712),
        (Limit::SeriesLength, 4),
    ] {
        assert_eq!(read_with(&file, limit, needed).unwrap().channels().len(), 1);
        assert_refused(&file, limit, needed - 1);
    }
}

#[test]
fn a_collection_that_holds_itself_is_too_deep_at_any_limit() {
    let file = spec::with_body([words(&[1]), entry(PRIVATE, [1, 0, 0], [0, 32])].concat());
    assert_eq!(parse(&file).unwrap_err().limit(), Some(Limit::Depth));
    let error = read_with(&file, Limit::Depth, u64::MAX).unwrap_err();
    assert!(error.to_string().contains("the ceiling of 256"), "{error}");
}

#[test]
fn a_tree_as_deep_as_the_ceiling_fits_on_the_stack() {
    let options = ReadOptions::new().with_limits(Limits::default().with(Limit::Depth, u64::MAX));
    let file = spec::with_body(ladder(255, 1));
    let model = Model::parse(file.clone().into(), &options).unwrap();
    assert_eq!(output(|out| model.write(out)).len(), file.len());
    assert_eq!(model.difference(&model).unwrap(), None);
}

#[test]
fn aliased_links_cannot_spell_a_billion_elements() {
    let body = ladder(30, 2);
    assert!(body.len() < 2048);
    assert_refused(&spec::with_body(body), Limit::Elements, 50_000);
}

#[test]
fn records_within_the_limits_cannot_add_up_without_end() {
    let many = |container, stored: Vec<u8>, count| {
        let records = vec![(Tag::REC_OBSERVATION, stored); count];
        spec::file(&[&[container], &records[..]].concat())
    };
    let elements = |count| many(spec::container(0, 0), ladder(12, 2), count);
    assert!(read_with(&elements(1), Limit::Elements, 10_000).is_ok());
    assert_refused(&elements(5), Limit::Elements, 10_000);

    let zeros =
        pqdif::structure::Record::from_body(PRIVATE, vec![0; 1 << 20].into(), true).unwrap();
    let bytes = |count| many(spec::container(2, 1), zeros.stored().to_vec(), count);
    assert!(read_with(&bytes(4), Limit::InflatedBytes, 1 << 20).is_ok());
    assert_refused(&bytes(8), Limit::InflatedBytes, 1 << 20);
}

#[test]
fn three_numbers_cannot_claim_a_trillion_points() {
    let claiming = |points: f64, count| {
        file_of(&records(&vec![vec![(ValueType::VAL, 4, stored(&[1.0, points, 1.0]))]; count]))
    };
    for (points, count) in
        [(1e12, 1), (2_f64.powi(31), 1), (2_f64.powi(63), 1), (f64::INFINITY, 1), (9e8, 2)]
    {
        assert_eq!(parse(&claiming(points, count)).unwrap_err().limit(), Some(Limit::SeriesLength));
    }
    let lazy = channels(&parse(&claiming(9e8, 1)).unwrap());
    assert_eq!(lazy[0].values().get(899_999_999).unwrap(), 899_999_999.0);
}

#[test]
fn shares_count_towards_the_expanded_length() {
    let series = |instance| vec![(ValueType::VAL, 1, instance)];
    let mut all = vec![series(shared(0, 0)); 4];
    all[0] = series(stored(&[0; 100]));
    assert!(read_with(&file_of(&records(&all)), Limit::SeriesLength, 300).is_ok());
    assert_refused(&file_of(&records(&all)), Limit::SeriesLength, 299);
}

#[test]
fn one_long_name_cannot_be_copied_without_end() {
    let mut records = records(&[vec![(ValueType::VAL, 1, stored(&[1]))]]);
    records[0].1.set(Tag::NAME_DS, Vector::from_text(&"x".repeat(1000)).unwrap());
    records.extend(vec![(Tag::REC_OBSERVATION, Collection::new()); 20]);
    assert_refused(&file_of(&records), Limit::InflatedBytes, 10_000);
}

#[test]
fn huge_counts_sizes_and_links_are_damage() {
    let vector = [words(&[1]), entry(PRIVATE, [3, 43, 0], [32, 4]), words(&[0])].concat();
    let unknown = [words(&[1]), entry(PRIVATE, [9, 0, 0], [32, 0])].concat();
    // The header's size, the body's size, the root's count, a link, a vector's count, a payload's size.
    let fields =
        [(&vector, 32), (&vector, 36), (&vector, 64), (&vector, 88), (&vector, 96), (&unknown, 92)];
    for (body, field) in fields {
        for number in [i32::MAX as u32, 1 << 31, u32::MAX] {
            let error = parse(&spec::patched(spec::with_body(body.clone()), 124 + field, number))
                .unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Damaged, "{error}");
            assert!(error.to_string().contains("expected") && error.offset().is_some(), "{error}");
        }
    }
}
