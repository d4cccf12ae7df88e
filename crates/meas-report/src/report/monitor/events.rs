//! The list of events, and their places on the magnitude-duration chart.

use meas_core::{Channel, Group, Result, Timestamp, names};
use meas_formats::pqdif::view::names::DISTURBANCE;
use rayon::prelude::*;

use super::{
    OF_THE_INSTRUMENT,
    rms::{self, Excursion, Judgement},
};
use crate::{
    chart::{BLUE, Figure, GREY, Marking, Panel, Point, RED, Range, Shape, Trace, XAxis},
    layout, power,
    report::{
        page::{CHART_WIDTH, Facts, Page, chart, note},
        table::{Cell, Table},
    },
    words,
};

/// The most curves drawn of an event's waveforms, and of its other channels.
const MOST_CURVES: usize = 24;

/// The corners of the ITIC curve of 2000, as seconds and percent of nominal.
const ITIC_UPPER: [Point; 5] =
    [[1e-3, 200.0], [3e-3, 140.0], [3e-3, 120.0], [0.5, 120.0], [0.5, 110.0]];
const ITIC_LOWER: [Point; 6] =
    [[0.02, 0.0], [0.02, 70.0], [0.5, 70.0], [0.5, 80.0], [10.0, 80.0], [10.0, 90.0]];

pub(super) struct Event<'a> {
    channels: &'a [&'a Channel],
    judgement: Option<Judgement>,
}

/// An event's channels, in the two figures that show them.
struct Parts {
    waveforms: Vec<Channel>,
    rms: Vec<Channel>,
    /// The frequency by which `rms` was computed, unless it is the file's own.
    computed_at: Option<f64>,
}

impl Parts {
    fn of(channels: &[&Channel]) -> Result<Self> {
        let (waveforms, rms): (Vec<Channel>, Vec<Channel>) =
            channels.iter().copied().cloned().partition(power::is_waveform);
        let mut parts = Self { waveforms, rms, computed_at: None };
        let voltage = parts.waveforms.iter().find(|channel| rms::is_line_voltage(channel));
        if !parts.rms.iter().any(rms::is_line_voltage)
            && let Some(reference) = voltage.or(parts.waveforms.first())
            && let Some(hertz) = rms::frequency(reference)?
        {
            for waveform in &parts.waveforms {
                parts.rms.extend(rms::of_waveform(waveform, hertz)?);
            }
            parts.computed_at = Some(hertz);
        }
        Ok(parts)
    }
}

impl<'a> Event<'a> {
    pub(super) fn all(observations: &'a [Vec<&'a Channel>]) -> Result<Vec<Self>> {
        let event = |channels: &'a Vec<&Channel>| {
            let judgement = rms::judge(&Parts::of(channels)?.rms.iter().collect::<Vec<_>>())?;
            Ok(Self { channels, judgement })
        };
        observations.par_iter().map(event).collect()
    }

    fn group(&self) -> Option<&Group> {
        self.channels[0].group().map(AsRef::as_ref)
    }

    fn time(&self) -> Option<Timestamp> {
        let trigger = self.group().and_then(|g| g.properties().get(names::TRIGGER_TIME)?.as_time());
        trigger.or(self.channels[0].start())
    }

    fn excursion(&self) -> Option<Excursion> {
        self.judgement?.excursion
    }

    fn cells(&self) -> Vec<Cell> {
        let excursion = self.excursion();
        let stated = self.group().and_then(|group| group.properties().text(DISTURBANCE));
        let finding = match excursion {
            Some(Excursion { percent: ..10.0, .. }) => "interruption",
            Some(Excursion { percent: ..100.0, .. }) => "sag",
            Some(_) => "swell",
            None if self.judgement.is_some() => "within ±10 %",
            None => "",
        };
        let lasted = |excursion: Excursion| {
            format!(
                "{}{}",
                if excursion.is_cut_off { "≥ " } else { "" },
                words::duration(excursion.seconds)
            )
        };
        let itic = excursion.map(|excursion| match is_inside_itic(excursion) {
            true => Cell::text("inside"),
            false => Cell::text("outside").with_class("urgent"),
        });
        vec![
            Cell::text(self.time().map_or("undated".into(), words::clock_to_the_millisecond)),
            Cell::text(self.group().map_or("", Group::name)),
            Cell::text(stated.unwrap_or_default().replace('_', " ")),
            Cell::text(finding),
            Cell::figure(excursion.map(|excursion| format!("{:.1} %", excursion.percent))),
            Cell::figure(excursion.map(lasted)),
            itic.unwrap_or_default(),
            Cell::figure(self.group().map(|group| group.id().into())),
        ]
    }

    fn details(&self) -> Result<String> {
        let Parts { waveforms, rms, computed_at } = Parts::of(self.channels)?;
        let rms_heading = match computed_at {
            Some(hertz) => format!(
                "RMS of each cycle at {} Hz, computed from the waveforms",
                words::number(hertz)
            ),
            None => "RMS, as recorded".into(),
        };
        let (mut figures, mut left_out) = (Vec::new(), 0);
        for (channels, heading) in [(waveforms, "Waveforms".into()), (rms, rms_heading)] {
            let shown = layout::first_curves(&channels.iter().collect::<Vec<_>>(), MOST_CURVES);
            left_out += channels.len() - shown.len();
            let drawn = layout::figures(&shown, CHART_WIDTH)?;
            figures.extend(
                drawn.into_iter().map(|figure| Figure { heading: heading.clone(), ..figure }),
            );
        }
        let nominal =
            self.judgement.map(|judgement| format!("{} V", words::number(judgement.nominal)));
        let stated = self.group().into_iter().flat_map(|group| group.properties().iter());
        let facts = (Facts::default().with("Nominal RMS voltage", nominal.unwrap_or_default()))
            .with_all(stated.filter(|(name, _)| !OF_THE_INSTRUMENT.contains(name)));
        let rest = (left_out > 0)
            .then(|| note(&format!("Not drawn: {}.", words::counted(left_out, "channel"))));
        Ok(chart(&figures, 130.0) + &rest.unwrap_or_default() + &facts.into_html())
    }
}

