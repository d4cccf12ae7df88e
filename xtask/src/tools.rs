//! Finds and runs other programs.

use std::{
    env,
    ffi::OsStr,
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use anyhow::{Context, Result, ensure};

pub(crate) fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask lies inside the workspace")
}

pub(crate) fn target_dir() -> PathBuf {
    root().join(env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into()))
}

/// `program` with the words of `arguments`, to be run in the workspace's root.
pub(crate) fn command(program: impl AsRef<OsStr>, arguments: &str) -> Command {
    let mut command = Command::new(program);
    command.args(arguments.split_whitespace()).current_dir(root());
    // `cargo run` describes xtask in these, and build scripts that watch them would run again.
    for (name, _) in env::vars_os().filter(|(name, _)| {
        ["CARGO_PKG_", "CARGO_MANIFEST_"]
            .iter()
            .any(|prefix| name.to_string_lossy().starts_with(prefix))
    }) {
        command.env_remove(name);
    }
    command
}

pub(crate) fn cargo(arguments: &str) -> Command {
    command(env::var_os("CARGO").unwrap_or("cargo".into()), arguments)
}

pub(crate) fn run(command: &mut Command) -> Result<()> {
    let words = [command.get_program()].into_iter().chain(command.get_args());
    let line = words.map(OsStr::to_string_lossy).collect::<Vec<_>>().join(" ");
    eprintln!("$ {line}");
    let status = command.status().with_context(|| format!("cannot start `{line}`"))?;
    ensure!(status.success(), "`{line}` failed: {status}");
    Ok(())
}

pub(crate) fn output(command: &mut Command) -> Result<String> {
    let output = command.output()?;
    ensure!(
        output.status.success(),
        "{command:?} failed: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    Ok(String::from_utf8(output.stdout)?)
}

/// Installs `cargo NAME` if it is not there.
pub(crate) fn ensure_subcommand(name: &str) -> Result<()> {
    match output(&mut cargo(&format!("{name} --version"))) {
        Ok(_) => Ok(()),
        Err(_) => run(&mut cargo(&format!("install --locked cargo-{name}"))),
    }
}

/// Installs a package of conda-forge under `target/` if it is not there, and gives its folder.
pub(crate) fn from_conda(package: &str, flags: &str) -> Result<PathBuf> {
    let folder = target_dir().join("tools").join(package.replace('=', "-"));
    // The package's own record is the last thing that is written.
    let name = package.split('=').next().unwrap_or(package);
    let mut records = fs::read_dir(folder.join("conda-meta")).into_iter().flatten().flatten();
    if !records.any(|record| record.file_name().to_string_lossy().starts_with(name)) {
        let create =
            format!("create --quiet --yes --channel conda-forge {flags} {package} --prefix");
        run(command("micromamba", &create).arg(&folder))?;
    }
    Ok(folder)
}

/// A program from the path, or ready built where there is micromamba. Else `install` compiles it.
pub(crate) fn program(name: &str, mut install: Command) -> Result<PathBuf> {
    let answers = |program: &Path| output(&mut command(program, "--version")).is_ok();
    let own = target_dir().join("tools").join(name);
    let binary = own.join("bin").join(name).with_extension(env::consts::EXE_EXTENSION);
    if answers(name.as_ref()) {
        return Ok(name.into());
    } else if answers("micromamba".as_ref()) {
        from_conda(name, "")?;
    } else if !answers(&binary) {
        install.env("CARGO_INSTALL_ROOT", &own).env("GOBIN", own.join("bin"));
        run(&mut install).with_context(|| format!("{name} is needed"))?;
    }
    Ok(binary)
}

/// Builds the `meas` binary with optimisations, and gives its path.
pub(crate) fn build_meas() -> Result<PathBuf> {
    // Naming meas-py as well gives the dependencies its features, so that the wheel reuses them.
    run(&mut cargo("build --locked --release --package meas-cli --package meas-py --bin meas"))?;
    Ok(target_dir().join("release").join("meas").with_extension(env::consts::EXE_EXTENSION))
}
