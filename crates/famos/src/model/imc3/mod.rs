//! Between the model and the keys of IMC3.

mod assemble;
mod read;
mod write;

pub(crate) use self::read::properties_of;
pub(crate) use self::write::{Writer, properties_key};
pub(super) use self::{read::read, write::write};

/// The field type of timed texts; the others are those of format 2.
const TIMED_TEXTS: u8 = 7;
const HAS_EVENTS: u8 = 1;
const HOLDS_COLORS: u8 = 4;
pub(crate) const NO_ZONE: i32 = -1;
