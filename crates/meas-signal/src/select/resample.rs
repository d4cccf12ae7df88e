//! Resamples channels to one grid, lazily.

use std::ops::Range;

use meas_core::{
    Axis, Channel, ChannelKind, Error, Limit, Limits, Recording, Result, SampleType, Series,
    Source, Timestamp, warnings::warning_for,
};

use crate::clock::{partition_point, rounding_slack, x_since};

/// Source points that are read at a time.
const WINDOW: u64 = 2048;

/// What lies between two points.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Between {
    /// The earlier value.
    Hold,
    /// A straight line.
    Line,
}

impl Between {
    /// What lies between this channel's points.
    pub fn points_of(channel: &Channel) -> Self {
        if channel.kind() == ChannelKind::Digital { Self::Hold } else { Self::Line }
    }
}

pub(super) fn recording(
    recording: Recording,
    step: f64,
    origin: Option<Timestamp>,
    limits: &Limits,
) -> Result<Recording> {
    let (texts, numbers): (Vec<&Channel>, Vec<&Channel>) =
        recording.channels().iter().partition(|channel| channel.kind() == ChannelKind::Text);
    let mut warnings = recording.warnings().to_vec();
    let left_out = texts.iter().map(|channel| channel.name());
    warnings.extend(warning_for("timed texts cannot be resampled and are left out", left_out));
    let resample = |channel: &Channel| {
        resampled(channel, step, origin, limits)
            .map_err(|error| error.within(format!("resampling {:?}", channel.name())))
    };
    let channels: Vec<Channel> = numbers.iter().copied().map(resample).collect::<Result<_>>()?;
    let is_divided = |one: &&&Channel| !one.events().is_empty() || one.segments().is_some();
    let divided = numbers.iter().filter(is_divided).map(|one| one.name());
    warnings.extend(warning_for("resampling leaves events and rows unmarked in", divided));
    let missed =
        numbers.iter().zip(&channels).filter(|(old, new)| new.is_empty() && !old.is_empty());
    let missed = missed.map(|(old, _)| old.name());
    warnings.extend(warning_for("no multiple of the step lies within", missed));
    Ok(recording.with_channels(channels).with_warnings(warnings))
}

/// Each event is resampled on its own, so that no values are made up for the time between two.
fn resampled(
    channel: &Channel,
    step: f64,
    origin: Option<Timestamp>,
    limits: &Limits,
) -> Result<Channel> {
    let (mut grids, mut values, mut second_values) = (Vec::new(), Vec::new(), Vec::new());
    for (range, x) in x_since(channel, origin).into_iter().filter(|(_, x)| !x.is_empty()) {
        let grid = grid_over(&x, step, limits)?;
        let at_grid = |series: &Series, between| {
            interpolated(&x, series.slice(range.clone()), &grid, between)
        };
        values.push(at_grid(channel.values(), Between::points_of(channel))?);
        if let Some(second) = channel.second_part() {
            // A line from 179° to -179° would pass through 0.
            let between = if second.is_phase() { Between::Hold } else { Between::Line };
            second_values.push(at_grid(second.values(), between)?);
        }
        grids.push(grid);
    }
    let (grid, values) = (Series::concat(grids), Series::concat(values));
    let result = match channel.x().seconds_per_unit() {
        Some(_) => {
            let start = channel.start().and(origin);
            channel.clone().with_data(Axis::time(grid), values).with_start(start)
        }
        None => channel.clone().with_data(channel.x().clone().with_values(grid), values),
    };
    Ok(match channel.second_part() {
        Some(second) => {
            result.with_second_part(second.clone().with_values(Series::concat(second_values)))
        }
        None => result,
    })
}

