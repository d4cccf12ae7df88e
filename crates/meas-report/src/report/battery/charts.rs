//! A battery's charts: bars for the cells, and lines over the dates.

use meas_core::Timestamp;
use meas_formats::adf::Quantity;

use super::assessed::{Assessed, Side};
use crate::{
    chart::{AMBER, Figure, GREY, Marking, PALETTE, Panel, Point, RED, Range, Shape, Trace, XAxis},
    report::page::chart,
};

/// The colour of the cells that need no attention.
const QUIET: &str = "#9db8cc";
const DAY: f64 = 86_400.0;

/// The latest values against the file's bounds, in a panel for each quantity.
pub(super) fn bars(battery: &Assessed) -> String {
    let range = Range::between(1.0, battery.assessment.cells().len() as f64).widened(0.7);
    let panel = |quantity: Quantity| {
        let classes = [
            (quantity.label(), QUIET, Side::Inside, Some(false)),
            ("stands out".into(), GREY, Side::Inside, Some(true)),
            ("too high".into(), RED, Side::High, None),
            ("too low".into(), AMBER, Side::Low, None),
        ];
        let mut traces = Vec::new();
        for (label, colour, side, stands_out) in classes {
            let of_class = battery.latest(quantity).filter(|(cell, value)| {
                let has_reason = cell.reasons().iter().any(|reason| reason.quantity() == quantity);
                battery.side(quantity, *value) == side
                    && stands_out.is_none_or(|is| is == has_reason)
            });
            let tops: Vec<Point> =
                of_class.map(|(cell, value)| [cell.cell() as f64, value]).collect();
            if traces.is_empty() || !tops.is_empty() {
                traces.push(Trace::new(
                    label,
                    colour,
                    Shape::Bars { tops, width: 0.7, is_pale: false },
                ));
            }
        }
        traces.extend(bounds(battery, quantity, range));
        // From zero, the millivolts between cells would not show.
        let covers =
            if quantity.unit() == "µΩ" { Range::between(0.0, 0.0) } else { Range::EMPTY };
        Panel { covers, ..Panel::new(battery.view.unit(quantity), traces) }
    };
    // Each panel has the cells' numbers under it, since a reader wants to know which bar that is.
    let last = battery.quantities().last();
    let figure = |quantity| {
        let label = if Some(quantity) == last { "cell" } else { "" }.into();
        let x = XAxis { label, range, marking: Marking::WholeNumbers };
        Figure { heading: String::new(), x, panels: vec![panel(quantity)] }
    };
    chart(&battery.quantities().map(figure).collect::<Vec<_>>(), 130.0)
}

fn bounds(battery: &Assessed, quantity: Quantity, x: Range) -> Vec<Trace> {
    let Some(bound) = battery.battery.bound_with(quantity, battery.view) else { return Vec::new() };
    let levels = [
        ("low limit", AMBER, bound.low()),
        ("baseline", GREY, bound.baseline()),
        ("high limit", RED, bound.high()),
    ];
    let guide = |(name, colour, level): (&str, _, Option<f64>)| {
        let label = format!("{name} {}", battery.digits(quantity, level?));
        Some(Trace::new(label, colour, Shape::Guide(vec![[x.low, level?], [x.high, level?]])))
    };
    levels.into_iter().filter_map(guide).collect()
}

/// Every dated reading of a battery.
pub(super) struct History<'a> {
    battery: &'a Assessed<'a>,
    /// The first date; `None` unless there are two or more.
    origin: Option<Timestamp>,
    range: Range,
    /// For each quantity and each cell, the seconds since the first date with the value.
    lines: Vec<Vec<Vec<Point>>>,
}

impl<'a> History<'a> {
    pub(super) fn of(battery: &'a Assessed) -> Self {
        let sets = battery.battery.readings().iter().filter_map(|set| Some((set.date()?, set)));
        let sets: Vec<_> = sets.collect();
        let origin = sets.first().filter(|_| sets.len() > 1).map(|(date, _)| *date);
        let seconds = |date: Timestamp| origin.map_or(0.0, |origin| date.seconds_since(origin));
        let lines = Quantity::ALL.iter().map(|&quantity| {
            let mut lines = vec![Vec::new(); battery.assessment.cells().len()];
            for (date, set) in &sets {
                for (line, value) in lines.iter_mut().zip(set.values(quantity, battery.view)) {
                    line.extend(value.map(|value| [seconds(*date), value]));
                }
            }
            lines
        });
        let lines = lines.collect();
        let range: Range = sets.iter().map(|(date, _)| seconds(*date)).collect();
        Self { battery, origin, range: range.widened((range.span() * 0.02).max(DAY)), lines }
    }

    fn chart(&self, panels: Vec<Panel>, panel_height: f64) -> Option<String> {
        let x = XAxis {
            label: "date of reading".into(),
            range: self.range,
            marking: Marking::Clock(self.origin?),
        };
        (!panels.is_empty())
            .then(|| chart(&[Figure { heading: String::new(), x, panels }], panel_height))
    }

    fn line(&self, quantity: Quantity, cell: usize) -> Vec<Point> {
        self.lines[quantity as usize][cell - 1].clone()
    }

    /// Resistance and voltage of every cell, with the worst cells picked out.
    pub(super) fn of_all_cells(&self) -> Option<String> {
        let attention = self.battery.assessment.attention();
        // Blue is too like the colour of the rest.
        let colours = PALETTE.into_iter().skip(1);
        let worst: Vec<_> = attention.iter().map(|cell| cell.cell()).zip(colours).collect();
        let panel = |quantity: Quantity| {
            let cells = 1..=self.battery.assessment.cells().len();
            let rest = cells.filter(|cell| worst.iter().all(|(own, _)| own != cell));
            let rest = Shape::Lines(rest.map(|cell| self.line(quantity, cell)).collect());
            let mut traces = vec![Trace::new(quantity.label(), QUIET, rest)];
            traces.extend(worst.iter().map(|&(cell, colour)| {
                Trace::new(
                    format!("cell {cell}"),
                    colour,
                    Shape::Lines(vec![self.line(quantity, cell)]),
                )
            }));
            Panel::new(self.battery.view.unit(quantity), traces)
        };
        let quantities = [Quantity::InternalResistance, Quantity::Voltage].into_iter();
        let measured =
            quantities.filter(|quantity| self.battery.assessment.average(*quantity).is_some());
        self.chart(measured.map(panel).collect(), 170.0)
    }

    /// Every quantity of one cell; nothing if there is only one date.
    pub(super) fn of_cell(&self, cell: usize) -> String {
        let panel = |quantity: Quantity| {
            let line = Some(self.line(quantity, cell)).filter(|line| !line.is_empty())?;
            let mut traces =
                vec![Trace::new(quantity.label(), PALETTE[0], Shape::Lines(vec![line]))];
            traces.extend(bounds(self.battery, quantity, self.range));
            Some(Panel::new(self.battery.view.unit(quantity), traces))
        };
        self.chart(Quantity::ALL.iter().copied().filter_map(panel).collect(), 70.0)
            .unwrap_or_default()
    }
}
