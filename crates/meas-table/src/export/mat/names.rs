//! Makes MATLAB identifiers of any text.

use crate::export::names::UniqueNames;

/// MATLAB's `namelengthmax`.
const LONGEST: usize = 63;
/// What is kept of the front of a name that is too long. The rest is its end, since a group's name
/// comes first and the channel's own last.
const KEPT_IN_FRONT: usize = 20;
/// MATLAB's keywords, then those of its class definitions, then Octave's.
const KEYWORDS: &str = "break case catch classdef continue else elseif end for function global if \
    otherwise parfor persistent return spmd switch try while events methods properties do until \
    endif endfor endwhile \
    endswitch endfunction endparfor end_try_catch unwind_protect";

/// An identifier like `text` that `names` does not have yet.
pub(super) fn identifier(text: &str, names: &mut UniqueNames) -> String {
    let name = valid(text);
    names.take(&name, |number| {
        let suffix = format!("_{number}");
        format!("{}{suffix}", &name[..name.len().min(LONGEST - suffix.len())])
    })
}

/// An ASCII letter, then letters, digits and underscores.
fn valid(text: &str) -> String {
    let mut name = String::new();
    for character in text.chars() {
        match transliterated(character) {
            Some(letters) => name += letters,
            None if character.is_ascii_alphanumeric() || character == '_' => name.push(character),
            None if name.is_empty() || name.ends_with('_') => {}
            None => name.push('_'),
        }
    }
    if !text.ends_with('_') {
        name.truncate(name.trim_end_matches('_').len());
    }
    if !name.starts_with(|first: char| first.is_ascii_alphabetic())
        || KEYWORDS.split(' ').any(|keyword| keyword == name)
    {
        name.insert(0, 'x');
    }
    if name.len() > LONGEST {
        name.replace_range(KEPT_IN_FRONT..name.len() - (LONGEST - KEPT_IN_FRONT - 1), "_");
    }
    name
}

fn transliterated(character: char) -> Option<&'static str> {
    Some(match character {
        'ä' => "ae",
        'ö' => "oe",
        'ü' => "ue",
        'Ä' => "Ae",
        'Ö' => "Oe",
        'Ü' => "Ue",
        'ß' => "ss",
        'à' | 'á' | 'â' | 'å' => "a",
        'è' | 'é' | 'ê' => "e",
        'ç' => "c",
        'ñ' => "n",
        'µ' | 'μ' => "u",
        _ => return None,
    })
}
