//! Excel workbooks.

use meas_core::{
    Result,
    Setting::{Clock, Describe, Layout, SplitRates, Stored},
};

use super::{
    entry::{Entry, Writer},
    plan::Plan,
    request::Request,
    sheets,
    tables::splits_rates,
};

pub(super) const XLSX: Entry = Entry {
    name: "xlsx",
    title: "Excel",
    extensions: &["xlsx"],
    reader: Some(sheets::XLSX),
    writer: Some(Writer {
        settings: &[Layout, Stored, Clock, SplitRates, Describe],
        numbers_files: splits_rates,
        ..Writer::new(plan)
    }),
};

#[cfg(feature = "excel")]
fn plan<'a>(request: &'a Request<'a>) -> Result<Plan<'a>> {
    use meas_table::export::xlsx::{self, Sheet};

    use super::plan::Part;

    let sheets = Sheet::all(request.dataset, &request.options.table)?;
    let layout = sheets.first().map(Sheet::layout);
    let warnings = sheets.iter().flat_map(Sheet::warnings).collect();
    let workbook = |sheets: Vec<Sheet>| {
        Part::new(move |out, progress| xlsx::write(request.dataset, &sheets, out, progress))
    };
    let parts = if splits_rates(request.options) {
        let numbered = |(number, sheet)| Part { number: Some(number), ..workbook(vec![sheet]) };
        (1..).zip(sheets).map(numbered).collect()
    } else {
        vec![workbook(sheets)]
    };
    Ok(Plan { parts, layout, warnings, ..Plan::default() })
}

#[cfg(not(feature = "excel"))]
fn plan<'a>(_: &Request<'a>) -> Result<Plan<'a>> {
    Err(meas_core::Error::unsupported("Excel needs a build with the feature `excel`"))
}
