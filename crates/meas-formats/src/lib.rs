//! Opens FAMOS, PQDIF, ADF and Relic files through one interface.

pub use {adf, famos, meas_core, pqdif, relic_chunky};
