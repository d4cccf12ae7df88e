//! What the parsers of both variants work on.

use meas_core::{Bytes, Limit, ReadOptions, Result};

use super::{Fields, Key};
use crate::notes::Notes;

/// How a walk over the keys ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    Whole,
    /// Salvage stopped at damage.
    Broken,
    /// The last samples run to the end of the file, whatever their length says.
    Open,
}

pub(super) type Visit<'a> = &'a mut dyn FnMut(Key, &mut Notes) -> Result<()>;

/// The file, and how much of the limit on keys it has used.
pub(super) struct Input<'a> {
    pub(super) bytes: &'a Bytes,
    pub(super) options: &'a ReadOptions,
    pub(super) spent: u64,
}

impl Input<'_> {
    /// A key with repeated entries counts as one more key for each this many fields.
    const FIELDS_PER_KEY: usize = 12;

    /// Counts towards the limit on keys, before the field that follows `earlier` is read.
    pub(super) fn count_field(&mut self, earlier: Fields<'_>) -> Result<()> {
        if earlier.0.len() % Self::FIELDS_PER_KEY + 1 == Self::FIELDS_PER_KEY {
            self.count_key()?;
        }
        Ok(())
    }

    pub(super) fn count_key(&mut self) -> Result<()> {
        self.spent += 1;
        self.options.limits().check(Limit::Keys, self.spent)
    }

    pub(super) fn offset_of(&self, rest: &[u8]) -> u64 {
        meas_core::parse::offset_in(self.bytes, rest)
    }
}
