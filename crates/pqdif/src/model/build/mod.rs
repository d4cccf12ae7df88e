//! Makes new files.

mod builder;
mod channel;
mod extras;
mod series;

pub use self::{
    builder::Builder,
    channel::{NewChannel, NewObservation},
    series::NewSeries,
};
