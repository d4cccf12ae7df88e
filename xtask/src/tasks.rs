//! The chores that are a few commands each.

use anyhow::{Result, ensure};

use crate::{
    python::Environment,
    tools::{build_meas, cargo, ensure_subcommand, output, run},
};

const FORMAT_CRATES: [&str; 4] = ["famos", "pqdif", "adf", "relic-chunky"];

fn test_environment() -> Result<Environment> {
    Environment::new("venv", "crates/meas-py/tests/requirements.txt")
}

pub(crate) fn test(spark: bool) -> Result<()> {
    run(&mut cargo("test --locked --workspace"))?;
    let (meas, environment) = (build_meas()?, test_environment()?);
    environment.install_meas()?;
    let mut pytest = environment.python("-m pytest crates/meas-py/tests");
    if spark {
        environment.install("crates/meas-py/tests/requirements-spark.txt")?;
        pytest.arg("--spark");
    }
    run(pytest.env("MEAS", meas))
}

pub(crate) fn lint() -> Result<()> {
    run(&mut cargo("fmt --all --check"))?;
    run(&mut cargo("fmt --manifest-path fuzz/Cargo.toml --check"))?;
    let clippy =
        |what: &str| run(&mut cargo(&format!("clippy --locked {what} -- --deny warnings")));
    clippy("--workspace --all-targets")?;
    for feature in ["famos", "pqdif", "adf", "relic"] {
        clippy(&format!("--package meas-formats --no-default-features --features {feature}"))?;
    }
    clippy("--package relic-chunky --no-default-features")?;
    clippy("--package meas-convert --no-default-features")?;
    let docs = "doc --locked --workspace --no-deps --exclude meas-py --exclude xtask";
    run(cargo(docs).env("RUSTDOCFLAGS", "--deny warnings"))?;
    FORMAT_CRATES.into_iter().try_for_each(ensure_light)?;

    let environment = test_environment()?;
    environment.install("crates/meas-py/tests/requirements-spark.txt")?;
    for tool in ["check", "format --check"] {
        run(&mut environment
            .python(&format!("-m ruff {tool} --config crates/meas-py/pyproject.toml")))?;
    }
    run(environment.python("-m mypy").current_dir(crate::root().join("crates/meas-py")))
}

/// Whoever wants one format compiles no other, and nothing of the tool.
fn ensure_light(package: &str) -> Result<()> {
    let tree = output(&mut cargo(&format!(
        "tree --locked --edges normal --prefix none --package {package}"
    )))?;
    for dependency in tree.lines().skip(1).filter_map(|line| line.split(' ').next()) {
        let is_foreign = FORMAT_CRATES.contains(&dependency)
            || ["clap", "arrow", "parquet", "rayon"]
                .iter()
                .any(|heavy| dependency.starts_with(heavy))
            || (dependency == "cfb" && package != "adf");
        ensure!(!is_foreign, "{package} must not depend on {dependency}");
    }
    Ok(())
}

pub(crate) fn bench(arguments: &[String]) -> Result<()> {
    let (meas, environment) =
        (build_meas()?, Environment::new("bench-venv", "xtask/bench/requirements.txt")?);
    environment.install_meas()?;
    let script = crate::root().join("xtask/bench/bench.py");
    // Paths among the arguments are relative to where the user stands.
    run(environment
        .python("")
        .arg(script)
        .arg("--meas")
        .arg(meas)
        .args(arguments)
        .current_dir(std::env::current_dir()?))
}

pub(crate) fn semver(rev: &str) -> Result<()> {
    ensure_subcommand("semver-checks")?;
    // Named one by one, since unpublished crates are otherwise passed over.
    let libraries = FORMAT_CRATES.into_iter().chain([
        "meas-core",
        "meas-formats",
        "meas-convert",
        "meas-report",
        "meas-cli",
    ]);
    // No version number makes a break acceptable.
    let mut check = cargo("semver-checks --release-type minor --baseline-rev");
    run(check.arg(rev).args(libraries.flat_map(|name| ["--package", name])))
}
