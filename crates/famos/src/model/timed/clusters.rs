//! Joins the clusters of timed texts into one stream.

use std::ops::Range;

use meas_core::{Result, SampleType, Series, Source};

use crate::structure::little_endian;

pub(in crate::model) const CLUSTER: u64 = 512;
pub(super) const CLUSTER_HEAD: u64 = 4;
pub(super) const CLUSTER_BODY: u64 = CLUSTER - CLUSTER_HEAD;

/// The bytes of the clusters without their heads.
struct Bodies(Series);

impl Source for Bodies {
    fn fetch(&self, range: Range<u64>) -> Result<Series> {
        let cluster = range.start / CLUSTER_BODY * CLUSTER;
        Ok(self.0.slice(cluster + CLUSTER_HEAD + range.start % CLUSTER_BODY..cluster + CLUSTER))
    }
}

/// The stream from its first record on, less the bytes that later clusters take back; and the
/// places in it where the heads say that a record starts, in order.
pub(super) fn join(clusters: &Series) -> Result<(Series, Vec<u64>)> {
    let (mut kept, mut record_starts) = (Vec::<Range<u64>>::new(), Vec::new());
    let (mut end, mut kept_len, mut first_record) = (0, 0_u64, 0);
    for start in (0..clusters.len().saturating_sub(CLUSTER_HEAD - 1)).step_by(CLUSTER as usize) {
        let head = clusters.slice(start..start + CLUSTER_HEAD).to_bytes()?;
        let (mut dropped, offset) = (little_endian(&head[..2]), little_endian(&head[2..]));
        if start == 0 {
            first_record = offset.saturating_sub(CLUSTER_HEAD);
        }
        kept_len = kept_len.saturating_sub(dropped);
        record_starts.truncate(record_starts.partition_point(|&at| at + first_record < kept_len));
        if (CLUSTER_HEAD..CLUSTER).contains(&offset) {
            record_starts.extend((kept_len + offset - CLUSTER_HEAD).checked_sub(first_record));
        }
        while let Some(last) = kept.pop_if(|last| last.end - last.start <= dropped) {
            dropped -= last.end - last.start;
        }
        if let Some(last) = kept.last_mut() {
            last.end -= dropped;
        }
        let body = end..end + (clusters.len() - start - CLUSTER_HEAD).min(CLUSTER_BODY);
        (end, kept_len) = (body.end, kept_len + body.end - body.start);
        match kept.last_mut() {
            Some(last) if last.end == body.start => last.end = body.end,
            _ => kept.push(body),
        }
    }
    let bodies = Series::lazy(Bodies(clusters.clone()), SampleType::U8, end);
    let stream = Series::concat(kept.into_iter().map(|range| bodies.slice(range)));
    Ok((stream.slice(first_record..u64::MAX), record_starts))
}
