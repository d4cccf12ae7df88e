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
        let pattern = pattern.map(for_glob);
        let options = glob::MatchOptions { case_sensitive: !cfg!(windows), ..Default::default() };
        let found = pattern.and_then(|pattern| glob::glob_with(&pattern, options).ok());
        let found: Vec<PathBuf> = found.into_iter().flatten().flatten().collect();
        if found.is_empty() { vec![path.clone()] } else { found }
    };
    paths.iter().flat_map(expand).collect()
}

/// Brackets are no wildcard on Windows, and the `glob` crate knows the two cases of ASCII letters only.
fn for_glob(pattern: &str) -> String {
    let mut spelt = String::new();
    for name in pattern.split_inclusive(std::path::is_separator) {
        let folds_case = cfg!(windows) && name.contains(['*', '?']);
        for letter in name.chars() {
            match letter {
                '[' => spelt.push_str("[[]"),
                _ if folds_case && !letter.is_ascii() => {
                    // `ß` becomes two letters, of which a class would match either.
                    let other = letter.to_lowercase().chain(letter.to_uppercase());
                    let cases: String = other.filter(|case| !case.is_ascii()).collect();
                    spelt.push_str(&format!("[{letter}{cases}]"));
                }
                _ => spelt.push(letter),
            }
        }
    }
    spelt
}
