//! Messages, JSON and the exit status. Nothing from a file reaches the terminal unescaped.

use std::{
    fmt::Display,
    io::{self, BufWriter, Write},
};

use meas_convert::Failure;
use meas_core::{Warning, Wording, printable};
use serde::Serialize;

use crate::hints;

/// In order of precedence.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Status {
    Done = 0,
    Failed = 1,
    Usage = 2,
}

impl Status {
    /// A reader that has closed its pipe has all it wants.
    pub(crate) fn of(failure: &Failure) -> Self {
        match failure.file() {
            _ if is_closed_pipe(failure) => Self::Done,
            Some(_) => Self::Failed,
            None => Self::Usage,
        }
    }
}

pub(crate) type Finished = Result<Status, Failure>;

pub(crate) fn note(message: impl Display) {
    // A closed stderr must not stop the work.
    let _ = writeln!(io::stderr(), "{}", printable(&message.to_string()));
}

pub(crate) fn warn(file: impl Display, warnings: &[Warning]) {
    warn_with(file, warnings, &hints::with_flags);
}

/// For warnings that name their files themselves.
pub(crate) fn warn_of_run(warnings: &[Warning]) {
    warnings.iter().for_each(|warning| note(format_args!("warning: {warning}")));
}

pub(crate) fn warn_with(file: impl Display, warnings: &[Warning], wording: Wording) {
    for warning in warnings {
        note(format_args!("warning: {file}: {}", warning.worded(wording)));
    }
}

/// Prints a failure with the flags that get past it.
pub(crate) fn fail(failure: &Failure) -> Status {
    fail_with(failure, &hints::with_flags)
}

pub(crate) fn fail_with(failure: &Failure, wording: Wording) -> Status {
    if !is_closed_pipe(failure) {
        note(format_args!("error: {}", failure.worded(wording)));
    }
    Status::of(failure)
}

pub(crate) fn is_closed_pipe(failure: &Failure) -> bool {
    failure.error().io_kind() == Some(io::ErrorKind::BrokenPipe)
}

/// Runs `print` on a buffered standard output.
pub(crate) fn print<T>(print: impl FnOnce(&mut dyn Write) -> io::Result<T>) -> Result<T, Failure> {
    let mut out = BufWriter::with_capacity(64 << 10, io::stdout().lock());
    let printed = print(&mut out).and_then(|result| out.flush().map(|()| result));
    printed.map_err(|error| Failure::new("standard output", error))
}

/// Compact JSON that also escapes the control codes that JSON itself allows.
pub(crate) fn write_json(out: &mut dyn Write, value: &impl Serialize) -> io::Result<()> {
    struct Escaping;

    impl serde_json::ser::Formatter for Escaping {
        fn write_string_fragment<W: ?Sized + Write>(
            &mut self,
            out: &mut W,
            text: &str,
        ) -> io::Result<()> {
            if printable(text).len() == text.len() {
                return out.write_all(text.as_bytes());
            }
            let mut units = text.encode_utf16();
            units.try_for_each(|unit| write!(out, "\\u{unit:04x}"))
        }
    }

    Ok(value.serialize(&mut serde_json::Serializer::with_formatter(out, Escaping))?)
}
