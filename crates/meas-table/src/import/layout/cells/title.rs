//! What the rows above a battery sheet's headings say of all its readings.

use meas_core::{Properties, Result, Timestamp, names};

use super::headings::{Field, label};
use crate::import::{clock, date::Date, options::DateOrder};

/// Labels that end the value before them, and whose own is of no use here.
const OTHER_LABELS: [&str; 8] =
    ["technician", "tech", "tested by", "operator", "inspector", "by", "installed", "install date"];

pub(super) struct Title<'a> {
    fields: Vec<(Field, String)>,
    /// All its lines.
    text: &'a str,
}

impl<'a> Title<'a> {
    pub(super) fn of(properties: &'a Properties) -> Self {
        let text = properties.text(names::COMMENT).unwrap_or_default();
        let mut fields: Vec<(Field, String)> = Vec::new();
        for (name, value) in properties.iter().filter(|(name, _)| *name != names::COMMENT) {
            // One row may have several, as in `Site,Plant A,Date,4/15/2026`.
            let mut is_wanted = false;
            let cells = value.as_str().unwrap_or_default().split(", ");
            for (at, cell) in [name].into_iter().chain(cells).enumerate() {
                let has_value = fields.last().is_some_and(|(_, value)| !value.is_empty());
                let may_be_label = at == 0 || !is_wanted || has_value;
                match (label(cell).filter(|_| may_be_label), fields.last_mut()) {
                    (Some(field), _) => {
                        fields.push((field, String::new()));
                        is_wanted = true;
                    }
                    _ if OTHER_LABELS.contains(&&*cell.to_lowercase()) => is_wanted = false,
                    (None, Some((_, value))) if is_wanted => {
                        // A comma that was typed is in the lines too. Any other stands between cells.
                        let longer =
                            if has_value { format!("{value}, {cell}") } else { cell.to_owned() };
                        is_wanted = !has_value || text.contains(&longer) || !text.contains(cell);
                        if is_wanted {
                            *value = longer;
                        }
                    }
                    _ => {}
                }
            }
        }
        Self { fields, text }
    }

    /// Empty if the title does not say.
    pub(super) fn get(&self, wanted: Field) -> &str {
        self.fields.iter().find(|(field, _)| *field == wanted).map_or("", |(_, value)| value)
    }

    /// The date under its label, or else the only one in the title.
    pub(super) fn date(&self, order: Option<DateOrder>) -> Result<Option<Timestamp>> {
        let labelled = self.get(Field::Date);
        let lines = self.text.lines().filter(|line| {
            let line = line.to_lowercase();
            !["install", "due", "next", "last", "prev", "calib", "manuf", "mfg", "rev"].iter().any(
                |word| line.split(|c: char| !c.is_alphabetic()).any(|own| own.starts_with(word)),
            )
        });
        let mut dates = dates_in(labelled);
        if dates.is_empty() {
            dates = lines.flat_map(dates_in).collect();
            dates.dedup();
        }
        match &dates[..] {
            [only] => clock::stated(only, order).map_err(|error| error.within("the title")),
            _ => Ok(None),
        }
    }
}

/// The dates among the words of a line: `4/15/2026`, or `April 15, 2026`.
fn dates_in(line: &str) -> Vec<String> {
    if Date::parse(line).is_some() {
        return vec![line.to_owned()];
    }
    let words = line.split([' ', ',', ';', '\t', '"', '(', ')']).filter(|word| !word.is_empty());
    let words = Vec::from_iter(words);
    let spelled = words
        .iter()
        .map(|word| (*word).to_owned())
        .chain(words.windows(3).map(|three| three.join(" ")));
    spelled.filter(|text| Date::parse(text).is_some()).collect()
}
