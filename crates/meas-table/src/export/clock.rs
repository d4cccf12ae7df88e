//! Puts a table's times on one clock, for the formats whose timestamps have no zone.

use meas_core::{Result, Timestamp, Warning};
use meas_signal::clock::stretches;

use crate::table::{Content, Data, Table};

/// The clock that a table's times are given on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Zone {
    /// The file's own, since its times have one zone or none.
    Own,
    /// UTC, since one instant would otherwise stand at two clock times.
    Utc,
}

impl Zone {
    pub(super) fn of(table: &Table) -> Result<Self> {
        // Looking at the starts spares most tables a pass over their rows.
        let channels = table.dataset.recording().channels().iter();
        let mut offsets = channels
            .flat_map(|channel| {
                let own = stretches(channel).into_iter().map(|(_, start)| start);
                own.chain([channel.group().and_then(|group| group.start())])
            })
            .filter_map(|start| start?.utc_offset());
        let first = offsets.next();
        let has_times = table.columns.iter().any(|column| column.content == Content::Times);
        if !has_times || offsets.all(|offset| Some(offset) == first) {
            return Ok(Self::Own);
        }
        let mut known = None;
        for batch in table.batches() {
            for cells in batch?.columns {
                if let Data::Times(times) = cells.data
                    && let Some(offset) = times.start.utc_offset()
                    && *known.get_or_insert(offset) != offset
                {
                    return Ok(Self::Utc);
                }
            }
        }
        Ok(Self::Own)
    }

    /// Nanoseconds since 1970 on this clock. A time with no zone stays as it reads.
    #[inline]
    pub(super) fn nanos(self, time: Timestamp) -> i128 {
        match self {
            Self::Own => time.clock_nanos(),
            Self::Utc => time.utc_nanos(),
        }
    }

    pub(super) fn warning(self) -> Option<Warning> {
        let message = "the times have different zones, so all that have one are given in UTC";
        (self == Self::Utc).then(|| Warning::new(message))
    }
}

/// The whole number of ticks that is nearest to `nanos`.
#[inline]
pub(super) fn rounded(nanos: i128, nanos_per_tick: i128) -> i128 {
    (nanos + nanos_per_tick / 2).div_euclid(nanos_per_tick)
}

/// Whether rounding to ticks of this length gives one time to neighbouring rows that had two.
pub(super) fn merges_rows(table: &Table, nanos_per_tick: i128) -> Result<bool> {
    if table.columns.iter().all(|column| column.content != Content::Times) {
        return Ok(false);
    }
    let mut latest = vec![None; table.columns.len()];
    for batch in table.batches() {
        for (cells, latest) in batch?.columns.iter().zip(&mut latest) {
            let Data::Times(times) = &cells.data else { continue };
            let step = times.x.as_uniform().map(|(_, step)| step * times.seconds_per_unit * 1e9);
            if step.is_some_and(|step| step.abs() > (nanos_per_tick + 1) as f64) {
                *latest = None;
                continue;
            }
            for nanos in times.read()?.flatten().map(Timestamp::clock_nanos) {
                if let Some(before) = latest.replace(nanos)
                    && before != nanos
                    && rounded(before, nanos_per_tick) == rounded(nanos, nanos_per_tick)
                {
                    return Ok(true);
                }
            }
        }
    }
    Ok(false)
}
