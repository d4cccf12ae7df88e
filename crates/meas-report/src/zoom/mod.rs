//! The picture of [`plot`](crate::plot), kept so that any part of it can be drawn quickly.
//!
//! For the viewer, and not part of the stable interface.

mod cursor;

use std::{
    collections::HashMap,
    io::Write,
    sync::{Arc, Mutex, PoisonError, Weak},
};

use meas_core::{Channel, Result, Timestamp};
use rayon::prelude::*;

pub use self::cursor::{Cursor, Reading};
pub use crate::wording::{clock, duration};
use crate::{
    ImageFormat,
    chart::{Canvas, Range, to_filling_svg},
    choice,
    layout::{self, Piece, Plan, Summary},
    plot::MOST_CURVES,
};

/// The channels that a plot shows of these. `are_chosen` says that the user has named them.
pub fn first_look<'a>(channels: &[&'a Channel], are_chosen: bool) -> Vec<&'a Channel> {
    let filled: Vec<_> = channels.iter().copied().filter(|channel| !channel.is_empty()).collect();
    if are_chosen {
        layout::first_curves(&filled, MOST_CURVES)
    } else {
        choice::first_look(&filled).0
    }
}

/// A channel's id, a piece's first position and length, and whether it is of the second part.
type PieceKey = (String, u64, u64, bool);

/// What living charts know of their channels, so that a new chart need not read those again.
///
/// An id must stand for the same values in all of them.
#[derive(Debug, Default)]
pub struct Summaries(Mutex<HashMap<PieceKey, Weak<Summary>>>);

/// Channels that are laid out as figures, each with an x axis.
#[derive(Debug)]
pub struct Chart {
    channels: Vec<Channel>,
    plans: Vec<Plan>,
}

/// The x axis of one figure. A time is in seconds after `zero`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Axis {
    /// Equal for axes of one kind, also in another chart.
    pub kind: u64,
    /// The clock time at 0, if there is one.
    pub zero: Option<Timestamp>,
    /// The unit of an x that is no time.
    pub unit: Option<String>,
    /// The least and the greatest x.
    pub whole: [f64; 2],
    /// The narrowest part that is worth drawing.
    pub finest: f64,
}

/// A drawn chart.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Picture {
    /// A whole document.
    pub svg: String,
    /// The left, top, right and bottom of each figure's panels, in pixels.
    pub areas: Vec<[f64; 4]>,
}

impl Picture {
    /// Writes it as a file.
    ///
    /// # Errors
    ///
    /// If writing fails, or PNG is asked of a build without the feature `png`.
    pub fn write(&self, format: ImageFormat, out: &mut dyn Write) -> Result<()> {
        format.write(&self.svg, out)
    }
}

impl Chart {
    /// Lays the channels out, and reads the values of those that are not `known`.
    ///
    /// # Errors
    ///
    /// If values cannot be read.
    pub fn new(channels: &[&Channel], known: &Summaries) -> Result<Self> {
        let (_, mut plans): (Vec<()>, Vec<Plan>) =
            layout::plans_by(channels, |_| ())?.into_iter().unzip();
        let layers = plans.iter_mut().flat_map(|plan| &mut plan.layers);
        let mut pieces: Vec<&mut Piece> =
            layers.flat_map(|(_, pieces)| pieces).filter(|piece| piece.is_ordered).collect();
        // In the file's order, so that a compressed record is inflated once.
        pieces.sort_by_key(|piece| piece.channel);
        let known = || known.0.lock().unwrap_or_else(PoisonError::into_inner);
        known().retain(|_, summary| summary.strong_count() > 0);
        pieces.into_par_iter().try_for_each(|piece| -> Result<()> {
            let key = (
                channels[piece.channel].id().to_owned(),
                piece.start,
                piece.len(),
                piece.is_second_part,
            );
            let kept = known().get(&key).and_then(Weak::upgrade);
            let summary = kept.map_or_else(|| piece.summarise().map(Arc::new), Ok)?;
            known().insert(key, Arc::downgrade(&summary));
            piece.summary = Some(summary);
            Ok(())
        })?;
        Ok(Self { channels: channels.iter().copied().cloned().collect(), plans })
    }

    /// Roughly the memory that it holds on to.
    pub fn bytes(&self) -> usize {
        let own =
            |piece: &Piece| size_of::<Piece>() + piece.summary.as_deref().map_or(0, Summary::bytes);
        self.plans.iter().flat_map(pieces).map(own).sum()
    }

    /// The axis of each figure, from the top.
    pub fn axes(&self) -> Vec<Axis> {
        let axis = |plan: &Plan| {
            let whole = plan.ruler.whole().opened();
            let step =
                pieces(plan).map(|piece| piece.step().unwrap_or(0.0)).fold(f64::INFINITY, f64::min);
            // Any narrower, and a float could not tell one column of pixels from the next.
            let least = whole.low.abs().max(whole.high.abs()) * 1e-11;
            Axis {
                kind: plan.kind,
                zero: plan.ruler.zero,
                unit: plan.ruler.unit.clone(),
                whole: [whole.low, whole.high],
                finest: (2.0 * step).max(least).min(whole.span()),
            }
        };
        self.plans.iter().map(axis).collect()
    }

    /// The ids of the channels that are drawn in a figure; one of several pieces comes as often.
    pub fn ids_in(&self, figure: usize) -> impl Iterator<Item = &str> {
        let pieces = self.plans.get(figure).into_iter().flat_map(pieces);
        pieces.map(|piece| self.channels[piece.channel].id())
    }

    /// Draws each figure, whole or the part that is given for it.
    ///
    /// The picture is higher than `height` if it has too many panels for that.
    ///
    /// # Errors
    ///
    /// If values cannot be read.
    pub fn draw(
        &self,
        parts: &[Option<[f64; 2]>],
        title: &str,
        [width, height]: [u32; 2],
    ) -> Result<Picture> {
        let part = |figure: usize| parts.get(figure)?.map(|[low, high]| Range::between(low, high));
        let plans = self.plans.iter().enumerate().map(|(figure, plan)| (plan, part(figure)));
        let canvas = Canvas { title, width, height: Some(height), panel_height: 130.0 };
        let (svg, areas) = to_filling_svg(&layout::draw(plans, width)?, canvas);
        Ok(Picture { svg, areas })
    }
}

fn pieces(plan: &Plan) -> impl Iterator<Item = &Piece> {
    plan.layers.iter().flat_map(|(_, pieces)| pieces)
}
