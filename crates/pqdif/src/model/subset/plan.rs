//! What a subset keeps and changes. Every key is a position in the whole file.

use std::{collections::BTreeMap, ops::Range};

use crate::element::Collection;

#[derive(Default)]
pub(crate) struct Plan {
    /// Elements to set in the container.
    pub(crate) container: Collection,
    pub(crate) observations: BTreeMap<usize, ObservationPlan>,
}

#[derive(Default)]
pub(crate) struct ObservationPlan {
    /// Elements to set in its data source.
    pub(crate) source: Collection,
    /// The line frequency to set in that source's settings.
    pub(crate) frequency: Option<f64>,
    pub(crate) channels: BTreeMap<usize, ChannelPlan>,
}

pub(crate) struct ChannelPlan {
    /// The values to keep of each series, as far as it has them.
    pub(crate) range: Range<u64>,
    pub(crate) series: BTreeMap<usize, SeriesPlan>,
}

#[derive(Default)]
pub(crate) struct SeriesPlan {
    /// The name for `tagMeasName`.
    pub(crate) name: Option<String>,
    /// The nominal value to set in its definition.
    pub(crate) nominal: Option<f64>,
}
