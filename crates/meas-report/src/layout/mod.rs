//! From channels to figures: what shares an x axis, what shares a panel, and how it is drawn.

mod axis;
mod clip;
mod panels;
mod piece;
mod plan;
mod reduce;
mod summary;

use std::{
    collections::HashSet,
    hash::{DefaultHasher, Hash, Hasher},
};

use meas_core::{Channel, Group, Result, Timestamp, names};

use self::axis::Ruler;
pub(crate) use self::{
    piece::Piece,
    plan::{Plan, draw},
    reduce::Style,
    summary::Summary,
};
use crate::{
    chart::{Figure, Range},
    sets::gather,
};

/// Recordings that lie far apart in time get an axis each, unless there are more than this.
const MOST_TIME_AXES: usize = 4;
/// "Far apart" is this many times their length.
const FAR_APART: f64 = 4.0;

/// A channel, or one event of it.
struct Stretch<'a> {
    channel: &'a Channel,
    positions: std::ops::Range<u64>,
    /// The time that x counts from, if x is a time.
    start: Option<Timestamp>,
    piece: Piece,
}

/// Draws every channel that has values, for a picture this many pixels wide.
pub(crate) fn figures(channels: &[&Channel], pixels: u32) -> Result<Vec<Figure>> {
    Ok(figures_by(channels, pixels, |_| ())?.into_iter().map(|(_, figure)| figure).collect())
}

/// Like [`figures`], where only channels of the same topic share one. Reads the channels in order.
pub(crate) fn figures_by<'a, Topic: Hash + Eq>(
    channels: &[&'a Channel],
    pixels: u32,
    topic: impl Fn(&'a Channel) -> Topic,
) -> Result<Vec<(Topic, Figure)>> {
    let (topics, plans): (Vec<_>, Vec<_>) = plans_by(channels, topic)?.into_iter().unzip();
    let figures = draw(plans.iter().map(|plan| (plan, None)), pixels)?;
    Ok(topics.into_iter().zip(figures).collect())
}

/// Decides what each figure holds. Reads no more than the x of the channels.
pub(crate) fn plans_by<'a, Topic: Hash + Eq>(
    channels: &[&'a Channel],
    topic: impl Fn(&'a Channel) -> Topic,
) -> Result<Vec<(Topic, Plan)>> {
    let mut stretches = Vec::new();
    for (position, channel) in channels.iter().enumerate() {
        add_stretches(position, channel, &mut stretches)?;
    }
    let mut plans = Vec::new();
    for of_topic in gather(stretches, |stretch| topic(stretch.channel)) {
        let mut sets = Vec::new();
        for mut alike in gather(of_topic, axis_key) {
            let origin = axis::align(&mut alike);
            sets.extend(split_in_time(alike).into_iter().map(|set| (set, origin)));
        }
        let needs_headings = gather(&sets, |(set, _)| sole_group(set).map(Group::id)).len() > 1;
        for (mut set, origin) in sets {
            let ruler = Ruler::fit(&mut set, origin);
            let (panels, layers) = panels::panels(&set);
            let group = sole_group(&set);
            let trigger = group.and_then(Group::trigger_time).zip(ruler.zero);
            let trigger = trigger.map(|(time, zero)| time.seconds_since(zero));
            let mut kind = DefaultHasher::new();
            axis_key(&set[0]).hash(&mut kind);
            // Without a clock on the axis, only the group can say when the values are from.
            let heading = group
                .filter(|_| needs_headings || origin.is_none())
                .map_or("", Group::name)
                .to_owned();
            let plan = Plan { heading, kind: kind.finish(), ruler, trigger, panels, layers };
            plans.push((topic(set[0].channel), plan));
        }
    }
    Ok(plans)
}

/// The channels that make up the first `count` curves.
pub(crate) fn first_curves<'a>(channels: &[&'a Channel], count: usize) -> Vec<&'a Channel> {
    let mut keys = HashSet::new();
    let is_among_them = |channel: &&'a Channel| {
        let key = panels::curve_key(channel);
        keys.contains(&key) || (keys.len() < count && keys.insert(key))
    };
    channels.iter().copied().filter(is_among_them).collect()
}

/// The time from the first value to the last, if x is one stretch of time.
pub(crate) fn seconds(channel: &Channel) -> Result<Option<f64>> {
    let is_one_stretch =
        channel.len() > 1 && channel.events().len() <= 1 && channel.segments().is_none();
    let Some(per_unit) = channel.x().seconds_per_unit().filter(|_| is_one_stretch) else {
        return Ok(None);
    };
    let x = channel.x().values();
    Ok(Some((x.get(x.len() - 1)? - x.get(0)?) * per_unit).filter(|seconds| seconds.is_finite()))
}

/// The group that all the stretches are in.
fn sole_group<'a>(stretches: &[Stretch<'a>]) -> Option<&'a Group> {
    let group = stretches[0].channel.group()?;
    let is_in_it =
        |stretch: &Stretch| stretch.channel.group().is_some_and(|g| g.id() == group.id());
    stretches.iter().all(is_in_it).then_some(group)
}

fn add_stretches<'a>(
    position: usize,
    channel: &'a Channel,
    stretches: &mut Vec<Stretch<'a>>,
) -> Result<()> {
    let whole = channel.events().is_empty().then(|| (0..channel.len(), None));
    let events = channel.events().iter().map(|event| (event.range(), event.start()));
    for (positions, start) in events.chain(whole) {
        let [x, y] = [channel.x().values(), channel.values()].map(|s| s.slice(positions.clone()));
        let piece = Piece::new(position, positions.start, x, y)?;
        let start = start.or(channel.start()).filter(|_| channel.x().seconds_per_unit().is_some());
        if piece.len() > 0 && !piece.x_range().is_empty() {
            stretches.push(Stretch { channel, positions, start, piece });
        }
    }
    Ok(())
}

/// Equal for stretches that can share an x axis.
fn axis_key<'a>(stretch: &Stretch<'a>) -> impl Hash + Eq + use<'a> {
    let channel = stretch.channel;
    let x = channel.x();
    (
        x.seconds_per_unit().is_none().then(|| (x.name(), x.unit())),
        stretch.start.is_some(),
        channel.group().and_then(|group| group.properties().text(names::BATTERY)),
        // A waveform lasts for cycles, a trend for days.
        channel.meaning().is_waveform(),
    )
}

/// Parts recordings that would be slivers on one axis.
fn split_in_time(stretches: Vec<Stretch>) -> Vec<Vec<Stretch>> {
    let mut ranges: Vec<Range> = stretches.iter().map(|stretch| stretch.piece.x_range()).collect();
    ranges.sort_by(|a, b| a.low.total_cmp(&b.low));
    let mut periods: Vec<Range> = Vec::new();
    for range in ranges {
        match periods.last_mut() {
            Some(last) if range.low - last.high <= FAR_APART * last.span().max(range.span()) => {
                *last = last.union(range);
            }
            _ => periods.push(range),
        }
    }
    let has_instants = periods.iter().any(|period| period.span() == 0.0);
    if stretches[0].start.is_none() || periods.len() > MOST_TIME_AXES || has_instants {
        return vec![stretches];
    }
    gather(stretches, |stretch| {
        periods.iter().position(|period| period.contains(stretch.piece.x_range().low))
    })
}
