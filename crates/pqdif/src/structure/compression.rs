//! What a container says of how the other records are stored.

use meas_core::{Error, Result};

use crate::{
    element::Collection,
    ids::{CompressionAlgorithm, CompressionStyle},
    tag::Tag,
};

/// Whether a container says that the other records are compressed.
pub(crate) fn declares_compression(container: &Collection) -> Result<bool> {
    let style = container.value(Tag::COMPRESSION_STYLE_ID).unwrap_or(CompressionStyle::NONE);
    let algorithm = container.value(Tag::COMPRESSION_ALGORITHM_ID);
    let refused = match (style, algorithm.unwrap_or(CompressionAlgorithm::NONE)) {
        (CompressionStyle::TOTALFILE, _) => {
            "the deprecated whole-file compression (ID_COMP_STYLE_TOTALFILE)".to_owned()
        }
        (CompressionStyle::NONE, _) | (_, CompressionAlgorithm::NONE) => return Ok(false),
        (CompressionStyle::RECORDLEVEL, CompressionAlgorithm::ZLIB) => return Ok(true),
        (_, CompressionAlgorithm::PKZIPCL) => {
            "the deprecated PKZIP compression (ID_COMP_ALG_PKZIPCL)".to_owned()
        }
        (style, algorithm) => format!("compression style {style} with algorithm {algorithm}"),
    };
    Err(Error::unsupported(format!("{refused} is not supported")))
}
