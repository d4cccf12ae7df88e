//! Reads a column of dates, with the column of times of day that may go with it, as clock times.

use std::ops::Range;

use meas_core::{Error, Result, Timestamp, Warning};

use super::{
    date::{Date, TimeOfDay},
    date_order,
    options::DateOrder,
    settings,
    table::{Column, Data, Table, blocks, quoted},
};

pub(super) const TIME_OF_DAY: &str = "a time of day such as 09:15:30.5";

pub(super) struct Clock<'a> {
    table: &'a Table<'a>,
    dates: &'a Column,
    times_of_day: Option<&'a Column>,
    order: Option<DateOrder>,
    /// The zone of the times that name none themselves.
    utc_offset: Option<i32>,
}

impl<'a> Clock<'a> {
    /// The clock of the column at `index`; `None` if that does not begin with a date.
    pub(super) fn of(
        table: &'a Table<'a>,
        index: usize,
        mut order: Option<DateOrder>,
        warnings: &mut Vec<Warning>,
    ) -> Result<Option<Self>> {
        let dates = &table.columns[index];
        if !has_dates(dates)? {
            return Ok(None);
        }
        let times_of_day =
            if has_days(dates)? { times_of_day(table, index, warnings)? } else { None };
        if let (None, Data::Texts(texts)) = (order, &dates.data)
            && let Some(text) = texts.first()?
            && let Some(first) = Date::parse(&text)
        {
            if first.is_open() {
                order = date_order::evident(&**texts, table.rows)?;
            }
            // Dates that may as well have the month first are not settled by two readings of three.
            let may_be_year_first = first.has_short_year && (order.is_some() || !first.is_open());
            if may_be_year_first
                && date_order::is_year_first(&**texts, times_of_day, table.rows, order)?
            {
                order = Some(DateOrder::YearFirst);
            }
            warnings.extend(date_order::guess_warning(&text, order));
        }
        let utc_offset = (dates.about.heading.utc_offset())
            .or_else(|| times_of_day?.about.heading.utc_offset())
            .or_else(|| {
                settings::utc_offset(&table.properties).filter(|_| table.exported.is_empty())
            });
        Ok(Some(Self { table, dates, times_of_day, order, utc_offset }))
    }

    pub(super) fn uses(&self, column: &Column) -> bool {
        self.times_of_day.into_iter().chain([self.dates]).any(|own| own.number == column.number)
    }

    pub(super) fn read(&self, rows: Range<u64>) -> Result<Vec<Option<Timestamp>>> {
        let mut times = self.read_as_written(rows)?;
        if let Some(offset) = self.utc_offset {
            for time in times.iter_mut().flatten().filter(|time| time.utc_offset().is_none()) {
                *time = time.with_utc_offset(offset).unwrap_or(*time);
            }
        }
        Ok(times)
    }

    fn read_as_written(&self, rows: Range<u64>) -> Result<Vec<Option<Timestamp>>> {
        let mut times = match &self.dates.data {
            Data::Times(times) => times.read(rows.clone())?,
            _ => (self.dates.texts(rows.clone())?.iter().zip(rows.clone()))
                .map(|(text, row)| (!text.is_empty()).then(|| self.parse(text, row)).transpose())
                .collect::<Result<_>>()?,
        };
        let Some(column) = self.times_of_day else { return Ok(times) };
        for ((time, text), row) in times.iter_mut().zip(column.texts(rows.clone())?).zip(rows) {
            if let Some(midnight) = time.take().filter(|_| !text.is_empty()) {
                let parsed = TimeOfDay::parse(&text).and_then(|of_day| of_day.on(midnight));
                *time = Some(
                    parsed.ok_or_else(|| expected(TIME_OF_DAY, self.table, column, row, &text))?,
                );
            }
        }
        Ok(times)
    }

