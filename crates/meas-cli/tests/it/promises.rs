//! No command, flag or JSON field of a release has gone.
//!
//! Unlike the snapshots, the files in `data/0.1.0/interface/` are never written again.

use std::{collections::BTreeSet, fs};

use crate::{Desk, repository, snapshots};

fn promised(name: &str) -> String {
    let folder = repository().join("crates/meas-cli/tests/data/0.1.0/interface");
    fs::read_to_string(folder.join(name).with_extension("txt")).unwrap()
}

/// What a script can rely on in a help text: commands, flags, aliases, values and defaults.
fn offers(help: &str) -> BTreeSet<String> {
    let (mut offers, mut flag, mut heading) = (BTreeSet::new(), "", "");
    // Lists of values are wrapped.
    let help = help.replace(",\n          ", ", ");
    for line in help.lines().filter(|line| !line.starts_with("Usage:")) {
        let (text, indent) = (line.trim(), line.len() - line.trim_start().len());
        let name = text.split("  ").next().unwrap();
        if indent == 0 && !text.is_empty() {
            heading = text;
        } else if heading == "Commands:" && indent == 2 {
            offers.insert(format!("command {name}"));
        } else if indent <= 6 && text.starts_with('-') {
            // What the value is called does not matter.
            let (spellings, value) =
                name.split_once(" <").map_or((name, ""), |(a, _)| (a, " VALUE"));
            flag = spellings.rsplit(", ").next().unwrap();
            offers.extend(spellings.split(", ").map(|one| format!("{one} is {flag}{value}")));
        }
        for (opening, kind) in
            [("[possible values: ", "takes"), ("[alias: ", "is also"), ("[aliases: ", "is also")]
        {
            let list = text.split_once(opening).and_then(|(_, rest)| rest.split(']').next());
            let items = list.into_iter().flat_map(|list| list.split(", "));
            offers.extend(items.map(|item| format!("{flag} {kind} {item}")));
        }
        if let Some(default) = text.strip_prefix("[default: ") {
            offers.insert(format!("{flag} defaults to {}", default.trim_end_matches(']')));
        }
    }
    offers
}

/// How many arguments a command needs, and which flags.
fn demands(help: &str) -> (usize, BTreeSet<&str>) {
    let usage = help.lines().find(|line| line.starts_with("Usage:")).unwrap();
    let starting = |start| usage.split(' ').filter(move |word| word.starts_with(start));
    (starting("<").count(), starting("--").collect())
}

#[test]
fn offers_are_found_in_each_place_that_the_help_has_them() {
    let all = ["help", "help_convert", "help_completions"].map(|name| offers(&promised(name)));
    for offer in [
        "command chunk",
        "-V is --version",
        "-o is --output VALUE",
        "--force is --force",
        "--to takes aifc",
        "--step is also --resample",
        "--max-depth defaults to 64",
        " takes zsh",
    ] {
        assert!(all.iter().any(|offers| offers.contains(offer)), "{offer}");
    }
}

#[test]
fn every_command_and_flag_of_the_first_release_is_there() {
    let desk = Desk::new();
    let commands = ["", "info", "dump", "verify", "convert", "plot", "report", "completions"];
    for command in commands.into_iter().chain(["chunk", "chunk extract", "chunk replace"]) {
        let then = promised(&format!("help {command}").trim_end().replace(' ', "_"));
        let now = desk.meas(&format!("{command} --help"));
        let gone = &offers(&then) - &offers(&now);
        assert!(gone.is_empty(), "meas {command} has lost {gone:?}");
        let (then, now) = (demands(&then), demands(&now));
        assert!(now.0 <= then.0 && now.1.is_subset(&then.1), "meas {command} needs {now:?}");
    }
}

#[test]
fn every_json_field_of_the_first_release_is_there() {
    let desk = Desk::new();
    let mut now = snapshots::all_json_fields(&desk);
    let mut then: BTreeSet<_> = promised("json_fields").lines().map(str::to_owned).collect();

    // A converted file has the fields of `info`, with values in place of what is worked out from them.
    let inputs = "testdata/famos testdata/pqdif testdata/adf testdata/relic/*.fda";
    desk.meas(&format!("convert {inputs} --to json -o out/"));
    for entry in fs::read_dir(desk.path("out")).unwrap() {
        let object = serde_json::from_slice(&fs::read(entry.unwrap().path()).unwrap()).unwrap();
        snapshots::collect_fields("convert", &object, &mut now);
    }
    let described = then.iter().filter_map(|field| field.strip_prefix("info."));
    let described = described.filter(|field| {
        !["assessments", "channels[].stats", "warnings"].iter().any(|one| field.starts_with(one))
    });
    let values =
        ["x", "values", "second_values"].map(|name| format!("channels[].{name}[]: number"));
    let converted = described.chain(values.iter().map(String::as_str));
    then.extend(converted.map(|field| format!("convert.{field}")).collect::<Vec<_>>());

    let gone = &then - &now;
    assert!(gone.is_empty(), "these fields have gone: {gone:#?}");
}
