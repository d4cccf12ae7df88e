//! Between the model and the keys of IMC3.
//!
//! ```text
//! block layout:     header  RR1 RN1 samples RE1  CA1 objects  CJ1 CE1
//! streamed layout:  header  CA1 objects  RR1 triggers and chunks RE1  CS1  CJ1 CE1
//! ```

mod assemble;
mod description;
mod read;
mod write;

pub(crate) use self::assemble::{event_list_bytes, events_cover};
pub(crate) use self::read::properties_of;
pub(crate) use self::write::{Writer, properties_key};
pub(super) use self::{read::read, write::write};

/// The field type of timed texts; the others are those of format 2.
const TIMED_TEXTS: u8 = 7;
const HAS_EVENTS: u8 = 1;
const HOLDS_COLORS: u8 = 4;
const NO_ZONE: i32 = -1;
/// The keys other than `CC1` that end the description of a channel.
pub(crate) const ENDS_CHANNEL: &[&str] = &["CG", "Ct", "CT", "CV", "RR", "CJ"];

/// The offset from UTC in seconds, if the header's `minutes` give a zone.
pub(crate) fn zone(minutes: i32) -> Option<i32> {
    (minutes != NO_ZONE && minutes.abs() < 24 * 60).then_some(minutes * 60)
}