/// The whole multiples of `step` from the first x to the last.
fn grid_over(x: &Series, step: f64, limits: &Limits) -> Result<Series> {
    let (first, last) = (x.get(0)?, x.get(x.len() - 1)?);
    let slack = rounding_slack(first) + rounding_slack(last);
    // Adding 0 turns the -0 that `ceil` can give into 0.
    let (lowest, highest) =
        (((first - slack) / step).ceil() + 0.0, ((last + slack) / step).floor());
    let len = (highest - lowest + 1.0) as u64;
    limits.check(Limit::SeriesLength, len)?;
    Ok(Series::uniform(lowest * step, step, len))
}

/// The values of the curve through `x` and `y` at each of `targets`; missing outside the curve.
pub fn interpolated(x: &Series, y: Series, targets: &Series, between: Between) -> Result<Series> {
    ensure_rising(x)?;
    let ends = if x.is_empty() { [0.0; 2] } else { [x.get(0)?, x.get(x.len() - 1)?] };
    let slack = 2.0 * (rounding_slack(ends[0]) + rounding_slack(ends[1]));
    let curve = Curve { x: x.clone(), y, targets: targets.clone(), between, slack };
    Ok(Series::lazy(curve, SampleType::F64, targets.len()))
}

fn ensure_rising(x: &Series) -> Result<()> {
    if x.as_uniform().is_some_and(|(_, step)| step >= 0.0) {
        return Ok(());
    }
    let mut previous = f64::NEG_INFINITY;
    for block in x.blocks(1 << 14) {
        for value in block? {
            if value < previous || !value.is_finite() {
                return Err(Error::invalid(format!("x must rise, but {value} follows {previous}")));
            }
            previous = value;
        }
    }
    Ok(())
}

struct Curve {
    x: Series,
    y: Series,
    targets: Series,
    between: Between,
    /// A target this close to a point gets that point's value.
    slack: f64,
}

impl Source for Curve {
    fn fetch(&self, range: Range<u64>) -> Result<Series> {
        let mut values = self.targets.slice(range).to_vec()?;
        let mut window = Window::default();
        for value in &mut values {
            let reach = *value + self.slack;
            if !window.covers(reach) {
                window = self.window_at(reach)?;
            }
            *value = self.value_at(*value, &mut window);
        }
        Ok(values.into())
    }
}

/// Some consecutive points of the curve.
#[derive(Default)]
struct Window {
    x: Vec<f64>,
    y: Vec<f64>,
    is_first: bool,
    is_last: bool,
    /// How many points lie at or before the latest target.
    passed: usize,
}

impl Window {
    fn covers(&self, reach: f64) -> bool {
        let (Some(&first), Some(&last)) = (self.x.first(), self.x.last()) else {
            return self.is_last;
        };
        (self.is_first || first <= reach) && (self.is_last || reach < last)
    }
}

impl Curve {
    fn window_at(&self, reach: f64) -> Result<Window> {
        let start =
            partition_point(self.x.len(), |at| Ok(self.x.get(at)? <= reach))?.saturating_sub(1);
        Ok(Window {
            x: self.x.slice(start..start + WINDOW).to_vec()?,
            y: self.y.slice(start..start + WINDOW).to_vec()?,
            is_first: start == 0,
            is_last: start + WINDOW >= self.x.len(),
            passed: 0,
        })
    }

    fn value_at(&self, target: f64, window: &mut Window) -> f64 {
        let is_passed = |x: &f64| *x <= target + self.slack;
        if !window.x[..window.passed].last().is_none_or(is_passed) {
            window.passed = 0;
        }
        window.passed += window.x[window.passed..].iter().take_while(|x| is_passed(x)).count();
        let Some(at) = window.passed.checked_sub(1) else { return f64::NAN };
        let (x, y) = (window.x[at], window.y[at]);
        match window.x.get(at + 1) {
            _ if target - x <= self.slack => y,
            None => f64::NAN,
            Some(_) if self.between == Between::Hold => y,
            Some(next) => y + (window.y[at + 1] - y) * (target - x) / (next - x),
        }
    }
}
