//! Words warnings as a subject and a remark, and turns damage into one when salvaging.

use std::fmt::Display;

use meas_core::{Error, ReadOptions, Result, Warning, warnings::Warnings};

/// The remark is the topic by which [`Warnings`] counts repeats.
#[derive(Debug, Default)]
pub(crate) struct Notes(Warnings);

impl Notes {
    /// Warns that `remark` holds for `subject`.
    pub(crate) fn add(&mut self, subject: impl Display, remark: &'static str) {
        self.0.push(remark, || Warning::new(format!("{subject}: {remark}")));
    }

    pub(crate) fn add_at(&mut self, offset: u64, subject: impl Display, remark: &'static str) {
        self.0.push(remark, || Warning::new(format!("{subject}: {remark}")).at(offset));
    }

    /// Fails with `error` or, when salvaging, warns of it and of what is lost.
    pub(crate) fn salvage(
        &mut self,
        options: &ReadOptions,
        error: Error,
        loss: &'static str,
    ) -> Result<()> {
        if !options.salvage() {
            return Err(error.salvageable());
        }
        self.0.push(loss, || Warning::new(format!("{error}; {loss}")));
        Ok(())
    }

    pub(crate) fn into_warnings(self) -> Vec<Warning> {
        self.0.finish()
    }
}
