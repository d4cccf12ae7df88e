//! What a file means: groups, channels, variables and their properties.
//!
//! How the samples were laid out (multiplexed, in ring buffers, in several keys) is resolved on
//! reading: each [`Channel`] has its values as one lazy [`Series`](meas_core::Series).

mod builder;
mod channel;
pub(crate) mod code_page;
mod compare;
mod component;
mod draft;
mod event;
mod file;
pub(crate) mod file_property;
mod fit;
pub(crate) mod format2;
pub(crate) mod imc3;
mod io;
mod layout;
mod narrow;
mod object;
mod property;
mod samples;
mod stream;
mod timed;
mod transcode;

pub use self::{
    builder::Builder,
    channel::{Channel, DisplayHints, FieldType, Sampling, SummerTime, ZAxis},
    component::Component,
    event::Event,
    file::Model,
    layout::Layout,
    object::{Content, Group, UserData, Variable},
    property::{Property, PropertyKind},
    stream::StreamWriter,
};
pub(crate) use self::{samples::mapped, timed::TimedTexts};
