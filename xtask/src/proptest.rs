//! Runs the property tests with a fresh seed. In ordinary runs each has a fixed one.

use std::{
    fs,
    hash::{BuildHasher, RandomState},
};

use anyhow::{Context, Result, ensure};
use walkdir::WalkDir;

use crate::tools::{self, cargo, root};

pub(crate) fn run(crates: &[String], seed: Option<u64>, cases: Option<u32>) -> Result<()> {
    let seed = seed.unwrap_or_else(|| RandomState::new().hash_one(()));
    let mut test = cargo("test --locked --tests --no-fail-fast");
    match crates {
        [] => test.arg("--workspace"),
        _ => test.args(crates.iter().flat_map(|name| ["--package", name])),
    };
    let names = property_tests()?;
    ensure!(!names.is_empty(), "there is no property test");
    // proptest lets these count over what a test has set.
    test.env("PROPTEST_RNG_SEED", seed.to_string());
    test.envs(cases.map(|cases| ("PROPTEST_CASES", cases.to_string())));

    let cases = cases.map(|cases| format!(" --cases {cases}")).unwrap_or_default();
    let crates: String = crates.iter().map(|name| format!(" {name}")).collect();
    let again = format!("cargo xtask proptest{crates} --seed {seed}{cases}");
    eprintln!("this run is `{again}`");
    tools::run(test.args(["--", "--quiet"]).args(names))
        .with_context(|| format!("to repeat this, run `{again}`"))
}

/// The functions in `proptest!` blocks. Nothing else tells them from other tests.
fn property_tests() -> Result<Vec<String>> {
    let mut names = Vec::new();
    for entry in WalkDir::new(root().join("crates")).sort_by_file_name() {
        let path = entry?.into_path();
        if path.extension().is_some_and(|extension| extension == "rs") {
            names.extend(names_in(&fs::read_to_string(path)?).map(str::to_owned));
        }
    }
    Ok(names)
}

fn names_in(source: &str) -> impl Iterator<Item = &str> {
    let blocks = source.split("proptest! {").skip(1).filter_map(|rest| rest.split("\n}").next());
    let functions = blocks.flat_map(str::lines).filter_map(|line| line.trim().strip_prefix("fn "));
    functions.filter_map(|function| function.split('(').next())
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_the_functions_in_a_block_are_property_tests() {
        let source = "fn a() {\n}\nproptest! {\n    #[test]\n    fn b(x in 0..3) {\n    }\n\n    \
                      #[test]\n    fn c(\n    ) {}\n}\nfn d() {}\n";
        assert_eq!(super::names_in(source).collect::<Vec<_>>(), ["b", "c"]);
    }
}
