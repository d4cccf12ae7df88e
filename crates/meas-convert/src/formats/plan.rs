//! The files that a writer is going to make.

use std::io::Write;

use meas_core::{Result, Warning};
use meas_table::{Layout, export::Progress};

pub(crate) type Out<'a> = &'a mut (dyn Write + Send);

/// Writes a file's content, and gives the warnings that only showed meanwhile.
type Content<'a> = Box<dyn FnOnce(Out, Progress) -> Result<Vec<Warning>> + 'a>;

#[derive(Default)]
pub(crate) struct Plan<'a> {
    /// The first is the sign that the result is done, and so appears last.
    pub(crate) parts: Vec<Part<'a>>,
    /// If the result is a table.
    pub(crate) layout: Option<Layout>,
    /// What the format has no place for.
    pub(crate) warnings: Vec<Warning>,
    /// What is worth knowing, though nothing is amiss.
    pub(crate) notes: Vec<Warning>,
}

impl<'a> Plan<'a> {
    /// One file, under the output's name.
    pub(super) fn single(write: impl FnOnce(Out, Progress) -> Result<Vec<Warning>> + 'a) -> Self {
        Self { parts: vec![Part::new(write)], ..Self::default() }
    }

    /// One file, whose writer tells neither progress nor warnings.
    pub(super) fn plain(write: impl FnOnce(Out) -> Result<()> + 'a) -> Self {
        Self::single(|out, _| write(out).map(|()| Vec::new()))
    }

    pub(super) fn with_warnings(mut self, warnings: impl IntoIterator<Item = Warning>) -> Self {
        self.warnings.extend(warnings);
        self
    }
}

/// One file of a result.
pub(crate) struct Part<'a> {
    /// Makes `out.csv` into `out_001.csv`.
    pub(crate) number: Option<usize>,
    /// Takes the place of the output's own.
    pub(crate) extension: Option<&'static str>,
    pub(crate) write: Content<'a>,
}

impl<'a> Part<'a> {
    pub(super) fn new(write: impl FnOnce(Out, Progress) -> Result<Vec<Warning>> + 'a) -> Self {
        Self { number: None, extension: None, write: Box::new(write) }
    }
}
