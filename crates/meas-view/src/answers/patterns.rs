//! Patterns that choose just the ticked channels, and are harmless in any shell.

use std::collections::{HashMap, HashSet};

use meas_convert::{Failure, Selection};
use meas_core::{Channel, Recording};

use crate::shown::Chosen;

/// The pattern for a channel of the input with this position.
type Spelling<'a> = dyn Fn(usize, &Channel) -> String + 'a;

/// The patterns, and how many other channels they cannot help choosing too.
///
/// A name may be shared, or be another channel's id. So each way to spell them is tried on the
/// inputs, through `choose`. No pattern at all is needed if every channel is ticked.
pub(super) fn patterns(
    chosen: &Chosen,
    selection: &Selection,
    choose: impl Fn(&Selection) -> Result<Recording, Failure>,
) -> Result<(Vec<String>, usize), Failure> {
    if chosen.0.iter().all(|(file, positions)| positions.len() == file.channels().len()) {
        return Ok((Vec::new(), 0));
    }
    let mut ticked: Vec<(usize, &Channel)> = Vec::new();
    let mut unticked: HashMap<&str, usize> = HashMap::new();
    for (input, (file, positions)) in chosen.0.iter().enumerate() {
        file.channels().iter().for_each(|one| *unticked.entry(one.name()).or_default() += 1);
        for channel in positions.iter().map(|position| &file.channels()[*position]) {
            unticked.entry(channel.name()).and_modify(|count| *count -= 1);
            ticked.push((input, channel));
        }
    }
    let full_id = |input: usize, channel: &Channel| format!("{input}:{}", channel.id());
    let id = |input: usize, channel: &Channel| match chosen.0.len() {
        1 => channel.id().to_owned(),
        _ => full_id(input, channel),
    };
    let name_or_id = |input: usize, channel: &Channel| match channel.name() {
        name if is_plain(name) && unticked[name] == 0 => name.to_owned(),
        _ => id(input, channel),
    };
    let name = |_: usize, channel: &Channel| channel.name().to_owned();
    // An id stands for one piece of a joined channel, and only the name for all.
    let spellings: &[&Spelling] =
        if selection.joins() { &[&name] } else { &[&name_or_id, &full_id, &name] };

    let wanted: HashSet<String> =
        ticked.iter().map(|(input, channel)| id(*input, channel)).collect();
    let mut best = Err(Failure::new(
        chosen.title(),
        meas_core::Error::invalid("no pattern chooses these channels"),
    ));
    for spell in spellings {
        let mut seen = HashSet::new();
        let patterns = ticked.iter().map(|(input, channel)| harmless(spell(*input, channel)));
        let patterns: Vec<String> = patterns.filter(|one| seen.insert(one.clone())).collect();
        let Ok(result) = choose(&with_channels(selection, &patterns)) else { continue };
        let found = result.channels().iter().filter(|one| wanted.contains(one.id())).count();
        match result.channels().len() - found {
            _ if found < wanted.len() => {}
            0 => return Ok((patterns, 0)),
            others => best = Ok((patterns, others)),
        }
    }
    best
}

/// The selection with these patterns, if there are any, in place of its own.
pub(super) fn with_channels(selection: &Selection, patterns: &[String]) -> Selection {
    match patterns {
        [] => selection.clone(),
        _ => patterns.iter().fold(selection.clone().without_channels(), Selection::with_channel),
    }
}

/// Whether it means nothing between quotes, to `sh`, `cmd` and PowerShell alike.
fn is_harmless(c: char) -> bool {
    c.is_alphanumeric() || " _-+.,:=/#()[]°".contains(c)
}

fn is_plain(text: &str) -> bool {
    !text.is_empty() && text.chars().all(is_harmless)
}

/// The text, or else a glob with a `?` for each character that a shell might act on.
fn harmless(text: String) -> String {
    if is_plain(&text) { text } else { text.replace(|c| !is_harmless(c) || "[]".contains(c), "?") }
}
