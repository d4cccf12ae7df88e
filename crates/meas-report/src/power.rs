//! What the properties of a power monitor's channels mean.

use meas_core::{Channel, Value, names};
use meas_formats::pqdif::view::names::{CHANNEL_NAME, HARMONIC_ORDER};

use crate::layout::{self, gather};

/// A triggered observation that is longer than this, in seconds, is a trend.
const LONGEST_EVENT: f64 = 600.0;
/// The most curves in each of the two parts of an overview.
const CURVES_IN_OVERVIEW: usize = 12;

/// What a monitor measures, apart from when, and from whether it is a minimum, average or maximum.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Measurand<'a> {
    topic: Topic<'a>,
    phase: &'a str,
    name: String,
    is_waveform: bool,
    /// The value type, unless it is one of those that make up a band and its line.
    role: Option<&'a str>,
}

impl<'a> Measurand<'a> {
    /// `None` unless the channel is a power monitor's.
    pub(crate) fn of(channel: &'a Channel) -> Option<Self> {
        channel.properties().get(names::QUANTITY_TYPE).map(|_| Self {
            topic: Topic::of(channel),
            phase: phase(channel),
            name: label(channel),
            is_waveform: is_waveform(channel),
            role: (!is_magnitude(channel)).then(|| value_type(channel)),
        })
    }
}

/// What the phases of one measurement have in common.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Topic<'a> {
    pub instrument: &'a str,
    pub quantity: &'a str,
    pub characteristic: &'a str,
    pub unit: &'a str,
}

impl<'a> Topic<'a> {
    pub(crate) fn of(channel: &'a Channel) -> Self {
        let instrument = channel.group().and_then(|g| g.properties().text(names::INSTRUMENT));
        Self {
            instrument: instrument.unwrap_or_default(),
            quantity: text(channel, names::QUANTITY),
            characteristic: text(channel, names::CHARACTERISTIC),
            unit: channel.unit(),
        }
    }

    /// Such as `Voltage THD`.
    pub(crate) fn title(self) -> String {
        let characteristic = match self.characteristic {
            "frequency" => return "Frequency".into(),
            "p" => return "Active power".into(),
            "q" => return "Reactive power".into(),
            "s" => return "Apparent power".into(),
            "pf" => return "Power factor".into(),
            "df" => return "Displacement factor".into(),
            "spos" => "positive sequence",
            "sneg" => "negative sequence",
            "szero" => "zero sequence",
            "s0s1" => "zero-sequence unbalance",
            "s2s1" => "negative-sequence unbalance",
            "total_thd" => "THD",
            "hrms" => "harmonic RMS",
            "flkr_pst" => "flicker Pst",
            "flkr_plt" => "flicker Plt",
            "spectra" | "spectra_hgroup" => "harmonics",
            "spectra_igroup" => "interharmonics",
            other if is_guid(other) => "(other)",
            other => other,
        };
        let words = [self.quantity, characteristic].into_iter().flat_map(|text| text.split('_'));
        let words = words.filter(|word| !word.is_empty()).map(|word| {
            let is_abbreviation = !word.contains(['a', 'e', 'i', 'o', 'u', 'y']);
            if is_abbreviation { word.to_uppercase() } else { word.to_owned() }
        });
        let mut title = words.collect::<Vec<_>>().join(" ");
        if let Some(initial) = title.get_mut(..1) {
            initial.make_ascii_uppercase();
        }
        if title.is_empty() { "Other".into() } else { title }
    }

    /// Whether this is RMS voltage or current, which is what an analyst looks at first.
    pub(crate) fn is_basic(self) -> bool {
        self.characteristic == "rms"
            && matches!((self.quantity, self.unit), ("voltage", "V") | ("current", "A"))
    }
}

fn text<'a>(channel: &'a Channel, name: &str) -> &'a str {
    channel.properties().text(name).unwrap_or_default()
}

pub(crate) fn phase(channel: &Channel) -> &str {
    text(channel, names::PHASE)
}

/// `val`, `min`, `avg`, `max` and so on; empty if the channel does not say.
pub(crate) fn value_type(channel: &Channel) -> &str {
    text(channel, names::VALUE_TYPE)
}

pub(crate) fn is_waveform(channel: &Channel) -> bool {
    text(channel, names::QUANTITY_TYPE) == "waveform"
}

