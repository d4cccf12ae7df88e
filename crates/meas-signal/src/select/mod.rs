//! Chooses channels, cuts them to a range and resamples them.

mod pattern;
mod range;
mod resample;

use std::collections::HashSet;

use meas_core::{
    Channel, Error, Limits, Recording, Result, Variable, Warning,
    names::{LOOP_BEGIN, LOOP_END},
    warnings::warning_for,
};

pub use self::range::Bound;
#[doc(hidden)]
pub use self::resample::{Between, interpolated};

/// Which channels to take, over which range, at which step. By default, everything as it is.
#[derive(Clone, Debug, Default)]
pub struct Selection {
    channels: Vec<String>,
    groups: Vec<String>,
    from: Option<Bound>,
    until: Option<Bound>,
    step: Option<f64>,
    limits: Limits,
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
    pub fn with_from(self, from: Bound) -> Self {
        Self { from: Some(from), ..self }
    }

    /// Drops what lies after `until`.
    #[must_use]
    pub fn with_until(self, until: Bound) -> Self {
        Self { until: Some(until), ..self }
    }

    /// Resamples to this step, in seconds on a time axis. Digital channels hold their value; the
    /// rest are interpolated in straight lines.
    #[must_use]
    pub fn with_step(self, step: f64) -> Self {
        Self { step: Some(step), ..self }
    }

    /// Sets the limit on the length of a resampled channel.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Whether any channel or group is named.
    pub fn names_channels(&self) -> bool {
        !self.channels.is_empty() || !self.groups.is_empty()
    }

    /// Whether it leaves its inputs as they are.
    pub fn is_everything(&self) -> bool {
        !self.names_channels() && !self.has_range() && !self.resamples()
    }

    /// Whether it has a step.
    pub fn resamples(&self) -> bool {
        self.step.is_some()
    }

    fn has_range(&self) -> bool {
        self.from.is_some() || self.until.is_some()
    }

    /// A pattern needs to match in only one of the recordings, and all are resampled to one grid.
    pub(crate) fn apply_to_all(&self, recordings: Vec<&Recording>) -> Result<Vec<Recording>> {
        if self.is_everything() {
            return Ok(recordings.into_iter().cloned().collect());
        }
        let mut chosen = pattern::choose(&recordings, &self.groups, &self.channels)?;
        if self.has_range() {
            let cut = |(_, channel): &(usize, Channel)| range::cut(channel, self.from, self.until);
            let parts: Vec<Channel> = chosen.iter().map(cut).collect::<Result<_>>()?;
            if parts.iter().all(Channel::is_empty) {
                return Err(range::nothing_left(chosen.iter().map(|(_, channel)| channel))?);
            }
            let owners = chosen.iter().map(|(owner, _)| *owner);
            chosen = owners.zip(parts).filter(|(_, part)| !part.is_empty()).collect();
        }
        let mut channels = vec![Vec::new(); recordings.len()];
        let origin = crate::clock::earliest_start(chosen.iter().map(|(_, channel)| channel));
        let mut alignment = self.step.and_then(|_| {
            crate::clock::alignment_warning(chosen.iter().map(|(_, channel)| channel))
        });
        for (owner, channel) in chosen {
            channels[owner].push(channel);
        }
        let finish = |(whole, channels): (&Recording, Vec<Channel>)| {
            let part = self.described_like(whole, channels, alignment.take());
            match self.step {
                Some(step) if step > 0.0 && step.is_finite() => {
                    resample::recording(part, step, origin, &self.limits)
                }
                Some(step) => Err(Error::invalid(format!("the step must be above 0, not {step}"))),
                None => Ok(part),
            }
        };
        recordings.into_iter().zip(channels).map(finish).collect()
    }

    /// `channels`, with what still holds of the recording that they were taken from.
    fn described_like(
        &self,
        whole: &Recording,
        channels: Vec<Channel>,
        alignment: Option<Warning>,
    ) -> Recording {
        // Loop points count samples from the beginning, so they are wrong once that or the rate changes.
        let moves_samples = self.has_range() || self.resamples();
        let (dropped, kept): (Vec<_>, Vec<_>) = (whole.properties().iter())
            .partition(|(name, _)| moves_samples && [LOOP_BEGIN, LOOP_END].contains(name));
        let mut warnings = whole.warnings().to_vec();
        warnings.extend(alignment);
        warnings.extend(warning_for(
            "loop points do not fit a cut or resampled sound and are left out",
            dropped.into_iter().map(|(name, _)| name),
        ));
        let groups: HashSet<&str> =
            channels.iter().filter_map(|one| Some(one.group()?.id())).collect();
        let is_chosen = |variable: &&Variable| {
            let is_in_chosen_group = variable.group().is_some_and(|own| groups.contains(own.id()));
            self.channels.is_empty() && (self.groups.is_empty() || is_in_chosen_group)
        };
        let variables = whole.variables().iter().filter(is_chosen).cloned().collect();
        Recording::new(channels)
            .with_properties(
                kept.into_iter().map(|(name, value)| (name.to_owned(), value.clone())).collect(),
            )
            .with_variables(variables)
            .with_warnings(warnings)
    }
}
