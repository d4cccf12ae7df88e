//! Values that several flags take.

use std::path::PathBuf;

pub(super) fn above_zero(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|number: &f64| number.is_finite() && *number > 0.0)
        .ok_or("expected a number above 0")
}

pub(super) fn key_and_value(text: &str) -> Result<(String, String), &'static str> {
    let (key, value) = text.split_once('=').ok_or("expected a name, = and a value")?;
    Ok((key.to_owned(), value.to_owned()))
}

/// Expands the wildcards that the shell has left, as those of Windows do.
///
/// A path that exists, or a pattern that matches nothing, stays as it is.
pub(crate) fn expand_wildcards(paths: &[PathBuf]) -> Vec<PathBuf> {
    let expand = |path: &PathBuf| {
        let pattern = path.to_str().filter(|text| text.contains(['*', '?']) && !path.exists());
        // Brackets are common in folder names, and no wildcard on Windows.
        let pattern = pattern.map(|pattern| pattern.replace('[', "[[]"));
        let options = glob::MatchOptions { case_sensitive: !cfg!(windows), ..Default::default() };
        let found = pattern.and_then(|pattern| glob::glob_with(&pattern, options).ok());
        let found: Vec<PathBuf> = found.into_iter().flatten().flatten().collect();
        if found.is_empty() { vec![path.clone()] } else { found }
    };
    paths.iter().flat_map(expand).collect()
}
