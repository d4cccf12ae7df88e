//! What lies between two values: nothing for states, an arc for angles, a line for the rest.

use std::{f64::consts::TAU, ops::Range};

use meas_core::{Channel, ChannelKind, Meaning, Result, SampleType, Series, Source};

/// What lies between two points.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Between {
    /// The earlier value.
    Hold,
    /// A straight line.
    Line,
    /// The shorter way round.
    Arc(Circle),
}

impl Between {
    /// What lies between this channel's points. Reads the values of an angle, to learn their range.
    pub fn points_of(channel: &Channel) -> Self {
        let (values, stated) = (channel.values(), channel.meaning());
        let meaning =
            stated.clone().into_owned().or(Meaning::infer(channel.name(), channel.unit()));
        let is_plain_count =
            is_bare(channel) && !matches!(values.sample_type(), SampleType::F32 | SampleType::F64);
        if channel.kind() == ChannelKind::Digital || meaning.is_state() || is_plain_count {
            Self::Hold
        } else if meaning.is_angle() {
            Self::angles(values, channel.unit(), stated.is_angle())
        } else {
            Self::Line
        }
    }

    /// Unless it `is_phase`, an angle that covers more than a turn does not wrap: a steering wheel's.
    pub(super) fn angles(values: &Series, unit: &str, is_phase: bool) -> Self {
        let turn = if unit.trim().to_lowercase().starts_with("rad") { TAU } else { 360.0 };
        // Values that cannot be read fail again, with their error, when they are resampled.
        let ends = values.stats().ok().and_then(|stats| stats.min().zip(stats.max()));
        let Some((least, greatest)) = ends else { return Self::Line };
        let turns = (greatest - least) / turn;
        if turns <= 0.5 || (turns > 1.001 && !is_phase) {
            return Self::Line;
        }
        // From 0 to 360°, or from -180° to 180°: whichever has its middle nearer to the values'.
        let half_turns = ((least + greatest) / turn).round();
        Self::Arc(Circle { turn, lowest: (half_turns - 1.0) * turn / 2.0 })
    }
}

/// Whether floating-point values look like a state, as a gear from a CSV does: they have no scale and
/// no unit, and are whole numbers, and not all the same.
pub(super) fn looks_like_state(channel: &Channel) -> Result<bool> {
    let values = channel.values();
    if !is_bare(channel) || channel.second_part().is_some() {
        return Ok(false);
    }
    let (mut first, mut changes) = (None, false);
    for block in values.blocks(1 << 12) {
        for value in block?.into_iter().filter(|value| !value.is_nan()) {
            if value.fract() != 0.0 {
                return Ok(false);
            }
            changes |= *first.get_or_insert(value) != value;
        }
    }
    Ok(changes)
}

/// Whether its values are plain numbers, with no scale and no unit.
fn is_bare(channel: &Channel) -> bool {
    channel.kind() == ChannelKind::Analog
        && channel.unit().is_empty()
        && channel.values().scale().is_none_or(|scale| scale.nearest_linear() == (1.0, 0.0))
}

/// The range in which a channel gives its angles.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Circle {
    turn: f64,
    lowest: f64,
}

impl Circle {
    /// The angle at `share` of the shorter way.
    pub(super) fn between(self, from: f64, to: f64, share: f64) -> f64 {
        if (to - from).abs() <= self.turn / 2.0 {
            return from + (to - from) * share;
        }
        let way = (to - from) - ((to - from) / self.turn).round() * self.turn;
        self.wrapped(from + way * share)
    }

    fn wrapped(self, angle: f64) -> f64 {
        let wrapped = angle - ((angle - self.lowest) / self.turn).floor() * self.turn;
        // What lies a rounding error below 0° is not 360°.
        if self.lowest + self.turn - wrapped < self.turn * 1e-12 { self.lowest } else { wrapped }
    }

    /// Averages angles as directions: `average` is applied to their sines and to their cosines.
    pub(super) fn averaged(self, angles: Series, average: impl Fn(Series) -> Series) -> Series {
        let [sines, cosines] = [f64::sin, f64::cos].map(|function| {
            let part = Component { angles: angles.clone(), circle: self, function };
            average(Series::lazy(part, SampleType::F64, angles.len()))
        });
        let len = sines.len();
        Series::lazy(Direction { sines, cosines, circle: self }, SampleType::F64, len)
    }
}

struct Component {
    angles: Series,
    circle: Circle,
    function: fn(f64) -> f64,
}

impl Source for Component {
    fn fetch(&self, range: Range<u64>) -> Result<Series> {
        let mut values = self.angles.slice(range).to_vec()?;
        values
            .iter_mut()
            .for_each(|angle| *angle = (self.function)(*angle * TAU / self.circle.turn));
        Ok(values.into())
    }
}

struct Direction {
    sines: Series,
    cosines: Series,
    circle: Circle,
}

impl Source for Direction {
    fn fetch(&self, range: Range<u64>) -> Result<Series> {
        let mut values = self.sines.slice(range.clone()).to_vec()?;
        for (value, cosine) in values.iter_mut().zip(self.cosines.slice(range).to_vec()?) {
            *value = self.circle.wrapped(value.atan2(cosine) * self.circle.turn / TAU);
        }
        Ok(values.into())
    }
}
