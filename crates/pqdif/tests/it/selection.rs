//! Parts of a file, with its structure kept.

use std::sync::Arc;

use pqdif::{
    Builder, Model, NewChannel, NewObservation, NewSeries, Series, Tag, Timestamp, ViewOptions,
    ids::*,
    meas_core::{Channel, Group},
};

use crate::files::*;

fn select(model: &Model, chosen: Vec<Channel>) -> Option<Model> {
    let part = model.recording().unwrap().with_channels(chosen);
    let (selection, warnings) = model.selection(&part, &ViewOptions::default()).unwrap()?;
    assert_eq!(warnings, []);
    Some(reread(&selection))
}

#[track_caller]
fn assert_holds(model: &Model, chosen: &[Channel]) {
    let found = channels(model);
    assert_eq!(found.len(), chosen.len());
    for (ours, theirs) in found.iter().zip(chosen) {
        let facts = |one: &Channel| {
            (
                one.name().to_owned(),
                one.start(),
                one.properties().clone(),
                one.group().unwrap().properties().clone(),
            )
        };
        assert_eq!(facts(ours), facts(theirs));
        assert!(ours.values().is_stored_like(theirs.values()).unwrap(), "{}", ours.name());
        for (a, b) in values(ours.x().values()).into_iter().zip(values(theirs.x().values())) {
            assert!((a - b).abs() <= 1e-12 * b.abs(), "{}: {a} and {b}", ours.name());
        }
    }
}

#[test]
fn choosing_everything_changes_nothing() {
    for file in samples() {
        let model = parse(&file).unwrap();
        assert_eq!(select(&model, channels(&model)).unwrap().difference(&model).unwrap(), None);
    }
}

#[test]
fn any_channels_and_range_come_back_as_they_were_chosen() {
    let model = parse(&sample("feeder")).unwrap();
    let timed: Vec<_> = channels(&model).into_iter().filter(|one| one.x().unit() == "s").collect();
    for (skip, step, range) in
        [(0, 1, 3..9), (1, 2, 0..5), (2, 3, 1..u64::MAX), (7, 100, 0..u64::MAX)]
    {
        let chosen = timed.iter().skip(skip).step_by(step).map(|one| one.slice(range.clone()));
        let chosen: Vec<_> = chosen.filter(|one| !one.is_empty()).collect();
        let selection = select(&model, chosen.clone()).unwrap();
        assert_holds(&selection, &chosen);
        assert_eq!(selection.validate().unwrap(), []);
        if step == 1 {
            let names = |model: &Model| {
                Vec::from_iter(
                    model.data_sources().flat_map(|one| one.channels()).map(|one| one.name()),
                )
            };
            assert_eq!(names(&selection), names(&model));
            assert!(
                selection
                    .settings()
                    .map(|one| one.elements())
                    .eq(model.settings().map(|one| one.elements()))
            );
        }
    }
}

#[test]
fn a_series_takes_over_the_rates_that_it_shared() {
    let time = |method, instance| (ValueType::TIME, method, instance);
    let value = || (ValueType::VAL, 1, stored(&[1, 2, 3, 4, 5, 6]));
    let rates = stored(&[3, 2, 1, 2, 10, 2, 100]).with(Tag::SERIES_SCALE, 0.5);
    let sharer = || vec![time(1, shared(0, 0)), value()];
    let model =
        parse(&file_of(&records(&[vec![time(6, rates), value()], sharer(), sharer()]))).unwrap();
    let chosen: Vec<_> = channels(&model)[1..].iter().map(|one| one.slice(1..5)).collect();
    let selection = select(&model, chosen.clone()).unwrap();
    assert_holds(&selection, &chosen);
    assert_eq!(values(channels(&selection)[1].x().values()), [0.5, 1.0, 6.0, 11.0]);
    let second = selection.observations()[0].channels()[1].series()[0].elements().clone();
    assert_eq!(second, shared(0, 0));
}

