//! Plots and reports.

use std::path::{Path, PathBuf};

use meas_convert::Dataset;
use meas_core::{Result, Warning};
use meas_power::LimitSet;
use meas_report::{ImageFormat, PlotOptions, ReportOptions, Subject};
use pyo3::{
    prelude::*,
    types::{PyBytes, PyDict},
};

use crate::{
    errors::{OrRaise, messages},
    input::Input,
    keywords::{Keywords, With},
    options,
    watch::watched,
};

/// The content, and the warnings.
type Drawn<'py> = (Bound<'py, PyBytes>, Vec<String>);

/// As PNG or as SVG.
#[pyfunction]
pub(crate) fn plot<'py>(
    input: &Input,
    png: bool,
    options: &Bound<'py, PyDict>,
) -> PyResult<Drawn<'py>> {
    let (selection, plot) = Keywords::read(options, |keywords| {
        let selection = options::selection(keywords, &input.origin.options)?;
        let file_name = Path::new(&input.origin.name).file_name().unwrap_or_default();
        let plot = PlotOptions::default()
            .with_title(keywords.take("title")?.unwrap_or_else(|| file_name.display().to_string()))
            .with_size(keywords.take("width")?.unwrap_or(1200), keywords.take("height")?)
            .with_all_channels(selection.names_channels());
        Ok((selection, plot))
    })?;
    let format = if png { ImageFormat::Png } else { ImageFormat::Svg };
    draw(options.py(), input, move |input, out| {
        let dataset = Dataset::new(input.files(), &selection)?;
        let drawing = meas_report::plot(dataset.recording(), format, &plot, out)?;
        Ok([input.new_warnings(dataset.recording()), drawing].concat())
    })
}

#[pyfunction]
pub(crate) fn report<'py>(input: &Input, options: &Bound<'py, PyDict>) -> PyResult<Drawn<'py>> {
    let (selection, report) = Keywords::read(options, |keywords| {
        let power = meas_power::Options::default()
            .with_nominal(keywords.take::<f64>("nominal")?)
            .with_frequency(keywords.take::<f64>("frequency")?)
            .given(keywords.seconds("aggregate")?, meas_power::Options::with_aggregate);
        let limits = keywords.take::<PathBuf>("limits")?;
        let limits = limits.map(|name| LimitSet::open(&name).or_raise(keywords.py(), &name));
        let report = ReportOptions::default()
            .with_power(power)
            .given(limits.transpose()?, ReportOptions::with_limits)
            .given(keywords.take::<String>("title")?, ReportOptions::with_title)
            .with_thresholds(options::thresholds(keywords)?);
        Ok((options::selection(keywords, &input.origin.options)?, report))
    })?;
    draw(options.py(), input, move |input, out| {
        if selection.is_everything() {
            let subjects: Vec<_> = input.files().iter().map(subject_of).collect();
            return meas_report::report_on(&subjects, &report, out);
        }
        let dataset = Dataset::new(input.files(), &selection)?;
        let subject = Subject::new(&input.origin.name, "a selection", dataset.recording());
        let drawing = meas_report::report_on(&[subject], &report, out)?;
        Ok([input.new_warnings(dataset.recording()), drawing].concat())
    })
}

fn subject_of(input: &meas_convert::Input) -> Subject<'_> {
    match input.file() {
        Some(file) => file.into(),
        None => Subject::new(input.name(), input.format_title(), input.recording()),
    }
}

fn draw<'py>(
    py: Python<'py>,
    input: &Input,
    write: impl FnOnce(&Input, &mut Vec<u8>) -> Result<Vec<Warning>> + Send + 'static,
) -> PyResult<Drawn<'py>> {
    let own = input.clone();
    let drawn = watched(py, input.origin.threads(), None, move |_| {
        let mut content = Vec::new();
        write(&own, &mut content).map(|warnings| (content, warnings))
    })?;
    let (content, warnings) = drawn.or_raise(py, &input.origin.name)?;
    Ok((PyBytes::new(py, &content), messages(&warnings)))
}

/// Writes a file whole or not at all.
#[pyfunction]
pub(crate) fn save(py: Python<'_>, path: PathBuf, content: &[u8], force: bool) -> PyResult<()> {
    let write = || meas_convert::write_file(&path, force, |out| Ok(out.write_all(content)?));
    py.detach(write).or_raise(py, &path)
}
