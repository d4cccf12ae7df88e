//! Parquet and Arrow IPC, which share their column types.

mod collector;
mod column;
mod ipc;
mod metadata;
mod pages;
mod pandas;
mod parquet;
mod x_column;

pub use self::{ipc::read_arrow, parquet::read_parquet};
