//! The logical layer: data sources and their settings, observations, channels and series.
//!
//! Every part keeps all of its elements, so private tags and broken rules outlast a rebuild. A
//! method gives `None` where its tag is missing or of the wrong type.
//!
//! ```
//! use pqdif::{Model, ids::{Phase, QuantityType, ValueType}};
//!
//! let model = Model::open("../../testdata/pqdif/feeder.pqd")?;
//! let event = model.observations().iter().find(|o| o.disturbance().is_some()).unwrap();
//! let channel = &event.channels()[0];
//! assert_eq!(channel.definition().phase(), Some(Phase::AN));
//! assert_eq!(channel.definition().quantity_type(), Some(QuantityType::WAVEFORM));
//! let volts = channel.series_of(ValueType::VAL).unwrap().values();
//! assert!(volts.stats()?.max() > Some(300.0));
//! # Ok::<(), pqdif::Error>(())
//! ```

mod build;
mod file;
mod join;
mod load;
mod merge;
mod observation;
mod part;
mod path;
mod source;
mod subset;
mod tags;
mod validate;
mod values;
mod write;

pub use self::{
    build::{Builder, NewChannel, NewObservation, NewSeries},
    file::Model,
    observation::{ChannelInstance, Observation, SeriesInstance},
    source::{
        ChannelDefinition, ChannelSetting, Container, DataSource, MonitorSettings, SeriesDefinition,
    },
};
pub(crate) use self::{
    subset::{ChannelPlan, ObservationPlan, Plan, SeriesPlan},
    tags::Tags,
    values::multiplied,
};
