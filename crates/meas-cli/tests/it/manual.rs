//! The commands that the docs show run as they are written.

use std::fs;

use crate::{Desk, repository};

/// The lines of `sh` blocks that run `meas`, without the program's name and any comment.
fn commands(page: &str) -> Vec<&str> {
    let blocks = page.split("```sh\n").skip(1).filter_map(|rest| rest.split("```").next());
    let lines = blocks.flat_map(str::lines).filter_map(|line| line.split(" # ").next());
    lines
        .filter_map(|line| {
            line.strip_prefix("meas ")
                .or(line.strip_prefix("cargo run -p meas-cli --no-default-features -- "))
        })
        .collect()
}

#[test]
fn every_command_in_the_docs_succeeds() {
    let pages = fs::read_dir(repository().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let (mut count, mut failures) = (0, Vec::new());
    for page in pages.filter(|path| path.is_file()).chain([repository().join("README.md")]) {
        let desk = Desk::new();
        for command in commands(&fs::read_to_string(&page).unwrap()) {
            let ran = desk.run(command);
            failures.extend(
                (ran.status != 0)
                    .then(|| format!("{}: meas {command}: {}", page.display(), ran.stderr)),
            );
            count += 1;
        }
    }
    assert!(failures.is_empty(), "{}", failures.concat());
    assert!(count > 40, "only {count} commands were found");
}
