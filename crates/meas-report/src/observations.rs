//! Tells a monitor's events from its trends and harmonics.

use meas_core::Channel;
use meas_power::{harmonic_order, is_magnitude};

use crate::{layout, measurand::is_waveform, sets::gather};

/// A triggered observation that is longer than this, in seconds, is a trend.
const LONGEST_EVENT: f64 = 600.0;

/// A monitor's channels, by what they are for.
#[derive(Debug, Default)]
pub(crate) struct Sorted<'a> {
    /// The channels of each observation that records a disturbance.
    pub events: Vec<Vec<&'a Channel>>,
    pub harmonics: Vec<&'a Channel>,
    /// All the rest.
    pub trends: Vec<&'a Channel>,
}

impl<'a> Sorted<'a> {
    pub(crate) fn of(channels: &[&'a Channel]) -> Self {
        let mut sorted = Self::default();
        for observation in gather(channels.iter().copied(), |c| c.group().map(|group| group.id())) {
            if is_event(&observation) {
                sorted.events.push(observation);
                continue;
            }
            for channel in observation {
                let is_harmonic = harmonic_order(channel).is_some() && is_magnitude(channel);
                if is_harmonic { &mut sorted.harmonics } else { &mut sorted.trends }.push(channel);
            }
        }
        sorted
    }
}

fn is_event(observation: &[&Channel]) -> bool {
    let first = observation[0];
    let is_triggered = first.group().is_some_and(|group| group.trigger_time().is_some());
    // If its times cannot be read, drawing it will say so.
    let is_brief = || matches!(layout::seconds(first), Ok(Some(..LONGEST_EVENT)));
    observation.iter().any(|channel| is_waveform(channel)) || (is_triggered && is_brief())
}
