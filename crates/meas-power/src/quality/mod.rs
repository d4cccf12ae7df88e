//! Each week's trends against a set of limits.

mod assessment;
mod indicator;
mod limits;
mod limits_file;
mod measure;
mod nominal;
mod record;
mod samples;
mod trends;
mod week;

pub(crate) use self::trends::Trends;
pub use self::{
    assessment::{Assessment, Verdict},
    indicator::Indicator,
    limits::LimitSet,
};
