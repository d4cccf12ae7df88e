//! Cuts one instrument's trends into weeks, and holds each against the limits.

use std::collections::{BTreeMap, BTreeSet};

use meas_core::{
    Timestamp,
    figures::{counted, number},
    meaning::Phase,
};

use super::{
    assessment::{Assessment, Verdict},
    indicator::Indicator,
    limits::LimitSet,
    limits_file::{Bound, Limit},
    measure::Measure,
    nominal::{self, Nominal},
    record::{Record, Trend},
    samples::{Sample, percentile},
};
use crate::{
    channel::{Instrument, SQRT_3, to_decimals},
    options::Options,
    spans::Spans,
};

const DAY: f64 = 86_400.0;
const WEEK: f64 = 7.0 * DAY;
/// With less of a week than this, there is no verdict.
const LEAST_COVERAGE: f64 = 0.95;
/// If more of a week's intervals have two different values, these are of two places.
const MOST_CONFLICTS: f64 = 0.05;

/// One instrument, with all that is known of it.
pub(super) struct Site<'a> {
    instrument: &'a Instrument,
    record: &'a Record,
    disturbed: &'a Spans,
    options: &'a Options,
    /// The usual voltage of each phase, over all weeks.
    levels: Vec<(Phase, f64)>,
}

/// Weeks that count from the midnight before the first value, on that value's clock.
struct Calendar {
    origin: f64,
    utc_offset: Option<i32>,
}

impl Calendar {
    fn offset(&self) -> f64 {
        self.utc_offset.unwrap_or(0).into()
    }

    fn week_of(&self, sample: &Sample) -> i64 {
        ((sample.time - self.origin) / WEEK).floor() as i64
    }

    fn span(&self, week: i64) -> [f64; 2] {
        [week, week + 1].map(|week| self.origin + week as f64 * WEEK)
    }

    fn timestamp(&self, time: f64) -> Option<Timestamp> {
        let clock = Timestamp::UNIX_EPOCH.add_seconds(time + self.offset())?;
        self.utc_offset.map_or(Some(clock), |offset| clock.with_utc_offset(offset))
    }
}

impl<'a> Site<'a> {
    pub(super) fn new(
        instrument: &'a Instrument,
        record: &'a Record,
        disturbed: &'a Spans,
        options: &'a Options,
    ) -> Self {
        let voltage = Measure::Direct(Indicator::Voltage);
        let levels = record.phases(|own| own == voltage).into_iter().filter_map(|phase| {
            let level = nominal::level(&record.trend(voltage, &phase, 0.0).samples);
            phase.zip(level)
        });
        Self { instrument, record, disturbed, options, levels: levels.collect() }
    }

    /// The rows, by week, quantity, limit and phase.
    pub(super) fn assess(&self, limits: &LimitSet) -> Vec<Assessment> {
        let Some(first) = self.record.first() else { return Vec::new() };
        let offset = f64::from(first.utc_offset.unwrap_or(0));
        let origin = ((first.time + offset) / DAY).floor() * DAY - offset;
        let calendar = Calendar { origin, utc_offset: first.utc_offset };

        let mut rows = BTreeMap::new();
        for (position, (limit, remark)) in
            limits.at_bus(&self.bus_voltages(offset)).iter().enumerate()
        {
            let phases = self.record.phases(|measure| measure.indicator() == limit.quantity);
            for (place, phase) in phases.iter().enumerate() {
                let sources = self.record.sources(limit.quantity, phase, offset);
                let samples = sources.iter().flat_map(|source| &source.samples);
                for week in samples.map(|sample| calendar.week_of(sample)).collect::<BTreeSet<_>>()
                {
                    let span = calendar.span(week);
                    // Backwards, so that the best source wins unless another covers more.
                    let fullest =
                        sources.iter().rev().max_by_key(|own| covered(own.during(span)) as u64);
                    if let Some(mut row) =
                        fullest.and_then(|own| self.week(own, phase, limit, &calendar, span))
                    {
                        row.notes.extend(remark.map(str::to_owned));
                        rows.insert((week, limit.quantity, position, place), row);
                    }
                }
            }
        }
        rows.into_values().collect()
    }

