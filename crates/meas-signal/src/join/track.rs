//! The pieces that will be one channel.

use meas_core::{Channel, Meaning};

use super::piece::{Piece, Timing};
use crate::{identity::meanings_agree, pattern::Fit};

/// How many of an input's latest pieces a new one is held against.
const NEIGHBOURS: usize = 16;

/// The channel whose description the joined one takes.
#[derive(Debug)]
pub(super) struct Model {
    pub(super) fit: Fit,
    pub(super) input: usize,
    pub(super) channel: Channel,
    /// The position of its first piece, unless it has none.
    pub(super) piece: Option<usize>,
    /// How many channels with values it stands for.
    pub(super) members: usize,
}

#[derive(Debug)]
pub(super) struct Track {
    /// The same for tracks whose channels have one identity.
    pub(super) family: usize,
    meaning: Meaning,
    pub(super) has_several_nominals: bool,
    /// The earliest channel of each fit, since it is not yet known which fits are chosen.
    pub(super) models: Vec<Model>,
    /// In the order given.
    pub(super) pieces: Vec<Piece>,
}

impl Track {
    pub(super) fn new(family: usize, meaning: Meaning) -> Self {
        Self {
            family,
            meaning,
            has_several_nominals: false,
            models: Vec::new(),
            pieces: Vec::new(),
        }
    }

    /// Whether a channel of this track's identity belongs to it.
    pub(super) fn takes(&self, meaning: &Meaning, pieces: &[Piece]) -> bool {
        let is_dated = |piece: &Piece| piece.timing.start.is_some();
        let has_other_clock = self
            .pieces
            .first()
            .zip(pieces.first())
            .is_some_and(|(a, b)| is_dated(a) != is_dated(b));
        let runs_beside = |new: &Piece| {
            let latest = self.pieces.iter().rev().take(NEIGHBOURS);
            (latest.take_while(|old| old.timing.input == new.timing.input))
                .any(|old| are_side_by_side(&old.timing, &new.timing))
        };
        meanings_agree(&self.meaning, meaning)
            && !has_other_clock
            && !pieces.iter().any(runs_beside)
    }

    pub(super) fn add(
        &mut self,
        fit: Fit,
        input: usize,
        channel: &Channel,
        meaning: &Meaning,
        pieces: Vec<Piece>,
    ) {
        let nominals = self.meaning.nominal().zip(meaning.nominal());
        self.has_several_nominals |= !pieces.is_empty() && nominals.is_some_and(|(a, b)| a != b);
        let piece = pieces.first().map(|_| self.pieces.len());
        let members = usize::from(piece.is_some());
        self.pieces.extend(pieces);
        let model = |members| Model { fit, input, channel: channel.clone(), piece, members };
        let Some(known) = self.models.iter_mut().find(|known| known.fit == fit) else {
            return self.models.push(model(members));
        };
        known.members += members;
        if is_earlier(&self.pieces, piece, known.piece) {
            *known = model(known.members);
        }
    }
}

/// Whether the piece at position `a` begins before that at `b`. Any piece comes before none.
pub(super) fn is_earlier(pieces: &[Piece], a: Option<usize>, b: Option<usize>) -> bool {
    let Some((a, b)) = a.zip(b) else { return a.is_some() };
    let (a, b) = (&pieces[a].timing, &pieces[b].timing);
    // Pieces with no start follow in the order given.
    (a.start.is_some() || a.input == b.input) && a.span(b.start)[0] < b.low
}

/// Whether two pieces of one input are two measurements at once, and not one stored twice: they
/// overlap, and are in the same group or at different rates.
fn are_side_by_side(a: &Timing, b: &Timing) -> bool {
    let rates_differ = a.step.zip(b.step).is_some_and(|(a, b)| (a - b).abs() > a / 100.0);
    a.overlaps(b) && (a.group_id() == b.group_id() || rates_differ)
}
