//! The chores that are a few commands each.

use anyhow::Result;
use clap::ValueEnum;

use crate::{
    floors,
    python::Environment,
    tools::{build_meas, cargo, command, program, run},
};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum Language {
    Rust,
    Python,
}

pub(crate) fn test(only: Option<Language>, spark: bool) -> Result<()> {
    if only != Some(Language::Python) {
        run(&mut cargo("test --locked --workspace"))?;
    }
    if only == Some(Language::Rust) {
        return Ok(());
    }
    let (meas, environment) = (build_meas()?, Environment::for_tests(spark)?);
    environment.install_meas()?;
    let mut pytest = environment.python("-m pytest crates/meas-py/tests");
    pytest.args(spark.then_some("--spark"));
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
    // Excluding a crate would change the features, and so check the dependencies again.
    run(cargo("doc --locked --workspace --no-deps").env("RUSTDOCFLAGS", "--deny warnings"))?;
    floors::check()?;

    let deny = program("cargo-deny", cargo("install --locked cargo-deny"))?;
    run(&mut command(deny, "--locked check licenses sources"))?;
    let by_go = command("go", "install github.com/rhysd/actionlint/cmd/actionlint@latest");
    run(&mut command(program("actionlint", by_go)?, ""))?;

    let environment = Environment::for_tests(true)?;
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
