//! Builds `meas.exe` and runs the command's tests on it: on Windows itself, and elsewhere under Wine.

mod cross;
mod wine;

use std::{fs, path::Path, process::Stdio, thread, time::Duration};

use anyhow::{Result, ensure};

pub(crate) use self::{
    cross::{Cross, TARGET},
    wine::Wine,
};
use crate::{
    python,
    tools::{self, cargo, command, root, target_dir},
};

const TESTS: &str = "test --locked --package meas-cli --test it";

/// Real files belong to others, so they lie outside the repository and may be absent.
const CORPUS_CHECK: &str = "../shared/check";

/// `filters` choose among the tests, and leave out the other checks.
pub(crate) fn run(filters: &[String]) -> Result<()> {
    let checks_corpus = filters.is_empty() && root().join(CORPUS_CHECK).is_file();
    let check_corpus = |meas: &Path| match checks_corpus {
        true => tools::run(command(python::SYSTEM, CORPUS_CHECK).env("MEAS", meas)),
        false => Ok(()),
    };
    if cfg!(windows) {
        tools::run(cargo(TESTS).arg("--").args(filters))?;
        return check_corpus(&target_dir().join("debug/meas.exe"));
    }

    // One build without optimisation serves the tests and the checks.
    let cross = Cross::prepare()?;
    tools::run(cross.cargo(TESTS).arg("--no-run"))?;
    let (wine, meas) = (Wine::start()?, Cross::meas("debug"));
    let mut tests = cross.cargo(TESTS);
    tests.arg("--config").arg(format!("target.{TARGET}.runner='wine'")).arg("--").args(filters);
    // insta would ask Cargo, which a Windows program cannot start here.
    tools::run(wine.set_up(&mut tests).env("INSTA_WORKSPACE_ROOT", root()))?;

    let launcher = wine.launcher(&meas)?;
    if filters.is_empty() {
        check_interrupt(&launcher)?;
    }
    check_corpus(&launcher)
}

/// Wine turns SIGINT into Ctrl-C, which a test on the Windows side could not send to one child alone.
fn check_interrupt(meas: &Path) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let mut convert = command(meas, "convert --step 1e-7 -o out.csv");
    convert.arg(root().join("testdata/famos/drive.dat")).current_dir(&folder);
    let mut child = convert.stdin(Stdio::null()).spawn()?;
    let has_file = || fs::read_dir(&folder).is_ok_and(|mut files| files.next().is_some());
    while !has_file() {
        ensure!(child.try_wait()?.is_none(), "meas.exe ended before it could be interrupted");
        thread::sleep(Duration::from_millis(20));
    }
    tools::run(command("sh", "-c").arg(format!("kill -INT {}", child.id())))?;
    let status = child.wait()?;
    ensure!(status.code() == Some(130), "Ctrl-C ended meas.exe with {status}");
    ensure!(!has_file(), "Ctrl-C left a file behind");
    println!("Ctrl-C: meas.exe stops and leaves no file");
    Ok(())
}
