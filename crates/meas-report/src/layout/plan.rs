//! A figure before its values are read, and the drawing of any part of it.

use meas_core::Result;

use super::{
    axis::Ruler,
    piece::Piece,
    reduce::{self, Layer, Style},
};
use crate::chart::{Figure, GREY, Panel, Range, Shape, Trace};

#[derive(Debug)]
pub(crate) struct Plan {
    pub(super) heading: String,
    /// Equal for figures whose x is of one kind, such as the time of waveforms.
    pub kind: u64,
    pub ruler: Ruler,
    pub(super) trigger: Option<f64>,
    /// Their traces have no shapes.
    pub panels: Vec<Panel>,
    /// What gives each trace its shape, panel after panel.
    pub layers: Vec<(Style, Vec<Piece>)>,
}

/// Draws each plan, whole or the given part of its ruler, for a picture this many pixels wide.
pub(crate) fn draw<'a>(
    plans: impl Iterator<Item = (&'a Plan, Option<Range>)>,
    pixels: u32,
) -> Result<Vec<Figure>> {
    let (mut figures, mut triggers, mut layers) = (Vec::new(), Vec::new(), Vec::new());
    for (plan, part) in plans {
        let (x, factor) = plan.ruler.axis(part.unwrap_or(plan.ruler.whole()));
        for (style, pieces) in &plan.layers {
            let mut pieces = pieces.clone();
            pieces.iter_mut().for_each(|piece| piece.move_x(factor, 0.0));
            let layer = Layer::new(pieces, *style, x.range.opened(), pixels as usize);
            layers.push(if part.is_some() { layer.clipped() } else { layer });
        }
        triggers.push(plan.trigger.map(|at| at * factor).filter(|at| x.range.contains(*at)));
        figures.push(Figure { heading: plan.heading.clone(), x, panels: plan.panels.clone() });
    }

    let mut shapes = reduce::reduce(layers)?.into_iter();
    for (figure, trigger) in figures.iter_mut().zip(triggers) {
        for (index, panel) in figure.panels.iter_mut().enumerate() {
            panel.traces.iter_mut().zip(&mut shapes).for_each(|(trace, shape)| trace.shape = shape);
            let label = if index == 0 { "trigger" } else { "" };
            panel.traces.extend(trigger.map(|at| Trace::new(label, GREY, Shape::Moment(at))));
        }
    }
    Ok(figures)
}
