//! Runs the exact and the rebuilt check on files and folders.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use meas_core::{ErrorKind, printable};
use meas_formats::{File, Options};
use walkdir::WalkDir;

pub(crate) fn run(mut paths: Vec<PathBuf>) -> Result<()> {
    if paths.is_empty() {
        paths.push(crate::root().join("testdata"));
    }
    let (mut passed, mut failed) = (0, 0);
    for entry in paths.iter().flat_map(|path| WalkDir::new(path).sort_by_file_name()) {
        let entry = entry?;
        if entry.path().is_dir() {
            continue;
        }
        let (word, detail) = match difference(entry.path()) {
            Err(error) if error.kind() == ErrorKind::NotThisFormat && entry.depth() > 0 => continue,
            Ok(None) => ("ok", "exact, and equal when rebuilt".to_owned()),
            Ok(Some(difference)) => ("DIFFERS", difference),
            Err(error) => ("DAMAGED", error.to_string()),
        };
        println!("{word:7} {}", printable(&format!("{}: {detail}", entry.path().display())));
        *(if word == "ok" { &mut passed } else { &mut failed }) += 1;
    }
    println!("roundtrip: {passed} passed, {failed} failed");
    ensure!(failed == 0, "some files are damaged or differ");
    ensure!(passed > 0, "no file of the four formats was found");
    Ok(())
}

fn difference(path: &Path) -> meas_core::Result<Option<String>> {
    let found = meas_formats::verify(&File::open(path, &Options::default())?)?;
    let exact = found.exact_difference().map(|difference| format!("exact: {difference}"));
    Ok(exact.or(found.rebuilt_difference().map(|difference| format!("rebuilt: {difference}"))))
}
