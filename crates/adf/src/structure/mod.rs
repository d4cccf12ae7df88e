//! The file as it is stored: a tree of storages and streams, with the known streams as records.
//!
//! Nothing in a stream is lost, padding included. Which sectors hold it is not kept, so a file that is
//! written again has the same entries but need not have the same bytes.

mod audit;
mod bounds;
mod container;
mod data;
mod date;
mod entry;
mod field;
mod file;
mod header;
mod names;
mod sectors;

pub use self::{
    bounds::{BoundRecord, BoundsRecord, Color},
    data::{CellRecord, DataRecord},
    date::DelphiDate,
    entry::{Content, Entry},
    file::Structure,
    header::{Chars, HeaderRecord},
};
pub(crate) use self::{
    data::MAX_CELLS,
    field::{Field, hex},
    file::{salvage_warnings, tolerate},
    names::{BOUNDS, CELLCORDER, COMMENTS, DATA, HEADER, USER_DEFS, check_name, folded},
};
