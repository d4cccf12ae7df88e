//! Names many channels in one short message.

use std::collections::HashSet;

use meas_core::Warning;

const SHOWN: usize = 6;

/// A few distinct names, and a count of the rest: `"a", "b" and 3 more`.
pub(crate) fn some_of<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    let (mut shown, mut seen, mut more) = (Vec::new(), HashSet::new(), 0);
    for name in names {
        if shown.len() < SHOWN && seen.insert(name) {
            shown.push(format!("{name:?}"));
        } else {
            more += 1;
        }
    }
    let shown = shown.join(", ");
    if more == 0 { shown } else { format!("{shown} and {more} more") }
}

/// A warning that `what` happened to these, if there are any.
pub(crate) fn warning_for<'a>(
    what: &str,
    names: impl IntoIterator<Item = &'a str>,
) -> Option<Warning> {
    let names = some_of(names);
    (!names.is_empty()).then(|| Warning::new(format!("{what}: {names}")))
}
