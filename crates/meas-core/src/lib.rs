//! The types that every meas format shares.
//!
//! A file of any format is seen as a [`Recording`]: properties, [`Channel`]s and warnings. A channel's
//! values are a lazy [`Series`], so opening a file reads descriptions only.
//!
//! ```
//! use meas_core::{Axis, Channel, Scale, Series};
//!
//! // Tenths of a degree, as a logger stores them, sampled twice a second.
//! let values = Series::from_values(&[215_i16, 220, 240]).with_scale(Scale::divided_by(10.0));
//! let oil = Channel::new("0", "oil", values)
//!     .with_unit("°C")
//!     .with_x(Axis::time(Series::uniform(0.0, 0.5, 3)));
//!
//! assert_eq!(oil.values().to_vec()?, [21.5, 22.0, 24.0]);
//! assert_eq!(oil.values().stats()?.max(), Some(24.0));
//! assert_eq!(oil.x().values().get(2)?, 1.0);
//! # Ok::<(), meas_core::Error>(())
//! ```

mod axis;
#[doc(hidden)]
pub mod cache;
mod channel;
mod compare;
#[doc(hidden)]
pub mod decimal;
mod dump;
mod error;
#[doc(hidden)]
pub mod figures;
mod group;
mod hint;
pub mod input;
mod limit;
mod limits;
pub mod meaning;
mod options;
#[doc(hidden)]
pub mod parallel;
#[doc(hidden)]
pub mod parse;
#[cfg(feature = "rayon")]
#[doc(hidden)]
pub mod pipeline;
mod property;
mod recording;
mod series;
mod text;
mod time;
#[doc(hidden)]
pub mod warnings;

pub use axis::{Axis, Event, Segments};
pub use bytes::Bytes;
pub use channel::{Channel, ChannelKind, SecondPart, TextSource};
pub use compare::first_difference;
pub use dump::DumpEntry;
pub use error::{Error, ErrorKind, Result, Warning};
pub use group::Group;
pub use hint::{Hint, Setting, Wording};
pub use limit::Limit;
pub use limits::Limits;
pub use meaning::Meaning;
pub use options::ReadOptions;
pub use property::{Properties, Value, names};
pub use recording::{Recording, Variable};
pub use series::{Blocks, Sample, SampleType, Scale, Series, Source, Stats};
pub use text::{Encoding, Text, printable};
#[doc(hidden)]
pub use time::parse_utc_offset;
pub use time::{Civil, Timestamp};
