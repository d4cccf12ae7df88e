//! Warns of values that no battery shows, since they suggest that a scale is wrong.

use meas_core::Warning;

use crate::{
    model::Battery,
    quantity::{Quantity, Scales},
};

/// At most one warning for each quantity.
pub(super) fn check(battery: &Battery, scales: &Scales) -> impl Iterator<Item = Warning> {
    Quantity::ARRAY.into_iter().filter_map(move |quantity| {
        let cause = out_of_range(battery, quantity, scales).or_else(|| {
            (quantity == Quantity::Temperature).then(|| whole_degrees(battery, scales))?
        })?;
        Some(Warning::new(format!("battery {:?}: {cause}", battery.name())))
    })
}

/// Every measured word of a quantity, with the name of its set and the number of its cell.
fn words(battery: &Battery, quantity: Quantity) -> impl Iterator<Item = (&str, usize, i32)> {
    battery.readings().iter().flat_map(move |set| {
        let all = (1..)
            .zip(set.cells())
            .map(move |(number, cell)| (set.name(), number, cell.word(quantity)));
        all.filter(|(_, _, word)| *word != 0)
    })
}

fn out_of_range(battery: &Battery, quantity: Quantity, scales: &Scales) -> Option<String> {
    let (range, scale) = (quantity.possible(), scales.scale(quantity));
    let mut outside = words(battery, quantity)
        .map(|(set, cell, word)| (set, cell, scale.apply(word.into())))
        .filter(|(_, _, value)| !range.contains(value));
    let (set, cell, value) = outside.next()?;
    let others = match outside.count() {
        0 => "is".to_owned(),
        more => format!("and {more} more are"),
    };
    let range = format!("{} to {} {}", range.start(), range.end(), quantity.unit());
    Some(format!(
        "{quantity} of {value} in cell {cell} of set {set:?} {others} outside what a battery shows ({}); \
         the assumed step of {} may be wrong",
        range.trim_end(),
        scales.step(quantity)
    ))
}

/// A room's temperature in whole degrees reads as a believable one just above freezing.
fn whole_degrees(battery: &Battery, scales: &Scales) -> Option<String> {
    let step = scales.step(Quantity::Temperature);
    let mut words = words(battery, Quantity::Temperature).peekable();
    let is_suspect = step <= 0.1
        && words.peek().is_some()
        && words.all(|(_, _, word)| (10..=45).contains(&word));
    is_suspect.then(|| {
        format!(
            "every temperature is stored as 10 to 45, which suggests a step of 1 °C and not {step}"
        )
    })
}