pub(super) fn list(page: &mut Page, events: &[Event]) -> Result<()> {
    let columns = &[
        "Time",
        "Observation",
        "Category in the file",
        "RMS voltage",
        "Magnitude",
        "Duration",
        "ITIC curve",
        "Id",
    ];
    // A page has no room for the charts of a great many, so the worst come first.
    let mut events: Vec<&Event> = events.iter().collect();
    let deviation = |event: &Event| event.excursion().map_or(0.0, |e| (e.percent - 100.0).abs());
    events.sort_by(|a, b| deviation(b).total_cmp(&deviation(a)));
    if events.len() > 1 && events[0].excursion().is_some() {
        page.add(&note("Those furthest from the nominal voltage come first."), "a note");
    }
    let table = Table { open: 1, ..Table::new(&events, "event", columns) };
    table.add_with_details(page, |event| Ok(event.cells()), |event| event.details())
}

fn is_inside_itic(Excursion { percent, seconds, .. }: Excursion) -> bool {
    // An RMS value takes half a cycle, so the slope before 3 ms plays no part.
    let level =
        |curve: &[Point]| curve.iter().rfind(|[from, _]| *from < seconds).unwrap_or(&curve[0])[1];
    (level(&ITIC_LOWER)..=level(&ITIC_UPPER)).contains(&percent)
}

/// Nothing unless the file gives a nominal voltage.
pub(super) fn magnitude_duration(page: &mut Page, events: &[Event]) {
    if events.iter().all(|event| event.judgement.is_none()) {
        return;
    }
    let excursions: Vec<Excursion> = events.iter().filter_map(Event::excursion).collect();
    let place = |[seconds, percent]: Point| [seconds.max(1e-3).log10(), percent];
    let durations: Range = excursions.iter().map(|e| place([e.seconds, 0.0])[0] + 0.2).collect();
    let range = Range::between(-3.0, 2.0).union(durations);
    let guide = |label, corners: &[Point]| {
        let steady = [range.high, corners[corners.len() - 1][1]];
        Trace::new(
            label,
            GREY,
            Shape::Guide(corners.iter().copied().map(place).chain([steady]).collect()),
        )
    };
    let mut traces = vec![guide("ITIC curve", &ITIC_UPPER), guide("", &ITIC_LOWER)];
    for (is_inside, side, colour) in [(true, "inside", BLUE), (false, "outside", RED)] {
        let on_side =
            excursions.iter().filter(|excursion| is_inside_itic(**excursion) == is_inside);
        let dots: Vec<Point> = on_side.map(|e| place([e.seconds, e.percent])).collect();
        let label = format!("{} {side}", words::counted(dots.len(), "event"));
        traces.push(Trace::new(label, colour, Shape::Dots(dots)));
    }
    let x = XAxis { label: "duration".into(), range, marking: Marking::Decades };
    let panels = vec![Panel { covers: Range::between(0.0, 200.0), ..Panel::new("%", traces) }];
    let remark = note(
        "Each dot is an event whose RMS voltage leaves the band of 90 to 110 % of nominal: \
         its worst phase, and the time until all phases are back. Transients within a cycle are not measured.",
    );
    let figure = Figure { heading: String::new(), x, panels };
    page.add(&(chart(&[figure], 280.0) + &remark), "the magnitude-duration chart");
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_itic_curve_tolerates_less_the_longer_an_event_lasts() {
        let is_inside =
            |percent, seconds| is_inside_itic(Excursion { percent, seconds, is_cut_off: false });
        for (percent, longest) in [(0.0, 0.02), (70.0, 0.5), (80.0, 10.0), (120.0, 0.5)] {
            assert!(
                is_inside(percent, longest) && !is_inside(percent, longest * 1.01),
                "{percent} %"
            );
        }
        assert!(!is_inside(121.0, 0.01));
    }
}
