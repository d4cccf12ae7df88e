//! What the table says of one format.

use std::path::Path;

use meas_core::{Bytes, Result, Setting};
use meas_edit::Editor;
use meas_formats::File;

use super::{
    plan::Plan,
    request::{Request, WriteOptions},
};
use crate::input::{Input, InputOptions};

pub(crate) struct Entry {
    /// As options and JSON spell it.
    pub(crate) name: &'static str,
    /// As a person would.
    pub(crate) title: &'static str,
    /// The usual one first.
    pub(crate) extensions: &'static [&'static str],
    pub(crate) reader: Option<Reader>,
    pub(crate) writer: Option<Writer>,
}

impl Entry {
    pub(crate) fn has_extension_of(&self, path: &Path) -> bool {
        has_extension(path, self.extensions)
    }
}

pub(crate) struct Reader {
    /// Whether a file is of this format. A folder scan shows it only the first [`PREFIX_BYTES`].
    pub(crate) has_signature: fn(&[u8]) -> bool,
    /// Whether a file with this name, and no known signature, is taken to be of this format.
    pub(crate) goes_by_name: fn(&Path, &InputOptions) -> bool,
    pub(crate) scan: Scan,
    /// Where other programs use its extensions too: whether a scan takes a file with one of them,
    /// by its name and its first bytes.
    pub(crate) is_own: Option<fn(&Path, &[u8]) -> bool>,
    pub(crate) role: Role,
    /// The extensions of the files that belong to one of this format with the same stem.
    pub(crate) companions: &'static [&'static str],
    /// The settings that it heeds, of those that only some formats do.
    pub(crate) settings: &'static [Setting],
    /// Whether it can store whole numbers as such, so that a channel of doubles was meant as one.
    pub(crate) has_number_types: bool,
    /// Why it becomes no other format, if it does not.
    pub(crate) refusal: Option<&'static str>,
    pub(crate) read: fn(&str, Bytes, &InputOptions) -> Result<Input>,
}

pub(crate) const PREFIX_BYTES: u64 = 512;

impl Reader {
    /// For the formats that `meas-formats` opens. Others fill in what differs.
    pub(super) const NATIVE: Self = Self {
        has_signature: |_| false,
        goes_by_name: |_, _| false,
        scan: Scan::ExtensionOrSignature,
        is_own: None,
        role: Role::Recording,
        companions: &[],
        settings: &[Setting::Encoding],
        has_number_types: true,
        refusal: None,
        read: |name, bytes, options| Ok(File::parse(name, bytes, options.formats())?.into()),
    };
}

/// What makes a folder scan take a file. One taken by its extension is a failure if it does not open.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Scan {
    Extension,
    Signature,
    ExtensionOrSignature,
}

/// What a format usually is to its owner. A scan takes recordings before the rest, which may be
/// earlier exports.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    Recording,
    Sound,
    Table,
}

pub(crate) struct Writer {
    /// Says which files there will be. The heavy work belongs in their parts.
    pub(crate) plan: for<'a> fn(&'a Request<'a>) -> Result<Plan<'a>>,
    /// Changes a file of this format, and leaves the rest of it as it was.
    pub(crate) edit: Option<Editor>,
    /// Whether the result may be several numbered files.
    pub(crate) numbers_files: fn(&WriteOptions) -> bool,
    /// Whether it has a place for texts and single values.
    pub(crate) holds_variables: bool,
    /// What it is made from, and a scan therefore takes beside recordings.
    pub(crate) made_from: Option<Role>,
    /// The settings that it heeds, of those that only some formats do.
    pub(crate) settings: &'static [Setting],
}

impl Writer {
    pub(super) const fn new(plan: for<'a> fn(&'a Request<'a>) -> Result<Plan<'a>>) -> Self {
        Self {
            plan,
            edit: None,
            numbers_files: |_| false,
            holds_variables: true,
            made_from: None,
            settings: &[],
        }
    }
}

pub(crate) fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|one| own.eq_ignore_ascii_case(one)))
}
