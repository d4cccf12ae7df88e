//! The notices that must travel with a binary: those of every crate and library that it holds.

use std::{
    collections::{BTreeMap, BTreeSet},
    fmt::Write,
    fs,
    path::Path,
};

use anyhow::{Context, Result, bail};
use serde_json::Value;
use walkdir::WalkDir;

use crate::tools::{cargo, output, root};

/// The name under which archives and wheels carry them.
pub(crate) const FILE: &str = "LICENSE-THIRD-PARTY";

const INTRODUCTION: &str = "\
This program holds the works listed below, and Rust's standard library, which is copyright the Rust
Project Contributors under MIT or Apache-2.0. Their licence texts follow the list. Where a work
offers a choice of licences, it is used under a permissive one.

The crates under MPL-2.0 (Symphonia) are unchanged. You can get their source code, under that
licence and at no charge, from the address beside each, and by name and version from Rust's package
registry: `cargo info NAME@VERSION` downloads it.
";

/// Where Debian keeps the notices of the start-up code that MinGW links in.
const MINGW: &str = "/usr/share/doc/mingw-w64-common/copyright";

/// For what `package` links on `target`, or with none on this machine.
pub(crate) fn of(package: &str, target: Option<&str>) -> Result<String> {
    let mut tree = cargo("tree --locked --edges normal,no-proc-macro --prefix none --package");
    let tree = output(tree.arg(package).args(target.map(|target| format!("--target={target}"))))?;
    let mut linked: BTreeSet<String> =
        tree.lines().map(|line| Vec::from_iter(line.split(' ').take(2)).join(" ")).collect();
    let metadata: Value =
        serde_json::from_str(&output(&mut cargo("metadata --locked --format-version 1"))?)?;

    let mut list = String::new();
    // Most crates share a text, which then stands once.
    let mut users: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for package in metadata["packages"].as_array().context("cargo listed no packages")? {
        let field = |name: &str| package[name].as_str().unwrap_or_default();
        let name = format!("{} v{}", field("name"), field("version"));
        if !linked.remove(&name) || package["source"].is_null() {
            continue;
        }
        writeln!(list, "{name}: {}; {}", field("license"), field("repository"))?;
        let mut texts = texts_in(&Path::new(field("manifest_path")).with_file_name(""))?;
        if texts.is_empty() {
            let authors = package["authors"].as_array().into_iter().flatten();
            let authors = Vec::from_iter(authors.filter_map(Value::as_str)).join(", ");
            let text = standard_text(field("license"), &authors).context(name.clone())?;
            texts.push(("no file of its own".to_owned(), text));
        }
        for (file, text) in texts {
            users.entry(text).or_default().push(format!("{name} ({file})"));
        }
    }
    if let Some(name) = linked.first() {
        bail!("cargo's metadata lacks {name}");
    }

    let mut others = vec![("The font in plots", root().join("crates/meas-report/font/LICENSE"))];
    if target.is_some_and(|target| target.ends_with("windows-gnu")) {
        others.push(("The MinGW-w64 runtime", MINGW.into()));
    }
    for (name, path) in others {
        writeln!(list, "{name}")?;
        users.entry(read(&path)?).or_default().push(name.to_owned());
    }

    let mut notices = format!("{INTRODUCTION}\n{list}");
    for (text, users) in users {
        write!(notices, "\n{:=<100}\n{}\n{:-<100}\n{text}\n", "", users.join("\n"), "")?;
    }
    Ok(notices)
}

/// Each licence file with its path, also in subfolders, where the C libraries keep theirs.
fn texts_in(folder: &Path) -> Result<Vec<(String, String)>> {
    let mut texts = Vec::new();
    let files = WalkDir::new(folder).sort_by_file_name().into_iter();
    for entry in files.filter_entry(|entry| entry.file_name() != "tests") {
        let entry = entry?;
        if entry.file_type().is_file() && is_licence(&entry.file_name().to_string_lossy()) {
            let name = entry.path().strip_prefix(folder)?.display().to_string();
            texts.push((name, read(entry.path())?));
        }
    }
    Ok(texts)
}

fn is_licence(name: &str) -> bool {
    let name = name.to_uppercase();
    let starts = ["LICENSE", "LICENCE", "UNLICENSE", "COPYING", "COPYRIGHT", "NOTICE"];
    starts.iter().any(|start| name.starts_with(start)) && !name.ends_with(".RS")
}

/// For a crate that names its licence but has no file of it.
fn standard_text(licence: &str, authors: &str) -> Result<String> {
    let offers = |wanted| licence.split(" OR ").any(|one| one == wanted);
    if offers("Apache-2.0") {
        read(&root().join("LICENSE-APACHE"))
    } else if offers("MIT") {
        let ours = read(&root().join("LICENSE-MIT"))?;
        let terms = ours.find("Permission is").context("LICENSE-MIT has changed")?;
        Ok(format!("Copyright (c) {authors}\n\n{}", &ours[terms..]))
    } else {
        bail!("there is no text of {licence:?}")
    }
}

fn read(path: &Path) -> Result<String> {
    let bytes = fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
    Ok(String::from_utf8_lossy(&bytes).replace("\r\n", "\n").trim_end().to_owned())
}
