//! An open file, or channels put together in memory.

use std::{
    collections::{HashMap, HashSet},
    io, slice,
    sync::Arc,
};

use meas_convert::{Dataset, DescribeOptions, InputOptions, Selection};
use meas_core::{Group, Recording, Timestamp, Warning};
use pyo3::{
    prelude::*,
    types::{PyDict, PyMapping},
};

use crate::{
    channel::Channel,
    errors::{OrRaise, messages, with_keywords},
    keywords::Keywords,
    options,
    origin::Origin,
    values::{datetime, dict, to_dict, to_properties, to_python},
    watch::watched,
};

#[pyclass(frozen, module = "meas._native")]
#[derive(Clone)]
pub(crate) struct Input {
    pub(crate) input: meas_convert::Input,
    pub(crate) origin: Arc<Origin>,
    /// The files, if `input` has several side by side.
    merged: Arc<[meas_convert::Input]>,
    /// About the settings that had no effect on opening it.
    unused: Vec<Warning>,
}

/// Channels, and the keyword arguments of the new group that they form.
type Members<'py> = (Vec<Bound<'py, Channel>>, Option<Bound<'py, PyDict>>);

impl Input {
    pub(crate) fn new(
        input: meas_convert::Input,
        merged: Vec<meas_convert::Input>,
        unused: Vec<Warning>,
        options: InputOptions,
    ) -> Self {
        let origin = Arc::new(Origin { name: input.name().to_owned(), options });
        Self { input, origin, merged: merged.into(), unused }
    }

    pub(crate) fn of_file(input: meas_convert::Input, options: InputOptions) -> Self {
        let unused = options.unused_by(slice::from_ref(&input));
        Self::new(input, Vec::new(), unused, options)
    }

    fn of_recording(origin: Arc<Origin>, format: &'static str, recording: Recording) -> Self {
        let input = meas_convert::Input::from_recording(&origin.name, format, recording);
        Self { input, origin, merged: Arc::default(), unused: Vec::new() }
    }

    /// Other content under the same name.
    pub(crate) fn with_recording(&self, recording: Recording) -> Self {
        Self::of_recording(self.origin.clone(), self.input.format_name(), recording)
    }

    /// What to choose from, so that each channel knows its file.
    pub(crate) fn files(&self) -> &[meas_convert::Input] {
        if self.merged.is_empty() { slice::from_ref(&self.input) } else { &self.merged }
    }

    /// The warnings of a selection from this input that opening it did not give.
    pub(crate) fn new_warnings(&self, chosen: &Recording) -> Vec<Warning> {
        let known: HashSet<_> = self.input.recording().warnings().iter().collect();
        chosen.warnings().iter().filter(|warning| !known.contains(warning)).cloned().collect()
    }
}

#[pymethods]
impl Input {
    /// A recording of these channels, which keep their ids if they come from one file.
    #[staticmethod]
    fn part(channels: Vec<Bound<'_, Channel>>) -> PyResult<Self> {
        let own = || channels.iter().map(Bound::get);
        let ids: HashSet<_> = own().map(|one| one.channel.id()).collect();
        match own().next() {
            Some(first)
                if ids.len() == channels.len()
                    && own().all(|one| Arc::ptr_eq(&one.origin, &first.origin)) =>
            {
                let recording = Recording::new(own().map(|one| one.channel.clone()).collect());
                Ok(Self::of_recording(first.origin.clone(), "memory", recording))
            }
            _ => Self::assemble(vec![(channels.clone(), None)], None),
        }
    }

