//! Brings a typed table's x to the front, and warns where a channel may have been taken for it.

use arrow_schema::Schema;
use meas_core::{Hint, Recording, Setting, Warning};

use super::pandas::Frame;
use crate::import::{
    heading::Heading,
    layout::Layout,
    options::ImportOptions,
    table::{Column, Data, quoted},
};

/// Names of an x, besides those of times and of row numbers.
const AXIS_NAMES: [&str; 8] =
    ["x", "sample", "second", "seconds", "date", "datetime", "distance", "position"];

/// Puts the column first that the metadata say is x. If they name none, gives the heading of a first
/// column that nothing shows to be one.
pub(super) fn arrange(
    schema: &Schema,
    columns: &mut Vec<Column>,
    rows: u64,
    options: &ImportOptions,
) -> Option<Heading> {
    let frame = Frame::of(schema);
    let has = |at: usize, key: &str| schema.field(at).metadata().contains_key(key);
    let marked = (0..columns.len()).find(|at| has(*at, "axis"));
    if let Some(at) = marked.or_else(|| frame.stored_index(schema, columns)) {
        columns[..=at].rotate_right(1);
        return None;
    }
    let headings = columns.iter().map(|column| &column.about.heading);
    if options.step.is_some() || Layout::of(headings, options) != Layout::Wide {
        return None;
    }
    if let Some(index) = frame.range_index(rows, columns.len() + 1) {
        columns.insert(0, index);
        return None;
    }
    let [first, _, ..] = &columns[..] else { return None };
    let heading = &first.about.heading;
    let is_evident = !matches!(first.data, Data::Numbers(_))
        // Of the columns that we write, only channels have a kind.
        || (schema.metadata.contains_key("meas") && !has(0, "kind"))
        || heading.is_time()
        || heading.names_rows()
        || heading.name.contains(" since ")
        || AXIS_NAMES.contains(&heading.key().as_str());
    (options.x_column.is_none() && !is_evident).then(|| heading.clone())
}

/// Adds a warning if the `doubtful` column has become x.
pub(super) fn with_warning(recording: Recording, doubtful: Option<Heading>) -> Recording {
    let x = recording.channels().first().map(|channel| channel.x().name());
    let Some(heading) = doubtful.filter(|heading| x == Some(&heading.name)) else {
        return recording;
    };
    let name = quoted(&heading.name);
    let warning =
        Warning::new(format!("the first column, {name}, is taken as x and is no channel"))
            .with_hint(Hint::Choose(Setting::XColumn, "names the x column"))
            .with_hint(Hint::Choose(Setting::XStep, "is for a table that has none"));
    let warnings = [recording.warnings(), &[warning]].concat();
    recording.with_warnings(warnings)
}
