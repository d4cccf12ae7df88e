//! Tells the rows of cells from the others, and divides them into sets of readings.

use std::collections::{HashMap, HashSet};

use meas_core::{Error, Limit, Limits, Result, Timestamp, Warning};

use crate::import::{
    clock::{self, Clock},
    date::NANOS_PER_DAY,
    table::{Column, Table, blocks, in_all},
};

/// How the label of a row of statistics begins.
const SUMMARIES: [&str; 14] = [
    "av", "mean", "median", "min", "max", "high", "low", "total", "sum", "std", "dev", "spread",
    "range", "overall",
];

/// What tells one set of readings from another.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Key {
    pub(super) site: String,
    pub(super) battery: String,
    pub(super) string: String,
    pub(super) stream: String,
    pub(super) date: Option<Timestamp>,
}

/// Cell numbers with their rows.
pub(super) type Cells = Vec<(u32, usize)>;

pub(super) struct KeyColumns<'a> {
    pub(super) cell: &'a Column,
    /// Site, battery, string and stream.
    pub(super) texts: [Option<&'a Column>; 4],
    pub(super) date: Option<&'a Column>,
    pub(super) clock: Option<&'a Clock<'a>>,
}

/// The number in `7`, `#7`, `Cell 7` or `C07`.
pub(super) fn cell_number(text: &str) -> Option<u32> {
    let digits = text.trim_start_matches(|c: char| !c.is_ascii_digit());
    let prefix = text[..text.len() - digits.len()].to_lowercase();
    let prefix = prefix.trim_end_matches([' ', '#', '.']);
    let number: f64 = digits.replace(',', ".").parse().ok()?;
    let is_known = ["", "c", "cell", "jar", "unit", "block", "no"].contains(&prefix);
    (is_known && !text.starts_with('.') && number >= 1.0 && f64::from(number as u32) == number)
        .then_some(number as u32)
}

fn is_summary(text: &str) -> bool {
    let text = text.to_lowercase();
    let mut words = text.split(|c: char| !c.is_alphabetic());
    words.any(|word| SUMMARIES.iter().any(|start| word.starts_with(start)))
}

impl KeyColumns<'_> {
    /// Each row's cell number. A row has none if it sums up others, or stands below the last cell.
    fn numbers(&self, table: &Table, warnings: &mut Vec<Warning>) -> Result<Vec<Option<u32>>> {
        let mut numbers = Vec::new();
        for rows in blocks(0..table.rows) {
            numbers.extend(self.cell.texts(rows)?.iter().map(|text| cell_number(text)));
        }
        let end = numbers.iter().rposition(Option::is_some).map_or(table.rows, |last| last as u64);
        let others = || (0..table.rows).filter(|&row| numbers[row as usize].is_none());
        for row in others() {
            let text = |column: &Column| column.texts(row..row + 1).map(|texts| texts.concat());
            let found = text(self.cell)?;
            let mut labels = Vec::new();
            for column in table
                .columns
                .iter()
                .take(2)
                .chain(self.texts.into_iter().flatten())
                .chain(self.date)
            {
                labels.push(text(column)?);
            }
            let is_footer = row > end
                && !found.trim_start_matches('-').starts_with(|c: char| c.is_ascii_digit());
            if !(is_footer
                || is_summary(&found)
                || found.is_empty() && labels.iter().any(|own| is_summary(own)))
            {
                return Err(clock::expected("a cell number from 1", table, self.cell, row, &found));
            }
        }
        if let Some(first) = others().next() {
            let (place, count) = ((table.place)(first), others().count() as u64);
            let all = in_all(count, "rows");
            warnings
                .push(Warning::new(format!("{place} is the row of no cell, and is left out{all}")));
        }
        Ok(numbers)
    }

    /// The sets in order of first mention. Their rows need not be together.
    pub(super) fn sets(
        &self,
        table: &Table,
        limits: &Limits,
        warnings: &mut Vec<Warning>,
    ) -> Result<Vec<(Key, Cells)>> {
        let numbers = self.numbers(table, warnings)?;
        let mut positions = HashMap::new();
        let mut sets: Vec<(Key, Cells)> = Vec::new();
        let (mut above, mut start) = ((Key::default(), 0), 0);
        // The other rows may have words where a date belongs.
        for run in numbers.chunk_by(|a, b| a.is_some() == b.is_some()) {
            let all = start..start + run.len() as u64;
            start = all.end;
            for rows in blocks(all).filter(|_| run[0].is_some()) {
                for (row, key) in rows.clone().zip(self.keys(rows)?) {
                    let number = numbers[row as usize].unwrap_or_default();
                    let key = filled_in(key, &above.0, number > above.1);
                    above = (key.clone(), number);
                    let position = *positions.entry(key).or_insert_with_key(|key| {
                        sets.push((key.clone(), Vec::new()));
                        sets.len() - 1
                    });
                    sets[position].1.push((number, row as usize));
                }
                limits.check(Limit::Channels, sets.len() as u64)?;
            }
        }
        check_complete(table, &sets)?;
        Ok(joined_by_day(sets, warnings))
    }

    fn keys(&self, rows: std::ops::Range<u64>) -> Result<Vec<Key>> {
        let mut texts = Vec::new();
        for column in self.texts {
            texts.push(column.map_or(Ok(Vec::new()), |own| own.texts(rows.clone()))?.into_iter());
        }
        let mut dates =
            self.clock.map_or(Ok(Vec::new()), |own| own.read(rows.clone()))?.into_iter();
        let key = |_| {
            let [site, battery, string, stream] =
                [0, 1, 2, 3].map(|at| texts[at].next().unwrap_or_default());
            Key { site, battery, string, stream, date: dates.next().flatten() }
        };
        Ok(rows.map(key).collect())
    }
}

