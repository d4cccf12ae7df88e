//! How to read a file.

use crate::{Encoding, Limits, cache::Cache};

/// The choices that every format's reader takes.
///
/// An open file keeps up to 64 MiB of what it inflated last. Files that are opened with the same
/// options, or with clones of them, keep that much between them.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    limits: Limits,
    salvage: bool,
    encoding: Option<Encoding>,
    extra_threads: usize,
    cache: Cache,
}

impl ReadOptions {
    /// Default limits, no salvage, the file's own text encoding, one thread.
    pub fn new() -> Self {
        Self::default()
    }

    /// Replaces the limits.
    #[must_use]
    pub fn with_limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        self
    }

    /// Reads a cut-off or unfinished file as far as it is whole, with a warning, instead of failing.
    #[must_use]
    pub fn with_salvage(mut self, salvage: bool) -> Self {
        self.salvage = salvage;
        self
    }

    /// Decodes texts with this encoding, whatever the file says.
    #[must_use]
    pub fn with_encoding(mut self, encoding: Encoding) -> Self {
        self.encoding = Some(encoding);
        self
    }

    /// Lets a reader use up to this many threads. Results do not depend on it.
    #[must_use]
    pub fn with_threads(mut self, threads: usize) -> Self {
        self.extra_threads = threads.saturating_sub(1);
        self
    }

    /// The limits.
    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    /// Whether a damaged file is read as far as it is whole.
    pub fn salvage(&self) -> bool {
        self.salvage
    }

    /// The encoding that the caller named.
    pub fn encoding(&self) -> Option<Encoding> {
        self.encoding
    }

    /// How many threads a reader may use; at least 1.
    pub fn threads(&self) -> usize {
        self.extra_threads + 1
    }

    /// Where a file keeps what it inflated. Not part of the stable interface.
    #[doc(hidden)]
    pub fn cache(&self) -> &Cache {
        &self.cache
    }
}
