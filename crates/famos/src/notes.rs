//! Collects warnings, and keeps a file with 100,000 odd channels from giving 100,000 of them.

use std::fmt::Display;

use meas_core::{Error, ReadOptions, Result, Warning};

const SHOWN_PER_TOPIC: usize = 5;

#[derive(Debug, Default)]
pub(crate) struct Notes {
    warnings: Vec<Warning>,
    counts: Vec<(&'static str, usize)>,
}

impl Notes {
    /// Warns that `remark` holds for `subject`.
    pub(crate) fn add(&mut self, subject: impl Display, remark: &'static str) {
        self.push(remark, || Warning::new(format!("{subject}: {remark}")));
    }

    pub(crate) fn add_at(&mut self, offset: u64, subject: impl Display, remark: &'static str) {
        self.push(remark, || Warning::new(format!("{subject}: {remark}")).at(offset));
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
        self.push(loss, || Warning::new(format!("{error}; {loss}")));
        Ok(())
    }

    fn push(&mut self, topic: &'static str, warning: impl FnOnce() -> Warning) {
        let known = self.counts.iter().position(|(known, _)| *known == topic);
        let index = known.unwrap_or_else(|| {
            self.counts.push((topic, 0));
            self.counts.len() - 1
        });
        self.counts[index].1 += 1;
        if self.counts[index].1 <= SHOWN_PER_TOPIC {
            self.warnings.push(warning());
        }
    }

    pub(crate) fn into_warnings(mut self) -> Vec<Warning> {
        for (topic, count) in self.counts {
            if count > SHOWN_PER_TOPIC {
                let more = count - SHOWN_PER_TOPIC;
                self.warnings.push(Warning::new(format!("{more} more: {topic}")));
            }
        }
        self.warnings
    }
}
