//! Python environments under `target/`, so that nothing is installed anywhere else.

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use anyhow::{Context, Result};
use tempfile::TempPath;

use crate::{
    notices,
    tools::{command, root, run, target_dir},
};

/// The machine's own Python.
pub(crate) const SYSTEM: &str = if cfg!(windows) { "python" } else { "python3" };

pub(crate) struct Environment {
    python: PathBuf,
}

impl Environment {
    /// Makes the environment if it is not there, and installs what the requirements file lists.
    pub(crate) fn new(name: &str, requirements: &str) -> Result<Self> {
        let folder = target_dir().join(name);
        let own = if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" };
        let environment = Self { python: folder.join(own) };
        if !environment.python.exists() {
            run(command(SYSTEM, "-m venv").arg(&folder))
                .context("Python 3.10 or later is needed")?;
        }
        environment.install(requirements)?;
        Ok(environment)
    }

    pub(crate) fn for_tests(spark: bool) -> Result<Self> {
        let environment = Self::new("venv", "crates/meas-py/tests/requirements.txt")?;
        if spark {
            environment.install("crates/meas-py/tests/requirements-spark.txt")?;
        }
        Ok(environment)
    }

    pub(crate) fn python(&self, arguments: &str) -> Command {
        command(&self.python, arguments)
    }

    fn install(&self, requirements: &str) -> Result<()> {
        run(self.python("-m pip install --quiet --requirement").arg(requirements))
    }

    /// Installs old Parquet readers, in a folder for each set, and gives the folder of those.
    pub(crate) fn install_old_readers(&self) -> Result<PathBuf> {
        let parent = target_dir().join("old-readers");
        for year in ["2024", "2026"] {
            let list = root().join(format!("crates/meas-py/tests/requirements-readers-{year}.txt"));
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

    /// Builds the wheel, with the notices of what it links, and gives its path in `folder`.
    pub(crate) fn build_wheel(&self, folder: &Path) -> Result<PathBuf> {
        // maturin takes licence files from the package's folder alone. This one goes again when dropped.
        let notices = TempPath::try_from_path(root().join("crates/meas-py").join(notices::FILE))?;
        fs::write(&notices, notices::of("meas-py", None)?)?;
        let wheels = tempfile::tempdir()?;
        let build =
            "-m maturin build --locked --release --manifest-path crates/meas-py/Cargo.toml --out";
        run(self.python(build).arg(wheels.path()))?;
        let wheel = fs::read_dir(&wheels)?.next().context("maturin made no wheel")??;
        let copy = folder.join(wheel.file_name());
        fs::copy(wheel.path(), &copy)?;
        Ok(copy)
    }

    /// Builds the wheel and installs it, as a user would get it.
    pub(crate) fn install_meas(&self) -> Result<()> {
        let folder = tempfile::tempdir()?;
        let wheel = self.build_wheel(folder.path())?;
        run(self.python("-m pip install --quiet --force-reinstall --no-deps").arg(wheel))
    }
}
