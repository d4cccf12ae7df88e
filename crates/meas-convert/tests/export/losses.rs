//! What an output cannot hold is refused or named in a warning.

use std::{fs, sync::Arc};

use meas_convert::{
    ComtradeData, ComtradeOptions, ComtradeRevision, Conversion, Dataset, Input, InputOptions,
    Layout, OutputFormat, Selection, TableOptions, import::ImportOptions, sound::SoundOptions,
};
use meas_core::{Axis, Event, Group, Properties, Recording, Scale, Series, Variable};

use crate::{channel, export, input, time};

fn warnings(conversion: Conversion, inputs: &[Input], name: &str) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    let outcome = conversion.write(inputs, folder.path().join(name)).unwrap();
    outcome.warnings().iter().map(ToString::to_string).collect()
}

fn sample(path: &str) -> [Input; 1] {
    [Input::open(format!("../../testdata/{path}"), &InputOptions::default()).unwrap()]
}

fn laid_out(layout: Layout) -> Conversion {
    Conversion::default().with_table(TableOptions::default().with_layout(layout))
}

#[test]
fn stored_numbers_have_their_scale_and_no_unit() {
    let counts = Series::from(&[3808_i16]).with_scale(Scale::linear(0.25, 1.0));
    let inputs = [input("f", vec![channel("speed", 0.0, 1.0, counts).with_unit("km/h")])];
    let stored = Conversion::default().with_table(TableOptions::default().with_stored(true));
    let json: serde_json::Value =
        serde_json::from_str(&export(&stored, &inputs, "out.json").0).unwrap();
    let speed = &json["channels"][0];
    assert_eq!((&speed["unit"], &speed["values"][0]), (&"".into(), &3808.into()));
    assert_eq!(speed["scale"], serde_json::json!({"factor": 0.25, "offset": 1.0}));

    let resampled = stored.with_selection(Selection::default().with_step(1.0));
    assert!(resampled.write(&inputs, "-").unwrap_err().to_string().contains("no stored ones"));
}

#[cfg(feature = "arrow")]
#[test]
fn many_distinct_words_reach_the_long_layout_as_doubles() {
    let (folder, words) = (tempfile::tempdir().unwrap(), Vec::from_iter(-3000..3000_i16));
    let (path, values) = (folder.path().join("long.parquet"), Series::from(words));
    let inputs = [input("f", vec![channel("v", 0.0, 1.0, values.clone())])];
    laid_out(Layout::Long).write(&inputs, &path).unwrap();
    let again = Input::open(path, &InputOptions::default()).unwrap();
    assert!(again.recording().channels()[0].values().has_same_values(&values).unwrap());
}

#[cfg(feature = "arrow")]
#[test]
fn both_parts_of_a_complex_channel_come_back_with_the_unit_of_x() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("long.parquet");
    laid_out(Layout::Long).write(&sample("famos/complex_segments.dat"), &path).unwrap();
    let again = Input::open(path, &InputOptions::default()).unwrap();
    let units = Vec::from_iter(again.recording().channels().iter().map(|one| one.x().unit()));
    assert_eq!(units, ["Hz"; 4]);
}

