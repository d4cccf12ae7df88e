//! The sections for power-quality monitors and fault recorders: one file's, or a whole site's.

mod capture;
mod events;
mod itic;
mod spectra;
mod trends;
mod typed;
mod verdicts;

use std::collections::HashMap;

use meas_core::{Channel, Group, Recording, Result, Warning};
use meas_power::{LimitSet, Options, Survey};
use rayon::prelude::*;

use self::{capture::OF_THE_INSTRUMENT, events::Names};
use super::{
    page::{Facts, Page, note},
    subject::Subject,
};
use crate::{
    choice, markup::escape, measurand::Topic, observations::Sorted, sets::gather, wording,
};

/// The verdicts, the events and the trends of these recordings together.
///
/// `is_complete` is false where other sections will draw the channels, so that only findings show.
pub(super) fn add(
    page: &mut Page,
    subjects: &[&Subject],
    (options, limits): (&Options, &LimitSet),
    is_complete: bool,
) -> Result<()> {
    let mut survey = Survey::new(options)?;
    let mut unused = Vec::new();
    for subject in subjects {
        let in_file = |error: meas_core::Error| match subjects.len() {
            1 => error,
            _ => error.within(subject.name),
        };
        let warnings = survey.add(subject.short_name(), subject.recording).map_err(in_file)?;
        unused.extend(warnings.into_iter().map(|warning| match subjects.len() {
            1 => warning,
            _ => warning.within(subject.short_name()),
        }));
    }
    let (events, quality) = (survey.events(), survey.quality(limits));

    let recordings: Vec<Recording> = subjects
        .iter()
        .map(|subject| typed::with_meanings(subject.recording))
        .collect::<Result<_>>()?;
    let (mut captures, mut harmonics, mut trends) = (HashMap::new(), Vec::new(), Vec::new());
    for (input, recording) in recordings.iter().enumerate() {
        let sorted = Sorted::of(&choice::with_values(recording));
        for capture in sorted.events {
            captures.insert((input, capture[0].group().map(|group| group.id())), capture);
        }
        harmonics.extend(sorted.harmonics);
        trends.extend(sorted.trends);
    }
    // A curve is drawn in the order of its pieces, whatever order the files came in.
    if subjects.len() > 1 {
        trends.sort_by_key(|channel| channel.start().map(|start| start.utc_nanos()));
    }
    let groups = || recordings.iter().flat_map(Recording::groups);
    let names = Names {
        instruments: gather(groups(), |group| (group.instrument(), group.location())).len() > 1,
        files: subjects.len() > 1,
    };

    page.section("Verdicts", 20, |page| {
        verdicts::add(page, &quality.rows, limits.name(), names.instruments)?;
        if quality.rows.is_empty() && (subjects.len() > 1 || !quality.warnings.is_empty()) {
            let text =
                format!("No verdicts: no trend here has values to hold against {}.", limits.name());
            page.add(&note(&text), "a note");
        }
        cautions(page, &quality.warnings);
        Ok(())
    })?;
    page.section("Events", 55, |page| {
        itic::add(page, &events.rows);
        cautions(page, &[events.warnings, unused].concat());
        if events.rows.is_empty() && subjects.len() > 1 {
            let text = match survey.can_show_events() {
                true => "No event is recorded in these files.",
                false => "These files have no voltage waveforms, cycle-by-cycle RMS values or logs, and so show no events.",
            };
            page.add(&note(text), "a note");
        }
        events::list(page, &events.rows, &captures, names)
    })?;
    if !is_complete {
        return Ok(());
    }
    page.section("Trends", 65, |page| {
        let measured = without_zeros(page, trends)?;
        trends::list(page, &measured, names.instruments)
    })?;
    page.section("Harmonics", 40, |page| {
        let measured = without_zeros(page, harmonics)?;
        spectra::list(page, &measured, names.instruments)
    })?;
    for observation in events.rows.iter().flat_map(|event| &event.observations) {
        captures.remove(&(observation.input, observation.group.as_deref()));
    }
    page.section("Other captures", 50, |page| events::list_others(page, &captures, subjects))
}

/// Shows the warnings, and passes them on so that a face can add what its user may do about them.
fn cautions(page: &mut Page, warnings: &[Warning]) {
    for warning in warnings.iter().take(10) {
        let text = wording::heading_case(warning.message());
        page.add(&format!("<p class=\"warnings\">{}.</p>\n", escape(&text)), "a caution");
        page.pass_on(warning.clone());
    }
}

/// Leaves out the channels of nothing but zeros, which a meter writes for an input that it lacks.
fn without_zeros<'a>(page: &mut Page, channels: Vec<&'a Channel>) -> Result<Vec<&'a Channel>> {
    let is_zero = |channel: &&Channel| {
        let stats = channel.values().stats()?;
        Ok(stats.min() == Some(0.0) && stats.max() == Some(0.0) && !channel.meaning().is_state())
    };
    let zeros: Vec<bool> = channels.par_iter().map(is_zero).collect::<Result<_>>()?;
    let (zeros, measured): (Vec<_>, Vec<_>) =
        channels.into_iter().zip(zeros).partition(|(_, is_zero)| *is_zero);
    if !zeros.is_empty() {
        let titles =
            gather(zeros.iter().map(|(channel, _)| Topic::of(channel).title()), Clone::clone);
        let titles: Vec<&str> = titles.iter().map(|same| same[0].as_str()).collect();
        let count = wording::counted(zeros.len(), "channel");
        page.add(
            &note(&format!("All zeros, and not drawn: {count}, of {}.", titles.join(", "))),
            "a note",
        );
    }
    Ok(measured.into_iter().map(|(channel, _)| channel).collect())
}

/// What the recordings say of their instruments.
pub(super) fn instruments(page: &mut Page, subjects: &[&Subject]) -> Result<()> {
    let groups = subjects.iter().flat_map(|subject| subject.recording.groups());
    let instruments =
        gather(groups, |group| OF_THE_INSTRUMENT.map(|name| group.properties().text(name)));
    page.section("Instrument", 10, |page| {
        page.share(&instruments, "instrument", 4000, |page, _, observations| {
            page.add(&instrument(observations[0], observations.len()), "an instrument");
            Ok(())
        })
    })
}

fn instrument(first_observation: &Group, observations: usize) -> String {
    let own =
        first_observation.properties().iter().filter(|(name, _)| OF_THE_INSTRUMENT.contains(name));
    Facts::default()
        .with_all(own)
        .with("Observations", wording::grouped(observations as u64))
        .into_html()
}
