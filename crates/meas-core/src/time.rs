//! Clock times, with or without a zone.

use std::{fmt, ops::Range, str::FromStr};

use jiff::{SignedDuration, civil::DateTime};

use crate::{Error, Result};

const NANOS_PER_SECOND: i128 = 1_000_000_000;
const EPOCH: DateTime = DateTime::constant(1970, 1, 1, 0, 0, 0, 0);
/// The years 1 to 9999, in seconds since 1970.
const VALID_SECONDS: Range<i64> = -62_135_596_800..253_402_300_800;

/// A clock reading to the nanosecond, and its offset from UTC if the file states one.
///
/// The reading computer's zone plays no part. Prints and parses as ISO 8601.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Timestamp {
    clock_seconds: i64,
    nanosecond: u32,
    utc_offset: Option<i32>,
}

/// The calendar fields of a [`Timestamp`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Civil {
    /// 1 to 9999.
    pub year: i32,
    /// 1 to 12.
    pub month: u32,
    /// 1 to 31.
    pub day: u32,
    /// 0 to 23.
    pub hour: u32,
    /// 0 to 59.
    pub minute: u32,
    /// 0 to 59.
    pub second: u32,
    /// 0 to 999,999,999.
    pub nanosecond: u32,
}

impl Timestamp {
    /// 1970-01-01 00:00:00, with no zone.
    pub const UNIX_EPOCH: Self = Self { clock_seconds: 0, nanosecond: 0, utc_offset: None };

    /// A reading with no zone. `None` if there is no such date. Second 60 is the next minute's 0.
    pub fn from_civil(
        year: i32,
        month: u32,
        day: u32,
        hour: u32,
        minute: u32,
        second: f64,
    ) -> Option<Self> {
        let [month, day, hour, minute] = [month, day, hour, minute].map(|n| i8::try_from(n).ok());
        let whole =
            DateTime::new(year.try_into().ok()?, month?, day?, hour?, minute?, 0, 0).ok()?;
        let second = Some(second).filter(|second| (0.0..61.0).contains(second))?;
        Self::from_date_time(whole)?.add_seconds(second)
    }

    fn from_date_time(time: DateTime) -> Option<Self> {
        Self::from_clock_nanos(time.duration_since(EPOCH).as_nanos())
    }

    /// A reading with no zone, this long after 1970-01-01. `None` outside the years 1 to 9999.
    #[inline]
    pub fn from_clock_nanos(nanos: i128) -> Option<Self> {
        let clock_seconds = nanos.div_euclid(NANOS_PER_SECOND).try_into().ok()?;
        let nanosecond = nanos.rem_euclid(NANOS_PER_SECOND) as u32;
        Self { clock_seconds, nanosecond, utc_offset: None }.if_valid()
    }

    #[inline]
    fn if_valid(self) -> Option<Self> {
        VALID_SECONDS.contains(&self.clock_seconds).then_some(self)
    }

    /// The same reading, declared to be this many seconds ahead of UTC. `None` from a whole day on.
    pub fn with_utc_offset(self, seconds: i32) -> Option<Self> {
        (seconds.unsigned_abs() < 86_400).then_some(Self { utc_offset: Some(seconds), ..self })
    }

    /// The same reading with no zone.
    #[must_use]
    pub fn without_zone(self) -> Self {
        Self { utc_offset: None, ..self }
    }

    /// Seconds ahead of UTC, if the file says.
    pub fn utc_offset(self) -> Option<i32> {
        self.utc_offset
    }

    /// Nanoseconds from 1970-01-01 00:00 on the same clock, whatever the zone.
    #[inline]
    pub fn clock_nanos(self) -> i128 {
        i128::from(self.clock_seconds) * NANOS_PER_SECOND + i128::from(self.nanosecond)
    }

    /// Nanoseconds since 1970 in UTC, taking a reading with no zone as UTC. Orders timestamps.
    pub fn utc_nanos(self) -> i128 {
        self.clock_nanos() - i128::from(self.utc_offset.unwrap_or(0)) * NANOS_PER_SECOND
    }

    /// Seconds from `earlier` to this. Zones count only if both have one.
    pub fn seconds_since(self, earlier: Self) -> f64 {
        let nanos = match (self.utc_offset, earlier.utc_offset) {
            (Some(_), Some(_)) => self.utc_nanos() - earlier.utc_nanos(),
            _ => self.clock_nanos() - earlier.clock_nanos(),
        };
        nanos as f64 / 1e9
    }

