//! The date in the name of a set's stream. The vendor does not say how it is spelled.

use std::{fmt, ops::RangeInclusive};

use meas_core::{Civil, Error, Result, Timestamp};

use crate::structure::DelphiDate;

/// Outside these years, a name is taken to be something other than a date.
const YEARS: RangeInclusive<i32> = 1980..=2100;
const SEPARATORS: [char; 4] = ['-', '_', '.', ' '];

/// A calendar day.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Day(i32, u32, u32);

pub(crate) fn day(time: Timestamp) -> Day {
    let Civil { year, month, day, .. } = time.civil();
    Day(year, month, day)
}

impl fmt::Display for Day {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:04}-{:02}-{:02}", self.0, self.1, self.2)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Form {
    /// `20240315`, `20240315103000`, `2024-03-15`
    #[default]
    YearFirst,
    /// `45366`, `45366.4375`
    DayNumber,
    /// `03152024`, `3-15-24`
    MonthFirst,
    /// `15032024`, `15.03.2024`
    DayFirst,
    /// `0000B136`
    HexDayNumber,
    /// `40E626C000000000`, the bits of the day number as a double
    HexBits,
    /// `00000000C026E640`, its bytes as they lie in memory
    HexBytes,
}

impl Form {
    /// The likeliest first.
    const ALL: [Self; 7] = [
        Self::YearFirst,
        Self::DayNumber,
        Self::MonthFirst,
        Self::DayFirst,
        Self::HexDayNumber,
        Self::HexBits,
        Self::HexBytes,
    ];

    fn swapped(self) -> Option<Self> {
        match self {
            Self::MonthFirst => Some(Self::DayFirst),
            Self::DayFirst => Some(Self::MonthFirst),
            _ => None,
        }
    }

    /// Splits a name into a prefix without digits and the date's part.
    fn split(self, name: &str) -> Option<(&str, &str)> {
        let start = match self {
            Self::HexDayNumber => name.len().checked_sub(8)?,
            Self::HexBits | Self::HexBytes => name.len().checked_sub(16)?,
            _ => name.find(|letter: char| letter.is_ascii_digit())?,
        };
        name.split_at_checked(start).filter(|(prefix, _)| !prefix.contains(char::is_numeric))
    }

    fn date(self, name: &str) -> Option<Timestamp> {
        let (_, text) = self.split(name)?;
        let hex = || u64::from_str_radix(text, 16).ok();
        let numbered = |days: f64| DelphiDate::from_days(days).to_timestamp();
        let date = match self {
            Self::DayNumber => numbered(day_number(text)?),
            Self::HexDayNumber => numbered(hex()? as f64),
            Self::HexBits => numbered(f64::from_bits(hex()?)),
            Self::HexBytes => numbered(f64::from_bits(hex()?.swap_bytes())),
            _ => self.calendar_date(text),
        };
        date.filter(|date| YEARS.contains(&date.civil().year))
    }

    /// Which of a date's three numbers are the year, the month and the day.
    fn positions(self) -> [usize; 3] {
        match self {
            Self::MonthFirst => [2, 0, 1],
            Self::DayFirst => [2, 1, 0],
            _ => [0, 1, 2],
        }
    }

    /// The numbers of a calendar date, and of a time of day if there is one.
    fn parts(self, mut text: &str) -> Option<Vec<&str>> {
        if text.contains(SEPARATORS) {
            return Some(text.split(SEPARATORS).collect());
        }
        let mut parts = Vec::new();
        while !text.is_empty() {
            let part;
            (part, text) =
                text.split_at_checked(if parts.len() == self.positions()[0] { 4 } else { 2 })?;
            parts.push(part);
        }
        Some(parts)
    }

    fn calendar_date(self, text: &str) -> Option<Timestamp> {
        let parts = self.parts(text).filter(|parts| matches!(parts.len(), 3 | 5 | 6))?;
        let mut numbers = [0_u32; 6];
        for (number, part) in numbers.iter_mut().zip(&parts) {
            *number = part.parse().ok()?;
        }
        let [year, month, day] = self.positions().map(|position| numbers[position]);
        let year = match (parts[self.positions()[0]].len(), year) {
            (4, _) => year,
            (2, _) if self == Self::YearFirst => return None,
            (2, 80..) => 1900 + year,
            (2, _) => 2000 + year,
            _ => return None,
        };
        Timestamp::from_civil(year as i32, month, day, numbers[3], numbers[4], numbers[5].into())
    }
}

fn day_number(text: &str) -> Option<f64> {
    let (whole, fraction) = text.split_once(['.', ',']).unwrap_or((text, "0"));
    let is_number =
        whole.len() == 5 && whole.bytes().chain(fraction.bytes()).all(|b| b.is_ascii_digit());
    is_number.then(|| format!("{whole}.{fraction}").parse().ok())?
}

