//! What a data source and its settings are made from.

use meas_core::{Group, Value, names as common};

use super::{remaining::Remaining, stretch::Stretch};
use crate::{
    ids::{Equipment, Vendor},
    model::Builder,
    tag::Tag,
    view::names::{self, SOURCE_TEXTS},
};

#[derive(PartialEq)]
pub(super) struct Instrument<'a> {
    /// One for each of [`SOURCE_TEXTS`].
    texts: Vec<Option<&'a str>>,
    frequency: Option<f64>,
    vendor: Option<Vendor>,
    equipment: Option<Equipment>,
}

impl<'a> Instrument<'a> {
    pub(super) fn take_from(properties: &mut Remaining<'a>) -> Self {
        let texts = SOURCE_TEXTS.iter().map(|(name, _)| properties.take(name, Value::as_str));
        Self {
            texts: texts.collect(),
            frequency: properties.take(common::NOMINAL_FREQUENCY, Value::as_f64),
            vendor: properties.label(names::VENDOR, Vendor::from_label),
            equipment: properties.label(names::EQUIPMENT, Equipment::from_label),
        }
    }

    /// The instrument that a stretch's group names, and the group's other properties.
    pub(super) fn of_group(stretch: &'a Stretch) -> (Self, Remaining<'a>) {
        let mut group = Remaining::of(stretch.group.as_deref().map(Group::properties));
        (Self::take_from(&mut group), group)
    }

    /// This one, with what it lacks taken from `fallback`.
    pub(super) fn or(self, fallback: &Self) -> Self {
        Self {
            texts: self
                .texts
                .iter()
                .zip(&fallback.texts)
                .map(|(own, other)| own.or(*other))
                .collect(),
            frequency: self.frequency.or(fallback.frequency),
            vendor: self.vendor.or(fallback.vendor),
            equipment: self.equipment.or(fallback.equipment),
        }
    }

    pub(super) fn has_frequency(&self) -> bool {
        self.frequency.is_some()
    }

    pub(super) fn describe(&self, mut builder: Builder) -> Builder {
        if let Some(hertz) = self.frequency {
            builder = builder.with_nominal_frequency(hertz);
        }
        if let Some(vendor) = self.vendor {
            builder = builder.with_tag(Tag::VENDOR_ID, vendor);
        }
        if let Some(equipment) = self.equipment {
            builder = builder.with_tag(Tag::EQUIPMENT_ID, equipment);
        }
        for (&(_, tag), text) in SOURCE_TEXTS.iter().zip(&self.texts) {
            if let Some(text) = text {
                builder = builder.with_text(tag, text);
            }
        }
        builder
    }
}
