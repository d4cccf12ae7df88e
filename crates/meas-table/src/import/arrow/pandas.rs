//! What pandas says of a frame's index and column labels in a schema's metadata.

use arrow_schema::Schema;
use meas_core::Series;
use serde_json::Value as Json;

use crate::import::{
    heading::Heading,
    table::{Column, Data, Description, Numbers},
};

pub(super) struct Frame(Json);

impl Frame {
    pub(super) fn of(schema: &Schema) -> Self {
        let text = schema.metadata.get("pandas");
        Self(text.and_then(|text| serde_json::from_str(text).ok()).unwrap_or_default())
    }

    /// The position of the index, which pandas shows first but stores last.
    pub(super) fn stored_index(&self, schema: &Schema, columns: &[Column]) -> Option<usize> {
        let name = self.0["index_columns"][0].as_str()?;
        let at = schema.fields().iter().position(|field| field.name() == name)?;
        // Unnamed numbers are only what filtering left of the row numbers.
        let is_unnamed = name.starts_with("__index_level_");
        let has_unit = !columns[at].about.heading.unit.is_empty();
        (!is_unnamed || has_unit || matches!(columns[at].data, Data::Times(_))).then_some(at)
    }

    /// A named `RangeIndex`, of which only the start, the stop and the step are stored.
    pub(super) fn range_index(&self, rows: u64, number: usize) -> Option<Column> {
        let range = &self.0["index_columns"][0];
        let name = range["name"].as_str()?;
        let [start, stop, step] = ["start", "stop", "step"].map(|key| range[key].as_f64());
        let (start, stop, step) = (start?, stop?, step?);
        // A tool that drops rows passes the metadata on as they were.
        if ((stop - start) / step).ceil() != rows as f64 {
            return None;
        }
        let about =
            Description { heading: Heading::parse_all(&[name]).pop()?, ..Default::default() };
        let data = Data::Numbers(Numbers::new(Series::uniform(start, step, rows)));
        Some(Column { number, about, data })
    }

    /// `Va min [V]` for the label `('Va [V]', 'min')` that aggregating gives.
    pub(super) fn nested_heading(&self, name: &str) -> Option<Heading> {
        if self.0.is_null() || !(name.ends_with("')") || name.ends_with("\")")) {
            return None;
        }
        let mut levels = tuple_items(name)?.into_iter().filter(|level| !level.is_empty());
        let mut heading = Heading::parse_all(&[&levels.next()?]).pop()?;
        for level in levels {
            // A count or a variance is not in the unit of the values.
            if ["count", "size", "nunique", "var"].contains(&&*level) {
                heading.unit.clear();
            }
            heading.name = format!("{} {level}", heading.name);
        }
        Some(heading)
    }
}

/// The items of a tuple as Python prints it.
fn tuple_items(text: &str) -> Option<Vec<String>> {
    let mut chars = text.strip_prefix('(')?.strip_suffix(')')?.chars();
    let (mut items, mut quote) = (vec![String::new()], None);
    while let Some(c) = chars.next() {
        match (quote, c) {
            (None, '\'' | '"') => quote = Some(c),
            (None, ',') => items.push(String::new()),
            (None, ' ') => {}
            (Some(open), _) if c == open => quote = None,
            (Some(_), '\\') => items.last_mut()?.push(chars.next()?),
            _ => items.last_mut()?.push(c),
        }
    }
    Some(items)
}
