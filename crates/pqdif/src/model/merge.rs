//! Several files as one.

use std::collections::HashSet;

use meas_core::{Error, Limit, Limits, Result, warnings::Warnings};

use super::{
    file::Model,
    part::{Body, Part},
};
use crate::{element::Collection, tag::Tag};

impl Model {
    /// The records of all models in the order given, each observation under its own data source
    /// and settings. Those that are already in force are not repeated.
    ///
    /// The result has the first model's container and compression. Containers that differ from it
    /// are kept inside it, side by side and once each, as [`Tag::MEAS_MERGED_CONTAINER`].
    ///
    /// # Errors
    ///
    /// If there is no model, or a later one has records before its first data source, which would
    /// fall under the wrong one.
    pub fn merge(models: Vec<Self>) -> Result<Self> {
        let first = models.first().ok_or_else(|| Error::invalid("there is no file to merge"))?;
        let mut container = first.container.tags.clone();
        let known = flattened(&container.elements).into_iter().map(|own| own.to_body());
        let mut known: HashSet<_> = known.collect::<Result<_>>()?;
        for other in models[1..].iter().flat_map(|model| flattened(model.container.elements())) {
            if known.insert(other.to_body()?) {
                container.elements = container.elements.with(Tag::MEAS_MERGED_CONTAINER, other);
            }
        }

        let mut parts: Vec<Part> = Vec::new();
        let mut in_force: [Option<&Collection>; 2] = [None; 2];
        for model in &models {
            let mut rest = &model.parts[1..];
            match opening(rest) {
                Some((opening, count)) if opening == in_force => rest = &rest[count..],
                // Its observations must not fall under the data source of the model before.
                None if in_force[0].is_some() && starts_without_source(rest) => {
                    let cause = "a file with records before its first data source cannot be merged";
                    return Err(Error::invalid(cause));
                }
                _ => {}
            }
            for part in rest {
                match part.tag {
                    Tag::REC_DATA_SOURCE => in_force = [part.elements(), None],
                    Tag::REC_MONITOR_SETTINGS => in_force[1] = part.elements(),
                    _ => {}
                }
                parts.push(Part { stored: None, ..part.clone() });
            }
        }
        parts.insert(0, Part { tag: Tag::CONTAINER, body: Body::Tree(container), stored: None });

        // The models go first, so that their channels and the joined ones are not held together.
        let record_warnings = models.into_iter().flat_map(|model| model.record_warnings).collect();
        let mut merged = Self::from_parts(parts, unlimited(), Warnings::default())?;
        merged.record_warnings = record_warnings;
        merged.warnings.splice(0..0, merged.record_warnings.iter().cloned());
        Ok(merged)
    }
}

/// A container and those that were merged into it, none inside another.
fn flattened(container: &Collection) -> Vec<Collection> {
    let mut found = vec![container.clone()];
    let mut next = 0;
    while let Some(outer) = found.get_mut(next) {
        let merged = outer.elements_mut().extract_if(.., |(tag, content)| {
            *tag == Tag::MEAS_MERGED_CONTAINER && content.as_collection().is_some()
        });
        let merged = Vec::from_iter(merged.filter_map(|(_, own)| own.as_collection().cloned()));
        found.extend(merged);
        next += 1;
    }
    found
}

/// For content that the caller made, or that was within its limits when it was read.
pub(super) fn unlimited() -> Limits {
    Limit::ALL.iter().fold(Limits::default(), |limits, &limit| limits.with(limit, u64::MAX))
}

/// The data source and the settings that `parts` begin with, and how many parts they are.
fn opening(parts: &[Part]) -> Option<([Option<&Collection>; 2], usize)> {
    let source = parts.first().filter(|part| part.tag == Tag::REC_DATA_SOURCE)?;
    let settings = parts.get(1).filter(|part| part.tag == Tag::REC_MONITOR_SETTINGS);
    Some(([source.elements(), settings.and_then(Part::elements)], 1 + settings.iter().len()))
}

fn starts_without_source(parts: &[Part]) -> bool {
    let first = parts.iter().find(|part| part.elements().is_some());
    first.is_some_and(|part| part.tag != Tag::REC_DATA_SOURCE)
}
