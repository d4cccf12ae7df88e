//! Each format's part in an edit, which changes a file and leaves the rest of it as it was.

pub(super) mod adf;
pub(crate) mod changes;
pub(super) mod comtrade;
pub(super) mod famos;
pub(super) mod pqdif;
