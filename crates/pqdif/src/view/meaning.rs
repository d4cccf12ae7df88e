//! From PQDIF's identifiers to the common [`Meaning`], and back.
//!
//! The common words follow the standard's, so an identifier and its word have one label. That also
//! carries those that only PQDIF or only one vendor knows.

use std::borrow::Cow;

use meas_core::meaning::{self as common, Meaning};

use crate::{
    ids::Phase,
    model::{ChannelDefinition, SeriesDefinition},
};

fn word<T>(label: Option<Cow<'static, str>>, make: fn(Cow<'static, str>) -> T) -> Option<T> {
    label.filter(|label| label != "none").map(make)
}

/// What all series of a channel have in common.
pub(super) fn of_channel(channel: &ChannelDefinition) -> Meaning {
    let phase = |label: Cow<'_, str>| common::Phase::from_label(label.to_uppercase());
    let shape = channel.quantity_type().map(|id| id.label());
    Meaning::default()
        .with_phase(word(channel.phase().map(|id| id.label()), phase))
        .with_quantity(word(channel.quantity().map(|id| id.label()), common::Quantity::from_label))
        .with_quantity_type(word(shape, common::QuantityType::from_label))
}

/// What a series means, as far as its definitions say.
pub(super) fn of_series(series: &SeriesDefinition, channel: &Meaning) -> Meaning {
    let summary = series.characteristic().map(|id| id.label());
    let role = series.value_type().map(|id| id.label());
    (channel.clone())
        .with_characteristic(word(summary, common::Characteristic::from_label))
        .with_value_type(word(role, common::ValueType::from_label))
        .with_nominal(series.nominal())
}

/// The identifier of a phase, which may also be written as engineers do: `A`, `L1-N` or `N`.
pub(super) fn phase_id(phase: &common::Phase) -> Option<Phase> {
    let label = phase.label();
    match (Phase::from_label(&label), label.parse::<u32>()) {
        // Other formats number their phases, which must not be taken for PQDIF's own numbers.
        (Some(id), Ok(_)) if id.name().is_some() => None,
        (Some(id), _) => Some(id),
        (None, _) => {
            Phase::from_label(&Meaning::infer(&format!("phase {label}"), "V").phase()?.label())
        }
    }
}
