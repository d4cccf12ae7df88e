//! Makes one channel of parts that are in order.

use std::{collections::HashMap, ops::Range, sync::Arc};

use meas_core::{Channel, ChannelKind, Event, Result, Series, TextSource, Timestamp, decimal};

use super::{overlap::Part, piece::Timing};
use crate::cut::with_texts;

/// What decides a joined axis: its parts, and the bits of its seconds per unit.
type Recipe = (Vec<(*const Timing, Range<u64>)>, u64);

/// Gives channels with the same timings the same axis, which saves memory and comparing them.
///
/// It knows timings by address, so none may be made while it lives.
#[derive(Default)]
pub(super) struct Assembler {
    axes: HashMap<Recipe, (Series, Vec<Event>)>,
}

impl Assembler {
    /// `model` with the values of `parts`, of which there is at least one.
    pub(super) fn channel(&mut self, model: &Channel, parts: &[Part]) -> Channel {
        let first = &parts[0].piece.timing;
        let per_unit = model.x().seconds_per_unit().unwrap_or(1.0);
        let has_events = parts.iter().any(|part| part.piece.timing.is_event);

        let timings =
            parts.iter().map(|part| (Arc::as_ptr(&part.piece.timing), part.range.clone()));
        let recipe = (timings.collect(), per_unit.to_bits());
        let (x, events) = self.axes.entry(recipe).or_insert_with(|| axis(parts, per_unit));
        let x = model.x().clone().with_values(x.clone());

        let mut joined = if model.kind() == ChannelKind::Text {
            let slice = |part: &Part| Some(part.piece.channel.as_ref()?.slice(part.range.clone()));
            with_texts(model, x, Arc::new(Texts(parts.iter().filter_map(slice).collect())))
        } else {
            model
                .clone()
                .with_data(x, Series::concat(parts.iter().map(|part| part.of(&part.piece.values))))
        };
        if let Some(second) = model.second_part() {
            let values = parts.iter().filter_map(|part| Some(part.of(part.piece.second_values()?)));
            joined = joined.with_second_part(second.clone().with_values(Series::concat(values)));
        }
        if has_events || events.len() > 1 {
            joined = joined.with_events(events.clone());
        }
        if first.is_event { joined } else { joined.with_start(first.start) }
    }
}

/// The x of all parts, and the stretches that each count from their own start.
fn axis(parts: &[Part], per_unit: f64) -> (Series, Vec<Event>) {
    let is_captured = parts.iter().any(|part| part.piece.timing.is_capture);
    let mut runs: Vec<Series> = Vec::new();
    let mut events: Vec<Event> = Vec::new();
    let (mut start, mut begin, mut len): (Option<Timestamp>, _, _) =
        (parts[0].piece.timing.start, 0, 0);
    let mut previous: Option<&Part> = None;
    for part in parts {
        let timing = &part.piece.timing;
        let mut x = part.of(&timing.x_since(start, per_unit));
        let slack = timing.slack(start) / per_unit;
        let mut extended = runs.last().and_then(|run| extended(run, &x, slack));
        if let Some(previous) = previous.filter(|_| is_captured) {
            let before = &previous.piece.timing;
            let goes_on = match before.is_event || timing.is_event {
                // Two inputs may each hold some of one event.
                true => {
                    timing.start == start
                        && (before.input != timing.input || Arc::ptr_eq(before, timing))
                }
                false => timing.start == start || extended.is_some(),
            };
            if !goes_on || part.low < previous.high {
                events.push(Event::new(begin..len, start));
                (start, begin, extended) = (timing.start, len, None);
                x = part.of(&timing.x_since(start, per_unit));
            }
        }
        len += x.len();
        match extended.zip(runs.last_mut()) {
            Some((extended, run)) => *run = extended,
            None => runs.push(x),
        }
        previous = Some(part);
    }
    events.push(Event::new(begin..len, start));
    (Series::concat(runs), events)
}

/// One even axis for both, if no value of `next` lies more than `slack` from it.
fn extended(run: &Series, next: &Series, slack: f64) -> Option<Series> {
    let ((first, step), (next_first, next_step)) = run.as_uniform().zip(next.as_uniform())?;
    // A lone value from a list of times has no step yet.
    let step = if run.len() == 1 && step == 0.0 { decimal::sum(next_first, -first) } else { step };
    let early = first + run.len() as f64 * step - next_first;
    let drift = (next.len() - 1) as f64 * (step - next_step);
    (step > 0.0 && early.abs() <= slack && (early + drift).abs() <= slack)
        .then(|| Series::uniform(first, step, run.len() + next.len()))
}

/// The texts of these channels, end to end.
#[derive(Debug)]
struct Texts(Vec<Channel>);

impl TextSource for Texts {
    fn fetch(&self, range: Range<u64>) -> Result<Vec<String>> {
        let (mut texts, mut first) = (Vec::new(), 0);
        for channel in &self.0 {
            let own = |position: u64| position.saturating_sub(first).min(channel.len());
            if own(range.start) < own(range.end) {
                texts.extend(channel.texts(own(range.start)..own(range.end))?);
            }
            first += channel.len();
        }
        Ok(texts)
    }
}
