//! The flags that say how COMTRADE is written.

use clap::Args;
use meas_convert::{ComtradeData, ComtradeOptions, ComtradeRevision};

#[derive(Args)]
#[command(next_help_heading = "Writing COMTRADE")]
pub(super) struct ComtradeArgs {
    /// 1999 or 2013 [default: 1999]
    #[arg(long, value_name = "YEAR")]
    comtrade_revision: Option<ComtradeRevision>,
    /// ascii or binary; in 2013 also binary32 or float32 [default: ascii]
    #[arg(long, value_name = "KIND")]
    comtrade_data: Option<ComtradeData>,
}

impl ComtradeArgs {
    pub(super) fn options(&self) -> ComtradeOptions {
        let mut options = ComtradeOptions::default();
        if let Some(revision) = self.comtrade_revision {
            options = options.with_revision(revision);
        }
        if let Some(data) = self.comtrade_data {
            options = options.with_data(data);
        }
        options
    }
}
