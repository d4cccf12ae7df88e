use meas_core::{Axis, Channel, Event, Scale, SecondPart, Series, decimal};
use meas_signal::{Bound, Dataset, Method};
use proptest::{prelude::*, sample, test_runner::RngSeed};

use crate::*;

/// Even, or steady with pauses, or at no rate; in s or ms; plain or complex.
fn channels() -> impl Strategy<Value = Channel> {
    let steps = sample::select(&[0.1, 0.003, 1.0 / 3.0, 600.0][..]);
    let points = prop::collection::vec((any::<i16>(), 0..20_u32), 2..120);
    (steps, -5..5_i32, points, 0..3, any::<[bool; 2]>()).prop_map(
        |(step, first, points, kind, [is_ms, is_complex])| {
            let (stored, dice): (Vec<i16>, Vec<u32>) = points.into_iter().unzip();
            let mut count = f64::from(first);
            let mut advance = |die: &u32| {
                count += f64::from(if kind == 1 { 1 + 9 * (die / 19) } else { 1 + die });
                decimal::product(count, step)
            };
            let x = match kind {
                0 => {
                    Series::uniform(decimal::product(first.into(), step), step, stored.len() as u64)
                }
                _ => dice.iter().map(&mut advance).collect::<Vec<f64>>().into(),
            };
            let channel =
                listed("v", x.clone(), Series::from(stored).with_scale(Scale::linear(0.25, 3.0)))
                    .with_x(Axis::new(if is_ms { "ms" } else { "s" }, x))
                    .with_start(time("09:00:00"));
            if is_complex {
                channel.with_second_part(SecondPart::imaginary("V", dice.into()))
            } else {
                channel
            }
        },
    )
}

/// Pieces that cover the channel, each reaching `overlap` values into the next.
fn pieces(channel: &Channel, cuts: &[sample::Index], overlap: u64) -> Vec<Channel> {
    let mut ends: Vec<u64> =
        cuts.iter().map(|cut| cut.index(channel.len() as usize) as u64).collect();
    ends.extend([0, channel.len()]);
    ends.sort_unstable();
    ends.windows(2).map(|pair| channel.slice(pair[0]..pair[1] + overlap)).collect()
}

fn assert_gives_back(whole: &Channel, pieces: Vec<Channel>) {
    let result = select(&concat(), pieces.into_iter().map(|piece| vec![piece]));
    let joined = only(&result);
    assert!(joined.values().is_stored_like(whole.values()).unwrap());
    let second = |one: &Channel| one.second_part().map(|part| part.values().to_vec().unwrap());
    assert_eq!(second(joined), second(whole));
    assert_eq!(
        (joined.start(), joined.events(), joined.x().unit()),
        (whole.start(), whole.events(), whole.x().unit())
    );
    if let Some(rule) = whole.x().values().as_uniform() {
        assert_eq!(joined.x().values().as_uniform(), Some(rule));
    }
    assert!(xs(joined).iter().zip(xs(whole)).all(|(a, b)| (a - b).abs() < 1e-10));
    assert!(
        warnings(&result).iter().all(|one| one.starts_with("with no start")),
        "{:?}",
        warnings(&result)
    );
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn pieces_in_any_order_give_the_whole_back(
        whole in channels(),
        cuts in prop::collection::vec(any::<sample::Index>(), 0..6),
        order in Just((0..7).collect::<Vec<usize>>()).prop_shuffle(),
        overlap in 0..4_u64,
    ) {
        let pieces = pieces(&whole, &cuts, overlap);
        assert_gives_back(&whole, order.iter().filter_map(|at| pieces.get(*at).cloned()).collect());
    }

    #[test]
    fn pieces_with_their_own_starts_give_the_whole_back(
        stored in prop::collection::vec(any::<i16>(), 1..100),
        rate in sample::select(&[10.0, 3.0, 44_100.0, 1.0 / 600.0][..]),
        cuts in prop::collection::vec(any::<sample::Index>(), 0..6),
        overlap in 0..3_u64,
    ) {
        let whole = even("v", 0.0, 1.0 / rate, stored).with_start(time("09:00:00"));
        let restarted = |piece: Channel| {
            let start = time("09:00:00").add_seconds(xs(&piece).first().copied().unwrap_or(0.0));
            even("v", 0.0, 1.0 / rate, piece.values().clone()).with_start(start)
        };
        assert_gives_back(&whole, pieces(&whole, &cuts, overlap).into_iter().rev().map(restarted).collect());
    }

    #[test]
    fn pieces_with_no_start_give_the_whole_back(
        whole in channels(),
        cuts in prop::collection::vec(any::<sample::Index>(), 0..6),
    ) {
        let whole = whole.with_start(None);
        assert_gives_back(&whole, pieces(&whole, &cuts, 0));
    }

    #[test]
    fn pieces_of_events_give_the_events_back(
        (count, len) in (1..5_u64, 1..9_u64),
        cuts in prop::collection::vec(any::<sample::Index>(), 0..6),
        overlap in 0..3_u64,
    ) {
        let event = |at: u64| Event::new(at * len..(at + 1) * len, time("09:00:00").add_seconds(at as f64 * 4.0));
        let whole = listed("v", Series::uniform(-1.0, 0.5, len).cycle(count * len), Series::uniform(0.0, 1.0, count * len))
            .with_start(time("09:00:00"))
            .with_events((0..count).map(event).collect());
        assert_gives_back(&whole, pieces(&whole, &cuts, overlap).into_iter().rev().collect());
    }

    #[test]
    fn resampling_a_range_gives_that_range_of_the_resampled_whole(
        channel in channels(),
        method in sample::select(Method::ALL),
        count in sample::select(&[3.0, 40.0, 77.7, 300.0][..]),
        ends in any::<[sample::Index; 2]>(),
    ) {
        let x = xs(&channel);
        let seconds = (x[x.len() - 1] - x[0]) * channel.x().seconds_per_unit().unwrap();
        let selection = step(seconds / count).with_method(method);
        let files = inputs([vec![channel.clone()], vec![channel.with_start(time("09:00:00.0001"))]]);
        let all = Dataset::new(&files, &selection).unwrap();
        let whole = &all.recording().channels()[1];
        let mut ends = ends.map(|end| end.index(whole.len() as usize));
        ends.sort_unstable();
        let [from, until] = ends.map(|at| Bound::X(xs(whole)[at]));
        let some = Dataset::new(&files, &selection.with_from(from).with_until(until)).unwrap();
        let part = some.recording().channels().last().unwrap();
        let expected = whole.slice(ends[0] as u64..ends[1] as u64 + 1);
        prop_assert_eq!(xs(part), xs(&expected));
        prop_assert_eq!(shown(part), shown(whole).split(' ').collect::<Vec<_>>()[ends[0]..=ends[1]].join(" "));
    }
}
