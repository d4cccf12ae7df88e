//! `meas._native`: the calls into the Rust crates that the Python package is built on.
//!
//! Everything here is private to the package. Its types are in `python/meas/_native.pyi`.

mod channel;
mod convert;
mod edit;
mod errors;
mod input;
mod keywords;
mod open;
mod options;
mod origin;
mod picture;
mod power;
mod series;
mod share;
mod table;
mod threads;
mod values;
mod watch;

#[pyo3::pymodule(name = "_native")]
mod native {
    use std::{ffi::OsString, io::Write};

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        channel::Channel,
        convert::{convert, write},
        edit::edit,
        input::Input,
        open::{find, is_comtrade_config, open, open_all},
        picture::{plot, report, save},
        power::{events, quality},
        series::Series,
        share::share,
        table::{Stream, Table},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the `meas` command and gives its exit status.
    #[pyfunction]
    fn run_command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        let status = py.detach(|| meas_cli::run(arguments));
        // Only a Rust `main` flushes at exit. The commands report their own failures to write.
        let _ = std::io::stdout().flush();
        status
    }
}
