//! The flags that choose channels and a range.

use clap::Args;
use meas_convert::{Bound, Selection};
use meas_core::Limits;

use super::values::above_zero;

#[derive(Args)]
#[command(next_help_heading = "Choosing")]
pub(crate) struct ChooseArgs {
    /// Take the channels with this name or id, or that fit this glob; may be repeated
    #[arg(short, long, value_name = "PATTERN")]
    channel: Vec<String>,
    /// Keep to the groups or observations with this name or id, or that fit this glob
    #[arg(short, long, visible_alias = "observation", value_name = "PATTERN")]
    group: Vec<String>,
}

impl ChooseArgs {
    pub(crate) fn selection(&self) -> Selection {
        let channels = self.channel.iter().fold(Selection::default(), Selection::with_channel);
        self.group.iter().fold(channels, Selection::with_group)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Choosing")]
pub(crate) struct SelectArgs {
    #[command(flatten)]
    choose: ChooseArgs,
    /// Begin at this x, or at a clock time such as 2026-03-02T09:15:30
    #[arg(long, visible_alias = "since", value_name = "X", allow_negative_numbers = true)]
    from: Option<Bound>,
    /// End at this x or clock time, inclusive
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    until: Option<Bound>,
    /// Resample to this step (seconds on a time axis): digital channels hold, the rest are interpolated
    #[arg(long, visible_alias = "resample", value_name = "STEP", value_parser = above_zero)]
    step: Option<f64>,
}

impl SelectArgs {
    pub(crate) fn selection(&self, limits: &Limits) -> Selection {
        let selection = self.choose.selection().with_limits(limits.clone());
        let selection = self.from.into_iter().fold(selection, Selection::with_from);
        let selection = self.until.into_iter().fold(selection, Selection::with_until);
        self.step.into_iter().fold(selection, Selection::with_step)
    }
}