/// How a battery's streams are named. The default is `YYYYMMDD`.
#[derive(Clone, Debug, Default)]
pub(super) struct Style {
    form: Form,
    /// The names that show the style's details: prefix, separator, padding and case.
    examples: Vec<String>,
}

/// The reading of a battery's stream names.
pub(super) struct Dating {
    pub(super) style: Style,
    pub(super) dates: Vec<Option<Timestamp>>,
    /// Whether the names fit as well with day and month swapped, and then mean other dates.
    pub(super) is_ambiguous: bool,
}

/// Reads all names in the form that fits most of them, and the rest in any form that does not clash.
pub(super) fn read(names: &[&str]) -> Dating {
    const MOST_EXAMPLES: usize = 16;
    let fits = |form: Form| names.iter().filter(move |name| form.date(name).is_some());
    let form = Form::ALL.into_iter().min_by_key(|form| std::cmp::Reverse(fits(*form).count()));
    let form = form.unwrap_or_default();
    let examples = fits(form).take(MOST_EXAMPLES).map(|name| (*name).to_owned()).collect();
    let style = Style { form, examples };
    let dates = Vec::from_iter(names.iter().map(|name| style.date(name)));

    let month_first = Vec::from_iter(
        (names.iter().zip(&dates))
            .filter(|(name, date)| date.is_some() && Form::MonthFirst.date(name) == **date),
    );
    let is_ambiguous = month_first.iter().all(|(name, _)| Form::DayFirst.date(name).is_some())
        && month_first.iter().any(|(name, date)| Form::DayFirst.date(name) != **date);
    Dating { style, dates, is_ambiguous }
}

impl Style {
    pub(super) fn date(&self, name: &str) -> Option<Timestamp> {
        let others = Form::ALL.into_iter().filter(|form| Some(*form) != self.form.swapped());
        std::iter::once(self.form).chain(others).find_map(|form| form.date(name))
    }

    /// The date or lack of one that every form agrees on; `None` if the forms disagree.
    pub(super) fn certain_date(&self, name: &str) -> Option<Option<Timestamp>> {
        let date = self.date(name);
        Form::ALL
            .iter()
            .filter_map(|form| form.date(name))
            .all(|own| Some(own) == date)
            .then_some(date)
    }

    /// The name of a new stream.
    pub(super) fn name(&self, date: Timestamp) -> Result<String> {
        let split = Vec::from_iter(self.examples.iter().filter_map(|name| self.form.split(name)));
        let prefix = split.first().map_or("", |(prefix, _)| prefix);
        let examples = Vec::from_iter(split.iter().map(|(_, text)| *text));
        let any_has = |wanted: fn(char) -> bool| examples.iter().any(|text| text.contains(wanted));
        let days = DelphiDate::from_timestamp(date).days();
        let text = match self.form {
            Form::DayNumber if any_has(|letter| letter == ',') => {
                days.to_string().replace('.', ",")
            }
            Form::DayNumber if any_has(|letter| letter == '.') => days.to_string(),
            Form::DayNumber => days.trunc().to_string(),
            Form::HexDayNumber => format!("{:08X}", days as u32),
            Form::HexBits => format!("{:016X}", days.to_bits()),
            Form::HexBytes => format!("{:016X}", days.to_bits().swap_bytes()),
            _ => self.calendar_text(date.civil(), &examples),
        };
        let text = if any_has(char::is_lowercase) { text.to_lowercase() } else { text };
        let name = format!("{prefix}{text}");
        if self.form.date(&name).map(day) != Some(day(date)) {
            let (first, last) = YEARS.into_inner();
            let cause =
                format!("expected a date from {first} to {last} that the name {name:?} can hold");
            return Err(Error::invalid(cause));
        }
        Ok(name)
    }

    fn calendar_text(&self, time: Civil, examples: &[&str]) -> String {
        let parts = Vec::from_iter(examples.iter().filter_map(|text| self.form.parts(text)));
        let has_time = (time.hour, time.minute, time.second) != (0, 0, 0);
        let count = parts.first().map_or(if has_time { 6 } else { 3 }, Vec::len);
        let [year_at, month_at, day_at] = self.form.positions();
        let is_padded = !parts.iter().any(|own| own[month_at].len() == 1 || own[day_at].len() == 1);
        let is_short = parts.first().is_some_and(|own| own[year_at].len() == 2) && time.year < 2080;

        let mut texts = [0, 0, 0, time.hour, time.minute, time.second].map(|n| format!("{n:02}"));
        let width = if is_padded { 2 } else { 1 };
        texts[year_at] =
            if is_short { format!("{:02}", time.year % 100) } else { time.year.to_string() };
        texts[month_at] = format!("{:0width$}", time.month);
        texts[day_at] = format!("{:0width$}", time.day);
        let mut separators = examples.first().unwrap_or(&"").matches(SEPARATORS);
        texts[..count].iter().flat_map(|text| [text, separators.next().unwrap_or("")]).collect()
    }
}
