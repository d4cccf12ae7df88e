//! What the program around the viewer decides.

use std::{fmt, path::PathBuf, sync::Arc};

use meas_convert::{InputOptions, OutputFormat, Selection};
use meas_core::{Hint, Warning};

type Command = dyn Fn(&Saving) -> String + Send + Sync;

/// How inputs are read and chosen from, and how the page speaks of the program around it.
#[derive(Clone)]
pub struct ViewOptions {
    pub(crate) input: InputOptions,
    pub(crate) selection: Selection,
    pub(crate) wording: fn(&Hint) -> String,
    pub(crate) command: Option<Arc<Command>>,
}

/// A result that the user is about to save, as a change to the viewer's own selection.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Saving {
    /// The files or folders that it is made from.
    pub inputs: Vec<PathBuf>,
    /// Unless empty, these patterns take the place of the selection's channels.
    pub channels: Vec<String>,
    /// These take the place of the selection's range. Each parses as a [`meas_convert::Bound`].
    pub range: Option<[String; 2]>,
    /// The result's format.
    pub format: OutputFormat,
    /// The result's name.
    pub output: String,
}

impl Default for ViewOptions {
    fn default() -> Self {
        let (input, selection) = Default::default();
        Self { input, selection, wording: Hint::to_string, command: None }
    }
}

impl ViewOptions {
    /// Sets how inputs are opened.
    #[must_use]
    pub fn with_input(self, input: InputOptions) -> Self {
        Self { input, ..self }
    }

    /// Sets what is shown of each input. If it joins, all inputs are shown as one.
    #[must_use]
    pub fn with_selection(self, selection: Selection) -> Self {
        Self { selection, ..self }
    }

    /// Sets how the hints of errors and warnings are put.
    #[must_use]
    pub fn with_wording(self, wording: fn(&Hint) -> String) -> Self {
        Self { wording, ..self }
    }

    /// Has the page show, beside each result, the command that `command` gives for it.
    #[must_use]
    pub fn with_command(self, command: impl Fn(&Saving) -> String + Send + Sync + 'static) -> Self {
        Self { command: Some(Arc::new(command)), ..self }
    }

    pub(crate) fn worded<'a>(
        &self,
        warnings: impl IntoIterator<Item = &'a Warning>,
    ) -> Vec<String> {
        warnings.into_iter().map(|warning| warning.worded(&self.wording)).collect()
    }
}

impl fmt::Debug for ViewOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ViewOptions")
            .field("input", &self.input)
            .field("selection", &self.selection)
            .finish_non_exhaustive()
    }
}
