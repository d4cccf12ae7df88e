//! Names that tell the series of one observation apart.

use std::fmt::Write;

use foldhash::{HashMap, HashMapExt};
use meas_core::{
    Properties, Value,
    names::{CHARACTERISTIC, PHASE, QUANTITY, QUANTITY_TYPE, VALUE_TYPE},
};

use super::names::{FREQUENCY, HARMONIC_ORDER, PERCENTILE};

/// What a name may get, in this order: a property, and the text before and after its value.
const MARKS: &[(&str, &str, &str)] = &[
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
pub(super) struct Draft {
    pub(super) name: String,
    /// Whether the file gives the whole name.
    is_final: bool,
    pub(super) properties: Properties,
}

impl Draft {
    pub(super) fn new(stem: &str, is_final: bool, properties: Properties) -> Self {
        const ROOM_FOR_MARKS: usize = 16;
        let name = String::with_capacity(stem.len() + ROOM_FOR_MARKS) + stem;
        Self { name, is_final, properties }
    }
}

/// The name of a channel that the file leaves without one.
pub(super) fn made_up(properties: &Properties) -> String {
    let words =
        [QUANTITY, PHASE, CHARACTERISTIC].into_iter().filter_map(|name| properties.text(name));
    let name = words.collect::<Vec<_>>().join(" ");
    if name.is_empty() { "channel".to_owned() } else { name }
}

/// Adds to each set of equal names the marks that tell more of them apart, and at last a number.
pub(super) fn tell_apart(drafts: &mut [Draft]) {
    let mut namesakes = namesakes(drafts);
    for indices in &namesakes {
        add_marks(drafts, indices);
    }
    if !namesakes.is_empty() {
        namesakes = self::namesakes(drafts);
    }
    for indices in namesakes {
        for (number, index) in (1..).zip(indices) {
            let _ = write!(drafts[index].name, " #{number}");
        }
    }
}

fn add_marks(drafts: &mut [Draft], namesakes: &[usize]) {
    // The series of one class are those that the marks so far leave alike.
    let (mut classes, mut class_count) = (vec![0; namesakes.len()], 1);
    for &(property, before, after) in MARKS {
        let key_of = |&index: &usize| key(drafts[index].properties.get(property));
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
            let Draft { name, properties, .. } = &mut drafts[index];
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

fn namesakes(drafts: &[Draft]) -> Vec<Vec<usize>> {
    // The first of each name is kept apart, since most names have no second.
    let mut by_name: HashMap<&str, (usize, Vec<usize>)> = HashMap::with_capacity(drafts.len());
    for (index, draft) in drafts.iter().enumerate().filter(|(_, draft)| !draft.is_final) {
        let entry = by_name.entry(&draft.name).and_modify(|(_, later)| later.push(index));
        entry.or_insert((index, Vec::new()));
    }
    let shared = by_name.into_values().filter(|(_, later)| !later.is_empty());
    shared.map(|(first, later)| [first].into_iter().chain(later).collect()).collect()
}
