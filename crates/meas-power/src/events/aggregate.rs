//! Makes one row of the records of one disturbance: time aggregation, as in IEEE 1564.

use std::collections::{BTreeMap, HashSet};

use meas_core::figures::rounded;

use super::event::{Event, Kind, NORMAL, is_much_longer};
use crate::{channel::Instrument, itic::Tolerance, spans::Spans};

/// Records whose magnitudes are within this many percentage points may show the same excursion.
const SAME_MAGNITUDE: f64 = 2.0;

/// One event for the records of each instrument within `window` seconds, in order of time.
pub(crate) fn aggregate(records: &[Event], window: f64) -> Vec<Event> {
    let mut events = Vec::new();
    for records in by_clock(records).into_values() {
        // Those that leave the band come first, so that a mere trigger cannot split them.
        let (excursions, rest): (Vec<_>, Vec<_>) =
            records.into_iter().partition(|record| record.leaves_the_band());
        let mut clusters = Cluster::all(excursions, window);
        let mut apart = Vec::new();
        for record in rest {
            let [time, _] = record.span();
            let next = clusters.partition_point(|cluster| cluster.until < time);
            match clusters.get_mut(next).filter(|cluster| cluster.from - window <= time) {
                Some(cluster) => cluster.records.push(record),
                None => apart.push(record),
            }
        }
        clusters.extend(Cluster::all(apart, window));
        let mut merged: Vec<Event> =
            clusters.iter().filter_map(|cluster| merge(&cluster.records)).collect();
        note_long_outages(&mut merged);
        events.extend(merged);
    }
    events.sort_by_key(|event| {
        let input = event.observations[0].input;
        (event.start.is_none(), event.start.map(|start| start.utc_nanos()), input)
    });
    events
}

/// When each instrument saw a disturbance, in seconds since 1970.
pub(crate) fn disturbed_times(records: &[Event]) -> BTreeMap<Instrument, Spans> {
    let mut times = BTreeMap::new();
    for ((instrument, undated), mut records) in by_clock(records) {
        records.retain(|record| record.kind != Kind::Other && undated.is_none());
        // A long outage is two captures, of the voltage going and of it coming back.
        let outages = records.windows(2).filter(|pair| is_one_outage(pair[0], pair[1]));
        let outages = outages.map(|pair| [pair[0].span()[0], pair[1].span()[1]]);
        if undated.is_none() {
            times.insert(instrument, records.iter().map(|own| own.span()).chain(outages).collect());
        }
    }
    times
}

/// An instrument and, for records with no date, the one observation whose axis they share.
type Clock<'a> = (Instrument, Option<(usize, Option<&'a str>)>);

/// The records whose times can be compared, each set in order.
fn by_clock(records: &[Event]) -> BTreeMap<Clock<'_>, Vec<&Event>> {
    let mut sets = BTreeMap::<Clock, Vec<&Event>>::new();
    for record in records {
        let own = &record.observations[0];
        let undated = record.start.is_none().then_some((own.input, own.group.as_deref()));
        sets.entry((record.source(), undated)).or_default().push(record);
    }
    for set in sets.values_mut() {
        set.sort_by(|a, b| a.span()[0].total_cmp(&b.span()[0]));
    }
    sets
}

/// Records that begin from one second until another.
struct Cluster<'a> {
    from: f64,
    until: f64,
    records: Vec<&'a Event>,
}

impl<'a> Cluster<'a> {
    /// The window counts from the first record, or a sag each minute would be one event for ever.
    fn all(records: Vec<&'a Event>, window: f64) -> Vec<Self> {
        let mut clusters: Vec<Self> = Vec::new();
        for record in records {
            let [start, end] = record.span();
            match clusters.last_mut().filter(|last| start <= last.until) {
                Some(last) => {
                    last.until = last.until.max(end);
                    last.records.push(record);
                }
                None => {
                    let until = end.max(start + window);
                    clusters.push(Self { from: start, until, records: vec![record] });
                }
            }
        }
        clusters
    }
}

/// Whether `next` begins inside the kind of excursion that `last` ends inside.
fn continues(last: &Event, next: &Event) -> bool {
    last.goes_on && next.began_earlier && (last.kind == Kind::Swell) == (next.kind == Kind::Swell)
}

fn is_one_outage(last: &Event, next: &Event) -> bool {
    last.kind == Kind::Interruption && next.kind == Kind::Interruption && continues(last, next)
}

