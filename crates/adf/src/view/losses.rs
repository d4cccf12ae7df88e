//! What a file made from a recording does not keep of it.

use std::collections::BTreeSet;

use meas_core::{Channel, Group, Recording, Warning, names as common, warnings::warning_for};

use super::names::{self, UNCONFIRMED};
use crate::{options::ViewOptions, quantity::Quantity};

#[derive(Default)]
pub(super) struct Losses {
    /// How many values of each quantity do not read back as they were given.
    rounded: [u64; 8],
    zero: [u64; 8],
    /// The names of the properties that have no place.
    properties: BTreeSet<String>,
    /// The names of a battery's properties on which its sets disagree.
    disputed: BTreeSet<String>,
    /// The names of the groups and channels with a comment.
    commented: BTreeSet<String>,
}

impl Losses {
    pub(super) fn note_value(&mut self, quantity: Quantity, steps: f64) {
        if steps.round() == 0.0 {
            self.zero[quantity as usize] += 1;
        } else if (steps - steps.round()).abs() > 1e-3 {
            self.rounded[quantity as usize] += 1;
        }
    }

    pub(super) fn note_recording(&mut self, recording: &Recording) {
        for (name, value) in recording.properties().iter() {
            if (name, value.as_str()) != (names::NOTE, Some(UNCONFIRMED)) {
                self.properties.insert(name.to_owned());
            }
        }
    }

    /// `first` is the group that the battery's header is made from.
    pub(super) fn note_channel(&mut self, channel: &Channel, group: &Group, first: &Group) {
        for (name, value) in group.properties().iter() {
            let list = match (name, value.as_str(), value.as_time()) {
                (common::BATTERY | names::STREAM, Some(_), _) => continue,
                (common::LOCATION | names::MODEL, Some(_), _) | (names::INSTALLED, _, Some(_)) => {
                    if first.properties().get(name) == Some(value) {
                        continue;
                    }
                    &mut self.disputed
                }
                _ => &mut self.properties,
            };
            list.insert(name.to_owned());
        }
        let own = channel.properties().iter().map(|(name, _)| name);
        self.properties.extend(own.filter(|name| *name != common::QUANTITY).map(str::to_owned));
        for (name, comment) in
            [(group.name(), group.comment()), (channel.name(), channel.comment())]
        {
            if !comment.is_empty() {
                self.commented.insert(name.to_owned());
            }
        }
    }

    pub(super) fn warnings(&self, options: &ViewOptions) -> Vec<Warning> {
        let subject = |count: u64, quantity: Quantity| match count {
            0 => None,
            1 => Some(format!("1 value of {quantity} is")),
            _ => Some(format!("{count} values of {quantity} are")),
        };
        let mut messages = Vec::new();
        for &quantity in Quantity::ALL {
            if let Some(values) = subject(self.rounded[quantity as usize], quantity) {
                let step = format!("{} {}", options.scales.step(quantity), quantity.unit());
                messages.push(format!("{values} rounded to steps of {}", step.trim_end()));
            }
            if let Some(values) = subject(self.zero[quantity as usize], quantity) {
                messages.push(format!("{values} stored as 0, which ADF takes for not measured"));
            }
        }
        let lists = [
            ("ADF has no place for these properties", &self.properties),
            ("ADF keeps these properties of a battery's first set only", &self.disputed),
            ("ADF has no place for the comments of these groups and channels", &self.commented),
        ];
        let mut warnings = Vec::from_iter(messages.into_iter().map(Warning::new));
        for (what, names) in lists {
            warnings.extend(warning_for(what, names.iter().map(String::as_str)));
        }
        warnings
    }
}
