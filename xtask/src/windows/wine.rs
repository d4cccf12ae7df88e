//! Runs Windows programs in a Wine folder of the project's own.

use std::{
    fs,
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

use anyhow::{Context, Result};

use super::cross::{COMPILER, folder};
use crate::tools::{command, run};

/// A running Wine server. Without one, each program would take seconds to start.
pub(crate) struct Wine {
    prefix: PathBuf,
}

impl Wine {
    pub(crate) fn start() -> Result<Self> {
        let wine = Self { prefix: folder().join("wine") };
        fs::create_dir_all(&wine.prefix)?;
        // These leave services behind, which must not hold on to anybody's pipes.
        for (program, arguments) in [("wineserver", "--persistent=120"), ("wine", "wineboot")] {
            let mut start = command(program, arguments);
            start.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
            run(wine.set_up(&mut start))
                .context("Wine is needed; `cargo xtask setup debian` installs it")?;
        }
        let library = wine.prefix.join("drive_c/windows/system32/bcryptprimitives.dll");
        if !library.exists() {
            let mut compile = command(COMPILER, "-shared xtask/src/windows/process_prng.c -o");
            run(compile.arg(library))?;
        }
        Ok(wine)
    }

    fn variables(&self) -> [(&str, String); 4] {
        [
            ("WINEPREFIX", self.prefix.display().to_string()),
            ("WINEDEBUG", "-all".into()),
            // No download of .NET or a browser, and no entry in the user's menus.
            ("WINEDLLOVERRIDES", "mscoree,mshtml,winemenubuilder.exe=".into()),
            // Wine takes the encoding of file names from the locale.
            ("LC_ALL", "C.UTF-8".into()),
        ]
    }

    pub(super) fn set_up<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        command.envs(self.variables())
    }

    /// A script that runs `program` with its own arguments, as long as this server runs.
    pub(crate) fn launcher(&self, program: &Path) -> Result<PathBuf> {
        let quoted = |text: &str| format!("'{}'", text.replace('\'', r"'\''"));
        let variables = self.variables().map(|(name, value)| format!("{name}={}", quoted(&value)));
        let (variables, program) = (variables.join(" "), quoted(&program.to_string_lossy()));
        let script = folder().join("meas");
        fs::write(&script, format!("#!/bin/sh\n{variables} exec wine {program} \"$@\"\n"))?;
        run(command("chmod", "+x").arg(&script))?;
        Ok(script)
    }
}

impl Drop for Wine {
    fn drop(&mut self) {
        // If this fails, the server ends by itself once it has been idle.
        let _ = self.set_up(&mut command("wineserver", "--kill")).status();
    }
}
