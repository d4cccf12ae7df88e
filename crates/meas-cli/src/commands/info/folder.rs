//! The overview of a folder: a line for each file, or for each of its batteries.

use meas_convert::{Failure, Input, InputOptions};
use meas_core::{
    Channel, Result,
    figures::{counted, grouped},
};
use meas_signal::clock;

use super::{
    battery::Fleet,
    figures::{clipped, time},
};
use crate::{
    args::InfoArgs,
    commands::{for_each_file, open},
    console::{self, Finished, Status},
    grid::{self, Row},
};

const HEADINGS: [&str; 8] =
    ["file", "format", ">channels", ">values", "from", "until", "holds", ""];

pub(super) fn list(args: &InfoArgs, options: &InputOptions) -> Finished {
    let (mut rows, mut fleet) = (Vec::new(), Fleet::default());
    let status = for_each_file(&args.files, |path| {
        let input = open(path, options)?;
        console::warn(input.name(), &input.assessment_warnings());
        if fleet.add(&input, &args.thresholds.thresholds()) {
            console::warn(input.name(), input.recording().warnings());
        } else {
            rows.push(row(&input).map_err(|error| Failure::new(path, error))?);
        }
        Ok(Status::Done)
    });
    if !rows.is_empty() {
        console::print(|out| grid::print(out, &HEADINGS, &rows))?;
    }
    console::print(|out| fleet.print(out, rows.is_empty()))?;
    Ok(status)
}

fn row(input: &Input) -> Result<Row> {
    let (channels, warnings) = (input.recording().channels(), input.recording().warnings());
    let [from, until] = clock::span(channels)?.map(|ends| ends.map(time)).unwrap_or_default();
    let values = channels.iter().map(Channel::len).fold(0, u64::saturating_add);
    let names: Vec<&str> = channels.iter().take(8).map(Channel::name).collect();
    Ok(Row::from_iter([
        input.name().to_owned(),
        input.format_name().to_owned(),
        grouped(channels.len() as u64).to_string(),
        grouped(values).to_string(),
        from,
        until,
        clipped(&names.join(", "), 32),
        if warnings.is_empty() { String::new() } else { counted(warnings.len(), "warning") },
    ]))
}
