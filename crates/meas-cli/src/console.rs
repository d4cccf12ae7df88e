//! Messages, JSON and the exit status. Nothing from a file reaches the terminal unescaped.

use std::{
    fmt::{self, Display},
    io::{self, BufWriter, Write},
};

use meas_convert::Failure;
use meas_core::{Error, Warning, printable};
use serde::Serialize;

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
    warnings.iter().for_each(|warning| note(format_args!("warning: {file}: {warning}")));
}

/// Prints a failure with the flag that gets past it.
pub(crate) fn fail(failure: &Failure) -> Status {
    if !is_closed_pipe(failure) {
        let hint = hint(failure.error()).map(|hint| format!("; {hint}")).unwrap_or_default();
        note(format_args!("error: {failure}{hint}"));
    }
    Status::of(failure)
}

pub(crate) fn is_closed_pipe(failure: &Failure) -> bool {
    failure.error().io_kind() == Some(io::ErrorKind::BrokenPipe)
}

fn hint(error: &Error) -> Option<String> {
    match error.limit() {
        Some(limit) => Some(format!("raise it with --{}", limit.name())),
        None if error.is_salvageable() => Some("--salvage reads what is whole".to_owned()),
        None if error.io_kind() == Some(io::ErrorKind::AlreadyExists) => {
            Some("--force replaces it".to_owned())
        }
        None => None,
    }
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

/// `1 file`, `1,200 files`.
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(number as u64), if number == 1 { "" } else { "s" })
}

pub(crate) fn grouped(number: u64) -> impl Display {
    fn write(number: u64, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match number {
            ..1000 => write!(f, "{number}"),
            _ => write(number / 1000, f).and_then(|()| write!(f, ",{:03}", number % 1000)),
        }
    }
    fmt::from_fn(move |f| write(number, f))
}
