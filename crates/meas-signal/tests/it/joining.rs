use std::sync::Arc;

use meas_core::{
    Axis, Channel, Event, Group, Meaning, Recording, SampleType, Scale, Series,
    meaning::{QuantityType, ValueType},
};
use meas_signal::{Dataset, DatasetBuilder, NamedRecording, Selection};

use crate::*;

fn at(start: &str, values: &[f64]) -> Vec<Channel> {
    vec![even("v", 0.0, 1.0, values).with_start(time(start))]
}

#[test]
fn pieces_that_abut_keep_their_axis_type_and_scale() {
    let piece = |start, stored: &[i16]| {
        let values = Series::from(stored).with_scale(Scale::linear(0.5, 1.0));
        vec![even("v", 0.0, 0.1, values).with_start(time(start))]
    };
    let files = inputs([piece("09:00:00.2", &[4, 6]), piece("09:00:00", &[0, 2])]);
    let dataset = Dataset::new(&files, &concat()).unwrap();
    let joined = only(dataset.recording());
    assert_eq!((xs(joined), ys(joined)), (vec![0.0, 0.1, 0.2, 0.3], vec![1.0, 2.0, 3.0, 4.0]));
    assert_eq!(joined.x().values().as_uniform(), Some((0.0, 0.1)));
    assert_eq!(joined.values().sample_type(), SampleType::I16);
    assert_eq!((joined.start(), &**dataset.file_of(0)), (Some(time("09:00:00")), "b and 1 more"));
    assert!(dataset.recording().warnings().is_empty());
}

#[test]
fn listed_times_and_a_noisy_start_still_give_an_even_axis() {
    let day = |start| vec![listed("v", &[0.0, 600.0], &[1.0, 2.0]).with_start(time(start))];
    let joined = select(&concat(), [day("09:00:00"), day("09:19:59.99999988")]);
    assert_eq!(only(&joined).x().values().as_uniform(), Some((0.0, 600.0)));
}

#[test]
fn pauses_stay_and_scales_and_x_units_may_differ() {
    let late =
        Channel::new("0", "v", Series::from(&[30_u8, 40]).with_scale(Scale::divided_by(10.0)))
            .with_unit("V")
            .with_x(Axis::new("ms", Series::from(&[100.0, 400.0])))
            .with_start(time("09:00:07.2"));
    let joined = select(&concat(), [at("09:00:00", &[1.0, 2.0]), vec![late]]);
    assert_eq!(xs(only(&joined)), [0.0, 1.0, 7.3, 7.6]);
    assert_eq!(shown(only(&joined)), "1 2 3 4");
}

#[test]
fn an_overlap_is_kept_once_and_the_first_given_counts() {
    let same =
        select(&concat(), [at("09:00:01", &[2.0, 3.0]), at("09:00:00", &[1.0, 2.0, 3.0, 4.0])]);
    assert_eq!((shown(only(&same)).as_str(), warnings(&same)), ("1 2 3 4", vec![]));
    assert_eq!(only(&same).x().values().as_uniform(), Some((0.0, 1.0)));

    let files = [at("09:00:01", &[2.0, 8.0, 9.0, 5.0]), at("09:00:00", &[1.0, 2.0, 3.0, 4.0])];
    let other = select(&concat(), files);
    assert_eq!(shown(only(&other)), "1 2 8 9 5");
    assert_eq!(
        warnings(&other),
        [
            r#"a and b disagree from 2026-03-02T09:00:02 to 2026-03-02T09:00:03, and the first counts: "v""#
        ]
    );
}

#[test]
fn a_later_input_fills_what_the_first_lacks() {
    let holed = listed("v", &[0.0, 1.0, 2.0, 4.0, 5.0, 6.0], &[0.0, 1.0, 2.0, 4.0, 5.0, 6.0]);
    let files = [vec![holed.with_start(time("09:00:00"))], at("09:00:02", &[2.0, 3.0, 4.0])];
    let joined = select(&concat(), files);
    assert_eq!((shown(only(&joined)).as_str(), warnings(&joined)), ("0 1 2 3 4 5 6", vec![]));
}

#[test]
fn zones_are_joined_on_the_instant() {
    let joined = select(&concat(), [at("11:00:01+02:00", &[2.0]), at("10:00:00+01:00", &[1.0])]);
    assert_eq!(
        (xs(only(&joined)), only(&joined).start()),
        (vec![0.0, 1.0], Some(time("10:00:00+01:00")))
    );
    let mixed = select(&concat(), [at("10:00:00+01:00", &[1.0]), at("10:00:01", &[2.0])]);
    assert!(warnings(&mixed)[0].contains("bare clock"));
}

