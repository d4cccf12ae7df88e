//! Names that tell the series of one observation apart.

use std::{fmt::Write, sync::Arc};

use foldhash::{HashMap, HashMapExt};
use meas_core::{
    Meaning, Properties, Value,
    names::{CHARACTERISTIC, PHASE, QUANTITY, QUANTITY_TYPE, VALUE_TYPE},
};

use super::names::{FREQUENCY, HARMONIC_ORDER, PERCENTILE};

/// What a name may get, in this order: a property, and the text before and after its value.
const QUALIFIERS: &[(&str, &str, &str)] = &[
    (PHASE, "", ""),
    (QUANTITY, "", ""),
    (VALUE_TYPE, "", ""),
    (CHARACTERISTIC, "", ""),
    (PERCENTILE, "p", ""),
    (HARMONIC_ORDER, "h", ""),
    (FREQUENCY, "", " Hz"),
    (QUANTITY_TYPE, "", ""),
];

/// A series' name so far, and what is known of the series.
pub(super) struct NamedSeries {
    pub(super) name: String,
    /// Whether the file gives the whole name.
    is_final: bool,
    pub(super) properties: Properties,
    pub(super) meaning: Option<Arc<Meaning>>,
}

impl NamedSeries {
    pub(super) fn new(
        stem: &str,
        is_final: bool,
        properties: Properties,
        meaning: Option<Arc<Meaning>>,
    ) -> Self {
        const ROOM_FOR_QUALIFIERS: usize = 16;
        let name = String::with_capacity(stem.len() + ROOM_FOR_QUALIFIERS) + stem;
        Self { name, is_final, properties, meaning }
    }
}

/// The name of a channel that the file leaves without one.
pub(super) fn made_up(properties: &Properties) -> String {
    let words =
        [QUANTITY, PHASE, CHARACTERISTIC].into_iter().filter_map(|name| properties.text(name));
    let name = words.collect::<Vec<_>>().join(" ");
    if name.is_empty() { "channel".to_owned() } else { name }
}

/// Adds to each set of equal names the qualifiers that tell more of them apart, and at last a number.
pub(super) fn tell_apart(series: &mut [NamedSeries]) {
    let mut namesakes = namesakes(series);
    for indices in &namesakes {
        add_qualifiers(series, indices);
    }
    if !namesakes.is_empty() {
        namesakes = self::namesakes(series);
    }
    for indices in namesakes {
        for (number, index) in (1..).zip(indices) {
            let _ = write!(series[index].name, " #{number}");
        }
    }
}

fn add_qualifiers(series: &mut [NamedSeries], namesakes: &[usize]) {
    // The series of one class are those that the qualifiers so far leave alike.
    let (mut classes, mut class_count) = (vec![0; namesakes.len()], 1);
    for &(property, before, after) in QUALIFIERS {
        let key_of = |&index: &usize| key(series[index].properties.get(property));
        let keys: Vec<Key> = namesakes.iter().map(key_of).collect();
        if keys.iter().all(|key| *key == keys[0]) {
            continue;
        }
        let mut seen = HashMap::with_capacity(keys.len());
        for (class, key) in classes.iter_mut().zip(keys) {
            let next = seen.len();
            *class = *seen.entry((*class, key)).or_insert(next);
        }
        if std::mem::replace(&mut class_count, seen.len()) == class_count {
            continue;
        }
        for &index in namesakes {
            let NamedSeries { name, properties, .. } = &mut series[index];
            match properties.get(property) {
                Some(Value::Text(text)) => name.extend([" ", before, text, after]),
                Some(value) => _ = write!(name, " {before}{value}{after}"),
                None => {}
            }
        }
        if class_count == namesakes.len() {
            break;
        }
    }
}

type Key<'a> = (Option<&'a str>, Option<u64>);

fn key(value: Option<&Value>) -> Key<'_> {
    (value.and_then(Value::as_str), value.and_then(Value::as_f64).map(f64::to_bits))
}

fn namesakes(series: &[NamedSeries]) -> Vec<Vec<usize>> {
    // The first of each name is kept apart, since most names have no second.
    let mut by_name: HashMap<&str, (usize, Vec<usize>)> = HashMap::with_capacity(series.len());
    for (index, one) in series.iter().enumerate().filter(|(_, one)| !one.is_final) {
        let entry = by_name.entry(&one.name).and_modify(|(_, later)| later.push(index));
        entry.or_insert((index, Vec::new()));
    }
    let shared = by_name.into_values().filter(|(_, later)| !later.is_empty());
    shared.map(|(first, later)| [first].into_iter().chain(later).collect()).collect()
}
