//! What a table does not say of itself.

use std::str::FromStr;

use meas_core::{Error, Result, Setting, Timestamp};

/// Which comes first in a date such as `01/02/2024`. Parses from `dmy`, `mdy` and `ymd`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DateOrder {
    /// `01/02/2024` is in February.
    DayFirst,
    /// `01/02/2024` is in January.
    MonthFirst,
    /// `26.04.08` is in 2026.
    YearFirst,
}

impl FromStr for DateOrder {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name.to_ascii_lowercase().as_str() {
            "dmy" => Ok(Self::DayFirst),
            "mdy" => Ok(Self::MonthFirst),
            "ymd" => Ok(Self::YearFirst),
            _ => Err(Error::invalid(format!(
                "expected the date order dmy, mdy or ymd, found {name:?}"
            ))),
        }
    }
}

/// How to read a table. Whatever is not set is worked out from the table.
///
/// The encoding and the limits are those of [`ReadOptions`](meas_core::ReadOptions).
#[derive(Clone, Debug, Default)]
pub struct ImportOptions {
    pub(super) separator: Option<char>,
    pub(super) decimal: Option<char>,
    pub(super) date_order: Option<DateOrder>,
    pub(super) x_column: Option<String>,
    pub(super) step: Option<f64>,
    pub(super) start: Option<Timestamp>,
    pub(super) header_line: Option<usize>,
    pub(super) units_line: Option<usize>,
    pub(super) data_line: Option<usize>,
    pub(super) sheet: Option<String>,
}

impl ImportOptions {
    /// Nothing set.
    pub fn new() -> Self {
        Self::default()
    }

    /// The settings that were given.
    pub fn given(&self) -> Vec<Setting> {
        let all = [
            (Setting::Separator, self.separator.is_some()),
            (Setting::Decimal, self.decimal.is_some()),
            (Setting::DateOrder, self.date_order.is_some()),
            (Setting::XColumn, self.x_column.is_some()),
            (Setting::XStep, self.step.is_some()),
            (Setting::Start, self.start.is_some()),
            (Setting::HeaderLine, self.header_line.is_some()),
            (Setting::UnitsLine, self.units_line.is_some()),
            (Setting::DataLine, self.data_line.is_some()),
            (Setting::Sheet, self.sheet.is_some()),
        ];
        all.into_iter().filter_map(|(setting, is_given)| is_given.then_some(setting)).collect()
    }

    /// Sets the ASCII character between a CSV file's fields. A space also serves for aligned columns.
    #[must_use]
    pub fn with_separator(self, separator: char) -> Self {
        Self { separator: Some(separator), ..self }
    }

    /// Sets a CSV file's decimal mark, `.` or `,`. The other one may then group thousands.
    #[must_use]
    pub fn with_decimal(self, decimal: char) -> Self {
        Self { decimal: Some(decimal), ..self }
    }

    /// Says what comes first in dates that do not show it, such as `01/02/2024` and `26.04.08`.
    #[must_use]
    pub fn with_date_order(self, order: DateOrder) -> Self {
        Self { date_order: Some(order), ..self }
    }

    /// Chooses the x column by its name or its number from 1; `none` makes every column a channel.
    #[must_use]
    pub fn with_x_column(self, column: impl Into<String>) -> Self {
        Self { x_column: Some(column.into()), ..self }
    }

    /// Says that there is no x column, and that the rows are this many seconds apart.
    #[must_use]
    pub fn with_x_step(self, seconds: f64) -> Self {
        Self { step: Some(seconds), ..self }
    }

    /// Sets the time that x counts from, or the date of cell readings that have none.
    #[must_use]
    pub fn with_start(self, start: Timestamp) -> Self {
        Self { start: Some(start), ..self }
    }

    /// Sets the line of a CSV file or the row of a sheet, from 1, that has the column names; 0 says that none has.
    #[must_use]
    pub fn with_header_line(self, line: usize) -> Self {
        Self { header_line: Some(line), ..self }
    }

    /// Sets the line or row, from 1, that has the units; 0 says that none has.
    #[must_use]
    pub fn with_units_line(self, line: usize) -> Self {
        Self { units_line: Some(line), ..self }
    }

    /// Sets the line or row, from 1, on which the values begin.
    #[must_use]
    pub fn with_data_line(self, line: usize) -> Self {
        Self { data_line: Some(line), ..self }
    }

    /// Chooses a workbook's sheet by its name or its number from 1.
    #[must_use]
    pub fn with_sheet(self, sheet: impl Into<String>) -> Self {
        Self { sheet: Some(sheet.into()), ..self }
    }
}
