//! Runs the targets in `fuzz/` on stable Rust, starting from `testdata/`.

use std::fs;

use anyhow::{Result, ensure};

use crate::tools::{self, cargo, ensure_subcommand, root};

/// Each target, the one crate that it builds with, and its folder in `testdata/`.
const TARGETS: [(&str, &str, &str); 11] = [
    ("famos", "famos", "famos"),
    ("imc3", "famos", "famos"),
    ("pqdif_physical", "pqdif", "pqdif"),
    ("pqdif_logical", "pqdif", "pqdif"),
    ("adf", "adf", "adf"),
    ("adf_streams", "adf", "adf"),
    ("chunky", "relic-chunky", "relic"),
    ("sound", "relic-chunky", "relic"),
    ("codec", "relic-chunky", "relic"),
    ("csv", "meas-table", "tables"),
    ("comtrade", "comtrade", "comtrade"),
];

pub(crate) fn run(only: Option<String>, seconds: u32) -> Result<()> {
    let chosen: Vec<_> = TARGETS
        .iter()
        .filter(|(name, ..)| only.as_deref().is_none_or(|only| only == *name))
        .collect();
    ensure!(!chosen.is_empty(), "the targets are {}", TARGETS.map(|(name, ..)| name).join(", "));
    ensure_subcommand("fuzz")?;
    for (name, feature, samples) in chosen {
        let corpus = root().join("fuzz/corpus").join(name);
        fs::create_dir_all(&corpus)?;
        let seeds = root().join("fuzz/seeds").join(name);
        let dictionary = seeds.with_extension("dict");
        // The address sanitizer needs nightly, and these crates have no unsafe code for it to check.
        let mut fuzz = cargo(&format!(
            "fuzz run --sanitizer none --codegen-units 16 --features {feature} {name}"
        ));
        fuzz.arg(corpus)
            .arg(root().join("testdata").join(samples))
            .args(seeds.is_dir().then_some(&seeds));
        fuzz.args(["--", "-max_len=32768", "-timeout=20", "-print_final_stats=1", "-verbosity=0"]);
        fuzz.arg(if seconds == 0 {
            "-runs=0".to_owned()
        } else {
            format!("-max_total_time={seconds}")
        });
        tools::run(
            fuzz.args(dictionary.is_file().then(|| format!("-dict={}", dictionary.display()))),
        )?;
    }
    Ok(())
}
