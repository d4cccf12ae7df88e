//! Converts recordings to and from CSV, JSON, Parquet, Arrow, WAV and COMTRADE.

pub mod import;

pub mod sound;
