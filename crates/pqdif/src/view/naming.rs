//! Names that tell the series of one observation apart.

use std::{collections::HashMap, fmt::Write};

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
    pub(super) is_final: bool,
    pub(super) properties: Properties,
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
    for namesakes in namesakes(drafts) {
        // The series of one class are those that the marks so far leave alike.
        let (mut classes, mut class_count) = (vec![0; namesakes.len()], 1);
        for &(property, before, after) in MARKS {
            let mut seen = HashMap::new();
            let refined = namesakes.iter().zip(&classes).map(|(&index, &class)| {
                let next = seen.len();
                *seen.entry((class, key(drafts[index].properties.get(property)))).or_insert(next)
            });
            let refined: Vec<usize> = refined.collect();
            if seen.len() == class_count {
                continue;
            }
            (classes, class_count) = (refined, seen.len());
            for &index in &namesakes {
                let Draft { name, properties, .. } = &mut drafts[index];
                if let Some(value) = properties.get(property) {
                    let _ = write!(name, " {before}{value}{after}");
                }
            }
            if class_count == namesakes.len() {
                break;
            }
        }
    }
    for namesakes in namesakes(drafts) {
        for (number, index) in (1..).zip(namesakes) {
            let _ = write!(drafts[index].name, " #{number}");
        }
    }
}

fn key(value: Option<&Value>) -> (Option<&str>, Option<u64>) {
    (value.and_then(Value::as_str), value.and_then(Value::as_f64).map(f64::to_bits))
}

fn namesakes(drafts: &[Draft]) -> Vec<Vec<usize>> {
    let mut by_name: HashMap<&str, Vec<usize>> = HashMap::with_capacity(drafts.len());
    for (index, draft) in drafts.iter().enumerate().filter(|(_, draft)| !draft.is_final) {
        by_name.entry(&draft.name).or_default().push(index);
    }
    by_name.into_values().filter(|indices| indices.len() > 1).collect()
}
