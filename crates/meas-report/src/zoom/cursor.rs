//! The values at one place of a figure.

use meas_core::{ChannelKind, Error, Result};

use super::{Chart, pieces};
use crate::{
    layout::{Piece, Style},
    sets::gather,
    wording,
};

/// A place where some curve has a value, and what each curve has there.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cursor {
    /// The place, on the figure's axis.
    pub x: f64,
    /// The places of the values before and after; its own at an end.
    pub neighbours: [f64; 2],
    /// The same curves in the same order, wherever the cursor is.
    pub readings: Vec<Reading>,
}

/// One curve's value at a cursor.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// The channel's name.
    pub name: String,
    /// The curve's colour, as CSS spells it.
    pub colour: &'static str,
    /// The value's unit.
    pub unit: String,
    /// None where the curve has a gap, and for a text.
    pub value: Option<f64>,
    /// How many digits of it mean anything.
    pub digits: usize,
    /// The value as it is shown; empty in a gap.
    pub text: String,
}

impl Chart {
    /// Moves from `x` to the nearest value in the figure, and reads each curve there.
    ///
    /// # Errors
    ///
    /// If there is no such figure, or values cannot be read.
    pub fn cursor(&self, figure: usize, x: f64) -> Result<Cursor> {
        let none = || Error::invalid("the picture has no such figure");
        let plan = self.plans.get(figure).ok_or_else(none)?;
        let (piece, position) = nearest(pieces(plan), x)?.ok_or_else(none)?;
        let x = piece.x_at(position)?;
        let neighbours = [
            piece.x_at(position.saturating_sub(1))?,
            piece.x_at((position + 1).min(piece.len() - 1))?,
        ];

        let traces = plan
            .panels
            .iter()
            .flat_map(|panel| panel.traces.iter().map(move |trace| (panel, trace)));
        let mut readings = Vec::new();
        for ((panel, trace), (style, pieces)) in traces.zip(&plan.layers) {
            // A band is a minimum and a maximum, and each has a value of its own.
            for pieces in gather(pieces, |piece| self.channels[piece.channel].name()) {
                let name = self.channels[pieces[0].channel].name();
                // A label may add what tells two curves of one name apart.
                let name = if trace.label.starts_with(name) { &trace.label } else { name };
                let mut reading = Reading {
                    name: name.to_owned(),
                    colour: trace.colour,
                    unit: panel.unit.clone(),
                    value: None,
                    digits: pieces[0].digits(),
                    text: String::new(),
                };
                if let Some((piece, position)) = sample(&pieces, *style, x)? {
                    self.fill(&mut reading, piece, position)?;
                }
                readings.push(reading);
            }
        }
        Ok(Cursor { x, neighbours, readings })
    }

    fn fill(&self, reading: &mut Reading, piece: &Piece, position: u64) -> Result<()> {
        let channel = &self.channels[piece.channel];
        if channel.kind() == ChannelKind::Text {
            let at = piece.start + position;
            reading.text = channel.texts(at..at + 1)?.concat();
        } else if let [_, y] = piece.point(position)?
            && !y.is_nan()
        {
            (reading.value, reading.text) = (Some(y), wording::rounded(y, reading.digits));
        }
        Ok(())
    }
}

/// The value that stands for a curve at `x`, unless the curve does not reach there.
fn sample<'a>(pieces: &[&'a Piece], style: Style, x: f64) -> Result<Option<(&'a Piece, u64)>> {
    let Some((piece, position)) = nearest(pieces.iter().copied(), x)? else { return Ok(None) };
    let own = piece.x_at(position)?;
    let is_within = piece.x_range().contains(x);
    let reach = if piece.longest_step().is_finite() { piece.longest_step() / 2.0 } else { 0.0 };
    Ok(match style {
        // Rows that lie over each other have no one value.
        Style::Band if !piece.is_ordered => None,
        // A state or a text holds until the next.
        Style::Steps | Style::Marks if is_within && piece.is_ordered => {
            Some((piece, position.saturating_sub(u64::from(own > x))))
        }
        _ if (own - x).abs() <= reach || (is_within && reach == 0.0) => Some((piece, position)),
        _ => None,
    })
}

fn nearest<'a>(
    pieces: impl Iterator<Item = &'a Piece>,
    x: f64,
) -> Result<Option<(&'a Piece, u64)>> {
    let least_distance = |piece: &Piece| {
        let range = piece.x_range();
        (range.low - x).max(x - range.high).max(0.0)
    };
    // The likeliest first, so that the others need not be read.
    let mut pieces: Vec<&Piece> = pieces.collect();
    pieces.sort_by(|a, b| least_distance(a).total_cmp(&least_distance(b)));
    let (mut best, mut best_distance) = (None, f64::INFINITY);
    for piece in pieces {
        if least_distance(piece) >= best_distance {
            break;
        }
        let position = piece.nearest(x)?;
        let distance = (piece.x_at(position)? - x).abs();
        if distance < best_distance {
            (best, best_distance) = (Some((piece, position)), distance);
        }
    }
    Ok(best)
}
