//! An open file, or channels put together in memory.

use std::{collections::HashMap, io, path::PathBuf, slice, sync::Arc};

use meas_convert::{Dataset, DescribeOptions, Selection};
use meas_core::{Bytes, Group, Recording, Timestamp};
use pyo3::{
    prelude::*,
    pybacked::PyBackedBytes,
    types::{PyDict, PyMapping},
};

use crate::{
    channel::Channel,
    errors::{OrRaise, messages, with_keywords},
    keywords::Keywords,
    options,
    origin::Origin,
    threads::Pool,
    values::{datetime, dict, to_dict, to_properties, to_python},
};

#[pyclass(frozen, module = "meas._native")]
pub(crate) struct Input {
    pub(crate) input: meas_convert::Input,
    pub(crate) origin: Arc<Origin>,
}

/// Channels, and the keyword arguments of the new group that they form.
type Members<'py> = (Vec<Bound<'py, Channel>>, Option<Bound<'py, PyDict>>);

#[pymethods]
impl Input {
    /// Opens `content`, or else the file at `path`.
    #[new]
    fn new(
        py: Python<'_>,
        path: PathBuf,
        content: Option<PyBackedBytes>,
        options: &Bound<'_, PyDict>,
    ) -> PyResult<Self> {
        let options = Keywords::read(options, options::input)?;
        let name = path.to_string_lossy().into_owned();
        let open = || {
            let input = match content {
                Some(bytes) => {
                    meas_convert::Input::parse(&name, Bytes::from_owner(bytes), &options)
                }
                None => {
                    meas_convert::Input::parse_at(&path, options.formats().load(&path)?, &options)
                }
            }?;
            input.check_salvage().map(|()| input)
        };
        let input = py.detach(open).or_raise(py, &path)?;
        Ok(Self { input, origin: Arc::new(Origin { name, options }) })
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
        let origin = Origin::memory();
        Ok(Self {
            input: meas_convert::Input::from_recording(&origin.name, "memory", recording),
            origin,
        })
    }

    /// Fails as opening a file with these options would.
    #[staticmethod]
    fn check_options(options: &Bound<'_, PyDict>) -> PyResult<()> {
        Keywords::read(options, options::input).map(drop)
    }

    /// Whether this name, id or glob chooses any channel.
    fn has_channel(&self, pattern: &str) -> bool {
        let selection = Selection::default().with_channel(pattern);
        Dataset::new(slice::from_ref(&self.input), &selection).is_ok()
    }

    /// The attributes of a `meas.Recording`.
    fn fields<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let recording = self.input.recording();
        let unused = self.origin.options.unused_by(slice::from_ref(&self.input));
        let warnings = messages(recording.warnings().iter().chain(&unused));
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
        let json = || {
            let description =
                meas_convert::describe(&self.input, self.input.recording(), &options)?;
            Ok(serde_json::to_string(&description).map_err(io::Error::from)?)
        };
        py.detach(|| Pool::new(self.origin.threads()).run(json))?.or_raise(py, &self.origin.name)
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
