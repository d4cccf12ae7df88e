//! From a request's numbers to channels, their chart, and the part of each axis.

use std::{collections::HashSet, ptr, sync::Arc};

use meas_convert::Failure;
use meas_core::{Channel, Group, decimal, figures::counted};
use meas_report::zoom::{Axis, Chart, Summaries, first_look};
use meas_signal::clock;

use crate::{
    cache::Cache,
    files::{Files, OpenFile},
    query::{Choice, Window, wrong},
};

/// Of more files than this, the page opens with the first alone.
pub(crate) const MOST_AT_FIRST: usize = 32;
const MOST_CHARTS: usize = 8;
const CHART_BYTES: usize = 64 << 20;

/// Files in their order, each with the rising positions of some of its channels.
#[derive(Debug)]
pub(crate) struct Chosen(pub Vec<(Arc<OpenFile>, Vec<usize>)>);

/// Chosen channels, ready to be drawn.
#[derive(Debug)]
pub(crate) struct Shown {
    pub chosen: Chosen,
    pub chart: Chart,
    /// How many channels with values did not fit in.
    pub left_out: usize,
}

/// The charts that were drawn last.
#[derive(Debug)]
pub(crate) struct Charts {
    kept: Cache<Vec<(usize, Vec<usize>)>, Shown>,
    /// For charts of several files, whose channels have other ids.
    summaries: Summaries,
}

impl Charts {
    pub(crate) fn new() -> Self {
        let kept = Cache::new(MOST_CHARTS, CHART_BYTES, |shown: &Shown| shown.chart.bytes());
        Self { kept, summaries: Summaries::default() }
    }

    pub(crate) fn of(&self, chosen: Chosen) -> Result<Arc<Shown>, Failure> {
        let key =
            chosen.0.iter().map(|(file, positions)| (file.number, positions.clone())).collect();
        self.kept.get(key, || {
            let channels = chosen.channels();
            let filled: Vec<&Channel> = channels.iter().filter(|one| !one.is_empty()).collect();
            let drawn = first_look(&filled, true);
            let summaries =
                if let [(only, _)] = &chosen.0[..] { &only.summaries } else { &self.summaries };
            let chart = Chart::new(&drawn, summaries)
                .map_err(|error| Failure::new(chosen.title(), error))?;
            Ok(Shown { left_out: filled.len() - drawn.len(), chosen, chart })
        })
    }
}

impl Chosen {
    /// With no choice, the channels that a plot of the inputs would show.
    pub(crate) fn new(files: &Files, mut choices: Vec<Choice>) -> Result<Self, Failure> {
        let are_named = files.options.selection.names_channels();
        if choices.is_empty() {
            let count = if files.names.len() <= MOST_AT_FIRST { MOST_AT_FIRST } else { 1 };
            let open = (0..files.names.len().min(MOST_AT_FIRST))
                .filter_map(|number| files.open(number).ok());
            let mut open: Vec<_> = open.take(count).collect();
            if lie_far_apart(&open) {
                open.truncate(1);
            }
            return Ok(Self::first_look(open, are_named));
        }
        choices.sort_by_key(|choice| choice.file);
        choices.dedup_by_key(|choice| choice.file);
        let mut chosen = Vec::new();
        for Choice { file, ranges } in choices {
            let file = files.open(file)?;
            match ranges.last() {
                None => chosen.extend(Self::first_look([file], are_named).0),
                Some(last) if *last.end() >= file.channels().len() => return Err(wrong("c")),
                Some(_) => chosen.push((file, ranges.into_iter().flatten().collect())),
            }
        }
        Ok(Self(chosen))
    }

    fn first_look(files: impl IntoIterator<Item = Arc<OpenFile>>, are_named: bool) -> Self {
        let whole = |file: Arc<OpenFile>| (file.clone(), (0..file.channels().len()).collect());
        let all = Self(files.into_iter().map(whole).collect());
        let channels = all.channels();
        let first = first_look(&channels.iter().collect::<Vec<_>>(), are_named);
        let first: HashSet<*const Channel> = first.into_iter().map(ptr::from_ref).collect();
        all.keeping(channels.iter().map(|channel| first.contains(&ptr::from_ref(channel))))
    }

