//! `meas edit`.

use meas_core::Setting;

use crate::{
    args::EditArgs,
    console::{self, Finished, Status},
    interrupt,
};

pub(crate) fn run(args: &EditArgs, given: Vec<Setting>) -> Finished {
    let edit = args.edit(given)?;
    interrupt::clean_up_when_interrupted();
    let outcome = match &args.output {
        Some(output) => edit.run(&args.file, output)?,
        None => edit.run_in_place(&args.file)?,
    };
    console::warn(outcome.input(), outcome.warnings());
    let written = outcome.written().iter().filter(|path| path.as_os_str() != "-");
    let written = Vec::from_iter(written.map(|path| path.display().to_string()));
    if !written.is_empty() {
        console::note(format_args!("wrote {}", written.join(", ")));
    }
    Ok(Status::Done)
}
