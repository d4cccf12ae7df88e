//! Tells the names from the titles, settings, units and rows among a file's first records.

use meas_core::{Error, Hint, Result, Setting, Warning};

use super::{
    instrument,
    number::is_value,
    records::{Record, most_common},
};
use crate::import::{
    heading::{Heading, looks_like_unit},
    layout::Layout,
    options::ImportOptions,
    settings::is_label,
    table::quoted,
    unit::seconds_per,
};

pub(super) const NAMES_HINT: Hint =
    Hint::Choose(Setting::HeaderLine, "gives the line of the names, or 0 for none");
/// How many rows of words a header may have below its units.
const MOST_FURTHER_ROWS: usize = 4;

/// The record with which the table begins.
#[derive(Clone, Copy)]
pub(super) enum Top {
    Names(usize),
    Units(usize),
    Data(usize),
}

pub(super) struct Sample<'a> {
    records: &'a [Record<'a>],
    options: &'a ImportOptions,
    has_settings_beside: bool,
    /// For each record, whether it has a number or a date.
    has_values: Vec<bool>,
    /// For each record, whether it has values where most rows begin to have them.
    is_data: Vec<bool>,
    /// How many columns the rows of data usually fill.
    width: usize,
}

impl<'a> Sample<'a> {
    pub(super) fn new(
        records: &'a [Record<'a>],
        options: &'a ImportOptions,
        has_settings_beside: bool,
    ) -> Self {
        let has_values: Vec<bool> = records.iter().map(|r| r.filled().any(is_value)).collect();
        // Settings may outnumber the rows, so the rows at the end show what a row is like.
        let begins_with_value = |record: &&Record| record.filled().next().is_some_and(is_value);
        let end = has_values.iter().rposition(|has_values| *has_values).map_or(0, |last| last + 1);
        let ending = records[..end].iter().rev().take_while(begins_with_value).count();
        let rows = if ending >= 2 { &records[end - ending..end] } else { records };
        let mut counts = vec![0; rows.iter().map(Record::extent).max().unwrap_or(0)];
        for record in rows {
            for (count, cell) in counts.iter_mut().zip(&record.fields) {
                *count += usize::from(is_value(cell));
            }
        }
        let most = counts.iter().copied().max().unwrap_or(0);
        let key = counts.iter().position(|count| 2 * count >= most).unwrap_or(0);
        // Yokogawa leaves the first field of its rows empty, below the names of its settings.
        let is_indented = ending >= 2
            && rows.iter().all(|record| record.fields[0].is_empty())
            && records.iter().filter(|record| is_known_setting(record)).count() >= 2;
        let is_row = |(record, has_values): (&Record, &bool)| match options.data_line {
            Some(line) => record.line >= line,
            None => {
                *has_values
                    && Some(record.line) != options.units_line
                    && record.fields.get(key).is_some_and(|cell| cell.is_empty() || is_value(cell))
                    && !(ending >= 2 && is_known_setting(record))
                    && (!is_indented || record.fields[0].is_empty())
            }
        };
        let is_data: Vec<bool> = records.iter().zip(&has_values).map(is_row).collect();
        let rows = records.iter().zip(&is_data).filter(|(_, is_data)| **is_data || most == 0);
        let width =
            most_common(rows.map(|(record, _)| record.extent())).map_or(0, |(width, _)| width);
        Self { records, options, has_settings_beside, has_values, is_data, width }
    }

    /// The first record that the options leave for a row.
    pub(super) fn first_told_row(&self) -> usize {
        let line = self.options.data_line.unwrap_or(0);
        self.records.iter().position(|record| record.line >= line).unwrap_or(0)
    }

    pub(super) fn guess(&self, separator: u8, warnings: &mut Vec<Warning>) -> Result<Top> {
        if let Some(at) = (0..self.records.len()).find(|at| self.names_a_layout(*at)) {
            return Ok(Top::Names(at));
        }
        let Some(first_data) = self.is_data.iter().position(|is_data| *is_data) else {
            return Ok(Top::Names(
                (0..self.records.len()).find(|at| self.is_full(*at)).unwrap_or(0),
            ));
        };
        if let Some(top) = self.below_settings(first_data) {
            return Ok(top);
        }
        let starts =
            (1..self.records.len()).filter(|at| self.is_data[*at] && !self.is_data[at - 1]);
        // A line of words amid full rows of data is a remark, and not where the table begins.
        let is_early = |at: &usize| {
            (0..*at).filter(|row| self.is_data[*row] && self.is_full(*row)).count() < 3
        };
        if !self.has_only_pairs_above(first_data) {
            if let Some(at) = starts.take_while(is_early).find_map(|data| self.names_above(0, data))
            {
                warnings.extend(self.rival_of(at));
                return Ok(Top::Names(at));
            }
            if let Some(above) = first_data.checked_sub(1).filter(|at| !self.is_told_units(*at)) {
                if self.records[above].filled().count() > 1 {
                    return Ok(Top::Names(above));
                }
                self.check_single_column(first_data, separator)?;
            }
        }
        warnings.push(
            Warning::new(format!(
                "line {} has values and no names above it, so the columns are numbered",
                self.records[first_data].line
            ))
            .with_hint(NAMES_HINT),
        );
        Ok(Top::Data(first_data))
    }

    /// Below a single name, `1,5` may be one number.
    fn check_single_column(&self, first_data: usize, separator: u8) -> Result<()> {
        let first = &self.records[first_data];
        let is_whole = |cell: &str| cell.parse::<i64>().is_ok();
        let is_open = self.options.separator.is_none() && self.options.decimal.is_none();
        if !(is_open && separator == b',' && self.width == 2 && first.filled().all(is_whole)) {
            return Ok(());
        }
        let (line, text) = (first.line, quoted(&first.fields.join(",")));
        Err(Error::invalid(format!("line {line}: {text} may be one number or two"))
            .with_hint(Hint::Use(Setting::Decimal, ",".into(), "reads one"))
            .with_hint(Hint::Use(Setting::Separator, ",".into(), "reads two")))
    }

    /// The top of a table that has an instrument's settings. It often has no names.
    fn below_settings(&self, data: usize) -> Option<Top> {
        let above = &self.records[..data];
        if !self.has_settings_beside && above.iter().filter(|r| is_known_setting(r)).count() < 2 {
            return None;
        }
        let is_setting = |at: &usize| {
            let mut cells = above[*at].filled();
            // Some end their settings with a line such as `Waveform Data`.
            let is_marker = above[*at].filled().count() == 1
                && (self.width > 1
                    || above[*at].filled().any(|c| c.to_lowercase().ends_with(" data")));
            is_known_setting(&above[*at])
                || is_marker
                || cells.next().is_some_and(is_label)
                // `x-axis,1,2` has the numbers of channels.
                || (self.has_values[*at] && !self.is_units(at + 1, false))
        };
        let first = (0..data).rfind(is_setting).map_or(0, |last| last + 1);
        let is_seconds = |cell: &str| cell.len() > 1 && seconds_per(cell).is_some();
        match &above[first..] {
            [] => Some(Top::Data(data)),
            [only] if only.filled().next().is_some_and(is_seconds) => Some(Top::Units(first)),
            _ => Some(self.names_above(first, data).map_or(Top::Data(data), Top::Names)),
        }
    }

    /// Whether the lines above the rows are all `name,value`, of which the last two have numbers.
    fn has_only_pairs_above(&self, data: usize) -> bool {
        let is_pair = |record: &Record| match record.filled().collect::<Vec<_>>()[..] {
            [name, _] => {
                let heading = &Heading::parse_all(&[name])[0];
                name.starts_with(char::is_alphabetic) && !heading.is_time() && name != "x"
            }
            _ => false,
        };
        data >= 2
            && self.has_values[data - 2..data] == [true, true]
            && self.records[..data].iter().all(is_pair)
    }

    fn is_full(&self, at: usize) -> bool {
        let record = &self.records[at];
        record.extent() >= self.width
            && record.filled().count() >= self.width.min(2) - usize::from(self.width == 2)
    }

    fn is_told_units(&self, at: usize) -> bool {
        Some(self.records[at].line) == self.options.units_line
    }

    /// The names among the lines of words from `first` on that end before the record `data`.
    fn names_above(&self, first: usize, data: usize) -> Option<usize> {
        let words = (first..data).rev().take_while(|at| !self.is_data[*at]);
        let is_remark = |cell: &str| cell.starts_with('#') && cell.contains(['=', ':']);
        let full = words.filter(|at| {
            self.is_full(*at)
                && !self.is_told_units(*at)
                && !self.records[*at].filled().all(is_remark)
        });
        let has_units = |at: &usize| match self.options.units_line {
            Some(0) => false,
            Some(line) => self.records[*at].line < line,
            None => {
                self.is_units(at + 1, false)
                    && !self.is_setting_above_names(*at)
                    && (at + 2..data).all(|row| self.is_further_row(row))
            }
        };
        (full.clone().find(has_units))
            .or_else(|| full.clone().find(|at| !self.has_values[*at]))
            .or_else(|| full.clone().next())
    }

    /// Whether a line is a setting, though some names below it look like units, as in `Time,V`.
    fn is_setting_above_names(&self, at: usize) -> bool {
        let (upper, lower) = (&self.records[at], &self.records[at + 1]);
        let first = |record: &Record| record.filled().next().unwrap_or_default().to_owned();
        let is_time = |record: &Record| Heading::parse_all(&[&first(record)])[0].is_time();
        if (is_time(upper) && !self.has_values[at]) || seconds_per(&first(lower)).is_some() {
            return false;
        }
        // Channels may have numbers for names, but then their units leave no doubt.
        let is_doubtful = is_known_setting(upper) || !lower.filled().all(looks_like_unit);
        (self.has_values[at] && is_doubtful)
            || (is_time(lower) && !looks_like_unit(&first(lower)) && !upper.fields[0].is_empty())
    }

    /// Whether a line below the units is no rival for the names: it has gaps or repeats itself.
    fn is_further_row(&self, at: usize) -> bool {
        let mut cells: Vec<&str> = self.records[at].filled().collect();
        cells.sort_unstable();
        cells.dedup();
        self.options.data_line.is_some() || self.has_values[at] || cells.len() < self.width
    }

    /// If the line above is known to have the names, a line of any words is one of units.
    pub(super) fn is_units(&self, at: usize, is_below_names: bool) -> bool {
        let Some(record) = self.records.get(at).filter(|_| !self.is_data[at]) else { return false };
        // Siglent writes `Second,Value` where its settings have the units.
        let is_unit = |cell: &&str| {
            looks_like_unit(cell) || (*cell == "Value" && record.fields[0] == "Second")
        };
        let units = record.filled().filter(is_unit).count();
        // A `1` is a unit only in the company of others.
        let is_plain_one =
            self.has_values[at] && record.filled().all(|c| c == "1" || !looks_like_unit(c));
        let is_alone =
            record.fields.len() == 1 && at > 0 && self.records[at - 1].line + 1 < record.line;
        let precedes_data = self.is_data.get(at + 1) == Some(&true) && !self.has_values[at];
        (2 * units >= record.filled().count()
            && !is_alone
            && !is_plain_one
            && !is_known_setting(record))
            || (is_below_names && precedes_data && record.fields.len() >= self.width)
    }

    /// The end of the rows of words from `first` on, which say more about the columns.
    pub(super) fn end_of_header(&self, first: usize) -> Result<usize> {
        let units_line = self.options.units_line.unwrap_or(0);
        let told = self.records[first..].iter().take_while(|r| r.line <= units_line).count();
        if let Some(row) = (first..first + told).find(|at| self.is_data[*at] && self.is_full(*at)) {
            let line = self.records[row].line;
            return Err(Error::invalid(format!(
                "line {line} has values, and lies above the units"
            ))
            .with_hint(Hint::Choose(Setting::DataLine, "gives the first line of values")));
        }
        let first = first + told;
        let is_words = |at: &usize| !self.has_values[*at] && !self.is_data[*at];
        let count = (first..self.records.len()).take_while(is_words).count();
        let is_header =
            count <= MOST_FURTHER_ROWS && self.is_data.get(first + count) == Some(&true);
        Ok(if is_header { first + count } else { first })
    }

    /// A warning if a line above the names could as well belong to the table.
    fn rival_of(&self, names: usize) -> Option<Warning> {
        let is_rival = |at: &usize| {
            let record = &self.records[*at];
            let is_filled = self.width > 1 && record.filled().count() >= self.width;
            let is_setting = self.has_values[*at] || record.filled().any(is_label);
            let is_next = record.line + 1 == self.records[names].line && !self.is_told_units(*at);
            is_filled && (self.is_data[*at] || (is_next && !is_setting))
        };
        let rival = (0..names).find(is_rival)?;
        let warning = Warning::new(format!(
            "line {} is read as the column names and line {} as part of a title",
            self.records[names].line, self.records[rival].line
        ));
        Some(warning.with_hint(NAMES_HINT))
    }

    fn names_a_layout(&self, at: usize) -> bool {
        let headings = || Heading::parse_all(&self.records[at].filled().collect::<Vec<_>>());
        !self.has_values[at]
            && self.options.data_line.is_none_or(|line| self.records[at].line < line)
            && Layout::of(headings().iter(), self.options) != Layout::Wide
    }
}

fn is_known_setting(record: &Record) -> bool {
    record.fields.first().is_some_and(|name| instrument::is_setting(name))
}
