//! What channels must have in common to be one over time.

use meas_core::{Channel, Meaning, Properties, names};

const TRAITS: [&str; 3] = [names::INSTRUMENT, names::LOCATION, names::SERIAL_NUMBER];

/// Who measured, and where: meters of one make often bear the same name.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Instrument([Option<String>; 3]);

impl Instrument {
    /// From the properties of a recording or a group.
    pub(crate) fn of(properties: &Properties) -> Self {
        let text = |name| properties.text(name).filter(|text| !text.is_empty()).map(str::to_owned);
        Self(TRAITS.map(text))
    }

    /// That of the channel's group, or `of_input` where the group names none.
    pub(crate) fn of_channel(channel: &Channel, of_input: &Self) -> Self {
        let own = channel.group().map(|group| Self::of(group.properties()));
        own.filter(|own| *own != Self::default()).unwrap_or_else(|| of_input.clone())
    }

    pub(crate) fn properties(&self) -> Properties {
        let mut properties = Properties::new();
        for (name, text) in TRAITS.into_iter().zip(&self.0) {
            if let Some(text) = text {
                properties.push(name, text.clone());
            }
        }
        properties
    }

    /// What it can be called, from the briefest to the fullest.
    pub(crate) fn labels(&self) -> impl Iterator<Item = String> {
        let known: Vec<&str> = self.0.iter().flatten().map(String::as_str).collect();
        (1..=known.len()).map(move |count| known[..count].join(" "))
    }
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Identity {
    instrument: Instrument,
    /// A group with no start is part of a channel's name. An observation is only a stretch of time.
    group: Option<String>,
    name: String,
    unit: String,
    kind: &'static str,
    second_part: Option<(bool, String)>,
    /// `None` for any unit of time.
    x_unit: Option<String>,
}

impl Identity {
    /// `of_input` counts where the channel's group names no instrument.
    pub(crate) fn of(channel: &Channel, of_input: &Instrument) -> Self {
        let group = channel.group();
        let x = channel.x();
        Self {
            instrument: Instrument::of_channel(channel, of_input),
            group: group.filter(|one| one.start().is_none()).map(|one| one.name().to_owned()),
            name: channel.name().to_owned(),
            unit: channel.unit().to_owned(),
            kind: channel.kind().name(),
            second_part: channel
                .second_part()
                .map(|part| (part.is_phase(), part.unit().to_owned())),
            x_unit: x.seconds_per_unit().is_none().then(|| x.unit().to_owned()),
        }
    }
}

/// Whether two channels of one name can be the same thing. A name is only unique in its observation,
/// so `Va` may be a waveform in one and an RMS trend in the next.
pub(crate) fn meanings_agree(a: &Meaning, b: &Meaning) -> bool {
    fn agree<T: PartialEq>(a: Option<T>, b: Option<T>) -> bool {
        a.is_none() || b.is_none() || a == b
    }

    agree(a.phase(), b.phase())
        && agree(
            a.quantity_type().map(|_| a.is_waveform()),
            b.quantity_type().map(|_| b.is_waveform()),
        )
        && agree(a.characteristic(), b.characteristic())
        && agree(a.value_type(), b.value_type())
        && agree(a.harmonic_order(), b.harmonic_order())
        && a.transducer_ratio() == b.transducer_ratio()
}

/// Whether a channel can go on in another: it runs over time, or merely counts the rows of a table.
pub(crate) fn can_continue(channel: &Channel) -> bool {
    let counts_rows = channel.x().unit().is_empty() && channel.start().is_none();
    (channel.x().seconds_per_unit().is_some() || counts_rows) && channel.segments().is_none()
}
