//! Names the instrument where nothing else tells two joined channels apart.

use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
};

use meas_core::{Channel, Group};

use crate::{
    identity::Instrument,
    inputs::{Chosen, Inputs},
};

/// Where two instruments have a channel of one name in groups of one name, puts the instrument in
/// front of the group's name. A channel with no group gets one. So every output can tell whose it is.
pub(super) fn name_instruments(all: Vec<Chosen>, inputs: &Inputs) -> Vec<Chosen> {
    let instruments: Vec<Instrument> = (all.iter())
        .map(|one| Instrument::of_channel(&one.channel, &inputs.all[one.input].instrument))
        .collect();
    let mut owners: HashMap<(&str, &str), HashSet<&Instrument>> = HashMap::new();
    for (one, instrument) in all.iter().zip(&instruments) {
        owners.entry(full_name(&one.channel)).or_default().insert(instrument);
    }
    let labels = labels(instruments.iter().collect());
    let key = |one: &Chosen| (one.input, one.channel.group().map(|group| group.id().to_owned()));
    let mut groups = HashMap::new();
    for (one, instrument) in all.iter().zip(&instruments) {
        if owners[&full_name(&one.channel)].len() > 1
            && let Some(label) = labels.get(instrument)
        {
            groups.entry(key(one)).or_insert_with(|| named(&one.channel, instrument, label));
        }
    }
    let regrouped = |one: Chosen| match groups.get(&key(&one)) {
        Some(group) => Chosen { channel: one.channel.with_group(Arc::clone(group)), ..one },
        None => one,
    };
    all.into_iter().map(regrouped).collect()
}

fn full_name(channel: &Channel) -> (&str, &str) {
    (channel.group().map_or("", |group| group.name()), channel.name())
}

/// For each instrument of which anything is known, the briefest label that no other has.
fn labels(instruments: HashSet<&Instrument>) -> HashMap<&Instrument, String> {
    let mut uses: HashMap<String, usize> = HashMap::new();
    for label in instruments.iter().flat_map(|one| one.labels()) {
        *uses.entry(label).or_default() += 1;
    }
    let label = |one: &Instrument| {
        one.labels().find(|label| uses[label] == 1).or_else(|| one.labels().last())
    };
    instruments.into_iter().filter_map(|one| Some((one, label(one)?))).collect()
}

fn named(channel: &Channel, instrument: &Instrument, label: &str) -> Arc<Group> {
    let Some(group) = channel.group() else {
        return Arc::new(Group::new("instrument", label).with_properties(instrument.properties()));
    };
    let name = match group.name() {
        name if name.is_empty() || group.instrument() == Some(name) => label.to_owned(),
        name => format!("{label} {name}"),
    };
    let renamed = Group::new(group.id(), name).with_comment(group.comment());
    Arc::new(renamed.with_start(group.start()).with_properties(group.properties().clone()))
}
