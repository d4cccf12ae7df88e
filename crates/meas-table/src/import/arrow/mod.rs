//! Parquet and Arrow IPC, which share their column types.

mod collector;
mod column;
mod ipc;
mod metadata;
mod pages;
mod parquet;

pub use self::{ipc::read_arrow, parquet::read_parquet};
