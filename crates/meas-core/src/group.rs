//! Channels that belong together.

use crate::{Properties, Timestamp, names};

/// Channels that belong together: a FAMOS group, a PQDIF observation, an ADF set of readings.
#[derive(Clone, Debug, PartialEq)]
pub struct Group {
    id: String,
    name: String,
    comment: String,
    start: Option<Timestamp>,
    properties: Properties,
}

impl Group {
    /// A group whose `id` is unique in its recording. Names may repeat.
    pub fn new(id: impl Into<String>, name: impl Into<String>) -> Self {
        Self {
            id: id.into(),
            name: name.into(),
            comment: String::new(),
            start: None,
            properties: Properties::new(),
        }
    }

    /// Replaces the id.
    #[must_use]
    pub fn with_id(self, id: impl Into<String>) -> Self {
        Self { id: id.into(), ..self }
    }

    /// Sets the comment.
    #[must_use]
    pub fn with_comment(self, comment: impl Into<String>) -> Self {
        Self { comment: comment.into(), ..self }
    }

    /// Sets the start time.
    #[must_use]
    pub fn with_start(self, start: impl Into<Option<Timestamp>>) -> Self {
        Self { start: start.into(), ..self }
    }

    /// Replaces the properties.
    #[must_use]
    pub fn with_properties(self, properties: Properties) -> Self {
        Self { properties, ..self }
    }

    /// What tells this group from the others in its recording.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// The name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The comment; may be empty.
    pub fn comment(&self) -> &str {
        &self.comment
    }

    /// When the observation or the set of readings began.
    pub fn start(&self) -> Option<Timestamp> {
        self.start
    }

    /// What the file says of the group.
    pub fn properties(&self) -> &Properties {
        &self.properties
    }

    /// The name of the instrument that recorded it.
    pub fn instrument(&self) -> Option<&str> {
        self.properties.text(names::INSTRUMENT).filter(|name| !name.is_empty())
    }

    /// That instrument's serial number.
    pub fn serial_number(&self) -> Option<&str> {
        self.properties.text(names::SERIAL_NUMBER).filter(|number| !number.is_empty())
    }

    /// Where the instrument or the battery is.
    pub fn location(&self) -> Option<&str> {
        self.properties.text(names::LOCATION).filter(|name| !name.is_empty())
    }

    /// When the instrument triggered.
    pub fn trigger_time(&self) -> Option<Timestamp> {
        self.properties.get(names::TRIGGER_TIME)?.as_time()
    }

    /// The power system's nominal frequency in Hz.
    pub fn line_frequency(&self) -> Option<f64> {
        let hertz = self.properties.get(names::NOMINAL_FREQUENCY)?.as_f64();
        hertz.filter(|hertz| hertz.is_normal() && *hertz > 0.0)
    }
}
