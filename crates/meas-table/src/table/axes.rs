//! Finds which channels share an x axis, once all are put on one clock.

use std::collections::HashMap;

use meas_core::{Channel, Result, Series, Timestamp};
use meas_signal::clock::{earliest_start, rounding_slack, whole_x_since};

/// The x axis that the table has.
pub(super) struct Frame<'a> {
    /// The first channel with values.
    pub(super) model: Option<&'a Channel>,
    /// Whether each x is converted to seconds after `start`, and not taken as it is.
    pub(super) on_clock: bool,
    pub(super) start: Option<Timestamp>,
    pub(super) has_one_unit: bool,
}

impl<'a> Frame<'a> {
    pub(super) fn new(channels: &'a [Channel], clock_column: bool) -> Self {
        let filled = || channels.iter().filter(|channel| !channel.is_empty());
        let model = filled().next().or(channels.first());
        let all_agree = |agree: fn(&Channel, &Channel) -> bool| {
            model.is_none_or(|model| filled().all(|channel| agree(model, channel)))
        };
        let has_one_unit = all_agree(|a, b| a.x().unit() == b.x().unit());
        let has_one_start = all_agree(|a, b| a.start() == b.start() && a.events() == b.events());
        let is_time = filled().all(|channel| channel.x().seconds_per_unit().is_some());
        let has_events = filled().any(|channel| !channel.events().is_empty());
        // Events can keep their own x, and be numbered, only if each row is in the same one throughout.
        let needs_clock_for_events = has_events
            && (clock_column
                || !all_agree(|a, b| same_x(a.x().values(), b.x().values()).unwrap_or(false)));
        let on_clock = is_time && (!has_one_unit || !has_one_start || needs_clock_for_events);
        let start = match model {
            _ if on_clock => earliest_start(filled()),
            Some(model) if has_one_start && !has_events => model.start(),
            _ => None,
        };
        Self { model, on_clock, start, has_one_unit: has_one_unit || on_clock }
    }

    fn x_of(&self, channel: &Channel) -> Series {
        if self.on_clock {
            whole_x_since(channel, self.start)
        } else {
            channel.x().values().clone()
        }
    }

    pub(super) fn name_and_unit(&self) -> (&str, &str) {
        match self.model {
            _ if self.on_clock => ("time", "s"),
            Some(model) if self.has_one_unit => (model.x().name(), model.x().unit()),
            _ => ("x", ""),
        }
    }

    pub(super) fn seconds_per_unit(&self) -> Option<f64> {
        if self.on_clock {
            Some(1.0)
        } else {
            self.model.filter(|_| self.has_one_unit)?.x().seconds_per_unit()
        }
    }
}

/// Even axes are the same if only rounding parts them, as it does 2e-5 and 1.9999999999999998e-5.
fn same_x(a: &Series, b: &Series) -> Result<bool> {
    match (a.as_uniform(), b.as_uniform()) {
        (Some((first, step)), Some((other_first, other_step))) => {
            let slack = rounding_slack(first.abs() + step.abs() * a.len() as f64);
            let drift = (step - other_step).abs() * a.len() as f64;
            Ok(a.len() == b.len() && drift <= slack && (first - other_first).abs() <= slack)
        }
        _ => a.has_same_values(b),
    }
}

pub(super) fn share_an_axis(channels: &[Channel]) -> Result<bool> {
    let frame = Frame::new(channels, false);
    let Some(shared) = frame.model.map(|model| frame.x_of(model)) else { return Ok(true) };
    for channel in channels.iter().filter(|channel| !channel.is_empty()) {
        if !frame.has_one_unit || !same_x(&shared, &frame.x_of(channel))? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The distinct axes, and for each channel the position of its own among them.
pub(super) fn lanes(
    channels: &[Channel],
    frame: &Frame,
) -> Result<(Vec<Series>, Vec<Option<usize>>)> {
    let mut lanes: Vec<Series> = Vec::new();
    let mut alike: HashMap<(u64, u32), Vec<usize>> = HashMap::new();
    let mut lane_of = |channel: &Channel| {
        let x = frame.x_of(channel);
        let candidates =
            alike.entry((x.len(), (x.get(x.len() - 1)? as f32).to_bits())).or_default();
        for &lane in candidates.iter().rev().take(16) {
            if same_x(&lanes[lane], &x)? {
                if step_digits(&x) < step_digits(&lanes[lane]) {
                    lanes[lane] = x;
                }
                return Ok(lane);
            }
        }
        candidates.push(lanes.len());
        lanes.push(x);
        Ok(lanes.len() - 1)
    };
    let positions =
        channels.iter().map(|channel| (!channel.is_empty()).then(|| lane_of(channel)).transpose());
    let positions = positions.collect::<Result<_>>()?;
    Ok((lanes, positions))
}

/// Of two steps that differ by rounding, the one with fewer digits is the one that was meant.
fn step_digits(x: &Series) -> usize {
    x.as_uniform().map_or(0, |(_, step)| format!("{step:e}").len())
}

/// The positions of the channels on each distinct axis. Empty channels go with the first.
pub(super) fn partition(channels: &[Channel]) -> Result<Vec<Vec<usize>>> {
    // All times can be put on one clock. Any other x compares only within its unit and its start.
    let mut kinds: HashMap<_, Vec<usize>> = HashMap::new();
    for (position, channel) in channels.iter().enumerate().filter(|(_, one)| !one.is_empty()) {
        let start = channel.start().map(Timestamp::utc_nanos);
        let kind = channel.x().seconds_per_unit().is_none().then(|| (channel.x().unit(), start));
        kinds.entry(kind).or_default().push(position);
    }
    let mut parts = Vec::new();
    for positions in kinds.into_values() {
        let members: Vec<Channel> = positions.iter().map(|&at| channels[at].clone()).collect();
        let (lanes, lane_of) = lanes(&members, &Frame::new(&members, false))?;
        let mut own = vec![Vec::new(); lanes.len()];
        for (position, lane) in positions.into_iter().zip(lane_of.into_iter().flatten()) {
            own[lane].push(position);
        }
        parts.extend(own);
    }
    parts.sort();
    parts.resize(parts.len().max(1), Vec::new());
    parts[0].extend((0..channels.len()).filter(|&at| channels[at].is_empty()));
    parts[0].sort_unstable();
    Ok(parts)
}
