//! What a channel is for, and whose it is.

use std::{borrow::Cow, collections::HashMap};

use meas_core::{
    Channel, ChannelKind, Meaning, Recording, Result, Timestamp, decimal,
    meaning::{Characteristic, Phase, QuantityType, ValueType},
    names,
};

/// How many values are read at a time.
pub(crate) const BLOCK: usize = 1 << 16;
/// The line voltage of a three-phase system is this many times the phase voltage.
pub(crate) const SQRT_3: f64 = 1.732_050_807_568_877_2;

/// What tells one instrument from another, across files.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Instrument {
    pub name: Option<String>,
    pub location: Option<String>,
    pub serial_number: Option<String>,
}

impl Instrument {
    pub(crate) fn of(channel: &Channel) -> Self {
        let Some(group) = channel.group() else { return Self::default() };
        Self {
            name: group.instrument().map(str::to_owned),
            location: group.location().map(str::to_owned),
            serial_number: group.serial_number().map(str::to_owned),
        }
    }
}

/// The analog channels of each group, with what each is. Those of no group are one set.
pub(crate) fn observations(recording: &Recording) -> Vec<Vec<Known<'_>>> {
    let (mut places, mut sets) = (HashMap::new(), Vec::<Vec<Known>>::new());
    for channel in recording.channels().iter().filter(|own| own.kind() == ChannelKind::Analog) {
        let place = *places.entry(channel.group().map(|group| group.id())).or_insert(sets.len());
        if place == sets.len() {
            sets.push(Vec::new());
        }
        sets[place].push(Known { channel, meaning: meaning_of(channel) });
    }
    sets
}

/// A channel with its meaning.
pub(crate) struct Known<'a> {
    pub channel: &'a Channel,
    pub meaning: Cow<'a, Meaning>,
}

impl Known<'_> {
    /// The volts that one of the channel's units is. A voltage with no unit is taken to be in volts.
    pub(crate) fn volts_per_unit(&self) -> Option<f64> {
        match Meaning::plain_unit(self.channel.unit()) {
            Some((exponent, "V")) => Some(decimal::power_of_ten(exponent)),
            _ => self.channel.unit().trim().is_empty().then_some(1.0),
        }
    }

    /// The nominal voltage that the file states, in volts. Its base is surer to be an RMS value.
    pub(crate) fn stated_nominal(&self) -> Option<f64> {
        let stated = positive(self.meaning.base()).or(positive(self.meaning.nominal()))?;
        Some(stated * self.volts_per_unit().unwrap_or(1.0))
    }

    /// Whether it is measured on a phase or between two.
    pub(crate) fn is_of_a_line(&self) -> bool {
        self.meaning.phase().is_some_and(|on| on.is_line_to_neutral() || on.is_line_to_line())
    }

    /// Whether its values are a list of events.
    pub(crate) fn is_log(&self) -> bool {
        use QuantityType::{MagDur, MagDurTime};
        matches!(self.meaning.quantity_type(), Some(MagDur | MagDurTime))
    }
}

pub(crate) fn positive(number: Option<f64>) -> Option<f64> {
    number.filter(|number| number.is_normal() && *number > 0.0)
}

/// The nominal voltage that these conductors have if `volts` is that of the other connection.
pub(crate) fn from_other_connection(volts: f64, phase: Option<&Phase>) -> f64 {
    if phase.is_some_and(Phase::is_line_to_line) { volts * SQRT_3 } else { volts / SQRT_3 }
}

/// What the file says that a channel is or, failing that, what its name and unit suggest.
pub fn meaning_of(channel: &Channel) -> Cow<'_, Meaning> {
    let stated = channel.meaning();
    let inferred = || Meaning::infer(channel.name(), channel.unit());
    match (stated.quantity(), stated.phase()) {
        (None, _) => Cow::Owned(stated.into_owned().or(inferred())),
        (_, None) => Cow::Owned(stated.into_owned().with_phase(inferred().phase().cloned())),
        _ => stated,
    }
}

/// Whether the values are the quantity itself, and not its angle, a count or the like.
pub fn is_magnitude(channel: &Channel) -> bool {
    use ValueType::{Avg, Max, Min, Val};
    matches!(channel.meaning().value_type(), Some(Min | Avg | Max | Val))
}

/// The order of a harmonic. Some writers give it only in the name, as in `Harm 5 of Van`.
pub fn harmonic_order(channel: &Channel) -> Option<i64> {
    use Characteristic::{HarmonicGroup, InterharmonicGroup, Spectra};
    let meaning = meaning_of(channel);
    let is_spectral =
        matches!(meaning.characteristic(), Some(Spectra | HarmonicGroup | InterharmonicGroup));
    match meaning.harmonic_order() {
        Some(order) => Some(order).filter(|order| *order > 0 || is_spectral),
        None if is_spectral => {
            let mut words = channel.properties().text(names::CHANNEL_NAME)?.split(' ');
            words.find_map(|word| word.parse::<u16>().ok()).map(i64::from)
        }
        None => None,
    }
}

/// Gives `visit` each value with its time in seconds, where it has one.
pub(crate) fn for_each_value(channel: &Channel, mut visit: impl FnMut(f64, f64)) -> Result<()> {
    let Some(per_unit) = channel.x().seconds_per_unit() else { return Ok(()) };
    for (times, values) in channel.x().values().blocks(BLOCK).zip(channel.values().blocks(BLOCK)) {
        for (time, value) in times?.into_iter().zip(values?) {
            if time.is_finite() {
                visit(time * per_unit, value);
            }
        }
    }
    Ok(())
}

/// The usual seconds from one of the first values to the next. `None` without two different times.
pub(crate) fn usual_step(channel: &Channel) -> Result<Option<f64>> {
    let Some(per_unit) = channel.x().seconds_per_unit() else { return Ok(None) };
    let times = channel.x().values().slice(0..channel.len().min(256)).to_vec()?;
    let steps = times.windows(2).map(|pair| (pair[1] - pair[0]) * per_unit);
    Ok(median(steps.filter(|step| step.is_normal() && *step > 0.0).collect()))
}

/// The seconds from the first value to the last.
pub(crate) fn length(channel: &Channel) -> Result<f64> {
    let (Some(per_unit), Some(last)) =
        (channel.x().seconds_per_unit(), channel.len().checked_sub(1))
    else {
        return Ok(0.0);
    };
    Ok((channel.x().values().get(last)? - channel.x().values().get(0)?) * per_unit)
}

/// The middle value, or the lower of the two.
pub(crate) fn median(mut values: Vec<f64>) -> Option<f64> {
    let middle = values.len().checked_sub(1)? / 2;
    Some(*values.select_nth_unstable_by(middle, f64::total_cmp).1)
}

/// Seconds since 1970 in UTC, taking a time with no zone as UTC.
pub(crate) fn epoch_seconds(time: Timestamp) -> f64 {
    time.utc_nanos() as f64 / 1e9
}

/// Rounds away the noise of arithmetic, so that a value at a limit is at it.
pub(crate) fn to_decimals(value: f64, decimals: i32) -> f64 {
    let scale = decimal::power_of_ten(decimals);
    (value * scale).round() / scale
}
