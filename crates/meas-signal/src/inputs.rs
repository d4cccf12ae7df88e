//! What is kept of the inputs besides their channels, and how it becomes one recording.

use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
};

use meas_core::{
    Channel, Group, Properties, Recording, Variable, Warning,
    names::{LOOP_BEGIN, LOOP_END},
    warnings::warning_for,
};

use crate::{identity::Instrument, selection::Selection};

/// How many of the inputs that are joined may each have the same warning.
const SAME_WARNINGS: usize = 3;

/// A recording, and what it came from.
#[derive(Clone, Debug)]
pub struct NamedRecording {
    pub(crate) name: String,
    format: &'static str,
    has_number_types: bool,
    pub(crate) recording: Recording,
}

impl NamedRecording {
    /// The `name`, such as a path, and the short name of the `format` are only for showing.
    pub fn new(name: impl Into<String>, format: &'static str, recording: Recording) -> Self {
        Self { name: name.into(), format, has_number_types: true, recording }
    }

    /// Says whether the format can tell an integer from a double, as text cannot. Where it cannot,
    /// resampling takes whole numbers with no unit for states.
    #[must_use]
    pub fn with_number_types(self, has_number_types: bool) -> Self {
        Self { has_number_types, ..self }
    }
}

/// A channel on its way to the result.
#[derive(Debug)]
pub(crate) struct Chosen {
    /// The position of its input; of a joined channel, that of the earliest piece.
    pub(crate) input: usize,
    /// How many other inputs it has values from.
    pub(crate) other_inputs: usize,
    pub(crate) channel: Channel,
}

#[derive(Debug)]
pub(crate) struct Summary {
    pub(crate) name: Arc<str>,
    pub(crate) format: &'static str,
    pub(crate) has_number_types: bool,
    pub(crate) instrument: Arc<Instrument>,
    variables: Vec<Variable>,
    warnings: Vec<Warning>,
}

#[derive(Debug, Default)]
pub(crate) struct Inputs {
    pub(crate) all: Vec<Summary>,
    /// Those that all inputs so far share.
    properties: Properties,
}

impl Inputs {
    pub(crate) fn push(&mut self, input: &NamedRecording) {
        let recording = &input.recording;
        self.properties = match self.all.is_empty() {
            true => recording.properties().clone(),
            false => shared(&self.properties, recording.properties()),
        };
        self.all.push(Summary {
            name: input.name.as_str().into(),
            format: input.format,
            has_number_types: input.has_number_types,
            instrument: Instrument::of(recording.properties()).into(),
            variables: recording.variables().to_vec(),
            warnings: recording.warnings().to_vec(),
        });
    }

    /// The channels, with what still holds of the inputs, and `warnings` after theirs.
    pub(crate) fn recording(
        &self,
        chosen: Vec<Chosen>,
        selection: &Selection,
        warnings: Vec<Warning>,
    ) -> Recording {
        let variables = self.variables(&chosen, selection);
        let mut groups = Groups { is_merged: self.all.len() != 1, ..Groups::default() };
        let renumbered = |Chosen { input, channel, .. }| {
            let group = groups.merged(input, channel.group());
            let id = if groups.is_merged {
                format!("{input}:{}", channel.id())
            } else {
                return channel;
            };
            channel.with_id(id).with_group(group)
        };
        let channels = chosen.into_iter().map(renumbered).collect();
        let mut kept: Vec<Variable> = Vec::new();
        let mut latest: HashMap<&str, usize> = HashMap::new();
        for (input, variable) in variables {
            let moved = variable.clone().with_group(groups.merged(input, variable.group()));
            // Each file of a series repeats the texts that describe the measurement.
            let is_repeated = latest.get(variable.name()).is_some_and(|&at| kept[at] == moved);
            if !(selection.joins() && is_repeated) {
                latest.insert(variable.name(), kept.len());
                kept.push(moved);
            }
        }

        // Loop points count samples from the beginning, so they are wrong once that or the rate changes.
        let (dropped, properties): (Vec<_>, Vec<_>) =
            (self.properties.iter()).partition(|(name, _)| {
                selection.moves_samples() && [LOOP_BEGIN, LOOP_END].contains(name)
            });
        let mut all_warnings = self.warnings(selection);
        all_warnings.extend(warning_for(
            "loop points do not fit a cut or resampled sound and are left out",
            dropped.into_iter().map(|(name, _)| name),
        ));
        all_warnings.extend(warnings);
        let properties =
            properties.into_iter().map(|(name, value)| (name.to_owned(), value.clone()));
        Recording::new(channels)
            .with_properties(properties.collect())
            .with_variables(kept)
            .with_warnings(all_warnings)
    }

