//! Edits of the whole file's properties, and of channels that others depend on.

use famos::{Builder, Model, Structure, Variant, model::Property};

use crate::{
    editing::edited,
    layout::*,
    other_writers::{axes, can_export},
};

/// The keys of `after` that `before` lacks, and the reverse, by name.
fn changed_keys(before: &[u8], after: &[u8]) -> [String; 2] {
    let (before, after) = (structure(before), structure(after));
    [(&after, &before), (&before, &after)].map(|(one, other)| {
        let own = one.keys().iter().filter(|key| !other.keys().contains(key));
        own.map(|key| key.name()).collect::<Vec<_>>().join(" ")
    })
}

#[test]
fn each_edit_touches_only_its_own_keys() {
    type Edit = fn(&mut Structure) -> famos::Result<()>;
    let edits: [(Edit, [&str; 2], [&str; 2]); 5] = [
        (|file| file.rename_channel("speed", "v"), ["CN", "CN"], ["CN", "CN"]),
        (|file| file.set_unit("speed", "mph"), ["CR", "CR"], ["CM", "CM"]),
        (|file| file.set_property("speed", Property::new("p", "1")), ["Np", ""], ["CP", ""]),
        (|file| file.set_file_property(Property::new("p", "1")), ["CT", ""], ["CA Ct", "CA"]),
        (
            |file| file.set_file_property(Property::new("comment", "wet")),
            ["NO", "NO"],
            ["CO CJ", "CO CJ"],
        ),
    ];
    for (edit, format_2, imc3) in edits {
        for (name, expected) in [("drive.dat", format_2), ("drive_imc3.dat", imc3)] {
            let before = sample(name);
            assert_eq!(changed_keys(&before, &edited(&before, edit)), expected, "{name}");
        }
    }
}

#[test]
fn a_property_of_the_file_is_added_or_replaced() {
    let (long, short) = (Property::new("a", "x".repeat(600)), Property::new("a", "y"));
    let other = Property::new("b", "z");
    for name in ["groups_variables.dat", "groups_variables_imc3.dat"] {
        let set = |properties: &[&Property]| {
            edited(&sample(name), |file| {
                properties.iter().try_for_each(|&property| file.set_file_property(property.clone()))
            })
        };
        assert_eq!(set(&[&long, &other, &short]), set(&[&short, &other]));
        let (before, after) = (recording(&sample(name)), model(&set(&[&short, &other, &long])));
        assert_eq!(after.properties(), [long.clone(), other.clone()]);
        let after = after.recording().unwrap();
        assert_eq!((after.variables(), after.groups()), (before.variables(), before.groups()));
    }
}

#[test]
fn a_property_in_a_list_with_no_owner_is_changed_there() {
    let with = |list: &str| [HEAD.into(), keys(list)].concat();
    let before = with(r#"Np,1,"a" "1" 0 0|CB,1,1,1,g,0,|Np,1,"a" "1" 0 0"#);
    let after = edited(&before, |file| file.set_file_property(Property::new("a", "22")));
    assert_eq!(after, with(r#"Np,1,"a" "22" 0 0|CB,1,1,1,g,0,|Np,1,"a" "1" 0 0"#));
}

#[test]
fn a_file_with_no_origin_gets_one() {
    let after =
        edited(HEAD.as_bytes(), |file| file.set_file_property(Property::new("comment", "é")));
    assert_eq!(after.trim_ascii_end(), [HEAD.into(), keys("NO,1,0,0,,1,é")].concat());
}

#[test]
fn a_property_that_the_code_page_lacks_is_refused() {
    for variant in [Variant::Format2, Variant::Imc3] {
        let before = written(|out| Builder::new().with_variant(variant).build()?.write(out));
        let after = edited(&before, |file| {
            let error = file.set_file_property(Property::new("p", "速度")).unwrap_err();
            assert_says(error, "cannot hold");
            Ok(())
        });
        assert_eq!(after, before);
    }
}

#[test]
fn a_time_channel_stays_linked_and_is_removed_last() {
    let export = model(&can_export(&[("t", "s", "t", &[3, 7]), ("rpm", "", "t", &[1, 1])]));
    for variant in [Variant::Format2, Variant::Imc3] {
        let converted: Model = export.clone().into_variant(variant).unwrap().0;
        let before = written(|out| converted.write(out));
        let renamed = edited(&before, |file| file.rename_channel("t", "time"));
        assert_eq!(axes(&recording(&renamed)), vec![("s", vec![3.0, 7.0]); 2]);
        let emptied = edited(&before, |file| {
            assert_says(file.remove_channel("t").unwrap_err(), "holds the times of others");
            file.remove_channel("rpm")?;
            file.remove_channel("t")
        });
        assert!(model(&emptied).channels().is_empty());
    }
}
