//! Finds the exponents that a frame inherits, so that decoding can start anywhere.

use std::sync::{Arc, Mutex, PoisonError};

use meas_core::Result;

use crate::{
    Sound,
    frame::{self, Damage, Exponents},
};

/// The frames from one checkpoint to the next.
const CHECKPOINT_SPACING: u64 = 64;

/// One channel of a sound, with what its decoders share.
pub(crate) struct Track {
    pub(super) sound: Sound,
    pub(super) channel: u32,
    /// A file need never reset its exponents, so searching backwards could take quadratic time.
    trail: Mutex<Trail>,
}

/// How far the exponents have been followed from the first frame on.
#[derive(Default)]
struct Trail {
    checkpoints: Vec<Inheritance>,
    next_frame: u64,
    state: Inheritance,
}

/// What the frames before a frame hand on to it.
#[derive(Clone, Copy, Default)]
struct Inheritance {
    exponents: Exponents,
    /// A frame whose exponent list is damaged, with no reset since.
    spoiled_by: Option<(u64, Damage)>,
}

impl Track {
    pub(crate) fn new(sound: &Sound, channel: u32) -> Arc<Self> {
        Arc::new(Self { sound: sound.clone(), channel, trail: Mutex::default() })
    }

    fn resets(&self, frame: u64) -> bool {
        self.sound.frame(frame, self.channel)[0] & 1 == 1
    }

    fn pass_over(&self, mut state: Inheritance, frame: u64) -> Inheritance {
        match frame::read_opening(self.sound.frame(frame, self.channel), &mut state.exponents) {
            Err(damage) => state.spoiled_by = Some((frame, damage)),
            Ok(_) if self.resets(frame) => state.spoiled_by = None,
            Ok(_) => {}
        }
        state
    }

    fn inheritance(&self, frame: u64) -> Inheritance {
        let mut trail = self.trail.lock().unwrap_or_else(PoisonError::into_inner);
        let Trail { checkpoints, next_frame, state } = &mut *trail;
        if frame < *next_frame {
            let (index, passed) = (frame / CHECKPOINT_SPACING, frame % CHECKPOINT_SPACING);
            let checkpoint = checkpoints[index as usize];
            drop(trail);
            return (frame - passed..frame).fold(checkpoint, |state, at| self.pass_over(state, at));
        }
        for at in std::mem::replace(next_frame, frame)..frame {
            checkpoints.extend(at.is_multiple_of(CHECKPOINT_SPACING).then_some(*state));
            *state = self.pass_over(*state, at);
        }
        *state
    }

    pub(super) fn exponents_before(&self, frame: u64) -> Result<Exponents> {
        let state = match self.resets(frame) {
            true => Inheritance::default(),
            false => self.inheritance(frame),
        };
        match state.spoiled_by {
            Some((frame, damage)) => Err(self.sound.frame_error(frame, self.channel, damage)),
            None => Ok(state.exponents),
        }
    }
}
