//! Tells the generations of the format apart.

use std::fmt;

use meas_core::{Error, Result, parse::excerpt};

pub(crate) const IMC3_SIGNATURE: &[u8] = b"|imc3,1;";

/// A generation of the file format. Both use the extensions `.dat` and `.raw`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Variant {
    /// Format 2: keys in text around binary samples. Every FAMOS reader knows it.
    #[default]
    Format2,
    /// IMC3, the binary successor.
    Imc3,
}

impl Variant {
    /// The variant of a file that begins with `prefix`. Eight bytes are enough.
    pub fn of(prefix: &[u8]) -> Option<Self> {
        if prefix.starts_with(b"|CF,2,") {
            Some(Self::Format2)
        } else {
            prefix.starts_with(IMC3_SIGNATURE).then_some(Self::Imc3)
        }
    }

    pub(crate) fn require(bytes: &[u8]) -> Result<Self> {
        Self::of(bytes).ok_or_else(|| {
            let error = if is_format_1(bytes) {
                Error::unsupported(
                    "this is FAMOS format 1, which has no published description; \
                     FAMOS can save it again as format 2",
                )
            } else {
                let found = excerpt(bytes);
                Error::not_this_format(format!(
                    "expected \"|CF,2,\" or \"|imc3,1;\", found {found}"
                ))
            };
            error.at(0)
        })
    }
}

impl fmt::Display for Variant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Format2 => "FAMOS format 2",
            Self::Imc3 => "IMC3",
        })
    }
}

/// Whether a file that begins with `prefix` is a FAMOS file, even one of the unsupported format 1.
pub fn sniff(prefix: &[u8]) -> bool {
    Variant::of(prefix).is_some() || is_format_1(prefix)
}

fn is_format_1(prefix: &[u8]) -> bool {
    prefix.starts_with(b"|CF,1;") || prefix.starts_with(b"|CF,1,")
}
