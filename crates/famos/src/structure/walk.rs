//! Passes over the keys of either variant.

use meas_core::{Bytes, Encoding, ReadOptions, Result};

use super::{
    Key, format2, imc3,
    input::{Ending, Input},
};
use crate::{Variant, notes::Notes};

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

/// The encoding that `key` declares, if it is one that does and the code page is known.
pub(crate) fn declared_encoding(key: &Key) -> Option<Encoding> {
    if !matches!(&key.name, b"NL" | b"CL") {
        return None;
    }
    Encoding::from_code_page(key.read().integer("code_page").ok()?)
}
