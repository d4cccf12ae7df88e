//! Compiles for Windows on another system, with MinGW.

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use anyhow::{Context, Result};

use crate::tools::{cargo, command, from_conda, output, run, target_dir};

pub(crate) const TARGET: &str = "x86_64-pc-windows-gnu";
pub(super) const COMPILER: &str = "x86_64-w64-mingw32-gcc";

/// Apart from the other builds, so that neither waits for the other.
pub(super) fn folder() -> PathBuf {
    target_dir().join("windows")
}

pub(crate) struct Cross {
    flags: Vec<String>,
}

impl Cross {
    /// Gets the standard library for Windows: from rustup, or else by building it.
    pub(crate) fn prepare() -> Result<Self> {
        output(&mut command(COMPILER, "--version"))
            .context("MinGW is needed; `cargo xtask setup debian` installs it")?;
        let rustc = |arguments: &str| output(&mut command("rustc", arguments));
        let libraries = rustc(&format!("--print target-libdir --target {TARGET}"))?;
        let (sysroot, version) = (folder().join("sysroot"), rustc("--version")?);
        let stamp = sysroot.join("version");
        let is_built = fs::read_to_string(&stamp).is_ok_and(|built| built == version);

        let mut flags = Vec::new();
        let by_rustup = || run(command("rustup", "target add").arg(TARGET)).is_ok();
        if is_built || !(Path::new(libraries.trim()).is_dir() || by_rustup()) {
            if !is_built {
                let number = version.split(' ').nth(1).context("rustc gave no version")?;
                build_library(
                    &library_source(rustc("--print sysroot")?.trim(), number)?,
                    &sysroot,
                )?;
                fs::write(stamp, version)?;
            }
            flags.push(format!("--sysroot={}", sysroot.display()));
        }
        flags.push("-Cdebuginfo=0".to_owned());
        Ok(Self { flags })
    }

    /// Cargo with these arguments, for Windows.
    pub(crate) fn cargo(&self, arguments: &str) -> Command {
        let flags = serde_json::Value::from(self.flags.clone());
        let mut cargo = cargo(arguments);
        cargo.args(["--target", TARGET, "--target-dir"]).arg(folder());
        cargo.arg("--config").arg(format!("target.{TARGET}.rustflags={flags}"));
        cargo
    }

    /// Where a build with this profile leaves the program.
    pub(crate) fn meas(profile: &str) -> PathBuf {
        folder().join(TARGET).join(profile).join("meas.exe")
    }
}

fn library_source(toolchain: &str, version: &str) -> Result<PathBuf> {
    const LIBRARY: &str = "lib/rustlib/src/rust/library";
    let own = Path::new(toolchain).join(LIBRARY);
    if own.is_dir() {
        return Ok(own);
    }
    let fetched = from_conda(&format!("rust-src={version}"), "--no-deps");
    Ok(fetched.context("neither rustup nor conda gave Rust's library for Windows")?.join(LIBRARY))
}

/// Lays the library out as rustup would, so that only this step needs unstable features.
fn build_library(source: &Path, sysroot: &Path) -> Result<()> {
    if sysroot.exists() {
        fs::remove_dir_all(sysroot)?;
    }
    let libraries = sysroot.join("lib/rustlib").join(TARGET).join("lib");
    fs::create_dir_all(&libraries)?;

    // Cargo builds the library only for the sake of some crate.
    let empty = tempfile::tempdir()?;
    let manifest = "[package]\nname = 'empty'\nedition = '2024'\n[lib]\npath = 'lib.rs'\n";
    fs::write(empty.path().join("Cargo.toml"), manifest)?;
    fs::write(empty.path().join("lib.rs"), "")?;
    let mut build = cargo("build --release -Zbuild-std=std,test --target-dir target --target");
    build.arg(TARGET).current_dir(&empty).env("__CARGO_TESTS_ONLY_SRC_ROOT", source);
    run(build.env("RUSTC_BOOTSTRAP", "1"))?;
    for entry in fs::read_dir(empty.path().join("target").join(TARGET).join("release/deps"))? {
        let entry = entry?;
        if entry.path().extension().is_some_and(|extension| extension == "rlib") {
            fs::copy(entry.path(), libraries.join(entry.file_name()))?;
        }
    }
    for name in ["rsbegin", "rsend"] {
        let mut rustc = command("rustc", "--emit=obj -O --target");
        rustc.arg(TARGET).arg(source.join(format!("rtstartup/{name}.rs")));
        run(rustc.arg("-o").arg(libraries.join(format!("{name}.o"))).env("RUSTC_BOOTSTRAP", "1"))?;
    }
    Ok(())
}
