//! Finds the column names and units among the first lines.

use std::borrow::Cow;

use meas_core::{Error, Hint, Properties, Result, Setting, Warning};

use super::{
    number::is_value,
    records::{Record, Records, most_common},
};
use crate::import::{
    heading::{Heading, bare_unit, looks_like_unit},
    layout::Layout,
    options::ImportOptions,
    settings,
    table::quoted,
};

const NAMES_HINT: Hint =
    Hint::Choose(Setting::HeaderLine, "gives the line of the names, or 0 for none");

pub(super) struct Header<'a> {
    /// The lines above the names.
    pub(super) title: String,
    /// The settings among them.
    pub(super) settings: Properties,
    pub(super) headings: Vec<Heading>,
    /// The names as the file has them; none if it has none.
    pub(super) names: Vec<Cow<'a, str>>,
    /// The reader, at the first row of data.
    pub(super) rest: Records<'a>,
}

impl<'a> Header<'a> {
    pub(super) fn find(
        start: Records<'a>,
        options: &ImportOptions,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self> {
        let mut from = start.clone();
        from.skip_to(options.header_line.unwrap_or(0));
        let (records, readers): (Vec<Record>, Vec<Records>) = from.sample()?.into_iter().unzip();
        if records.is_empty() {
            from.read(&mut Record::default())?;
            return Err(match options.header_line {
                Some(line @ 2..) => Error::invalid(format!("the table ends before line {line}"))
                    .with_hint(NAMES_HINT),
                _ => Error::not_this_format("the file is empty"),
            });
        }
        let sample = Sample::new(&records);
        let top = match options.header_line {
            Some(0) => Top::Data(0),
            Some(_) => Top::Names(0),
            None => sample.guess(options, start.separator, warnings)?,
        };
        let (Top::Names(at) | Top::Data(at)) = top;
        let mut rest = readers[at].clone();
        let title = title(&start.rest[..start.rest.len() - rest.rest.len()], start.separator);
        let mut settings = Properties::new();
        for (record, _) in start.sample()?.iter().take_while(|(_, from)| from.line < rest.line) {
            settings::collect(&record.filled().collect::<Vec<_>>(), &mut settings);
        }
        let Top::Names(_) = top else {
            let width = records[at..].iter().map(Record::extent).max().unwrap_or(0);
            return Ok(Self {
                title,
                settings,
                headings: vec![Heading::default(); width],
                names: Vec::new(),
                rest,
            });
        };

        let mut names = Record::default();
        rest.read(&mut names)?;
        let mut cells: Vec<&str> = names.fields.iter().map(|name| &**name).collect();
        // NumPy writes the header as a comment.
        cells[0] = cells[0].strip_prefix("# ").unwrap_or(cells[0]);
        let mut headings = Heading::parse_all(&cells);
        let is_wide = Layout::of(headings.iter(), options) != Layout::Long;
        if is_wide && sample.is_units(at + 1, options.header_line.is_some()) {
            rest.read(&mut Record::default())?;
            for ((heading, cell), unit) in
                headings.iter_mut().zip(cells).zip(&records[at + 1].fields)
            {
                match bare_unit(unit) {
                    "" => {}
                    unit if heading.unit.is_empty() || heading.unit == unit => {
                        heading.unit = unit.to_owned()
                    }
                    unit => *heading = Heading::new(cell, unit),
                }
            }
        }
        Ok(Self { title, settings, headings, names: names.fields, rest })
    }
}

fn title(text: &str, separator: u8) -> String {
    let is_padding = |c: char| c == char::from(separator) || c.is_whitespace();
    let lines = text.split(['\r', '\n']).map(|line| line.trim_matches(is_padding));
    lines.filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n")
}

/// The record with which the table begins.
#[derive(Clone, Copy)]
enum Top {
    Names(usize),
    Data(usize),
}

struct Sample<'a> {
    records: &'a [Record<'a>],
    /// For each record, whether it has a number or a date.
    has_values: Vec<bool>,
    /// For each record, whether it has values where most rows begin to have them.
    is_data: Vec<bool>,
    /// How many columns the rows of data usually fill.
    width: usize,
}

