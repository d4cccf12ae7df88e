//! Installs what the tests need beyond Rust.

use anyhow::Result;
use clap::ValueEnum;

use crate::{
    python::Environment,
    tools::{self, command, output},
};

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Needs {
    /// Wine, MinGW, Chromium, ffmpeg, Vorbis and Java, with apt
    Debian,
    /// The packages for tests and lints, in environments under target/
    Python,
}

/// Each package, and a command that shows that its like is there. Those for Windows need no extras.
const FOR_WINDOWS: [(&str, &str); 2] = [
    ("wine wine64", "command -v wine"),
    ("gcc-mingw-w64-x86-64-win32", "command -v x86_64-w64-mingw32-gcc"),
];

/// Chromium opens the reports, ffmpeg decodes sound, Spark needs Java, and vgmstream Vorbis.
const FOR_TESTS: [(&str, &str); 4] = [
    ("chromium", "command -v chromium"),
    ("ffmpeg", "command -v ffmpeg"),
    ("openjdk-17-jre-headless", "command -v java"),
    ("libvorbisfile3", "dpkg --status libvorbisfile3"),
];

pub(crate) fn run(needs: Needs) -> Result<()> {
    match needs {
        Needs::Debian => debian(),
        Needs::Python => Environment::for_tests(true)?.install_old_readers().map(drop),
    }
}

fn debian() -> Result<()> {
    let missing = |packages: &[(&str, &str)]| {
        let absent =
            packages.iter().filter(|(_, test)| output(command("sh", "-c").arg(test)).is_err());
        Vec::from_iter(absent.map(|(package, _)| *package)).join(" ")
    };
    let wanted = [("--no-install-recommends", missing(&FOR_WINDOWS)), ("", missing(&FOR_TESTS))];
    if wanted.iter().all(|(_, packages)| packages.is_empty()) {
        return Ok(());
    }
    let as_root = if output(&mut command("id", "-u"))?.trim() == "0" { "env" } else { "sudo" };
    let apt = |arguments: &str| {
        let line = format!("DEBIAN_FRONTEND=noninteractive apt-get -qq -y {arguments}");
        tools::run(&mut command(as_root, &line))
    };
    apt("update")?;
    for (flag, packages) in wanted.iter().filter(|(_, packages)| !packages.is_empty()) {
        apt(&format!("install {flag} {packages}"))?;
    }
    Ok(())
}
