//! Packs what someone without Rust needs in order to use `meas`.

use std::{
    env::consts,
    fs,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result};
use clap::ValueEnum;
use walkdir::WalkDir;

use crate::{
    notices,
    python::{self, Environment},
    tools::{self, build_meas, command, output, root, target_dir},
    windows::{self, Cross, Wine},
};

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Download {
    /// The command for this kind of machine
    Archive,
    /// The command for Windows, built with MinGW and tried under Wine
    Windows,
    /// The Python package for this kind of machine
    Wheel,
}

const COMPLETIONS: [(&str, &str); 4] =
    [("bash", "meas.bash"), ("zsh", "_meas"), ("fish", "meas.fish"), ("powershell", "meas.ps1")];

const DOCUMENTS: [&str; 3] = ["README.md", "LICENSE-APACHE", "LICENSE-MIT"];

pub(crate) fn run(mut downloads: Vec<Download>) -> Result<()> {
    if downloads.is_empty() {
        downloads = vec![Download::Archive, Download::Wheel];
        downloads.extend(cfg!(target_os = "linux").then_some(Download::Windows));
    }
    let dist = target_dir().join("dist");
    fs::create_dir_all(&dist)?;
    for download in downloads {
        let file = match download {
            Download::Windows if !cfg!(windows) => windows_archive(&dist)?,
            Download::Archive | Download::Windows => {
                let staging = Staging::new(&build_meas()?, consts::ARCH, consts::OS)?;
                staging.pack(&staging.program, None, &dist)?
            }
            Download::Wheel => {
                let environment = Environment::new("maturin", "xtask/requirements-wheel.txt")?;
                environment.build_wheel(&dist)?
            }
        };
        println!("{}", file.display());
    }
    Ok(())
}

fn windows_archive(dist: &Path) -> Result<PathBuf> {
    tools::run(&mut Cross::prepare()?.cargo("build --locked --release --package meas-cli"))?;
    let staging = Staging::new(&Cross::meas("release"), "x86_64", "windows")?;
    // The packed copy runs by itself here, so a need for one of MinGW's libraries would show.
    let wine = Wine::start()?;
    staging.pack(&wine.launcher(&staging.program)?, Some(windows::TARGET), dist)
}

/// The folder that becomes an archive.
struct Staging {
    parent: tempfile::TempDir,
    name: String,
    program: PathBuf,
}

impl Staging {
    fn new(meas: &Path, processor: &str, system: &str) -> Result<Self> {
        let name = format!("meas-{}-{processor}-{system}", env!("CARGO_PKG_VERSION"));
        let parent = tempfile::tempdir()?;
        let folder = parent.path().join(&name);
        for part in ["completions", "man"] {
            fs::create_dir_all(folder.join(part))?;
        }
        let program = folder.join(meas.file_name().context("the program has no name")?);
        fs::copy(meas, &program)?;
        Ok(Self { parent, name, program })
    }

    /// Adds all but the program, and gives the archive. `meas` runs the program on this machine.
    fn pack(&self, meas: &Path, target: Option<&str>, dist: &Path) -> Result<PathBuf> {
        let folder = self.parent.path().join(&self.name);
        for (shell, file) in COMPLETIONS {
            let script = output(command(meas, "completions").arg(shell))?;
            fs::write(folder.join("completions").join(file), script)?;
        }
        tools::run(command(meas, "man").arg(folder.join("man")))?;
        fs::write(folder.join(notices::FILE), notices::of("meas-cli", target)?)?;
        for file in DOCUMENTS {
            fs::copy(root().join(file), folder.join(file)).context(file)?;
        }
        // The manual's examples work on the samples.
        for entry in ["docs", "testdata"].iter().flat_map(|part| WalkDir::new(root().join(part))) {
            let source = entry?.into_path();
            let copy = folder.join(source.strip_prefix(root())?);
            if source.is_dir() { fs::create_dir(copy)? } else { _ = fs::copy(&source, copy)? }
        }

        // GNU tar writes no zip.
        let (mut packer, extension) = match self.name.ends_with("windows") {
            true => (command(python::SYSTEM, "-m zipfile --create"), "zip"),
            false => (command("tar", "-c -z -f"), "tar.gz"),
        };
        let archive = dist.join(format!("{}.{extension}", self.name));
        tools::run(packer.arg(&archive).arg(&self.name).current_dir(&self.parent))?;
        Ok(archive)
    }
}
