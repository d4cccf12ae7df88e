//! Time-stamped ASCII: records of a stamp and a text, in a stream that is cut into clusters.
//!
//! imc's description names number format 10 (key `CP` in section 5.14.3) and gives no layout. This
//! one is that of imctermite3; all numbers are little-endian.
//!
//! ```text
//! cluster, 512 bytes:  u16 bytes to take back from the stream so far
//!                      u16 offset in this cluster of the first record that starts in it
//!                      508 bytes of the stream
//! record:              u16 length, with this head of 8 bytes
//!                      u48 time stamp
//!                      the text, then padding to a multiple of 4
//! ```
//!
//! Records run on from cluster to cluster. Four zero bytes between records are filler.

mod clusters;
mod index;
mod records;
mod resync;
mod write;

pub(crate) use self::index::TimedTexts;
pub(super) use self::{clusters::CLUSTER, write::from_times};
