//! `meas completions` and `meas man`.

use std::path::Path;

use clap::CommandFactory;
use meas_convert::Failure;

use crate::{
    args::Cli,
    console::{self, Finished, Status},
};

pub(crate) fn completions(shell: clap_complete::Shell) -> Finished {
    // The generator panics if a write fails, so it gets a buffer.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "meas", &mut script);
    console::print(|out| out.write_all(&script))?;
    Ok(Status::Done)
}

pub(crate) fn pages(folder: &Path) -> Finished {
    clap_mangen::generate_to(Cli::command(), folder)
        .map_err(|error| Failure::new(folder, error))?;
    Ok(Status::Done)
}
