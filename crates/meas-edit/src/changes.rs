//! What an edit is to change, and which channels it means.

use std::collections::HashSet;

use meas_core::{Channel, Error, Result, warnings::some_of};
use meas_formats::{File, adf::Quantity};
use meas_signal::{Dataset, NamedRecording, Selection};

/// Names are those that the file has before the edit.
#[derive(Clone, Debug, Default)]
pub struct Changes {
    /// Old and new.
    pub renames: Vec<(String, String)>,
    /// A pattern and its unit.
    pub units: Vec<(String, String)>,
    /// Patterns.
    pub drops: Vec<String>,
    /// A key and its value.
    pub properties: Vec<(String, String)>,
    /// For ADF.
    pub limits: Vec<Limits>,
}

/// The limits of one quantity of a battery.
#[derive(Clone, Debug)]
pub struct Limits {
    /// `None` for all.
    pub(crate) battery: Option<String>,
    pub(crate) quantity: Quantity,
    /// Low, baseline and high.
    pub(crate) values: [Option<f64>; 3],
}

impl Limits {
    /// From `[BATTERY/]QUANTITY` and `LOW:HIGH` or `LOW:BASELINE:HIGH`.
    ///
    /// # Errors
    ///
    /// If ADF has no such quantity, or the range is not of that form.
    pub fn parse(key: &str, range: &str) -> Result<Self> {
        let (battery, quantity) = owner_and_name(key);
        let malformed =
            || Error::invalid(format!("expected LOW:HIGH or LOW:BASELINE:HIGH, found {range:?}"));
        let number = |text: &str| match text.trim() {
            "" => Ok(None),
            text => text
                .parse()
                .ok()
                .filter(|own: &f64| own.is_finite())
                .map(Some)
                .ok_or_else(malformed),
        };
        let values = match range.split(':').map(number).collect::<Result<Vec<_>>>()?[..] {
            [low, high] => [low, None, high],
            [low, baseline, high] => [low, baseline, high],
            _ => return Err(malformed()),
        };
        Ok(Self { battery: battery.map(str::to_owned), quantity: quantity.parse()?, values })
    }
}

/// Splits `speed/sensor` into the channel or battery, and its property.
pub(crate) fn owner_and_name(key: &str) -> (Option<&str>, &str) {
    key.rsplit_once('/').map_or((None, key), |(owner, name)| (Some(owner), name))
}

impl Changes {
    /// Whether there is nothing to change.
    pub fn is_empty(&self) -> bool {
        let Self { renames, units, drops, properties, limits } = self;
        renames.len() + units.len() + drops.len() + properties.len() + limits.len() == 0
    }

    pub(crate) fn refuse_limits(&self, file: &File) -> Result<()> {
        match self.limits.first() {
            Some(limits) => Err(cannot_hold(
                file,
                &format!("the range of {}", limits.quantity),
                "only ADF has limits",
            )),
            None => Ok(()),
        }
    }

    /// The ids of the channels to drop.
    pub(crate) fn dropped(&self, file: &File) -> Result<HashSet<String>> {
        let mut ids = HashSet::new();
        for pattern in &self.drops {
            ids.extend(channels(file, pattern)?.iter().map(|channel| channel.id().to_owned()));
        }
        if !ids.is_empty() && ids.len() == file.recording().channels().len() {
            return Err(Error::invalid("no channel would be left"));
        }
        Ok(ids)
    }

    /// Each channel's new name, if it gets one. For formats in which a channel's id is its position.
    pub(crate) fn new_names(&self, file: &File) -> Result<Vec<Option<&str>>> {
        let all = file.recording().channels();
        let mut names = vec![None; all.len()];
        for (old, new) in &self.renames {
            for position in positions(file, &namesakes(file, old)?) {
                names[position] = Some(new.as_str());
            }
        }
        let dropped = self.dropped(file)?;
        let kept = || (0..all.len()).filter(|&at| !dropped.contains(all[at].id()));
        let place = |at: usize| {
            (all[at].group().map(|group| group.id()), names[at].unwrap_or(all[at].name()))
        };
        for renamed in kept().filter(|&at| names[at].is_some()) {
            if kept().any(|other| other != renamed && place(other) == place(renamed)) {
                return Err(name_taken(place(renamed).1));
            }
        }
        Ok(names)
    }
}

/// The channels that a name, an id or a glob means, as in a selection.
pub(crate) fn channels(file: &File, pattern: &str) -> Result<Vec<Channel>> {
    let whole = NamedRecording::new(file.name(), file.format().name(), file.recording().clone());
    let chosen = Dataset::new(&[whole], &Selection::default().with_channel(pattern))?;
    Ok(chosen.recording().channels().to_vec())
}

/// Like [`channels`], for those that are to get one name and so must have one now.
pub(crate) fn namesakes(file: &File, pattern: &str) -> Result<Vec<Channel>> {
    let chosen = channels(file, pattern)?;
    if chosen.iter().any(|channel| channel.name() != chosen[0].name()) {
        let names = some_of(chosen.iter().map(Channel::name));
        return Err(Error::invalid(format!(
            "{pattern:?} matches {names}, which cannot share a name"
        )));
    }
    Ok(chosen)
}

/// Where the `chosen` channels are among the file's.
pub(crate) fn positions(file: &File, chosen: &[Channel]) -> Vec<usize> {
    let ids: HashSet<&str> = chosen.iter().map(Channel::id).collect();
    let all = file.recording().channels().iter().enumerate();
    all.filter(|(_, channel)| ids.contains(channel.id())).map(|(position, _)| position).collect()
}

pub(crate) fn name_taken(name: &str) -> Error {
    Error::invalid(format!("two channels would be named {name:?}"))
}

pub(crate) fn cannot_hold(file: &File, what: &str, instead: &str) -> Error {
    Error::unsupported(format!("{} has no place for {what}; {instead}", file.format().title()))
}

/// For a format that has only the `known` properties.
pub(crate) fn unknown_property(file: &File, key: &str, known: &[&str]) -> Error {
    cannot_hold(file, &format!("the property {key:?}"), &format!("it has {}", known.join(", ")))
}
