//! Tables in every dialect, and the battery readings in them.

#![cfg_attr(fuzzing, no_main)]

#[path = "../../crates/meas-table/tests/import/exercise.rs"]
mod exercise;

use adf::{Model, Sheet, Thresholds, ViewOptions};
use meas_core::{ReadOptions, Recording};

meas_fuzz::target!(|data: &[u8]| exercise::csv(data).into_iter().for_each(battery_sheet));

fn battery_sheet(table: Recording) {
    if !Sheet::is_in(&table) {
        return;
    }
    if let Ok(sheet) = Sheet::for_assessing(&table) {
        sheet.model().assess(sheet.view(), &Thresholds::default());
    }
    let Ok(sheet) = Sheet::for_storing(&[("", table)], &ViewOptions::default()) else { return };
    let mut file = Vec::new();
    sheet.model().write(&mut file).unwrap();
    let again = Model::parse(file.into(), &ReadOptions::new()).unwrap();
    assert_eq!(sheet.model().difference(&again).unwrap(), None);
}
