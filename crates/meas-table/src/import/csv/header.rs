//! What a file says of its table before the rows.

use std::{borrow::Cow, ops::Range};

use meas_core::Timestamp;

use super::{
    number::Decimal,
    records::{Record, Records},
};
use crate::import::{
    heading::{Heading, bare_unit, split_note},
    settings::Settings,
    table::Description,
};

/// How many lines someone may have put above what an instrument saved.
pub(super) const MOST_TITLE_LINES: usize = 16;

pub(super) struct Header<'a> {
    /// The lines above the names.
    pub(super) title: String,
    pub(super) settings: Settings,
    /// One for each field of a row.
    pub(super) columns: Vec<Description>,
    /// The names as the file has them; none if it has none.
    pub(super) names: Vec<Cow<'a, str>>,
    /// A row with fewer fields is short.
    pub(super) least_fields: usize,
    /// The fields of each row that hold settings, and no data.
    pub(super) skipped_fields: Vec<usize>,
    /// The headers among the rows, in order.
    pub(super) skipped_lines: Vec<Range<usize>>,
    pub(super) decimal: Option<Decimal>,
    pub(super) x: StatedX,
    /// The reader, at the first row of data.
    pub(super) rest: Records<'a>,
}

/// What a dialect knows of x.
pub(super) enum StatedX {
    /// Nothing: the columns and the settings must show it.
    Open,
    /// The first column counts the steps.
    Counted(Ramp),
    /// No column has it. There is a rule for each run of columns.
    Ruled(Vec<Rule>),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Ramp {
    pub(super) origin: f64,
    pub(super) step: f64,
}

/// The x of the columns from one on.
pub(super) struct Rule {
    /// From 1.
    pub(super) first_column: usize,
    pub(super) heading: Heading,
    pub(super) start: Option<Timestamp>,
    /// Each with the row at which it takes over.
    pub(super) ramps: Vec<(u64, Ramp)>,
}

impl Rule {
    /// One ramp of seconds, for all columns.
    pub(super) fn of_time(ramp: Ramp) -> Self {
        let heading = Heading::new("time", "s");
        Self { first_column: 1, heading, start: None, ramps: vec![(0, ramp)] }
    }
}

impl<'a> Header<'a> {
    pub(super) fn new(rest: Records<'a>) -> Self {
        Self {
            title: String::new(),
            settings: Settings::default(),
            columns: Vec::new(),
            names: Vec::new(),
            least_fields: 0,
            skipped_fields: Vec::new(),
            skipped_lines: Vec::new(),
            decimal: None,
            x: StatedX::Open,
            rest,
        }
    }

    /// Adds the lines between two positions of the reader to the title.
    pub(super) fn add_title(&mut self, from: &Records, to: &Records) {
        let text = &from.rest[..from.rest.len().saturating_sub(to.rest.len())];
        let is_padding = |c: char| c == char::from(from.separator) || c.is_whitespace();
        for line in text.split(['\r', '\n']).map(|line| line.trim_matches(is_padding)) {
            if !line.is_empty() {
                self.title.extend([if self.title.is_empty() { "" } else { "\n" }, line]);
            }
        }
    }

    pub(super) fn set_names(&mut self, record: &Record<'a>) {
        self.names.clone_from(&record.fields);
        self.least_fields = record.extent();
        let mut cells: Vec<&str> = record.fields.iter().map(|name| &**name).collect();
        // NumPy writes the header as a comment.
        if let Some(first) = cells.first_mut() {
            *first = first.strip_prefix("# ").unwrap_or(first);
        }
        let describe = |(heading, cell): (Heading, &&str)| {
            let note = split_note(cell)
                .filter(|_| !heading.name.ends_with(')') && !heading.name.contains(": "));
            let comment = note.map_or("", |(_, note)| note).to_owned();
            Description { heading, comment, ..Description::default() }
        };
        self.columns = Heading::parse_all(&cells).into_iter().zip(&cells).map(describe).collect();
    }

    pub(super) fn set_units(&mut self, units: &[Cow<str>]) {
        for (index, (about, unit)) in self.columns.iter_mut().zip(units).enumerate() {
            let heading = &mut about.heading;
            match bare_unit(unit) {
                "" => {}
                // Graphtec has `NO.` below the numbers of its rows.
                unit if index == 0 && Heading::new(unit, "").names_rows() => {}
                unit if heading.unit.is_empty() || heading.unit == unit => {
                    unit.clone_into(&mut heading.unit);
                }
                // What looked like a unit in the name is part of it.
                unit => *heading = Heading::new(self.names.get(index).map_or("", |n| n), unit),
            }
        }
    }

    /// Adds a further row of the header to the columns' comments.
    pub(super) fn add_comments(&mut self, record: &Record) {
        for (about, cell) in self.columns.iter_mut().zip(&record.fields) {
            if !cell.is_empty() {
                about.comment.extend([if about.comment.is_empty() { "" } else { "; " }, cell]);
            }
        }
    }
}
