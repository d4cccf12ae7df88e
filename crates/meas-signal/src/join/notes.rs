//! What joining has to warn of.

use std::collections::{BTreeSet, HashMap};

use meas_core::{
    Warning,
    warnings::{Warnings, some_of, warning_for},
};

use super::{overlap::Conflict, piece::Piece};
use crate::inputs::Inputs;

#[derive(Default)]
pub(super) struct Notes {
    /// The inputs with no start that were joined to others.
    undated: BTreeSet<usize>,
    /// The rest are names of channels.
    partly_zoned: Vec<String>,
    pub(super) several_nominals: Vec<String>,
    pub(super) apart: Vec<String>,
    /// For each pair of inputs, in order of appearance.
    conflicts: Vec<(Conflict, Vec<String>)>,
    pairs: HashMap<(usize, usize), usize>,
}

impl Notes {
    pub(super) fn joined(&mut self, name: &str, pieces: &[Piece], conflicts: Vec<Conflict>) {
        let timings = || pieces.iter().map(|piece| &piece.timing);
        if timings().any(|one| one.start.is_none() && one.input != pieces[0].timing.input) {
            self.undated.extend(timings().map(|one| one.input));
        }
        let zoned = timings().filter_map(|one| one.start?.utc_offset()).count();
        if zoned > 0 && zoned < pieces.len() {
            self.partly_zoned.push(name.to_owned());
        }
        for new in conflicts {
            let at =
                *self.pairs.entry((new.kept_input, new.lost_input)).or_insert(self.conflicts.len());
            if at == self.conflicts.len() {
                self.conflicts.push((new, Vec::new()));
            }
            let (known, names) = &mut self.conflicts[at];
            let [low, high] =
                new.span.map(|end| end + crate::clock::seconds_after(known.origin, new.origin));
            known.span = [known.span[0].min(low), known.span[1].max(high)];
            if names.last().is_none_or(|last| last != name) {
                names.push(name.to_owned());
            }
        }
    }

    pub(super) fn warnings(self, inputs: &Inputs) -> Vec<Warning> {
        let name_of = |input: usize| &*inputs.all[input].name;
        let mut capped = Warnings::default();
        for (conflict, names) in &self.conflicts {
            capped.push("pairs of inputs that disagree", || {
                let (kept, lost) = (name_of(conflict.kept_input), name_of(conflict.lost_input));
                let who = match conflict.kept_input == conflict.lost_input {
                    true => format!("observations in {kept}"),
                    false => format!("{kept} and {lost}"),
                };
                let names = some_of(names.iter().map(String::as_str));
                Warning::new(format!(
                    "{who} disagree {}, and the first counts: {names}",
                    place(conflict)
                ))
            });
        }
        let mut warnings = capped.finish();
        warnings.extend(warning_for(
            "with no start time, these follow each other in the order given",
            self.undated.into_iter().map(name_of),
        ));
        for (what, names) in [
            (
                "only some start times have a zone, so these are joined by their bare clock",
                self.partly_zoned,
            ),
            ("the nominal value changes, and the earliest is kept, in", self.several_nominals),
            ("channels of these names do not continue each other, and stay apart", self.apart),
        ] {
            warnings.extend(warning_for(what, names.iter().map(String::as_str)));
        }
        warnings
    }
}

fn place(conflict: &Conflict) -> String {
    let [from, until] = conflict.span.map(|seconds| {
        let time = conflict.origin.and_then(|origin| origin.add_seconds(seconds));
        time.map_or_else(|| format!("x = {seconds}"), |time| time.to_string())
    });
    if from == until { format!("at {from}") } else { format!("from {from} to {until}") }
}
