//! What a file means: batteries, their bounds and comments, and their sets of readings.
//!
//! Add a visit to a file, in the file's own layout and style of stream name:
//!
//! ```
//! use adf::{Model, Quantity, Visit};
//!
//! let mut file = Model::open("../../testdata/adf/substation.adf")?;
//! let visit = Visit::new("2026-09-14".parse()?).with_values(Quantity::Voltage, [2.251; 60]);
//! let battery = &mut file.batteries_mut()[0];
//! battery.add_readings(&visit)?;
//! assert_eq!(battery.readings().last().unwrap().name(), "20260914");
//!
//! let mut bytes = Vec::new();
//! file.write(&mut bytes)?;
//! # Ok::<(), adf::Error>(())
//! ```

mod battery;
mod bound;
mod builder;
mod comments;
mod edit;
mod file;
mod limits;
mod merge;
mod readings;
mod stream_name;

pub(crate) use self::stream_name::day;
pub use self::{
    battery::Battery,
    bound::Bound,
    builder::Builder,
    file::Model,
    readings::{Readings, Visit},
};
pub use crate::structure::Color;
