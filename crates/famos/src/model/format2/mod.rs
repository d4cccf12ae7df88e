//! Between the model and the keys of format 2.
//!
//! Section numbers are those of imc's description, chapter 5.14 (Dateiformat) of the FAMOS manual.

mod assemble;
mod buffers;
mod field;
mod no_start;
mod read;
mod store;
mod write;

pub(super) use self::{read::read, write::write};
pub(crate) use self::{store::Buffer, write::Writer};

/// The keys that end a field, and with it a component.
pub(crate) const ENDS_FIELD: &[&str] = &["CG", "CS", "CT", "CB", "CI", "CV"];

/// The bits by which `Cv` says what its list decides.
mod listed {
    pub(super) const DX: u64 = 1;
    pub(super) const X0: u64 = 2;
    pub(super) const Z0: u64 = 4;
    pub(super) const FACTOR: u64 = 1;
    pub(super) const OFFSET: u64 = 2;
}
