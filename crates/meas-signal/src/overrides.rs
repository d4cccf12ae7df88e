//! What the user says of a recording, where its file says nothing or is wrong.

use std::{collections::HashMap, sync::Arc};

use meas_core::{
    Channel, Error, Group, Meaning, Properties, Recording, Result, Value, decimal,
    meaning::{Characteristic, Phase, Quantity, QuantityType, ValueType},
    names,
    warnings::warning_for,
};

/// Formats keep these with an observation or a set of readings, and not with the file.
const OF_GROUPS: [&str; 9] = [
    names::INSTRUMENT,
    names::LOCATION,
    names::SERIAL_NUMBER,
    names::NOMINAL_FREQUENCY,
    names::TRIGGER_TIME,
    names::BATTERY,
    "model",
    "vendor",
    "equipment",
];

/// Properties, a line frequency and a nominal voltage that count over those of the inputs.
#[derive(Clone, Debug, Default)]
pub struct Overrides {
    properties: Properties,
    labels: Vec<Label>,
    nominal: Option<f64>,
}

/// What is said of the channels of one name, or of all.
#[derive(Clone, Debug)]
struct Label {
    channel: Option<String>,
    unit: Option<String>,
    meaning: Meaning,
}

impl Label {
    /// `None` unless `name` is such as `phase` or `CH1.phase`.
    fn parse(name: &str, text: &str) -> Result<Option<Self>> {
        let (channel, key) = match name.rsplit_once('.') {
            Some((channel, key)) => (Some(channel.to_owned()), key),
            None => (None, name),
        };
        let (blank, word, mut unit) = (Meaning::default(), text.to_lowercase(), None);
        let meaning = match key {
            names::PHASE => blank.with_phase(phase(text)?),
            names::QUANTITY => blank.with_quantity(Quantity::from_label(word)),
            names::QUANTITY_TYPE => blank.with_quantity_type(QuantityType::from_label(word)),
            names::CHARACTERISTIC => blank.with_characteristic(Characteristic::from_label(word)),
            names::VALUE_TYPE => blank.with_value_type(ValueType::from_label(word)),
            "unit" if channel.is_some() => {
                unit = Some(text.to_owned());
                blank
            }
            _ => return Ok(None),
        };
        Ok(Some(Self { channel, unit, meaning }))
    }

    fn is_for(&self, channel: &Channel) -> bool {
        self.channel.as_ref().is_none_or(|name| name == channel.name())
    }
}

fn phase(text: &str) -> Result<Phase> {
    let named = Meaning::infer(&format!("phase {text}"), "V").phase().cloned();
    let label = Some(Phase::from_label(text.to_uppercase()));
    let label = label.filter(|phase| !matches!(phase, Phase::Other { .. }));
    label.or(named).ok_or_else(|| {
        Error::invalid(format!("expected a phase such as A, L1, AB, N or total, found {text:?}"))
    })
}

impl Overrides {
    /// Sets a property, such as `instrument`, `location`, `battery` or `comment`.
    ///
    /// `CH1.phase` labels the channels named `CH1`, and `phase` all. So do `quantity`,
    /// `quantity_type`, `characteristic`, `value_type` and, after a name, `unit`.
    ///
    /// # Errors
    ///
    /// If the name is empty, or the property is a number, a time or a phase and `text` is none.
    pub fn with_property(mut self, name: &str, text: &str) -> Result<Self> {
        if let Some(label) = Label::parse(name, text)? {
            self.labels.push(label);
            return Ok(self);
        }
        let value = match name {
            "" => return Err(Error::invalid("a property needs a name")),
            names::NOMINAL_FREQUENCY => return self.with_frequency(text.parse().unwrap_or(0.0)),
            names::NOMINAL => return self.with_nominal(text.parse().unwrap_or(0.0)),
            names::TRIGGER_TIME => Value::Time(text.parse()?),
            names::LOOP_BEGIN | names::LOOP_END => {
                text.parse::<u32>().map(Value::from).map_err(|_| {
                    Error::invalid(format!("{name} must be the number of a sample, not {text:?}"))
                })?
            }
            _ => text.to_owned().into(),
        };
        self.properties.set(name.to_owned(), value);
        Ok(self)
    }

    /// Sets the power system's frequency.
    ///
    /// # Errors
    ///
    /// If it is no number above 0.
    pub fn with_frequency(mut self, hertz: f64) -> Result<Self> {
        self.properties.set(names::NOMINAL_FREQUENCY, above_zero(hertz, "line frequency")?);
        Ok(self)
    }

