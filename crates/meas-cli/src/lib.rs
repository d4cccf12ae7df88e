//! The meas command.
