//! Puts pieces in clock order, and keeps once what several hold.

use std::ops::Range;

use meas_core::{ChannelKind, Result, Series, Timestamp};

use super::{captures, piece::Piece};
use crate::points::{for_each_block, positions_within};

/// A step of this many usual ones lacks a value, which another piece may have.
const STEPS_IN_A_HOLE: f64 = 1.5;

/// Some consecutive values of a piece.
#[derive(Clone)]
pub(super) struct Part<'a> {
    pub(super) piece: &'a Piece,
    pub(super) range: Range<u64>,
    /// Its first and last moment, in seconds after the origin.
    pub(super) low: f64,
    pub(super) high: f64,
}

impl<'a> Part<'a> {
    fn whole(piece: &'a Piece, origin: Option<Timestamp>) -> Self {
        let [low, high] = piece.timing.span(origin);
        Self { piece, range: 0..piece.values.len(), low, high }
    }

    pub(super) fn of(&self, series: &Series) -> Series {
        series.slice(self.range.clone())
    }
}

/// Values that were left out, and that differ from those which were kept.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Conflict {
    pub(super) kept_input: usize,
    pub(super) lost_input: usize,
    pub(super) origin: Option<Timestamp>,
    /// The first and the last such moment, in seconds after the origin.
    pub(super) span: [f64; 2],
}

/// The parts to keep of `pieces`, of which the earlier in the list counts.
pub(super) fn in_clock_order<'a>(
    pieces: &'a [Piece],
    origin: Option<Timestamp>,
    conflicts: &mut Vec<Conflict>,
) -> Result<Vec<Part<'a>>> {
    let [others, whole] = captures::set_apart(pieces, origin)?;
    let mut parts = trimmed(&others, origin, conflicts)?;
    parts.extend(whole.into_iter().map(|piece| Part::whole(piece, origin)));
    parts.sort_by(|a, b| a.low.total_cmp(&b.low));
    Ok(parts)
}

fn trimmed<'a>(
    pieces: &[&'a Piece],
    origin: Option<Timestamp>,
    conflicts: &mut Vec<Conflict>,
) -> Result<Vec<Part<'a>>> {
    let mut parts: Vec<Part> = pieces.iter().map(|piece| Part::whole(piece, origin)).collect();
    parts.sort_by(|a, b| a.low.total_cmp(&b.low));
    if parts.is_sorted_by(|a, b| a.high + b.piece.timing.slack(origin) < b.low) {
        return Ok(parts);
    }

    let mut kept: Vec<Part> = Vec::new();
    for piece in pieces {
        let seam = kept.len().saturating_sub(1);
        let new = not_yet_held(&Part::whole(piece, origin), &kept, origin, conflicts)?;
        kept.extend(new);
        if !kept[seam..].is_sorted_by(|a, b| a.low <= b.low) {
            kept.sort_by(|a, b| a.low.total_cmp(&b.low));
        }
    }
    kept.dedup_by(|next, last| {
        let goes_on = std::ptr::eq(last.piece, next.piece) && last.range.end == next.range.start;
        if goes_on {
            (last.range.end, last.high) = (next.range.end, next.high);
        }
        goes_on
    });
    Ok(kept)
}

