//! Keeps warnings few and short, however many channels are odd. Not part of the stable interface.

use std::collections::HashSet;

use crate::Warning;

const NAMES_SHOWN: usize = 6;

/// Collects warnings, and only counts those of a topic that has had its share.
#[derive(Clone, Debug)]
pub struct Warnings {
    kept: Vec<Warning>,
    counts: Vec<(&'static str, u64)>,
    most_per_topic: u64,
}

impl Default for Warnings {
    fn default() -> Self {
        Self::with_cap(5)
    }
}

impl Warnings {
    /// Keeps this many of each topic, where the default is 5.
    pub fn with_cap(most_per_topic: u64) -> Self {
        Self { kept: Vec::new(), counts: Vec::new(), most_per_topic }
    }

    /// Adds a warning, which is only made if it is kept. `topic` completes "12 more: ...".
    pub fn push(&mut self, topic: &'static str, warning: impl FnOnce() -> Warning) {
        let known = self.counts.iter().position(|(known, _)| *known == topic);
        let index = known.unwrap_or_else(|| {
            self.counts.push((topic, 0));
            self.counts.len() - 1
        });
        self.counts[index].1 += 1;
        if self.counts[index].1 <= self.most_per_topic {
            self.kept.push(warning());
        }
    }

    /// The warnings that were kept, then a count for each topic that had more.
    pub fn finish(mut self) -> Vec<Warning> {
        for (topic, count) in self.counts {
            if count > self.most_per_topic {
                let more = count - self.most_per_topic;
                self.kept.push(Warning::new(format!("{more} more: {topic}")));
            }
        }
        self.kept
    }
}

/// A few distinct names, and a count of the rest: `"a", "b" and 3 more`.
pub fn some_of<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    let (mut shown, mut seen, mut more) = (Vec::new(), HashSet::new(), 0);
    for name in names {
        if shown.len() < NAMES_SHOWN && seen.insert(name) {
            shown.push(format!("{name:?}"));
        } else {
            more += 1;
        }
    }
    let shown = shown.join(", ");
    if more == 0 { shown } else { format!("{shown} and {more} more") }
}

/// A warning that `what` happened to these, if there are any.
pub fn warning_for<'a>(what: &str, names: impl IntoIterator<Item = &'a str>) -> Option<Warning> {
    let names = some_of(names);
    (!names.is_empty()).then(|| Warning::new(format!("{what}: {names}")))
}
