//! What each descriptive key of format 2 means.

use famos::{
    Encoding, ErrorKind, ReadOptions, Variant,
    meas_core::{Value, names},
    model::{PropertyKind, SummerTime},
};

use crate::layout::*;

#[test]
fn variants_are_told_apart_and_format_1_is_refused_by_name() {
    assert_eq!(Variant::of(HEAD.as_bytes()), Some(Variant::Format2));
    assert_eq!(Variant::of(b"|imc3,1;"), Some(Variant::Imc3));
    assert!(famos::sniff(b"|CF,1;") && !famos::sniff(b"RIFF"));
    let old = refusal(b"|CF,1;|NO,1,x;");
    assert_eq!(old.kind(), ErrorKind::Unsupported);
    assert_says(old, "format 1");
    assert_eq!(refusal(b"time,speed").kind(), ErrorKind::NotThisFormat);
}

#[test]
fn units_come_through_whole() {
    for (stored, unit) in
        [("2,°C", "°C"), ("7,m/s, ;N", "m/s, ;N"), ("4,\"mbar\"", "mbar"), ("3,\"a\"", "\"a\"")]
    {
        let file = one_channel(&format!("CR,1,0,0,0,1,{stored}"), &[1]);
        assert_eq!(recording(&file).channels()[0].unit(), unit);
    }
}

#[test]
fn padding_and_line_breaks_are_read_and_kept() {
    let file =
        b"|CF,2,1,1;|CK,1,3,1,1; \r\n|CG,1,  005 ,1,1,1;|CD,1,26,  5.0E-01 ,1,  1,s,0,0,  0;\n\
        |CC,1,3,1,1;|CP,1,15,1,1,1,8,0,0,1,0;|CN,1,12,0,0,0,1,a,0,;\
        |Cb,1,  22,1,0,1,1,0,3,0,3,1,2,0,;|CS,1,     8,   1,|;,;\r\n";
    let channel = &recording(file).channels()[0].clone();
    assert_eq!(numbers(channel.values()), [124.0, 59.0, 44.0]);
    assert_eq!(numbers(channel.x().values()), [2.0, 2.5, 3.0]);
}

#[test]
fn the_code_page_governs_the_origin_before_it() {
    let file = [HEAD.into(), keys("NO,1,1,2,\u{c4}\u{e0},1,c|NL,1,1251,0x419")].concat();
    let read = model(&file);
    assert_eq!((read.producer(), read.is_computed(), read.language()), ("Да", true, 0x419));
    assert_eq!(read.recording().unwrap().properties().text(names::COMMENT), Some("c"));
    let options = ReadOptions::new().with_encoding(Encoding::WINDOWS_1252);
    assert_eq!(parse(&file, &options).unwrap().producer(), "Äà");
    assert_says(&model(&replaced(&file, "1251", "1111")).warnings()[0], "code page is unknown");
}

#[test]
fn trigger_times_add_up_and_keep_their_zone() {
    let start = |file: &[u8]| model(file).channels()[0].start().map(|start| start.to_string());
    let with = |time: &str| one_channel(time, &[1]);
    assert_eq!(start(&with("")), None);
    assert_eq!(start(&with("NT,1,31,12,2019,23,59,60.0")).unwrap(), "2020-01-01T00:00:00");
    let zoned = with("NT,2, 1, 7,2020, 8, 0,1.25,-300,2");
    assert_eq!(start(&zoned).unwrap(), "2020-07-01T08:00:01.250-05:00");
    assert_eq!(model(&zoned).channels()[0].summer_time(), SummerTime::Yes);
    let recorder = replaced(
        &with("NT,1,1,1,1980,0,0,0"),
        keys("Cb,1,1,0,1,1,0,1,0,1,1,0,0,"),
        keys("Cb,1,1,0,1,1,0,1,0,1,1,0,8.64005E4,"),
    );
    assert_eq!(start(&recorder).unwrap(), "1980-01-02T00:00:00.500");
    assert_says(&model(&with("NT,1,30,2,2020,0,0,0")).warnings()[0], "no such date");
}

#[test]
fn groups_texts_and_single_values_with_their_properties() {
    let single = |format: &str, value: &[u8]| {
        key(
            "CI,1",
            [b"1,", format.as_bytes(), b",1,v,", value, b",1,V,0,,", &f64s(&[86_400.0])].concat(),
        )
    };
    let file = [
        HEAD.into(),
        keys(
            r#"CB,1,1,3,rig,4,left|Np,1,"mass" "2.5" 2 6|CT,1,1,1,t,3,a,b,0,|Np,1,"say" "a ""b"", c" 0 0"#,
        ),
        keys("CT,2,0,1,l,2,1,x,0,,1,c"),
        single("1", &[200]),
        single("11", &[3, 0]),
        single("7", &1.5_f32.to_le_bytes()),
    ];
    let model = model(&file.concat());
    let mass = &model.groups()[0].properties()[0];
    assert_eq!(
        (mass.kind(), mass.is_hidden(), mass.is_read_only()),
        (PropertyKind::Real, true, true)
    );
    let recording = model.recording().unwrap();
    let variables = recording.variables();
    let contents: Vec<Value> = variables.iter().map(|variable| variable.value().clone()).collect();
    let list = Value::List(vec!["x".into(), "".into()]);
    assert_eq!(contents, ["a,b".into(), list, 200.into(), true.into(), 1.5.into()]);
    assert_eq!(variables[0].properties().text("say"), Some("a \"b\", c"));
    assert_eq!(variables[0].group().unwrap().properties().get("mass"), Some(&Value::Real(2.5)));
    assert_eq!(
        (variables[2].unit(), variables[2].time().unwrap().to_string()),
        ("V", "1980-01-02T00:00:00".into())
    );
}

