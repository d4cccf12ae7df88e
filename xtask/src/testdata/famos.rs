use anyhow::Result;

use super::Files;

pub(super) fn files() -> Result<Files> {
    Ok(Vec::new())
}