/// Two alike observations, each with a spectrum and then a trend that triggered.
fn meter() -> Model {
    let series = |unit, numbers: &[f64]| {
        NewSeries::new(ValueType::VAL, unit, Characteristic::SPECTRA, numbers)
    };
    let spectrum =
        NewChannel::new("Spectrum", Phase::AN, Quantity::VOLTAGE, QuantityType::RESPONSE)
            .with_series(series(Unit::HERTZ, &[50.0, 150.0, 250.0]))
            .with_series(series(Unit::VOLTS, &[230.0, 3.0, 5.0]));
    let trend =
        NewChannel::trend("Va", Phase::AN, Quantity::VOLTAGE, Series::uniform(0.0, 600.0, 2))
            .with_values(ValueType::MIN, Characteristic::RMS, &[1, 2])
            .with_values(ValueType::MAX, Characteristic::RMS, &[3, 4])
            .with_tag(Tag::PRIMARY_SERIES_IDX, 2_u32)
            .with_tag(Tag::TRIGGER_LOW, 207.0);
    let start = Timestamp::UNIX_EPOCH;
    let observation = NewObservation::new("", start)
        .with_channel(spectrum)
        .with_channel(trend)
        .with_trigger(start, 1);
    let builder = Builder::new("meter", start).with_observation(observation.clone());
    builder.with_observation(observation).build().unwrap()
}

#[test]
fn a_spectrum_brings_its_frequencies() {
    let model = meter();
    let found = channels(&select(&model, vec![channels(&model)[1].slice(1..3)]).unwrap());
    assert_eq!(
        [found[1].x().values(), found[1].values()].map(values),
        [[150.0, 250.0], [3.0, 5.0]]
    );
}

#[test]
fn indices_follow_the_channels_and_series_that_they_name() {
    let model = meter();
    let chosen =
        ["0/1/2", "1/1/1"].map(|id| model.recording().unwrap().channel(id).unwrap().clone());
    let selection = select(&model, chosen.to_vec()).unwrap();
    assert_holds(&selection, &chosen);
    assert_eq!(selection.validate().unwrap(), []);
    for (observation, wanted) in selection.observations().iter().zip([(1, Some(1)), (2, None)]) {
        let channel = &observation.channels()[0];
        assert_eq!((channel.definition_index(), channel.definition().primary_series()), wanted);
        assert_eq!(observation.trigger_channels().unwrap(), [0]);
        let setting = observation.settings().unwrap().channel(channel.definition_index());
        assert_eq!(setting.unwrap().trigger_low(), Some(207.0));
    }
}

#[test]
fn a_data_source_goes_with_its_observations() {
    let model = parse(&sample("two-data-sources")).unwrap();
    let last = vec![channels(&model).pop().unwrap()];
    let selection = select(&model, last.clone()).unwrap();
    assert_holds(&selection, &last);
    assert_eq!(selection.data_sources().len(), 1);
}

#[test]
fn a_new_location_frequency_and_nominal_find_their_places() {
    let model = parse(&sample("minimal")).unwrap();
    let old = channels(&model).remove(0);
    let mut properties = old.group().unwrap().properties().clone();
    properties.set("location", "bay 4");
    properties.set("nominal_frequency", 60.0);
    let group = Arc::new(Group::clone(old.group().unwrap()).with_properties(properties));
    let new =
        old.clone().with_group(group).with_meaning(old.meaning().into_owned().with_nominal(120.0));
    let selection = select(&model, vec![new.clone()]).unwrap();
    assert_holds(&selection, &[new]);
    assert_eq!(selection.validate().unwrap(), []);
}

#[test]
fn other_values_are_no_selection() {
    let model = meter();
    let [.., min, max] = &channels(&model)[..] else { unreachable!() };
    let changed = max.clone().with_data(max.x().clone(), Series::from(&[3, 5]));
    assert!(select(&model, vec![changed]).is_none());
    assert!(select(&model, vec![min.slice(0..1), max.slice(1..2)]).is_none());
    assert!(select(&model, Vec::new()).is_none());
}
