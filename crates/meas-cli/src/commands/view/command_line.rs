//! The `meas convert` command that gives what the viewer saves.

use std::borrow::Cow;

use clap::{ArgMatches, CommandFactory, parser::ValueSource};
use meas_view::Saving;

use crate::args::Cli;

/// The flags that `meas view` was given and `meas convert` shares, each with its value.
#[derive(Default)]
pub(crate) struct Flags(Vec<(String, Option<String>)>);

impl Flags {
    pub(crate) fn of_view(matches: &ArgMatches) -> Self {
        let (cli, mut flags) = (Cli::command(), Vec::new());
        for arg in cli.find_subcommand("view").into_iter().flat_map(|view| view.get_arguments()) {
            let id = arg.get_id().as_str();
            let name = match arg.get_long() {
                _ if matches.value_source(id) != Some(ValueSource::CommandLine) => continue,
                None | Some("port" | "no-open") => continue,
                // Under these names they would be the output's, if that is CSV.
                Some(mark @ ("separator" | "decimal")) => format!("input-{mark}"),
                Some(name) => name.to_owned(),
            };
            for value in matches.get_raw(id).into_iter().flatten() {
                let value =
                    arg.get_action().takes_values().then(|| value.to_string_lossy().into_owned());
                flags.push((name.clone(), value));
            }
        }
        Self(flags)
    }

    pub(super) fn convert_command(&self, saving: &Saving) -> String {
        let is_replaced = |name: &str| match name {
            "channel" => !saving.channels.is_empty(),
            "from" | "until" => saving.range.is_some(),
            _ => false,
        };
        let own = self.0.iter().map(|(name, value)| (name.as_str(), value.as_deref()));
        let flags = (own.filter(|(name, _)| !is_replaced(name)))
            .chain(saving.channels.iter().map(|pattern| ("channel", Some(pattern.as_str()))))
            .chain(
                ["from", "until"]
                    .into_iter()
                    .zip(saving.range.iter().flatten().map(|end| Some(end.as_str()))),
            );

        let mut words: Vec<String> = vec!["meas".into(), "convert".into()];
        words.extend(saving.inputs.iter().map(|path| match path.to_string_lossy() {
            path if path.starts_with('-') && path != "-" => format!("./{path}"),
            path => path.into_owned(),
        }));
        words.extend(["-o", &saving.output, "--to", saving.format.name()].map(String::from));
        for (name, value) in flags {
            match value {
                Some(value) if value.starts_with('-') => words.push(format!("--{name}={value}")),
                _ => words.extend([format!("--{name}")].into_iter().chain(value.map(String::from))),
            }
        }
        let quote = if cfg!(windows) { quote_for_windows } else { quote_for_sh };
        words.iter().map(|word| quote(word)).collect::<Vec<_>>().join(" ")
    }
}

fn is_bare(word: &str, others: &str) -> bool {
    !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || others.contains(c))
}

fn quote_for_sh(word: &str) -> Cow<'_, str> {
    if is_bare(word, "_-+./:") {
        word.into()
    } else {
        format!("'{}'", word.replace('\'', r"'\''")).into()
    }
}

/// Double quotes serve both `cmd` and PowerShell. What is not safe in them is quoted for PowerShell.
fn quote_for_windows(word: &str) -> Cow<'_, str> {
    const QUOTES: [char; 5] = ['\'', '‘', '’', '‚', '‛'];
    if is_bare(word, r"_-+./:\") {
        word.into()
    } else if !word.contains(['"', '“', '”', '„', '$', '`', '%', '!']) {
        // Before a quote, a backslash counts only if it is doubled.
        let backslashes = &word[word.trim_end_matches('\\').len()..];
        format!("\"{word}{backslashes}\"").into()
    } else {
        let doubled = QUOTES
            .iter()
            .fold(word.to_owned(), |word, quote| word.replace(*quote, &format!("{quote}{quote}")));
        format!("'{doubled}'").into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_stay_words() {
        let words = ["run.dat", "", "a b", "it's $x", r"C:\My runs\"];
        assert_eq!(
            words.map(quote_for_sh),
            ["run.dat", "''", "'a b'", r"'it'\''s $x'", r"'C:\My runs\'"]
        );
        assert_eq!(
            words.map(quote_for_windows),
            ["run.dat", r#""""#, r#""a b""#, "'it''s $x'", r#""C:\My runs\\""#]
        );
    }
}
