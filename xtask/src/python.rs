//! Python environments under `target/`, so that nothing is installed anywhere else.

use std::{fs, path::PathBuf, process::Command};

use anyhow::{Context, Result};

use crate::tools::{command, run, target_dir};

pub(crate) struct Environment {
    python: PathBuf,
}

impl Environment {
    /// Makes the environment if it is not there, and installs what the requirements file lists.
    pub(crate) fn new(name: &str, requirements: &str) -> Result<Self> {
        let folder = target_dir().join(name);
        let (system, own) = if cfg!(windows) {
            ("python", "Scripts/python.exe")
        } else {
            ("python3", "bin/python")
        };
        let environment = Self { python: folder.join(own) };
        if !environment.python.exists() {
            run(command(system, "-m venv").arg(&folder))
                .context("Python 3.10 or later is needed")?;
        }
        environment.install(requirements)?;
        Ok(environment)
    }

    pub(crate) fn python(&self, arguments: &str) -> Command {
        command(&self.python, arguments)
    }

    pub(crate) fn install(&self, requirements: &str) -> Result<()> {
        run(self.python("-m pip install --quiet --requirement").arg(requirements))
    }

    /// Installs old Parquet readers, in a folder for each set, and gives the folder of those.
    pub(crate) fn install_old_readers(&self) -> Result<PathBuf> {
        let parent = target_dir().join("old-readers");
        for year in ["2024", "2026"] {
            let list =
                crate::root().join(format!("crates/meas-py/tests/requirements-readers-{year}.txt"));
            let folder = parent.join(year);
            // With a target folder, pip does not see what is there already.
            let (installed, wanted) = (folder.join("requirements.txt"), fs::read(&list)?);
            if fs::read(&installed).is_ok_and(|installed| installed == wanted) {
                continue;
            }
            if folder.exists() {
                fs::remove_dir_all(&folder)?;
            }
            let mut pip = self.python("-m pip install --quiet --no-compile --only-binary :all:");
            run(pip.arg("--target").arg(&folder).arg("--requirement").arg(&list))?;
            fs::write(installed, wanted)?;
        }
        Ok(parent)
    }

    /// Builds the wheel and installs it, as a user would get it.
    pub(crate) fn install_meas(&self) -> Result<()> {
        let wheels = tempfile::tempdir()?;
        let build =
            "-m maturin build --locked --release --manifest-path crates/meas-py/Cargo.toml --out";
        run(self.python(build).arg(wheels.path()))?;
        let wheel = fs::read_dir(&wheels)?.next().context("maturin made no wheel")??.path();
        run(self.python("-m pip install --quiet --force-reinstall --no-deps").arg(wheel))
    }
}
