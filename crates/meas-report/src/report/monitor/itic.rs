//! The magnitude-duration chart, with the ITIC curve of what equipment is to tolerate.

use meas_power::{
    Excursion, Judgement,
    itic::{LOWER, UPPER},
};

use crate::{
    chart::{BLUE, Figure, GREY, Marking, Panel, Point, RED, Range, Shape, Trace, XAxis},
    report::page::{Page, chart, note},
    wording,
};

/// Nothing unless the file gives a nominal voltage.
pub(super) fn add(page: &mut Page, events: &[Judgement]) {
    if events.is_empty() {
        return;
    }
    let excursions: Vec<Excursion> = events.iter().filter_map(|event| event.excursion).collect();
    let place = |[seconds, percent]: Point| [seconds.max(1e-3).log10(), percent];
    let durations: Range = excursions.iter().map(|e| place([e.duration(), 0.0])[0] + 0.2).collect();
    let range = Range::between(-3.0, 2.0).union(durations);
    let guide = |label, corners: &[Point]| {
        let steady = [range.high, corners[corners.len() - 1][1]];
        Trace::new(
            label,
            GREY,
            Shape::Guide(corners.iter().copied().map(place).chain([steady]).collect()),
        )
    };
    let mut traces = vec![guide("ITIC curve", UPPER), guide("", LOWER)];
    for (is_inside, side, colour) in [(true, "inside", BLUE), (false, "outside", RED)] {
        let on_side = excursions.iter().filter(|excursion| excursion.is_tolerated() == is_inside);
        let dots: Vec<Point> = on_side.map(|e| place([e.duration(), e.percent])).collect();
        let label = format!("{} {side}", wording::counted(dots.len(), "event"));
        traces.push(Trace::new(label, colour, Shape::Dots(dots)));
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
