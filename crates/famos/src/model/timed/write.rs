//! Makes the clusters of timed texts.

use meas_core::{Encoding, Error, Result, SampleType, Scale, Series};

use super::{
    clusters::{CLUSTER_BODY, CLUSTER_HEAD},
    records::RECORD_HEAD,
};
use crate::model::{code_page, samples};

const LARGEST_STAMP: f64 = ((1_u64 << 48) - 1) as f64;

/// The clusters for these times and UTF-8 texts, with the scale of the stamps.
pub(in crate::model) fn from_times(times: &Series, texts: &[impl AsRef<str>]) -> Result<Series> {
    let (stamps, scale) = stamps_of(times)?;
    Ok(encode(&stamps, texts, Encoding::UTF_8, &[])?.with_scale(scale))
}

/// Stored whole numbers serve as stamps; other times get the finest decimal step that spans them.
fn stamps_of(times: &Series) -> Result<(Vec<u64>, Option<Scale>)> {
    let stored = samples::storable(times, true);
    let numbers = stored.unscaled().to_vec()?;
    if numbers.iter().all(|number| (0.0..=LARGEST_STAMP).contains(number) && number.fract() == 0.0)
    {
        return Ok((numbers.iter().map(|&number| number as u64).collect(), stored.scale()));
    }
    let times = times.to_vec()?;
    let offset = times.iter().copied().fold(0.0, f64::min);
    let fits = |step: &f64| times.iter().all(|time| (time - offset) / step < LARGEST_STAMP);
    let step = [1e-9, 1e-6, 1e-3, 1.0].into_iter().find(fits).ok_or_else(|| {
        Error::invalid("the times of timed texts must be finite and fit 48-bit stamps")
    })?;
    let stamps = times.iter().map(|time| ((time - offset) / step).round() as u64).collect();
    Ok((stamps, Some(Scale::linear(step, offset))))
}

/// `unread` follows the records as it is.
pub(super) fn encode(
    stamps: &[u64],
    texts: &[impl AsRef<str>],
    encoding: Encoding,
    unread: &[u8],
) -> Result<Series> {
    let (mut stream, mut starts) = (Vec::new(), Vec::new());
    for (stamp, text) in stamps.iter().zip(texts) {
        let text = code_page::encode(encoding, text.as_ref())?;
        let length = u16::try_from(text.len() as u64 + RECORD_HEAD).map_err(|_| {
            Error::invalid(format!("a timed text holds at most 65527 bytes, not {}", text.len()))
        })?;
        starts.push(stream.len() as u64);
        stream.extend([&length.to_le_bytes(), &stamp.to_le_bytes()[..6], &text].concat());
        stream.resize(stream.len().next_multiple_of(4), 0);
    }
    starts.extend((!unread.is_empty()).then_some(stream.len() as u64));
    stream.extend(unread);
    let mut clusters = Vec::new();
    for (body, start) in
        stream.chunks(CLUSTER_BODY as usize).zip((0..).step_by(CLUSTER_BODY as usize))
    {
        let next = starts.get(starts.partition_point(|&record| record < start));
        let first_record = next.map_or(CLUSTER_BODY, |next| (next - start).min(CLUSTER_BODY));
        clusters.extend([0, (CLUSTER_HEAD + first_record) as u16].map(u16::to_le_bytes).concat());
        clusters.extend(body);
    }
    Ok(Series::packed(clusters.into(), SampleType::U8))
}
