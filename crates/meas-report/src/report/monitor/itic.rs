//! The magnitude-duration chart, with the ITIC curve of what equipment is to tolerate.

use super::excursion::{Excursion, Judgement};
use crate::{
    chart::{BLUE, Figure, GREY, Marking, Panel, Point, RED, Range, Shape, Trace, XAxis},
    report::page::{Page, chart, note},
    words,
};

/// The corners of the ITIC curve of 2000, as seconds and percent of nominal.
const UPPER: [Point; 5] = [[1e-3, 200.0], [3e-3, 140.0], [3e-3, 120.0], [0.5, 120.0], [0.5, 110.0]];
const LOWER: [Point; 6] =
    [[0.02, 0.0], [0.02, 70.0], [0.5, 70.0], [0.5, 80.0], [10.0, 80.0], [10.0, 90.0]];

pub(super) fn tolerates(Excursion { levels, time, .. }: Excursion) -> bool {
    // An RMS value takes half a cycle, so the slope before 3 ms plays no part.
    let level = |curve: &[Point]| {
        curve.iter().rfind(|[from, _]| *from < time.span()).unwrap_or(&curve[0])[1]
    };
    level(&LOWER) <= levels.low && levels.high <= level(&UPPER)
}

/// Nothing unless the file gives a nominal voltage.
pub(super) fn add(page: &mut Page, events: &[Judgement]) {
    if events.is_empty() {
        return;
    }
    let excursions: Vec<Excursion> = events.iter().filter_map(|event| event.excursion).collect();
    let place = |[seconds, percent]: Point| [seconds.max(1e-3).log10(), percent];
    let durations: Range =
        excursions.iter().map(|e| place([e.time.span(), 0.0])[0] + 0.2).collect();
    let range = Range::between(-3.0, 2.0).union(durations);
    let guide = |label, corners: &[Point]| {
        let steady = [range.high, corners[corners.len() - 1][1]];
        Trace::new(
            label,
            GREY,
            Shape::Guide(corners.iter().copied().map(place).chain([steady]).collect()),
        )
    };
    let mut traces = vec![guide("ITIC curve", &UPPER), guide("", &LOWER)];
    for (is_inside, side, colour) in [(true, "inside", BLUE), (false, "outside", RED)] {
        let on_side = excursions.iter().filter(|excursion| tolerates(**excursion) == is_inside);
        let dots: Vec<Point> = on_side.map(|e| place([e.time.span(), e.percent])).collect();
        let label = format!("{} {side}", words::counted(dots.len(), "event"));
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_itic_curve_tolerates_less_the_longer_an_event_lasts() {
        let both_inside = |percent, other, seconds| {
            let (levels, time) = (Range::between(percent, other), Range::between(0.0, seconds));
            tolerates(Excursion { percent, levels, time, is_cut_off: false })
        };
        assert!(both_inside(75.0, 119.0, 0.3) && !both_inside(75.0, 122.0, 0.3));
        let is_inside = |percent, seconds| both_inside(percent, 100.0, seconds);
        for (percent, longest) in [(0.0, 0.02), (70.0, 0.5), (80.0, 10.0), (120.0, 0.5)] {
            assert!(
                is_inside(percent, longest) && !is_inside(percent, longest * 1.01),
                "{percent} %"
            );
        }
        assert!(!is_inside(121.0, 0.01));
    }
}
