//! Dates and times of day, as people and loggers spell them.

use meas_core::{Timestamp, parse_utc_offset};

use super::options::DateOrder;

const NANOS_PER_SECOND: i64 = 1_000_000_000;
pub(super) const NANOS_PER_DAY: i64 = 86_400 * NANOS_PER_SECOND;

/// English, then German where it differs.
const MONTHS: [&[&str]; 12] = [
    &["january", "januar"],
    &["february", "februar"],
    &["march", "märz", "mrz"],
    &["april"],
    &["may", "mai"],
    &["june", "juni"],
    &["july", "juli"],
    &["august"],
    &["september"],
    &["october", "oktober"],
    &["november"],
    &["december", "dezember"],
];

/// A date as written, in which the order of the parts may still be open.
pub(super) struct Date {
    /// In the order of the text, unless the spelling is [`Spelling::Certain`].
    parts: [u32; 3],
    spelling: Spelling,
    pub(super) has_short_year: bool,
    pub(super) time: Option<TimeOfDay>,
}

#[derive(Clone, Copy, PartialEq)]
enum Spelling {
    /// With a long year first or beside a month's name. The parts are day, month and year.
    Certain,
    /// `08-Apr-26`.
    NamedMonth,
    /// With dots, which no country writes month first.
    Dotted,
    Open,
}

#[derive(Clone, Copy)]
pub(super) struct TimeOfDay {
    /// May be more than a day, as in an elapsed time.
    pub(super) nanos: i64,
    pub(super) utc_offset: Option<i32>,
}

impl Date {
    pub(super) fn parse(text: &str) -> Option<Self> {
        let mut rest = Scanner(text.trim());
        let first = rest.date_part()?;
        let mark = rest.date_mark()?;
        let second = rest.date_part()?;
        let same_marks = rest.date_mark()? == mark;
        let third = rest.date_part()?;
        let (parts, digits, spelling) = match (first, second, third) {
            (
                Part::Number(year, 4),
                Part::Number(month, ..=2) | Part::Month(month),
                Part::Number(day, ..=2),
            )
            | (Part::Number(day, ..=2), Part::Month(month), Part::Number(year, 4))
            | (Part::Month(month), Part::Number(day, ..=2), Part::Number(year, 4)) => {
                ([day, month, year], 4, Spelling::Certain)
            }
            (Part::Number(day, ..=2), Part::Month(month), Part::Number(year, 2)) => {
                ([day, month, year], 2, Spelling::NamedMonth)
            }
            (
                Part::Number(a, ..=2),
                Part::Number(b, ..=2),
                Part::Number(year, digits @ (2 | 4)),
            ) if same_marks && mark != ' ' => {
                ([a, b, year], digits, if mark == '.' { Spelling::Dotted } else { Spelling::Open })
            }
            _ => return None,
        };
        let time = match rest.0 {
            "" => None,
            tail => Some(TimeOfDay::parse(tail.strip_prefix(['T', 't', ' ', ',', '_'])?)?),
        };
        Some(Self { parts, spelling, has_short_year: digits == 2, time })
    }

    /// Whether the spelling leaves open which of day and month is first.
    pub(super) fn is_open(&self) -> bool {
        self.spelling == Spelling::Open
    }

    /// The only order in which this is a date that ends in its year.
    pub(super) fn evident_order(&self) -> Option<DateOrder> {
        match self.parts {
            [(13..), _, _] => Some(DateOrder::DayFirst),
            [_, (13..), _] => Some(DateOrder::MonthFirst),
            _ => None,
        }
    }

    pub(super) fn is_ambiguous(&self) -> bool {
        self.is_open() && self.evident_order().is_none() && self.parts[0] != self.parts[1]
    }

    /// The start of the day, if there is such a day.
    pub(super) fn midnight(&self, order: Option<DateOrder>) -> Option<Timestamp> {
        let [a, b, c] = self.parts;
        let order = order.or_else(|| self.evident_order().filter(|_| self.is_open()));
        let (year, month, day) = match (self.spelling, order) {
            (Spelling::Certain, _) => (c, b, a),
            (_, Some(DateOrder::YearFirst)) if self.has_short_year => (a, b, c),
            (_, Some(DateOrder::YearFirst)) => return None,
            (Spelling::Dotted | Spelling::Open, Some(DateOrder::MonthFirst)) => (c, a, b),
            _ => (c, b, a),
        };
        let century = match (self.has_short_year, year) {
            (false, _) => 0,
            (true, ..69) => 2000,
            (true, _) => 1900,
        };
        Timestamp::from_civil((century + year) as i32, month, day, 0, 0, 0.0)
    }

    /// The day with its time, if there is such a day and time.
    pub(super) fn timestamp(&self, order: Option<DateOrder>) -> Option<Timestamp> {
        let midnight = self.midnight(order)?;
        self.time.map_or(Some(midnight), |time| time.on(midnight))
    }
}