/// Tells the length of an outage whose two ends are too far apart to be one row.
fn note_long_outages(events: &mut [Event]) {
    for index in 1..events.len() {
        let (last, next) = (&events[index - 1], &events[index]);
        if is_one_outage(last, next) {
            let seconds = rounded(next.span()[1] - last.span()[0], 4);
            for (at, other) in [(index - 1, "next"), (index, "previous")] {
                events[at].notes.push(format!(
                    "with the instrument's {other} event, it may be one interruption of {seconds} s"
                ));
            }
        }
    }
}

/// The excursions that one record shows the start of, and later ones the rest.
fn bridged(records: &[&Event]) -> Vec<Event> {
    let bridge = |chain: &[&Event]| {
        let (first, last) = (chain[0], chain[chain.len() - 1]);
        let levels = chain.iter().filter_map(|record| record.levels);
        let levels = levels.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])?;
        let end = chain.iter().map(|record| record.span()[1]).fold(f64::MIN, f64::max);
        let is_lost = chain.iter().any(|record| record.kind == Kind::Interruption);
        let whole = Event { goes_on: last.goes_on, ..first.clone() };
        let whole = whole.measured(levels, Some(end - first.span()[0]), is_lost);
        Some(whole.with_note("the duration spans the time between its records"))
    };
    let chains = records.chunk_by(|last, next| continues(last, next));
    chains.filter(|chain| chain.len() > 1).filter_map(bridge).collect()
}

/// The worst record's figures, with the phases and observations of all.
fn merge(records: &[&Event]) -> Option<Event> {
    let deviation = |event: &Event| event.magnitude_percent.map_or(-1.0, |own| (own - 100.0).abs());
    let rank = |event: &Event| match event.kind {
        Kind::Interruption => 3,
        Kind::Sag | Kind::Swell => 2,
        Kind::Unknown => 1,
        Kind::Other => 0,
    };
    // Backwards, so that the first of equals wins.
    let worst = *records
        .iter()
        .rev()
        .max_by(|a, b| rank(a).cmp(&rank(b)).then(deviation(a).total_cmp(&deviation(b))))?;

    // Some meters give the start of a record only to the second. So the duration is best taken
    // from one record that shows it all, and only failing that from the clock.
    let joined = bridged(records);
    let candidates =
        (records.iter().map(|record| (*record, 2))).chain(joined.iter().map(|own| (own, 1)));
    let alike = candidates.rev().filter(|(event, _)| {
        event.kind == worst.kind && deviation(worst) - deviation(event) <= SAME_MAGNITUDE
    });
    let merit = |(event, merit): &(&Event, u8)| {
        (
            if event.is_cut_off() || event.duration.is_none() { 0 } else { *merit },
            event.duration.unwrap_or(0.0),
        )
    };
    let (fullest, _) = alike.max_by(|a, b| {
        let (a, b) = (merit(a), merit(b));
        a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))
    })?;

    let mut event = fullest.clone();
    if let Some(levels) = worst.levels {
        event = event.measured(levels, fullest.duration, worst.kind == Kind::Interruption);
    }
    (event.start, event.offset) = (records[0].start, records[0].offset);
    let is_outside = |event: &Event| event.itic == Some(Tolerance::Outside);
    if !is_outside(&event) && (is_outside(fullest) || records.iter().any(|own| is_outside(own))) {
        event.itic = Some(Tolerance::Outside);
        event.notes.push("another of its records is outside the ITIC curve".into());
    }
    if let count @ 2.. = records.iter().filter(|record| record.leaves_the_band()).count() {
        event.notes.push(format!("the worst of {count} records"));
    }
    let lengths = records.iter().filter(|own| own.leaves_the_band()).filter_map(|own| own.duration);
    if let Some((longest, own)) = lengths.reduce(f64::max).zip(event.duration)
        && is_much_longer(longest, own)
    {
        event.notes.push(format!("a milder one lasts {} s", rounded(longest, 3)));
    }
    // The magnitude tells of one side only, but an earth fault also raises the healthy phases.
    let levels = records.iter().filter_map(|record| record.levels).flatten();
    let (other_side, verb) = match event.kind {
        Kind::Swell => (levels.reduce(f64::min).filter(|low| low < NORMAL.start()), "fell"),
        _ => (levels.reduce(f64::max).filter(|high| high > NORMAL.end()), "rose"),
    };
    if let Some(percent) = other_side {
        event.notes.push(format!("the voltage also {verb} to {percent:.1} %"));
    }
    event.phases.extend(records.iter().flat_map(|record| record.phases.iter().cloned()));
    event.phases.sort_by_key(|phase| phase.label());
    event.phases.dedup();
    let mut seen = HashSet::new();
    let observations = [fullest].into_iter().chain(records.iter().copied());
    let observations = observations.flat_map(|record| &record.observations);
    event.observations = observations.filter(|own| seen.insert(*own)).cloned().collect();
    Some(event)
}