/// What lies outside all of `kept`, which is in order, split wherever a value is lacking.
fn not_yet_held<'a>(
    whole: &Part<'a>,
    kept: &[Part],
    origin: Option<Timestamp>,
    conflicts: &mut Vec<Conflict>,
) -> Result<Vec<Part<'a>>> {
    let timing = &whole.piece.timing;
    let (x, slack) = (timing.x_since(origin, 1.0), timing.slack(origin));
    let (mut free, mut next) = (Vec::new(), 0);
    let met = &kept[kept.partition_point(|part| part.high + slack < whole.low)..];
    for other in met.iter().take_while(|part| part.low - slack <= whole.high) {
        let held = positions_within(&x, other.low - slack, other.high + slack)?;
        let held = held.start.max(next)..held.end.max(next);
        free.push(next..held.start);
        next = held.end;
        let lost = Part { range: held, ..whole.clone() };
        let Some(span) = difference(other, &lost, origin)? else { continue };
        let kept_input = other.piece.timing.input;
        match conflicts.last_mut() {
            Some(last) if (last.kept_input, last.lost_input) == (kept_input, timing.input) => {
                last.span = [last.span[0].min(span[0]), last.span[1].max(span[1])];
            }
            _ => conflicts.push(Conflict { kept_input, lost_input: timing.input, origin, span }),
        }
    }
    free.push(next..x.len());

    let longest_step = timing.step.map_or(f64::INFINITY, |step| step * STEPS_IN_A_HOLE);
    let mut parts = Vec::new();
    for range in free.into_iter().filter(|range| !range.is_empty()) {
        let first = x.get(range.start)?;
        let mut part =
            Part { piece: whole.piece, range: range.start..range.start, low: first, high: first };
        if x.as_uniform().is_some_and(|(_, step)| step >= 0.0) {
            parts.push(Part { high: x.get(range.end - 1)?, range, ..part });
            continue;
        }
        for block in x.slice(range).blocks(1 << 14) {
            for moment in block? {
                if moment - part.high > longest_step {
                    let at = part.range.end;
                    let fresh =
                        Part { piece: whole.piece, range: at..at, low: moment, high: moment };
                    parts.push(std::mem::replace(&mut part, fresh));
                }
                // A clock that was put back stays inside its part.
                (part.low, part.high) = (part.low.min(moment), part.high.max(moment));
                part.range.end += 1;
            }
        }
        parts.push(part);
    }
    Ok(parts)
}

/// The first and the last moment at which `lost` has a value that `kept` has not.
fn difference(kept: &Part, lost: &Part, origin: Option<Timestamp>) -> Result<Option<[f64; 2]>> {
    if lost.range.is_empty() {
        return Ok(None);
    }
    let both = [kept, lost];
    let [kept_x, lost_x] = both.map(|part| part.of(&part.piece.timing.x_since(origin, 1.0)));
    let slack = lost.piece.timing.slack(origin);
    let ends = [lost_x.get(0)?, lost_x.get(lost_x.len() - 1)?];
    let shared = positions_within(&kept_x, ends[0] - slack, ends[1] + slack)?;

    let texts =
        both.map(|part| part.piece.channel.as_ref().filter(|one| one.kind() == ChannelKind::Text));
    if let [Some(kept_texts), Some(lost_texts)] = texts {
        let range = kept.range.start + shared.start..kept.range.start + shared.end;
        return Ok(
            (kept_texts.texts(range)? != lost_texts.texts(lost.range.clone())?).then_some(ends)
        );
    }
    let mut span: Option<[f64; 2]> = None;
    let values = both.map(|part| Some(&part.piece.values));
    for pair in [values, both.map(|part| part.piece.second_values())] {
        let [Some(kept_y), Some(lost_y)] = pair else { continue };
        let kept_y = kept.of(kept_y).slice(shared.clone());
        let mut cursor = Cursor::new(kept_x.slice(shared.clone()), kept_y);
        for_each_block(&lost_x, &lost.of(lost_y), 0..lost_x.len(), |xs, ys| {
            for (&x, &y) in xs.iter().zip(ys) {
                if cursor.take_at(x, slack)? != Some(y) && !y.is_nan() {
                    span = Some(span.map_or([x, x], |[low, high]| [low.min(x), high.max(x)]));
                }
            }
            Ok(())
        })?;
    }
    Ok(span)
}

/// Walks forward through points.
struct Cursor {
    x: meas_core::Blocks,
    y: meas_core::Blocks,
    /// The rest of the current block, last first.
    ahead: Vec<(f64, f64)>,
}

impl Cursor {
    fn new(x: Series, y: Series) -> Self {
        Self { x: x.blocks(1 << 14), y: y.blocks(1 << 14), ahead: Vec::new() }
    }

    /// Passes the points up to `moment`, and gives the value there if there is one.
    fn take_at(&mut self, moment: f64, slack: f64) -> Result<Option<f64>> {
        loop {
            if self.ahead.is_empty() {
                let Some((x, y)) = self.x.next().zip(self.y.next()) else { return Ok(None) };
                self.ahead = x?.into_iter().zip(y?).rev().collect();
            }
            match self.ahead.pop_if(|(x, _)| *x <= moment + slack) {
                Some((x, _)) if x < moment - slack => {}
                point => return Ok(point.map(|(_, y)| y)),
            }
        }
    }
}
