//! How much a damaged element takes with it.
//!
//! Nothing depends on a private element, so it goes alone. A standard one takes the series or the
//! channel that it is in, since values without their scale or their definition would be wrong.

use meas_core::{Error, Result};

use crate::tag::Tag;

/// What stands where an element was.
#[derive(PartialEq)]
pub(super) enum Gap {
    Closed,
    /// An empty collection, since shares and ids count the positions of channels and series.
    KeepsItsPlace,
}

/// The elements that salvage leaves out of one record.
pub(crate) struct Losses {
    record: Tag,
    first: Option<Error>,
    count: u64,
}

impl Losses {
    pub(crate) fn of(record: Tag) -> Self {
        Self { record, first: None, count: 0 }
    }

    /// Notes the loss of an element at `depth`, from 1. Fails if its collection must go with it.
    pub(super) fn absorb(&mut self, tag: Tag, depth: usize, error: &Error) -> Result<Gap> {
        let gap = match tag {
            _ if tag.name().is_none() || tag == Tag::BLANK => Gap::Closed,
            _ if self.record != Tag::REC_OBSERVATION => return Err(error.clone()),
            Tag::ONE_CHANNEL_INST | Tag::ONE_SERIES_INSTANCE => Gap::KeepsItsPlace,
            // An observation's name or times change no value.
            _ if depth == 1 && tag != Tag::CHANNEL_INSTANCES => Gap::Closed,
            _ => return Err(error.clone()),
        };
        self.count += 1;
        self.first.get_or_insert_with(|| error.clone());
        Ok(gap)
    }

    /// The first fault, and what is left out; `None` if nothing is.
    pub(crate) fn summary(&self) -> Option<String> {
        let first = self.first.as_ref()?;
        Some(match self.count - 1 {
            0 => format!("{first}; that element is left out"),
            more => format!("{first}; that element and {more} more are left out"),
        })
    }
}
