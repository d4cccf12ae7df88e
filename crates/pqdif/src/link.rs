//! How far a link reaches.

use meas_core::{Error, Result};

/// Links and sizes (`LINKABS4`, `LINKREL4` and `SIZE4`) are signed 32-bit numbers.
pub(crate) fn fit_in_link(size: u64, what: &str) -> Result<u32> {
    match i32::try_from(size) {
        Ok(_) => Ok(size as u32),
        Err(_) => Err(Error::invalid(format!("PQDIF cannot hold {what} of 2 GiB or more"))),
    }
}
