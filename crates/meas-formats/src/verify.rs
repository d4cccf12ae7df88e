//! Checks that a file is valid and survives both round trips.

use std::{
    collections::HashSet,
    io::{BufWriter, IntoInnerError, Write},
};

use meas_core::{Bytes, Result, Warning, first_difference, input};

use crate::{File, Model};

/// A larger file is rebuilt on disk.
const LARGEST_REBUILD_IN_MEMORY: usize = 32 << 20;

/// What [`verify`] found.
#[derive(Clone, Debug)]
pub struct Verification {
    warnings: Vec<Warning>,
    exact: Option<String>,
    rebuilt: Option<String>,
}

impl Verification {
    /// What was odd about the file, and each rule that it bends.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Where the file differs after it is parsed to its structure and written again.
    pub fn exact_difference(&self) -> Option<&str> {
        self.exact.as_deref()
    }

    /// What differs after a fresh file is written from the model alone and read again.
    pub fn rebuilt_difference(&self) -> Option<&str> {
        self.rebuilt.as_deref()
    }

    /// Whether both round trips hold.
    pub fn round_trips(&self) -> bool {
        self.exact.is_none() && self.rebuilt.is_none()
    }
}

/// Reads every value, validates the file and runs both round trips.
///
/// # Errors
///
/// If a value cannot be read, or a large file cannot be rebuilt in the temporary folder. A round trip
/// that does not hold is a finding, not an error.
pub fn verify(file: &File) -> Result<Verification> {
    for channel in file.recording().channels() {
        channel.values().stats()?;
    }
    let mut warnings = file.recording().warnings().to_vec();
    let known: HashSet<Warning> = warnings.iter().cloned().collect();
    warnings.extend(file.model().validate()?.into_iter().filter(|found| !known.contains(found)));
    Ok(Verification { warnings, exact: exact(file)?, rebuilt: rebuilt(file)? })
}

fn exact(file: &File) -> Result<Option<String>> {
    let (bytes, options) = (file.bytes(), file.options().read());
    let write = |out: &mut dyn Write| file.model().write_structure(bytes.clone(), options, out);
    #[cfg(feature = "comtrade")]
    if let Some(files) = file.pair() {
        return crate::pair::exact_difference(files, options);
    }
    // Nothing controls where a compound file's sectors go, so its streams are compared instead.
    #[cfg(feature = "adf")]
    if file.format() == crate::Format::Adf {
        let copy = adf::Structure::parse(written(bytes.len(), write)?, options)?;
        return Ok(adf::Structure::parse(bytes.clone(), options)?.difference(&copy));
    }
    Ok(first_difference(bytes, write)?.map(|offset| format!("first difference at byte {offset}")))
}

fn rebuilt(file: &File) -> Result<Option<String>> {
    match written_and_read(file)? {
        Ok(model) => file.model().difference(&model),
        Err(error) => Ok(Some(format!("the fresh file does not open: {error}"))),
    }
}

/// The outer failure is that of writing.
fn written_and_read(file: &File) -> Result<Result<Model>> {
    let (size, options) = (file.bytes().len(), file.options().read());
    #[cfg(feature = "comtrade")]
    if let (Some(_), Model::Comtrade(model)) = (file.pair(), file.model()) {
        let mut fresh = comtrade::Files::new("", "");
        for part in model.parts() {
            let size = if part == comtrade::Part::Data { size } else { 0 };
            fresh = fresh.with(part, written(size, |out| model.write_part(part, out))?);
        }
        return Ok(comtrade::Model::parse_files(&fresh, options).map(Model::Comtrade));
    }
    Ok(Model::parse(written(size, |out| file.model().write(out))?, options))
}

fn written(likely_size: usize, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<Bytes> {
    if likely_size <= LARGEST_REBUILD_IN_MEMORY {
        let mut bytes = Vec::with_capacity(likely_size);
        write(&mut bytes)?;
        return Ok(bytes.into());
    }
    let mut spool = BufWriter::new(tempfile::tempfile()?);
    write(&mut spool)?;
    input::map_open(spool.into_inner().map_err(IntoInnerError::into_error)?)
}
