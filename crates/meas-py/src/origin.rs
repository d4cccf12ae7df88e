//! Where values come from.

use std::sync::Arc;

use meas_convert::InputOptions;
use meas_core::ReadOptions;
use meas_formats::Options;

use crate::threads::cores;

/// What later reads need to know of the file that their values are in.
pub(crate) struct Origin {
    pub(crate) name: String,
    pub(crate) options: InputOptions,
}

impl Origin {
    pub(crate) fn memory() -> Arc<Self> {
        let formats = Options::default().with_read(ReadOptions::new().with_threads(cores()));
        let options = InputOptions::default().with_formats(formats);
        Arc::new(Self { name: "<memory>".to_owned(), options })
    }

    pub(crate) fn threads(&self) -> usize {
        self.options.formats().read().threads()
    }
}
