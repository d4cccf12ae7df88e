//! What a record means: channels with their scales, rates and times.

pub(crate) mod builder;
mod channel;
mod date;
mod description;
mod read;
mod read_ascii;
mod read_binary;
mod read_config;
mod record;
mod samples;
pub(crate) mod scaling;
mod timing;
mod write_config;
mod write_data;

pub use self::{
    builder::{Builder, WriteOptions},
    channel::{Analog, Side, Status},
    description::Rate,
    record::Model,
};
