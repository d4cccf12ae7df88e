//! Trends as bands from minimum to maximum, a chart for each thing measured.

use meas_core::{Channel, Result};

use crate::{
    chart::{Figure, Range},
    layout,
    markup::shorten,
    measurand::Topic,
    report::{
        page::{CHART_WIDTH, Page, chart},
        table::{Cell, Table},
    },
    sets::gather,
    wording,
};

/// About as many curves as a page has room for.
const MOST_CURVES: usize = 400;

struct Trend<'a> {
    topic: Topic<'a>,
    figures: Vec<Figure>,
}

pub(super) fn list(page: &mut Page, channels: &[&Channel], names_instruments: bool) -> Result<()> {
    let shown = layout::first_curves(channels, MOST_CURVES);
    let figures = layout::figures_by(&shown, CHART_WIDTH, Topic::of)?;
    let mut trends: Vec<Trend> = (gather(figures, |(topic, _)| topic.clone()).into_iter())
        .map(|set| Trend {
            topic: set[0].0.clone(),
            figures: set.into_iter().map(|(_, f)| f).collect(),
        })
        .collect();
    trends.sort_by_key(|Trend { topic, .. }| (!topic.is_basic(), !topic.is_voltage()));

    let cells = |Trend { topic, figures }: &Trend| {
        let panels = || figures.iter().flat_map(|figure| &figure.panels);
        let values = panels().fold(Range::EMPTY, |range, panel| range.union(panel.y_range()));
        let labels = panels().flat_map(|panel| &panel.traces).map(|trace| trace.label.as_str());
        let labels = gather(labels.filter(|label| !label.is_empty()), |label| *label);
        let labels: Vec<&str> = labels.iter().map(|same| same[0]).collect();
        Ok(vec![
            Cell::text(topic.title()),
            Cell::text(if names_instruments { topic.instrument } else { "" }),
            Cell::text(shorten(&labels.join(", "), 200)),
            Cell::text(topic.unit),
            Cell::number((!values.is_empty()).then_some(values.low)),
            Cell::number((!values.is_empty()).then_some(values.high)),
        ])
    };
    let columns = &["Trend", "Instrument", "Channels", "Unit", "Minimum", "Maximum"];
    let open = trends.iter().filter(|trend| trend.topic.is_basic()).count().clamp(1, 2);
    let table = Table { open, ..Table::new(&trends, "trend", columns) };
    table.add_with_details(page, cells, |trend| Ok(chart(&trend.figures, 170.0)))?;
    if shown.len() < channels.len() {
        page.leave_out(&format!(
            "the trends of {}",
            wording::counted(channels.len() - shown.len(), "channel")
        ));
    }
    Ok(())
}
