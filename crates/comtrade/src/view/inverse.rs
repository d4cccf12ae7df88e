//! From a recording to a record.

use meas_core::{
    Channel, ChannelKind, Error, Recording, Result, Timestamp, Value, Warning,
    warnings::warning_for,
};

use super::{line_frequency, names, phase};
use crate::{
    Analog, Builder, DataType, Model, Revision, Side, Status, WriteOptions,
    model::{builder::are_states, scaling::largest_sample},
};

impl Model {
    /// A new record of channels that share one start and one x axis in seconds, with warnings of
    /// what it cannot hold.
    ///
    /// States of only 0 and 1 become status channels. A line frequency that the first channel's
    /// group does not state is measured.
    ///
    /// # Errors
    ///
    /// If there is no channel or their times differ, and as [`Builder::build`].
    pub fn from_recording(
        recording: &Recording,
        options: WriteOptions,
    ) -> Result<(Self, Vec<Warning>)> {
        let mut changes = Changes::default();
        let model = record(recording, options, &mut changes)?;
        Ok((model, changes.warnings(options)?))
    }

    /// Like [`from_recording`](Self::from_recording) for each, with one set of warnings for all.
    ///
    /// # Errors
    ///
    /// As [`from_recording`](Self::from_recording).
    pub fn from_recordings(
        recordings: &[Recording],
        options: WriteOptions,
    ) -> Result<(Vec<Self>, Vec<Warning>)> {
        let mut changes = Changes::default();
        let models = recordings.iter().map(|recording| record(recording, options, &mut changes));
        Ok((models.collect::<Result<_>>()?, changes.warnings(options)?))
    }
}

/// What did not come through as it was: for the most part, the names of channels.
#[derive(Default)]
struct Changes {
    complex: Vec<String>,
    undated: Vec<String>,
    rounded: Vec<String>,
    renamed: Vec<String>,
    has_zone: bool,
    lacks_zone: bool,
}

impl Changes {
    fn warnings(&self, options: WriteOptions) -> Result<Vec<Warning>> {
        let revision = options.revision()?;
        let rounding = match options.data_type {
            DataType::Float32 => "values are rounded to 32-bit floats".to_owned(),
            data_type => format!(
                "values are rounded to 1 part in {} of their range",
                2.0 * largest_sample(revision, data_type)
            ),
        };
        let named = [
            ("the second part of complex values is left out", &self.complex),
            ("with no start time, the record is dated 1970-01-01", &self.undated),
            (&rounding, &self.rounded),
            ("a name has at most 64 characters and no comma, so these are changed", &self.renamed),
        ];
        let named = named.map(|(what, names)| warning_for(what, names.iter().map(String::as_str)));
        let zone = match revision {
            Revision::Y2013 if self.lacks_zone => Some("times with no zone are marked as UTC"),
            Revision::Y1999 if self.has_zone => {
                Some("COMTRADE 1999 has no place for the time zone; 2013 has")
            }
            _ => None,
        };
        Ok(named.into_iter().flatten().chain(zone.map(Warning::new)).collect())
    }
}

fn record(recording: &Recording, options: WriteOptions, changes: &mut Changes) -> Result<Model> {
    let channels = recording.channels();
    let Some(first) = channels.first() else {
        return Err(Error::invalid(
            "COMTRADE needs a channel with values over time, and there is none",
        ));
    };
    let origin = channels.iter().find_map(Channel::start);
    changes.has_zone |= origin.is_some_and(|origin| origin.utc_offset().is_some());
    changes.lacks_zone |= origin.is_some_and(|origin| origin.utc_offset().is_none());
    let mut builder =
        Builder::new(origin.unwrap_or(Timestamp::UNIX_EPOCH), first.x().values().clone());

    for channel in channels {
        let name = channel.name();
        if channel.x().seconds_per_unit() != Some(1.0)
            || channel.start().is_some_and(|start| Some(start) != origin)
            || !channel.x().values().has_same_values(first.x().values())?
        {
            let cause = format!("a record has one time base in seconds, and {name:?} is not on it");
            return Err(Error::invalid(cause));
        }
        changes.complex.extend(channel.second_part().map(|_| name.to_owned()));
        changes.undated.extend(channel.start().is_none().then(|| name.to_owned()));
        changes.renamed.extend((*Status::new(name).name() != name.trim()).then(|| name.to_owned()));
        let values = channel.values().clone();
        let is_state = channel.kind() == ChannelKind::Digital || channel.meaning().is_state();
        builder = match is_state && are_states(&values)? {
            true => builder.with_status(status(channel), values),
            false => builder.with_analog(analog(channel), values),
        };
    }
    describe(builder, recording)?.build_noting(options, &mut |name| changes.rounded.push(name))
}

/// Fills in what the first channel's group says of the whole record.
fn describe(mut builder: Builder, recording: &Recording) -> Result<Builder> {
    let group = recording.channels().first().and_then(Channel::group);
    let hertz = match group.and_then(|group| group.line_frequency()) {
        None => line_frequency::measure(recording.channels())?,
        stated => stated,
    };
    builder = builder.with_line_frequency(hertz.unwrap_or(0.0));
    // Only a record's own comment was a header. That of another file would add a file to each pair.
    if recording.properties().get(names::DATA_TYPE).is_some() {
        builder = builder
            .with_header(recording.properties().text(meas_core::names::COMMENT).unwrap_or(""));
    }
    let Some(group) = group else { return Ok(builder) };
    if let Some(trigger) = group.trigger_time() {
        builder = builder.with_trigger(trigger);
    }
    for (code, name) in builder.clock.iter_mut().zip([names::TIME_QUALITY, names::LEAP_SECOND]) {
        let is_code = |text: &&str| matches!(text.as_bytes(), [digit] if digit.is_ascii_hexdigit());
        if let Some(stated) = group.properties().text(name).filter(is_code) {
            *code = stated.into();
        }
    }
    let station = group.location().or(group.instrument()).unwrap_or(group.name());
    Ok(builder.with_station(station).with_device(group.instrument().unwrap_or("")))
}

fn analog(channel: &Channel) -> Analog {
    let number =
        |name| channel.properties().get(name).and_then(Value::as_f64).filter(|it| it.is_normal());
    let ratings = number(names::PRIMARY).zip(number(names::SECONDARY));
    let ratio = channel.meaning().transducer_ratio().filter(|ratio| ratio.is_normal());
    let ((primary, secondary), side) = match (ratio, ratings) {
        (Some(ratio), Some((one, other))) if one / other == ratio => {
            ((one, other), Side::Secondary)
        }
        (Some(ratio), _) => ((ratio, 1.0), Side::Secondary),
        (None, _) => (ratings.unwrap_or((1.0, 1.0)), Side::Primary),
    };
    Analog::new(channel.name(), channel.unit())
        .with_phase(phase_label(channel))
        .with_circuit(channel.properties().text(names::CIRCUIT).unwrap_or(""))
        .with_skew(number(names::SKEW).unwrap_or(0.0))
        .with_transducer(primary, secondary, side)
}

fn status(channel: &Channel) -> Status {
    let normal_state = channel.properties().get(names::NORMAL_STATE).and_then(Value::as_f64);
    Status::new(channel.name())
        .with_phase(phase_label(channel))
        .with_circuit(channel.properties().text(names::CIRCUIT).unwrap_or(""))
        .with_normal_state(normal_state == Some(1.0))
}

fn phase_label(channel: &Channel) -> &str {
    let usual = channel.meaning().phase().and_then(phase::label);
    usual.or(channel.properties().text(names::PHASE_LABEL)).unwrap_or("")
}
