//! Between the model and the keys of format 2.

mod assemble;
mod buffers;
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
