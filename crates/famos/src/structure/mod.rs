//! The file as it is stored: a list of keys, each with its fields and their spelling.
//!
//! ```
//! use famos::{ReadOptions, Structure, meas_core::input, structure::Value};
//!
//! let bytes = input::read("../../testdata/famos/drive.dat")?;
//! let structure = Structure::parse(bytes.clone(), &ReadOptions::new())?;
//! let first_name = structure.keys().iter().find(|key| key.name() == "CN").unwrap();
//! assert_eq!(first_name.get("name"), Some(Value::from("speed")));
//!
//! let mut copy = Vec::new();
//! structure.write(&mut copy)?;
//! assert_eq!(copy, bytes);
//! # Ok::<(), famos::Error>(())
//! ```

mod counted;
pub(crate) mod dump;
mod field;
mod format2;
mod frame;
mod imc3;
mod input;
mod key;
mod layout;
mod repair;
mod walk;

use std::io::{BufWriter, Write};

use meas_core::{Bytes, Encoding, ReadOptions, Result, Warning};

use self::input::{Input, Visit};
pub(crate) use self::{
    counted::Counted,
    field::{Fields, finite, little_endian},
    input::Ending,
    key::key,
    walk::{declared_encoding, walk},
};
pub use self::{
    field::{Field, Value},
    key::Key,
};
use crate::{Variant, notes::Notes, variant::IMC3_SIGNATURE};

/// The keys of a file, in order. Sample data stay in the input and are not copied.
#[derive(Clone, Debug)]
pub struct Structure {
    variant: Variant,
    pub(crate) keys: Vec<Key>,
    warnings: Vec<Warning>,
    /// The encoding that the caller named.
    pub(crate) encoding: Option<Encoding>,
}

impl Structure {
    /// Splits a file into keys. With salvage, the keys before the first damage are the result.
    ///
    /// # Errors
    ///
    /// If the bytes are no FAMOS file, are damaged and salvage is off, use a feature with no
    /// published layout, or pass a limit. [`Error::kind`](crate::Error::kind) tells which.
    pub fn parse(bytes: Bytes, options: &ReadOptions) -> Result<Self> {
        let (mut keys, mut notes) = (Vec::new(), Notes::default());
        walk(&bytes, options, &mut notes, |key, _| {
            keys.push(key);
            Ok(())
        })?;
        let (variant, warnings) = (Variant::require(&bytes)?, notes.into_warnings());
        Ok(Self { variant, keys, warnings, encoding: options.encoding() })
    }

    /// Which generation of the format this is.
    pub fn variant(&self) -> Variant {
        self.variant
    }

    /// The keys, in file order.
    pub fn keys(&self) -> &[Key] {
        &self.keys
    }

    /// The keys, to change their fields.
    pub fn keys_mut(&mut self) -> &mut [Key] {
        &mut self.keys
    }

    /// What salvage left out.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Writes the keys with their lengths and links recomputed: the same bytes, if nothing was changed.
    ///
    /// # Errors
    ///
    /// If `out` fails.
    pub fn write(&self, out: impl Write) -> Result<()> {
        let mut out = Counted::new(BufWriter::new(out));
        if self.variant == Variant::Imc3 {
            out.write_all(IMC3_SIGNATURE)?;
        }
        let mut samples_end = 0;
        for key in &self.keys {
            match (self.variant, &key.name) {
                (Variant::Imc3, b"RE") => samples_end = out.count,
                (Variant::Imc3, b"CJ") => {
                    let mut footer = key.clone();
                    footer.set("samples_end", samples_end)?;
                    footer.write(&mut out)?;
                    continue;
                }
                _ => {}
            }
            key.write(&mut out)?;
        }
        Ok(out.flush()?)
    }
}
