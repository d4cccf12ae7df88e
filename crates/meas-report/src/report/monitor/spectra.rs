//! Harmonic spectra: for each order, the mean and the maximum over the whole time.

use meas_core::{
    Channel, Result, Stats,
    meaning::{Phase as Conductors, ValueType},
    names,
};
use meas_power::harmonic_order;
use rayon::prelude::*;

use crate::{
    chart::{Figure, Marking, PALETTE, Panel, Point, Range, Shape, Trace, XAxis},
    measurand::{Topic, value_type},
    report::{
        page::{Facts, Page, chart, note},
        table::{Cell, Table},
    },
    sets::gather,
    wording,
};

/// Bars of more phases than this would be too thin side by side.
const PHASES_IN_A_PANEL: usize = 4;

/// One harmonic of one phase.
struct Line {
    order: i64,
    /// Of the averages; `None` if the file has only extremes.
    mean: Option<f64>,
    max: f64,
}

struct Phase {
    name: String,
    lines: Vec<Line>,
}

struct Spectrum<'a> {
    topic: Topic<'a>,
    phases: Vec<Phase>,
}

type Measured<'a> = (&'a Channel, Stats);

pub(super) fn list(page: &mut Page, channels: &[&Channel], names_instruments: bool) -> Result<()> {
    let measured = channels.par_iter().map(|channel| Ok((*channel, channel.values().stats()?)));
    let measured: Vec<Measured> = measured.collect::<Result<_>>()?;
    let mut spectra: Vec<Spectrum> = (gather(measured, |(channel, _)| Topic::of(channel))
        .into_iter())
    .map(|set| Spectrum { topic: Topic::of(set[0].0), phases: phases(set) })
    .collect();
    spectra.sort_by_key(|spectrum| (!spectrum.has_harmonics(), !spectrum.topic.is_voltage()));

    let columns = &["Spectrum", "Instrument", "Channels", "Unit", "Orders", "Largest harmonic"];
    let open = usize::from(spectra.first().is_some_and(Spectrum::has_harmonics));
    let table = Table { open, ..Table::new(&spectra, "spectrum", columns) };
    table.add_with_details(page, |s| Ok(s.cells(names_instruments)), |s| Ok(s.details()))
}

fn phases(channels: Vec<Measured>) -> Vec<Phase> {
    let phase = |of_phase: Vec<Measured>| {
        let name = family(of_phase[0].0);
        let orders = gather(of_phase, |(channel, _)| harmonic_order(channel));
        Phase { name, lines: orders.iter().filter_map(|of_order| line(of_order)).collect() }
    };
    gather(channels, |(channel, _)| (channel.meaning().phase().cloned(), family(channel)))
        .into_iter()
        .map(phase)
        .collect()
}

/// The name that the orders of one phase have in common.
fn family(channel: &Channel) -> String {
    let name = channel.properties().text(names::CHANNEL_NAME).filter(|name| !name.is_empty());
    let order = harmonic_order(channel).unwrap_or_default().to_string();
    let phase = channel.meaning().phase().map(Conductors::label).unwrap_or_default();
    let words = name.unwrap_or(&phase).split(' ');
    words.filter(|word| *word != order).collect::<Vec<_>>().join(" ")
}

fn line(channels: &[Measured]) -> Option<Line> {
    let averages = channels
        .iter()
        .filter(|(c, _)| matches!(value_type(c), Some(ValueType::Avg | ValueType::Val)));
    let (sum, count) =
        averages.fold((0.0, 0), |(sum, count), (_, s)| (sum + s.sum(), count + s.count()));
    Some(Line {
        order: harmonic_order(channels[0].0)?,
        mean: Some(sum / count as f64).filter(|mean| mean.is_finite()),
        max: channels.iter().filter_map(|(_, stats)| stats.max()).reduce(f64::max)?,
    })
}

impl Spectrum<'_> {
    fn lines(&self) -> impl Iterator<Item = &Line> {
        self.phases.iter().flat_map(|phase| &phase.lines)
    }

    fn has_harmonics(&self) -> bool {
        self.lines().any(|line| line.order > 1)
    }

    fn cells(&self, names_instruments: bool) -> Vec<Cell> {
        let names: Vec<&str> = self.phases.iter().map(|phase| phase.name.as_str()).collect();
        let orders: Range = self.lines().map(|line| line.order as f64).collect();
        let largest =
            self.lines().filter(|line| line.order > 1).max_by(|a, b| a.max.total_cmp(&b.max));
        vec![
            Cell::text(self.topic.title()),
            Cell::text(if names_instruments { self.topic.instrument } else { "" }),
            Cell::text(names.join(", ")),
            Cell::text(self.topic.unit),
            Cell::figure((!orders.is_empty()).then(|| match orders.span() {
                0.0 => orders.low.to_string(),
                _ => format!("{} to {}", orders.low, orders.high),
            })),
            Cell::figure(
                largest.map(|line| {
                    format!("{} at order {}", wording::rounded(line.max, 4), line.order)
                }),
            ),
        ]
    }

    fn details(&self) -> String {
        // The fundamental would dwarf the others.
        let hidden = self.lines().any(|line| line.order != 1).then_some(1);
        let orders =
            self.lines().filter(|line| Some(line.order) != hidden).map(|line| line.order as f64);
        let range = orders.collect::<Range>().widened(0.6);
        let x = XAxis { label: "harmonic order".into(), range, marking: Marking::WholeNumbers };
        let panels = self
            .phases
            .chunks(PHASES_IN_A_PANEL)
            .map(|phases| self.panel(phases, hidden))
            .collect();
        let fundamentals = self.phases.iter().fold(Facts::default(), |facts, phase| {
            let mean = phase.lines.iter().find(|line| line.order == 1).and_then(|line| line.mean);
            let mean = mean.map(|mean| format!("{} {}", wording::number(mean), self.topic.unit));
            facts.with(&format!("{}: mean of order 1", phase.name), mean.unwrap_or_default())
        });
        chart(&[Figure { heading: String::new(), x, panels }], 220.0)
            + &note("A dark bar is the mean over the whole time, and a pale one the maximum.")
            + &fundamentals.into_html()
    }

    fn panel(&self, phases: &[Phase], hidden: Option<i64>) -> Panel {
        let width = 0.8 / phases.len() as f64;
        let mut traces = Vec::new();
        for (place, (phase, colour)) in phases.iter().zip(PALETTE).enumerate() {
            let shift = (place as f64 + 0.5) * width - 0.4;
            let bars = |height: fn(&Line) -> Option<f64>, is_pale| {
                let lines = phase.lines.iter().filter(|line| Some(line.order) != hidden);
                let tops =
                    lines.filter_map(|line| Some([line.order as f64 + shift, height(line)?]));
                Shape::Bars { tops: tops.collect::<Vec<Point>>(), width, is_pale }
            };
            traces.push(Trace::new("", colour, bars(|line| Some(line.max), true)));
            traces.push(Trace::new(&phase.name, colour, bars(|line| line.mean, false)));
        }
        Panel { covers: Range::between(0.0, 0.0), ..Panel::new(self.topic.unit, traces) }
    }
}
