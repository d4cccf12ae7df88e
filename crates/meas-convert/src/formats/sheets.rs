//! The readers of tables that people and instruments write.

use std::path::Path;

use meas_core::{Bytes, Result, Setting};
use meas_table::import;

use super::entry::{Entry, Reader, Role, Scan, has_extension};
use crate::input::{Input, InputOptions};

pub(super) const CSV: Reader = Reader {
    goes_by_name: |path, options| options.is_csv() || is_text_table(path),
    scan: Scan::Extension,
    role: Role::Table,
    has_number_types: false,
    settings: &[
        Setting::Csv,
        Setting::Encoding,
        Setting::Separator,
        Setting::Decimal,
        Setting::DateOrder,
        Setting::XColumn,
        Setting::XStep,
        Setting::Start,
        Setting::HeaderLine,
        Setting::UnitsLine,
        Setting::DataLine,
    ],
    read: |name, bytes, options| read_text("csv", name, bytes, options),
    ..Reader::NATIVE
};

pub(super) const TOA5: Entry = Entry {
    name: "toa5",
    title: "TOA5",
    extensions: &["dat"],
    reader: Some(Reader {
        has_signature: import::is_toa5,
        scan: Scan::Signature,
        settings: CSV.settings,
        has_number_types: false,
        read: |name, bytes, options| read_text("toa5", name, bytes, options),
        ..Reader::NATIVE
    }),
    writer: None,
};

pub(super) const LABVIEW: Entry = Entry {
    name: "lvm",
    title: "LabVIEW",
    extensions: &["lvm"],
    reader: Some(Reader {
        has_signature: import::is_labview,
        // It can be written without its headers.
        goes_by_name: |path, _| has_extension(path, &["lvm"]),
        settings: CSV.settings,
        has_number_types: false,
        read: |name, bytes, options| read_text("lvm", name, bytes, options),
        ..Reader::NATIVE
    }),
    writer: None,
};

pub(super) const XLSX: Reader = Reader {
    // The parts of a workbook are in the folder `xl`, whose name an archive lists at its end.
    has_signature: |bytes| {
        let end = &bytes[bytes.len().saturating_sub(1 << 16)..];
        bytes.starts_with(b"PK\x03\x04")
            && end.array_windows().any(|name| name == b"xl/workbook.xml")
    },
    goes_by_name: |path, _| has_extension(path, &["xlsx", "xlsm", "xls"]),
    scan: Scan::Extension,
    role: Role::Table,
    has_number_types: false,
    settings: &[
        Setting::Decimal,
        Setting::DateOrder,
        Setting::XColumn,
        Setting::XStep,
        Setting::Start,
        Setting::HeaderLine,
        Setting::UnitsLine,
        Setting::DataLine,
        Setting::Sheet,
    ],
    read: read_workbook,
    ..Reader::NATIVE
};

fn is_text_table(path: &Path) -> bool {
    let inner = path.file_stem().filter(|_| has_extension(path, &["gz"]));
    has_extension(inner.map_or(path, Path::new), &["csv", "tsv", "txt"])
}

fn read_text(
    format: &'static str,
    name: &str,
    bytes: Bytes,
    options: &InputOptions,
) -> Result<Input> {
    let recording = import::read_csv(bytes, options.import(), options.formats().read())?;
    Ok(Input::from_recording(name, format, recording))
}

#[cfg(feature = "excel")]
fn read_workbook(name: &str, bytes: Bytes, options: &InputOptions) -> Result<Input> {
    let recording = import::read_xlsx(bytes, options.import(), options.formats().read())?;
    Ok(Input::from_recording(name, "xlsx", recording))
}

#[cfg(not(feature = "excel"))]
fn read_workbook(_: &str, _: Bytes, _: &InputOptions) -> Result<Input> {
    Err(meas_core::Error::unsupported("Excel needs a build with the feature `excel`"))
}