impl TimeOfDay {
    /// Whether a text is meant for a time, even if it is none, as `09:60:60` and `09:15.5` are not.
    pub(super) fn is_meant(text: &str) -> bool {
        let is_part = |part: &str| {
            part.starts_with(|c: char| c.is_ascii_digit())
                && part.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'.' | b','))
        };
        Self::parse(text).is_some()
            || (matches!(text.split(':').count(), 2 | 3) && text.split(':').all(is_part))
    }

    pub(super) fn parse(text: &str) -> Option<Self> {
        let mut rest = Scanner(text.trim());
        let (hour, _) = rest.number(6)?;
        rest.skip(&[':'])?;
        let minute = rest.at_most(59)?;
        // Only seconds have a fraction: `09:15.5` is 09:15:30 in ISO 8601 and 00:09:15.5 in Excel.
        let (mut second, mut fraction) = (0, 0);
        if rest.skip(&[':']).is_some() {
            second = rest.at_most(60)?;
            if rest.skip(&['.', ',']).is_some() {
                fraction = rest.nanos()?;
            } else if rest.skip(&[':']).is_some() {
                // Keysight's loggers put milliseconds here. Fewer digits may be frames or seconds.
                let (millis, _) = rest.number(3).filter(|(_, digits)| *digits == 3)?;
                fraction = i64::from(millis) * 1_000_000;
            }
        }
        let hour = rest.hour_of_day(hour)?;
        let seconds = (i64::from(hour) * 60 + i64::from(minute)) * 60 + i64::from(second);
        let nanos = seconds * NANOS_PER_SECOND + fraction;
        let utc_offset = match rest.0.trim_start() {
            "" => None,
            zone => Some(parse_utc_offset(zone)?),
        };
        Some(Self { nanos, utc_offset })
    }

    /// `75:30.5`, where a heading says that it has minutes and seconds.
    pub(super) fn parse_minutes(text: &str) -> Option<Self> {
        let (minutes, seconds) = text.trim().split_once(':')?;
        let minutes: u32 = minutes.parse().ok()?;
        Self::parse(&format!("{}:{}:{seconds}", minutes / 60, minutes % 60))
    }

    pub(super) fn on(self, midnight: Timestamp) -> Option<Timestamp> {
        // `24:00` and a leap second belong to the day; a larger hour is a slip of the pen.
        let nanos = Some(self.nanos).filter(|nanos| *nanos < NANOS_PER_DAY + NANOS_PER_SECOND)?;
        let time = Timestamp::from_clock_nanos(midnight.clock_nanos() + i128::from(nanos))?;
        self.utc_offset.map_or(Some(time), |offset| time.with_utc_offset(offset))
    }
}

enum Part {
    /// A value and how many digits it has.
    Number(u32, usize),
    Month(u32),
}

struct Scanner<'a>(&'a str);

impl Scanner<'_> {
    fn skip(&mut self, marks: &[char]) -> Option<char> {
        let mark = self.0.chars().next().filter(|c| marks.contains(c))?;
        self.0 = &self.0[mark.len_utf8()..];
        Some(mark)
    }

    fn number(&mut self, most_digits: usize) -> Option<(u32, usize)> {
        let count = self.0.bytes().take(most_digits).take_while(u8::is_ascii_digit).count();
        let (digits, rest) = self.0.split_at(count);
        self.0 = rest;
        Some((digits.parse().ok()?, count))
    }

    fn at_most(&mut self, most: u32) -> Option<u32> {
        self.number(2).map(|(value, _)| value).filter(|value| *value <= most)
    }

    fn nanos(&mut self) -> Option<i64> {
        let (value, digits) = self.number(9)?;
        self.0 = self.0.trim_start_matches(|c: char| c.is_ascii_digit());
        Some(i64::from(value) * 10_i64.pow(9 - digits as u32))
    }

    /// Applies an `AM` or `PM` that follows.
    fn hour_of_day(&mut self, hour: u32) -> Option<u32> {
        let Some((half, rest)) = self.0.trim_start().split_at_checked(2) else { return Some(hour) };
        let Some(half) = ["am", "pm"].iter().position(|name| half.eq_ignore_ascii_case(name))
        else {
            return Some(hour);
        };
        self.0 = rest;
        (hour <= 12).then_some(hour % 12 + 12 * half as u32)
    }

    fn date_mark(&mut self) -> Option<char> {
        let mark = self.skip(&['-', '/', '.', ',', ' '])?;
        self.skip(&[' ']);
        Some(if mark == ',' { ' ' } else { mark })
    }

    fn date_part(&mut self) -> Option<Part> {
        if let Some((value, digits)) = self.number(4) {
            return Some(Part::Number(value, digits));
        }
        let (word, rest) = self.0.split_at(self.0.find(|c: char| !c.is_alphabetic())?);
        self.0 = rest;
        let word = Some(word.to_lowercase()).filter(|word| word.chars().count() >= 3)?;
        let month =
            MONTHS.iter().position(|names| names.iter().any(|name| name.starts_with(&word)))?;
        Some(Part::Month(month as u32 + 1))
    }
}
