//! What a conversion reports.

use std::path::PathBuf;

use meas_core::Warning;
use meas_signal::Unmatched;

use crate::{Failure, Layout};

/// Follows a conversion as it runs. `()` ignores everything.
pub trait Observer: Sync {
    /// There will be this many outcomes.
    fn planned(&self, _outcomes: usize) {}

    /// This much of the only output is written, from 0 to 1. Not every format tells.
    fn advanced(&self, _fraction: f64) {}

    /// One outcome is known. May be called from any thread.
    fn finished(&self, _outcome: &Outcome) {}

    /// Whether to stop. Results that are not yet in their place then fail, and leave no file.
    ///
    /// It is asked before each result and at each write, from any thread.
    fn is_cancelled(&self) -> bool {
        false
    }
}

impl Observer for () {}

/// What became of one input, or of the inputs that were merged.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub(super) input: String,
    pub(super) written: Vec<PathBuf>,
    pub(super) layout: Option<Layout>,
    pub(super) warnings: Vec<Warning>,
    pub(super) notes: Vec<Warning>,
    /// The patterns that match nothing in this input, each with the error to that effect.
    pub(super) unmatched: Vec<Unmatched>,
    pub(super) failures: Vec<Failure>,
}

impl Outcome {
    pub(super) fn new(input: String) -> Self {
        let (written, warnings, notes, unmatched, failures) = Default::default();
        Self { input, written, layout: None, warnings, notes, unmatched, failures }
    }

    /// The input's path, or a count such as `3 inputs`.
    pub fn input(&self) -> &str {
        &self.input
    }

    /// The files that were written.
    pub fn written(&self) -> &[PathBuf] {
        &self.written
    }

    /// Whether nothing was done: the output was there already, or the input
    /// [lacks the channels](Self::lacks_channels).
    pub fn is_skipped(&self) -> bool {
        self.written.is_empty() && self.failures.is_empty()
    }

    /// Whether the input was passed over, since it has none of the channels that were asked for.
    pub fn lacks_channels(&self) -> bool {
        self.is_skipped() && !self.unmatched.is_empty()
    }

    /// The layout, if the output is a table.
    pub fn layout(&self) -> Option<Layout> {
        self.layout
    }

    /// What was odd about the inputs, and what the output has no place for.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// What is worth knowing about the result, though nothing is amiss.
    pub fn notes(&self) -> &[Warning] {
        &self.notes
    }

    /// Why nothing was written: one failure, or one for each input of a merge that did not open.
    pub fn failures(&self) -> &[Failure] {
        &self.failures
    }

    pub(super) fn failure(&self) -> Option<&Failure> {
        self.failures.first()
    }
}

/// The outcomes of a run, in the order of the inputs.
#[derive(Clone, Debug)]
pub struct Summary {
    pub(super) outcomes: Vec<Outcome>,
    pub(super) passed_over: usize,
    pub(super) warnings: Vec<Warning>,
}

impl Summary {
    /// Each outcome.
    pub fn outcomes(&self) -> &[Outcome] {
        &self.outcomes
    }

    /// How many files in the input folders were of other kinds.
    pub fn passed_over(&self) -> usize {
        self.passed_over
    }

    /// Which links in the input folders were not followed, and why.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The summary, if nothing failed.
    ///
    /// # Errors
    ///
    /// The first failure of any outcome.
    pub fn into_result(self) -> Result<Self, Failure> {
        self.outcomes.iter().find_map(Outcome::failure).cloned().map_or(Ok(self), Err)
    }
}
