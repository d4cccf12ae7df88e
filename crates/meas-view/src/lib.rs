//! Serves recordings to a browser, from the whole to a single sample.
//!
//! ```no_run
//! use meas_view::{Server, ViewOptions, Viewer};
//!
//! let viewer = Viewer::new(&["run.dat"], ViewOptions::default())?;
//! let server = Server::bind(viewer, 0)?;
//! println!("{}", server.address());
//! server.run();
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The server keeps no state of the page: each request says which channels it means, by number,
//! and which part of each axis. `meas-report` draws every picture.

#![forbid(unsafe_code)]

mod answers;
mod cache;
mod files;
mod guard;
mod options;
mod query;
mod response;
mod server;
mod shown;
mod viewer;

pub use meas_convert;

pub use crate::{
    options::{Saving, ViewOptions},
    server::Server,
    viewer::Viewer,
};
