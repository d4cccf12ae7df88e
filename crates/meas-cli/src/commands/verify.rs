//! `meas verify`.

use meas_convert::Failure;
use meas_core::{Error, printable};

use super::{for_each_file, open_file};
use crate::{
    args::VerifyArgs,
    console::{self, Finished, Status},
};

pub(crate) fn run(args: &VerifyArgs) -> Finished {
    let options = args.read.options()?;
    Ok(for_each_file(&args.files, |path| {
        let file = open_file(path, &options)?;
        let found = meas_formats::verify(&file).map_err(|error| Failure::new(path, error))?;
        console::warn(file.name(), found.warnings());
        let warnings = console::count(found.warnings().len(), "warning");
        let fault = match (found.exact_difference(), found.rebuilt_difference()) {
            (Some(difference), _) => format!("it is not written back exactly: {difference}"),
            (_, Some(difference)) => format!("it changes when it is rebuilt: {difference}"),
            _ if args.strict && !found.warnings().is_empty() => {
                format!("{warnings}, and --strict allows none")
            }
            _ => {
                let (name, format) = (printable(file.name()), file.format().title());
                console::print(|out| {
                    writeln!(out, "{name}: ok ({format}, both round trips hold, {warnings})")
                })?;
                return Ok(Status::Done);
            }
        };
        Err(Failure::new(path, Error::damaged(fault)))
    }))
}
