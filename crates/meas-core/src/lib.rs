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
mod channel;
mod compare;
mod dump;
mod error;
pub mod input;
mod limits;
mod options;
#[doc(hidden)]
pub mod parse;
mod property;
mod recording;
mod series;
mod text;
mod time;

pub use axis::{Axis, Event, Segments};
pub use bytes::Bytes;
pub use channel::{Channel, ChannelKind, SecondPart, TextSource};
pub use compare::first_difference;
pub use dump::DumpEntry;
pub use error::{Error, ErrorKind, Result, Warning};
pub use limits::{Limit, Limits};
pub use options::ReadOptions;
pub use property::{Properties, Value, names};
pub use recording::{Group, Recording, Variable};
pub use series::{Blocks, Sample, SampleType, Scale, Series, Source, Stats};
pub use text::{Encoding, Text, printable};
pub use time::{Civil, Timestamp};
