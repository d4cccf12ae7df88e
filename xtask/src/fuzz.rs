//! Runs the targets in `fuzz/` under libFuzzer, on stable Rust, or replays their seeds.

use std::{fs, path::PathBuf};

use anyhow::{Result, ensure};
use meas_fuzz::{TARGETS, seed_folders};

use crate::tools::{self, cargo, output, root, target_dir};

/// What libFuzzer needs of the compiler: a counter at each branch, and the operands of comparisons.
const INSTRUMENTATION: &str = "--cfg fuzzing -Cpasses=sancov-module \
    -Cllvm-args=-sanitizer-coverage-level=4 \
    -Cllvm-args=-sanitizer-coverage-inline-8bit-counters \
    -Cllvm-args=-sanitizer-coverage-pc-table \
    -Cllvm-args=-sanitizer-coverage-trace-compares \
    -Cllvm-args=-simplifycfg-branch-fold-threshold=0";

pub(crate) fn run(only: Option<String>, seconds: u32) -> Result<()> {
    let mut names: Vec<&str> = TARGETS.iter().map(|(name, _)| *name).collect();
    if let Some(only) = &only {
        ensure!(names.contains(&&**only), "the targets are {}", names.join(", "));
        names.retain(|name| name == only);
    }
    if seconds == 0 {
        replay(&names)
    } else {
        names.iter().try_for_each(|name| fuzz(name, seconds))
    }
}

fn replay(names: &[&str]) -> Result<()> {
    // With the whole workspace's features, so that all that `cargo xtask test` has built serves.
    let mut test = cargo("test --locked --workspace");
    tools::run(test.args(names.iter().flat_map(|name| ["--example", name])))
}

fn fuzz(name: &str, seconds: u32) -> Result<()> {
    let [corpus, artifacts] =
        ["fuzz/corpus", "fuzz/artifacts"].map(|all| root().join(all).join(name));
    fs::create_dir_all(&corpus)?;
    fs::create_dir_all(&artifacts)?;
    let dictionary = root().join("fuzz/seeds").join(name).with_extension("dict");
    let options = "-max_len=32768 -timeout=60 -print_final_stats=1 -verbosity=0";
    tools::run(
        tools::command(build(name)?, options)
            .arg(format!("-max_total_time={seconds}"))
            .arg(format!("-artifact_prefix={}/", artifacts.display()))
            .args(dictionary.is_file().then(|| format!("-dict={}", dictionary.display())))
            .arg(corpus)
            .args(seed_folders(name)),
    )
}

/// Builds a target with instrumentation, and gives its path.
fn build(name: &str) -> Result<PathBuf> {
    // Naming the platform keeps the flags from build scripts and macros.
    let host = output(&mut tools::command("rustc", "--print host-tuple"))?;
    let mut build = cargo(&format!(
        "rustc --locked --profile fuzz --target {host} --package meas-fuzz --example {name} \
         --no-default-features --features"
    ));
    // Only libdeflate is C. It gets GCC's address sanitizer, as Rust's own needs nightly.
    match name {
        "inflate" => build.args(["libdeflate", "--", "-lasan"]).env("CFLAGS", "-fsanitize=address"),
        _ => build.arg("crates"),
    };
    tools::run(build.env("RUSTFLAGS", INSTRUMENTATION))?;
    Ok(target_dir().join(host.trim()).join("fuzz/examples").join(name))
}
