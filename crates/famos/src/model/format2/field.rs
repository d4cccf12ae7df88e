//! A field and its components as their keys describe them, before they have samples.
//!
//! Section 5.14.4 of imc's description gives the order. Keys in brackets may be absent:
//!
//! ```text
//! CG [CD] [NT] [CZ]                        the field, and the axes of all its components
//!    CC [CD] [NT] [CZ] CP [CR] [ND] [CN]   a component; as many as CG says
//! Cb                                       buffers, anywhere; CP names them by reference
//! CS                                       samples; Cb names them by index
//! ```

use std::rc::Rc;

use meas_core::Timestamp;

use crate::{
    model::{DisplayHints, FieldType, Sampling, SummerTime, ZAxis, draft::Name, samples::Packing},
    structure::Key,
};

/// What the `x0` of a buffer is: `PretriggerVerwendung` in the key `CD` 2 (section 5.14.3).
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum PretriggerUse {
    None,
    #[default]
    X0,
    TrackOffset,
    Z0,
    StampOffset,
}

/// The keys `CD`, `NT` and `CZ`, which hold until the field ends or they are given again.
#[derive(Clone, Default)]
pub(super) struct Axes {
    pub(super) sampling: Rc<Sampling>,
    pub(super) pretrigger_use: PretriggerUse,
    pub(super) trigger: Option<Timestamp>,
    pub(super) summer_time: SummerTime,
    pub(super) z: Option<Rc<ZAxis>>,
}

/// The key `CP`: which buffers hold a component, and how its samples lie in them.
#[derive(Clone, Copy)]
pub(super) struct Storage {
    pub(super) reference: u64,
    pub(super) format: u64,
    pub(super) packing: Packing,
    pub(super) significant_bits: u64,
    pub(super) mask: u64,
}

/// A component as it is described: the keys from one `CC` to the next.
#[derive(Default)]
pub(super) struct Part {
    pub(super) offset: u64,
    pub(super) is_second: bool,
    pub(super) is_digital: bool,
    pub(super) axes: Axes,
    pub(super) storage: Option<Storage>,
    /// A `Cb` with no entries says that there are no samples.
    pub(super) declares_no_buffers: bool,
    pub(super) scale: Option<(f64, f64)>,
    pub(super) uncalibrated: bool,
    pub(super) unit: String,
    pub(super) display: DisplayHints,
    /// The key `Cv` and the index of its list.
    pub(super) events: Option<Box<(Key, u64)>>,
    pub(super) names: Vec<Name>,
}

/// The keys from one `CG` to the next.
pub(super) struct Field {
    pub(super) offset: u64,
    pub(super) field_type: FieldType,
    pub(super) declared_parts: u64,
    pub(super) parts: Vec<Part>,
}
