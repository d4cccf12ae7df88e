//! What the fuzz targets share: their seeds, and their two ways to run.

use std::{
    cell::Cell,
    fs, panic,
    path::{Path, PathBuf},
};

/// Each target, and the folder in `testdata/` whose files serve it as seeds besides its own.
pub const TARGETS: &[(&str, Option<&str>)] = &[
    ("famos", Some("famos")),
    ("imc3", Some("famos")),
    ("pqdif_physical", Some("pqdif")),
    ("pqdif_logical", Some("pqdif")),
    ("inflate", None),
    ("comtrade", Some("comtrade")),
    ("adf", Some("adf")),
    ("adf_streams", Some("adf")),
    ("chunky", Some("relic")),
    ("sound", Some("relic")),
    ("codec", Some("relic")),
    ("csv", Some("tables")),
    ("small_parsers", None),
    ("convert", None),
    ("view", None),
];

/// The folders that hold a target's seeds.
///
/// # Panics
///
/// If the target is not among [`TARGETS`].
pub fn seed_folders(target: &str) -> Vec<PathBuf> {
    let here = Path::new(env!("CARGO_MANIFEST_DIR"));
    let (_, samples) = TARGETS.iter().find(|(name, _)| *name == target).expect("a listed target");
    let own = Some(here.join("seeds").join(target)).filter(|own| own.is_dir());
    own.into_iter().chain(samples.map(|name| here.with_file_name("testdata").join(name))).collect()
}

/// Runs `exercise` on each of these files, and on each file in these folders.
///
/// # Panics
///
/// If it does, if a file cannot be read, or if there is none.
pub fn replay(paths: impl IntoIterator<Item = PathBuf>, exercise: fn(&[u8])) {
    let files_at = |path: PathBuf| match fs::read_dir(&path) {
        Ok(folder) => folder.map(|entry| entry.unwrap().path()).collect(),
        Err(_) => vec![path],
    };
    let files: Vec<PathBuf> = paths.into_iter().flat_map(files_at).collect();
    assert!(!files.is_empty(), "there is no file to replay");
    for file in files {
        println!("{}", file.display());
        exercise(&fs::read(file).unwrap());
    }
}

thread_local! {
    static IS_TOLERANT: Cell<bool> = const { Cell::new(false) };
}

/// Runs a reader that catches its library's panics and makes errors of them.
///
/// Here a panic is a find only if it gets out of `read`, or comes from our own code.
pub fn with_library_panics<T>(read: impl FnOnce() -> T) -> T {
    IS_TOLERANT.set(true);
    let result = read();
    IS_TOLERANT.set(false);
    result
}

/// Keeps from libFuzzer's hook, which aborts, the panics that [`with_library_panics`] allows.
pub fn filter_panics() {
    let abort = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        // Cargo gives the compiler relative paths for the workspace's files only.
        let is_ours = panic.location().is_some_and(|at| Path::new(at.file()).is_relative());
        if is_ours || !IS_TOLERANT.get() {
            abort(panic);
        }
    }));
}

/// Makes a target of a function that takes bytes and panics at a fault.
///
/// With `--cfg fuzzing` it runs under libFuzzer. Otherwise it is a program that replays the files
/// that it is given, and a test that replays the seeds.
#[macro_export]
macro_rules! target {
    ($exercise:expr) => {
        const EXERCISE: fn(&[u8]) = $exercise;

        #[cfg(fuzzing)]
        libfuzzer_sys::fuzz_target!(init: $crate::filter_panics(), |data: &[u8]| EXERCISE(data));

        #[cfg(not(fuzzing))]
        fn main() {
            $crate::replay(std::env::args_os().skip(1).map(Into::into), EXERCISE);
        }

        #[test]
        fn the_fuzz_target_passes_its_seeds() {
            $crate::replay($crate::seed_folders(env!("CARGO_CRATE_NAME")), EXERCISE);
        }
    };
}
