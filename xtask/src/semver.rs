//! Checks that the libraries still serve programs that were written against a commit.

use std::fs;

use anyhow::{Result, ensure};

use crate::tools::{cargo, command, ensure_subcommand, output, root};

/// cargo-semver-checks takes a re-export from another crate for a removal. This test compiles against
/// each such path, methods included, and the paths that it imports are the only ones excused.
const PROOF: &str = "crates/meas-convert/tests/export/moved_paths.rs";

pub(crate) fn run(rev: &str) -> Result<()> {
    ensure_subcommand("semver-checks")?;
    crate::tools::run(&mut cargo("test --locked --workspace --test export moved_paths"))?;
    let proof = fs::read_to_string(root().join(PROOF))?;
    let moved: Vec<&str> = proof.lines().filter_map(imported_path).collect();

    // Named one by one, since unpublished crates are otherwise passed over.
    let released = output(command("git", "ls-tree --name-only").arg(format!("{rev}:crates")))?;
    let libraries = released.lines().filter(|name| *name != "meas-py");
    // No version number makes a break acceptable.
    let mut check = cargo("semver-checks --color never --release-type minor --baseline-rev");
    check.arg(rev).args(libraries.flat_map(|name| ["--package", name]));
    let done = check.output()?;
    let [report, log] = [&done.stdout, &done.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    eprint!("{log}");

    let (excused, broken): (Vec<&str>, Vec<&str>) = findings(&report)
        .partition(|finding| removed_path(finding).is_some_and(|path| moved.contains(&path)));
    ensure!(broken.is_empty(), "{report}\nthese are broken:\n{}", broken.join("\n"));
    let is_whole = !log.lines().any(|line| line.starts_with("error"));
    ensure!(done.status.success() || (is_whole && !excused.is_empty()), "the check did not finish");
    println!(
        "semver: nothing is broken; {} paths are re-exported from other crates",
        excused.len()
    );
    Ok(())
}

fn imported_path(line: &str) -> Option<&str> {
    line.strip_prefix("use ")?.strip_suffix(';')
}

/// The indented lines under each `Failed in:`.
fn findings(report: &str) -> impl Iterator<Item = &str> {
    let lists = report.split("Failed in:\n").skip(1);
    lists.flat_map(|list| list.lines().take_while(|line| line.starts_with("  ")))
}

/// The path in a finding such as `struct meas_convert::Selection, previously in file ...`.
fn removed_path(finding: &str) -> Option<&str> {
    let (kind, rest) = finding.trim().split_once(' ')?;
    let (path, _) = rest.split_once(", previously in file ")?;
    ["struct", "enum", "function", "mod"].contains(&kind).then_some(path)
}

#[test]
fn only_a_whole_item_that_is_gone_can_be_excused() {
    let report = "Failed in:\n  struct a::B, previously in file x.rs:1\n  B::new, previously in file \
                  x.rs:2\n\n--- failure ---\nFailed in:\n  variant C::D, previously in file y.rs:3\n";
    assert_eq!(findings(report).map(removed_path).collect::<Vec<_>>(), [Some("a::B"), None, None]);
}