#[test]
fn a_group_brings_its_variables_and_each_output_names_those_it_drops() {
    let group = Arc::new(Group::new("0", "rig"));
    let sound = channel("v", 0.0, 1.0, &[0.0, 0.0]).with_group(group.clone());
    let variables = vec![Variable::new("cycles", 7).with_group(group), Variable::new("loose", 1)];
    let recording = Recording::new(vec![sound]).with_variables(variables);
    let inputs = [Input::from_recording("f", "test", recording)];
    let chosen = Dataset::new(&inputs, &Selection::default().with_group("rig")).unwrap();
    assert_eq!(
        Vec::from_iter(chosen.recording().variables().iter().map(Variable::name)),
        ["cycles"]
    );
    for name in ["out.csv", "out.wav", "out.cfg"] {
        let warnings = warnings(Conversion::default(), &inputs, name);
        assert!(warnings[0].ends_with(r#"(JSON has): "cycles", "loose""#), "{warnings:?}");
    }
}

#[test]
fn a_guess_at_a_start_is_named() {
    let dated = channel("a", 0.0, 1.0, &[1.0]).with_start(time("2026-03-02T09:00:00+01:00"));
    let zoneless = channel("b", 0.0, 1.0, &[1.0]).with_start(time("2026-03-02T09:30:00"));
    let resampled = Conversion::default().with_selection(Selection::default().with_step(1.0));
    for (other, words) in [(zoneless.clone().with_start(None), "no start"), (zoneless, "a zone")] {
        for conversion in [laid_out(Layout::Wide), resampled.clone()] {
            let inputs = [input("f", vec![dated.clone(), other.clone()])];
            let warnings = warnings(conversion, &inputs, "out.csv");
            assert!(warnings[0].contains(words) && warnings[0].ends_with("\"b\""), "{warnings:?}");
        }
    }
}

#[test]
fn resampling_names_lost_events_and_channels_between_two_steps() {
    let events = channel("a", 0.0, 1.0, &[1.0, 2.0]).with_events(vec![Event::new(0..2, None)]);
    let inputs = [input("f", vec![events, channel("b", 0.2, 0.1, &[1.0, 2.0])])];
    let conversion = Conversion::default().with_selection(Selection::default().with_step(1.0));
    assert_eq!(
        warnings(conversion, &inputs, "out.csv"),
        [
            r#"resampling leaves events and rows unmarked in: "a""#,
            r#"no multiple of the step lies within: "b""#
        ]
    );
}

#[test]
fn a_long_csv_names_the_channels_whose_x_is_not_in_seconds() {
    let spectrum = channel("b", 0.0, 1.0, &[1.0]).with_x(Axis::new("Hz", Series::from(&[50.0])));
    let inputs = [input("f", vec![channel("a", 0.0, 1.0, &[1.0]), spectrum])];
    let warnings = warnings(Conversion::default(), &inputs, "out.csv");
    assert!(matches!(&warnings[..], [only] if only.ends_with("not seconds in: \"b\"")));
}

#[test]
fn comtrade_keeps_close_times_apart_and_refuses_what_floats_cannot_hold() {
    let folder = tempfile::tempdir().unwrap();
    let uneven = Axis::time(Series::from(&[0.0, 1e-7, 4e-7]));
    let inputs = [input("f", vec![channel("v", 0.0, 1.0, &[1_i16, 2, 3]).with_x(uneven)])];
    Conversion::default().write(&inputs, folder.path().join("r.cfg")).unwrap();
    let read = |name| fs::read_to_string(folder.path().join(name)).unwrap();
    assert!(read("r.cfg").ends_with("ASCII\r\n0.001\r\n"));
    assert_eq!(read("r.dat"), "1,0,1\r\n2,100,2\r\n3,400,3\r\n");

    let floats = ComtradeOptions::default().with_data(ComtradeData::Float32);
    let floats = floats.with_revision("2013".parse::<ComtradeRevision>().unwrap());
    let inputs = [input("f", vec![channel("v", 0.0, 1.0, &[1e300])])];
    let refused =
        Conversion::default().with_comtrade(floats).write(&inputs, folder.path().join("s.cfg"));
    assert_eq!(
        refused.unwrap_err().to_string(),
        "f: 32-bit floats cannot hold the values of \"v\""
    );
}

#[test]
fn options_that_have_no_effect_and_content_outside_the_view_are_named() {
    let named = Conversion::default().with_sound(SoundOptions::default().with_user_name("bob"));
    assert!(warnings(named, &sample("relic/fanfare.fda"), "out.fda")[0].contains("burn info"));

    let marks = InputOptions::default().with_import(ImportOptions::new().with_separator(';'));
    let inputs = [input("f", vec![channel("v", 0.0, 1.0, &[1.0])])];
    let conversion = Conversion::default().with_input(marks);
    assert!(warnings(conversion, &inputs, "out.csv")[0].ends_with("has no effect"));

    let some = Conversion::default().with_selection(Selection::default().with_channel("voltage"));
    let warnings = warnings(some, &sample("adf/substation.adf"), "out.adf");
    assert!(warnings.iter().any(|warning| warning.contains("not limits")), "{warnings:?}");
}

#[test]
fn a_merge_keeps_repeated_properties_and_its_ids_can_be_chosen() {
    let properties = Properties::from_iter([("note", "a"), ("note", "b"), ("note (2)", "c")]);
    let keys: Vec<_> = properties.iter_distinct().map(|(key, _)| key).collect();
    assert_eq!(keys, ["note", "note (2)", "note (2) (2)"]);
    let inputs = [1.0, 2.0].map(|value| {
        let recording = Recording::new(vec![channel("v", 0.0, 1.0, &[value])]);
        Input::from_recording("f", "test", recording.with_properties(properties.clone()))
    });
    let merged = Dataset::new(&inputs, &Selection::default().with_channel("1:id-v")).unwrap();
    assert_eq!(merged.recording().properties(), &properties);
    let [only] = merged.recording().channels() else { panic!("{merged:?}") };
    assert_eq!((only.id(), only.values().get(0).unwrap()), ("1:id-v", 2.0));
}

#[test]
fn a_comtrade_file_hides_only_its_own_data_file_in_a_folder() {
    let folder = tempfile::tempdir().unwrap();
    fs::copy("../../testdata/adf/substation.adf", folder.path().join("a.adf")).unwrap();
    fs::write(folder.path().join("a.cfg"), "").unwrap();
    let conversion = Conversion::default().with_format(OutputFormat::Csv);
    conversion.run(&[folder.path()], folder.path().join("out/"), &()).unwrap();
    assert!(folder.path().join("out/a.csv").exists());
}
