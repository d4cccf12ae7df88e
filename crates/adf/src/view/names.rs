//! The names of the view's properties, besides those in [`meas_core::names`].

/// Text, on the recording: the caution that the format is unconfirmed against the vendor's software.
pub const NOTE: &str = "note";
/// Text, on a group: the name of the set's stream.
pub const STREAM: &str = "stream";
/// Text, on a group: the battery's make or model.
pub const MODEL: &str = "model";
/// Time, on a group: when the battery was installed.
pub const INSTALLED: &str = "installed";
