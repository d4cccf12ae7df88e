//! The flags that say how tables are read.

use clap::Args;
use meas_convert::import::{DateOrder, ImportOptions};
use meas_core::Timestamp;

use super::values::above_zero;

#[derive(Args)]
#[command(next_help_heading = "CSV and other tables")]
pub(super) struct ImportArgs {
    /// The separator: , ; | or tab. Of the output if that is CSV, else of the input
    #[arg(long, value_name = "CHAR", value_parser = separator)]
    separator: Option<char>,
    /// The decimal mark: . or , likewise
    #[arg(long, value_name = "CHAR", value_parser = decimal_mark)]
    decimal: Option<char>,
    /// The input's separator, when the output is CSV too
    #[arg(long, value_name = "CHAR", value_parser = separator, hide_short_help = true)]
    input_separator: Option<char>,
    /// The input's decimal mark, when the output is CSV too
    #[arg(long, value_name = "CHAR", value_parser = decimal_mark, hide_short_help = true)]
    input_decimal: Option<char>,
    /// Read the input as CSV, whatever its extension
    #[arg(long)]
    pub(super) csv: bool,
    /// How to read a date such as 01/02/2024 or 26.04.08: dmy, mdy or ymd
    #[arg(long, value_name = "ORDER")]
    date_order: Option<DateOrder>,
    /// The column that holds x: a name, a number from 1, or none [default: the first, after any row numbers]
    #[arg(long, value_name = "COLUMN")]
    x_column: Option<String>,
    /// The seconds between rows, for a table with no x column
    #[arg(long, value_name = "SECONDS", value_parser = above_zero)]
    x_step: Option<f64>,
    /// The clock time that the table's x counts from
    #[arg(long, value_name = "TIME")]
    start: Option<Timestamp>,
    /// The line that holds the column names, from 1; 0 for none
    #[arg(long, value_name = "N")]
    header_line: Option<usize>,
    /// The line that holds the units, from 1; 0 for none
    #[arg(long, value_name = "N")]
    units_line: Option<usize>,
    /// The line on which the values begin, from 1
    #[arg(long, value_name = "N")]
    data_line: Option<usize>,
    /// The sheet of a workbook: a name or a number from 1 [default: the first with values]
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
}

impl ImportArgs {
    /// With `writes_csv`, `--separator` and `--decimal` are the output's.
    pub(super) fn options(&self, writes_csv: bool) -> ImportOptions {
        let mut options = ImportOptions::default();
        if let Some(separator) = self.input_separator.or(self.separator.filter(|_| !writes_csv)) {
            options = options.with_separator(separator);
        }
        if let Some(decimal) = self.input_decimal.or(self.decimal.filter(|_| !writes_csv)) {
            options = options.with_decimal(decimal);
        }
        if let Some(order) = self.date_order {
            options = options.with_date_order(order);
        }
        if let Some(column) = &self.x_column {
            options = options.with_x_column(column);
        }
        if let Some(seconds) = self.x_step {
            options = options.with_x_step(seconds);
        }
        if let Some(start) = self.start {
            options = options.with_start(start);
        }
        if let Some(line) = self.header_line {
            options = options.with_header_line(line);
        }
        if let Some(line) = self.units_line {
            options = options.with_units_line(line);
        }
        if let Some(line) = self.data_line {
            options = options.with_data_line(line);
        }
        if let Some(sheet) = &self.sheet {
            options = options.with_sheet(sheet);
        }
        options
    }

    /// `--separator` and `--decimal`.
    pub(super) fn marks(&self) -> (Option<char>, Option<char>) {
        (self.separator, self.decimal)
    }
}

fn separator(text: &str) -> Result<char, &'static str> {
    match text {
        "tab" | "\\t" => Ok('\t'),
        "comma" => Ok(','),
        "semicolon" => Ok(';'),
        "space" => Ok(' '),
        _ => text.parse().map_err(|_| "expected one character, or tab"),
    }
}

fn decimal_mark(text: &str) -> Result<char, &'static str> {
    match text {
        "." | "point" => Ok('.'),
        "," | "comma" => Ok(','),
        _ => Err("expected . or ,"),
    }
}
