//! Works out the order of day, month and year from a column of dates.

use meas_core::{Error, Hint, Result, Setting, TextSource, Warning};

use super::{
    date::{Date, TimeOfDay},
    options::DateOrder,
    table::{Column, blocks, quoted},
};

/// How much more uneven one reading must be than the other for that to decide.
const CLEAR_MARGIN: f64 = 10.0;

/// The order that the dates show, where their spelling leaves it open.
pub(super) fn evident(dates: &dyn TextSource, rows: u64) -> Result<Option<DateOrder>> {
    for block in blocks(0..rows) {
        let texts = dates.fetch(block)?;
        let mut open = texts.iter().filter_map(|text| Date::parse(text)).filter(Date::is_open);
        if let Some(order) = open.find_map(|date| date.evident_order()) {
            return Ok(Some(order));
        }
    }
    Ok(None)
}

/// Whether dates such as `26.04.08` give a steady time with the year first, and none in `order`.
///
/// Read from the wrong end, a log leaps a year at each midnight and falls back at a month's end.
pub(super) fn is_year_first(
    dates: &dyn TextSource,
    times_of_day: Option<&Column>,
    rows: u64,
    order: Option<DateOrder>,
) -> Result<bool> {
    let (mut usual, mut year_first) = (Course::default(), Course::default());
    for block in blocks(0..rows) {
        let times = times_of_day.map_or(Ok(Vec::new()), |column| column.texts(block.clone()))?;
        for (index, text) in dates.fetch(block)?.iter().enumerate() {
            let Some(mut date) = Date::parse(text) else { continue };
            date.time = date.time.or_else(|| TimeOfDay::parse(times.get(index)?));
            usual.add(&date, order);
            year_first.add(&date, Some(DateOrder::YearFirst));
        }
        if year_first.has_no_date {
            return Ok(false);
        }
    }
    let is_steadier = if year_first.reversals() < usual.reversals() || usual.has_no_date {
        year_first.unevenness() <= usual.unevenness()
    } else {
        year_first.reversals() == usual.reversals()
            && year_first.unevenness() * CLEAR_MARGIN < usual.unevenness()
    };
    let is_impossible = usual.has_no_date && usual.steps == [0, 0] && year_first.longest < 3e7;
    Ok(is_impossible || (is_steadier && year_first.longest < usual.longest))
}

/// How the time runs in one reading of the dates.
#[derive(Default)]
struct Course {
    has_no_date: bool,
    previous: Option<i128>,
    /// How many go backwards and how many forwards.
    steps: [u64; 2],
    /// Of the steps, in seconds.
    shortest: Option<f64>,
    longest: f64,
}

impl Course {
    fn add(&mut self, date: &Date, order: Option<DateOrder>) {
        let Some(time) = date.timestamp(order).map(|time| time.clock_nanos()) else {
            self.has_no_date = true;
            return;
        };
        if let Some(previous) = self.previous.replace(time).filter(|previous| *previous != time) {
            let seconds = (time - previous).abs() as f64 / 1e9;
            self.steps[usize::from(time > previous)] += 1;
            self.shortest = Some(self.shortest.map_or(seconds, |shortest| shortest.min(seconds)));
            self.longest = self.longest.max(seconds);
        }
    }

    /// Some logs have their newest row first.
    fn reversals(&self) -> u64 {
        self.steps[0].min(self.steps[1])
    }

    fn unevenness(&self) -> f64 {
        self.shortest.map_or(1.0, |shortest| self.longest / shortest)
    }
}

/// Says how a date with a two-digit year is read, and how else it could be.
pub(super) fn guess_warning(text: &str, order: Option<DateOrder>) -> Option<Warning> {
    let date = Date::parse(text).filter(|date| date.has_short_year)?;
    let day = date.midnight(order)?.to_string();
    let warning = Warning::new(format!("the date {} is read as {}", quoted(text), &day[..10]));
    Some(match order {
        Some(DateOrder::YearFirst) => {
            warning.with_hint(Hint::Choose(Setting::DateOrder, "says what comes first"))
        }
        _ if date.midnight(Some(DateOrder::YearFirst)).is_some() => warning.with_hint(year_hint()),
        _ => warning,
    })
}

fn year_hint() -> Hint {
    Hint::Use(Setting::DateOrder, "ymd".into(), "reads the year first")
}

/// The error for a date that may have its day or its month first.
pub(super) fn left_open(text: &str, date: &Date) -> Error {
    let error =
        Error::invalid(format!("the date {} may have the day or the month first", quoted(text)))
            .with_hint(Hint::Use(Setting::DateOrder, "dmy".into(), "reads the day first"))
            .with_hint(Hint::Use(Setting::DateOrder, "mdy".into(), "reads the month first"));
    if date.has_short_year { error.with_hint(year_hint()) } else { error }
}
