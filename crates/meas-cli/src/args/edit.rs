//! The flags of `meas edit`.

use std::path::PathBuf;

use clap::{ArgGroup, Args};
use meas_convert::{Edit, Failure};
use meas_core::Setting;

use super::{read::ReadArgs, values::key_and_value};

#[derive(Args)]
#[command(group(ArgGroup::new("target").required(true).args(["output", "in_place"])))]
#[command(group(ArgGroup::new("change").required(true).multiple(true).args(["rename", "unit", "drop", "set", "limit"])))]
#[command(override_usage = "meas edit <FILE> <--output <OUTPUT>|--in-place> <CHANGE>...")]
#[command(mut_arg("salvage", |flag| flag.hide(true)))]
pub(crate) struct EditArgs {
    /// A FAMOS, IMC3, PQDIF, COMTRADE or ADF file; - is standard input
    pub(crate) file: PathBuf,
    /// Where to write; - is standard output
    #[arg(short, long)]
    pub(crate) output: Option<PathBuf>,
    /// Replace the file, once the edited one is whole
    #[arg(long)]
    in_place: bool,
    /// Replace an existing output
    #[arg(long)]
    force: bool,
    /// Give a channel, or in ADF a battery, another name
    #[arg(long, value_name = "OLD=NEW", value_parser = key_and_value, help_heading = CHANGES)]
    rename: Vec<(String, String)>,
    /// Set the unit of the channels with this name, id or glob; their values stay
    #[arg(long, value_name = "CHANNEL=UNIT", value_parser = key_and_value, help_heading = CHANGES)]
    unit: Vec<(String, String)>,
    /// Remove the channels with this name, id or glob, or in ADF a set of readings
    #[arg(long, value_name = "PATTERN", help_heading = CHANGES)]
    drop: Vec<String>,
    /// Set a property such as location or comment; CHANNEL/KEY or BATTERY/KEY is that of one only
    #[arg(long, value_name = "KEY=VALUE", value_parser = key_and_value, help_heading = CHANGES)]
    set: Vec<(String, String)>,
    /// ADF: set a quantity's limits, as in voltage=2.18:2.31; also LOW:BASELINE:HIGH, and :HIGH
    #[arg(long, value_name = "QUANTITY=LOW:HIGH", value_parser = key_and_value, help_heading = CHANGES)]
    limit: Vec<(String, String)>,
    #[command(flatten)]
    read: ReadArgs,
}

const CHANGES: &str = "Changes, each of which may be repeated";

impl EditArgs {
    pub(crate) fn edit(&self, given: Vec<Setting>) -> Result<Edit, Failure> {
        let input = self.read.options()?.with_given(given);
        let mut edit = Edit::default().with_input(input).with_force(self.force);
        for (old, new) in &self.rename {
            edit = edit.with_rename(old, new);
        }
        for (pattern, unit) in &self.unit {
            edit = edit.with_unit(pattern, unit);
        }
        for pattern in &self.drop {
            edit = edit.with_drop(pattern);
        }
        for (key, value) in &self.set {
            edit = edit.with_property(key, value);
        }
        for (quantity, range) in &self.limit {
            edit = edit.with_limit(quantity, range).map_err(Failure::of_request)?;
        }
        Ok(edit)
    }
}
