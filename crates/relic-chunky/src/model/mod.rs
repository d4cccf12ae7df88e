//! What a file means: burn info, and a sound with its frames, loop and markers.

pub(crate) mod aifc;
mod builder;
mod burn_info;
mod compare;
mod contents;
pub(crate) mod fda;
pub(crate) mod fields;
mod file;
mod sound;

pub use self::{
    builder::Builder,
    burn_info::BurnInfo,
    contents::{Container, Model},
    sound::{Marker, Sound},
};
