//! The time channels of CAN loggers.
//!
//! Their exports store each message's arrival times as a channel of its own. Every channel has the
//! x unit `n`, for the number of the sample, and its comment is the name of its time channel.

use std::collections::HashMap;

use meas_core::{Axis, Series};

use crate::{
    model::{Channel, FieldType},
    notes::Notes,
};

/// The x unit that marks such an export.
pub(crate) const SAMPLE_NUMBER: &str = "n";

pub(crate) fn is_time_unit(unit: &str) -> bool {
    Axis::new(unit.to_owned(), Series::missing(0)).seconds_per_unit().is_some()
}

/// The channels that can hold the times of others, by name, with their positions in order.
pub(super) struct TimeChannels<'a>(HashMap<&'a str, Vec<(usize, &'a Channel)>>);

impl<'a> TimeChannels<'a> {
    pub(super) fn among(channels: &'a [Channel]) -> Self {
        let mut by_name = HashMap::<_, Vec<_>>::new();
        for (position, channel) in channels.iter().enumerate() {
            if counts_samples(channel) && is_time_unit(channel.first().unit()) {
                by_name.entry(channel.name().trim()).or_default().push((position, channel));
            }
        }
        Self(by_name)
    }

    /// The unit and the times of the channel at `position`, if its comment names a time channel.
    pub(super) fn times_of(
        &self,
        position: usize,
        channel: &Channel,
        salvage: bool,
        notes: &mut Notes,
    ) -> Option<(&'a str, Series)> {
        let name = channel.comment().trim();
        if name.is_empty() || !counts_samples(channel) {
            return None;
        }
        // A time channel leads its message, so of several with one name the last so far is meant.
        let named = self.0.get(name)?;
        let (_, time) = named[named.partition_point(|&(at, _)| at <= position).saturating_sub(1)];
        let (times, len) = (time.values(), channel.values().len());
        // A cut can fall between a time and its values.
        if times.len() == len || (salvage && times.len() > len) {
            return Some((time.first().unit(), times.slice(0..len)));
        }
        let remark =
            "the time channel that its comment names has another length, so x counts samples";
        notes.add(channel.label(), remark);
        None
    }
}

fn counts_samples(channel: &Channel) -> bool {
    channel.sampling().unit == SAMPLE_NUMBER
        && channel.field_type() == FieldType::EvenlySpaced
        && !channel.has_timed_texts()
        && channel.events().is_empty()
        && channel.z().is_none()
}
