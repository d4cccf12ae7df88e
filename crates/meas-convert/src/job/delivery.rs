//! A conversion whose result goes to a writer, and not to a path. Not part of the stable interface.

use std::{
    io::Write,
    path::{Path, PathBuf},
};

use super::{Conversion, Outcome, naming::Claims, task::Task};
use crate::{Failure, Input, merge::Merged};

/// What a result is made from.
#[derive(Clone, Debug)]
pub enum Sources {
    /// Inputs that are open already.
    Open(Vec<Input>),
    /// Files, of which there may be too many to stay open.
    Paths(Vec<PathBuf>),
}

impl Conversion {
    /// Writes to `out` the file at `position` among those that an output called `name` would be.
    ///
    /// The outcome lists them all as written, even if that one fails.
    #[doc(hidden)]
    pub fn deliver(
        &self,
        sources: &Sources,
        name: &Path,
        position: usize,
        out: &mut (dyn Write + Send),
    ) -> Outcome {
        let Self { input, selection, overrides, .. } = self;
        let merged = self.check().map_err(|one| vec![one]).and_then(|()| match sources {
            Sources::Open(inputs) => {
                Merged::of(inputs, selection, overrides).map_err(|one| vec![one])
            }
            Sources::Paths(paths) => Merged::open(paths, input, selection, overrides),
        });
        let mut outcome = Outcome::new(name.display().to_string());
        let claims = &Claims::new(&[]);
        let task = Task { conversion: self, output: name, claims, observer: &(), is_alone: true };
        let delivered = merged.and_then(|merged| {
            let written = task.with_parts(&merged, &mut outcome, |parts, outcome| {
                outcome.written = parts.iter().map(|part| task.path_of(part)).collect();
                let part = parts.into_iter().nth(position);
                let part = part.ok_or_else(|| Failure::usage("the result has no such file"))?;
                let warnings =
                    (part.write)(out, &|_| ()).map_err(|error| Failure::new(name, error))?;
                outcome.warnings.extend(warnings);
                Ok(())
            });
            written.map_err(|one| vec![one])
        });
        outcome.failures = delivered.err().unwrap_or_default();
        outcome
    }
}
