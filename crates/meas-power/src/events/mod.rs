//! Sags, swells and interruptions: each record's own, and then one row for each disturbance.

mod aggregate;
mod circuit;
mod event;
mod excursion;
mod find;
mod levels;
mod reference;
mod stated;

pub use self::event::{Event, Evidence, Kind, Observation};
pub(crate) use self::{
    aggregate::{aggregate, disturbed_times},
    find::Finder,
};
