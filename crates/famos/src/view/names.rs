//! The names of the properties that carry what a [`Recording`](crate::Recording) has no field for.

/// Text, on a channel: the colour to draw it in, as `#rrggbb`.
pub const COLOR: &str = "color";
/// Real, on a channel: the lower end of the y axis to draw.
pub const Y_MIN: &str = "y_min";
/// Real, on a channel: the upper end of the y axis to draw.
pub const Y_MAX: &str = "y_max";
/// True, on a complex channel whose magnitude is in decibels.
pub const DECIBEL: &str = "decibel";
/// Real, on a channel that has a z coordinate and no rows.
pub const Z: &str = "z";
/// Text, beside [`Z`]: its unit.
pub const Z_UNIT: &str = "z_unit";
/// The stored property that names a channel's x axis, where that is not just time or x.
pub const X_NAME: &str = "x_name";
/// The stored property that holds a group's start, in ISO 8601.
pub const GROUP_START: &str = "group_start";