    /// A recording of these channels. They may come from several files, so all ids are new.
    #[staticmethod]
    fn assemble(
        parts: Vec<Members<'_>>,
        properties: Option<Bound<'_, PyMapping>>,
    ) -> PyResult<Self> {
        let (mut channels, mut groups) = (Vec::new(), HashMap::new());
        let shared = |(_, group): &Members| {
            group.as_ref().map(|group| Keywords::read(group, new_group)).transpose()
        };
        let new_groups: Vec<_> = parts.iter().map(shared).collect::<PyResult<_>>()?;
        for ((members, _), new_group) in parts.iter().zip(&new_groups) {
            for channel in members.iter().map(|member| &member.get().channel) {
                let group = new_group.as_ref().or(channel.group()).map(|group| {
                    let id = groups.len();
                    groups
                        .entry(Arc::as_ptr(group))
                        .or_insert_with(|| renumbered(group, id))
                        .clone()
                });
                channels
                    .push(channel.clone().with_id(channels.len().to_string()).with_group(group));
            }
        }
        let recording = Recording::new(channels).with_properties(to_properties(properties)?);
        Ok(Self::of_recording(Origin::memory(), "memory", recording))
    }

    /// Fails as opening a file with these options would.
    #[staticmethod]
    fn check_options(options: &Bound<'_, PyDict>) -> PyResult<()> {
        Keywords::read(options, options::input).map(drop)
    }

    /// Whether this name, id or glob chooses any channel.
    fn has_channel(&self, pattern: &str) -> bool {
        let selection = Selection::default().with_channel(pattern);
        Dataset::new(self.files(), &selection).is_ok()
    }

    #[getter]
    fn name(&self) -> &str {
        self.input.name()
    }

    /// The name of each channel, by its id.
    fn names(&self) -> HashMap<&str, &str> {
        self.input.recording().channels().iter().map(|one| (one.id(), one.name())).collect()
    }

    /// The attributes of a `meas.Recording`.
    fn fields<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let recording = self.input.recording();
        let warnings = messages(recording.warnings().iter().chain(&self.unused));
        Ok(dict! {py,
            name: self.input.name(),
            format: self.input.format_name(),
            properties: to_dict(py, recording.properties())?,
            warnings: pyo3::types::PyTuple::new(py, warnings)?,
        })
    }

    fn channels(&self) -> Vec<Channel> {
        (self.input.recording().channels().iter())
            .map(|channel| Channel { channel: channel.clone(), origin: self.origin.clone() })
            .collect()
    }

    fn groups<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyDict>>> {
        let fields = |group: &Arc<Group>| {
            Ok(dict! {py,
                id: group.id(),
                name: group.name(),
                comment: group.comment(),
                start: datetime(py, group.start())?,
                properties: to_dict(py, group.properties())?,
            })
        };
        self.input.recording().groups().into_iter().map(fields).collect()
    }

    fn variables<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyDict>>> {
        let fields = |variable: &meas_core::Variable| {
            Ok(dict! {py,
                name: variable.name(),
                value: to_python(py, variable.value())?,
                unit: variable.unit(),
                comment: variable.comment(),
                group: variable.group().map(|group| group.name()),
                time: datetime(py, variable.time())?,
                properties: to_dict(py, variable.properties())?,
            })
        };
        self.input.recording().variables().iter().map(fields).collect()
    }

    /// What `meas info --json` prints.
    fn describe(&self, stats: bool, thresholds: &Bound<'_, PyDict>) -> PyResult<String> {
        let py = thresholds.py();
        let options = DescribeOptions::default()
            .with_wording(with_keywords)
            .with_stats(stats)
            .with_thresholds(Keywords::read(thresholds, options::thresholds)?);
        let input = self.input.clone();
        let json = move |_: &_| {
            let description = meas_convert::describe(&input, input.recording(), &options)?;
            Ok(serde_json::to_string(&description).map_err(io::Error::from)?)
        };
        watched(py, self.origin.threads(), None, json)?.or_raise(py, &self.origin.name)
    }
}

fn new_group(keywords: &Keywords) -> PyResult<Arc<Group>> {
    let group = Group::new("", keywords.take::<String>("name")?.unwrap_or_default())
        .with_comment(keywords.take::<String>("comment")?.unwrap_or_default())
        .with_start(keywords.parse::<Timestamp>("start")?)
        .with_properties(to_properties(keywords.take("properties")?)?);
    Ok(Arc::new(group))
}

fn renumbered(group: &Group, id: usize) -> Arc<Group> {
    Arc::new(group.clone().with_id(id.to_string()))
}
