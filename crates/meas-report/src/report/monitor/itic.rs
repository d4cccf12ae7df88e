//! The magnitude-duration chart, with the ITIC curve of what equipment is to tolerate.

use meas_power::{
    Event,
    itic::{LOWER, Tolerance, UPPER},
};

use crate::{
    chart::{AMBER, BLUE, Figure, GREY, Marking, Panel, Point, RED, Range, Shape, Trace, XAxis},
    report::page::{Page, chart, note},
    wording,
};

/// Nothing unless some event has a place on it.
pub(super) fn add(page: &mut Page, events: &[Event]) {
    let place = |[seconds, percent]: Point| [seconds.max(1e-3).log10(), percent];
    let dot =
        |event: &Event| Some((event.itic?, place([event.duration?, event.magnitude_percent?])));
    let dots: Vec<(Tolerance, Point)> = events.iter().filter_map(dot).collect();
    if dots.is_empty() {
        return;
    }
    let range = Range::between(-3.0, 2.0).union(dots.iter().map(|(_, [x, _])| x + 0.2).collect());
    let guide = |label, corners: &[Point]| {
        let steady = [range.high, corners[corners.len() - 1][1]];
        let line = corners.iter().copied().map(place).chain([steady]);
        Trace::new(label, GREY, Shape::Guide(line.collect()))
    };
    let mut traces = vec![guide("ITIC curve", UPPER), guide("", LOWER)];
    let sides =
        [(Tolerance::Inside, BLUE), (Tolerance::InsideSoFar, AMBER), (Tolerance::Outside, RED)];
    for (side, colour) in sides {
        let own: Vec<Point> =
            dots.iter().filter(|(own, _)| *own == side).map(|(_, dot)| *dot).collect();
        if !own.is_empty() {
            let label = format!("{} {side}", wording::counted(own.len(), "event"));
            traces.push(Trace::new(label, colour, Shape::Dots(own)));
        }
    }
    let x = XAxis { label: "duration".into(), range, marking: Marking::Decades };
    let panels = vec![Panel { covers: Range::between(0.0, 200.0), ..Panel::new("%", traces) }];
    let remark = note(
        "Each dot is an event whose RMS voltage leaves the band of 90 to 110 % of nominal: \
         its worst phase, and the time until all phases are back. It is outside if any phase is. Transients within a cycle are not measured.",
    );
    let figure = Figure { heading: String::new(), x, panels };
    page.add(&(chart(&[figure], 280.0) + &remark), "the magnitude-duration chart");
}
