//! What a writer is given.

use std::path::Path;

use meas_core::Recording;
use meas_formats::{File, Format, Model};
use meas_signal::Dataset;
use meas_sound::SoundOptions;
use meas_table::{CsvOptions, TableOptions};

use super::plan::Plan;
use crate::{
    ComtradeOptions,
    input::{Input, InputOptions},
};

/// The options of all writers.
#[derive(Clone, Debug, Default)]
pub(crate) struct WriteOptions {
    pub(crate) table: TableOptions,
    pub(crate) csv: CsvOptions,
    pub(crate) comtrade: ComtradeOptions,
    pub(crate) sound: SoundOptions,
    pub(crate) rebuild: bool,
}

pub(crate) struct Request<'a> {
    /// What is to be written.
    pub(crate) dataset: &'a Dataset,
    /// What it comes from, whose models know more. None where inputs are joined, since a year of
    /// files cannot stay open.
    pub(crate) inputs: &'a [Input],
    /// Whether the dataset is all of the inputs, unchanged.
    pub(crate) is_whole: bool,
    /// Whether properties were set, so that the inputs' models are out of date.
    pub(crate) has_overrides: bool,
    pub(crate) output: &'a Path,
    pub(crate) read: &'a InputOptions,
    pub(crate) options: &'a WriteOptions,
}

impl<'a> Request<'a> {
    pub(super) fn recording(&self) -> &'a Recording {
        self.dataset.recording()
    }

    /// The only input, if it is to be written whole and has a model.
    pub(super) fn whole_file(&self) -> Option<&'a File> {
        match self.inputs {
            [only] if self.is_whole => only.file(),
            _ => None,
        }
    }

    /// Each input's model, if all are to be written whole and `of_kind` takes them all.
    pub(super) fn whole_models<M: Clone>(
        &self,
        of_kind: impl Fn(&Model) -> Option<&M>,
    ) -> Option<Vec<M>> {
        if !self.is_whole {
            return None;
        }
        self.inputs.iter().map(|input| of_kind(input.file()?.model()).cloned()).collect()
    }

    /// Keeps the only input as it is, or rebuilds it, if it is of this format already.
    pub(super) fn copy(&self, format: Format) -> Option<Plan<'a>> {
        let file = self.whole_file().filter(|file| file.format() == format)?;
        // A copy of a damaged file would be as damaged.
        Some(match self.options.rebuild || file.needed_salvage() {
            true => Plan::plain(|out| file.model().write(out)),
            false => Plan::plain(|out| Ok(out.write_all(file.bytes())?)),
        })
    }
}
