//! Tells an input's format, and hands it to that format's reader.

use std::path::Path;

use meas_core::{Bytes, Error, ErrorKind, Hint, Result, Setting, Warning, parse::excerpt};
use meas_formats::File;

use crate::{
    formats::{
        self, TABLE,
        entry::{Entry, Reader},
    },
    input::{Input, InputOptions},
};

/// How files begin that people often take for one of ours.
const LOOK_ALIKES: &[(&[u8], &str)] = &[
    (b"MDF     ", "an ASAM MDF recording"),
    (b"UnFinMF ", "an unfinished ASAM MDF recording"),
    (b"TDSm", "an NI TDMS recording"),
    (b"LOGG", "a Vector BLF log"),
    (b"MULTI_STREAM_FILE", "a Dewesoft recording"),
    (b"\x89HDF", "HDF5"),
    (b"MATLAB ", "a MATLAB file"),
    (b"SQLite format", "an SQLite database"),
    (b"_ARCHIVE", "a Relic SGA archive; unpack it first"),
    (b"BKHD", "a Wwise sound bank"),
    (b"FSB5", "an FMOD sound bank"),
    (b"\x30\x26\xb2\x75", "Windows Media"),
    (b"PK\x03\x04", "a zip archive; unpack it first"),
    (b"\x1f\x8b", "a gzip file; unpack it first"),
    (b"7z\xbc\xaf", "a 7z archive; unpack it first"),
    (b"Rar!", "a RAR archive; unpack it first"),
    (b"%PDF", "a PDF document"),
    (b"\x89PNG", "a PNG picture"),
    (b"\xff\xd8\xff", "a JPEG picture"),
    (b"<?xml", "XML"),
    (b"{\"", "JSON"),
    (b"version https://git-lfs", "a Git LFS pointer, whose file is not fetched"),
];

impl Input {
    /// Opens the file at `path`, or standard input for `-`.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, and as [`parse`](Self::parse).
    pub fn open(path: impl AsRef<Path>, options: &InputOptions) -> Result<Self> {
        Self::parse_at(&path, options.load(&path)?, options)
    }

    /// Opens `bytes`, which were loaded from `path`, and so may be one of a COMTRADE pair.
    ///
    /// # Errors
    ///
    /// If the other file of a pair cannot be read, and as [`parse`](Self::parse).
    pub fn parse_at(path: impl AsRef<Path>, bytes: Bytes, options: &InputOptions) -> Result<Self> {
        let path = path.as_ref();
        if reader_for(path, &bytes, options).is_none() {
            match File::parse_at(path, bytes.clone(), options.formats()) {
                Err(error) if error.kind() == ErrorKind::NotThisFormat => {}
                pair => return pair.map(Self::from),
            }
        }
        Self::parse(path.to_string_lossy(), bytes, options)
    }

    /// Opens an input that is in memory. CSV has no signature, so it goes by the extension of `name`.
    ///
    /// # Errors
    ///
    /// If the input is of no known format, damaged or over a limit, or is a table that can be read
    /// in two ways.
    pub fn parse(name: impl Into<String>, bytes: Bytes, options: &InputOptions) -> Result<Self> {
        let name = name.into();
        let reader =
            reader_for(name.as_ref(), &bytes, options).ok_or_else(|| unrecognised(&bytes))?;
        let mut input = (reader.read)(&name, bytes.clone(), options)?;
        if options.formats().read().salvage() && !has_values(&input) && may_have_values(&input) {
            input.empty_salvage = (reader.read)(&name, bytes, &options.without_salvage()).err();
        }
        Ok(input)
    }

    /// Holds a salvaged input to having given something.
    ///
    /// # Errors
    ///
    /// If the file opened only by salvage, and that recovered no value.
    pub fn check_salvage(&self) -> Result<()> {
        match &self.empty_salvage {
            Some(cause) => Err(Error::damaged(format!("no value could be salvaged: {cause}"))),
            None => Ok(()),
        }
    }

    /// The format's name for a person, such as `PQDIF`.
    pub fn format_title(&self) -> &'static str {
        match self.file() {
            Some(file) => file.format().title(),
            None => title_of(self.format_name()),
        }
    }
}

