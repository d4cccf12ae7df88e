//! A model of some of another's series, or parts of them, with all that describes them kept.

mod definitions;
mod observation;
mod plan;
mod records;
mod values;

pub(crate) use self::plan::{ChannelPlan, ObservationPlan, Plan, SeriesPlan};
