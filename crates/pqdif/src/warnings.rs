//! Collects warnings, and counts those that repeat.

use std::fmt::Display;

use meas_core::Warning;

#[derive(Debug)]
pub(crate) struct Warnings {
    kept: Vec<Warning>,
    counts: Vec<(&'static str, u64)>,
    most_of_a_kind: u64,
}

impl Warnings {
    /// For what is shown with every reading of a file.
    pub(crate) fn brief() -> Self {
        Self { kept: Vec::new(), counts: Vec::new(), most_of_a_kind: 5 }
    }

    /// For a report that was asked for.
    pub(crate) fn thorough() -> Self {
        Self { most_of_a_kind: 1000, ..Self::brief() }
    }

    /// `kind` is a plural that completes "12 more ...".
    pub(crate) fn add(&mut self, kind: &'static str, offset: Option<u64>, message: impl Display) {
        let position = self.counts.iter().position(|(known, _)| *known == kind);
        let position = position.unwrap_or_else(|| {
            self.counts.push((kind, 0));
            self.counts.len() - 1
        });
        self.counts[position].1 += 1;
        if self.counts[position].1 <= self.most_of_a_kind {
            self.kept.push(offset.into_iter().fold(Warning::new(message), Warning::at));
        }
    }

    pub(crate) fn finish(mut self) -> Vec<Warning> {
        for (kind, count) in self.counts {
            if count > self.most_of_a_kind {
                let more = count - self.most_of_a_kind;
                self.kept.push(Warning::new(format!("{more} more {kind} are not listed")));
            }
        }
        self.kept
    }
}