    fn variables(&self, chosen: &[Chosen], selection: &Selection) -> Vec<(usize, &Variable)> {
        if !selection.channels.is_empty() {
            return Vec::new();
        }
        let mut all: Vec<(usize, &Variable)> = (self.all.iter().enumerate())
            .flat_map(|(input, summary)| summary.variables.iter().map(move |one| (input, one)))
            .collect();
        if !selection.groups.is_empty() {
            let groups: HashSet<(usize, &str)> = chosen
                .iter()
                .filter_map(|one| Some((one.input, one.channel.group()?.id())))
                .collect();
            all.retain(|(input, one)| {
                one.group().is_some_and(|own| groups.contains(&(*input, own.id())))
            });
        }
        all
    }

    fn warnings(&self, selection: &Selection) -> Vec<Warning> {
        if let [only] = &self.all[..] {
            return only.warnings.clone();
        }
        let mut warnings = Vec::new();
        let mut counts: HashMap<&str, usize> = HashMap::new();
        let mut frequent = Vec::new();
        for input in &self.all {
            for warning in &input.warnings {
                let count = counts.entry(warning.message()).or_default();
                *count += usize::from(selection.joins());
                if *count <= SAME_WARNINGS {
                    warnings.push(warning.clone().within(&input.name));
                } else if *count == SAME_WARNINGS + 1 {
                    frequent.push(warning.message());
                }
            }
        }
        warnings.extend(frequent.into_iter().map(|message| {
            Warning::new(format!("{} more: {message}", counts[message] - SAME_WARNINGS))
        }));
        warnings
    }
}

/// The groups of a merged recording.
#[derive(Default)]
struct Groups {
    is_merged: bool,
    by_input_and_id: HashMap<(usize, String), Arc<Group>>,
    /// A recorder repeats its groups in each channel's file; observations are never the same.
    timeless: HashMap<String, (usize, Arc<Group>)>,
}

impl Groups {
    fn merged(&mut self, input: usize, group: Option<&Arc<Group>>) -> Option<Arc<Group>> {
        let Some(group) = group.filter(|_| self.is_merged) else { return group.cloned() };
        let merged =
            self.by_input_and_id.entry((input, group.id().to_owned())).or_insert_with(|| {
                let fresh =
                    Arc::new(Group::clone(group).with_id(format!("{input}:{}", group.id())));
                if group.start().is_some() {
                    return fresh;
                }
                let (first_input, known) =
                    self.timeless.entry(group.name().to_owned()).or_insert((input, fresh.clone()));
                let is_alike =
                    (known.comment(), known.properties()) == (group.comment(), group.properties());
                if is_alike && *first_input != input { known.clone() } else { fresh }
            });
        Some(merged.clone())
    }
}

pub(crate) fn shared(first: &Properties, other: &Properties) -> Properties {
    let values: HashMap<_, _> = other.iter_distinct().collect();
    (first.iter().zip(first.iter_distinct()))
        .filter(|(_, (key, value))| values.get(key) == Some(value))
        .map(|((name, value), _)| (name.to_owned(), value.clone()))
        .collect()
}
