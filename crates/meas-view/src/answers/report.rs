//! The report on one file.

use meas_convert::{Failure, Input};
use meas_report::{ReportOptions, Subject, report_on};

use crate::{Viewer, query::Query};

pub(crate) fn report(viewer: &Viewer, query: &Query) -> Result<Vec<u8>, Failure> {
    let file = viewer.files.open(query.required("file")?)?;
    let whole = file.input.as_ref().filter(|_| viewer.files.options.selection.is_everything());
    let format = whole.map_or("a selection", Input::format_title);
    let subject = whole
        .and_then(Input::file)
        .map_or(Subject::new(&file.name, format, &file.recording), Subject::from);
    let mut html = Vec::new();
    report_on(&[subject], &ReportOptions::default(), &mut html)
        .map_err(|error| Failure::new(&file.name, error))?;
    Ok(html)
}
