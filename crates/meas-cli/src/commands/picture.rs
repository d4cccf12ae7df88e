//! `meas plot` and `meas report`.

use std::path::{Path, PathBuf};

use meas_convert::{Dataset, Failure, Input, InputOptions, Selection};
use meas_core::{Setting, figures::counted};
use meas_report::{ImageFormat, PlotOptions, ReportOptions, Subject};

use super::{find, for_each_file, open, write_output};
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
    let Some((subject, dataset)) = open_merged(&args.files, &options, &selection)? else {
        return Ok(Status::Failed);
    };
    let name = || subject.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let plot = PlotOptions::default()
        .with_title(args.title.clone().unwrap_or_else(name))
        .with_size(args.width, args.height)
        .with_all_channels(selection.names_channels());
    let warnings = write_output(&subject, &args.output, |out| {
        meas_report::plot(dataset.recording(), format, &plot, out)
    })?;
    console::warn(subject.display(), &warnings);
    Ok(Status::Done)
}

pub(crate) fn report(args: &ReportArgs, given: Vec<Setting>) -> Finished {
    let options = args.input.options(false)?.with_given(given);
    let selection = args.select.selection(options.formats().read().limits());
    if !selection.is_everything() {
        let Some((subject, dataset)) = open_merged(&args.files, &options, &selection)? else {
            return Ok(Status::Failed);
        };
        let name = subject.to_string_lossy();
        return write_report(
            args,
            &subject,
            &[Subject::new(&name, "a selection", dataset.recording())],
        );
    }
    let mut inputs = Vec::new();
    let status = for_each_file(&args.files, |path| {
        let input = open(path, &options)?;
        console::warn(input.name(), input.recording().warnings());
        inputs.push(input);
        Ok(Status::Done)
    });
    if status != Status::Done {
        return Ok(status);
    }
    let subject =
        if let [only] = &inputs[..] { Path::new(only.name()) } else { &args.output.output };
    write_report(args, subject, &inputs.iter().map(subject_of).collect::<Vec<_>>())
}

fn subject_of(input: &Input) -> Subject<'_> {
    match input.file() {
        Some(file) => file.into(),
        None => Subject::new(input.name(), input.format_title(), input.recording()),
    }
}

fn write_report(args: &ReportArgs, name: &Path, subjects: &[Subject]) -> Finished {
    let mut options = ReportOptions::default()
        .with_thresholds(args.thresholds.thresholds())
        .with_power(args.power.options())
        .with_limits(args.power.limits.open()?);
    if let Some(title) = &args.title {
        options = options.with_title(title);
    }
    let warnings =
        write_output(name, &args.output, |out| meas_report::report_on(subjects, &options, out))?;
    console::warn(name.display(), &warnings);
    Ok(Status::Done)
}

/// The files as one dataset, and what to call them. `None` once their failures are printed.
fn open_merged(
    paths: &[PathBuf],
    options: &InputOptions,
    selection: &Selection,
) -> Result<Option<(PathBuf, Dataset)>, Failure> {
    let files = find(paths)?;
    let name = match (&files[..], paths) {
        ([only], _) => only.clone(),
        (_, [folder]) if folder.is_dir() => folder.clone(),
        _ => counted(files.len(), "file").into(),
    };
    let dataset = match Dataset::open(&files, options, selection) {
        Ok(dataset) => dataset,
        Err(failures) => {
            failures.iter().for_each(|failure| _ = console::fail(failure));
            return Ok(None);
        }
    };
    console::warn(name.display(), dataset.unused_settings());
    console::warn(name.display(), dataset.recording().warnings());
    Ok(Some((name, dataset)))
}
