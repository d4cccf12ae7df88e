//! Makes a model from new content.

use meas_core::{Bytes, Error, Result};

use super::{Channel, Group, Layout, Model, Property, UserData, Variable, samples::valid_bits};
use crate::{Variant, notes::Notes};

/// Collects new content for a file.
///
/// ```
/// use famos::{Builder, model::{Channel, FieldType, Group, Variable}};
///
/// let torque = Channel::new("torque", &[180.0_f32, 240.0, 215.0])
///     .with_unit("Nm")
///     .with_second(FieldType::XyRising, &[1000_u16, 3000, 5500], "1/min")
///     .with_group(0);
/// let model = Builder::new()
///     .with_group(Group::new("full load"))
///     .with_channel(torque)
///     .with_variable(Variable::text("operator", "test bench 2"))
///     .build()?;
/// assert_eq!(model.channels()[0].x().to_vec()?, [1000.0, 3000.0, 5500.0]);
/// # Ok::<(), famos::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Builder(Model);

impl Default for Builder {
    fn default() -> Self {
        Self(Model { producer: "meas".into(), ..Model::empty(Variant::Format2) })
    }
}

impl Builder {
    /// An empty file of format 2.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the variant to write.
    pub fn with_variant(self, variant: Variant) -> Self {
        Self(Model { variant, ..self.0 })
    }

    /// Names the program or device that the data come from.
    pub fn with_producer(self, producer: impl Into<String>) -> Self {
        Self(Model { producer: producer.into(), ..self.0 })
    }

    /// Sets the comment on the whole file.
    pub fn with_comment(self, comment: impl Into<String>) -> Self {
        Self(Model { comment: comment.into(), ..self.0 })
    }

    /// Says whether the data are computed and not measured.
    pub fn with_computed(self, computed: bool) -> Self {
        Self(Model { computed, ..self.0 })
    }

    /// Adds a property of the whole file. Other programs see it as a text variable.
    pub fn with_property(mut self, property: Property) -> Self {
        self.0.properties.push(property);
        self
    }

    /// Adds a group. Its members name it by position: the first group is 0.
    pub fn with_group(mut self, group: Group) -> Self {
        self.0.groups.push(group);
        self
    }

    /// Adds a channel.
    pub fn with_channel(mut self, channel: Channel) -> Self {
        self.0.channels.push(channel);
        self
    }

    /// Adds channels that are stored in `layout`, which only format 2 offers.
    pub fn with_channels_in(
        mut self,
        channels: impl IntoIterator<Item = Channel>,
        layout: Layout,
    ) -> Self {
        let start = self.0.channels.len();
        self.0.channels.extend(channels);
        if layout != Layout::new() {
            self.0.layouts.push((start..self.0.channels.len(), layout));
        }
        self
    }

    /// Adds a text, a text array or a single value.
    pub fn with_variable(mut self, variable: Variable) -> Self {
        self.0.variables.push(variable);
        self
    }

    /// Adds bytes that only their owner understands.
    pub fn with_user_data(mut self, identifier: impl Into<String>, data: impl Into<Bytes>) -> Self {
        self.0.user_data.push(UserData { identifier: identifier.into(), data: data.into() });
        self
    }

    /// Checks the content and makes the model.
    ///
    /// # Errors
    ///
    /// If the content contradicts itself, or the variant cannot hold it unchanged. The error names
    /// the first such thing.
    pub fn build(mut self) -> Result<Model> {
        // Multiplying the scale out would make a `StreamWriter` take stored values for scaled ones.
        let scales_floats = |channel: &&Channel| {
            channel.data.components().any(|part| {
                part.stored.sample_type().is_float() && part.factor_and_offset() != (1.0, 0.0)
            })
        };
        if self.0.variant == Variant::Format2
            && let Some(channel) = self.0.channels.iter().find(scales_floats)
        {
            return Err(
                Error::invalid("format 2 can scale only whole numbers").within(channel.label())
            );
        }
        for channel in &self.0.channels {
            check_mask(channel).map_err(|error| error.within(channel.label()))?;
        }
        let mut notes = Notes::default();
        self.0.fit(&mut notes)?;
        for (range, layout) in &self.0.layouts {
            layout.check(&self.0.channels[range.clone()])?;
        }
        notes.into_warnings().first().map_or(Ok(self.0), |loss| Err(Error::invalid(loss)))
    }
}

fn check_mask(channel: &Channel) -> Result<()> {
    const HIGHEST: u64 = 65_534;
    let (mask, stored) = (channel.first().mask, channel.first().stored.sample_type());
    if mask == 0 {
        return Ok(());
    }
    let is_analog = channel.bit.is_none() && !channel.has_timed_texts();
    if !is_analog || stored.is_float() || channel.first().for_format_2().sample_type() != stored {
        return Err(Error::invalid("only analog whole numbers, stored as given, can have a mask"));
    }
    if mask > HIGHEST || valid_bits(stored, mask) == 0 {
        let cause =
            format!("a mask is at most {HIGHEST} and leaves a bit of {stored}, unlike {mask}");
        return Err(Error::invalid(cause));
    }
    Ok(())
}
