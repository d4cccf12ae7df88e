//! What salvage keeps of a record that is cut short, or has a damaged element.

use pqdif::{ReadOptions, Tag, ids::ValueType};

use crate::{
    files::*,
    spec::{self, Node, uint},
};

fn list(item: Tag, items: Vec<Vec<(Tag, Node)>>) -> Node {
    Node::Group(items.into_iter().map(|one| (item, Node::Group(one))).collect())
}

/// A vector that claims far more values than its record has.
fn overlong() -> Node {
    Node::Many(41, 1 << 20, Vec::new())
}

/// One scaled series for each channel, with these further elements in the records.
fn source(extra: &[(Tag, Node)]) -> Vec<u8> {
    let value_type = Node::One(60, ValueType::VAL.raw().to_bytes().into());
    let series = vec![(Tag::VALUE_TYPE_ID, value_type), (Tag::STORAGE_METHOD_ID, uint(3))];
    let channel = vec![(Tag::SERIES_DEFNS, list(Tag::ONE_SERIES_DEFN, vec![series]))];
    spec::collection(
        &[extra, &[(Tag::CHANNEL_DEFNS, list(Tag::ONE_CHANNEL_DEFN, vec![channel]))]].concat(),
        0,
    )
}

/// Channels with the stored values 1, 2 and 3, each followed by one more element.
fn observation(last_elements: Vec<(Tag, Node)>) -> Vec<u8> {
    let channel = |last| {
        let series = vec![(Tag::SERIES_VALUES, Node::Many(32, 3, spec::words(&[1, 2, 3]))), last];
        vec![
            (Tag::CHANNEL_DEFN_IDX, uint(0)),
            (Tag::SERIES_INSTANCES, list(Tag::ONE_SERIES_INSTANCE, vec![series])),
        ]
    };
    let channels = list(Tag::ONE_CHANNEL_INST, last_elements.into_iter().map(channel).collect());
    let start = Node::One(50, [&45_292_u32.to_le_bytes()[..], &[0; 8]].concat());
    spec::collection(&[(Tag::TIME_START, start), (Tag::CHANNEL_INSTANCES, channels)], 0)
}

/// A scale of 10 that lies behind a link, and so after the values.
fn linked_scale() -> (Tag, Node) {
    (Tag::SERIES_SCALE, Node::Many(41, 1, 10_f64.to_le_bytes().into()))
}

fn plain(container: Vec<u8>, source: Vec<u8>, observation: Vec<u8>) -> Vec<u8> {
    spec::file(&[
        (Tag::CONTAINER, container),
        (Tag::REC_DATA_SOURCE, source),
        (Tag::REC_OBSERVATION, observation),
    ])
}

fn salvaged(file: &[u8]) -> Vec<(String, Vec<f64>)> {
    let found = channels(&salvage(file).unwrap());
    found.iter().map(|one| (one.id().to_owned(), values(one.values()))).collect()
}

fn scaled(id: &str) -> (String, Vec<f64>) {
    (id.to_owned(), vec![10.0, 20.0, 30.0])
}

#[test]
fn a_cut_record_gives_its_whole_series_and_none_without_its_scale() {
    let body = observation(vec![linked_scale(); 3]);
    let compressed = spec::file(&[
        spec::container(2, 1),
        (Tag::REC_DATA_SOURCE, spec::zlib(&source(&[]))),
        (Tag::REC_OBSERVATION, spec::zlib(&body)),
    ]);
    let plain = plain(spec::container(0, 0).1, source(&[]), body.clone());
    for (file, trailer) in [(plain, 0), (compressed, 4)] {
        let body_start = file.len() - trailer - body.len();
        let mut counts = Vec::new();
        for cut in body_start..file.len() {
            assert!(parse(&file[..cut]).unwrap_err().is_salvageable());
            let found = salvaged(&file[..cut]);
            assert_eq!(found, ["0/0/0", "0/1/0", "0/2/0"].map(scaled)[..found.len()]);
            counts.push(found.len());
        }
        counts.dedup();
        // Only the checksum is missing at the end of the compressed one.
        assert_eq!(counts, [0, 1, 2, 3][..if trailer > 0 { 4 } else { 3 }]);
        let model = salvage(&file[..file.len() - 1]).unwrap();
        assert!(messages(model.warnings())[1].contains("only the series that are whole are kept"));
        assert_eq!(reread(&model).difference(&model).unwrap(), None);
    }
}

#[test]
fn a_damaged_private_element_costs_only_itself_in_any_record() {
    let bad = [(PRIVATE, overlong())];
    let (container, sound) = (spec::container(0, 0).1, observation(vec![(Tag::BLANK, uint(0))]));
    for file in [
        plain(spec::collection(&bad, 0), source(&[]), sound.clone()),
        plain(container.clone(), source(&bad), sound),
        plain(container, source(&[]), observation(bad.to_vec())),
    ] {
        assert!(parse(&file).unwrap_err().is_salvageable());
        assert_eq!(salvaged(&file), [("0/0/0".to_owned(), vec![1.0, 2.0, 3.0])]);
        let model = salvage(&file).unwrap();
        let [warning] = messages(model.warnings())[..] else { panic!("{:?}", model.warnings()) };
        assert!(warning.contains(&PRIVATE.to_string()) && warning.ends_with("element is left out"));
        assert_eq!(reread(&model).warnings(), []);
        let options = ReadOptions::new().with_salvage(true);
        pqdif::dump(&file.into(), &options, &mut drop).unwrap();
    }
}

#[test]
fn a_damaged_standard_element_costs_its_series_and_the_others_keep_their_ids() {
    let body = observation(vec![linked_scale(), (Tag::SERIES_SCALE, overlong()), linked_scale()]);
    let file = plain(spec::container(0, 0).1, source(&[]), body);
    assert_eq!(salvaged(&file), ["0/0/0", "0/2/0"].map(scaled));
}

#[test]
fn a_damaged_standard_element_costs_a_whole_data_source() {
    let source = source(&[(Tag::UTC_TO_LST, overlong())]);
    assert_eq!(
        salvaged(&plain(spec::container(0, 0).1, source, observation(vec![linked_scale()]))),
        []
    );
}
