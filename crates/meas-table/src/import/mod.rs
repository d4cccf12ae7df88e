//! Reads tables as recordings: CSV as people and instruments save it, Excel, Parquet and Arrow IPC.
//!
//! ```
//! use meas_table::import::{ImportOptions, read_csv};
//! use meas_core::ReadOptions;
//!
//! let sheet = "Zeit;Öltemperatur [°C]\n02.03.2026 09:15:00;21,5\n02.03.2026 09:15:10;22\n";
//! let recording = read_csv(sheet.into(), &ImportOptions::new(), &ReadOptions::new())?;
//!
//! let oil = recording.channel("Öltemperatur")?;
//! assert_eq!(oil.unit(), "°C");
//! assert_eq!(oil.values().to_vec()?, [21.5, 22.0]);
//! assert_eq!(oil.start(), Some("2026-03-02T09:15:00".parse()?));
//! assert_eq!(oil.x().values().as_uniform(), Some((0.0, 10.0)));
//! # Ok::<(), meas_core::Error>(())
//! ```
//!
//! The column names tell which of three layouts a table has: a column per channel, a row per value
//! (`file,group,channel,unit,x,time,value`), or a battery's cell readings. Large columns go to a
//! temporary file that lasts as long as the recording's channels.
//!
//! Where a table can be read in two ways, the error has a [`Hint`](meas_core::Hint) at the setting
//! that decides. Each setting is a method of [`ImportOptions`].

#[cfg(feature = "arrow")]
mod arrow;
mod clock;
mod csv;
mod date;
mod date_order;
#[cfg(feature = "excel")]
mod excel;
mod heading;
mod layout;
mod options;
mod scratch;
mod settings;
mod signature;
mod spacing;
mod spool;
mod table;
mod texts;
mod trend;
mod unit;

#[cfg(feature = "arrow")]
pub use self::arrow::{read_arrow, read_parquet};
#[cfg(feature = "excel")]
pub use self::excel::read_xlsx;
pub use self::{
    csv::read_csv,
    options::{DateOrder, ImportOptions},
    signature::{is_arrow, is_labview, is_parquet, is_toa5},
};
