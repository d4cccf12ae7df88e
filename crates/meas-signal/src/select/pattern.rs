//! Finds channels and groups by name, id or glob.

use std::collections::HashSet;

use meas_core::{Channel, Error, Recording, Result, warnings::some_of};

/// A channel, and the position of the recording that it is in.
type Owned<'a> = (usize, &'a Channel);

/// What a pattern is compared with.
struct Names<'a> {
    name: &'a str,
    id: &'a str,
    group: Option<&'a str>,
}

impl Names<'_> {
    /// In a merge, ids are shown behind their input's position, as in `2:0`.
    fn has_id(&self, owner: usize, wanted: &str) -> bool {
        self.id == wanted
            || wanted
                .split_once(':')
                .is_some_and(|(at, id)| at.parse() == Ok(owner) && id == self.id)
    }
}

pub(super) fn choose(
    recordings: &[&Recording],
    groups: &[String],
    channels: &[String],
) -> Result<Vec<(usize, Channel)>> {
    let all = (recordings.iter().enumerate())
        .flat_map(|(owner, recording)| recording.channels().iter().map(move |one| (owner, one)));
    let in_groups = narrow(all.collect(), groups, "group", |channel| {
        channel.group().map(|group| Names { name: group.name(), id: group.id(), group: None })
    })?;
    let chosen = narrow(in_groups, channels, "channel", |channel| {
        let group = channel.group().map(|group| group.name());
        Some(Names { name: channel.name(), id: channel.id(), group })
    })?;
    Ok(chosen.into_iter().map(|(owner, channel)| (owner, channel.clone())).collect())
}

fn narrow<'a>(
    candidates: Vec<Owned<'a>>,
    patterns: &[String],
    noun: &str,
    names_of: impl Fn(&'a Channel) -> Option<Names<'a>>,
) -> Result<Vec<Owned<'a>>> {
    if patterns.is_empty() {
        return Ok(candidates);
    }
    let named: Vec<(usize, Names)> = (candidates.iter().enumerate())
        .filter_map(|(index, (_, channel))| Some((index, names_of(channel)?)))
        .collect();
    let (mut chosen, mut seen) = (Vec::new(), HashSet::new());
    for pattern in patterns {
        let found = matches(pattern, &named, |index| candidates[index].0);
        if found.is_empty() {
            return Err(no_match(pattern, noun, named.iter().map(|(_, names)| names.name)));
        }
        chosen
            .extend(found.into_iter().filter(|&index| seen.insert(index)).map(|at| candidates[at]));
    }
    Ok(chosen)
}

/// One way to take a pattern: whether it fits the candidate at a position.
type Reading<'a> = &'a dyn Fn(usize, &Names) -> bool;

/// Literal readings come first, so that a name with `*` or `[` in it can be given as it is.
fn matches(pattern: &str, named: &[(usize, Names)], owner: impl Fn(usize) -> usize) -> Vec<usize> {
    let glob = glob::Pattern::new(pattern).ok().filter(|_| pattern.contains(['*', '?', '[']));
    let ignoring_case = glob::MatchOptions { case_sensitive: false, ..Default::default() };
    let fits =
        |text: &str| glob.as_ref().is_some_and(|glob| glob.matches_with(text, ignoring_case));
    let path = |names: &Names| names.group.map(|group| format!("{group}/{}", names.name));
    let readings: [Reading; 5] = [
        &|_, names| names.name == pattern,
        &|index, names| names.has_id(owner(index), pattern),
        &|_, names| path(names).is_some_and(|path| path == pattern),
        &|_, names| fits(names.name),
        &|_, names| fits(names.id) || path(names).is_some_and(|path| fits(&path)),
    ];
    let matching = |reading: Reading| -> Vec<usize> {
        let found = named.iter().filter(|(index, names)| reading(*index, names));
        found.map(|(index, _)| *index).collect()
    };
    readings.into_iter().map(matching).find(|found| !found.is_empty()).unwrap_or_default()
}

fn no_match<'a>(pattern: &str, noun: &str, names: impl Iterator<Item = &'a str>) -> Error {
    let wanted = pattern.replace(['*', '?'], "").to_lowercase();
    let likeness = |name: &str| {
        let name = name.to_lowercase();
        strsim::jaro_winkler(&name, &wanted) + if name.contains(&wanted) { 1.0 } else { 0.0 }
    };
    let mut seen = HashSet::new();
    let distinct: Vec<&str> = names.filter(|name| seen.insert(*name)).collect();
    let mut near: Vec<(f64, &str)> = distinct
        .iter()
        .map(|&name| (likeness(name), name))
        .filter(|(score, _)| *score > 0.75)
        .collect();
    near.sort_by(|a, b| b.0.total_cmp(&a.0));
    let advice = match (&near[..], &distinct[..]) {
        (_, []) => format!("there are no {noun}s"),
        ([], _) => format!("there are {}", some_of(distinct)),
        _ => format!("did you mean {}?", some_of(near.iter().take(3).map(|(_, name)| *name))),
    };
    Error::invalid(format!("no {noun} matches {pattern:?}; {advice}"))
}
