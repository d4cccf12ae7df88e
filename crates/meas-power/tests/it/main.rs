//! Made-up supplies whose events and statistics are known.

mod events;
mod limits;
mod nominal;
mod quality;
mod stated;
mod support;
