//! Gives each result in an output folder a name of its own.

use std::{
    collections::{HashMap, HashSet},
    fs,
    path::{Path, PathBuf},
    sync::{Mutex, OnceLock, PoisonError},
};

use meas_core::{Error, Result};

use crate::{
    formats::entry::has_extension,
    output::windows,
    scan::{Found, companions_of, folded},
};

/// The inputs of one result.
pub(super) struct Unit {
    pub(super) inputs: Vec<PathBuf>,
    /// Where the result goes below the output folder, but for its extension.
    stem: PathBuf,
    /// What it falls back on if another has that stem.
    long_stem: PathBuf,
}

pub(super) fn per_file(found: &Found) -> Vec<Unit> {
    let unit = |(path, relative): (&PathBuf, &PathBuf)| Unit {
        inputs: vec![path.clone()],
        stem: stem_of(relative),
        long_stem: relative.clone(),
    };
    found.paths().iter().zip(&found.relative).map(unit).collect()
}

/// `a.csv` and `a.csv.gz` both give `a`.
fn stem_of(path: &Path) -> PathBuf {
    let stem = path.with_extension("");
    if has_extension(path, &["gz"]) { stem.with_extension("") } else { stem }
}

pub(super) fn per_folder(found: &Found) -> Vec<Unit> {
    let (mut units, mut positions): (Vec<Unit>, _) = (Vec::new(), HashMap::new());
    for (path, relative) in found.paths().iter().zip(&found.relative) {
        let folder = path.parent().unwrap_or(path);
        let position = *positions.entry(folded(folder)).or_insert(units.len());
        if position == units.len() {
            let below = relative.parent().filter(|below| !below.as_os_str().is_empty());
            let stem = below.map_or_else(|| own_name(folder), Path::to_owned);
            units.push(Unit { inputs: Vec::new(), long_stem: stem.clone(), stem });
        }
        units[position].inputs.push(path.clone());
    }
    units
}

/// Also of `.` and `..`.
fn own_name(folder: &Path) -> PathBuf {
    let real = || Some(fs::canonicalize(folder.join(".")).ok()?.file_name()?.into());
    folder.file_name().map(PathBuf::from).or_else(real).unwrap_or_else(|| "root".into())
}

/// Windows and macOS ignore case.
fn key(path: &Path) -> String {
    path.to_string_lossy().to_lowercase()
}

/// `a.raw` gives `a.csv`; beside an `a.dat`, `a.raw.csv`; and beside another `a.raw`, `a.raw-2.csv`.
pub(super) fn output_paths(units: &[Unit], folder: &Path, extension: &str) -> Vec<PathBuf> {
    let named = |stem: &Path| match stem.with_added_extension(extension) {
        path if cfg!(windows) => windows::with_usable_names(&path),
        path => path,
    };
    let plain = |unit: &Unit| named(&unit.stem);
    let mut uses: HashMap<String, usize> = HashMap::new();
    units.iter().for_each(|unit| *uses.entry(key(&plain(unit))).or_default() += 1);

    let mut next_number: HashMap<String, usize> = HashMap::new();
    let mut distinct = |unit: &Unit| {
        let mut path = plain(unit);
        if uses[&key(&path)] == 1 {
            return path;
        }
        let number = next_number.entry(key(&unit.long_stem)).or_default();
        if *number == 0 && unit.long_stem == unit.stem {
            *number = 1;
            return path;
        }
        while uses.contains_key(&key(&path)) {
            *number += 1;
            let mut name = unit.long_stem.clone().into_os_string();
            name.push(if *number == 1 { String::new() } else { format!("-{number}") });
            path = named(name.as_ref());
        }
        uses.insert(key(&path), usize::MAX);
        path
    };
    units.iter().map(|unit| folder.join(distinct(unit))).collect()
}

/// `sag.cfg` becomes `sag_001.cfg`.
pub(super) fn numbered(path: &Path, number: usize) -> PathBuf {
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!("_{number:03}"));
    path.with_file_name(name).with_added_extension(path.extension().unwrap_or_default())
}

/// `sag.cfg` becomes `sag.dat`, and `SAG.CFG` becomes `SAG.DAT`.
pub(super) fn with_extension_in_its_case(path: &Path, extension: &str) -> PathBuf {
    let own = path.extension().unwrap_or_default();
    let is_upper_case = own != own.to_ascii_lowercase() && own == own.to_ascii_uppercase();
    path.with_extension(if is_upper_case { extension.to_uppercase() } else { extension.to_owned() })
}

/// Keeps the results of one run from replacing its inputs or each other.
pub(super) struct Claims<'a> {
    inputs: &'a [PathBuf],
    /// Worked out only once an output turns out to exist.
    real_inputs: OnceLock<HashSet<PathBuf>>,
    outputs: Mutex<HashSet<String>>,
}

impl<'a> Claims<'a> {
    pub(super) fn new(inputs: &'a [PathBuf]) -> Self {
        Self { inputs, real_inputs: OnceLock::new(), outputs: Mutex::default() }
    }

    /// For an output whose name the user did not give.
    pub(super) fn claim(&self, output: &Path) -> Result<()> {
        if !self.outputs.lock().unwrap_or_else(PoisonError::into_inner).insert(key(output)) {
            return Err(Error::invalid("another input's output has this name too"));
        }
        if self.is_input(output) {
            let cause = "this output would replace an input; choose another name or folder";
            return Err(Error::invalid(cause));
        }
        Ok(())
    }

    /// Whether `path` is an input, or a file that is opened along with one, however it is spelt.
    pub(super) fn is_input(&self, path: &Path) -> bool {
        let real_inputs = || {
            let companions = self.inputs.iter().flat_map(|path| companions_of(path));
            self.inputs.iter().cloned().chain(companions).filter_map(|path| real(&path)).collect()
        };
        let found = path.exists().then(|| real(path)).flatten();
        found.is_some_and(|found| self.real_inputs.get_or_init(real_inputs).contains(&found))
    }
}

fn real(path: &Path) -> Option<PathBuf> {
    fs::canonicalize(path).ok().map(|real| folded(&real))
}
