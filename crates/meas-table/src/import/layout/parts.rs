//! What the layouts share.

use meas_core::{Axis, Channel, Series};

use crate::import::{heading::Heading, table::Description};

/// What a layout needs a column to be, whatever its cells look like.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::import) enum Role {
    Text,
    Number,
    /// A number that never has thousands, so that a mark in it is the decimal one.
    SmallNumber,
}

/// Gives a channel the unit, comment and properties that its table states.
pub(super) fn described(channel: Channel, about: &Description) -> Channel {
    channel
        .with_unit(&about.heading.unit)
        .with_comment(&about.comment)
        .with_properties(about.properties.clone())
}

pub(super) fn named_axis(heading: &Heading, values: Series) -> Axis {
    let axis = Axis::new(heading.unit.clone(), values);
    if heading.name.is_empty() { axis } else { axis.with_name(heading.name.clone()) }
}
