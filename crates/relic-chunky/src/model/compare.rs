//! Words for the first difference between two models.

use std::fmt;

use crate::structure::Chunk;

pub(super) fn differs<T: PartialEq + fmt::Debug>(what: &str, own: T, other: T) -> Option<String> {
    (own != other).then(|| format!("{what}: {own:?} against {other:?}"))
}

pub(super) fn chunk_difference(own: &[Chunk], other: &[Chunk]) -> Option<String> {
    let Some((own, other)) = own.iter().zip(other).find(|(own, other)| own != other) else {
        return differs("number of chunks", own.len(), other.len());
    };
    let inside = own.children().zip(other.children()).and_then(|(a, b)| chunk_difference(a, b));
    Some(format!("{}: {}", own.label(), inside.as_deref().unwrap_or("its header or body differs")))
}
