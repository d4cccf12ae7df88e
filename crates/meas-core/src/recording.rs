//! A whole file in the common model.

use std::sync::Arc;

use crate::{Channel, Error, Group, Properties, Result, Timestamp, Value, Warning};

/// What a file of any format holds: properties, channels, variables and warnings.
///
/// Clones share their channels.
#[derive(Clone, Debug, Default)]
pub struct Recording {
    properties: Properties,
    channels: Arc<Vec<Channel>>,
    variables: Vec<Variable>,
    warnings: Vec<Warning>,
}

impl Recording {
    /// A recording of these channels.
    pub fn new(channels: Vec<Channel>) -> Self {
        Self::default().with_channels(channels)
    }

    /// Replaces the channels.
    #[must_use]
    pub fn with_channels(self, channels: Vec<Channel>) -> Self {
        Self { channels: channels.into(), ..self }
    }

    /// Replaces the properties.
    #[must_use]
    pub fn with_properties(self, properties: Properties) -> Self {
        Self { properties, ..self }
    }

    /// Replaces the variables.
    #[must_use]
    pub fn with_variables(self, variables: Vec<Variable>) -> Self {
        Self { variables, ..self }
    }

    /// Replaces the warnings.
    #[must_use]
    pub fn with_warnings(self, warnings: Vec<Warning>) -> Self {
        Self { warnings, ..self }
    }

    /// What the file says of itself.
    pub fn properties(&self) -> &Properties {
        &self.properties
    }

    /// The channels, in file order.
    pub fn channels(&self) -> &[Channel] {
        &self.channels
    }

    /// The texts and single values that stand beside the channels.
    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    /// What was odd about the file.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The groups that have a channel or a variable, in order of first use.
    pub fn groups(&self) -> Vec<&Arc<Group>> {
        let mut seen = std::collections::HashSet::new();
        let of_channels = self.channels.iter().filter_map(Channel::group);
        let of_variables = self.variables.iter().filter_map(Variable::group);
        of_channels.chain(of_variables).filter(|group| seen.insert(group.id())).collect()
    }

    /// The one channel with this name or, failing that, this id.
    ///
    /// # Errors
    ///
    /// If there is none, or several bear the name; the message then lists their ids.
    pub fn channel(&self, name_or_id: &str) -> Result<&Channel> {
        let named: Vec<&Channel> =
            self.channels.iter().filter(|c| c.name() == name_or_id).collect();
        if let [only] = named[..] {
            return Ok(only);
        }
        self.channels.iter().find(|channel| channel.id() == name_or_id).ok_or_else(|| {
            let ids: Vec<&str> = named.iter().map(|channel| channel.id()).collect();
            Error::invalid(match ids.len() {
                0 => format!("no channel has the name or id {name_or_id:?}"),
                count => format!(
                    "{count} channels are named {name_or_id:?}; use one of the ids {}",
                    ids.join(", ")
                ),
            })
        })
    }
}

/// A named text, list of texts or single value that stands beside the channels.
#[derive(Clone, Debug, PartialEq)]
pub struct Variable {
    name: String,
    value: Value,
    group: Option<Arc<Group>>,
    unit: String,
    comment: String,
    time: Option<Timestamp>,
    properties: Properties,
}

impl Variable {
    /// A variable with no group, unit or time.
    pub fn new(name: impl Into<String>, value: impl Into<Value>) -> Self {
        Self {
            name: name.into(),
            value: value.into(),
            group: None,
            unit: String::new(),
            comment: String::new(),
            time: None,
            properties: Properties::new(),
        }
    }

    /// Puts the variable in a group.
    #[must_use]
    pub fn with_group(self, group: impl Into<Option<Arc<Group>>>) -> Self {
        Self { group: group.into(), ..self }
    }

    /// Sets the unit.
    #[must_use]
    pub fn with_unit(self, unit: impl Into<String>) -> Self {
        Self { unit: unit.into(), ..self }
    }

    /// Sets the comment.
    #[must_use]
    pub fn with_comment(self, comment: impl Into<String>) -> Self {
        Self { comment: comment.into(), ..self }
    }

    /// Sets the time at which the value was made.
    #[must_use]
    pub fn with_time(self, time: impl Into<Option<Timestamp>>) -> Self {
        Self { time: time.into(), ..self }
    }

    /// Replaces the properties.
    #[must_use]
    pub fn with_properties(self, properties: Properties) -> Self {
        Self { properties, ..self }
    }

    /// The name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The value.
    pub fn value(&self) -> &Value {
        &self.value
    }

    /// The group that the variable is in.
    pub fn group(&self) -> Option<&Arc<Group>> {
        self.group.as_ref()
    }

    /// The unit; may be empty.
    pub fn unit(&self) -> &str {
        &self.unit
    }

    /// The comment; may be empty.
    pub fn comment(&self) -> &str {
        &self.comment
    }

    /// When the value was made.
    pub fn time(&self) -> Option<Timestamp> {
        self.time
    }

    /// What the file says of the variable.
    pub fn properties(&self) -> &Properties {
        &self.properties
    }
}