/// What a channel is measured on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Connection {
    LineToNeutral,
    LineToLine,
    /// The neutral, a total, or something else.
    Other,
}

impl Connection {
    pub(crate) fn of(channel: &Channel) -> Self {
        match phase(channel) {
            "AN" | "BN" | "CN" => Self::LineToNeutral,
            "AB" | "BC" | "CA" => Self::LineToLine,
            _ => Self::Other,
        }
    }
}

/// Whether the values are the quantity itself, and not its angle, a count or the like.
pub(crate) fn is_magnitude(channel: &Channel) -> bool {
    matches!(value_type(channel), "min" | "avg" | "max" | "val")
}

/// An identifier that the standard does not list is shown as its GUID, which tells a reader nothing.
fn is_guid(word: &str) -> bool {
    word.split('-').map(str::len).eq([8, 4, 4, 4, 12])
}

/// The channel's name without its `min`, `avg` or `max`.
pub(crate) fn label(channel: &Channel) -> String {
    let mut words: Vec<&str> = channel.name().split(' ').collect();
    if let own @ ("min" | "avg" | "max") = value_type(channel)
        && let Some(place @ 1..) = words.iter().rposition(|word| *word == own)
    {
        words.remove(place);
    }
    words.retain(|word| !is_guid(word) || *word != text(channel, names::CHARACTERISTIC));
    words.join(" ")
}

/// The order of a harmonic. Some writers give it only in the name, as in `Harm 5 of Van`.
pub(crate) fn harmonic_order(channel: &Channel) -> Option<i64> {
    let is_spectral = text(channel, names::CHARACTERISTIC).starts_with("spectra");
    match channel.properties().get(HARMONIC_ORDER).and_then(Value::as_i64) {
        Some(order) => Some(order).filter(|order| *order > 0 || is_spectral),
        None if is_spectral => {
            own_name(channel).split(' ').find_map(|word| word.parse::<u16>().ok()).map(i64::from)
        }
        None => None,
    }
}

/// The file's own name for the channel; may be empty.
pub(crate) fn own_name(channel: &Channel) -> &str {
    text(channel, CHANNEL_NAME)
}

/// A monitor's channels, by what they are for.
#[derive(Debug, Default)]
pub(crate) struct Sorted<'a> {
    /// The channels of each observation that records a disturbance.
    pub events: Vec<Vec<&'a Channel>>,
    pub harmonics: Vec<&'a Channel>,
    /// All the rest.
    pub trends: Vec<&'a Channel>,
}

impl<'a> Sorted<'a> {
    pub(crate) fn of(channels: &[&'a Channel]) -> Self {
        let mut sorted = Self::default();
        for observation in gather(channels.iter().copied(), |c| c.group().map(|group| group.id())) {
            if is_event(&observation) {
                sorted.events.push(observation);
                continue;
            }
            for channel in observation {
                let is_harmonic = harmonic_order(channel).is_some() && is_magnitude(channel);
                if is_harmonic { &mut sorted.harmonics } else { &mut sorted.trends }.push(channel);
            }
        }
        sorted
    }
}

fn is_event(observation: &[&Channel]) -> bool {
    let first = observation[0];
    let is_triggered =
        first.group().is_some_and(|g| g.properties().get(names::TRIGGER_TIME).is_some());
    // If its times cannot be read, drawing it will say so.
    let is_brief = || matches!(layout::seconds(first), Ok(Some(..LONGEST_EVENT)));
    observation.iter().any(|channel| is_waveform(channel)) || (is_triggered && is_brief())
}

/// The RMS trends of the three phases, and the waveforms of the first event that has any.
pub(crate) fn overview<'a>(channels: &[&'a Channel]) -> Vec<&'a Channel> {
    let Sorted { events, mut trends, .. } = Sorted::of(channels);
    trends.retain(|channel| {
        Topic::of(channel).is_basic() && Connection::of(channel) != Connection::Other
    });
    let waveforms = events.into_iter().find_map(|mut event| {
        event.retain(|channel| is_waveform(channel));
        (!event.is_empty()).then_some(event)
    });
    let parts = [trends, waveforms.unwrap_or_default()];
    parts.iter().flat_map(|part| layout::first_curves(part, CURVES_IN_OVERVIEW)).collect()
}
