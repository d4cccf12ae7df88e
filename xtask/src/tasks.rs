//! The chores that are a few commands each.

use anyhow::Result;

use crate::{
    floors,
    python::Environment,
    tools::{build_meas, cargo, run},
};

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
    run(pytest.env("MEAS", meas).env("MEAS_OLD_READERS", environment.install_old_readers()?))
}

pub(crate) fn lint() -> Result<()> {
    run(&mut cargo("fmt --all --check"))?;
    let clippy =
        |what: &str| run(&mut cargo(&format!("clippy --locked {what} -- --deny warnings")));
    clippy("--workspace --all-targets")?;
    for feature in ["famos", "pqdif", "adf", "relic", "comtrade"] {
        clippy(&format!("--package meas-formats --no-default-features --features {feature}"))?;
    }
    clippy("--package relic-chunky --no-default-features")?;
    clippy("--package meas-cli --no-default-features")?;
    let docs = "doc --locked --workspace --no-deps --exclude meas-py --exclude xtask";
    run(cargo(docs).env("RUSTDOCFLAGS", "--deny warnings"))?;
    floors::check()?;

    let environment = test_environment()?;
    environment.install("crates/meas-py/tests/requirements-spark.txt")?;
    for tool in ["check", "format --check"] {
        run(&mut environment
            .python(&format!("-m ruff {tool} --config crates/meas-py/pyproject.toml")))?;
    }
    run(environment.python("-m mypy").current_dir(crate::root().join("crates/meas-py")))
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
