//! The filter, measured with tones. The new step is 1 s throughout.

use std::f64::consts::TAU;

use meas_signal::Method;

use crate::*;

/// The results from 0 s on.
fn filtered(x: &[f64], signal: impl Fn(f64) -> f64) -> Vec<f64> {
    let y: Vec<f64> = x.iter().copied().map(signal).collect();
    ys(only(&select(&step(1.0).with_method(Method::Lowpass), [vec![listed("v", x, y)]])))
}

fn a_minute_at(rate: f64) -> Vec<f64> {
    (0..=(60.0 * rate).ceil() as u32).map(|at| f64::from(at) / rate).collect()
}

#[test]
fn all_that_would_alias_is_60_db_down_but_for_three_steps_at_the_ends() {
    for rate in [1.25, 2.0, 7.3, 20.0] {
        let x = a_minute_at(rate);
        // Closely at the stopband's edge, where the highest lobes are.
        for hertz in (0..=60).map(|at| 0.5 + (rate / 2.0 - 0.5) * (f64::from(at) / 60.0).powi(3)) {
            let [sine, cosine] =
                [f64::sin, f64::cos].map(|wave| filtered(&x, |t| wave(TAU * hertz * t)));
            let worst = (3..=57).map(|at| sine[at].hypot(cosine[at])).fold(0.0, f64::max);
            assert!(worst < 1e-3, "{worst} is left of {hertz} Hz at a rate of {rate}");
        }
    }
}

#[test]
fn the_passband_keeps_its_level_and_phase() {
    for rate in [1.25, 7.3, 20.0] {
        for hertz in (0..=19).map(|at| f64::from(at) * 0.02) {
            let tone = |t: f64| (TAU * hertz * t + 1.0).sin();
            let result = filtered(&a_minute_at(rate), tone);
            let worst =
                (20..=40).map(|at| (result[at] - tone(at as f64)).abs()).fold(0.0, f64::max);
            assert!(worst < 1e-3, "{worst} off at {hertz} Hz at a rate of {rate}");
        }
    }
}

#[test]
fn a_ramp_has_no_delay_up_to_its_ends_and_gaps() {
    let x: Vec<f64> = a_minute_at(10.0).into_iter().filter(|t| *t <= 30.0 || *t >= 35.0).collect();
    for (t, y) in (0..).map(f64::from).zip(filtered(&x, |t| if t == 50.0 { f64::NAN } else { t })) {
        let is_empty = (31.0..35.0).contains(&t) || t == 50.0;
        assert!(if is_empty { y.is_nan() } else { (y - t).abs() < 1e-3 }, "{y} at {t}");
    }
}

#[test]
fn values_at_no_steady_rate_count_by_the_time_that_they_cover() {
    let bursts =
        (0..=60).step_by(6).flat_map(|t| [0.0, 0.01, 0.03, 0.5].map(|more| f64::from(t) + more));
    let result = filtered(&bursts.collect::<Vec<_>>(), |t| t);
    assert!((0..).zip(&result).all(|(t, y)| (y - f64::from(t)).abs() < 0.01), "{result:?}");
}
