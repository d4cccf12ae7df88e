//! Finds a channel's bytes in the block of samples of IMC3.
//!
//! Channels lie back to back in the order of their keys `CC1`, each with its samples and then its
//! envelope. An event list follows its channel, or else all lists follow all channels.

use std::ops::Range;

use meas_core::{Error, Result};

use super::keys::is;
use crate::{
    model::imc3::{event_list_bytes, events_cover},
    number_format,
    structure::{Key, Value},
};

/// What one channel takes of the block, in bytes.
#[derive(Default)]
struct Share {
    /// The position of its key `CC1`.
    opener: usize,
    /// Of one sample of each component.
    width: u64,
    used: u64,
    samples_and_envelope: u64,
    event_list: u64,
}

/// The bytes of `keys[block]` that belong to the channel which `keys[opener]` opens, in order.
pub(super) fn bytes_of(keys: &[Key], block: usize, opener: usize) -> Result<Vec<Range<u64>>> {
    let shares = shares(keys)?;
    let (before, own) = shares.split_at(shares.partition_point(|share| share.opener < opener));
    let samples = |shares: &[Share]| sum(shares.iter().map(|share| share.samples_and_envelope));
    let lists = |shares: &[Share]| sum(shares.iter().map(|share| share.event_list));
    let (expected, found) =
        (samples(&shares).saturating_add(lists(&shares)), keys[block].data_len());
    if expected != found as u64 {
        let cause = format!("expected the channels' {expected} bytes of samples, found {found}");
        return Err(keys[block].blame(Error::damaged(cause)));
    }
    let (own_samples, own_list) = (own[0].samples_and_envelope, own[0].event_list);
    let (samples_start, list_start) = if lists_follow_their_channels(&shares, &keys[block]) {
        let start = samples(before) + lists(before);
        (start, start + own_samples)
    } else {
        (samples(before), samples(&shares) + lists(before))
    };
    let both = [samples_start..samples_start + own_samples, list_start..list_start + own_list];
    Ok(both.into_iter().filter(|bytes| !bytes.is_empty()).collect())
}

fn sum(sizes: impl Iterator<Item = u64>) -> u64 {
    sizes.fold(0, u64::saturating_add)
}

fn shares(keys: &[Key]) -> Result<Vec<Share>> {
    let mut shares = Vec::new();
    for (at, key) in keys.iter().enumerate() {
        if is(key, &["CC"]) {
            shares.push(Share { opener: at, ..Share::default() });
        }
        let (Some(share), fields) = (shares.last_mut(), key.read()) else { continue };
        if is(key, &["CM"]) {
            share.width += number_format::sample_type(fields.unsigned("format")?)?.width() as u64;
        } else if is(key, &["CH"]) {
            let stored = fields.unsigned("stored_bytes")?;
            share.used = fields.unsigned("effective_bytes")?.min(stored);
            share.samples_and_envelope = stored.saturating_add(fields.unsigned("envelope_bytes")?);
        } else if is(key, &["Cw"]) {
            share.event_list = event_list_bytes(fields.unsigned("events")?);
        }
    }
    Ok(shares)
}

/// As in reading, that holds if each list found there adds up to its channel. The shares fill the block.
fn lists_follow_their_channels(shares: &[Share], block: &Key) -> bool {
    let mut end = 0;
    shares.iter().all(|share| {
        let start = end + share.samples_and_envelope as usize;
        end = start + share.event_list as usize;
        let len = share.used / share.width.max(1);
        start == end
            || matches!(block.get("data"), Some(Value::Bytes(data)) if events_cover(&data[start..end], len))
    })
}
