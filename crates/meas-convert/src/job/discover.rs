//! Finds the inputs in folders, and gives each an output of its own.

use std::{
    collections::{HashMap, HashSet},
    ffi::OsString,
    fs,
    io::Read,
    path::{Path, PathBuf},
};

use meas_core::Error;
use walkdir::WalkDir;

use crate::{Failure, OutputFormat, input::has_extension};

pub(super) struct FoundFile {
    pub(super) path: PathBuf,
    /// Where its output goes below an output folder, but for the extension.
    relative: PathBuf,
}

pub(super) struct Found {
    pub(super) files: Vec<FoundFile>,
    pub(super) passed_over: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// One of the four formats, or named like one and so a failure to report.
    Native,
    Wav,
    Table,
    Other,
}

/// Named files are taken as they are. A folder gives its files of the four formats and, for a Relic
/// output, its WAVs; if it has none, its tables and WAVs. So earlier exports in it are not read again.
pub(super) fn discover(
    inputs: &[&Path],
    output: &Path,
    format: Option<OutputFormat>,
) -> Result<Found, Failure> {
    let mut found = Found { files: Vec::new(), passed_over: 0 };
    for &input in inputs {
        if !input.is_dir() {
            let name = input.file_name().filter(|name| *name != "-").unwrap_or("stdin".as_ref());
            found.files.push(FoundFile { path: input.to_owned(), relative: name.into() });
            continue;
        }
        let all = walk(input, output)?;
        let wants_wav = format.is_some_and(OutputFormat::is_relic_sound);
        let is_first_choice = |kind| kind == Kind::Native || (kind == Kind::Wav && wants_wav);
        let has_first_choice = all.iter().any(|(_, kind)| is_first_choice(*kind));
        let (taken, left): (Vec<_>, Vec<_>) = (all.into_iter()).partition(|&(_, kind)| {
            if has_first_choice { is_first_choice(kind) } else { kind != Kind::Other }
        });
        if taken.is_empty() {
            return Err(Failure::new(
                input,
                Error::invalid("this folder holds no file that can be converted"),
            ));
        }
        found.passed_over += left.len();
        found.files.extend(taken.into_iter().map(|(path, _)| FoundFile {
            relative: path.strip_prefix(input).unwrap_or(&path).to_owned(),
            path,
        }));
    }
    if found.files.is_empty() {
        return Err(Failure::usage("there is no input"));
    }
    Ok(found)
}

/// The files below `folder` in order of name, without hidden ones and without the output.
fn walk(folder: &Path, output: &Path) -> Result<Vec<(PathBuf, Kind)>, Failure> {
    let output_name =
        fs::canonicalize(output).ok().and_then(|path| path.file_name().map(OsString::from));
    let is_wanted = |entry: &walkdir::DirEntry| {
        let is_output = Some(entry.file_name()) == output_name.as_deref()
            && same_file::is_same_file(entry.path(), output).unwrap_or(false);
        entry.depth() == 0 || !(is_output || entry.file_name().as_encoded_bytes().starts_with(b"."))
    };
    let mut paths = Vec::new();
    for entry in WalkDir::new(folder).into_iter().filter_entry(is_wanted) {
        let entry = entry.map_err(|error| {
            let path = error.path().unwrap_or(folder).to_owned();
            Failure::new(path, std::io::Error::from(error))
        })?;
        if entry.file_type().is_file() || (entry.path_is_symlink() && entry.path().is_file()) {
            paths.push(entry.into_path());
        }
    }
    paths.sort_unstable_by(|a, b| a.as_os_str().cmp(b.as_os_str()));
    let comtrade: HashSet<PathBuf> = paths
        .iter()
        .filter(|path| has_extension(path, &["cfg"]))
        .map(|path| path.with_extension(""))
        .collect();
    let with_kind = |path: PathBuf| {
        let may_be_comtrade =
            has_extension(&path, &["dat"]) && comtrade.contains(&path.with_extension(""));
        let kind = kind_of(&path, may_be_comtrade);
        (path, kind)
    };
    Ok(paths.into_iter().map(with_kind).collect())
}

fn kind_of(path: &Path, may_be_comtrade: bool) -> Kind {
    if has_extension(path, &["dat", "raw", "pqd", "pqdif", "adf", "fda", "aifc"])
        && !may_be_comtrade
    {
        return Kind::Native;
    }
    if has_extension(path, &["csv", "tsv", "parquet", "arrow", "feather"]) {
        return Kind::Table;
    }
    let mut prefix = Vec::new();
    // A file that cannot be read and has no telling name is passed over with the others.
    let _ = fs::File::open(path).and_then(|file| file.take(64).read_to_end(&mut prefix));
    // Word and Excel files begin as ADF does, and a game's textures and models as its sounds do.
    let needs_its_name = meas_formats::adf::sniff(&prefix) || prefix.starts_with(b"Relic Chunky");
    match meas_formats::is_recognised(&prefix) {
        true if !needs_its_name => Kind::Native,
        _ if crate::sound::is_wav(&prefix) => Kind::Wav,
        _ => Kind::Other,
    }
}

/// `a.raw` gives `a.csv`; beside an `a.dat`, `a.raw.csv`; and beside another `a.raw`, `a.raw-2.csv`.
pub(super) fn output_paths(
    files: &[FoundFile],
    folder: &Path,
    format: OutputFormat,
) -> Vec<PathBuf> {
    // Windows and macOS ignore case.
    let key = |path: &Path| path.to_string_lossy().to_lowercase();
    let plain = |file: &FoundFile| file.relative.with_extension(format.extension());
    let mut uses: HashMap<String, usize> = HashMap::new();
    files.iter().for_each(|file| *uses.entry(key(&plain(file))).or_default() += 1);

    let mut next_number: HashMap<String, usize> = HashMap::new();
    let mut distinct = |file: &FoundFile| {
        let mut path = plain(file);
        if uses[&key(&path)] == 1 {
            return path;
        }
        let number = next_number.entry(key(&file.relative)).or_default();
        while uses.contains_key(&key(&path)) {
            *number += 1;
            let mut name = file.relative.clone().into_os_string();
            name.push(if *number == 1 { String::new() } else { format!("-{number}") });
            path = PathBuf::from(name).with_added_extension(format.extension());
        }
        uses.insert(key(&path), usize::MAX);
        path
    };
    files.iter().map(|file| folder.join(distinct(file))).collect()
}