    /// What the voltage between lines may be: by the user, or else by the values and the files.
    fn bus_voltages(&self, offset: f64) -> Vec<f64> {
        let between_lines = |volts: f64, phase: &Option<Phase>| {
            if phase.as_ref().is_some_and(Phase::is_line_to_line) { volts } else { volts * SQRT_3 }
        };
        for measure in [Measure::Direct(Indicator::Voltage), Measure::Fundamental] {
            for phase in self.record.phases(|own| own == measure) {
                let trend = self.record.trend(measure, &phase, offset);
                let Some(level) = nominal::level(&trend.samples) else { continue };
                let setup = trend.setup_at(f64::MAX);
                let ratio = setup.and_then(|setup| setup.ratio).unwrap_or(1.0);
                let on_this_phase = match (
                    self.nominal_voltage(&trend, &trend.samples, &phase),
                    self.options.nominal,
                ) {
                    (Ok((nominal, _)), _) => vec![nominal * ratio],
                    // Values under the user's figure may be secondary ones; those over it disprove it.
                    (Err(_), Some(given)) => {
                        return vec![given, between_lines(level, &phase).max(given)];
                    }
                    // Either the values are a transformer's secondary ones, or the nominal is wrong.
                    (Err(_), None) => [level * ratio]
                        .into_iter()
                        .chain(setup.and_then(|own| own.nominal))
                        .collect(),
                };
                return on_this_phase
                    .into_iter()
                    .map(|volts| between_lines(volts, &phase))
                    .collect();
            }
        }
        match self.options.nominal {
            Some(given) => vec![given],
            None => self
                .record
                .stated_nominals()
                .map(|(volts, phase)| between_lines(volts, phase))
                .collect(),
        }
    }

    fn nominal_voltage(&self, trend: &Trend, samples: &[Sample], phase: &Option<Phase>) -> Nominal {
        let setup = samples.last().and_then(|last| trend.setup_at(last.time));
        let phases = self.record.phases(|own| own == Measure::Direct(Indicator::Voltage));
        let has = |phase| phases.contains(&Some(phase));
        let voltage = nominal::Voltage {
            phase: phase.as_ref(),
            given: self.options.nominal,
            stated: setup.and_then(|setup| setup.nominal),
            ratio: setup.and_then(|setup| setup.ratio),
            has_third_phase: has(Phase::Cn),
            is_split_phase: has(Phase::An)
                && has(Phase::Bn)
                && ![Phase::Cn, Phase::Bc, Phase::Ca].into_iter().any(has),
        };
        let connection = phase.as_ref().map(Phase::is_line_to_line);
        let peers = self.levels.iter().filter(|(own, _)| Some(own.is_line_to_line()) == connection);
        let peers: Vec<f64> = peers.map(|(_, level)| *level).collect();
        voltage.nominal(nominal::level(samples), &peers)
    }

