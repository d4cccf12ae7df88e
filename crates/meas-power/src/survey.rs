//! Gathers what many recordings say.

use meas_core::{Hint, Recording, Result, Setting, Warning, figures::counted, warnings::Warnings};

use crate::{
    channel::observations,
    events::{self, Event, Finder, Kind},
    options::Options,
    quality::{Assessment, LimitSet, Trends},
};

/// The rows that answer a question, and what the reader should know about them as a whole.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Findings<Row> {
    /// In order of time.
    pub rows: Vec<Row>,
    /// What could not be judged, and what would help.
    pub warnings: Vec<Warning>,
}

/// The events and trends of any number of recordings, from any number of instruments.
///
/// It holds on to no recording: of each it keeps the events' figures, and one value for each ten
/// minutes of a trend (ten seconds, for the frequency).
#[derive(Debug)]
pub struct Survey {
    options: Options,
    inputs: usize,
    records: Vec<Event>,
    can_show_events: bool,
    trends: Option<Trends>,
}

impl Survey {
    /// A survey of nothing yet.
    ///
    /// # Errors
    ///
    /// If a nominal value is not above 0, or the time to aggregate over is negative.
    pub fn new(options: &Options) -> Result<Self> {
        options.check()?;
        let trends = Some(Trends::default());
        Ok(Self {
            options: options.clone(),
            inputs: 0,
            records: Vec::new(),
            can_show_events: false,
            trends,
        })
    }

    /// Reads no trends, which saves time if only [`events`](Self::events) are wanted.
    #[must_use]
    pub fn without_trends(self) -> Self {
        Self { trends: None, ..self }
    }

    /// Takes in a recording under this name, and tells which of its voltages are of no use.
    ///
    /// # Errors
    ///
    /// If values cannot be read. What was read before the fault stays in the survey.
    pub fn add(&mut self, name: &str, recording: &Recording) -> Result<Vec<Warning>> {
        let (source, options) = ((self.inputs, name), &self.options);
        self.inputs += 1;
        let mut finder = Finder { source, options, warnings: Vec::new(), has_evidence: false };
        for channels in observations(recording) {
            self.records.extend(finder.in_observation(&channels)?);
            if let Some(trends) = &mut self.trends {
                trends.add(&channels, options, &mut finder.warnings)?;
            }
        }
        self.can_show_events |= finder.has_evidence;
        let mut found = finder.warnings;
        found.dedup();
        let mut warnings = Warnings::default();
        for warning in found {
            warnings.push("voltages that are left out", || warning);
        }
        Ok(warnings.finish())
    }

    /// Whether any recording had what events are found from. If not, that none were found says nothing.
    pub fn can_show_events(&self) -> bool {
        self.can_show_events
    }

    /// One row for each disturbance. Those with no date come last.
    pub fn events(&self) -> Findings<Event> {
        let rows = events::aggregate(&self.records, self.options.aggregate);
        let mut warnings = Vec::new();
        let lacks_nominal = |event: &&Event| event.kind == Kind::Unknown && event.nominal.is_none();
        let unknown = rows.iter().filter(lacks_nominal).count();
        let assumed = rows.iter().filter(|event| event.is_nominal_assumed).count();
        for (count, outcome) in
            [(unknown, "the kind is unknown"), (assumed, "another level is taken as 100 %")]
        {
            if count > 0 {
                let message = format!(
                    "for {} no nominal voltage fits, so {outcome}",
                    counted(count, "event")
                );
                warnings.push(
                    Warning::new(message).with_hint(Hint::Choose(Setting::Nominal, "sets it")),
                );
            }
        }
        Findings { rows, warnings }
    }

    /// One row for each instrument, week, limit and phase that has values.
    pub fn quality(&self, limits: &LimitSet) -> Findings<Assessment> {
        let disturbed = events::disturbed_times(&self.records);
        let (rows, warnings) = (self.trends.as_ref())
            .map(|trends| trends.assess(limits, &disturbed, &self.options))
            .unwrap_or_default();
        Findings { rows, warnings }
    }
}
