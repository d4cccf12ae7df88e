//! The physical layer: a chain of records, each with a tree of tagged elements.
//!
//! It loses nothing, so a parsed file is written again byte for byte. The layout is that of
//! `pqdif_ph.h`, the header of IEEE 1159.3's physical format, whose sections the comments cite.
//!
//! ```
//! use pqdif::{ReadOptions, Structure, Tag, structure::Vector};
//!
//! let bytes = std::fs::read("../../testdata/pqdif/feeder.pqd")?;
//! let mut file = Structure::parse(bytes.into(), &ReadOptions::new())?;
//!
//! let container = &mut file.records_mut()[0];
//! let mut elements = container.elements()?;
//! elements.set(Tag::TITLE, Vector::from_text("Checked")?);
//! container.set_elements(&elements)?;
//!
//! let mut changed = Vec::new();
//! file.write(&mut changed)?;
//! # Ok::<(), pqdif::Error>(())
//! ```

mod chain;
mod compression;
pub(crate) mod dump;
mod editor;
mod entry;
mod file;
mod parse;
mod record;
mod salvage;
mod serialise;

pub(crate) use self::{compression::declares_compression, record::SIGNATURE, salvage::Losses};
pub use self::{
    editor::Editor,
    file::Structure,
    record::{Checksum, Record},
};
pub use crate::{
    element::{Collection, Content, FromScalar, Scalar, StoredTime, Unknown, Vector},
    physical_type::PhysicalType,
};
