//! The chosen channels of one or several inputs, as one recording.

use std::{collections::HashMap, path::Path, sync::Arc};

use meas_core::{Group, Properties, Recording, Result};

use crate::Selection;

/// A recording, and what it came from.
#[derive(Clone, Debug)]
pub struct NamedRecording {
    name: String,
    format: &'static str,
    recording: Recording,
}

impl NamedRecording {
    /// The `name`, such as a path, and the short name of the `format` are only for showing.
    pub fn new(name: impl Into<String>, format: &'static str, recording: Recording) -> Self {
        Self { name: name.into(), format, recording }
    }
}

/// The chosen channels of one or several inputs, merged, with the file that each came from.
#[derive(Clone, Debug)]
pub struct Dataset {
    name: String,
    format: &'static str,
    recording: Recording,
    /// For each channel.
    files: Vec<Arc<str>>,
    is_merged: bool,
    is_resampled: bool,
}

impl Dataset {
    /// Chooses from `inputs` and merges the result. With several inputs, ids begin with the input's
    /// position, as in `2:0`, and the properties are those that all inputs share.
    pub fn new(inputs: &[NamedRecording], selection: &Selection) -> Result<Self> {
        let parts =
            selection.apply_to_all(inputs.iter().map(|input| &input.recording).collect())?;
        let files = (inputs.iter().zip(&parts))
            .flat_map(|(input, part)| {
                std::iter::repeat_n(input.name.as_str().into(), part.channels().len())
            })
            .collect();
        let (name, format) = match inputs {
            [only] => (only.name.clone(), only.format),
            _ => (format!("{} inputs", inputs.len()), "merged"),
        };
        let recording = match <[Recording; 1]>::try_from(parts) {
            Ok([only]) => only,
            Err(parts) => merge(inputs, &parts),
        };
        let (is_merged, is_resampled) = (inputs.len() != 1, selection.resamples());
        Ok(Self { name, format, recording, files, is_merged, is_resampled })
    }

    /// The channels, with the inputs' warnings and those of the selection.
    pub fn recording(&self) -> &Recording {
        &self.recording
    }

    /// Whether it comes from several inputs.
    pub fn is_merged(&self) -> bool {
        self.is_merged
    }

    /// Whether its values are computed for a step.
    pub fn is_resampled(&self) -> bool {
        self.is_resampled
    }

    /// The only input's name, or a count such as `3 inputs`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The only input's format, or `merged`.
    pub fn format_name(&self) -> &'static str {
        self.format
    }

    /// The name of the input that the channel at this position came from.
    pub fn file_of(&self, channel: usize) -> &Arc<str> {
        &self.files[channel]
    }

    /// The name of a channel's file without folder and extension.
    pub fn file_stem_of(&self, channel: usize) -> &str {
        Path::new(&*self.files[channel]).file_stem().and_then(|stem| stem.to_str()).unwrap_or("")
    }
}

fn merge(inputs: &[NamedRecording], parts: &[Recording]) -> Recording {
    let (mut channels, mut variables, mut warnings) = (Vec::new(), Vec::new(), Vec::new());
    // A recorder repeats its groups in each channel's file; observations are never the same.
    let mut timeless: HashMap<&str, Arc<Group>> = HashMap::new();
    for (position, (input, part)) in inputs.iter().zip(parts).enumerate() {
        let mut renumbered = HashMap::new();
        for group in part.groups() {
            let fresh = Group::clone(group).with_id(format!("{position}:{}", group.id()));
            let is_like_fresh = |known: &&Arc<Group>| {
                (known.start(), known.comment(), known.properties())
                    == (fresh.start(), fresh.comment(), fresh.properties())
            };
            let known = timeless.get(group.name()).filter(is_like_fresh).cloned();
            renumbered.insert(group.id(), known.unwrap_or_else(|| Arc::new(fresh)));
        }
        for group in part.groups().into_iter().filter(|group| group.start().is_none()) {
            timeless.entry(group.name()).or_insert_with(|| renumbered[group.id()].clone());
        }
        let moved = |group: Option<&Arc<Group>>| group.map(|group| renumbered[group.id()].clone());
        channels.extend(part.channels().iter().map(|channel| {
            let id = format!("{position}:{}", channel.id());
            channel.clone().with_id(id).with_group(moved(channel.group()))
        }));
        variables
            .extend(part.variables().iter().map(|one| one.clone().with_group(moved(one.group()))));
        warnings
            .extend((part.warnings().iter()).map(|warning| warning.clone().within(&input.name)));
    }
    Recording::new(channels)
        .with_properties(shared_properties(parts))
        .with_variables(variables)
        .with_warnings(warnings)
}

fn shared_properties(parts: &[Recording]) -> Properties {
    let Some((first, others)) = parts.split_first() else { return Properties::new() };
    let first = first.properties();
    let mut shared: Vec<_> = first.iter().zip(first.iter_distinct()).collect();
    for other in others {
        let values: HashMap<_, _> = other.properties().iter_distinct().collect();
        shared.retain(|(_, (key, value))| values.get(key) == Some(value));
    }
    shared.into_iter().map(|((name, value), _)| (name.to_owned(), value.clone())).collect()
}
