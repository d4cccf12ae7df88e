//! The libraries' hints, in terms of flags.

use clap::{ArgMatches, parser::ValueSource};
use meas_core::{Hint, Setting};

/// Puts a hint with the flag that it means.
pub(crate) fn with_flags(hint: &Hint) -> String {
    worded(hint, |setting| format!("--{setting}"))
}

/// Like [`with_flags`], where the output is CSV and so the input's dialect has flags of its own.
pub(crate) fn with_input_flags(hint: &Hint) -> String {
    worded(hint, |setting| match setting {
        Setting::Separator | Setting::Decimal => format!("--input-{setting}"),
        _ => format!("--{setting}"),
    })
}

fn worded(hint: &Hint, flag: fn(Setting) -> String) -> String {
    match hint {
        Hint::Enable(setting, effect) | Hint::Choose(setting, effect) => {
            format!("{} {effect}", flag(*setting))
        }
        Hint::Use(setting, value, effect) => {
            let is_plain = |c: char| c.is_alphanumeric() || ".,=:_-".contains(c);
            let quote = if value.chars().all(is_plain) { "" } else { "\"" };
            format!("{} {quote}{value}{quote} {effect}", flag(*setting))
        }
        Hint::Unused(setting) => format!("{} has no effect", flag(*setting)),
        Hint::Raise(limit) => format!("raise it with --{}", limit.name()),
        other => other.to_string(),
    }
}

/// The settings whose flags stand on the command line.
pub(crate) fn given(matches: &ArgMatches) -> Vec<Setting> {
    let is_given = |setting: &Setting| {
        let id = setting.name().replace('-', "_");
        matches.try_contains_id(&id).unwrap_or(false)
            && matches.value_source(&id) == Some(ValueSource::CommandLine)
    };
    // The marks may be the output's. The input's options tell if they are theirs.
    let is_mark = |setting: &Setting| matches!(setting, Setting::Separator | Setting::Decimal);
    Setting::ALL.iter().copied().filter(|one| !is_mark(one)).filter(is_given).collect()
}
