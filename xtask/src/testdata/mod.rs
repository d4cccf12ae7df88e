//! Makes the sample files in `testdata/`, the same on every run.

mod adf;
mod comtrade;
mod famos;
mod pqdif;
mod relic;

use std::fs;

use anyhow::Result;

/// File names with their contents.
type Files = Vec<(&'static str, Vec<u8>)>;

pub(crate) fn run() -> Result<()> {
    let folders = [
        ("famos", famos::files()?),
        ("pqdif", pqdif::files()?),
        ("adf", adf::files()?),
        ("relic", relic::files()?),
        ("comtrade", comtrade::files()?),
    ];
    for (name, files) in folders {
        let folder = crate::root().join("testdata").join(name);
        fs::create_dir_all(&folder)?;
        for (file, bytes) in files {
            fs::write(folder.join(file), &bytes)?;
            println!("testdata/{name}/{file}: {} bytes", bytes.len());
        }
    }
    Ok(())
}
