//! Several files as one.

use pqdif::{Model, Tag, structure::Content};

use crate::files::*;

fn merged(files: &[&[u8]]) -> Model {
    reread(&Model::merge(files.iter().map(|file| parse(file).unwrap()).collect()).unwrap())
}

#[test]
fn what_is_already_in_force_is_not_repeated() {
    let day = sample("feeder");
    let model = merged(&[&day, &day, &day]);
    assert_eq!((model.data_sources().len(), model.settings().len()), (1, 1));
    assert_eq!(model.observations().len(), 15);
    assert_eq!(merged(&[&day]).difference(&parse(&day).unwrap()).unwrap(), None);
}

#[test]
fn each_observation_keeps_its_own_source_and_settings() {
    let day = sample("feeder");
    let sixty = edited(&day, 2, &[], |settings| settings.set(Tag::NOMINAL_FREQUENCY, 60.0));
    let mut unset = structure(&day).unwrap();
    unset.remove(2).unwrap();
    let unset = output(|out| unset.write(out));
    let files =
        [&day[..], &sixty, &unset, &sample("private-parts"), &sample("two-data-sources"), &day];

    let models = files.map(|file| parse(file).unwrap());
    let expected: Vec<_> = models.iter().flat_map(Model::observations).collect();
    let model = merged(&files);
    assert_eq!(model.observations().len(), expected.len());
    for (ours, theirs) in model.observations().iter().zip(expected) {
        assert_eq!(ours.elements(), theirs.elements());
        assert_eq!(
            ours.data_source().unwrap().elements(),
            theirs.data_source().unwrap().elements()
        );
        assert_eq!(ours.settings().map(|s| s.elements()), theirs.settings().map(|s| s.elements()));
    }
    let kept = model.container().elements().get(Tag::MEAS_MERGED_CONTAINER);
    assert_eq!(kept.and_then(Content::as_collection), Some(models[3].container().elements()));
    assert_eq!(model.validate().unwrap(), []);
}

#[test]
fn observations_without_a_source_do_not_borrow_one() {
    let orphan = salvage(&file_of(&records(&[])[1..])).unwrap();
    assert!(Model::merge(vec![parse(&sample("minimal")).unwrap(), orphan]).is_err());
    assert!(Model::merge(Vec::new()).is_err());
}

#[test]
fn containers_stay_flat_and_are_kept_once() {
    let day = |number: u32| edited(&sample("minimal"), 0, &[], |own| own.set(Tag::BLANK, number));
    let numbers = |model: &Model| {
        let elements = model.container().elements().elements().iter();
        let kept = elements.filter(|(tag, _)| *tag == Tag::MEAS_MERGED_CONTAINER);
        Vec::from_iter(
            kept.map(|(_, own)| own.as_collection().unwrap().value::<u32>(Tag::BLANK).unwrap()),
        )
    };
    assert_eq!(numbers(&merged(&[&day(0), &day(1), &day(1), &day(0)])), [1]);

    let mut archive = parse(&day(0)).unwrap();
    for number in 1..=70 {
        archive = Model::merge(vec![parse(&day(number)).unwrap(), archive]).unwrap();
    }
    let archive = reread(&Model::merge(vec![archive.clone(), archive]).unwrap());
    assert_eq!(numbers(&archive), Vec::from_iter((0..70).rev()));
}
