//! Dates, times and zones as a configuration spells them.

use meas_core::{Timestamp, parse::Parsed};
use nom::{
    Parser,
    character::complete::{digit1, one_of},
    combinator::{all_consuming, opt},
    sequence::preceded,
};

use crate::structure::line::is_padding;

/// Years of two digits from this one on are in the 1900s.
const FIRST_SHORT_YEAR: i32 = 70;

/// The runs of digits in `12/01/2011,05:55:30.075011`.
pub(crate) struct DateFields {
    date: [u32; 3],
    /// Whether the year comes first, which is outside the standard.
    is_iso: bool,
    has_short_year: bool,
    time: [u32; 3],
    nanosecond: u32,
    /// Nine digits make the data's time stamps count nanoseconds.
    pub(crate) has_nanoseconds: bool,
}

impl DateFields {
    pub(crate) fn parse(line: &[u8]) -> Option<Self> {
        // Some recorders pad with spaces where zeros belong, as in ` 5: 7: 3.  250`.
        let fraction_at = line.iter().rposition(|&byte| byte == b'.').unwrap_or(line.len());
        let fraction_at =
            if line[fraction_at..].contains(&b':') { line.len() } else { fraction_at };
        let (whole, fraction) = line.split_at(fraction_at);
        let whole = whole.iter().copied().filter(|&byte| !is_padding(byte));
        let fraction = fraction.iter().map(|&byte| if byte == b' ' { b'0' } else { byte });
        let line: Vec<u8> = whole.chain(fraction).collect();

        let (_, (date, _, time, fraction)) = all_consuming((
            three("/.-"),
            one_of(","),
            three(":"),
            opt(preceded(one_of(".,:"), digit1)),
        ))
        .parse(&line[..])
        .ok()?;
        let fraction = fraction.unwrap_or_default();
        let nine_digits = fraction.iter().chain(&[b'0'; 9]).take(9);
        Some(Self {
            date: [number(date[0])?, number(date[1])?, number(date[2])?],
            is_iso: date[0].len() == 4,
            has_short_year: date[2].len() <= 2,
            time: [number(time[0])?, number(time[1])?, number(time[2])?],
            nanosecond: nine_digits.fold(0, |all, digit| all * 10 + u32::from(digit - b'0')),
            has_nanoseconds: fraction.len() >= 9,
        })
    }

    /// `None` if there is no such date.
    pub(crate) fn to_timestamp(&self, month_first: bool) -> Option<Timestamp> {
        let [year, month, day] = match self.date {
            date if self.is_iso => date,
            [month, day, year] if month_first => [year, month, day],
            [day, month, year] => [year, month, day],
        };
        let mut year = i32::try_from(year).ok()?;
        if self.has_short_year && !self.is_iso {
            year += if year < FIRST_SHORT_YEAR { 2000 } else { 1900 };
        }
        let [hour, minute, second] = self.time;
        let whole = Timestamp::from_civil(year, month, day, hour, minute, second.into())?;
        Timestamp::from_clock_nanos(whole.clock_nanos() + i128::from(self.nanosecond))
    }
}

fn three<'a>(marks: &'static str) -> impl FnMut(&'a [u8]) -> Parsed<'a, [&'a [u8]; 3]> {
    move |input| {
        let runs = (digit1, one_of(marks), digit1, one_of(marks), digit1);
        runs.map(|(first, _, second, _, third)| [first, second, third]).parse(input)
    }
}

fn number(digits: &[u8]) -> Option<u32> {
    str::from_utf8(digits).ok()?.parse().ok()
}

/// The line for a time; in 1991's form if `month_first`.
pub(crate) fn spell(time: Timestamp, month_first: bool, has_nanoseconds: bool) -> String {
    let time = time.civil();
    let (day, month, year) = (time.day, time.month, time.year);
    let date = match month_first {
        true if (FIRST_SHORT_YEAR..FIRST_SHORT_YEAR + 100).contains(&(year - 1900)) => {
            format!("{month:02}/{day:02}/{:02}", year % 100)
        }
        true => format!("{month:02}/{day:02}/{year:04}"),
        false => format!("{day:02}/{month:02}/{year:04}"),
    };
    let digits = match time.nanosecond % 1000 {
        _ if has_nanoseconds => 9,
        0 => 6,
        _ => 8,
    };
    let fraction = &format!("{:09}", time.nanosecond)[..digits];
    format!("{date},{:02}:{:02}:{:02}.{fraction}", time.hour, time.minute, time.second)
}

/// The seconds ahead of UTC of a zone such as `0`, `+10` or `-5h30`.
pub(crate) fn parse_zone(zone: &[u8]) -> Option<i32> {
    let minutes = opt(preceded(one_of("hH:"), opt(digit1)));
    let parsed: Parsed<_> = all_consuming((opt(one_of("+-")), digit1, minutes)).parse(zone);
    let (_, (sign, hours, minutes)) = parsed.ok()?;
    let (hours, minutes) = (number(hours)?, minutes.flatten().map_or(Some(0), number)?);
    let seconds = (hours < 24 && minutes < 60).then(|| (hours * 3600 + minutes * 60) as i32)?;
    Some(if sign == Some('-') { -seconds } else { seconds })
}

pub(crate) fn spell_zone(utc_offset: i32) -> String {
    let (sign, minutes) = (if utc_offset < 0 { "-" } else { "+" }, utc_offset.abs() / 60);
    match (minutes / 60, minutes % 60) {
        (0, 0) => "0".to_owned(),
        (hours, 0) => format!("{sign}{hours}"),
        (hours, minutes) => format!("{sign}{hours}h{minutes:02}"),
    }
}
