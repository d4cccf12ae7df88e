//! What the page asks for. Texts from files travel as JSON strings, which the page sets as text.

pub(crate) mod events;
pub(crate) mod list;
mod patterns;
pub(crate) mod picture;
pub(crate) mod report;
pub(crate) mod save;
