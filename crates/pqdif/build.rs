//! Turns the two tables into calls of the macros in `src/tag.rs` and `src/ids.rs`.

use std::{env, error::Error, fmt::Write, fs, path::Path};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// The tag whose values a type names, the type, the prefix that its constants drop, and its summary.
const ID_TYPES: &[(&str, &str, &str, &str)] = &[
    ("tagCompressionStyleID", "CompressionStyle", "ID_COMP_STYLE_", "What is compressed."),
    ("tagCompressionAlgorithmID", "CompressionAlgorithm", "ID_COMP_ALG_", "How it is compressed."),
    ("tagDataSourceTypeID", "DataSourceType", "ID_DS_TYPE_", "Where data come from."),
    ("tagVendorID", "Vendor", "ID_VENDOR_", "The maker of an instrument."),
    ("tagEquipmentID", "Equipment", "ID_EQUIP_", "The model of an instrument."),
    ("tagInstrumentTypeID", "InstrumentType", "ID_INSTR_TYPE_", "The class of an instrument."),
    ("tagPhaseID", "Phase", "ID_PHASE_", "The conductors that a channel measures."),
    ("tagQuantityTypeID", "QuantityType", "ID_QT_", "The shape of a channel's data."),
    ("tagDisturbanceCategoryID", "Disturbance", "ID_DISTURB_1159_", "An IEEE 1159 category."),
    ("tagQuantityUnitsID", "Unit", "ID_QU_", "The unit of a series."),
    ("tagValueTypeID", "ValueType", "ID_SERIES_VALUE_TYPE_", "A series' role in its channel."),
    ("tagStorageMethodID", "StorageMethod", "ID_SERIES_METHOD_", "Bits: how a series is stored."),
    ("tagHintGreekPrefixID", "GreekPrefix", "ID_GREEK_", "The prefix to display a unit with."),
    ("tagHintPreferredUnitsID", "PreferredUnits", "ID_PREFER_", "How to display magnitudes."),
    ("tagHintDefaultDisplayID", "DefaultDisplay", "ID_DEFAULT_", "How to display complex values."),
    ("tagTriggerTypeID", "TriggerType", "ID_TRIG_", "Bits: the thresholds that are in use."),
    ("tagXDTransformerTypeID", "TransformerType", "ID_XFORMER_TYPE_", "The kind of transducer."),
    ("tagTriggerMethodID", "TriggerMethod", "ID_TRIGGER_METH_", "What began an observation."),
    ("tagQuantityCharacteristicID", "Characteristic", "ID_QC_", "How a quantity is summed up."),
    ("tagQuantityMeasuredID", "Quantity", "ID_QM_", "What a channel measures."),
    ("tagChanTriggerTypeID", "ChannelTrigger", "ID_CTT_", "The change that triggered a channel."),
    ("tagSettingPhysicalConnection", "Connection", "ID_", "How an instrument is wired."),
    ("tagSagTypeID", "SagType", "ID_SAGTYPE_", "An IEEE 1668 type of sag."),
];

fn main() -> Result<()> {
    let out = env::var("OUT_DIR")?;
    fs::write(Path::new(&out).join("tags.rs"), tags(include_str!("tables/tags.tsv"))?)?;
    fs::write(Path::new(&out).join("ids.rs"), ids(include_str!("tables/ids.tsv"))?)?;
    Ok(())
}

fn rows<const COLUMNS: usize>(table: &str) -> Result<Vec<[&str; COLUMNS]>> {
    let split = |line| <[_; COLUMNS]>::try_from(str::split(line, '\t').collect::<Vec<_>>());
    let rows = table.lines().skip(1).map(split).collect::<std::result::Result<_, _>>();
    Ok(rows.map_err(|row| format!("expected {COLUMNS} columns in {row:?}"))?)
}

fn tags(table: &str) -> Result<String> {
    let mut code = String::from("tags! {\n");
    for [name, guid, shape, physical, parents, required, since] in rows(table)? {
        let (kind, content) = match (shape, physical) {
            ("collection", _) => ("Collection, None".to_owned(), shape.to_owned()),
            (_, "any") => (format!("{}, None", capitalised(shape)), format!("{shape} of any type")),
            _ => (
                format!("{}, Some(PhysicalType::{})", capitalised(shape), capitalised(physical)),
                format!("{shape} of {physical}"),
            ),
        };
        let doc = format!("`{name}`: a {content} in `{parents}`. {}", origin(since));
        let parents = parents.split(',').filter(|parent| parent.starts_with("tag"));
        let parents = parents.map(tag_constant).collect::<Vec<_>>().join(" ");
        let (constant, guid, required) = (tag_constant(name), number(guid), required == "yes");
        writeln!(code, "{doc:?} {constant} = {guid}, {name:?}, {kind}, [{parents}], {required};")?;
    }
    Ok(code + "}\n")
}

fn ids(table: &str) -> Result<String> {
    let rows = rows::<4>(table)?;
    let (mut code, mut owners) = (String::new(), String::new());
    for (tag, rust_type, prefix, doc) in ID_TYPES {
        let own: Vec<_> = rows.iter().filter(|row| row[0] == *tag).collect();
        let raw = if own.iter().any(|row| row[2].contains('-')) { "Guid" } else { "u32" };
        writeln!(code, "identifiers! {{ {doc:?} {rust_type}({raw})")?;
        for [_, name, value, since] in own {
            let short = name.strip_prefix(prefix).ok_or(format!("{name} lacks {prefix}"))?;
            let lead = if short.starts_with(char::is_numeric) { "ID_" } else { "" };
            let (constant, label) = (short.to_uppercase(), short.to_lowercase());
            let value = match raw {
                "Guid" => format!("Guid::from_u128({})", number(value)),
                _ => value.to_string(),
            };
            let doc = format!("`{name}`. {}", origin(since));
            writeln!(code, "{doc:?} {lead}{constant} = {value}, {name:?}, {label:?};")?;
        }
        code += "}\n";
        write!(owners, "{} => {rust_type}, ", tag_constant(tag))?;
    }
    Ok(format!("{code}owners! {{ {owners} }}\n"))
}

fn origin(since: &str) -> String {
    match since {
        "private" => "Private to this crate; other readers pass over it.".to_owned(),
        "1.5" => "In version 1.5.".to_owned(),
        later => format!("Since version {later}."),
    }
}

fn number(guid: &str) -> String {
    format!("0x{}", guid.replace('-', ""))
}

fn capitalised(word: &str) -> String {
    word[..1].to_uppercase() + &word[1..].to_lowercase()
}

/// `tagXDSystemSideRatio` becomes `XD_SYSTEM_SIDE_RATIO`.
fn tag_constant(name: &str) -> String {
    let name = name["tag".len()..].replace("toL", "ToL").replace("EMail", "Email");
    let letters: Vec<char> = name.chars().collect();
    let mut constant = String::new();
    for (index, letter) in letters.iter().enumerate() {
        let follows_word = index > 0 && letters[index - 1].is_lowercase();
        let begins_word = index > 0 && letters.get(index + 1).is_some_and(|c| c.is_lowercase());
        if letter.is_uppercase() && (follows_word || begins_word) {
            constant.push('_');
        }
        constant.push(letter.to_ascii_uppercase());
    }
    constant
}
