//! The names of the view's properties, besides those in [`meas_core::names`].

/// Text, on the recording: the caution that the format is unconfirmed against the vendor's software.
pub const NOTE: &str = "note";
/// Text, on a group: the name of the set's stream.
pub const STREAM: &str = "stream";
/// Text, on a group: the battery's make or model.
pub const MODEL: &str = "model";
/// Time, on a group: when the battery was installed.
pub const INSTALLED: &str = "installed";

/// The caution that every view of an ADF file carries as its `note` property.
#[doc(hidden)]
pub const UNCONFIRMED: &str = "ADF support is unconfirmed against the vendor's software: the scales \
    and the dates of readings are inferred.";

/// The name of the x axis.
pub(crate) const CELL: &str = "cell";

/// The name of the variable that holds a battery's comments.
pub(crate) fn comments_name(battery: &str) -> String {
    format!("{battery}/comments")
}
