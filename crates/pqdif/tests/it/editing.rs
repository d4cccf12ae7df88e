//! Appending, inserting and removing in a file on disk.

use std::fs;

use pqdif::{
    Limit, Limits, ReadOptions, Tag,
    structure::{Editor, Vector},
};

use crate::files::*;

#[test]
fn records_are_appended_inserted_and_removed_in_place() {
    let (folder, original) = (tempfile::tempdir().unwrap(), sample("minimal-compressed"));
    let path = folder.path().join("log.pqd");
    fs::write(&path, &original).unwrap();
    let named = |name| {
        let name = Vector::from_text(name).unwrap();
        let file = edited(&sample("minimal"), 2, &[], |root| root.set(Tag::OBSERVATION_NAME, name));
        structure(&file).unwrap().records()[2].clone()
    };
    let names = |file: &[u8]| {
        let model = parse(file).unwrap();
        assert_eq!(model.validate().unwrap(), []);
        model.observations().iter().filter_map(|own| own.name()).collect::<Vec<_>>()
    };

    let mut editor = Editor::open(&path).unwrap();
    editor.push(&named("last")).unwrap();
    let appended = fs::read(&path).unwrap();
    let link = structure(&original).unwrap().records()[2].offset().unwrap() as usize + 40;
    assert!(
        (0..original.len())
            .all(|at| original[at] == appended[at] || (link..link + 4).contains(&at))
    );

    editor.insert(2, &named("first")).unwrap();
    assert_eq!(names(&fs::read(&path).unwrap()), ["first", "obs", "last"]);
    editor.remove(3).unwrap();
    assert!(editor.remove(0).is_err() && editor.remove(4).is_err());
    assert!(editor.insert(5, &named("beyond")).is_err());
    assert_eq!(editor.tags().len(), 4);

    let sparse = fs::read(&path).unwrap();
    let mut parsed = structure(&sparse).unwrap();
    let dead = parsed.dead_bytes() as usize;
    assert_eq!(dead, original.len() - (link - 40));
    parsed.compact();
    let compacted = output(|out| parsed.write(out));
    assert_eq!(compacted.len(), sparse.len() - dead);
    assert_eq!([names(&sparse), names(&compacted)], [["first", "last"]; 2]);
}

#[test]
fn a_container_cannot_disown_compressed_records() {
    let mut parsed = structure(&sample("minimal-compressed")).unwrap();
    parsed.records_mut()[0].set_elements(&Default::default()).unwrap();
    assert!(parsed.write(Vec::new()).unwrap_err().to_string().contains("does not say so"));
}

#[test]
fn observations_can_be_dropped_from_a_model() {
    let mut model = parse(&sample("feeder")).unwrap();
    model.retain_observations(|observation| observation.duration() > Some(0.1));
    let durations: Vec<_> =
        reread(&model).observations().iter().map(|own| own.duration()).collect();
    assert_eq!(durations, [Some(0.12), Some(0.22)]);
    assert_eq!(model.observations().len(), 2);
}

#[test]
fn a_data_source_stays_while_its_observations_follow() {
    let (folder, original) = (tempfile::tempdir().unwrap(), sample("minimal"));
    let path = folder.path().join("log.pqd");
    fs::write(&path, &original).unwrap();
    let (mut editor, mut parsed) = (Editor::open(&path).unwrap(), structure(&original).unwrap());
    for error in [editor.remove(1).unwrap_err(), parsed.remove(1).unwrap_err()] {
        assert!(error.to_string().contains("data source of observations"), "{error}");
    }
    assert_eq!(fs::read(&path).unwrap(), original);

    editor.insert(2, &parsed.records()[1]).unwrap();
    editor.remove(1).unwrap();
    parsed.remove(2).unwrap();
    parsed.remove(1).unwrap();
}

#[test]
fn the_editor_takes_limits_but_no_salvage() {
    let (folder, original) = (tempfile::tempdir().unwrap(), sample("minimal"));
    let path = folder.path().join("log.pqd");
    fs::write(&path, &original).unwrap();
    let few = ReadOptions::new().with_limits(Limits::default().with(Limit::Keys, 2));
    assert_eq!(Editor::open_with(&path, &few).unwrap_err().limit(), Some(Limit::Keys));
    fs::write(&path, &original[..original.len() - 1]).unwrap();
    assert!(Editor::open_with(&path, &ReadOptions::new().with_salvage(true)).is_err());
}
