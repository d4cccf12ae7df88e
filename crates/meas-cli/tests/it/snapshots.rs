//! Pins the help texts, the JSON fields and the tables of `info`. A field or flag may be added, never changed.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::{Desk, SAMPLES};

#[test]
fn help_texts() {
    let desk = Desk::new();
    for command in [
        "",
        "info",
        "dump",
        "verify",
        "convert",
        "view",
        "plot",
        "report",
        "events",
        "quality",
        "edit",
        "chunk",
        "chunk extract",
        "chunk replace",
        "completions",
    ] {
        let help = desk.meas(&format!("{command} --help"));
        assert!(help.contains("Example"), "{command}");
        insta::assert_snapshot!(format!("help {command}").trim_end().replace(' ', "_"), help);
    }
}

#[test]
fn info_tables() {
    let desk = Desk::new();
    insta::assert_snapshot!("info", desk.meas(&format!("info {}", SAMPLES.join(" "))));
}

pub(crate) fn collect_fields(path: &str, value: &Value, fields: &mut BTreeSet<String>) {
    let kind = match value {
        Value::Array(items) => {
            return items
                .iter()
                .for_each(|item| collect_fields(&format!("{path}[]"), item, fields));
        }
        Value::Object(members) if !path.ends_with("properties") => {
            return members.iter().for_each(|(name, member)| {
                collect_fields(&format!("{path}.{name}"), member, fields)
            });
        }
        Value::Object(_) => "object",
        Value::Null => "null",
        Value::Bool(_) => "boolean",
        Value::Number(_) => "number",
        Value::String(_) => "string",
    };
    fields.insert(format!("{path}: {kind}"));
}

/// The path and type of each field that `info` and `dump` give for the samples.
pub(crate) fn all_json_fields(desk: &Desk) -> BTreeSet<String> {
    let mut fields = BTreeSet::new();
    for line in desk
        .meas(
            "info --json --stats testdata/famos/* testdata/pqdif/* testdata/adf/* testdata/relic/*",
        )
        .lines()
    {
        collect_fields("info", &serde_json::from_str(line).unwrap(), &mut fields);
    }
    for sample in SAMPLES {
        collect_fields("dump", &desk.json(&format!("dump --json {sample}")), &mut fields);
    }
    fields
}

#[test]
fn json_fields() {
    let fields = all_json_fields(&Desk::new());
    insta::assert_snapshot!("json_fields", Vec::from_iter(fields).join("\n"));
}
