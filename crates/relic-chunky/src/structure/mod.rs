//! The file as it is stored: a header and a tree of chunks.
//!
//! ```
//! use relic_chunky::{Chunk, ReadOptions, Structure, meas_core::input};
//!
//! let bytes = input::map("../../testdata/relic/tree-v3.rgt")?;
//! let mut tree = Structure::parse(bytes, &ReadOptions::new())?;
//! tree.replace_chunk_body("TSET/TXTR[1]/TDAT", vec![0xFF; 64].into())?;
//! tree.insert("TSET", 0, Chunk::data(*b"NOTE", "repainted"))?;
//!
//! let mut edited = Vec::new();
//! tree.write(&mut edited)?;
//! # Ok::<(), relic_chunky::Error>(())
//! ```
//!
//! # Paths
//!
//! A path is the ids from the top level down, with `/` between them.
//!
//! | Step | Names |
//! |---|---|
//! | `INFO` | the only chunk with that id in its folder; an error if there are several |
//! | `FDA` | the same: spaces and NULs around an id, as in `FDA `, may be left out |
//! | `TXTR[1]` | the second chunk with that id in its folder |
//! | `[2]` | the third chunk of the folder, whatever its id |

mod chunk;
pub(crate) mod layout;
pub(crate) mod parse;
mod path;
mod tree;
mod write;

pub use self::{chunk::Chunk, layout::Layout, tree::Structure};
