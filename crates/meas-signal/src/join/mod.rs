//! Joins channels that continue each other.
//!
//! Each channel goes to a track as its input comes by, and is kept there as a small piece. At the
//! end each track's pieces are put in clock order, freed of overlaps, and chained. No values are read
//! but those that two pieces both hold.

mod assemble;
mod captures;
mod groups;
mod instruments;
mod notes;
mod overlap;
mod piece;
mod track;
mod undated;

use std::collections::{HashMap, HashSet};

use meas_core::{Channel, Result, Warning};

use self::{
    assemble::Assembler,
    groups::CommonGroups,
    instruments::name_instruments,
    notes::Notes,
    piece::Pieces,
    track::{Track, is_earlier},
};
use crate::{
    identity::{Identity, Instrument, can_continue},
    inputs::{Chosen, Inputs},
    pattern::{Choice, Fit},
};

/// Of more namesakes side by side than this, the rest are not joined: the search is quadratic.
const MOST_NAMESAKES: usize = 1000;

#[derive(Debug, Default)]
pub(crate) struct Joiner {
    /// In order of appearance.
    tracks: Vec<Track>,
    /// For each identity, its number and the tracks that take more pieces.
    families: HashMap<Identity, (usize, Vec<usize>)>,
    pieces: Pieces,
}

impl Joiner {
    pub(crate) fn push<'a>(
        &mut self,
        input: usize,
        instrument: &Instrument,
        channels: impl Iterator<Item = (Fit, &'a Channel)>,
    ) -> Result<()> {
        let mut undated = Vec::new();
        for (fit, channel) in channels {
            let meaning = channel.meaning();
            let pieces = match can_continue(channel) || channel.is_empty() {
                true => self.pieces.of(input, fit, channel, &meaning),
                false => Ok(None),
            };
            let pieces =
                pieces.map_err(|error| error.within(format!("joining {:?}", channel.name())))?;

            let count = self.families.len();
            let (family, open) = self
                .families
                .entry(Identity::of(channel, instrument))
                .or_insert((count, Vec::new()));
            let known = pieces.as_ref().and_then(|pieces| {
                open.iter().copied().find(|&at| self.tracks[at].takes(&meaning, pieces))
            });
            let at = known.unwrap_or(self.tracks.len());
            if known.is_none() {
                self.tracks.push(Track::new(*family, meaning.clone().into_owned()));
                open.extend((pieces.is_some() && open.len() < MOST_NAMESAKES).then_some(at));
            }
            let pieces = pieces.unwrap_or_default();
            undated.extend(pieces.first().filter(|one| one.timing.start.is_none()).map(|_| at));
            self.tracks[at].add(fit, input, channel, &meaning, pieces);
        }
        undated.sort_unstable();
        undated.dedup();
        undated::follow_on(&mut self.tracks, &undated, input);
        Ok(())
    }

    /// The joined channels, in the order of the patterns and then of appearance.
    pub(crate) fn finish(
        self,
        choice: &Choice,
        inputs: &Inputs,
        warnings: &mut Vec<Warning>,
    ) -> Result<Vec<Chosen>> {
        let mut tracks = self.tracks;
        let place =
            |track: &Track| track.models.iter().filter_map(|one| choice.place(one.fit)).min();
        tracks.sort_by_key(place);
        let (mut assembler, mut notes) = (Assembler::default(), Notes::default());
        let mut groups = CommonGroups::default();
        let (mut all, mut per_family) = (Vec::new(), vec![0_usize; self.families.len()]);
        for track in tracks {
            let family = track.family;
            let Some(one) = joined(track, choice, &mut assembler, &mut groups, &mut notes)? else {
                continue;
            };
            if !one.channel.is_empty() {
                per_family[family] += 1;
                notes
                    .apart
                    .extend((per_family[family] == 2).then(|| one.channel.name().to_owned()));
            }
            all.push(one);
        }
        warnings.extend(notes.warnings(inputs));
        Ok(name_instruments(all.into_iter().map(|one| groups.apply(one)).collect(), inputs))
    }
}

/// `None` if nothing of the track is chosen.
fn joined(
    track: Track,
    choice: &Choice,
    assembler: &mut Assembler,
    groups: &mut CommonGroups,
    notes: &mut Notes,
) -> Result<Option<Chosen>> {
    let Track { mut models, mut pieces, has_several_nominals, .. } = track;
    models.retain(|model| choice.place(model.fit).is_some());
    let members: usize = models.iter().map(|model| model.members).sum();
    let earliest =
        models.into_iter().reduce(|a, b| if is_earlier(&pieces, b.piece, a.piece) { b } else { a });
    let Some(model) = earliest else { return Ok(None) };
    let Some(first) = model.piece.filter(|_| members > 1) else {
        return Ok(Some(Chosen { input: model.input, other_inputs: 0, channel: model.channel }));
    };
    let origin = pieces[first].timing.start;
    pieces.retain(|piece| choice.place(piece.fit).is_some());

    let name = model.channel.name();
    let mut conflicts = Vec::new();
    let parts = overlap::in_clock_order(&pieces, origin, &mut conflicts)
        .map_err(|error| error.within(format!("joining {name:?}")))?;
    notes.joined(name, &pieces, conflicts);
    notes.several_nominals.extend(has_several_nominals.then(|| name.to_owned()));
    let mut inputs: HashSet<usize> = parts.iter().map(|part| part.piece.timing.input).collect();
    inputs.remove(&model.input);
    if let Some(group) = model.channel.group() {
        groups.add(model.input, group, &parts);
    }
    let channel = assembler.channel(&model.channel, &parts);
    Ok(Some(Chosen { input: model.input, other_inputs: inputs.len(), channel }))
}
