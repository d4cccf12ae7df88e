//! Opens one file, or several as one recording.

use std::{
    fs,
    path::{Path, PathBuf},
};

use meas_convert::{Dataset, Failure, Found, InputOptions, Observer, Selection};
use meas_core::{Bytes, Result, figures::counted};
use pyo3::{prelude::*, pybacked::PyBackedBytes, types::PyDict};
use rayon::prelude::*;

use crate::{
    errors::{OrRaise, exception},
    input::Input,
    keywords::Keywords,
    options,
    watch::{Watch, briefly, watched},
};

/// A smaller file is open before anyone could interrupt it.
const LARGE_FILE_BYTES: u64 = 4 << 20;
/// The format of a recording that is joined, or whose files differ in theirs.
const MERGED: &str = "merged";

/// Opens `content`, or else the file at `path`.
#[pyfunction]
pub(crate) fn open(
    path: PathBuf,
    content: Option<PyBackedBytes>,
    options: &Bound<'_, PyDict>,
) -> PyResult<Input> {
    let (py, options) = (options.py(), Keywords::read(options, options::input)?);
    let size = match &content {
        Some(bytes) => bytes.len() as u64,
        None => fs::metadata(&path).map_or(0, |file| file.len()),
    };
    let (threads, name) = (options.formats().read().threads(), path.clone());
    let open = move || {
        let input = match content {
            Some(bytes) => {
                let name = path.to_string_lossy();
                meas_convert::Input::parse(name, Bytes::from_owner(bytes), &options)?
            }
            None => at(&path, &options)?,
        };
        input.check_salvage().map(|()| Input::of_file(input, options))
    };
    match size < LARGE_FILE_BYTES {
        true => briefly(py, open)?,
        false => watched(py, threads, None, |_| open())?,
    }
    .or_raise(py, name)
}

fn at(path: &Path, options: &InputOptions) -> Result<meas_convert::Input> {
    meas_convert::Input::parse_at(path, options.formats().load(path)?, options)
}

/// The files that these files and folders stand for.
#[pyfunction]
pub(crate) fn find(py: Python<'_>, paths: Vec<PathBuf>) -> PyResult<Vec<PathBuf>> {
    let found = watched(py, 1, None, move |_| Found::in_paths(&paths))?;
    Ok(found.map_err(|failure| exception(py, &failure))?.paths().to_vec())
}

/// Whether a `.cfg` that begins so is that of a COMTRADE record.
#[pyfunction]
pub(crate) fn is_comtrade_config(prefix: &[u8]) -> bool {
    meas_formats::comtrade::is_config(prefix)
}

/// Opens files as one recording, whose channels are joined if `concat` is set.
#[pyfunction]
pub(crate) fn open_all(
    paths: Vec<PathBuf>,
    concat: bool,
    options: &Bound<'_, PyDict>,
) -> PyResult<Input> {
    let (py, options) = (options.py(), Keywords::read(options, options::input)?);
    let name = match &paths[..] {
        [only] => only.to_string_lossy().into_owned(),
        _ => counted(paths.len(), "file"),
    };
    let threads = options.formats().read().threads();
    let opened = watched(py, threads, None, move |watch| match concat {
        true => joined(name, &paths, &options),
        false => side_by_side(name, &paths, options, watch),
    })?;
    opened.map_err(|failure| exception(py, &failure))
}

fn joined(name: String, paths: &[PathBuf], options: &InputOptions) -> Result<Input, Failure> {
    let limits = options.formats().read().limits().clone();
    let selection = Selection::default().with_limits(limits).with_concat(true);
    let dataset =
        Dataset::open(paths, options, &selection).map_err(|mut all| all.swap_remove(0))?;
    let input = meas_convert::Input::from_recording(name, MERGED, dataset.recording().clone());
    // The settings for tables are used up, and would count as idle on the joined recording.
    let options = InputOptions::default().with_formats(options.formats().clone());
    Ok(Input::new(input, Vec::new(), dataset.unused_settings().to_vec(), options))
}

fn side_by_side(
    name: String,
    paths: &[PathBuf],
    options: InputOptions,
    watch: &Watch,
) -> Result<Input, Failure> {
    // The cores are busy with a file each.
    let read = options.formats().read();
    let read = read.clone().with_threads(read.threads() / paths.len().max(1));
    let each = options.clone().with_formats(options.formats().clone().with_read(read));
    let opened: Vec<_> = (paths.par_iter().filter(|_| !watch.is_cancelled()))
        .map(|path| at(path, &each).map_err(|error| Failure::new(path, error)))
        .collect();
    let files = opened.into_iter().collect::<Result<Vec<_>, _>>()?;
    let about_all = |error| Failure::new(&name, error);
    if let Some(first) = files.first()
        && files.iter().all(|file| file.check_salvage().is_err())
    {
        first.check_salvage().map_err(|error| Failure::new(first.name(), error))?;
    }
    let dataset = Dataset::new(&files, &Selection::default()).map_err(about_all)?;
    let format = (files.first().map(meas_convert::Input::format_name))
        .filter(|first| files.iter().all(|file| file.format_name() == *first));
    let recording = dataset.recording().clone();
    let input = meas_convert::Input::from_recording(name, format.unwrap_or(MERGED), recording);
    let unused = options.unused_by(&files);
    Ok(Input::new(input, files, unused, options))
}
