//! Errors and warnings.

use std::{fmt, io};

use crate::{Hint, Limit, Setting, Wording, hint::write_hints};

/// The result of anything that reads or writes a file.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The class of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input is some other kind of file.
    NotThisFormat,
    /// The input is of this format, but broken or cut short.
    Damaged,
    /// The input uses a feature whose layout is unknown or deprecated.
    Unsupported,
    /// The input is over one of the [`Limits`](crate::Limits).
    OverLimit,
    /// The caller asked for something impossible, such as content that the format cannot hold.
    Invalid,
    /// The operating system failed to read or write.
    Io,
}

/// What went wrong, while reading what, and at which byte.
#[derive(thiserror::Error)]
#[error(transparent)]
pub struct Error(Box<Details>);

#[derive(Debug)]
struct Details {
    kind: ErrorKind,
    cause: String,
    /// Innermost first.
    context: Vec<String>,
    offset: Option<u64>,
    hints: Vec<Hint>,
    limit: Option<Limit>,
    salvageable: bool,
    io_kind: Option<io::ErrorKind>,
}

impl Error {
    fn new(kind: ErrorKind, cause: impl fmt::Display) -> Self {
        Self(Box::new(Details {
            kind,
            cause: cause.to_string(),
            context: Vec::new(),
            offset: None,
            hints: Vec::new(),
            limit: None,
            salvageable: false,
            io_kind: None,
        }))
    }

    /// The input is some other kind of file.
    pub fn not_this_format(cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::NotThisFormat, cause)
    }

    /// The input is broken. Say what was expected and what was found.
    pub fn damaged(cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Damaged, cause)
    }

    /// The input uses a feature that cannot be read. Name it.
    pub fn unsupported(cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Unsupported, cause)
    }

    /// The caller asked for something impossible.
    pub fn invalid(cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Invalid, cause)
    }

    pub(crate) fn over_limit(limit: Limit, cause: impl fmt::Display) -> Self {
        let mut error = Self::new(ErrorKind::OverLimit, cause);
        error.0.limit = Some(limit);
        error
    }

    /// Sets the byte offset in the file, unless a more exact one is set already.
    #[must_use]
    pub fn at(mut self, offset: u64) -> Self {
        self.0.offset.get_or_insert(offset);
        self
    }

    /// Moves an offset that counts from a part of the file, given where that part begins.
    #[must_use]
    pub fn in_part_at(mut self, start: u64) -> Self {
        self.0.offset = Some(start.saturating_add(self.0.offset.unwrap_or(0)));
        self
    }

    /// Says what was being read, such as `key CN`. Each call wraps the ones before.
    #[must_use]
    pub fn within(mut self, what: impl fmt::Display) -> Self {
        self.0.context.push(what.to_string());
        self
    }

    /// Marks a failure that [`ReadOptions::with_salvage`](crate::ReadOptions::with_salvage) gets past.
    #[must_use]
    pub fn salvageable(mut self) -> Self {
        self.0.salvageable = true;
        self
    }

    /// Adds something that the user can do about it.
    #[must_use]
    pub fn with_hint(mut self, hint: Hint) -> Self {
        self.0.hints.push(hint);
        self
    }

    /// All that the user can do about it, also about a limit, salvage or a file in the way.
    pub fn hints(&self) -> Vec<Hint> {
        let implied = match self.limit() {
            Some(limit) => Some(Hint::Raise(limit)),
            None if self.is_salvageable() => {
                Some(Hint::Enable(Setting::Salvage, "reads what is whole"))
            }
            None if self.io_kind() == Some(io::ErrorKind::AlreadyExists) => {
                Some(Hint::Enable(Setting::Force, "replaces it"))
            }
            None => None,
        };
        self.0.hints.iter().cloned().chain(implied).collect()
    }

    /// The message with all its [hints](Self::hints), put as `wording` puts them.
    pub fn worded(&self, wording: Wording) -> String {
        fmt::from_fn(|f| self.0.write(f, &self.hints(), wording)).to_string()
    }

    /// The class of the error.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The byte offset in the file, where one applies.
    pub fn offset(&self) -> Option<u64> {
        self.0.offset
    }

    /// The limit that the input is over.
    pub fn limit(&self) -> Option<Limit> {
        self.0.limit
    }

    /// Whether reading again with salvage may give a part of the file.
    pub fn is_salvageable(&self) -> bool {
        self.0.salvageable
    }

    /// The operating system's class for an [`ErrorKind::Io`] error.
    pub fn io_kind(&self) -> Option<io::ErrorKind> {
        self.0.io_kind
    }
}

impl Details {
    fn write(&self, f: &mut fmt::Formatter<'_>, hints: &[Hint], wording: Wording) -> fmt::Result {
        for what in self.context.iter().rev() {
            write!(f, "{what}: ")?;
        }
        f.write_str(&self.cause)?;
        write_offset(f, self.offset)?;
        write_hints(f, hints, wording)
    }
}

impl fmt::Display for Details {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(f, &self.hints, &Hint::to_string)
    }
}

impl std::error::Error for Details {}

// `main` and `unwrap` print the debug form, so it is the message too.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {self}", self.kind())
    }
}

// A lazy source keeps its failure and gives it to every reader.
impl Clone for Error {
    fn clone(&self) -> Self {
        Self(Box::new(Details {
            cause: self.0.cause.clone(),
            context: self.0.context.clone(),
            hints: self.0.hints.clone(),
            ..*self.0
        }))
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        error.downcast::<Self>().unwrap_or_else(|error| {
            let mut converted = Self::new(ErrorKind::Io, &error);
            converted.0.io_kind = Some(error.kind());
            converted
        })
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        Self::new(error.io_kind().unwrap_or(io::ErrorKind::InvalidData), error)
    }
}

/// Something odd that was read anyway, or something that a conversion left out.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Warning {
    message: String,
    offset: Option<u64>,
    hints: Vec<Hint>,
}

impl Warning {
    /// A warning that says what is odd and what was done about it.
    pub fn new(message: impl fmt::Display) -> Self {
        Self { message: message.to_string(), offset: None, hints: Vec::new() }
    }

    /// Sets the byte offset in the file.
    #[must_use]
    pub fn at(mut self, offset: u64) -> Self {
        self.offset = Some(offset);
        self
    }

    /// Says what it is about, such as one of several files.
    #[must_use]
    pub fn within(self, what: impl fmt::Display) -> Self {
        Self { message: format!("{what}: {}", self.message), ..self }
    }

    /// Adds something that the user can do about it.
    #[must_use]
    pub fn with_hint(mut self, hint: Hint) -> Self {
        self.hints.push(hint);
        self
    }

    /// What the user can do about it.
    pub fn hints(&self) -> &[Hint] {
        &self.hints
    }

    /// The message with its hints, put as `wording` puts them.
    pub fn worded(&self, wording: Wording) -> String {
        let write = |f: &mut fmt::Formatter<'_>| {
            f.write_str(&self.message)?;
            write_offset(f, self.offset)?;
            write_hints(f, &self.hints, wording)
        };
        fmt::from_fn(write).to_string()
    }

    /// The text, without the offset and the hints.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The byte offset in the file, where one applies.
    pub fn offset(&self) -> Option<u64> {
        self.offset
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(&Hint::to_string))
    }
}

fn write_offset(f: &mut fmt::Formatter<'_>, offset: Option<u64>) -> fmt::Result {
    offset.map_or(Ok(()), |offset| write!(f, " (at byte {offset})"))
}
