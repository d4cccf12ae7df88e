//! Finds channels and groups by name, id or glob, one input at a time.
//!
//! A pattern can be read in several ways, and only the best reading that fits anything in any input
//! counts. That is known after the last input, so until then each channel has a [`Fit`].

use std::collections::{HashMap, HashSet};

use meas_core::{Channel, Error, warnings::some_of};

/// Stands for the way in which a channel fits the patterns. Many channels share one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Fit(usize);

/// The positions of the first channel pattern and group pattern that choose a channel.
pub(crate) type Place = (usize, usize);

/// Literal readings come first, so that a name with `*` or `[` in it can be given as it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Reading {
    Name,
    Id,
    Path,
    NameGlob,
    OtherGlob,
}

/// For each pattern, its best reading that fits.
type Readings = Vec<Option<Reading>>;

#[derive(Debug)]
struct Pattern {
    text: String,
    glob: Option<glob::Pattern>,
}

impl Pattern {
    fn new(text: &str) -> Self {
        let glob = glob::Pattern::new(text).ok().filter(|_| text.contains(['*', '?', '[']));
        Self { text: text.to_owned(), glob }
    }

    fn reading(&self, input: usize, name: &str, id: &str, path: Option<&str>) -> Option<Reading> {
        let ignoring_case = glob::MatchOptions { case_sensitive: false, ..Default::default() };
        let fits =
            |text| self.glob.as_ref().is_some_and(|glob| glob.matches_with(text, ignoring_case));
        // In a merge, ids are shown behind their input's position, as in `2:0`.
        let is_merged_id = |(at, own): (&str, &str)| own == id && at.parse() == Ok(input);
        if name == self.text {
            Some(Reading::Name)
        } else if id == self.text || self.text.split_once(':').is_some_and(is_merged_id) {
            Some(Reading::Id)
        } else if path == Some(&self.text) {
            Some(Reading::Path)
        } else if fits(name) {
            Some(Reading::NameGlob)
        } else {
            (fits(id) || path.is_some_and(fits)).then_some(Reading::OtherGlob)
        }
    }
}

#[derive(Debug)]
pub(crate) struct Chooser {
    groups: Vec<Pattern>,
    channels: Vec<Pattern>,
    /// The readings of the group patterns and of the channel patterns.
    fits: HashMap<(Readings, Readings), Fit>,
    /// What there was to choose from, for suggestions, each with its order of appearance.
    group_names: HashMap<String, usize>,
    channel_names: HashMap<(Fit, String), usize>,
}

/// Which channels are chosen, now that all are known.
pub(crate) struct Choice {
    places: Vec<Option<Place>>,
    pub(crate) unmatched: Vec<Unmatched>,
}

/// A pattern that matches nothing.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Unmatched {
    /// As it was given.
    pub pattern: String,
    /// What it is where every pattern must match.
    pub error: Error,
    /// Whether the error suggests a similar name.
    pub has_suggestion: bool,
}

impl Choice {
    pub(crate) fn place(&self, fit: Fit) -> Option<Place> {
        self.places[fit.0]
    }
}

impl Chooser {
    pub(crate) fn new(groups: &[String], channels: &[String]) -> Self {
        Self {
            groups: groups.iter().map(|text| Pattern::new(text)).collect(),
            channels: channels.iter().map(|text| Pattern::new(text)).collect(),
            fits: HashMap::new(),
            group_names: HashMap::new(),
            channel_names: HashMap::new(),
        }
    }

    /// `None` if the channel will not be chosen, whatever other inputs hold.
    pub(crate) fn fit(&mut self, input: usize, channel: &Channel) -> Option<Fit> {
        let mut of_group = Readings::new();
        if !self.groups.is_empty() {
            let group = channel.group()?;
            let count = self.group_names.len();
            self.group_names.entry(group.name().to_owned()).or_insert(count);
            let reading =
                |pattern: &Pattern| pattern.reading(input, group.name(), group.id(), None);
            of_group = self.groups.iter().map(reading).collect();
            of_group.iter().flatten().next()?;
        }
        let path = (channel.group().filter(|_| !self.channels.is_empty()))
            .map(|group| format!("{}/{}", group.name(), channel.name()));
        let of_channel: Readings = (self.channels.iter())
            .map(|pattern| pattern.reading(input, channel.name(), channel.id(), path.as_deref()))
            .collect();
        let may_be_chosen = self.channels.is_empty() || of_channel.iter().any(Option::is_some);
        let next = Fit(self.fits.len());
        let fit = *self.fits.entry((of_group, of_channel)).or_insert(next);
        if !self.channels.is_empty() {
            let count = self.channel_names.len();
            self.channel_names.entry((fit, channel.name().to_owned())).or_insert(count);
        }
        may_be_chosen.then_some(fit)
    }

    pub(crate) fn finish(self) -> Choice {
        let best_of_groups = best(self.groups.len(), self.fits.keys().map(|(group, _)| group));
        let mut in_groups = vec![None; self.fits.len()];
        for ((group, _), fit) in &self.fits {
            in_groups[fit.0] = first_choosing(group, &best_of_groups);
        }
        let candidates = self.fits.iter().filter(|(_, fit)| in_groups[fit.0].is_some());
        let best_of_channels = best(self.channels.len(), candidates.map(|((_, own), _)| own));
        let mut places = vec![None; self.fits.len()];
        for ((_, own), fit) in &self.fits {
            places[fit.0] = first_choosing(own, &best_of_channels).zip(in_groups[fit.0]);
        }

        let group_names = in_order(self.group_names.iter().map(|(name, at)| (*at, name.as_str())));
        let channel_names = in_order(
            (self.channel_names.iter())
                .filter(|((fit, _), _)| in_groups[fit.0].is_some())
                .map(|((_, name), at)| (*at, name.as_str())),
        );
        let mut unmatched = Vec::new();
        for (noun, patterns, best, names) in [
            ("group", &self.groups, best_of_groups, group_names),
            ("channel", &self.channels, best_of_channels, channel_names),
        ] {
            for (Pattern { text, .. }, _) in
                patterns.iter().zip(best).filter(|(_, best)| best.is_none())
            {
                unmatched.push(no_match(text, noun, names.iter().copied()));
            }
        }
        Choice { places, unmatched }
    }
}

fn best<'a>(patterns: usize, all: impl Iterator<Item = &'a Readings> + Clone) -> Readings {
    (0..patterns).map(|at| all.clone().filter_map(|readings| readings[at]).min()).collect()
}

/// With no patterns, everything is chosen.
fn first_choosing(own: &Readings, best: &Readings) -> Option<usize> {
    let first = own.iter().zip(best).position(|(own, best)| own.is_some() && own == best);
    first.or(best.is_empty().then_some(0))
}

fn in_order<'a>(names: impl Iterator<Item = (usize, &'a str)>) -> Vec<&'a str> {
    let mut names: Vec<_> = names.collect();
    names.sort_unstable();
    names.into_iter().map(|(_, name)| name).collect()
}

fn no_match<'a>(pattern: &str, noun: &str, names: impl Iterator<Item = &'a str>) -> Unmatched {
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
    let error = Error::invalid(format!("no {noun} matches {pattern:?}; {advice}"));
    Unmatched { pattern: pattern.to_owned(), error, has_suggestion: !near.is_empty() }
}
