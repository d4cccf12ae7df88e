//! The chosen channels of one or several inputs, as one recording.

use std::{collections::HashMap, path::Path, sync::Arc};

use meas_core::{Channel, Hint, Recording, Setting};

use crate::{
    identity::{Identity, Instrument, can_continue, meanings_agree},
    pattern::Unmatched,
};

/// The chosen channels of one or several inputs, merged, with the file that each came from.
#[derive(Clone, Debug)]
pub struct Dataset {
    pub(crate) name: String,
    pub(crate) format: &'static str,
    pub(crate) recording: Recording,
    /// For each channel.
    pub(crate) origins: Vec<Origin>,
    pub(crate) unmatched: Arc<[Unmatched]>,
    pub(crate) is_merged: bool,
    pub(crate) is_joined: bool,
    pub(crate) is_resampled: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Origin {
    pub(crate) file: Arc<str>,
    pub(crate) instrument: Arc<Instrument>,
}

impl Dataset {
    /// The channels, with the inputs' warnings and those of the selection.
    pub fn recording(&self) -> &Recording {
        &self.recording
    }

    /// Whether it comes from several inputs.
    pub fn is_merged(&self) -> bool {
        self.is_merged
    }

    /// Whether its values are computed for a step.
    pub fn is_resampled(&self) -> bool {
        self.is_resampled
    }

    /// The only input's name, or a count such as `3 inputs`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The only input's format, or `merged`.
    pub fn format_name(&self) -> &'static str {
        self.format
    }

    /// The name of the input that the channel at this position came from. For one that is joined
    /// from several, the earliest and a count: `monday.pqd and 6 more`.
    pub fn file_of(&self, channel: usize) -> &Arc<str> {
        &self.origins[channel].file
    }

    /// The name of a channel's file without folder and extension.
    pub fn file_stem_of(&self, channel: usize) -> &str {
        Path::new(&**self.file_of(channel)).file_stem().and_then(|stem| stem.to_str()).unwrap_or("")
    }

    /// Suggests joining, if that was not asked for and some channel goes on in another.
    ///
    /// Waveform captures do not count: they are of as much use apart.
    pub fn concat_hint(&self) -> Option<Hint> {
        if self.is_joined {
            return None;
        }
        let mut firsts: HashMap<Identity, (&Channel, &Origin)> = HashMap::new();
        for (channel, origin) in self.recording.channels().iter().zip(&self.origins) {
            if channel.is_empty() || !can_continue(channel) || channel.meaning().is_waveform() {
                continue;
            }
            let identity = Identity::of(channel, &origin.instrument);
            let (first, first_origin) = *firsts.entry(identity).or_insert((channel, origin));
            let first_x = |one: &Channel| one.x().values().get(0).ok();
            let is_at_another_time = || match (first.start(), channel.start()) {
                (Some(a), Some(b)) => a != b || first_x(first) != first_x(channel),
                (None, None) => first_origin.file != origin.file,
                _ => false,
            };
            if !std::ptr::eq(first, channel)
                && meanings_agree(&first.meaning(), &channel.meaning())
                && is_at_another_time()
            {
                return Some(Hint::Enable(
                    Setting::Concat,
                    "joins the channels that continue each other",
                ));
            }
        }
        None
    }

    /// The patterns that match nothing, where the selection allows that. Not part of the stable interface.
    #[doc(hidden)]
    pub fn unmatched(&self) -> &[Unmatched] {
        &self.unmatched
    }
}
