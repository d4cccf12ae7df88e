//! `meas plot` and `meas report`.

use std::path::Path;

use meas_convert::{Dataset, Failure};
use meas_core::{Setting, figures::counted};
use meas_report::{ImageFormat, PlotOptions, ReportOptions};

use super::{find, for_each_file, open_file, write_output};
use crate::{
    args::{PlotArgs, ReportArgs},
    console::{self, Finished, Status},
};

pub(crate) fn plot(args: &PlotArgs, given: Vec<Setting>) -> Finished {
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
    let options = args.input.options(false)?.with_given(given);
    let selection = args.select.selection(options.formats().read().limits());
    let files = find(&args.files)?;
    let dataset = match Dataset::open(&files, &options, &selection) {
        Ok(dataset) => dataset,
        Err(failures) => return Ok(console::fail_all(&failures)),
    };
    let subject = match (&files[..], &args.files[..]) {
        ([only], _) => only.clone(),
        (_, [folder]) if folder.is_dir() => folder.clone(),
        _ => counted(files.len(), "file").into(),
    };
    let name = || subject.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let plot = PlotOptions::default()
        .with_title(args.title.clone().unwrap_or_else(name))
        .with_size(args.width, args.height)
        .with_all_channels(selection.names_channels());
    let warnings = write_output(&subject, &args.output, |out| {
        meas_report::plot(dataset.recording(), format, &plot, out)
    })?;
    let all = [dataset.unused_settings(), dataset.recording().warnings(), &warnings];
    console::warn(subject.display(), &all.concat());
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
