//! Finds the exponents that a frame inherits, so that decoding can start anywhere.

use std::sync::{Arc, Mutex, PoisonError};

use meas_core::Result;

use crate::{
    frame::{self, Damage, Exponents},
    model::Sound,
};

/// The frames from one checkpoint to the next.
const CHECKPOINT_SPACING: u64 = 64;

/// One channel of a sound, with what its decoders share.
pub(crate) struct Track {
    pub(super) sound: Sound,
    pub(super) channel: u32,
    /// A file need never reset its exponents, so searching backwards could take quadratic time.
    seek_index: Mutex<SeekIndex>,
}

/// How far the exponents have been followed from the first frame on.
#[derive(Default)]
struct SeekIndex {
    checkpoints: Vec<ExponentState>,
    next_frame: u64,
    state: ExponentState,
}

/// What the frames before a frame hand on to it.
#[derive(Clone, Copy, Default)]
struct ExponentState {
    exponents: Exponents,
    /// A frame whose exponent list is damaged, with no reset since.
    spoiled_by: Option<(u64, Damage)>,
}

impl Track {
    pub(crate) fn new(sound: &Sound, channel: u32) -> Arc<Self> {
        Arc::new(Self { sound: sound.clone(), channel, seek_index: Mutex::default() })
    }

    fn resets(&self, frame: u64) -> bool {
        self.sound.frame(frame, self.channel)[0] & 1 == 1
    }

    fn pass_over(&self, mut state: ExponentState, frame: u64) -> ExponentState {
        let bytes = self.sound.frame(frame, self.channel);
        match frame::read_opening(bytes, &mut state.exponents, || self.sound.full_list()) {
            Err(damage) => state.spoiled_by = Some((frame, damage)),
            Ok(_) if self.resets(frame) => state.spoiled_by = None,
            Ok(_) => {}
        }
        state
    }

    fn state_before(&self, frame: u64) -> ExponentState {
        let mut seek_index = self.seek_index.lock().unwrap_or_else(PoisonError::into_inner);
        let SeekIndex { checkpoints, next_frame, state } = &mut *seek_index;
        if frame < *next_frame {
            let (index, passed) = (frame / CHECKPOINT_SPACING, frame % CHECKPOINT_SPACING);
            let checkpoint = checkpoints[index as usize];
            drop(seek_index);
            return (frame - passed..frame).fold(checkpoint, |state, at| self.pass_over(state, at));
        }
        for at in std::mem::replace(next_frame, frame)..frame {
            if at.is_multiple_of(CHECKPOINT_SPACING) {
                checkpoints.push(*state);
            }
            *state = self.pass_over(*state, at);
        }
        *state
    }

    pub(super) fn exponents_before(&self, frame: u64) -> Result<Exponents> {
        let state =
            if self.resets(frame) { ExponentState::default() } else { self.state_before(frame) };
        match state.spoiled_by {
            Some((frame, damage)) => Err(self.sound.frame_error(frame, self.channel, damage)),
            None => Ok(state.exponents),
        }
    }
}
