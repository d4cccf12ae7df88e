//! The one table of formats. Jobs, folder scans, help texts and messages all draw from it.
//!
//! A new format is a module with an [`Entry`], and a row here.

mod adf;
mod arrays;
pub(crate) mod comtrade;
pub(crate) mod entry;
mod excel;
mod famos;
pub(crate) mod plan;
mod pqdif;
pub(crate) mod request;
mod sheets;
mod sound;
mod tables;

use self::entry::Entry;

macro_rules! table {
    (outputs { $($(#[$doc:meta])* $variant:ident => $entry:expr,)* } others { $($other:expr,)* }) => {
        /// A format that can be written.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum OutputFormat {
            $($(#[$doc])* $variant,)*
        }

        impl OutputFormat {
            /// Every format.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            pub(crate) fn entry(self) -> &'static Entry {
                match self {
                    $(Self::$variant => &$entry,)*
                }
            }
        }

        /// Where two formats share an extension or a signature, the first counts.
        pub(crate) const TABLE: &[&Entry] = &[$(&$entry,)* $(&$other,)*];
    };
}

table! {
    outputs {
        /// Comma-separated values.
        Csv => tables::CSV,
        /// One JSON object with the description and the values.
        Json => tables::JSON,
        /// Apache Parquet.
        Parquet => tables::PARQUET,
        /// An Arrow IPC file, also known as Feather.
        Arrow => tables::ARROW,
        /// Sound.
        Wav => sound::WAV,
        /// IEEE C37.111: a `.cfg` and a `.dat` file for each record.
        Comtrade => comtrade::COMTRADE,
        /// imc FAMOS, format 2.
        Famos => famos::FAMOS,
        /// imc IMC3.
        Imc3 => famos::IMC3,
        /// PQDIF (IEEE 1159.3).
        Pqdif => pqdif::PQDIF,
        /// Albér Cellcorder battery readings.
        Adf => adf::ADF,
        /// Relic sound in the Chunky container.
        Fda => sound::FDA,
        /// Relic sound in the AIFF-C container.
        Aifc => sound::AIFC,
        /// An Excel workbook.
        Xlsx => excel::XLSX,
        /// A MATLAB file.
        Mat => arrays::MAT,
        /// HDF5.
        Hdf5 => arrays::HDF5,
    }
    others {
        sound::CHUNKY,
        sheets::TOA5,
        sheets::LABVIEW,
        sound::FLAC,
        sound::MP3,
        sound::OGG,
        sound::AIFF,
    }
}

/// The entry with this short name.
pub(crate) fn named(name: &str) -> Option<&'static Entry> {
    TABLE.iter().copied().find(|entry| entry.name == name)
}
