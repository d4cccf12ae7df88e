//! A channel as its keys describe it, before it has samples.
//!
//! The keys are `CC1 CM1 [CM1] CH1 [Cw1] [CZ1] [CD1] CN1 [CP1]`. imc has published no description,
//! so this order is that of real files and, for the keys in brackets, of other readers.

use meas_core::{Bytes, Error};

use crate::model::{channel::Data, draft::Name};

/// The keys from one `CC1` to the next. The components have their types but no samples yet.
pub(super) struct Described {
    pub(super) offset: u64,
    pub(super) data: Data,
    pub(super) formats: Vec<u64>,
    pub(super) names: Vec<Name>,
    pub(super) extent: Option<Extent>,
    pub(super) events: u64,
    pub(super) chunks: Vec<Bytes>,
    pub(super) chunk_bytes: u64,
    pub(super) group: u64,
    pub(super) uses_pretrigger: bool,
    pub(super) is_triggered: bool,
}

impl Described {
    pub(super) fn label(&self) -> String {
        format!("channel {:?}", self.names.first().map_or("", |name| &name.name))
    }

    pub(super) fn blame(&self, error: Error) -> Error {
        error.within(self.label()).at(self.offset)
    }
}

/// The sizes in the key `CH1`, in bytes.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    pub(super) effective: u64,
    pub(super) stored: u64,
    pub(super) envelope: u64,
}