    fn parse(&self, text: &str, row: u64) -> Result<Timestamp> {
        let no_date = || {
            let what = match self.order {
                None => "a date",
                Some(DateOrder::DayFirst) => "a date with the day first",
                Some(DateOrder::MonthFirst) => "a date with the month first",
                Some(DateOrder::YearFirst) => "a date with the year first",
            };
            expected(what, self.table, self.dates, row, text)
        };
        let date = Date::parse(text).ok_or_else(no_date)?;
        if self.order.is_none() && date.is_ambiguous() {
            return Err(date_order::left_open(text, &date).within((self.table.place)(row)));
        }
        date.timestamp(self.order).ok_or_else(no_date)
    }
}

/// The column that completes the days at `index`: the next one, or else one that is named so.
fn times_of_day<'a>(
    table: &'a Table<'a>,
    index: usize,
    warnings: &mut Vec<Warning>,
) -> Result<Option<&'a Column>> {
    let is_named = |column: &&Column| {
        matches!(column.about.heading.key().as_str(), "time" | "zeit" | "uhrzeit" | "timeofday")
    };
    let is_before = |column: &&Column| column.about.heading.is_time() || column.is_unnamed();
    let before = table.columns[..index].last().filter(is_before);
    let named = table.columns.iter().filter(is_named);
    for column in table.columns.get(index + 1).into_iter().chain(before).chain(named) {
        if has_times_of_day(column)? {
            return Ok(Some(column));
        }
    }
    if let Some(next) = table.columns.get(index + 1).filter(is_named)
        && next.about.heading.unit.is_empty()
        && table.exported.is_empty()
        && let Some((row, text)) = first_filled(table, next)?
    {
        let doubt = expected(TIME_OF_DAY, table, next, row, &text);
        warnings.push(Warning::new(format!("{doubt}; x has the dates alone")));
    }
    Ok(None)
}

/// The time in a text that stands alone, such as a setting's; `None` if it is no date.
pub(super) fn stated(text: &str, order: Option<DateOrder>) -> Result<Option<Timestamp>> {
    let Some(date) = Date::parse(text) else { return Ok(None) };
    if order.is_none() && date.is_ambiguous() {
        return Err(date_order::left_open(text, &date));
    }
    Ok(date.timestamp(order))
}

pub(super) fn has_dates(column: &Column) -> Result<bool> {
    Ok(match &column.data {
        Data::Texts(texts) => texts.first()?.is_some_and(|text| Date::parse(&text).is_some()),
        other => matches!(other, Data::Times(_)),
    })
}

/// Whether the column begins with a date that has no time.
pub(super) fn has_days(column: &Column) -> Result<bool> {
    Ok(match &column.data {
        Data::Texts(texts) => {
            texts.first()?.and_then(|text| Date::parse(&text)).is_some_and(|day| day.time.is_none())
        }
        Data::Times(times) => times.nanos_per_tick > 1_000_000_000,
        _ => false,
    })
}

pub(super) fn has_times_of_day(column: &Column) -> Result<bool> {
    let Data::Texts(texts) = &column.data else { return Ok(false) };
    Ok(texts.first()?.is_some_and(|text| TimeOfDay::is_meant(&text)))
}

pub(super) fn expected(what: &str, table: &Table, column: &Column, row: u64, found: &str) -> Error {
    let (place, name, found) = ((table.place)(row), quoted(column.name()), quoted(found));
    Error::damaged(format!("{place}: expected {what} in column {name}, found {found}"))
}

/// The clock of a column that must have dates or nothing; `None` if it has nothing.
pub(super) fn required<'a>(
    table: &'a Table<'a>,
    index: usize,
    order: Option<DateOrder>,
    warnings: &mut Vec<Warning>,
) -> Result<Option<Clock<'a>>> {
    if let Some(clock) = Clock::of(table, index, order, warnings)? {
        return Ok(Some(clock));
    }
    let column = &table.columns[index];
    match first_filled(table, column)? {
        Some((row, text)) => Err(expected("a date such as 2026-03-02", table, column, row, &text)),
        None => Ok(None),
    }
}

pub(super) fn first_filled(table: &Table, column: &Column) -> Result<Option<(u64, String)>> {
    for block in blocks(0..table.rows) {
        let mut cells = block.clone().zip(column.texts(block)?);
        if let Some(cell) = cells.find(|(_, text)| !text.is_empty()) {
            return Ok(Some(cell));
        }
    }
    Ok(None)
}