fn reader_for(name: &Path, bytes: &[u8], options: &InputOptions) -> Option<&'static Reader> {
    let readers = || TABLE.iter().filter_map(|entry| entry.reader.as_ref());
    (readers().find(|reader| (reader.has_signature)(bytes)))
        .or_else(|| readers().find(|reader| (reader.goes_by_name)(name, options)))
}

fn title_of(format: &str) -> &str {
    formats::named(format).map_or(format, |entry| entry.title)
}

fn has_values(input: &Input) -> bool {
    input.recording().channels().iter().any(|channel| !channel.is_empty())
}

fn may_have_values(input: &Input) -> bool {
    let reader = formats::named(input.format_name()).and_then(|entry| entry.reader.as_ref());
    reader.is_none_or(|reader| reader.refusal.is_none())
}

/// The titles of all formats that can be read, for help texts and messages.
pub fn readable_formats() -> Vec<&'static str> {
    TABLE.iter().filter(|entry| entry.reader.is_some()).map(|entry| entry.title).collect()
}

fn unrecognised(bytes: &[u8]) -> Error {
    let look_alike = LOOK_ALIKES.iter().find(|(signature, _)| bytes.starts_with(signature));
    let look_alike = look_alike.map(|(_, what)| *what).or(meas_formats::adf::other_format(bytes));
    let start = &bytes[..bytes.len().min(4096)];
    let is_text = meas_core::Encoding::from_bom(start).is_some()
        || start.iter().all(|byte| !byte.is_ascii_control() || byte.is_ascii_whitespace());
    let (found, may_be_csv) = match look_alike {
        _ if bytes.is_empty() => ("an empty file".to_owned(), false),
        None if bytes.get(4..8) == Some(b"ftyp") => {
            ("what looks like MP4 or M4A".to_owned(), false)
        }
        Some(what) => (format!("what looks like {what}"), false),
        None if meas_formats::comtrade::is_config(bytes) => {
            ("a COMTRADE .cfg, which opens only by its name and beside its .dat".to_owned(), false)
        }
        None if is_text => (format!("text that begins {}", excerpt(bytes)), true),
        None if start.iter().all(|byte| *byte == 0) => ("zeros".to_owned(), false),
        None => (excerpt(bytes), false),
    };
    let known = readable_formats().join(", ");
    let error =
        Error::not_this_format(format!("expected a known signature ({known}), found {found}"));
    match may_be_csv {
        true => error.at(0).with_hint(Hint::Enable(Setting::Csv, "reads it as a table")),
        false => error.at(0),
    }
}

impl InputOptions {
    /// A warning for each setting that was given, and that none of these inputs heeds.
    pub fn unused_by(&self, inputs: &[Input]) -> Vec<Warning> {
        self.unused(&inputs.iter().map(Input::format_name).collect::<Vec<_>>(), None)
    }

    /// Likewise, for inputs of these formats and an output.
    pub(crate) fn unused(&self, formats: &[&str], output: Option<&Entry>) -> Vec<Warning> {
        let reads_with = |entry: &Entry, setting| {
            entry.reader.as_ref().is_some_and(|reader: &Reader| reader.settings.contains(setting))
        };
        let writes_with = |entry: &Entry, setting| {
            entry.writer.as_ref().is_some_and(|writer| writer.settings.contains(setting))
        };
        let inputs: Vec<&Entry> = formats.iter().filter_map(|name| formats::named(name)).collect();
        let given = self.given();
        let mut warnings = Vec::new();
        for setting in &given {
            if inputs.iter().any(|entry| reads_with(entry, setting))
                || output.is_some_and(|entry| writes_with(entry, setting))
            {
                continue;
            }
            let fact = match (formats.first(), output) {
                (Some(name), _) if TABLE.iter().any(|entry| reads_with(entry, setting)) => {
                    format!("the input is {}", title_of(name))
                }
                (_, Some(output)) if TABLE.iter().any(|entry| writes_with(entry, setting)) => {
                    format!("the output is {}", output.title)
                }
                _ => continue,
            };
            warnings.push(Warning::new(fact).with_hint(Hint::Unused(*setting)));
        }
        warnings
    }
}
