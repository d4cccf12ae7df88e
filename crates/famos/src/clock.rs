//! Times as seconds since 1980, the way binary fields hold them.

use std::fmt::Display;

use meas_core::Timestamp;

use crate::notes::Notes;

const NANOS_PER_SECOND: i128 = 1_000_000_000;
const EPOCH_NANOS: i128 = 315_532_800 * NANOS_PER_SECOND;

/// 1980-01-01 00:00:00, in the zone of `like`.
pub(crate) fn epoch(like: Option<Timestamp>) -> Timestamp {
    let epoch = Timestamp::from_clock_nanos(EPOCH_NANOS).unwrap_or(Timestamp::UNIX_EPOCH);
    in_zone(epoch, like.and_then(Timestamp::utc_offset))
}

/// The same clock reading, declared to be in another zone or in none.
pub(crate) fn in_zone(time: Timestamp, offset: Option<i32>) -> Timestamp {
    offset.and_then(|offset| time.with_utc_offset(offset)).unwrap_or(time.without_zone())
}

/// Zero stands for no time, since binary fields cannot be left out.
pub(crate) fn from_seconds(seconds: f64) -> Option<Timestamp> {
    epoch(None).add_seconds(seconds).filter(|time| *time != epoch(None))
}

/// The time in a field of `subject`, with a warning if there is no such time.
pub(crate) fn read(seconds: f64, subject: impl Display, notes: &mut Notes) -> Option<Timestamp> {
    if epoch(None).add_seconds(seconds).is_none() {
        notes.add(subject, "its time lies outside the calendar, so it is left out");
    }
    from_seconds(seconds)
}

pub(crate) fn to_seconds(time: Option<Timestamp>) -> f64 {
    let nanos = time.map_or(0, |time| time.clock_nanos() - EPOCH_NANOS);
    // In two parts, so that the sum is rounded only once.
    nanos.div_euclid(NANOS_PER_SECOND) as f64 + nanos.rem_euclid(NANOS_PER_SECOND) as f64 / 1e9
}

/// What is left of a time after a trip through a binary field: in this century, whole microseconds.
pub(crate) fn rounded(time: Timestamp) -> Timestamp {
    epoch(Some(time)).add_seconds(to_seconds(Some(time))).unwrap_or(time)
}