/// People type a date or a name once, or merge the cells of its rows. It holds while the cell numbers
/// go up, and into the next battery or string that a row names.
fn filled_in(mut key: Key, above: &Key, continues: bool) -> Key {
    let is_next = |own: &str, above: &str| !own.is_empty() && own != above;
    let begins_another =
        is_next(&key.battery, &above.battery) || is_next(&key.string, &above.string);
    let begins_visit = key.date.is_some() && key.date != above.date;
    // A table with streams is an export, in which an empty date is an undated set.
    if key.stream.is_empty() && (continues || begins_another || begins_visit) {
        // Another battery need not have strings.
        if key.string.is_empty() && !is_next(&key.battery, &above.battery) {
            key.string.clone_from(&above.string);
        }
        for (own, above) in [(&mut key.site, &above.site), (&mut key.battery, &above.battery)] {
            if own.is_empty() {
                own.clone_from(above);
            }
        }
        key.date = key.date.or(above.date);
    }
    key
}

/// Fails if a set lacks the date or the battery that others have. A stream's name tells a set anyhow.
fn check_complete(table: &Table, sets: &[(Key, Cells)]) -> Result<()> {
    type Has = fn(&Key) -> bool;
    let parts: [(&str, Has); 2] =
        [("date", |key| key.date.is_some()), ("battery", |key| !key.battery.is_empty())];
    for (what, has) in parts.into_iter().filter(|(_, has)| sets.iter().any(|(key, _)| has(key))) {
        if let Some((_, cells)) = sets.iter().find(|(key, _)| !has(key) && key.stream.is_empty()) {
            let place = (table.place)(cells[0].1 as u64);
            let cause = format!("{place}: the {what} is missing; fill it in or remove the line");
            return Err(Error::damaged(cause));
        }
    }
    Ok(())
}

/// Joins the sets of a day if no cell is in two of them: then each cell was timed as it was read.
fn joined_by_day(sets: Vec<(Key, Cells)>, warnings: &mut Vec<Warning>) -> Vec<(Key, Cells)> {
    let day = |key: &Key| {
        let day = key.date.map(|date| date.clock_nanos().div_euclid(NANOS_PER_DAY.into()));
        (Key { date: None, ..key.clone() }, day)
    };
    let mut days: HashMap<_, (HashSet<u32>, bool, Option<usize>)> = HashMap::new();
    for (key, cells) in &sets {
        let (seen, repeats, _) = days.entry(day(key)).or_default();
        cells.iter().for_each(|(cell, _)| *repeats |= !seen.insert(*cell));
    }
    let (count, mut joined) = (sets.len(), Vec::<(Key, Cells)>::new());
    for (key, cells) in sets {
        match days.entry(day(&key)).or_default() {
            (_, false, Some(first)) => joined[*first].1.extend(cells),
            (_, _, first) => {
                *first = Some(joined.len());
                joined.push((key, cells));
            }
        }
    }
    if joined.len() < count {
        warnings.push(Warning::new(
            "cells read on one day are one set of readings, with the time of its first row",
        ));
    }
    joined
}
