//! Finds the other files of a record, given the name of one.

use std::{
    fs, io,
    path::{Path, PathBuf},
};

use bytes::Bytes;
use meas_core::{Error, Result};

use crate::{Files, Part, structure::is_config};

impl Files {
    /// The record of which `path`, with the content `bytes`, is the `.cfg` or the `.dat`.
    ///
    /// The other files are those of the same name beside it, in any letter case, and `load` gives
    /// their content. `None` if `path` is no part of a record.
    ///
    /// # Errors
    ///
    /// If a configuration has no `.dat` beside it, or `load` fails.
    pub fn locate(
        path: &Path,
        bytes: &Bytes,
        load: impl Fn(&Path) -> Result<Bytes>,
    ) -> Result<Option<Self>> {
        let load = |path: &Path| load(path).map_err(|error| error.within(file_name(path)));
        let extension = path.extension().unwrap_or_default();
        let mut files = match Part::from_extension(extension.as_encoded_bytes()) {
            Some(Part::Config) if is_config(bytes) => {
                let data = Part::Data.beside(path).ok_or_else(|| no_data(path))?;
                Self::new(bytes.clone(), load(&data)?)
            }
            Some(Part::Data) => match Part::Config.beside(path).map(|path| load(&path)) {
                Some(Ok(config)) if is_config(&config) => Self::new(config, bytes.clone()),
                Some(Err(error)) => return Err(error),
                _ => return Ok(None),
            },
            _ => return Ok(None),
        };
        for part in [Part::Information, Part::Header] {
            if let Some(found) = part.beside(path) {
                files = files.with(part, load(&found)?);
            }
        }
        Ok(Some(files))
    }
}

impl Part {
    /// The file that holds this part of the record to which `path` belongs, if there is one.
    pub fn beside(self, path: &Path) -> Option<PathBuf> {
        let (lower, upper) = (self.extension().to_owned(), self.extension().to_uppercase());
        let capital = format!("{}{}", &upper[..1], &lower[1..]);
        let is_upper = path.extension().is_some_and(|own| own == own.to_ascii_uppercase());
        let usual = if is_upper { [upper, lower, capital] } else { [lower, upper, capital] };
        let found = usual.iter().map(|one| path.with_extension(one)).find(|path| path.is_file());
        // Most records lack the optional parts, and listing a large folder for each would be slow.
        if found.is_some() || matches!(self, Self::Header | Self::Information) {
            return found;
        }
        let wanted = file_name(&path.with_extension(self.extension())).to_lowercase();
        let folder = path.parent().filter(|folder| *folder != "").unwrap_or(".".as_ref());
        let names = fs::read_dir(folder).ok()?.flatten().map(|entry| entry.file_name());
        let alike = names.filter(|name| name.to_string_lossy().to_lowercase() == wanted);
        alike.map(|name| path.with_file_name(name)).filter(|path| path.is_file()).min()
    }
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

fn no_data(config: &Path) -> Error {
    let name = file_name(&config.with_extension("dat"));
    let cause = format!("the samples of this COMTRADE record belong in {name}, which is not there");
    io::Error::new(io::ErrorKind::NotFound, cause).into()
}