impl<'a> Sample<'a> {
    fn new(records: &'a [Record<'a>]) -> Self {
        let mut counts = vec![0; records.iter().map(Record::extent).max().unwrap_or(0)];
        let mut has_values = vec![false; records.len()];
        for (record, has_values) in records.iter().zip(&mut has_values) {
            for (count, _) in
                counts.iter_mut().zip(&record.fields).filter(|(_, cell)| is_value(cell))
            {
                (*count, *has_values) = (*count + 1, true);
            }
        }
        let most = counts.iter().copied().max().unwrap_or(0);
        let key = counts.iter().position(|count| 2 * count >= most).unwrap_or(0);
        let is_data: Vec<bool> = (records.iter().zip(&has_values))
            .map(|(record, has_values)| {
                *has_values
                    && record.fields.get(key).is_some_and(|cell| cell.is_empty() || is_value(cell))
            })
            .collect();
        let rows = records.iter().zip(&is_data).filter(|(_, is_data)| **is_data || most == 0);
        let width =
            most_common(rows.map(|(record, _)| record.extent())).map_or(0, |(width, _)| width);
        Self { records, has_values, is_data, width }
    }

    fn guess(
        &self,
        options: &ImportOptions,
        separator: u8,
        warnings: &mut Vec<Warning>,
    ) -> Result<Top> {
        if let Some(at) = self.records.iter().position(|record| names_a_layout(record, options)) {
            return Ok(Top::Names(at));
        }
        let Some(first_data) = self.is_data.iter().position(|is_data| *is_data) else {
            return Ok(Top::Names(
                (0..self.records.len()).find(|at| self.is_full(*at)).unwrap_or(0),
            ));
        };
        let mut starts =
            (1..self.records.len()).filter(|at| self.is_data[*at] && !self.is_data[at - 1]);
        // A line of words amid full rows of data is a remark, and not where the table begins.
        let is_early = |at: &usize| {
            (0..*at).filter(|row| self.is_data[*row] && self.is_full(*row)).count() < 3
        };
        if let Some(at) =
            starts.by_ref().take_while(is_early).find_map(|data| self.names_above(data))
        {
            warnings.extend(self.rival_of(at));
            return Ok(Top::Names(at));
        }
        let first = &self.records[first_data];
        if let Some(above) = first_data.checked_sub(1) {
            if self.records[above].filled().count() > 1 {
                return Ok(Top::Names(above));
            }
            let is_whole = |cell: &str| cell.parse::<i64>().is_ok();
            let is_open = options.separator.is_none() && options.decimal.is_none();
            if is_open && separator == b',' && self.width == 2 && first.filled().all(is_whole) {
                return Err(Error::invalid(format!(
                    "line {}: {} may be one number or two",
                    first.line,
                    quoted(&first.fields.join(","))
                ))
                .with_hint(Hint::Use(Setting::Decimal, ",".into(), "reads one"))
                .with_hint(Hint::Use(Setting::Separator, ",".into(), "reads two")));
            }
        }
        warnings.push(
            Warning::new(format!(
                "line {} has values and no names above it, so the columns are numbered",
                first.line
            ))
            .with_hint(NAMES_HINT),
        );
        Ok(Top::Data(first_data))
    }

    fn is_full(&self, at: usize) -> bool {
        let record = &self.records[at];
        record.extent() >= self.width
            && record.filled().count() >= self.width.min(2) - usize::from(self.width == 2)
    }

    /// The names among the lines of words that end before the record `data`.
    fn names_above(&self, data: usize) -> Option<usize> {
        let words = (0..data).rev().take_while(|at| !self.is_data[*at]);
        let full = words.filter(|at| self.is_full(*at));
        let has_units = full.clone().find(|at| self.is_units(at + 1, false));
        has_units
            .or_else(|| full.clone().find(|at| !self.has_values[*at]))
            .or_else(|| full.clone().next())
    }

    /// If the line above is known to have the names, a line of any words is one of units.
    fn is_units(&self, at: usize, is_below_names: bool) -> bool {
        let Some(record) = self.records.get(at).filter(|_| !self.is_data[at]) else { return false };
        let units = record.filled().filter(|cell| looks_like_unit(cell)).count();
        let is_alone =
            record.fields.len() == 1 && at > 0 && self.records[at - 1].line + 1 < record.line;
        let precedes_data = self.is_data.get(at + 1) == Some(&true) && !self.has_values[at];
        (2 * units >= record.filled().count() && !is_alone)
            || (is_below_names && precedes_data && record.fields.len() >= self.width)
    }

    /// A warning if a line above the names could as well belong to the table.
    fn rival_of(&self, names: usize) -> Option<Warning> {
        let is_rival = |at: &usize| {
            let is_filled = self.width > 1 && self.records[*at].filled().count() >= self.width;
            is_filled
                && (self.is_data[*at] || self.records[*at].line + 1 == self.records[names].line)
        };
        let rival = (0..names).find(is_rival)?;
        Some(
            Warning::new(format!(
                "line {} is read as the column names and line {} as part of a title",
                self.records[names].line, self.records[rival].line
            ))
            .with_hint(NAMES_HINT),
        )
    }
}

fn names_a_layout(record: &Record, options: &ImportOptions) -> bool {
    let cells: Vec<&str> = record.filled().collect();
    !cells.iter().any(|cell| is_value(cell))
        && Layout::of(Heading::parse_all(&cells).iter(), options) != Layout::Wide
}
