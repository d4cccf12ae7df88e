//! Triggered recordings that lie end to end in one channel, and the lists that describe them.

use meas_core::{Result, Timestamp};

use crate::{
    Variant, clock,
    structure::{finite, little_endian},
};

/// The size of an entry in an event list.
pub(super) const ENTRY_BYTES: usize = 72;

/// One triggered recording among several in a channel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Event {
    pub(crate) len: u64,
    pub(crate) start: Option<Timestamp>,
    pub(super) x_first: f64,
    pub(super) x_step: f64,
    pub(super) z_first: Option<f64>,
}

impl Event {
    /// `len` values at `x_first + i * x_step` after the trigger at `start`.
    pub fn new(len: u64, start: impl Into<Option<Timestamp>>, x_first: f64, x_step: f64) -> Self {
        Self { len, start: start.into(), x_first, x_step, z_first: None }
    }

    /// The number of values.
    pub fn len(&self) -> u64 {
        self.len
    }

    /// Whether it has no values.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The trigger time.
    pub fn start(&self) -> Option<Timestamp> {
        self.start
    }

    /// The x of the first value, counted from the trigger.
    pub fn x_first(&self) -> f64 {
        self.x_first
    }

    /// The distance between two values.
    pub fn x_step(&self) -> f64 {
        self.x_step
    }

    /// The z of the first row, where that differs from event to event.
    pub fn z_first(&self) -> Option<f64> {
        self.z_first
    }
}

/// What is wrong if events of these lengths do not add up to a channel's `len`.
pub(super) fn mismatch(lengths: impl Iterator<Item = u64>, len: u64) -> Option<String> {
    let listed = lengths.fold(0, u64::saturating_add);
    (listed != len).then(|| format!("expected the {listed} samples of its events, found {len}"))
}

/// An entry of an event list. The variants differ only in where the position and the count lie.
pub(super) struct Entry<'a> {
    pub(super) len: u64,
    reals: &'a [u8],
}

impl<'a> Entry<'a> {
    pub(super) fn new(bytes: &'a [u8; ENTRY_BYTES], variant: Variant) -> Self {
        let number = |range| little_endian(&bytes[range]);
        match variant {
            Variant::Format2 => {
                Self { len: number(68..72) << 32 | number(4..8), reals: &bytes[8..64] }
            }
            Variant::Imc3 => Self { len: number(8..16), reals: &bytes[16..] },
        }
    }

    fn real(&self, name: &str, position: usize) -> Result<f64> {
        finite(name, f64::from_bits(little_endian(&self.reals[8 * position..][..8])))
    }

    pub(super) fn seconds(&self) -> Result<f64> {
        self.real("trigger time of an event", 0)
    }

    /// `component` is 0 or 1.
    pub(super) fn offset(&self, component: usize) -> Result<f64> {
        self.real("offset of an event", 1 + component)
    }

    pub(super) fn x0(&self) -> Result<f64> {
        self.real("x0 of an event", 3)
    }

    pub(super) fn factor(&self, component: usize) -> Result<f64> {
        self.real("factor of an event", 4 + component)
    }

    pub(super) fn dx(&self) -> Result<f64> {
        self.real("dx of an event", 6)
    }
}

/// The list for these events, whose components have these factors and offsets.
pub(super) fn encode_list(events: &[Event], scales: [(f64, f64); 2], variant: Variant) -> Vec<u8> {
    let [(factor_1, offset_1), (factor_2, offset_2)] = scales;
    let (mut list, mut first) = (Vec::with_capacity(events.len() * ENTRY_BYTES), 0_u64);
    for event in events {
        let (time, x0) = (clock::to_seconds(event.start), event.z_first.unwrap_or(event.x_first));
        let reals = [time, offset_1, offset_2, x0, factor_1, factor_2, event.x_step];
        let reals = reals.map(f64::to_le_bytes).concat();
        let [position, len] = [first, event.len].map(u64::to_le_bytes);
        list.extend(match variant {
            Variant::Format2 => {
                [&position[..4], &len[..4], &reals, &position[4..], &len[4..]].concat()
            }
            Variant::Imc3 => [&position[..], &len, &reals].concat(),
        });
        first += event.len;
    }
    list
}
