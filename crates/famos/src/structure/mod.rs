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
mod imc3;
mod key;
mod layout;

use std::io::{BufWriter, Write};

use meas_core::{Bytes, Encoding, Limit, ReadOptions, Result, Warning};

pub(crate) use self::{
    counted::Counted,
    field::{Fields, finite, little_endian},
    key::key,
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

/// How a walk over the keys ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    Whole,
    /// Salvage stopped at damage.
    Broken,
    /// The last samples run to the end of the file, whatever their length says.
    Open,
}

/// Hands each key to `visit`, so that a reader need not keep them all.
pub(crate) fn walk(
    bytes: &Bytes,
    options: &ReadOptions,
    notes: &mut Notes,
    mut visit: impl FnMut(Key, &mut Notes) -> Result<()>,
) -> Result<Ending> {
    let input = Input { bytes, options, spent: 0 };
    match Variant::require(bytes)? {
        Variant::Format2 => format2::walk(input, notes, &mut visit),
        Variant::Imc3 => imc3::walk(input, notes, &mut visit),
    }
}

type Visit<'a> = &'a mut dyn FnMut(Key, &mut Notes) -> Result<()>;

struct Input<'a> {
    bytes: &'a Bytes,
    options: &'a ReadOptions,
    spent: u64,
}

impl Input<'_> {
    /// A key with repeated entries counts as one more key for each this many fields.
    const FIELDS_PER_KEY: usize = 12;

    /// Counts towards the limit on keys, before the field that follows `earlier` is read.
    fn count_field(&mut self, earlier: Fields<'_>) -> Result<()> {
        if earlier.0.len() % Self::FIELDS_PER_KEY + 1 == Self::FIELDS_PER_KEY {
            self.count_key()?;
        }
        Ok(())
    }

    fn count_key(&mut self) -> Result<()> {
        self.spent += 1;
        self.options.limits().check(Limit::Keys, self.spent)
    }

    fn offset_of(&self, rest: &[u8]) -> u64 {
        meas_core::parse::offset_in(self.bytes, rest)
    }
}

/// The encoding that `key` declares, if it is one that does and the code page is known.
pub(crate) fn declared_encoding(key: &Key) -> Option<Encoding> {
    if !matches!(&key.name, b"NL" | b"CL") {
        return None;
    }
    Encoding::from_code_page(key.read().integer("code_page").ok()?)
}
