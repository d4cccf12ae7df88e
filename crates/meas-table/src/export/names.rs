//! Hands out names that differ from each other, for formats with rules of their own for names.

use std::collections::{HashMap, HashSet};

/// The names that are taken in one scope. Case makes no difference, as in Excel.
#[derive(Default)]
pub(super) struct UniqueNames {
    taken: HashSet<String>,
    /// For each name that was asked for again, the last number that it got.
    numbers: HashMap<String, usize>,
}

impl UniqueNames {
    /// `name` if it is free, and else the first free one of `numbered(2)`, `numbered(3)` and so on.
    pub(super) fn take(&mut self, name: &str, numbered: impl Fn(usize) -> String) -> String {
        let mut candidate = name.to_owned();
        while !self.taken.insert(candidate.to_lowercase()) {
            let number = self.numbers.entry(name.to_lowercase()).or_insert(1);
            *number += 1;
            candidate = numbered(*number);
        }
        candidate
    }
}
