//! One instrument's trends, joined across files, and the indicators that they give.

use std::collections::HashMap;

use meas_core::meaning::Phase;

use super::{
    indicator::Indicator,
    measure::Measure,
    samples::{Aggregator, Sample, between, joined, percentages},
};

/// What a file says of a trend, from some time on.
#[derive(Clone, Copy, Debug)]
pub(super) struct Setup {
    pub time: f64,
    pub utc_offset: Option<i32>,
    /// The nominal voltage.
    pub nominal: Option<f64>,
    pub ratio: Option<f64>,
    pub hertz: Option<f64>,
}

type Key = (Measure, Option<Phase>);

/// The samples of each measure and phase, as they came.
#[derive(Debug, Default)]
pub(super) struct Record(HashMap<Key, (Vec<Setup>, Vec<Sample>)>);

impl Record {
    pub(super) fn add(
        &mut self,
        measure: Measure,
        phase: Option<Phase>,
        setup: Setup,
        samples: Vec<Sample>,
    ) {
        let (setups, all) = self.0.entry((measure, phase)).or_default();
        setups.push(setup);
        all.extend(samples);
    }

    /// The setup of the earliest value.
    pub(super) fn first(&self) -> Option<Setup> {
        let setups = self.0.values().flat_map(|(setups, _)| setups);
        setups
            .copied()
            .min_by(|a, b| a.time.total_cmp(&b.time).then(a.utc_offset.cmp(&b.utc_offset)))
    }

    /// The nominal voltages that the files state on channels of distortion, each with its phase.
    pub(super) fn stated_nominals(&self) -> impl Iterator<Item = (f64, &Option<Phase>)> {
        let of_distortion = self.0.iter().filter(|((measure, _), _)| {
            matches!(measure.indicator(), Indicator::Thd | Indicator::Harmonic(_))
        });
        of_distortion.flat_map(|((_, phase), (setups, _))| {
            setups.iter().filter_map(move |setup| Some((setup.nominal?, phase)))
        })
    }

    /// The phases that have values of any of these measures: against neutral first.
    pub(super) fn phases(&self, is_wanted: impl Fn(Measure) -> bool) -> Vec<Option<Phase>> {
        let keys = self.0.keys().filter(|(measure, _)| is_wanted(*measure));
        let mut phases: Vec<Option<Phase>> = keys.map(|(_, phase)| phase.clone()).collect();
        phases.sort_by_key(|own| own.as_ref().map(|own| (!own.is_line_to_neutral(), own.label())));
        phases.dedup();
        phases
    }

    /// One measure and phase in whole intervals, on a clock that is `utc_offset` seconds ahead.
    pub(super) fn trend(
        &self,
        measure: Measure,
        phase: &Option<Phase>,
        utc_offset: f64,
    ) -> Trend<'_> {
        let Some((setups, samples)) = self.0.get(&(measure, phase.clone())) else {
            return Trend::default();
        };
        let (interval, exponent) = (measure.indicator().interval(), measure.indicator().exponent());
        let (samples, conflicts) = joined(samples, interval);
        let samples = Aggregator { interval, exponent, utc_offset }.intervals(&samples);
        Trend { samples, conflicts, setups, remark: None }
    }

    /// The trends that give an indicator, the best first.
    pub(super) fn sources(
        &self,
        indicator: Indicator,
        phase: &Option<Phase>,
        utc_offset: f64,
    ) -> Vec<Trend<'_>> {
        let trend = |measure| self.trend(measure, phase, utc_offset);
        let mut sources = vec![trend(Measure::Direct(indicator))];
        let wholes: &[(Measure, Option<&str>)] = match indicator {
            Indicator::Plt => {
                sources.push(Trend { remark: Some("computed from Pst"), ..trend(Measure::Pst) });
                &[]
            }
            Indicator::Unbalance => &[(Measure::PositiveSequence, None)],
            Indicator::Thd | Indicator::Harmonic(_) => &[
                (Measure::Fundamental, None),
                (
                    Measure::Direct(Indicator::Voltage),
                    Some("in percent of the RMS voltage, for want of the fundamental"),
                ),
            ],
            Indicator::Voltage | Indicator::Frequency => &[],
        };
        let volts = trend(Measure::Volts(indicator));
        if !volts.samples.is_empty() {
            for &(whole, remark) in wholes {
                let samples = percentages(&volts.samples, &trend(whole).samples);
                sources.push(Trend {
                    samples,
                    remark,
                    conflicts: volts.conflicts.clone(),
                    ..volts
                });
            }
        }
        sources
    }
}

/// One series in whole intervals.
#[derive(Default)]
pub(super) struct Trend<'a> {
    pub samples: Vec<Sample>,
    /// The times at which the files had two different values.
    pub conflicts: Vec<f64>,
    setups: &'a [Setup],
    /// How it was made, if that matters.
    pub remark: Option<&'static str>,
}

impl Trend<'_> {
    pub(super) fn during(&self, week: [f64; 2]) -> &[Sample] {
        between(&self.samples, week)
    }

    /// The latest setup at this time, or else the first.
    pub(super) fn setup_at(&self, time: f64) -> Option<&Setup> {
        let by_time = |a: &&Setup, b: &&Setup| a.time.total_cmp(&b.time);
        let earlier = self.setups.iter().filter(|setup| setup.time <= time);
        earlier.max_by(by_time).or_else(|| self.setups.iter().min_by(by_time))
    }
}
