//! Takes inputs through the steps: choose, join, resample, cut.

use meas_core::{Result, Warning};

use crate::{
    cut::{cut, nothing_left},
    dataset::{Dataset, Origin},
    inputs::{Chosen, Inputs, NamedRecording},
    join::Joiner,
    pattern::{Chooser, Fit},
    resample::Resampler,
    selection::Selection,
};

impl Dataset {
    /// Chooses from `inputs` and merges the result. With several inputs, ids begin with the input's
    /// position, as in `2:0`, and the properties are those that all inputs share.
    ///
    /// # Errors
    ///
    /// Those of [`DatasetBuilder::push`] and [`DatasetBuilder::finish`].
    pub fn new(inputs: &[NamedRecording], selection: &Selection) -> Result<Self> {
        let mut builder = DatasetBuilder::new(selection);
        for input in inputs {
            builder.push(input)?;
        }
        builder.finish()
    }
}

/// Makes a [`Dataset`] from one input after another, so that each can be closed before the next.
///
/// It keeps only the channels that may be chosen. When it joins, it keeps one description for each
/// channel of the result, and of each piece little more than the handle to its values.
#[derive(Debug)]
pub struct DatasetBuilder {
    selection: Selection,
    chooser: Chooser,
    inputs: Inputs,
    joiner: Joiner,
    /// The candidates, unless they are joined.
    apart: Vec<(Fit, Chosen)>,
}

impl DatasetBuilder {
    /// A builder with no inputs yet.
    pub fn new(selection: &Selection) -> Self {
        Self {
            selection: selection.clone(),
            chooser: Chooser::new(&selection.groups, &selection.channels),
            inputs: Inputs::default(),
            joiner: Joiner::default(),
            apart: Vec::new(),
        }
    }

    /// Adds the next input.
    ///
    /// # Errors
    ///
    /// If the selection's step, method or longest gap makes no sense, or an x axis that is to be
    /// joined cannot be read.
    pub fn push(&mut self, named: &NamedRecording) -> Result<()> {
        self.selection.check()?;
        let input = self.inputs.all.len();
        self.inputs.push(named);
        let candidates = (named.recording.channels().iter())
            .filter_map(|channel| Some((self.chooser.fit(input, channel)?, channel)));
        if self.selection.joins() {
            let instrument = &self.inputs.all[input].instrument;
            let pushed = self.joiner.push(input, instrument, candidates);
            return pushed.map_err(|error| error.within(&named.name));
        }
        self.apart.extend(candidates.map(|(fit, channel)| {
            (fit, Chosen { input, other_inputs: 0, channel: channel.clone() })
        }));
        Ok(())
    }

    /// The result. Its values are still read only when they are asked for.
    ///
    /// # Errors
    ///
    /// If a pattern matches nothing in any input, no value lies in the range, an x to resample does
    /// not rise, the result is over a limit, or what is needed for all that cannot be read.
    pub fn finish(self) -> Result<Dataset> {
        let Self { selection, chooser, inputs, joiner, apart } = self;
        let mut choice = chooser.finish();
        if !selection.allows_unmatched && !choice.unmatched.is_empty() {
            return Err(choice.unmatched.swap_remove(0).error);
        }
        let mut warnings = Vec::new();
        let chosen = if selection.joins() {
            joiner.finish(&choice, &inputs, &mut warnings)?
        } else {
            let mut apart = apart;
            apart.retain(|(fit, _)| choice.place(*fit).is_some());
            apart.sort_by_key(|(fit, one)| (one.input, choice.place(*fit)));
            apart.into_iter().map(|(_, one)| one).collect()
        };
        let is_merged = inputs.all.len() != 1;
        let chosen = resample_and_cut(chosen, &selection, &inputs, &mut warnings)?;

        let origin = |one: &Chosen| {
            let input = &inputs.all[one.input];
            let file = match one.other_inputs {
                0 => input.name.clone(),
                more => format!("{} and {more} more", input.name).into(),
            };
            Origin { file, instrument: input.instrument.clone() }
        };
        let (name, format) = match &inputs.all[..] {
            [only] => (only.name.to_string(), only.format),
            all => (format!("{} inputs", all.len()), "merged"),
        };
        Ok(Dataset {
            name,
            format,
            origins: chosen.iter().map(origin).collect(),
            recording: inputs.recording(chosen, &selection, warnings),
            unmatched: choice.unmatched.into(),
            is_merged,
            is_joined: selection.joins(),
            is_resampled: selection.resamples(),
        })
    }
}

fn resample_and_cut(
    chosen: Vec<Chosen>,
    selection: &Selection,
    inputs: &Inputs,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<Chosen>> {
    let has_range = !selection.window.is_everything();
    if !has_range && !selection.resamples() {
        return Ok(chosen);
    }
    let channels = chosen.iter().map(|one| &one.channel);
    let window = match inputs.all.len() != 1 || selection.joins() {
        true => selection.window.for_merged(channels.clone(), selection.resamples()),
        false => selection.window,
    };
    let parts = match selection.step {
        Some(step) => {
            let Selection { method, max_gap, ref limits, .. } = *selection;
            let is_typed = chosen.iter().map(|one| inputs.all[one.input].has_number_types);
            let resampler = Resampler { step, method, max_gap, limits, window };
            resampler.all(channels.clone(), is_typed, warnings)?
        }
        None => {
            let part = |channel| cut(&window.shown(Clone::clone(channel)), &window).map(Some);
            channels.clone().map(part).collect::<Result<_>>()?
        }
    };
    let kept: Vec<Chosen> = (chosen.iter().zip(parts))
        .filter_map(|(whole, part)| Some(Chosen { channel: part?, ..*whole }))
        .filter(|part| !(has_range && part.channel.is_empty()))
        .collect();
    let is_passed_over = selection.allows_unmatched && chosen.is_empty();
    if has_range && kept.is_empty() && !is_passed_over {
        let filled = channels.filter(|channel| !channel.is_empty()).take(1);
        let shown: Vec<_> = filled.map(|channel| window.shown(channel.clone())).collect();
        return Err(nothing_left(shown.iter())?);
    }
    Ok(kept)
}
