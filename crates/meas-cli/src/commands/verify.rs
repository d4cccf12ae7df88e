//! `meas verify`.

use meas_convert::{Failure, Input};
use meas_core::{Error, Result, Setting, Warning, figures::counted, printable};

use super::{for_each_file, open};
use crate::{
    args::VerifyArgs,
    console::{self, Finished, Status},
};

pub(crate) fn run(args: &VerifyArgs, given: Vec<Setting>) -> Finished {
    let options = args.input.options(false)?.with_given(given);
    Ok(for_each_file(&args.files, |path| {
        let input = open(path, &options)?;
        let about_file = |error| Failure::new(path, error);
        let (warnings, outcome) = check(&input).map_err(about_file)?;
        console::warn(input.name(), &warnings);
        let (passed, count) = (outcome.map_err(about_file)?, counted(warnings.len(), "warning"));
        if args.strict && !warnings.is_empty() {
            return Err(about_file(Error::damaged(format!("{count}, and --strict allows none"))));
        }
        let (name, format) = (printable(input.name()), input.format_title());
        console::print(|out| writeln!(out, "{name}: ok ({format}, {passed}, {count})"))?;
        Ok(Status::Done)
    }))
}

/// The warnings, and what holds. Tables and WAV have no stored structure to be written back.
fn check(input: &Input) -> Result<(Vec<Warning>, Result<&'static str>)> {
    let Some(file) = input.file() else {
        for channel in input.recording().channels() {
            channel.values().stats()?;
        }
        return Ok((input.recording().warnings().to_vec(), Ok("every value reads")));
    };
    let found = meas_formats::verify(file)?;
    let outcome = match (found.exact_difference(), found.rebuilt_difference()) {
        (Some(difference), _) => Err(format!("it is not written back exactly: {difference}")),
        (_, Some(difference)) => Err(format!("it changes when it is rebuilt: {difference}")),
        _ => Ok("both round trips hold"),
    };
    Ok((found.warnings().to_vec(), outcome.map_err(Error::damaged)))
}
