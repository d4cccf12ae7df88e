use std::f64::consts::PI;

use meas_core::{Axis, Channel, Event, Hint, Series, Setting};
use meas_signal::{Dataset, Method, Selection};

use crate::*;

fn resampled(selection: Selection, channel: &Channel) -> String {
    shown(only(&select(&selection, [vec![channel.clone()]])))
}

#[test]
fn a_gap_stays_empty_unless_it_is_to_be_bridged() {
    let x = [0.0, 1.0, 2.0, 3.0, 7.0, 8.0, 9.0];
    let trend = listed("v", &x, &x);
    assert_eq!(resampled(step(1.0), &trend), "0 1 2 3 - - - 7 8 9");
    assert_eq!(resampled(step(1.0).with_method(Method::Hold), &trend), "0 1 2 3 - - - 7 8 9");
    assert_eq!(resampled(step(1.0).with_max_gap(4.0), &trend), "0 1 2 3 4 5 6 7 8 9");
    assert_eq!(resampled(step(0.5).with_max_gap(0.0), &trend.slice(0..2)), "0 - 1");
    assert_eq!(warnings(&select(&step(1.0), [vec![trend]])), [r#"pauses stay empty in: "v""#]);

    let on_change = listed("v", &[0.0, 0.1, 1.0, 5.0], &[0.0, 0.1, 1.0, 5.0]);
    assert_eq!(resampled(step(1.0), &on_change), "0 1 2 3 4 5");
}

#[test]
fn states_hold_their_value() {
    let counts = even("gear", 0.0, 1.0, &[1_i16, 3, 3, 1]);
    assert_eq!(resampled(step(0.5), &counts.slice(0..2)), "1 2 3");
    let gear = counts.with_unit("");
    assert_eq!(resampled(step(0.5), &gear.slice(0..2)), "1 1 3");
    assert_eq!(resampled(step(2.0).with_method(Method::Max), &gear), "3 3");
    let averaged = select(&step(2.0).with_method(Method::Mean), [vec![gear]]);
    assert_eq!(shown(only(&averaged)), "1 3");
    assert_eq!(warnings(&averaged), [r#"these are states, and hold their value: "gear""#]);
}

#[test]
fn whole_numbers_from_a_csv_hold_unless_a_method_is_named() {
    let run = |has_types, selection, values: &[f64]| {
        let gear = Recording::new(vec![even("gear", 0.0, 1.0, values).with_unit("")]);
        let input = NamedRecording::new("a", "test", gear).with_number_types(has_types);
        Dataset::new(&[input], &selection).unwrap().recording().clone()
    };
    let gear = [1.0, 3.0, f64::NAN];
    let held = run(false, step(0.5), &gear);
    assert_eq!(shown(only(&held)), "1 1 3 3 -");
    assert!(warnings(&held)[0].contains("taken for states"));
    assert_eq!(shown(only(&run(true, step(0.5), &gear))), "1 2 3 - -");
    assert_eq!(shown(only(&run(false, step(0.5).with_method(Method::Linear), &gear))), "1 2 3 - -");
    assert_eq!(shown(only(&run(false, step(2.0).with_method(Method::Mean), &gear))), "2 -");
    assert_eq!(shown(only(&run(false, step(0.5), &[1.0, 3.0, 3.5]))), "1 2 3 3.25 3.5");
}

#[test]
fn a_long_pause_at_no_steady_rate_is_not_bridged_silently() {
    let x = [0.0, 1.0, 3600.0, 3601.0];
    let run = |selection| select(&selection, [vec![listed("v", &x, &x)]]);
    assert!(warnings(&run(step(600.0)))[0].contains("long pauses are bridged"));
    assert!(warnings(&run(step(600.0).with_max_gap(10.0))).is_empty());
}

#[test]
fn a_rate_that_rises_later_on_is_filtered_or_warned_of() {
    let slow = even("v", 0.0, 1.0, vec![0.0; 300]).with_start(time("09:00:00"));
    let hum: Vec<f64> = (0..6000).map(|at| (f64::from(at) * PI / 5.0).cos()).collect();
    let fast = even("v", 0.0, 0.01, hum).with_start(time("09:05:00"));
    let run = |selection| select(&selection, [vec![slow.clone()], vec![fast.clone()]]);
    let joined = || step(1.0).with_concat(true);
    assert!(warnings(&run(joined()))[0].contains("alias"));
    let calm = ys(only(&run(joined().with_method(Method::Lowpass))));
    assert!(calm[321..339].iter().all(|y| y.abs() < 1e-3), "{:?}", &calm[321..339]);
}

#[test]
fn angles_go_the_short_way_and_stay_in_their_range() {
    let angle = |unit, values: &[f64]| even("heading", 0.0, 1.0, values).with_unit(unit);
    assert_eq!(resampled(step(0.25), &angle("deg", &[170.0, -170.0])), "170 175 -180 -175 -170");
    assert_eq!(resampled(step(0.25), &angle("°", &[10.0, 350.0])), "10 5 0 355 350");
    assert_eq!(resampled(step(0.5), &angle("°", &[0.0, 720.0])), "0 360 720");
    assert_eq!(resampled(step(0.5), &angle("°C", &[10.0, 350.0])), "10 180 350");
    let radians = select(&step(0.5), [vec![angle("rad", &[3.0, -3.0])]]);
    assert!((ys(only(&radians))[1].abs() - PI).abs() < 1e-12);

    let wobble: Vec<f64> = (0..400).map(|at| if at % 2 == 0 { 356.0 } else { 8.0 }).collect();
    for method in [Method::Mean, Method::Lowpass] {
        let calm = select(&step(10.0).with_method(method), [vec![angle("°", &wobble)]]);
        assert!(ys(only(&calm))[3..37].iter().all(|angle| (angle - 2.0).abs() < 0.01), "{method}");
    }
}

#[test]
fn intervals_begin_at_their_point_and_pass_over_missing_values() {
    let channel = listed("v", &[0.5, 1.0, 1.5, 1.75, 3.0], &[7.0, 2.0, f64::NAN, 4.0, 5.0]);
    let with = |method| resampled(step(1.0).with_method(method), &channel);
    assert_eq!(
        [Method::Mean, Method::Min, Method::Max].map(with),
        ["7 3 - 5", "7 2 - 5", "7 4 - 5"]
    );
}

#[test]
fn rounding_moves_no_value_into_the_wrong_interval() {
    let multiplied: Vec<f64> = (0..3000).map(|at| f64::from(at) * 0.01).collect();
    let single: Vec<f32> = multiplied.iter().map(|x| *x as f32).collect();
    let early: Vec<f64> = multiplied.iter().map(|x| x.next_down().max(0.0)).collect();
    for x in [Series::uniform(0.0, 0.01, 3000), multiplied.into(), single.into(), early.into()] {
        let channel = listed("v", x, Series::uniform(0.0, 1.0, 3000));
        for method in [Method::Min, Method::Hold] {
            let firsts = select(&step(0.07).with_method(method), [vec![channel.clone()]]);
            assert_eq!(ys(only(&firsts)), Series::uniform(0.0, 7.0, 429).to_vec().unwrap());
        }
    }
}

#[test]
fn events_in_one_interval_give_one_value() {
    let starts = ["09:00:00", "09:00:05", "09:01:00"];
    let events = (0..).zip(starts).map(|(at, start)| Event::new(at..at + 1, Some(time(start))));
    let shots = listed("v", &[0.0; 3], &[1.0, 3.0, 9.0]).with_events(events.collect());
    let means = select(&step(10.0).with_method(Method::Mean), [vec![shots]]);
    assert_eq!((xs(only(&means)), ys(only(&means))), (vec![0.0, 60.0], vec![2.0, 9.0]));
}

#[test]
fn only_a_coarser_step_with_no_method_warns_of_aliasing() {
    let warned =
        |selection| select(&selection, [vec![even("v", 0.0, 0.1, &[0.0; 9])]]).warnings().to_vec();
    assert!(matches!(warned(step(0.2))[0].hints()[0], Hint::Use(Setting::Method, ..)));
    assert_eq!(warned(step(0.1)), []);
    assert_eq!(warned(step(0.2).with_method(Method::Linear)), []);
}

#[test]
fn the_new_axis_has_the_digits_of_the_step() {
    let in_ms =
        even("ms", 0.0, 1.0, &[0.0; 7]).with_x(Axis::new("ms", Series::uniform(100.0, 100.0, 7)));
    let late = even("late", 0.1, 0.1, &[0.0; 5]).with_start(time("09:00:00.2"));
    let files = [vec![in_ms.with_start(time("09:00:00"))], vec![late]];
    for channel in select(&between(step(0.1), "0.3", "0.7"), files).channels() {
        assert_eq!(xs(channel), [0.3, 0.4, 0.5, 0.6, 0.7]);
    }
}

#[test]
fn settings_that_make_no_sense_are_refused() {
    for (selection, cause) in [
        (step(0.0), "must be above 0"),
        (step(1.0).with_max_gap(f64::NAN), "must be 0 or more"),
        (Selection::default().with_method(Method::Mean), "without a step"),
        (step(1e-300), "resampling \"v\""),
    ] {
        let files = inputs([vec![even("v", 1.0, 1.0, &[0.0; 2])]]);
        let error = Dataset::new(&files, &selection).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
