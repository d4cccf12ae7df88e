//! The names of the view's properties, besides those in [`meas_core::names`].

/// Integer, on the recording: 1991, 1999 or 2013.
pub const REVISION: &str = "revision";
/// Text, on the recording: `ASCII`, `BINARY`, `BINARY32` or `FLOAT32`.
pub const DATA_TYPE: &str = "data_type";
/// Text, on the group: the zone of the place, which need not be that of the times.
pub const LOCAL_ZONE: &str = "local_zone";
/// Text, on the group: the clock's quality, from `0` for locked to `F` for not reliable.
pub const TIME_QUALITY: &str = "time_quality";
/// Text, on the group: `0` for no leap second, `1` added, `2` left out, `3` unknown to the clock.
pub const LEAP_SECOND: &str = "leap_second";
/// Text, on a channel: the phase as the file spells it, where that is not the usual way.
pub const PHASE_LABEL: &str = "phase_label";
/// Text, on a channel: the circuit or the component that is watched.
pub const CIRCUIT: &str = "circuit";
/// Real, on an analog channel: how many microseconds after its x each value was sampled.
pub const SKEW: &str = "skew_us";
/// Real, on an analog channel: the transducer's rating on the power system's side.
pub const PRIMARY: &str = "primary_rating";
/// Real, on an analog channel: the transducer's rating on the instrument's side.
pub const SECONDARY: &str = "secondary_rating";
/// Integer, on a status channel: 1, if that is its state while the equipment is in service.
pub const NORMAL_STATE: &str = "normal_state";
