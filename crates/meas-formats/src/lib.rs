//! Opens FAMOS, PQDIF, ADF and Relic files through one interface.