#[test]
fn inputs_with_no_start_follow_each_other_in_step() {
    let file = |y: f64| vec![even("fast", 0.0, 0.1, &[y; 4]), even("slow", 0.0, 0.3, &[y; 2])];
    let joined = select(&concat(), [file(2.0), file(1.0)]);
    let [fast, slow] = joined.channels() else { panic!() };
    assert_eq!(
        (fast.x().values().as_uniform(), shown(fast).as_str()),
        (Some((0.0, 0.1)), "2 2 2 2 1 1 1 1")
    );
    assert_eq!(xs(slow), [0.0, 0.3, 0.4, 0.7]);
    assert_eq!(
        warnings(&joined),
        [r#"with no start time, these follow each other in the order given: "a", "b""#]
    );

    let going_on = [vec![even("v", 0.0, 1.0, &[1.0])], vec![even("v", 7.0, 1.0, &[2.0])]];
    assert_eq!(xs(only(&select(&concat(), going_on))), [0.0, 7.0]);
}

#[test]
fn what_is_not_the_same_channel_stays_apart() {
    let v = || even("v", 0.0, 1.0, &[1.0, 2.0]);
    let [early, late] = ["09:00:00", "09:00:02"].map(|start| move || v().with_start(time(start)));
    let in_group = |channel: Channel, name| channel.with_group(Arc::new(Group::new("0", name)));
    let of_type =
        |channel: Channel, kind| channel.with_meaning(Meaning::default().with_value_type(kind));
    let spectrum =
        |channel: Channel| channel.with_x(Axis::new("Hz", Series::uniform(0.0, 50.0, 2)));
    for (first, second) in [
        (observed(v(), "north", "09:00:00"), observed(v(), "south", "09:00:02")),
        (early(), late().with_unit("kV")),
        (in_group(early(), "left"), in_group(late(), "right")),
        (of_type(early(), ValueType::Min), of_type(late(), ValueType::Max)),
        (spectrum(early()), spectrum(late())),
        (early(), v()),
    ] {
        assert_eq!(select(&concat(), [vec![first], vec![second]]).channels().len(), 2);
    }
}

#[test]
fn namesakes_side_by_side_each_go_on() {
    let file = |start, y: f64| [at(start, &[y]), at(start, &[-y])].concat();
    let joined = select(&concat(), [file("09:00:00", 1.0), file("09:00:01", 2.0)]);
    assert_eq!(joined.channels().iter().map(shown).collect::<Vec<_>>(), ["1 2", "-1 -2"]);
    assert!(warnings(&joined)[0].contains("stay apart"));
}

#[test]
fn captures_become_events() {
    let wave = Meaning::default().with_quantity_type(QuantityType::Waveform);
    let capture =
        |start| observed(even("v", 0.0, 0.5, &[1.0, 2.0]).with_meaning(wave.clone()), "m", start);
    let joined = select(&concat(), [["09:30:00", "09:00:00", "09:00:01"].map(capture).to_vec()]);
    assert_eq!(xs(only(&joined)), [0.0, 0.5, 1.0, 1.5, 0.0, 0.5]);
    let events =
        [Event::new(0..4, Some(time("09:00:00"))), Event::new(4..6, Some(time("09:30:00")))];
    assert_eq!(only(&joined).events(), events);
}

#[test]
fn texts_are_joined() {
    let log = |start, texts: &[&str]| {
        let x = Axis::time(Series::uniform(0.0, 1.0, texts.len() as u64));
        let texts: Vec<String> = texts.iter().map(|text| text.to_string()).collect();
        vec![Channel::of_texts("0", "log", x, Arc::new(texts)).with_start(time(start))]
    };
    let joined =
        select(&concat(), [log("09:00:01", &["run", "stop"]), log("09:00:00", &["on", "run"])]);
    assert_eq!(only(&joined).texts(0..3).unwrap(), ["on", "run", "stop"]);
    assert!(joined.warnings().is_empty());
}

#[test]
fn choosing_comes_first_and_sets_the_order() {
    let file =
        |start| ["u", "v", "w"].map(|name| observed(even(name, 0.0, 1.0, &[1.0]), "m", start));
    let files = [[file("09:00:00"), file("09:00:01"), file("09:00:02")].concat()];
    let selection = concat().with_group("m 09:00:02").with_group("m 09:00:01");
    let joined = select(&selection.with_channel("w").with_channel("u"), files);
    let found: Vec<_> =
        joined.channels().iter().map(|one| (one.name(), one.len(), one.start())).collect();
    assert_eq!(found, [("w", 2, Some(time("09:00:01"))), ("u", 2, Some(time("09:00:01")))]);
}

#[test]
fn a_name_in_a_later_input_beats_a_glob_in_an_earlier_one() {
    let files = ["v1", "v?"].map(|name| vec![even(name, 0.0, 1.0, &[1.0])]);
    assert_eq!(only(&select(&Selection::default().with_channel("v?"), files)).id(), "1:v?");
}

#[test]
fn the_builder_lets_go_of_all_descriptions_but_one() {
    let mut builder = DatasetBuilder::new(&concat());
    let meaning = Arc::new(Meaning::default());
    for start in ["09:00:02", "09:00:00", "09:00:01"] {
        let channel =
            observed(even("v", 0.0, 1.0, &[1.0]), "m", start).with_meaning(meaning.clone());
        builder.push(&NamedRecording::new(start, "test", Recording::new(vec![channel]))).unwrap();
    }
    assert_eq!(Arc::strong_count(&meaning), 2);
    assert_eq!(only(builder.finish().unwrap().recording()).len(), 3);
}

#[test]
fn captures_that_overlap_in_one_file_stay_whole_and_come_once() {
    let wave = Meaning::default().with_quantity_type(QuantityType::Waveform);
    let file = [("09:00:00", 1.0), ("09:00:01", 2.0)].map(|(start, y)| {
        observed(even("v", 0.0, 1.0, &[y; 3]).with_meaning(wave.clone()), "m", start)
    });
    let joined = select(&concat(), [file[..1].to_vec(), file.to_vec(), file.to_vec()]);
    assert_eq!((shown(only(&joined)).as_str(), warnings(&joined)), ("1 1 1 2 2 2", vec![]));
    assert_eq!(only(&joined).events()[1], Event::new(3..6, Some(time("09:00:01"))));
}

#[test]
fn the_group_says_only_what_holds_for_all_observations() {
    let file = |name, start, magnitude: f64| {
        let channel = observed(even("v", 0.0, 1.0, &[1.0]), "meter", start);
        let mut properties = channel.group().unwrap().properties().clone();
        properties.push("magnitude", magnitude);
        let group = Group::new("0", name).with_start(time(start)).with_properties(properties);
        vec![channel.with_group(Arc::new(group))]
    };
    let joined =
        select(&concat(), [file("sag", "09:00:00", 60.0), file("swell", "10:00:00", 120.0)]);
    let group = only(&joined).group().unwrap();
    assert_eq!((group.name(), group.instrument()), ("meter", Some("meter")));
    assert_eq!(group.properties().get("magnitude"), None);
}

#[test]
fn joining_is_suggested_where_it_would_help() {
    let is_suggested = |selection: &Selection, meter, start| {
        let files = [("north", "09:00:00"), (meter, start)]
            .map(|(meter, start)| vec![observed(even("v", 0.0, 1.0, &[1.0]), meter, start)]);
        Dataset::new(&inputs(files), selection).unwrap().concat_hint().is_some()
    };
    assert!(is_suggested(&Selection::default(), "north", "10:00:00"));
    assert!(!is_suggested(&Selection::default(), "south", "10:00:00"));
    assert!(!is_suggested(&Selection::default(), "north", "09:00:00"));
    assert!(!is_suggested(&concat(), "north", "10:00:00"));
}

#[test]
fn groups_name_the_instrument_where_nothing_else_tells_channels_apart() {
    let day = |name, meter, start| vec![observed(even(name, 0.0, 1.0, &[1.0; 2]), meter, start)];
    let files = [
        day("Va", "north", "09:00:00"),
        day("Va", "south", "09:00:00"),
        day("Va", "north", "09:00:02"),
        day("Ia", "west", "09:00:00"),
    ];
    let joined = select(&concat(), files);
    let groups: Vec<_> = joined.channels().iter().map(|one| one.group().unwrap().name()).collect();
    assert_eq!(groups, ["north trend", "south trend", "trend"]);
}