#[test]
fn properties_and_display_hints_belong_to_the_channel() {
    let before = one_channel(r#"ND,1,255,128,0,-1,1E1|Np,1,"n" "7" 1 0,"on" "1" 5 0"#, &[1]);
    let name = keys("CN,1,0,0,0,1,a,0,");
    let file = replaced(&before, &name, [name.clone(), keys(r#"Np,1,"at" "60" 3 0"#)].concat());
    let recording = recording(&file);
    let found: Vec<_> =
        recording.channels()[0].properties().iter().map(|(n, v)| format!("{n}={v}")).collect();
    assert_eq!(
        found,
        ["n=7", "on=true", "at=1980-01-01T00:01:00", "color=#ff8000", "y_min=-1", "y_max=10"]
    );
}

#[test]
fn axes_hold_for_later_components_until_the_field_ends() {
    let part = |name| format!("CC,1,1,1|CP,1,1,1,1,8,0,0,1,0|CN,1,0,0,0,1,{name},0,");
    let [a, b, c, d] = ["a", "b", "c", "d"].map(part);
    let list = format!(
        "CG,1,3,1,1|CD,1,2,1,0,,0,0,0|{a}|{b}|CD,1,3,1,0,,0,0,0|{c}|CG,1,1,1,1|{d}|Cb,1,1,0,1,1,0,1,0,1,1,0,0,"
    );
    let steps: Vec<_> =
        model(&file(&list, &[1])).channels().iter().map(|c| c.sampling().step).collect();
    assert_eq!(steps, [2.0, 3.0, 3.0, 1.0]);
}

#[test]
fn an_increment_lets_files_be_appended() {
    let part = |group: &str, sample| {
        let file = one_channel("", &[sample]);
        let file = replaced(&file, "|CN,1,12,0", "|CN,1,12,1");
        [keys(&format!("CB,1,1,1,{group},0,")), file[HEAD.len()..].to_vec()].concat()
    };
    let model = model(&[HEAD.into(), part("x", 5), keys("Ca,1,10,0"), part("y", 6)].concat());
    assert_eq!(values(&model), [[5.0], [6.0]]);
    assert_eq!(model.channels().iter().map(|c| c.group()).collect::<Vec<_>>(), [Some(0), Some(1)]);
}

#[test]
fn unknown_keys_are_kept_and_critical_ones_warn() {
    let model = model(&one_channel("Nx,1,a;b|Cx,3,?|NU,1,2,id,\0,;|NE,1,rules", &[1]));
    let kept: Vec<_> = model.other_keys().iter().map(|key| key.name()).collect();
    assert_eq!(kept, ["Nx", "Cx"]);
    assert_eq!(model.warnings().len(), 1);
    assert_says(&model.warnings()[0], "key Cx, version 3: it is critical but unknown");
    assert_eq!(
        (model.user_data()[0].identifier(), model.user_data()[0].data()),
        ("id", &b"\0,;"[..])
    );
    assert_eq!(model.extraction_rules(), Some(&b"rules"[..]));
}

#[test]
fn repeated_warnings_are_counted() {
    let model = model(&one_channel(&"Cx,1,|".repeat(100), &[1]));
    assert_eq!(model.warnings().len(), 6);
    assert_says(&model.warnings()[5], "95 more");
}

#[test]
fn the_dump_shows_all_before_the_damage() {
    let file = [HEAD.into(), keys("CB,1,1,2,°C,0,"), b"|CG,1,9,1;".to_vec()].concat();
    let mut lines = Vec::new();
    let result = famos::dump(&file.into(), &ReadOptions::new(), &mut |entry| {
        lines.push(format!(
            "{:?} {:?} {}: {}",
            entry.offset(),
            entry.size(),
            entry.name(),
            entry.value()
        ));
    });
    assert_eq!(lines[2], "Some(22) Some(18) CB,1 group: index=1 name=\"°C\" comment=\"\"");
    assert_eq!(
        result.unwrap_err().to_string(),
        "key CG: expected 9 bytes and a semicolon, found the end of the file after 2 (at byte 40)"
    );
}

#[test]
fn bytes_that_are_no_text_warn() {
    for more in ["CR,1,0,1,0,1,2,°C", "NO,1,0,1,°,0,", r#"Np,1,"p" "°" 0 0"#] {
        assert_warns(
            &model(&one_channel(&format!("NL,1,65001,0x0|{more}"), &[1])),
            &[1.0],
            "U+FFFD",
        );
    }
}

#[test]
fn properties_are_read_under_a_code_page_that_lacks_ascii() {
    let read = model(&one_channel(r#"NL,1,1200,0|Np,1,"probe" "100:1" 0 0"#, &[1]));
    assert_eq!(read.channels()[0].properties()[0].value(), "100:1");
}
