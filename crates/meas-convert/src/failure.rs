//! An error together with the file that it is about.

use std::{fmt, path::Path};

use meas_core::{Error, Wording};

/// An error, and the input or output that it is about.
#[derive(Clone, Debug)]
pub struct Failure {
    file: Option<String>,
    error: Error,
}

impl Failure {
    /// An error about this file.
    pub fn new(file: impl AsRef<Path>, error: impl Into<Error>) -> Self {
        Self { file: Some(file.as_ref().to_string_lossy().into_owned()), error: error.into() }
    }

    /// A request that makes no sense, whatever the files hold.
    pub fn usage(cause: impl fmt::Display) -> Self {
        Self::of_request(Error::invalid(cause))
    }

    /// Like [`usage`](Self::usage), for an error that may have hints.
    pub fn of_request(error: Error) -> Self {
        Self { file: None, error }
    }

    /// The message with all its hints, put as `wording` puts them.
    pub fn worded(&self, wording: Wording) -> String {
        let message = self.error.worded(wording);
        self.file.as_ref().map(|file| format!("{file}: {message}")).unwrap_or(message)
    }

    /// The file; none if the request itself was wrong.
    pub fn file(&self) -> Option<&str> {
        self.file.as_deref()
    }

    /// What went wrong.
    pub fn error(&self) -> &Error {
        &self.error
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.file {
            Some(file) => write!(f, "{file}: {}", self.error),
            None => self.error.fmt(f),
        }
    }
}

impl std::error::Error for Failure {}
