//! Tells the format from the bytes, and hands each call to its crate.

use std::io::Write;

use meas_core::{Bytes, DumpEntry, Error, ReadOptions, Recording, Result, Warning};

use crate::{Format, Options};

/// The format crates name their layers alike, so one table serves every call that they share.
macro_rules! formats {
    ($($feature:literal $variant:ident $krate:ident $title:literal),*) => {
        /// What a file means, in its own format's terms.
        #[derive(Clone, Debug)]
        #[non_exhaustive]
        #[allow(clippy::large_enum_variant, reason = "there is one for each file")]
        pub enum Model {
            $(#[cfg(feature = $feature)] #[doc = $title] $variant($krate::Model),)*
        }

        const TITLES: &[&str] = &[$(#[cfg(feature = $feature)] $title),*];

        /// Whether a file that begins with `prefix` is for one of the format crates. 64 bytes suffice.
        ///
        /// The files of a COMTRADE pair have no signature, and are not.
        pub fn is_recognised(prefix: &[u8]) -> bool {
            [$(#[cfg(feature = $feature)] $krate::sniff(prefix)),*].contains(&true)
        }

        /// Lists the stored structure. Of a damaged file, lists what comes before the damage, then fails.
        ///
        /// # Errors
        ///
        /// If the file is of no known format, its structure is damaged, or it is over a limit.
        pub fn dump(bytes: &Bytes, options: &Options, sink: &mut dyn FnMut(DumpEntry)) -> Result<()> {
            $(#[cfg(feature = $feature)]
            if $krate::sniff(bytes) {
                return $krate::dump(bytes, options.read(), sink);
            })*
            Err(unrecognised(bytes))
        }

        impl Model {
            /// Reads a file of any format.
            ///
            /// # Errors
            ///
            /// If it is of no known format, damaged, unsupported or over a limit.
            pub fn parse(bytes: Bytes, options: &ReadOptions) -> Result<Self> {
                $(#[cfg(feature = $feature)]
                if $krate::sniff(&bytes) {
                    return $krate::Model::parse(bytes, options).map(Self::$variant);
                })*
                Err(unrecognised(&bytes))
            }

            /// Writes a fresh file from the model alone, in the format that it was read from.
            /// COMTRADE becomes one `.cff`.
            ///
            /// # Errors
            ///
            /// If `out` fails, the values cannot be read, or the format cannot hold the model.
            pub fn write(&self, out: impl Write) -> Result<()> {
                match self {
                    $(#[cfg(feature = $feature)] Self::$variant(model) => model.write(out),)*
                }
            }

            pub(crate) fn difference(&self, other: &Self) -> Result<Option<String>> {
                #[allow(unreachable_patterns, reason = "with one feature, both are of one format")]
                match (self, other) {
                    $(#[cfg(feature = $feature)]
                    (Self::$variant(own), Self::$variant(other)) => own.difference(other),)*
                    _ => Ok(Some("the format differs".to_owned())),
                }
            }

            /// Parses `bytes`, which this model was read from, to the structure, and writes that.
            pub(crate) fn write_structure(
                &self,
                bytes: Bytes,
                options: &ReadOptions,
                out: impl Write,
            ) -> Result<()> {
                match self {
                    $(#[cfg(feature = $feature)]
                    Self::$variant(_) => $krate::Structure::parse(bytes, options)?.write(out),)*
                }
            }
        }
    };
}

formats!(
    "famos" Famos famos "FAMOS",
    "pqdif" Pqdif pqdif "PQDIF",
    "adf" Adf adf "ADF",
    "relic" Relic relic_chunky "Relic",
    "comtrade" Comtrade comtrade "COMTRADE"
);

impl Model {
    /// The kind of file.
    pub fn format(&self) -> Format {
        match self {
            #[cfg(feature = "famos")]
            Self::Famos(model) if model.variant() == famos::Variant::Imc3 => Format::Imc3,
            #[cfg(feature = "famos")]
            Self::Famos(_) => Format::Famos,
            #[cfg(feature = "pqdif")]
            Self::Pqdif(_) => Format::Pqdif,
            #[cfg(feature = "adf")]
            Self::Adf(_) => Format::Adf,
            #[cfg(feature = "relic")]
            Self::Relic(model) => match model.container() {
                relic_chunky::Container::Fda => Format::Fda,
                relic_chunky::Container::Aifc => Format::Aifc,
                _ => Format::Chunky,
            },
            #[cfg(feature = "comtrade")]
            Self::Comtrade(_) => Format::Comtrade,
        }
    }

    #[allow(unused_variables, reason = "only some formats have options for their view")]
    pub(crate) fn recording(&self, options: &Options) -> Result<Recording> {
        match self {
            #[cfg(feature = "famos")]
            Self::Famos(model) => model.recording(),
            #[cfg(feature = "pqdif")]
            Self::Pqdif(model) => model.recording_with(options.pqdif()),
            #[cfg(feature = "adf")]
            Self::Adf(model) => model.recording_with(options.adf()),
            #[cfg(feature = "relic")]
            Self::Relic(model) => model.recording(),
            #[cfg(feature = "comtrade")]
            Self::Comtrade(model) => model.recording_with(options.comtrade()),
        }
    }

    /// Breaches of the format's rules that do not affect the values.
    pub(crate) fn validate(&self) -> Result<Vec<Warning>> {
        #[allow(unreachable_patterns, reason = "these may be the only features")]
        match self {
            #[cfg(feature = "pqdif")]
            Self::Pqdif(model) => model.validate(),
            #[cfg(feature = "comtrade")]
            Self::Comtrade(model) => model.validate(),
            _ => Ok(Vec::new()),
        }
    }
}

fn unrecognised(bytes: &[u8]) -> Error {
    #[cfg(feature = "adf")]
    if let Some(other) = adf::other_format(bytes) {
        let cause = format!("this is not a file of battery readings; it looks like: {other}");
        return Error::not_this_format(cause).at(0);
    }
    let found = match bytes {
        #[cfg(feature = "comtrade")]
        _ if comtrade::is_config(bytes) => {
            "a COMTRADE .cfg, which opens only by its name and beside its .dat".to_owned()
        }
        [] => "an empty file".to_owned(),
        _ => meas_core::parse::excerpt(bytes),
    };
    let known = TITLES.join(", ");
    Error::not_this_format(format!("expected a known signature ({known}), found {found}")).at(0)
}
