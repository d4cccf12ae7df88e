//! The flags that choose, join, resample and cut channels.

use clap::{
    Args,
    builder::{PossibleValuesParser, TypedValueParser},
};
use meas_convert::{Bound, Method, Selection};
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
    /// Join the channels that continue each other, across files and observations
    #[arg(long)]
    concat: bool,
    /// Begin at this x, or at a clock time such as 2026-03-02T09:15:30
    #[arg(long, visible_alias = "since", value_name = "X", allow_negative_numbers = true)]
    from: Option<Bound>,
    /// End at this x or clock time, inclusive
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    until: Option<Bound>,
    /// Resample to this step (seconds on a time axis); states hold their value, and pauses stay empty
    #[arg(long, visible_alias = "resample", value_name = "STEP", value_parser = above_zero)]
    step: Option<f64>,
    /// How --step finds a value: at each point, or over the interval that begins there [default: linear]
    #[arg(long, requires = "step", value_parser = methods())]
    method: Option<Method>,
    /// The longest pause that --step bridges [default: 3.5 of a channel's own steps]
    #[arg(long, requires = "step", value_name = "SECONDS", value_parser = zero_or_more)]
    max_gap: Option<f64>,
}

impl SelectArgs {
    pub(crate) fn selection(&self, limits: &Limits) -> Selection {
        let mut selection =
            self.choose.selection().with_limits(limits.clone()).with_concat(self.concat);
        if let Some(from) = self.from {
            selection = selection.with_from(from);
        }
        if let Some(until) = self.until {
            selection = selection.with_until(until);
        }
        if let Some(step) = self.step {
            selection = selection.with_step(step);
        }
        if let Some(method) = self.method {
            selection = selection.with_method(method);
        }
        if let Some(max_gap) = self.max_gap {
            selection = selection.with_max_gap(max_gap);
        }
        selection
    }
}

fn methods() -> impl TypedValueParser<Value = Method> {
    PossibleValuesParser::new(Method::ALL.iter().map(|method| method.name()))
        .try_map(|name| name.parse::<Method>())
}

fn zero_or_more(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|number| *number >= 0.0).ok_or("expected a number, 0 or more")
}
