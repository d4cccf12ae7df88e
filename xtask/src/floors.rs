//! Checks that dependencies point down only, and that the format crates stay light.

use std::fs;

use anyhow::{Context, Result, ensure};

use crate::tools::{cargo, output, root};

/// From the ground up. A crate depends only on those of lower floors.
const FLOORS: [&[&str]; 8] = [
    &["meas-core"],
    &["famos", "pqdif", "adf", "relic-chunky", "comtrade", "meas-signal"],
    &["meas-formats", "meas-table", "meas-sound", "meas-power"],
    &["meas-edit"],
    &["meas-convert", "meas-report"],
    &["meas-view"],
    &["meas-cli"],
    &["meas-py"],
];

/// These work on recordings, and know no file format.
const FORMAT_BLIND: [&str; 3] = ["meas-signal", "meas-power", "meas-table"];

/// What the command has only with a feature, and a format crate never.
const HEAVY: [&str; 7] =
    ["arrow", "parquet", "resvg", "calamine", "rust_xlsxwriter", "hdf5", "symphonia"];

fn is_format_crate(package: &str) -> bool {
    FLOORS[1].contains(&package) && package != "meas-signal"
}

fn floor(package: &str) -> Option<usize> {
    FLOORS.iter().position(|floor| floor.contains(&package))
}

fn dependencies(package: &str, features: &str) -> Result<Vec<String>> {
    let tree = format!("tree --locked --edges normal --prefix none --package {package} {features}");
    let tree = output(&mut cargo(&tree))?;
    Ok(tree.lines().skip(1).filter_map(|line| line.split(' ').next()).map(str::to_owned).collect())
}

pub(crate) fn check() -> Result<()> {
    let is_heavy = |name: &str| HEAVY.iter().any(|heavy| name.starts_with(heavy));
    for folder in fs::read_dir(root().join("crates"))? {
        let package = &*folder?.file_name().to_string_lossy().into_owned();
        let own = floor(package).with_context(|| format!("{package} is on no floor"))?;
        for other in dependencies(package, "--all-features")? {
            let is_upward = floor(&other).is_some_and(|theirs| theirs >= own);
            let is_format = FORMAT_BLIND.contains(&package) && is_format_crate(&other);
            let is_burden = is_format_crate(package)
                && (is_heavy(&other)
                    || ["clap", "rayon"].contains(&&*other)
                    || (other == "cfb" && package != "adf"));
            ensure!(!(is_upward || is_format || is_burden), "{package} must not depend on {other}");
        }
    }
    for other in dependencies("meas-cli", "--no-default-features")? {
        ensure!(!is_heavy(&other), "meas-cli must have {other} behind a feature");
    }
    Ok(())
}
