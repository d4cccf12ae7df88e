use meas_core::{Axis, Series};
use meas_signal::Selection;

use crate::*;

#[test]
fn a_range_keeps_a_slow_channel_that_has_no_value_in_it() {
    let slow = even("v", 0.0, 10.0, &[0.0, 10.0]);
    assert_eq!(shown(only(&select(&between(step(1.0), "3", "5"), [vec![slow]]))), "3 4 5");
}

#[test]
fn only_the_range_need_be_short_and_rise() {
    let long = even("v", 0.0, 1e9, &[0.0, 1e9]);
    assert_eq!(only(&select(&between(step(1e-3), "1", "2"), [vec![long]])).len(), 1001);
    let put_back = listed("v", &[0.0, 1.0, 2.0, 3.0, 2.5], &[0.0, 1.0, 2.0, 3.0, 9.0]);
    assert_eq!(shown(only(&select(&between(step(0.5), "0", "1"), [vec![put_back]]))), "0 0.5 1");
}

#[test]
fn in_a_merge_a_range_means_the_x_of_the_result() {
    let ramp = |name, start| even(name, 0.0, 1.0, &[0.0, 1.0, 2.0, 3.0]).with_start(time(start));
    let files = || [vec![ramp("u", "10:00:00+01:00")], vec![ramp("v", "11:00:02+02:00")]];
    for selection in [Selection::default(), step(1.0), concat()] {
        let part = select(&between(selection.clone(), "3", "4"), files());
        let found: Vec<_> = part.channels().iter().map(|one| (xs(one), ys(one))).collect();
        assert_eq!(found, [(vec![3.0], vec![3.0]), (vec![3.0, 4.0], vec![1.0, 2.0])]);
        assert!(part.channels().iter().all(|one| one.start() == Some(time("10:00:00+01:00"))));

        let by_clock = between(selection, "2026-03-02T10:00:03", "2026-03-02T10:00:04");
        assert_eq!(
            select(&by_clock, files()).channels().iter().map(shown).collect::<Vec<_>>(),
            ["3", "1 2"]
        );
    }
}

#[test]
fn in_one_input_a_range_is_in_each_channels_own_x() {
    let channel = even("v", 0.0, 1.0, &[0.0, 1.0, 2.0, 3.0])
        .with_x(Axis::new("ms", Series::uniform(0.0, 100.0, 4)));
    let part = select(&between(step(0.1), "200", "300"), [vec![channel]]);
    assert_eq!((xs(only(&part)), ys(only(&part))), (vec![0.2, 0.3], vec![2.0, 3.0]));
}
