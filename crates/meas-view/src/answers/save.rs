//! Saves the ticked channels and the range that is shown, as a conversion would.

use std::{
    collections::HashSet,
    io::{self, Write},
    path::Path,
};

use meas_convert::{Conversion, Dataset, Failure, Outcome, OutputFormat, Selection, Sources};
use meas_core::{Channel, Error, Warning, decimal, figures::counted};
use meas_report::zoom::Axis;
use serde_json::{Value, json};

use super::patterns::{patterns, with_channels};
use crate::{
    Saving, Viewer,
    query::{Query, Window, wrong},
    shown::{Chosen, part},
};

/// How much of a result a preview makes, to find what only shows in writing.
const PREVIEW_BYTES: usize = 1 << 20;

struct Job {
    saving: Saving,
    sources: Sources,
    conversion: Conversion,
    /// How many channels were asked for, and how many others come along.
    counts: [usize; 2],
}

/// Says what saving would give: the files, what they lack, and the command that makes them.
pub(crate) fn preview(viewer: &Viewer, query: &Query) -> Result<Value, Failure> {
    let (job, options) = (Job::new(viewer, query)?, &viewer.files.options);
    let mut trial = Trial::default();
    let outcome = job.deliver(0, &mut trial);
    if let Some(failure) = outcome.failures().first().filter(|_| trial.bytes <= PREVIEW_BYTES) {
        return Err(Failure::new(&job.saving.output, failure.error().clone()));
    }
    let [count, others] = job.counts;
    let others = (others > 0).then(|| {
        Warning::new(format!(
            "the result also has {} of like name",
            counted(others, "other channel")
        ))
    });
    let ticked = Chosen::new(&viewer.files, query.choices()?)?.count();
    let elsewhere = (ticked > count).then(|| {
        Warning::new(format!(
            "this leaves out {} in panels that show another range; Whole brings all back",
            counted(ticked - count, "ticked channel")
        ))
    });
    let range = job.saving.range.as_ref().map(|[from, until]| format!("from {from} until {until}"));
    Ok(json!({
        "summary": format!("{}, {}", counted(count, "channel"), range.as_deref().unwrap_or("whole")),
        "files": outcome.written().iter().map(|path| path.to_string_lossy()).collect::<Vec<_>>(),
        "warnings": options.worded(elsewhere.iter().chain(&others).chain(outcome.warnings())),
        "command": options.command.as_ref().map(|command| command(&job.saving)),
    }))
}

/// Writes one of the files that the preview lists.
pub(crate) fn save(
    viewer: &Viewer,
    query: &Query,
    out: &mut (dyn Write + Send),
) -> Result<(), Failure> {
    let outcome = Job::new(viewer, query)?.deliver(query.optional("part")?.unwrap_or(0), out);
    outcome.failures().first().cloned().map_or(Ok(()), Err)
}

impl Job {
    /// With a `figure`, the part of its axis that is shown is saved, of the figures that show it.
    fn new(viewer: &Viewer, query: &Query) -> Result<Self, Failure> {
        let (files, format) = (&viewer.files, query.required("to")?);
        let options = &files.options;
        let (chosen, range) = match query.optional("figure")? {
            Some(figure) => of_figure(viewer, query, figure)?,
            None => (Chosen::new(files, query.choices()?)?, None),
        };
        let paths: Vec<_> = chosen.0.iter().flat_map(|(file, _)| file.paths.clone()).collect();
        let output = output_name(paths.first().ok_or_else(|| wrong("c"))?, format);
        let inputs = if files.are_all(&paths) { files.given.clone() } else { paths.clone() };
        let open = chosen.0.iter().map(|(file, _)| file.input.clone()).collect::<Option<_>>();
        let sources = open.map_or(Sources::Paths(paths), Sources::Open);

        let choose = |selection: &Selection| {
            let dataset = match &sources {
                Sources::Open(inputs) => {
                    Dataset::new(inputs, selection).map_err(Failure::of_request)
                }
                Sources::Paths(paths) => Dataset::open(paths, &options.input, selection)
                    .map_err(|mut all| all.swap_remove(0)),
            };
            dataset.map(|dataset| dataset.recording().clone())
        };
        let (channels, others) = patterns(&chosen, &options.selection, choose)?;
        let mut selection = with_channels(&options.selection, &channels);
        // Read back from their text, so that a command with that text gives the same result.
        if let Some([from, until]) = &range {
            let bound = |text: &str| text.parse().map_err(Failure::of_request);
            selection = selection.with_from(bound(from)?).with_until(bound(until)?);
        }
        let conversion = Conversion::default().with_input(options.input.clone());
        Ok(Self {
            saving: Saving { inputs, channels, range, format, output },
            sources,
            conversion: conversion.with_selection(selection).with_format(format),
            counts: [chosen.count(), others],
        })
    }

