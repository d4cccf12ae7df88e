//! The commands that the docs show run as they are written, and give what the docs show.

use std::fs;

use crate::{Desk, repository};

/// The lines that run `meas`, without the program's name and any comment.
fn commands(block: &str) -> impl Iterator<Item = &str> {
    block.lines().filter_map(|line| line.split(" # ").next()).filter_map(|line| {
        line.strip_prefix("meas ")
            .or(line.strip_prefix("cargo run -p meas-cli --no-default-features -- "))
    })
}

/// Each `sh` block, and the block of output right below it or else nothing.
fn examples(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("```sh\n").skip(1).filter_map(|rest| {
        let (block, rest) = rest.split_once("```")?;
        let below = ["\n\n```text\n", "\n\n```csv\n"].iter().find_map(|top| rest.strip_prefix(top));
        Some((block, below.and_then(|below| below.split("```").next()).unwrap_or_default()))
    })
}

#[test]
fn every_command_in_the_docs_succeeds_and_gives_what_is_shown() {
    let pages = fs::read_dir(repository().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let (mut count, mut lines, mut failures) = (0, 0, Vec::new());
    for page in pages.filter(|path| path.is_file()).chain([repository().join("README.md")]) {
        let (desk, name) = (Desk::new(), page.display());
        for (block, shown) in examples(&fs::read_to_string(&page).unwrap()) {
            let mut given = String::new();
            for command in commands(block) {
                let ran = desk.run(command);
                if ran.status != 0 {
                    failures.push(format!("{name}: meas {command}: {}", ran.stderr));
                }
                given.extend([ran.stdout, ran.stderr]);
                let tables = command.split(' ').filter(|word| word.ends_with(".csv"));
                given.extend(tables.filter_map(|path| fs::read_to_string(desk.path(path)).ok()));
                count += 1;
            }
            // The docs spell paths as Linux does.
            let given = if cfg!(windows) { given.replace('\\', "/") } else { given };
            for line in shown.lines().filter(|line| *line != "…") {
                let line = if cfg!(windows) { &line.replace('\\', "/") } else { line };
                failures.extend((!given.contains(line)).then(|| format!("{name}: {line}\n")));
                lines += 1;
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.concat());
    assert!(count > 40 && lines > 100, "only {count} commands and {lines} lines were found");
}