    /// Sets the nominal RMS voltage: phase to neutral, unless all voltages are between phases.
    ///
    /// # Errors
    ///
    /// If it is no number above 0.
    pub fn with_nominal(self, volts: f64) -> Result<Self> {
        Ok(Self { nominal: Some(above_zero(volts, "nominal voltage")?), ..self })
    }

    /// Whether nothing is set.
    pub fn is_empty(&self) -> bool {
        self.properties.is_empty() && self.labels.is_empty() && self.nominal.is_none()
    }

    /// The recording with all that is set. It warns of a name that no channel has.
    pub fn apply(&self, recording: &Recording) -> Recording {
        if self.is_empty() {
            return recording.clone();
        }
        let groups: HashMap<&str, Arc<Group>> = (recording.groups().into_iter())
            .map(|group| {
                let belongs = |name: &str| {
                    OF_GROUPS.contains(&name) || group.properties().get(name).is_some()
                };
                let properties = self.over(group.properties(), belongs);
                (group.id(), Arc::new(Group::clone(group).with_properties(properties)))
            })
            .collect();
        let renewed = |group: Option<&Arc<Group>>| group.map(|group| groups[group.id()].clone());
        let channels: Vec<_> = recording.channels().iter().map(|one| self.labelled(one)).collect();
        let is_unused = |label: &&Label| !channels.iter().any(|one| label.is_for(one));
        let unused = self.labels.iter().filter(is_unused).filter_map(|it| it.channel.as_deref());
        let mut warnings = recording.warnings().to_vec();
        warnings.extend(warning_for("nothing is set, as no channel has the name", unused));
        let has_star = (channels.iter().filter_map(voltage))
            .any(|(meaning, _)| meaning.phase().is_some_and(Phase::is_line_to_neutral));
        let channels = (channels.iter())
            .map(|one| self.with_own_nominal(one, has_star).with_group(renewed(one.group())));
        let variables =
            recording.variables().iter().map(|one| one.clone().with_group(renewed(one.group())));
        (recording.clone().with_channels(channels.collect()))
            .with_variables(variables.collect())
            .with_warnings(warnings)
            .with_properties(self.over(recording.properties(), |_| true))
    }

    fn labelled(&self, channel: &Channel) -> Channel {
        let mut new = channel.clone();
        for label in self.labels.iter().filter(|label| label.is_for(channel)) {
            let meaning = label.meaning.clone().or(new.meaning().into_owned());
            new = new.with_meaning(meaning);
            if let Some(unit) = &label.unit {
                new = new.with_unit(unit);
            }
        }
        new
    }

    fn over(&self, old: &Properties, belongs: impl Fn(&str) -> bool) -> Properties {
        let mut properties = old.clone();
        for (name, value) in self.properties.iter().filter(|(name, _)| belongs(name)) {
            properties.set(name.to_owned(), value.clone());
        }
        properties
    }

    fn with_own_nominal(&self, channel: &Channel, has_star: bool) -> Channel {
        let Some((nominal, (meaning, volts_per_unit))) = self.nominal.zip(voltage(channel)) else {
            return channel.clone();
        };
        let volts = match meaning.phase() {
            Some(Phase::Ng | Phase::Residual | Phase::Net) => return channel.clone(),
            Some(phase) if phase.is_line_to_line() && has_star => nominal * 3_f64.sqrt(),
            _ => nominal,
        };
        let own = channel.meaning().into_owned();
        channel.clone().with_meaning(own.with_nominal(volts / volts_per_unit))
    }
}

/// The meaning of a channel that holds a voltage, and how many volts its unit is.
fn voltage(channel: &Channel) -> Option<(Meaning, f64)> {
    let meaning = channel.meaning().into_owned().or(Meaning::infer(channel.name(), channel.unit()));
    // Flicker and distortion belong to a voltage too, and have no unit.
    let is_level = matches!(
        meaning.characteristic(),
        None | Some(Characteristic::Instantaneous | Characteristic::Rms | Characteristic::Peak)
    );
    let volts = match Meaning::plain_unit(channel.unit()) {
        Some((power, "V")) => decimal::power_of_ten(power),
        Some((_, "")) if is_level => 1.0,
        _ => return None,
    };
    (meaning.quantity() == Some(&Quantity::Voltage) && !meaning.is_angle())
        .then_some((meaning, volts))
}

fn above_zero(number: f64, what: &str) -> Result<f64> {
    match number.is_finite() && number > 0.0 {
        true => Ok(number),
        false => Err(Error::invalid(format!("the {what} must be a number above 0"))),
    }
}
