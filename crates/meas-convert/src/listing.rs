//! Writes rows of results, such as events, in the table formats. Not part of the stable interface.

use std::{io::Write, path::Path};

use meas_core::{Error, Hint, Result, Setting, Timestamp, Value, Warning};
use meas_table::{CsvOptions, Table, export};
use serde_json::{Map, Value as Json};

use crate::formats::OutputFormat;

const FORMATS: [OutputFormat; 5] = [
    OutputFormat::Csv,
    OutputFormat::Xlsx,
    OutputFormat::Parquet,
    OutputFormat::Arrow,
    OutputFormat::Json,
];

/// Rows of named cells.
#[derive(Clone, Debug)]
pub struct Listing {
    name: &'static str,
    columns: Vec<(&'static str, Value)>,
    rows: Vec<Vec<Option<Value>>>,
}

impl Listing {
    /// Each column has the type of the value beside its name, and each row a cell for each column.
    pub fn new(
        name: &'static str,
        columns: Vec<(&'static str, Value)>,
        rows: Vec<Vec<Option<Value>>>,
    ) -> Self {
        Self { name, columns, rows }
    }

    /// The format that is asked for, or else that of the path. Standard output gets CSV.
    ///
    /// # Errors
    ///
    /// If that is no format for rows.
    pub fn format(path: &Path, asked: Option<OutputFormat>) -> Result<OutputFormat> {
        let format =
            asked.or(OutputFormat::of_path(path)).or((path == "-").then_some(OutputFormat::Csv));
        format.filter(|format| FORMATS.contains(format)).ok_or_else(|| {
            let found = format.map_or_else(|| path.display().to_string(), |own| own.to_string());
            let names = FORMATS.map(OutputFormat::name).join(", ");
            Error::invalid(format!("expected a table format ({names}), found {found}"))
                .with_hint(Hint::Choose(Setting::To, "names one"))
        })
    }

    /// Each row as a JSON object.
    pub fn objects(&self) -> impl Iterator<Item = Map<String, Json>> {
        self.rows.iter().map(|row| {
            let cells = row.iter().map(|cell| cell.as_ref().map_or(Json::Null, json));
            self.columns.iter().map(|(name, _)| (*name).to_owned()).zip(cells).collect()
        })
    }

    /// Writes the rows in a [`format`](Self::format), and says what that changed in them.
    ///
    /// # Errors
    ///
    /// If the format or the dialect cannot hold them, this build lacks the format, or writing fails.
    pub fn write(
        &self,
        format: OutputFormat,
        csv: &CsvOptions,
        out: &mut (dyn Write + Send),
    ) -> Result<Vec<Warning>> {
        let (mut rows, mut warnings) = (self.rows.clone(), Vec::new());
        if !matches!(format, OutputFormat::Csv | OutputFormat::Json) {
            warnings.extend(into_one_zone(&mut rows));
        }
        let table = Table::of_rows(self.name, &self.columns, &rows)?;
        match format {
            OutputFormat::Csv => export::csv::write(&table, csv, out, &|_| ())?,
            OutputFormat::Json => {
                let objects: Vec<_> = self.objects().collect();
                serde_json::to_writer_pretty(&mut *out, &objects).map_err(std::io::Error::from)?;
                writeln!(out)?;
            }
            #[cfg(feature = "arrow")]
            OutputFormat::Parquet => export::parquet::write(&table, out, &|_| ())?,
            #[cfg(feature = "arrow")]
            OutputFormat::Arrow => export::arrow::write_ipc(&table, out, &|_| ())?,
            #[cfg(feature = "excel")]
            OutputFormat::Xlsx => warnings.extend(export::xlsx::write_table(table, out)?),
            other => {
                return Err(Error::unsupported(format!("this build writes no rows as {other}")));
            }
        }
        Ok(warnings)
    }
}

fn json(value: &Value) -> Json {
    match value {
        Value::Integer(number) => (*number).into(),
        Value::Real(number) => (*number).into(),
        Value::Bool(flag) => (*flag).into(),
        Value::List(items) => items.iter().map(json).collect(),
        text => text.to_string().into(),
    }
}

/// A column of timestamps has one zone, so times in several are all put in UTC.
fn into_one_zone(rows: &mut [Vec<Option<Value>>]) -> Option<Warning> {
    let mut zones = rows.iter().flatten().filter_map(|cell| cell.as_ref()?.as_time()?.utc_offset());
    let first = zones.next()?;
    zones.find(|zone| *zone != first)?;
    for cell in rows.iter_mut().flatten() {
        if let Some(Value::Time(time)) = cell
            && time.utc_offset().is_some()
        {
            *cell = Timestamp::from_clock_nanos(time.utc_nanos())
                .and_then(|own| own.with_utc_offset(0))
                .map(Value::Time);
        }
    }
    Some(Warning::new("the times have different zones, so all that have one are given in UTC"))
}