    /// This time plus `seconds`. `None` if that is not finite or leaves the years 1 to 9999.
    ///
    /// Digits beyond a double's precision are rounded away, so 1,256,323,374.063939 seconds end in
    /// `.063939` and not `.063939095`.
    #[inline]
    pub fn add_seconds(self, seconds: f64) -> Option<Self> {
        let nanos_per_step: i64 = match seconds.abs() {
            ..8_388_608.0 => 1,
            ..67_108_864.0 => 10,
            ..536_870_912.0 => 100,
            ..8_589_934_592.0 => 1_000,
            ..1e12 => 100_000,
            _ => return None,
        };
        // Casts, since `floor` and `round` are calls on the baseline x86-64 and this runs per row.
        let whole = seconds as i64 - i64::from(seconds < 0.0);
        let steps = (seconds - whole as f64) * (1e9 / nanos_per_step as f64) + 0.5;
        let nanos = steps as i64 * nanos_per_step + i64::from(self.nanosecond);
        Self {
            clock_seconds: self.clock_seconds + whole + nanos / 1_000_000_000,
            nanosecond: (nanos % 1_000_000_000) as u32,
            ..self
        }
        .if_valid()
    }

    /// The date and time of day, as the clock showed them.
    pub fn civil(self) -> Civil {
        let time = EPOCH.saturating_add(SignedDuration::from_secs(self.clock_seconds));
        Civil {
            year: time.year().into(),
            month: time.month() as u32,
            day: time.day() as u32,
            hour: time.hour() as u32,
            minute: time.minute() as u32,
            second: time.second() as u32,
            nanosecond: self.nanosecond,
        }
    }
}

impl fmt::Display for Timestamp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Civil { year, month, day, hour, minute, second, nanosecond } = self.civil();
        write!(f, "{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}")?;
        match nanosecond {
            0 => {}
            n if n % 1_000_000 == 0 => write!(f, ".{:03}", n / 1_000_000)?,
            n if n % 1_000 == 0 => write!(f, ".{:06}", n / 1_000)?,
            n => write!(f, ".{n:09}")?,
        }
        let Some(offset) = self.utc_offset else { return Ok(()) };
        let (sign, offset) = (if offset < 0 { '-' } else { '+' }, offset.unsigned_abs());
        write!(f, "{sign}{:02}:{:02}", offset / 3600, offset / 60 % 60)?;
        if offset % 60 == 0 { Ok(()) } else { write!(f, ":{:02}", offset % 60) }
    }
}

impl fmt::Debug for Timestamp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl FromStr for Timestamp {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        parse_iso(text).ok_or_else(|| {
            Error::invalid(format!("expected a time such as 2026-03-02T09:15:00, found {text:?}"))
        })
    }
}

fn parse_iso(text: &str) -> Option<Timestamp> {
    const DATE_LEN: usize = "2026-03-02".len();
    // Without the dashes, an ISO date is also a plain number.
    text.get(4..5).filter(|dash| *dash == "-")?;
    let zone_start = text.get(DATE_LEN..)?.find(['Z', 'z', '+', '-']);
    let (clock, zone) = text.split_at(zone_start.map_or(text.len(), |at| DATE_LEN + at));
    let time = Timestamp::from_date_time(clock.trim_end().parse().ok()?)?;
    match zone {
        "" => Some(time),
        "Z" | "z" => time.with_utc_offset(0),
        // ISO 8601 has two digits to the hour.
        _ if zone.get(1..3)?.bytes().all(|byte| byte.is_ascii_digit()) => {
            time.with_utc_offset(parse_utc_offset(zone)?)
        }
        _ => None,
    }
}

/// A zone in seconds ahead of UTC: `Z`, `UTC` or `GMT`, or `+h`, `+hh`, `+hhmm`, `+h:mm` or
/// `+hh:mm:ss` with or without one of those before it.
pub fn parse_utc_offset(zone: &str) -> Option<i32> {
    let after_name = ["Z", "z", "UTC", "GMT"].iter().find_map(|name| zone.strip_prefix(name));
    let (sign, offset) = match after_name.unwrap_or(zone).split_at_checked(1) {
        None if after_name == Some("") => return Some(0),
        Some(("+", offset)) => (1, offset),
        Some(("-", offset)) => (-1, offset),
        _ => return None,
    };
    let mut digits: Vec<u32> =
        offset.chars().filter(|&c| c != ':').map(|c| c.to_digit(10)).collect::<Option<_>>()?;
    if offset.split(':').next()?.len() == 1 {
        digits.insert(0, 0);
    }
    let (pairs @ ([_] | [_, _] | [_, _, _]), []) = digits.as_chunks::<2>() else { return None };
    let parts = pairs.iter().map(|[tens, ones]| (tens * 10 + ones) as i32).zip([3600, 60, 1]);
    parts.map(|(count, unit)| (count < 60).then_some(sign * count * unit)).sum()
}
