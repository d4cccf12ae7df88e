//! Writes a dataset as a MATLAB file, with a struct for each channel.

mod level5;
mod names;
mod structs;
mod value;
#[cfg(feature = "hdf5")]
mod version73;

use std::io::Write;

use meas_core::{Result, Warning};
use meas_signal::Dataset;

use super::Progress;
use crate::TableOptions;

/// Writes a Level 5 file, which every reader opens, or version 7.3 if a variable is too large for that.
///
/// # Errors
///
/// If reading a value or writing fails, or 7.3 is needed in a build without the feature `hdf5`.
pub fn write(
    dataset: &Dataset,
    options: &TableOptions,
    out: &mut (dyn Write + Send),
    progress: Progress,
) -> Result<Vec<Warning>> {
    let variables = structs::variables(dataset, options)?;
    let Some((name, _)) = variables.iter().find(|(name, value)| !level5::holds(name, value)) else {
        return level5::write(&variables, out, progress).map(|()| Vec::new());
    };
    let cause = format!("the variable {name} is over the 2 GB that a Level 5 MAT file holds");
    #[cfg(not(feature = "hdf5"))]
    return Err(meas_core::Error::unsupported(format!(
        "{cause}, and version 7.3 needs a build with the feature `hdf5`"
    )));
    #[cfg(feature = "hdf5")]
    {
        version73::write(&variables, out, progress)?;
        let message = format!("{cause}, so this one has version 7.3; read it with h5py, not SciPy");
        Ok(vec![Warning::new(message)])
    }
}
