//! The names of the view's properties, besides those in [`meas_core::names`].

/// Text: `Relic Chunky`, `FDA` or `Relic AIFF-C`.
pub const CONTAINER: &str = "container";
/// Text: the version of the Chunky layout, such as `3.1`.
pub const CHUNKY_VERSION: &str = "chunky_version";
/// Text: whoever made the file, if the burn info says.
pub const BURN_USER: &str = "burn_user";
/// Time, or text where it is spelled in an unknown way: when the file was made.
pub const BURN_TIME: &str = "burn_time";
/// Integer: the samples per second of the decoded sound.
pub const SAMPLE_RATE: &str = "sample_rate";
/// Integer: see [`Sound::codec_rate`](crate::Sound::codec_rate).
pub const CODEC_RATE: &str = "codec_rate";
/// Integer: see [`Sound::block_bitrate`](crate::Sound::block_bitrate).
pub const BLOCK_BITRATE: &str = "block_bitrate";
/// Integer: see [`Sound::sample_size`](crate::Sound::sample_size).
pub const SAMPLE_SIZE: &str = "sample_size";
/// Integer: see [`Sound::start_offset`](crate::Sound::start_offset); absent if 0.
pub const START_OFFSET: &str = "start_offset";
