//! The sections for a power-quality monitor.

mod events;
mod itic;
mod spectra;
mod trends;

use meas_core::{Group, Recording, Result, names};
use meas_formats::pqdif::view::names::{EQUIPMENT, VENDOR};

use self::events::Event;
use super::{
    channels,
    page::{Facts, Page},
};
use crate::{choice, observations::Sorted, sets::gather, wording};

/// The properties that an observation takes over from its data source and its settings.
const OF_THE_INSTRUMENT: [&str; 7] = [
    names::INSTRUMENT,
    names::LOCATION,
    VENDOR,
    EQUIPMENT,
    names::SERIAL_NUMBER,
    "time_zone",
    names::NOMINAL_FREQUENCY,
];

pub(super) fn add(page: &mut Page, recording: &Recording) -> Result<()> {
    let instruments = gather(recording.groups(), |group| {
        OF_THE_INSTRUMENT.map(|name| group.properties().text(name))
    });
    let has_several = instruments.len() > 1;
    page.section("Instrument", 10, |page| {
        page.share(&instruments, "instrument", 4000, |page, _, observations| {
            page.add(&instrument(observations[0], observations.len()), "an instrument");
            Ok(())
        })
    })?;
    let Sorted { events, harmonics, trends } = Sorted::of(&choice::with_values(recording));
    let events = Event::all(&events)?;
    page.section("Magnitude and duration", 20, |page| {
        itic::add(page, &events.iter().filter_map(|event| event.judgement).collect::<Vec<_>>());
        Ok(())
    })?;
    page.section("Events", 55, |page| events::list(page, &events))?;
    page.section("Trends", 65, |page| trends::list(page, &trends, has_several))?;
    page.section("Harmonics", 40, |page| spectra::list(page, &harmonics, has_several))?;
    page.section("All series", 100, |page| channels::list(page, recording))
}

fn instrument(first_observation: &Group, observations: usize) -> String {
    let own =
        first_observation.properties().iter().filter(|(name, _)| OF_THE_INSTRUMENT.contains(name));
    Facts::default()
        .with_all(own)
        .with("Observations", wording::grouped(observations as u64))
        .into_html()
}
