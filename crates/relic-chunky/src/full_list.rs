//! Tells whether a sound's encoder closes an exponent list that names all 26 bands.
//!
//! Relic's does and at least one other does not, and no field says which wrote a file. The bits
//! after the list do not tell either: a first spectrum that begins at coefficient 0 looks like a
//! closing step. So every such frame is read both ways. Read the wrong way, all later fields are
//! out of place, and the lists nearly always end early, run over or leave the spectrum.

use crate::frame::{self, Exponents, FullList};

/// Real frames run over their end by up to this many bits.
const USUAL_OVERRUN: u64 = 4;

/// How badly a reading fits. The first field decides, and the second breaks a tie.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
struct Misfit {
    /// 2 for each damaged frame, and 1 for each whose lists end before its padding or past its end.
    faults: u64,
    /// Entries of magnitude 0 in the other frames. An encoder has little use for them.
    zero_entries: u64,
}

impl Misfit {
    fn add(&mut self, frame: &[u8], form: FullList) {
        let size = 8 * frame.len() as u64;
        // A full list inherits no exponent.
        let (mut exponents, mut zero_entries) = (Exponents::default(), 0);
        let end = frame::read_opening(frame, &mut exponents, || form).and_then(|opening| {
            opening.read_spectra(&exponents, |magnitude| zero_entries += u64::from(magnitude == 0))
        });
        // Damage costs the most that a frame can, so silencing it never changes the verdict.
        match end.map(u64::from) {
            Err(_) => self.faults += 2,
            Ok(end) if end < padding_start(frame) || end > size + USUAL_OVERRUN => self.faults += 1,
            Ok(_) => self.zero_entries += zero_entries,
        }
    }
}

/// Where the zeros begin with which real frames are filled up.
fn padding_start(frame: &[u8]) -> u64 {
    let last = frame.iter().rposition(|&byte| byte != 0);
    last.map_or(0, |at| 8 * (at as u64 + 1) - u64::from(frame[at].leading_zeros()))
}

/// The form that fits all of a sound's frames better; Relic's if both fit alike.
pub(crate) fn detect<'a>(frames: impl Iterator<Item = &'a [u8]>) -> FullList {
    let (mut closed, mut unclosed) = (Misfit::default(), Misfit::default());
    for frame in frames.filter(|frame| frame::has_spectra_after_full_list(frame)) {
        closed.add(frame, FullList::Closed);
        unclosed.add(frame, FullList::Unclosed);
    }
    if unclosed < closed { FullList::Unclosed } else { FullList::Closed }
}