    /// Those for which `is_kept` has a `true` in their turn.
    pub(crate) fn keeping(&self, mut is_kept: impl Iterator<Item = bool>) -> Self {
        let kept = self.0.iter().map(|(file, positions)| {
            let kept = positions.iter().copied().filter(|_| is_kept.next() == Some(true));
            (file.clone(), kept.collect::<Vec<_>>())
        });
        Self(kept.filter(|(_, positions)| !positions.is_empty()).collect())
    }

    /// The channels. Of several files, each gets an id of its own, and a group that names its file.
    pub(crate) fn channels(&self) -> Vec<Channel> {
        let mut channels = Vec::new();
        for (file, positions) in &self.0 {
            let own = positions.iter().map(|position| file.channels()[*position].clone());
            if self.0.len() == 1 {
                return own.collect();
            }
            let OpenFile { number, name, .. } = &**file;
            let no_group = Group::new("", name);
            channels.extend(own.map(|channel| {
                let group = channel.group().map_or(&no_group, |group| group);
                let group = group.clone().with_id(format!("{number}:{}", group.id()));
                let id = format!("{number}:{}", channel.id());
                channel.with_id(id).with_group(Arc::new(group))
            }));
        }
        channels
    }

    pub(crate) fn count(&self) -> usize {
        self.0.iter().map(|(_, positions)| positions.len()).sum()
    }

    pub(crate) fn title(&self) -> String {
        match &self.0[..] {
            [(only, _)] => only.name.clone(),
            all => counted(all.len(), "file"),
        }
    }
}

/// Whether the files together fill under a tenth of their time axis, so that each would be a sliver.
fn lie_far_apart(files: &[Arc<OpenFile>]) -> bool {
    let spans = files.iter().filter_map(|file| clock::span(file.channels()).ok()?);
    let spans: Vec<[i128; 2]> = spans.map(|ends| ends.map(|time| time.utc_nanos())).collect();
    let filled: i128 = spans.iter().map(|[first, last]| last - first).sum();
    let ends = || spans.iter().flatten();
    ends().min().zip(ends().max()).is_some_and(|(first, last)| filled < (last - first) / 10)
}

/// The part of an axis that the first window on it asks for, as far as that can be drawn.
pub(crate) fn part(axis: &Axis, windows: &[Window]) -> Option<[f64; 2]> {
    let [first, last] = axis.whole;
    let [low, high] = windows.iter().find_map(|window| {
        let fits = window.kind.map_or(axis.unit.is_none(), |kind| kind == axis.kind)
            && window.zero.is_some() == axis.zero.is_some();
        let shift = window.zero.zip(axis.zero).map_or(0.0, |(own, zero)| own.seconds_since(zero));
        let [low, high] = window.ends.map(|end| end + shift);
        (fits && low <= last && high >= first).then_some([low, high])
    })?;
    let lack = (axis.finest - (high - low)).max(0.0) / 2.0;
    let [low, high] = [(low - lack).max(first), (high + lack).min(last)];
    let [low, high] = [low.min(last - axis.finest), high.max(first + axis.finest)];
    (low > first || high < last).then(|| tidy([low, high]))
}

/// Moves the ends outwards by less than a pixel, to numbers that are short in an address.
fn tidy([low, high]: [f64; 2]) -> [f64; 2] {
    let scale =
        decimal::power_of_ten((4.0 - (high - low).log10().floor()).clamp(0.0, 300.0) as i32);
    [(low, -1.0), (high, 1.0)].map(|(end, outwards)| {
        let nearest = (end * scale).round();
        let is_inside = (nearest / scale - end) * outwards < 0.0;
        (nearest + if is_inside { outwards } else { 0.0 }) / scale
    })
}
