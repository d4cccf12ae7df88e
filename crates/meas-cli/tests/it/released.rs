//! Files as a release wrote them must open whole for ever. They are never written again.

use std::fs;

use crate::{Desk, repository};

#[test]
fn files_of_the_first_release_open_with_the_same_values() {
    let (desk, mut seen) = (Desk::new(), String::new());
    for name in ["famos.dat", "imc3.dat", "pqdif.pqd", "adf.adf", "fda.fda", "aifc.aifc"] {
        fs::copy(repository().join("crates/meas-cli/tests/data/0.1.0").join(name), desk.path(name))
            .unwrap();
        desk.meas(&format!("verify --strict {name}"));
        let info = desk.json(&format!("info --json --stats {name}"));
        assert_eq!(info["format"], name.split('.').next().unwrap());
        for channel in info["channels"].as_array().unwrap() {
            let fields =
                ["id", "name", "unit", "start", "len"].map(|field| channel[field].to_string());
            // Few digits, since the codec's last bits depend on the processor.
            let figures =
                ["min", "max"].map(|end| format!("{:.3?}", channel["stats"][end].as_f64()));
            seen += &format!("{name} {} {}\n", fields.join(" "), figures.join(" "));
        }
    }
    insta::assert_snapshot!("release_0_1_0", seen);
}
