//! Finds the channels of a CAN logger's export that take their times from another.

use meas_core::{Encoding, Result};

use super::keys::is;
use crate::{
    Variant,
    structure::Key,
    view::time_channel::{SAMPLE_NUMBER, is_time_unit},
};

/// The keys `CN` whose comment names the channel at `at` as their time channel, its own included.
pub(super) fn users(
    keys: &[Key],
    at: usize,
    variant: Variant,
    encoding: Encoding,
) -> Result<Vec<usize>> {
    let (opener, x_axis, scale) = match variant {
        Variant::Format2 => ("CG", "CD", "CR"),
        Variant::Imc3 => ("CC", "CC", "CM"),
    };
    let name = keys[at].read().bytes("name")?.trim_ascii();
    let (mut counts_samples, mut holds_times, mut users) = (false, false, Vec::new());
    for (position, key) in keys.iter().enumerate() {
        if is(key, &[x_axis]) {
            counts_samples = key.read().bytes("unit")? == SAMPLE_NUMBER;
        } else if is(key, &[opener]) {
            counts_samples = false;
        }
        if is(key, &[scale]) {
            holds_times = is_time_unit(&encoding.decode(key.read().bytes("unit")?));
        } else if is(key, &["CC"]) {
            holds_times = false;
        }
        if position == at && (name.is_empty() || !counts_samples || !holds_times) {
            return Ok(Vec::new());
        }
        if counts_samples && is(key, &["CN"]) && key.read().bytes("comment")?.trim_ascii() == name {
            users.push(position);
        }
    }
    Ok(users)
}
