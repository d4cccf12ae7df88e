//! What to choose, join, resample and cut.

use meas_core::{Error, Hint, Limits, Result, Setting};

use crate::{
    range::{Bound, Window},
    resample::Method,
};

/// Which channels to take, whether to join them, at which step and over which range.
///
/// By default, everything as it is.
#[derive(Clone, Debug, Default)]
pub struct Selection {
    pub(crate) channels: Vec<String>,
    pub(crate) groups: Vec<String>,
    pub(crate) allows_unmatched: bool,
    concat: bool,
    pub(crate) window: Window,
    pub(crate) step: Option<f64>,
    pub(crate) method: Option<Method>,
    pub(crate) max_gap: Option<f64>,
    pub(crate) limits: Limits,
}

impl Selection {
    /// Adds the channels with this name or id, or whose name, id or `group/name` fits this glob.
    ///
    /// Channels come out in the order of the patterns. Globs ignore case.
    #[must_use]
    pub fn with_channel(mut self, pattern: impl Into<String>) -> Self {
        self.channels.push(pattern.into());
        self
    }

    /// Keeps to the groups or observations with this name or id, or that fit this glob.
    #[must_use]
    pub fn with_group(mut self, pattern: impl Into<String>) -> Self {
        self.groups.push(pattern.into());
        self
    }

    /// Drops what lies before `from`.
    #[must_use]
    pub fn with_from(mut self, from: Bound) -> Self {
        self.window.from = Some(from);
        self
    }

    /// Drops what lies after `until`.
    #[must_use]
    pub fn with_until(mut self, until: Bound) -> Self {
        self.window.until = Some(until);
        self
    }

    /// Makes one channel of those that continue each other: that have the same instrument, name
    /// and unit, in any input or observation.
    ///
    /// They come in clock order. Of a stretch that two inputs hold, the one given first counts.
    #[must_use]
    pub fn with_concat(self, concat: bool) -> Self {
        Self { concat, ..self }
    }

    /// Resamples to this step, in seconds on a time axis.
    ///
    /// States hold their value, angles go the short way round, and gaps stay empty.
    #[must_use]
    pub fn with_step(self, step: f64) -> Self {
        Self { step: Some(step), ..self }
    }

    /// Says how resampling finds a value. Without one it draws straight lines, and warns where the
    /// step is coarser than a channel's own.
    #[must_use]
    pub fn with_method(self, method: Method) -> Self {
        Self { method: Some(method), ..self }
    }

    /// Sets the longest pause that resampling bridges, in seconds on a time axis.
    ///
    /// By default that is 3.5 of a channel's steps, or any pause if it has no steady rate.
    #[must_use]
    pub fn with_max_gap(self, max_gap: f64) -> Self {
        Self { max_gap: Some(max_gap), ..self }
    }

    /// Sets the limit on the length of a resampled channel.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Makes a pattern that matches nothing no error. Not part of the stable interface.
    #[doc(hidden)]
    #[must_use]
    pub fn with_unmatched_allowed(self, allows_unmatched: bool) -> Self {
        Self { allows_unmatched, ..self }
    }

    /// Forgets the channels that were named. Not part of the stable interface.
    #[doc(hidden)]
    #[must_use]
    pub fn without_channels(self) -> Self {
        Self { channels: Vec::new(), ..self }
    }

    /// Whether any channel or group is named.
    pub fn names_channels(&self) -> bool {
        !self.channels.is_empty() || !self.groups.is_empty()
    }

    /// Whether it leaves its inputs as they are.
    pub fn is_everything(&self) -> bool {
        !self.names_channels() && !self.moves_samples()
    }

    /// Whether it joins channels end to end.
    pub fn joins(&self) -> bool {
        self.concat
    }

    /// Whether it has a step.
    pub fn resamples(&self) -> bool {
        self.step.is_some()
    }

    pub(crate) fn moves_samples(&self) -> bool {
        self.joins() || self.resamples() || !self.window.is_everything()
    }

    pub(crate) fn check(&self) -> Result<()> {
        match (self.step, self.max_gap) {
            (Some(step), _) if !(step > 0.0 && step.is_finite()) => {
                Err(Error::invalid(format!("the step must be above 0, not {step}")))
            }
            (_, Some(gap)) if gap < 0.0 || gap.is_nan() => {
                Err(Error::invalid(format!("the longest gap must be 0 or more, not {gap}")))
            }
            (None, _) if self.method.is_some() || self.max_gap.is_some() => {
                Err(Error::invalid("a method or a longest gap has no use without a step")
                    .with_hint(Hint::Choose(Setting::Step, "resamples")))
            }
            _ => Ok(()),
        }
    }
}