    fn deliver(&self, part: usize, out: &mut (dyn Write + Send)) -> Outcome {
        self.conversion.deliver(&self.sources, Path::new(&self.saving.output), part, out)
    }
}

fn of_figure(
    viewer: &Viewer,
    query: &Query,
    figure: usize,
) -> Result<(Chosen, Option<[String; 2]>), Failure> {
    let shown = viewer.shown(query)?;
    let axes = shown.chart.axes();
    let axis = axes.get(figure).ok_or_else(|| wrong("figure"))?;
    let windows = query.windows()?;
    let alike = (0..axes.len())
        .filter(|other| *other == figure || shows_the_same_time(axis, &axes[*other], &windows));
    let ids: HashSet<&str> = alike.flat_map(|figure| shown.chart.ids_in(figure)).collect();
    // With one figure, the channels that did not fit in the picture are meant too.
    let is_in_it = |channel: &Channel| axes.len() == 1 || ids.contains(channel.id());
    let chosen = shown.chosen.keeping(shown.chosen.channels().iter().map(is_in_it));
    let range = part(axis, &windows)
        .map(|part| bounds(axis, part, &chosen, &viewer.files.options.selection));
    let range = range.transpose().map_err(|error| Failure::new(chosen.title(), error))?;
    Ok((chosen, range))
}

/// Whether most of what `other` shows lies in what `axis` shows, as with an event's RMS values.
fn shows_the_same_time(axis: &Axis, other: &Axis, windows: &[Window]) -> bool {
    let (Some(zero), Some(other_zero), None, None) =
        (axis.zero, other.zero, &axis.unit, &other.unit)
    else {
        return false;
    };
    let shown = |axis: &Axis| part(axis, windows).unwrap_or(axis.whole);
    let ([low, high], shift) = (shown(axis), other_zero.seconds_since(zero));
    let [first, last] = shown(other).map(|end| end + shift);
    high.min(last) - low.max(first) > (last - first) / 2.0
}

/// A part of an axis as a selection's range: in x where that means the same to each channel, and
/// else by the clock.
fn bounds(
    axis: &Axis,
    part: [f64; 2],
    chosen: &Chosen,
    selection: &Selection,
) -> Result<[String; 2], Error> {
    let channels = chosen.channels();
    let units: Vec<f64> = channels.iter().filter_map(|one| one.x().seconds_per_unit()).collect();
    let unit = units.first().filter(|first| units.iter().all(|unit| unit == *first));
    let is_moved = selection.joins() || selection.resamples();
    let counts_from_zero =
        |channel: &Channel| channel.start() == axis.zero && channel.events().is_empty();
    match (axis.zero, unit) {
        _ if axis.unit.is_some() => Ok(part.map(|x| x.to_string())),
        (Some(zero), _) if is_moved || unit.is_none() || !channels.iter().all(counts_from_zero) => {
            match part.map(|seconds| zero.add_seconds(seconds)) {
                [Some(from), Some(until)] => Ok([from, until].map(|time| time.to_string())),
                _ => Err(Error::invalid("the range lies beyond the calendar")),
            }
        }
        (_, Some(unit)) => {
            Ok(part.map(|seconds| decimal::product(seconds, unit.recip()).to_string()))
        }
        // Where files are merged, a range is in seconds.
        _ if chosen.0.len() > 1 || is_moved => Ok(part.map(|seconds| seconds.to_string())),
        _ => Err(Error::invalid("these channels count time in different units; save each alone")),
    }
}

/// Named after the input, but never as it is, so that the command cannot write over it.
fn output_name(input: &Path, format: OutputFormat) -> String {
    let stem = input.file_stem().unwrap_or_default().to_string_lossy();
    let stem: String =
        stem.chars().take(80).map(|c| if c.is_alphanumeric() { c } else { '_' }).collect();
    // One file, where the usual `.cfg` and `.dat` would be two downloads.
    let extension = if format == OutputFormat::Comtrade { "cff" } else { format.extension() };
    format!("{stem}-view.{extension}")
}

/// Takes the beginning of a result, and then fails.
#[derive(Default)]
struct Trial {
    bytes: usize,
}

impl Write for Trial {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.bytes += bytes.len();
        if self.bytes > PREVIEW_BYTES { Err(io::Error::other("enough")) } else { Ok(bytes.len()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
