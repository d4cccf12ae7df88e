//! Caps on what a file may claim.

use crate::{Error, Limit, Result};

/// Caps that keep a hostile or broken file from taking all time or memory.
///
/// The defaults are far above what real files need.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Limits([u64; Limit::ALL.len()]);

impl Default for Limits {
    fn default() -> Self {
        Self(std::array::from_fn(|index| Limit::ALL[index].default_value()))
    }
}

impl Limits {
    /// Changes one limit.
    #[must_use]
    pub fn with(mut self, limit: Limit, value: u64) -> Self {
        self.0[limit as usize] = value;
        self
    }

    /// The largest value allowed.
    pub fn get(&self, limit: Limit) -> u64 {
        self.0[limit as usize]
    }

    /// Holds `value` to a limit.
    ///
    /// # Errors
    ///
    /// If it is over, with the limit's name.
    #[inline]
    pub fn check(&self, limit: Limit, value: u64) -> Result<()> {
        if value <= self.get(limit) { Ok(()) } else { Err(self.exceeded(limit)) }
    }

    #[cold]
    fn exceeded(&self, limit: Limit) -> Error {
        let cause = format!("the {} is over the limit of {}", limit.noun(), self.get(limit));
        Error::over_limit(limit, cause)
    }
}
