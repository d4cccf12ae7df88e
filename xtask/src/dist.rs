//! Packs what someone without Rust needs in order to use `meas` on this kind of machine.

use std::{env::consts, fs};

use anyhow::{Context, Result};

use crate::tools::{self, build_meas, command, output, root, target_dir};

const COMPLETIONS: [(&str, &str); 4] =
    [("bash", "meas.bash"), ("zsh", "_meas"), ("fish", "meas.fish"), ("powershell", "meas.ps1")];

/// Each file, and its name in the archive.
const DOCUMENTS: [(&str, &str); 4] = [
    ("README.md", "README.md"),
    ("LICENSE-APACHE", "LICENSE-APACHE"),
    ("LICENSE-MIT", "LICENSE-MIT"),
    ("crates/meas-report/font/LICENSE", "LICENSE-FONT"),
];

pub(crate) fn run() -> Result<()> {
    let meas = build_meas()?;
    let name = format!("meas-{}-{}-{}", env!("CARGO_PKG_VERSION"), consts::ARCH, consts::OS);
    let staging = tempfile::tempdir()?;
    let folder = staging.path().join(&name);
    for part in ["completions", "man"] {
        fs::create_dir_all(folder.join(part))?;
    }
    fs::copy(&meas, folder.join(format!("meas{}", consts::EXE_SUFFIX)))?;
    for (shell, file) in COMPLETIONS {
        fs::write(
            folder.join("completions").join(file),
            output(command(&meas, "completions").arg(shell))?,
        )?;
    }
    tools::run(command(&meas, "man").arg(folder.join("man")))?;
    for (source, file) in DOCUMENTS {
        fs::copy(root().join(source), folder.join(file)).context(source)?;
    }
    for entry in walkdir::WalkDir::new(root().join("docs")) {
        let source = entry?.into_path();
        let copy = folder.join(source.strip_prefix(root())?);
        if source.is_dir() { fs::create_dir(copy)? } else { _ = fs::copy(&source, copy)? }
    }

    let dist = target_dir().join("dist");
    fs::create_dir_all(&dist)?;
    // Windows ships a tar too, and that one writes zip.
    let archive = dist.join(format!("{name}.{}", if cfg!(windows) { "zip" } else { "tar.gz" }));
    tools::run(command("tar", "-a -c -f").arg(&archive).arg("-C").arg(staging.path()).arg(&name))?;
    println!("{}", archive.display());
    Ok(())
}
