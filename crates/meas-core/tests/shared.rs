//! Meaning, hints, decimals and the helpers that the other crates share.

use meas_core::{
    Channel, Error, Hint, Limit, Limits, Meaning, Properties, Scale, Series, Setting, Value,
    Warning, decimal, figures,
    meaning::{Characteristic, Phase, Quantity},
    parallel, parse_utc_offset,
    warnings::Warnings,
};
use proptest::{prelude::*, test_runner::RngSeed};

#[test]
fn a_meaning_and_its_properties_say_the_same() {
    let shown: Properties =
        [("note", "x"), ("phase", "BN"), ("quantity", "current")].into_iter().collect();
    let channel = Channel::new("0", "a", Series::missing(0)).with_properties(shown);
    assert_eq!(channel.meaning().quantity(), Some(&Quantity::Current));

    let meaning = Meaning::default()
        .with_phase(Phase::An)
        .with_characteristic(Characteristic::from_label("tdd"))
        .with_harmonic_order(5);
    let channel = channel.with_meaning(meaning.clone());
    let shown: Vec<_> = channel.properties().iter().map(|(k, v)| format!("{k}={v}")).collect();
    assert_eq!(shown, ["note=x", "phase=AN", "characteristic=tdd", "harmonic_order=5"]);
    assert_eq!(*channel.clone().with_properties(channel.properties().clone()).meaning(), meaning);

    let replaced = channel.with_properties([("nominal", Value::from(230))].into_iter().collect());
    assert_eq!(*replaced.meaning(), Meaning::default().with_nominal(230.0));
}

#[test]
fn a_face_words_the_hints_and_leaves_the_message_alone() {
    let flag = |hint: &Hint| match hint {
        Hint::Choose(setting, effect) => format!("--{setting} {effect}"),
        other => format!("{other:?}"),
    };
    let hint = Hint::Choose(Setting::Decimal, "says which");
    let error = Error::invalid("found \"decimal\"").at(3).with_hint(hint.clone());
    assert_eq!(error.to_string(), "found \"decimal\" (at byte 3); the option decimal says which");
    assert_eq!(error.worded(&flag), "found \"decimal\" (at byte 3); --decimal says which");
    let warning = Warning::new("odd").with_hint(hint).within("a.csv");
    assert_eq!(warning.worded(&flag), "a.csv: odd; --decimal says which");
    let over = Limits::default().check(Limit::Depth, 65).unwrap_err();
    assert_eq!(over.hints(), [Hint::Raise(Limit::Depth)]);
}

#[test]
fn an_even_axis_has_the_digits_of_its_start_and_step() {
    assert_eq!(
        Series::uniform(0.005, 0.01, 5).to_vec().unwrap(),
        [0.005, 0.015, 0.025, 0.035, 0.045]
    );
    assert_eq!(Series::uniform(0.0, 0.1, 9).slice(3..9).as_uniform(), Some((0.3, 0.1)));
    let scaled = Series::uniform(0.0, 1.0, 4).with_scale(Scale::linear(0.1, 0.0));
    assert_eq!(scaled.to_vec().unwrap(), [0.0, 0.1, 0.2, 0.3]);
    assert_eq!(Series::uniform(0.0, 1.0 / 44100.0, 8).get(7).unwrap(), 7.0 * (1.0 / 44100.0));
    assert_eq!((decimal::sum(0.1, 0.2), decimal::product(1.1, 1.1)), (0.3, 1.21));
}

#[test]
fn zones_as_files_spell_them() {
    let zones = ["Z", "UTC", "GMT-5", "+1", "+01", "+0530", "UTC+5:30", "-01:00:30"];
    let seconds = [0, 0, -18_000, 3600, 3600, 19_800, 19_800, -3630];
    assert_eq!(zones.map(parse_utc_offset), seconds.map(Some));
    assert_eq!(["", "+", "5", "+123", "+01:60", "CET", "é"].map(parse_utc_offset), [None; 7]);
}

#[test]
fn numbers_have_six_digits_and_no_zeros_at_the_end() {
    let values = [-0.0, 85800.0, -49.965_21, 0.000_123_456_78, 9.999_999, 1234567.8, 2.5e-7];
    let shown = ["0", "85800", "-49.9652", "0.000123457", "10", "1234568", "2.5e-7"];
    assert_eq!(values.map(figures::number), shown);
    assert_eq!(
        [0.125, 0.375, 1.15].map(|value| figures::rounded(value, 2)),
        ["0.12", "0.38", "1.1"]
    );
}

#[test]
fn repeated_warnings_are_counted() {
    let mut warnings = Warnings::with_cap(1);
    for topic in ["a", "b", "a", "a"] {
        warnings.push(topic, || Warning::new(topic));
    }
    assert_eq!(warnings.finish(), ["a", "b", "2 more: a"].map(Warning::new));
}

#[test]
fn parallel_results_keep_their_order() {
    for threads in [0, 1, 3] {
        assert_eq!(parallel::map(threads, 0..100, |n| n * 2), Vec::from_iter((0..200).step_by(2)));
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn each_x_is_the_double_nearest_to_its_decimal(
        first in -1_000_000_i64..1_000_000, step in 1_i64..100_000, decimals in 0..12, at in 0_u64..1 << 30,
    ) {
        let real = |whole: i64| format!("{whole}e-{decimals}").parse::<f64>().unwrap();
        let x = Series::uniform(real(first), real(step), 1 << 30);
        prop_assert_eq!(x.get(at).unwrap(), real(first + step * at as i64));
    }
}
