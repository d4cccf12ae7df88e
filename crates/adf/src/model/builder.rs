//! Makes new files.

use bytes::Bytes;
use meas_core::{Error, Result, Timestamp};

use super::{battery::Battery, bound::Bound, file::Model, readings::Visit};
use crate::{quantity::Quantity, structure::check_name};

/// Makes a new file: packed records, 8-byte dates, and streams named `YYYYMMDD`.
///
/// Each call describes the battery begun last. [`build`](Self::build) reports the first thing that the
/// format cannot hold. Nobody has checked that the vendor's software opens such a file.
///
/// ```
/// use adf::{Bound, Builder, Quantity, Visit};
///
/// let file = Builder::new()
///     .with_battery("UPS 1", 4)
///     .with_location("Server room")
///     .with_bound(Quantity::Voltage, Bound::new(13.2, 13.5, 13.8))
///     .with_readings(Visit::new("2026-03-02".parse()?).with_values(Quantity::Voltage, [13.51, 13.49, 13.02, 13.55]))
///     .build()?;
/// let mut bytes = Vec::new();
/// file.write(&mut bytes)?;
/// # Ok::<(), adf::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Builder(Result<Vec<Battery>>);

impl Default for Builder {
    fn default() -> Self {
        Self(Ok(Vec::new()))
    }
}

impl Builder {
    /// A file with no battery yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Begins a battery of 1 to 256 cells. Its name has at most 31 characters, and none of `/ \ : !`.
    pub fn with_battery(self, name: &str, cell_count: usize) -> Self {
        Self(self.0.and_then(|mut batteries| {
            check_name(name)?;
            batteries.push(Battery::new(name, cell_count)?);
            Ok(batteries)
        }))
    }

    fn edit(self, edit: impl FnOnce(&mut Battery) -> Result<()>) -> Self {
        Self(self.0.and_then(|mut batteries| {
            let none = || Error::invalid("begin a battery before describing it");
            edit(batteries.last_mut().ok_or_else(none)?)?;
            Ok(batteries)
        }))
    }

    /// Says where the battery is, in at most 39 characters of Windows-1252.
    pub fn with_location(self, location: &str) -> Self {
        self.edit(|battery| battery.set_location(location))
    }

    /// Names its make or model, in at most 39 characters of Windows-1252.
    pub fn with_model(self, model: &str) -> Self {
        self.edit(|battery| battery.set_model(model))
    }

    /// Says when it was installed.
    pub fn with_installed(self, date: Timestamp) -> Self {
        self.edit(|battery| battery.set_installed(date))
    }

    /// Sets one quantity's limits.
    pub fn with_bound(self, quantity: Quantity, bound: Bound) -> Self {
        self.edit(|battery| battery.set_bound(quantity, Some(bound)))
    }

    /// Sets the comments, in Windows-1252.
    pub fn with_comments(self, text: &str) -> Self {
        self.edit(|battery| battery.set_comments(text))
    }

    /// Adds a stream of the user's own.
    pub fn with_user_stream(self, name: &str, bytes: impl Into<Bytes>) -> Self {
        self.edit(|battery| battery.set_user_stream(name, bytes))
    }

    /// Adds a set of readings; there can be one for each calendar day.
    pub fn with_readings(self, visit: Visit) -> Self {
        self.edit(|battery| battery.add_readings(&visit))
    }

    /// The file, or the first thing that it cannot hold.
    ///
    /// # Errors
    ///
    /// The first error of the [`Battery`] edits that the calls stand for, or that two batteries
    /// have one name.
    pub fn build(self) -> Result<Model> {
        Model::new(self.0?)
    }
}
