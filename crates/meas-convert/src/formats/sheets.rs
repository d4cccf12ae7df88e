//! The readers of tables that people and instruments write.

use meas_core::Setting;
use meas_table::import;

use super::entry::{Reader, Role, Scan, has_extension};
use crate::input::Input;

pub(super) const CSV: Reader = Reader {
    goes_by_name: |path, options| options.is_csv() || has_extension(path, &["csv", "tsv", "txt"]),
    scan: Scan::Extension,
    role: Role::Table,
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
    read: |name, bytes, options| {
        let recording = import::read_csv(bytes, options.import(), options.formats().read())?;
        Ok(Input::from_recording(name, "csv", recording))
    },
    ..Reader::NATIVE
};
