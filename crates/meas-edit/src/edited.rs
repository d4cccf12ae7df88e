//! The result of an edit, ready to be written.

use std::{fmt, io::Write, path::Path};

use meas_core::{Result, Warning};
use meas_formats::File;

use crate::changes::Changes;

/// Edits a file of one format, given the output's path.
pub type Editor = fn(&File, &Changes, &Path) -> Result<Edited>;

pub(crate) type Content = Box<dyn FnOnce(&mut dyn Write) -> Result<()>>;

/// The files that hold an edited input.
pub struct Edited {
    /// Each with the extension that takes the place of the output's own, where there are several.
    pub parts: Vec<(Option<&'static str>, Content)>,
    /// What the changes have brought with them.
    pub warnings: Vec<Warning>,
}

impl Edited {
    pub(crate) fn single(
        warnings: Vec<Warning>,
        write: impl FnOnce(&mut dyn Write) -> Result<()> + 'static,
    ) -> Self {
        Self { parts: vec![(None, Box::new(write))], warnings }
    }
}

impl fmt::Debug for Edited {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Edited").field("warnings", &self.warnings).finish_non_exhaustive()
    }
}
