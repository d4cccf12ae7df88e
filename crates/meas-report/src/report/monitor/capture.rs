//! The charts of one capture: its waveforms, their onset close up, and the RMS.

use meas_core::{
    Channel, Group, Result, Timestamp,
    meaning::{Characteristic, Quantity},
    names,
};
use meas_formats::pqdif::view::names::{EQUIPMENT, VENDOR};
use meas_power::rms;

use crate::{
    chart::{Figure, Range},
    layout,
    measurand::{Topic, is_waveform},
    report::page::{CHART_WIDTH, Facts, chart, note},
    wording,
};

/// The properties that an observation takes over from its data source and its settings.
pub(super) const OF_THE_INSTRUMENT: [&str; 7] = [
    names::INSTRUMENT,
    names::LOCATION,
    VENDOR,
    EQUIPMENT,
    names::SERIAL_NUMBER,
    "time_zone",
    names::NOMINAL_FREQUENCY,
];
/// The seconds around an event's onset that are shown close up, if its waveforms are much longer.
const CLOSE_UP: Range = Range { low: -0.08, high: 0.32 };
/// The most curves drawn of a capture's waveforms, and of its other channels.
const MOST_CURVES: usize = 24;

/// Where an event begins: on the clock, or else in seconds on the capture's axis.
#[derive(Clone, Copy)]
pub(super) struct Onset(pub Option<Timestamp>, pub f64);

/// The charts, and what the observation says of itself.
pub(super) fn details(channels: &[&Channel], onset: Option<Onset>) -> Result<String> {
    let group: Option<&Group> = channels[0].group().map(AsRef::as_ref);
    let (waveforms, others): (Vec<Channel>, Vec<Channel>) =
        channels.iter().copied().cloned().partition(is_waveform);
    let is_rms =
        |channel: &Channel| channel.meaning().characteristic() == Some(&Characteristic::Rms);
    let (recorded, others): (Vec<Channel>, Vec<Channel>) = others.into_iter().partition(is_rms);
    let (computed, heading) = match recorded.iter().any(|channel| Topic::of(channel).is_voltage()) {
        true => Default::default(),
        false => computed_rms(&waveforms, group.and_then(Group::line_frequency))?,
    };
    let trigger = group.and_then(Group::trigger_time).map(|time| Onset(Some(time), 0.0));
    let mut close_up = Vec::new();
    for onset in [onset, trigger].into_iter().flatten() {
        if close_up.is_empty() {
            close_up = around(&waveforms, onset)?;
        }
    }

    let (mut figures, mut left_out) = (Vec::<Figure>::new(), 0);
    let sets = [
        (close_up, "Waveforms at the onset"),
        (waveforms, "Waveforms"),
        (computed, heading.as_str()),
        (recorded, "RMS, as recorded"),
        (others, "Other channels"),
    ];
    for (position, (channels, heading)) in sets.into_iter().enumerate() {
        let shown = layout::first_curves(&channels.iter().collect::<Vec<_>>(), MOST_CURVES);
        // The close-up and the computed RMS repeat the waveforms.
        left_out += if matches!(position, 0 | 2) { 0 } else { channels.len() - shown.len() };
        for mut figure in layout::figures(&shown, CHART_WIDTH)? {
            // An RMS of the waveforms above it lines up with them.
            if let Some(above) =
                figures.last().filter(|above| position == 2 && above.x.label == figure.x.label)
            {
                figure.x.range = figure.x.range.union(above.x.range);
            }
            figures.push(Figure { heading: heading.to_owned(), ..figure });
        }
    }
    let stated = group.into_iter().flat_map(|group| group.properties().iter());
    let facts =
        Facts::default().with_all(stated.filter(|(name, _)| !OF_THE_INSTRUMENT.contains(name)));
    let rest = (left_out > 0)
        .then(|| note(&format!("Not drawn: {}.", wording::counted(left_out, "channel"))));
    Ok(chart(&figures, 130.0) + &rest.unwrap_or_default() + &facts.into_html())
}

/// The RMS of the voltages and currents, and a heading for it.
fn computed_rms(waveforms: &[Channel], stated: Option<f64>) -> Result<(Vec<Channel>, String)> {
    let of =
        |quantity| waveforms.iter().filter(move |own| own.meaning().quantity() == Some(&quantity));
    let alternating = || of(Quantity::Voltage).chain(of(Quantity::Current)).take(MOST_CURVES);
    let mut measured = None;
    for waveform in alternating() {
        if measured.is_none() {
            measured = rms::frequency(waveform, stated)?;
        }
    }
    let Some(hertz) = measured.or(stated) else { return Ok(Default::default()) };
    let mut channels = Vec::new();
    for waveform in alternating() {
        channels.extend(rms::of_waveform(waveform, hertz)?);
    }
    let hertz = wording::rounded(hertz, 3);
    Ok((channels, format!("RMS of each cycle at {hertz} Hz, computed from the waveforms")))
}

/// The waveforms around the onset; nothing unless they are too long for their cycles to show.
fn around(waveforms: &[Channel], Onset(time, offset): Onset) -> Result<Vec<Channel>> {
    let mut parts = Vec::new();
    for waveform in waveforms {
        let onset =
            time.zip(waveform.start()).map_or(offset, |(time, start)| time.seconds_since(start));
        let seconds = layout::seconds(waveform)?.filter(|all| *all > 2.0 * CLOSE_UP.span());
        let Some(per_unit) = waveform.x().seconds_per_unit().filter(|_| seconds.is_some()) else {
            continue;
        };
        // The rate may change along the way, so the places are searched for.
        let position = |offset: f64| -> Result<u64> {
            let (mut low, mut high) = (0, waveform.len());
            while low < high {
                let middle = low.midpoint(high);
                let is_before = waveform.x().values().get(middle)? * per_unit < onset + offset;
                (low, high) = if is_before { (middle + 1, high) } else { (low, middle) };
            }
            Ok(low)
        };
        parts.push(waveform.slice(position(CLOSE_UP.low)?..position(CLOSE_UP.high)?));
    }
    parts.retain(|part| !part.is_empty());
    Ok(parts)
}
