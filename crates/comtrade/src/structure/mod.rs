//! The record as it is stored, with its padding, its line ends and the spelling of its numbers.
//!
//! Edits live here, so that all that they do not touch stays byte for byte.
//!
//! ```
//! use comtrade::{Files, Part, ReadOptions, Structure};
//!
//! let config = "Mill,R1\n1,1A,0D\n1,IA  ,,,A,0.10,0,0,-99,99\n50\n1\n1000,1\n,\n,\nASCII\n";
//! let mut record = Structure::parse_files(&Files::new(config, "1,0,7\n"), &ReadOptions::new())?;
//! record.rename_channel(0, "I feeder")?;
//!
//! let mut edited = Vec::new();
//! record.write_part(Part::Config, &mut edited)?;
//! assert_eq!(edited, config.replace("IA", "I feeder").as_bytes());
//! # Ok::<(), comtrade::Error>(())
//! ```

pub(crate) mod config;
mod edit;
pub(crate) mod encoding;
pub(crate) mod line;
mod record;
pub(crate) mod rows;
pub(crate) mod section;

pub use self::{
    config::is_config,
    line::{Line, Role},
    record::Structure,
    section::sniff,
};
