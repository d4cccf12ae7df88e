//! The list of events, each with its waveforms and its RMS.

use meas_core::{Channel, Group, Result, Timestamp};
use meas_formats::pqdif::view::names::DISTURBANCE;
use meas_power::{Excursion, Judgement, is_line_voltage, judge, rms};
use rayon::prelude::*;

use super::OF_THE_INSTRUMENT;
use crate::{
    chart::{Figure, Range},
    layout, measurand,
    report::{
        page::{CHART_WIDTH, Facts, Page, chart, note},
        table::{Cell, Table},
    },
    wording,
};

/// The seconds around an event's onset that are shown close up, if its waveforms are much longer.
const CLOSE_UP: Range = Range { low: -0.08, high: 0.32 };
/// The most curves drawn of an event's waveforms, and of its other channels.
const MOST_CURVES: usize = 24;

pub(super) struct Event<'a> {
    channels: &'a [&'a Channel],
    pub judgement: Option<Judgement>,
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
            channels.iter().copied().cloned().partition(measurand::is_waveform);
        let mut parts = Self { waveforms, rms, computed_at: None };
        let voltage = parts.waveforms.iter().find(|channel| is_line_voltage(channel));
        if !parts.rms.iter().any(is_line_voltage)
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
            let judgement = judge(&Parts::of(channels)?.rms)?;
            Ok(Self { channels, judgement })
        };
        observations.par_iter().map(event).collect()
    }

    fn group(&self) -> Option<&Group> {
        self.channels[0].group().map(AsRef::as_ref)
    }

    fn time(&self) -> Option<Timestamp> {
        let trigger = self.group().and_then(Group::trigger_time);
        trigger.or(self.channels[0].start())
    }

    fn excursion(&self) -> Option<Excursion> {
        self.judgement?.excursion
    }

    fn stand_in(&self) -> Option<f64> {
        self.judgement?.reference.stand_in
    }

    /// The waveforms around the onset; nothing unless they are too long for their cycles to show.
    fn close_up(&self, waveforms: &[Channel]) -> Result<Vec<Channel>> {
        let mut parts = Vec::new();
        for waveform in waveforms {
            let trigger = || Some(self.time()?.seconds_since(waveform.start()?));
            let onset = self.excursion().map(|excursion| excursion.start).or_else(trigger);
            if let Some((onset, per_unit)) = onset.zip(waveform.x().seconds_per_unit())
                && let Some(seconds) =
                    layout::seconds(waveform)?.filter(|all| *all > 2.0 * CLOSE_UP.span())
            {
                let lead = onset - waveform.x().values().get(0)? * per_unit;
                let position =
                    |offset: f64| ((lead + offset) / seconds * waveform.len() as f64) as u64;
                parts.push(waveform.slice(position(CLOSE_UP.low)..position(CLOSE_UP.high)));
            }
        }
        Ok(parts)
    }

    fn cells(&self) -> Vec<Cell> {
        let excursion = self.excursion();
        let stated = self.group().and_then(|group| group.properties().text(DISTURBANCE));
        let mark = if self.stand_in().is_some() { "* " } else { "" };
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
                wording::duration(excursion.duration())
            )
        };
        let itic = excursion.map(|excursion| match excursion.is_tolerated() {
            true if excursion.is_cut_off => Cell::text("inside so far"),
            true => Cell::text("inside"),
            false => Cell::text("outside").with_class("urgent"),
        });
        vec![
            Cell::text(
                self.time()
                    .map_or("undated".into(), |time| wording::clock(wording::nearest(time, 1e-3))),
            ),
            Cell::text(self.group().map_or("", Group::name)),
            Cell::text(stated.unwrap_or_default().replace('_', " ")),
            Cell::text(finding),
            Cell::figure(excursion.map(|excursion| format!("{mark}{:.1} %", excursion.percent))),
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
                wording::number(hertz)
            ),
            None => "RMS, as recorded".into(),
        };
        let close_up = (self.close_up(&waveforms)?, "Waveforms at the onset".into());
        let (mut figures, mut left_out) = (Vec::<Figure>::new(), [0; 3]);
        let sets = [close_up, (waveforms, "Waveforms".into()), (rms, rms_heading)];
        for ((channels, heading), left_out) in sets.into_iter().zip(&mut left_out) {
            let shown = layout::first_curves(&channels.iter().collect::<Vec<_>>(), MOST_CURVES);
            *left_out = channels.len() - shown.len();
            let drawn = layout::figures(&shown, CHART_WIDTH)?.into_iter();
            figures.extend(drawn.map(|figure| Figure { heading: heading.clone(), ..figure }));
        }
        // An RMS of the waveforms above it lines up with them.
        if let ([.., waveforms, rms], Some(_)) = (&mut figures[..], computed_at)
            && waveforms.x.label == rms.x.label
            && rms.heading.starts_with("RMS")
        {
            rms.x.range = rms.x.range.union(waveforms.x.range);
        }
        let left_out = left_out[1..].iter().sum();
        let volts =
            |volts: Option<f64>| volts.map(|v| wording::number(v) + " V").unwrap_or_default();
        let stated = self.group().into_iter().flat_map(|group| group.properties().iter());
        let facts = Facts::default()
            .with("Nominal RMS voltage", volts(self.judgement.map(|own| own.reference.nominal)))
            .with("Voltage around the event, taken as 100 %", volts(self.stand_in()))
            .with_all(stated.filter(|(name, _)| !OF_THE_INSTRUMENT.contains(name)));
        let rest = (left_out > 0)
            .then(|| note(&format!("Not drawn: {}.", wording::counted(left_out, "channel"))));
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
    if events.iter().any(|event| event.stand_in().is_some()) {
        let caution = "<p class=\"warnings\">* The file's nominal voltage is far from all the recorded values, \
            as if it were of the other side of a transformer. The voltage around the event is taken as 100 %.</p>";
        page.add(caution, "a caution");
    }
    let table = Table { open: 1, ..Table::new(&events, "event", columns) };
    table.add_with_details(page, |event| Ok(event.cells()), |event| event.details())
}
