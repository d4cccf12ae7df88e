//! Runs the `meas` binary as a user would.

mod batteries;
mod comtrade;
mod contract;
mod edit;
mod files;
mod folders;
mod manual;
mod messages;
mod promises;
mod released;
mod snapshots;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

use std::{
    fs,
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// A folder with a copy of `testdata/`. Its name has a space and letters beyond ASCII.
struct Desk(tempfile::TempDir);

struct Ran {
    status: i32,
    stdout: String,
    stderr: String,
}

impl Desk {
    fn new() -> Self {
        let desk = Self(tempfile::Builder::new().prefix("Prüf stand 測").tempdir().unwrap());
        copy_folder(&repository().join("testdata"), &desk.path("testdata"));
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// What is in a folder, in order.
    fn names(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<_> =
            entries.map(|one| one.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// Splits `line` at spaces, except inside single quotes. Wildcards are left to `meas`.
    fn command(&self, line: &str) -> Command {
        let words = line.split('\'').enumerate().flat_map(|(index, part)| match index % 2 {
            0 => part.split_whitespace().collect(),
            _ => vec![part],
        });
        let mut command = Command::new(env!("CARGO_BIN_EXE_meas"));
        command.args(words).current_dir(self.0.path()).env("COLUMNS", "100").stdin(Stdio::null());
        command
    }

    fn run(&self, line: &str) -> Ran {
        let output = self.command(line).output().unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr]
            .map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Ran { status: output.status.code().unwrap(), stdout, stderr }
    }

    /// The standard output of a command that must succeed.
    fn meas(&self, line: &str) -> String {
        let ran = self.run(line);
        assert_eq!(ran.status, 0, "meas {line}: {}", ran.stderr);
        ran.stdout
    }

    fn json(&self, line: &str) -> serde_json::Value {
        serde_json::from_str(&self.meas(line)).unwrap()
    }
}

fn copy_folder(source: &Path, target: &Path) {
    fs::create_dir(target).unwrap();
    for entry in fs::read_dir(source).unwrap().map(Result::unwrap) {
        let copy = target.join(entry.file_name());
        if entry.path().is_dir() {
            copy_folder(&entry.path(), &copy)
        } else {
            _ = fs::copy(entry.path(), copy).unwrap()
        }
    }
}

/// The believable recording of each format.
const SAMPLES: [&str; 4] = [
    "testdata/famos/drive.dat",
    "testdata/pqdif/feeder.pqd",
    "testdata/adf/substation.adf",
    "testdata/relic/fanfare.fda",
];
