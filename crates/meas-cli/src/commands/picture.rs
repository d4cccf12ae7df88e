//! `meas plot` and `meas report`.

use std::path::Path;

use meas_convert::{Dataset, Failure, Input};
use meas_report::{ImageFormat, PlotOptions, ReportOptions};

use super::{for_each_file, open_file, write_output};
use crate::{
    args::{PlotArgs, ReportArgs},
    console::{self, Finished, Status},
};

pub(crate) fn plot(args: &PlotArgs) -> Finished {
    let extension =
        args.output.output.extension().map(|extension| extension.to_string_lossy().to_lowercase());
    let format = match args.to.clone().or(extension).as_deref() {
        Some("svg") => ImageFormat::Svg,
        Some("png") => ImageFormat::Png,
        _ => {
            return Err(Failure::usage(
                "name the output .svg or .png, or give the format with --to",
            ));
        }
    };
    let options = args.input.options(false)?;
    let selection = args.select.selection(options.formats().read().limits());
    let dataset = Input::open(&args.file, &options)
        .and_then(|input| Dataset::new(&[input], &selection))
        .map_err(|error| Failure::new(&args.file, error))?;
    let file_name = || args.file.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let plot = PlotOptions::default()
        .with_title(args.title.clone().unwrap_or_else(file_name))
        .with_size(args.width, args.height)
        .with_all_channels(selection.names_channels());
    let warnings = write_output(&args.file, &args.output, |out| {
        meas_report::plot(dataset.recording(), format, &plot, out)
    })?;
    console::warn(args.file.display(), &[dataset.recording().warnings(), &warnings].concat());
    Ok(Status::Done)
}

pub(crate) fn report(args: &ReportArgs) -> Finished {
    let options = args.read.options()?;
    let mut files = Vec::new();
    let status = for_each_file(&args.files, |path| {
        let file = open_file(path, &options)?;
        console::warn(file.name(), file.recording().warnings());
        files.push(file);
        Ok(Status::Done)
    });
    if status != Status::Done {
        return Ok(status);
    }
    let report = ReportOptions::default().with_thresholds(args.thresholds.thresholds());
    let report = args.title.iter().cloned().fold(report, ReportOptions::with_title);
    let subject =
        if let [only] = &files[..] { Path::new(only.name()) } else { &args.output.output };
    let warnings =
        write_output(subject, &args.output, |out| meas_report::report(&files, &report, out))?;
    console::warn(subject.display(), &warnings);
    Ok(Status::Done)
}