    fn week(
        &self,
        trend: &Trend,
        phase: &Option<Phase>,
        limit: &Limit,
        calendar: &Calendar,
        span: [f64; 2],
    ) -> Option<Assessment> {
        let (all, quantity) = (trend.during(span), limit.quantity);
        let is_calm = |sample: &&Sample| {
            let length = quantity.interval().max(sample.seconds.into());
            !self.disturbed.overlaps(sample.time, sample.time + length)
        };
        let judged: Vec<Sample> = all.iter().filter(is_calm).copied().collect();
        let mut values: Vec<f64> = judged.iter().map(|sample| sample.value).collect();
        values.sort_by(f64::total_cmp);
        let interval = f64::from(all.iter().map(|sample| sample.step).reduce(f32::max)?);
        let interval = to_decimals(interval, 4);

        let mut notes = Vec::from_iter(trend.remark.map(str::to_owned));
        let nominal = match quantity {
            _ if ![limit.low, limit.high]
                .iter()
                .any(|own| matches!(own, Some(Bound::PercentOfNominal(_)))) =>
            {
                None
            }
            Indicator::Frequency => {
                let stated = trend.setup_at(span[1]).and_then(|setup| setup.hertz);
                Some(nominal::frequency(self.options.frequency, stated, nominal::level(all)))
            }
            _ => Some(self.nominal_voltage(trend, all, phase)),
        };
        let nominal = nominal.and_then(|nominal| {
            notes.extend(nominal.clone().map_or_else(Some, |(_, note)| note));
            nominal.ok().map(|(nominal, _)| nominal)
        });
        let bounds = bounds(limit, nominal);
        let [low, high] = bounds.unwrap_or_default();
        // A limit of 3.5 holds a value that was stored as the nearest 32-bit float to 3.5.
        let is_inside = |value: &&f64| {
            low.is_none_or(|low| **value as f32 >= low as f32)
                && high.is_none_or(|high| **value as f32 <= high as f32)
        };
        let inside = values.iter().filter(is_inside).count() as f64 / values.len() as f64;
        let inside = bounds.and(Some(inside)).filter(|share| share.is_finite());
        let coverage = (covered(&judged) / WEEK).min(1.0);

        if (interval / quantity.interval() - 1.0).abs() > 0.1 {
            notes.push(interval_note(interval, quantity.interval()));
        }
        let conflicts =
            trend.conflicts.iter().filter(|time| (span[0]..span[1]).contains(time)).count();
        let is_mixed = conflicts as f64 > MOST_CONFLICTS * all.len() as f64;
        if conflicts > 0 {
            let outcome =
                if is_mixed { "so they may be of two places" } else { "and the first counts" };
            let intervals = counted(conflicts, "interval");
            notes.push(format!("two channels or files disagree on {intervals}, {outcome}"));
        }
        if nominal.zip(values.first()).is_some_and(|(nominal, least)| *least < nominal / 10.0) {
            notes.push(
                "some values look like an interruption, but no event was recorded then".into(),
            );
        }
        Some(Assessment {
            instrument: self.instrument.name.clone(),
            location: self.instrument.location.clone(),
            from: calendar.timestamp(span[0])?,
            until: calendar.timestamp(span[1])?,
            quantity,
            phase: phase.clone(),
            count: judged.len(),
            flagged: all.len() - judged.len(),
            coverage,
            inside,
            required: limit.required,
            p95: percentile(&values, 0.95),
            min: values.first().copied(),
            max: values.last().copied(),
            low,
            high,
            verdict: match inside {
                _ if coverage < LEAST_COVERAGE => Verdict::TooFewValues,
                _ if is_mixed => Verdict::Unknown,
                Some(inside) if inside >= limit.required => Verdict::Met,
                Some(_) => Verdict::NotMet,
                None => Verdict::Unknown,
            },
            interval,
            notes,
        })
    }
}

/// The seconds that were measured.
fn covered(samples: &[Sample]) -> f64 {
    samples.iter().fold(0.0, |sum, sample| sum + f64::from(sample.seconds))
}

/// The low and the high bound in the quantity's unit; `None` if one of them cannot be known.
fn bounds(limit: &Limit, nominal: Option<f64>) -> Option<[Option<f64>; 2]> {
    let resolve = |bound| match bound {
        None => Some(None),
        Some(Bound::Value(value)) => Some(Some(value)),
        Some(Bound::PercentOfNominal(percent)) => {
            Some(Some(to_decimals(nominal? * percent / 100.0, 6)))
        }
        Some(Bound::Unknown) => None,
    };
    Some([resolve(limit.low)?, resolve(limit.high)?])
}

fn interval_note(found: f64, assumed: f64) -> String {
    let [found_text, assumed_text] = [found, assumed].map(|seconds| match seconds {
        ..60.0 => format!("{} s", number(seconds)),
        ..3600.0 => format!("{} min", number(seconds / 60.0)),
        _ => format!("{} h", number(seconds / 3600.0)),
    });
    match found < assumed {
        true => format!("values of {found_text} are aggregated to {assumed_text}"),
        false => format!("the values are of {found_text}, where the limit assumes {assumed_text}"),
    }
}
