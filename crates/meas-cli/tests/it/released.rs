//! Files as a release wrote them must open whole for ever. They are never written again.

use std::fs;

use crate::{Desk, copy_folder, repository};

/// A line for each channel of these files of a release. Each is named after its format.
fn channels_of(release: &str, names: &[&str]) -> String {
    let (desk, mut seen) = (Desk::new(), String::new());
    copy_folder(&repository().join("crates/meas-cli/tests/data").join(release), &desk.path("old"));
    for name in names {
        desk.meas(&format!("verify --strict old/{name}"));
        let info = desk.json(&format!("info --json --stats old/{name}"));
        assert_eq!(info["format"], name.split(['.', '-']).next().unwrap());
        for channel in info["channels"].as_array().unwrap() {
            let fields =
                ["id", "name", "unit", "start", "len"].map(|field| channel[field].to_string());
            // Few digits, since the codec's last bits depend on the processor.
            let figures =
                ["min", "max"].map(|end| format!("{:.3?}", channel["stats"][end].as_f64()));
            seen += &format!("{name} {} {}\n", fields.join(" "), figures.join(" "));
        }
    }
    seen
}

#[test]
fn files_of_the_first_release_open_with_the_same_values() {
    let names = ["famos.dat", "imc3.dat", "pqdif.pqd", "adf.adf", "fda.fda", "aifc.aifc"];
    let seen = channels_of("0.1.0", &names);
    insta::assert_snapshot!("release_0_1_0", seen);
}

#[test]
fn files_of_the_second_release_open_with_the_same_values() {
    let entries = fs::read_dir(repository().join("crates/meas-cli/tests/data/0.2.0")).unwrap();
    let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    // The second file of a pair opens with the first.
    let mut names: Vec<_> =
        names.filter(|name| !(name.starts_with("comtrade") && name.ends_with(".dat"))).collect();
    names.sort();
    let seen = channels_of("0.2.0", &Vec::from_iter(names.iter().map(String::as_str)));
    insta::assert_snapshot!("release_0_2_0", seen);
}
