//! Edits change what they name and what depends on it, and nothing else.

use famos::{
    Result, Structure,
    model::{Channel, Property},
    structure::Value,
};

use crate::layout::*;

pub(crate) fn edited(bytes: &[u8], edit: impl FnOnce(&mut Structure) -> Result<()>) -> Vec<u8> {
    let mut structure = structure(bytes);
    edit(&mut structure).unwrap();
    written(|out| structure.write(out))
}

#[test]
fn a_new_name_changes_only_itself_and_two_lengths() {
    let before = sample("drive.dat");
    let after = edited(&before, |file| file.rename_channel("gear", "Gang für Gang"));
    assert_eq!(
        after,
        replaced(&before, "|CN,1,15,0,0,0,4,gear,", b"|CN,1,25,0,0,0,13,Gang f\xfcr Gang,")
    );
}

#[test]
fn a_longer_origin_moves_the_link_in_the_imc3_footer() {
    let before = sample("drive_imc3.dat");
    let after = edited(&before, |file| {
        file.keys_mut()
            .iter_mut()
            .find(|key| key.name() == "CO")
            .unwrap()
            .set("producer", "measure")
    });
    let link = |bytes: &[u8]| {
        (bytes.windows(4).position(|key| key == b"|RE1").unwrap() as u64).to_le_bytes()
    };
    let expected = replaced(&before, b"\x04\0meas", b"\x07\0measure");
    assert_eq!(after, replaced(&expected, link(&before), link(&expected)));
}

#[test]
fn units_and_properties_are_changed_or_added() {
    let set = |file: &mut Structure| {
        file.set_unit("a", "°C")?;
        file.set_property("a", Property::new("p", "new"))
    };
    let expected =
        |others| one_channel(&format!(r#"CR,1,0,1,0,1,2,°C|Np,1,"p" "new" 0 0{others}"#), &[1]);
    let full = one_channel(r#"CR,1,0,1,0,1,1,K|Np,1,"p" "old" 0 0,"q" "" 0 0"#, &[1]);
    assert_eq!(edited(&full, set), expected(r#","q" "" 0 0"#));
    let mut added = edited(&one_channel("", &[1]), set);
    added.retain(|byte| !b"\r\n".contains(byte));
    assert_eq!(added, expected(""));
}

#[test]
fn both_variants_take_every_edit() {
    for name in ["groups_variables.dat", "groups_variables_imc3.dat"] {
        let after = model(&edited(&sample(name), |file| {
            file.add_channel(Channel::new("new", &[5_u8, 6]).with_group(1))?;
            file.set_unit("new", "A")?;
            file.set_property("fan", Property::new("p", "1"))?;
            file.set_property("fan", Property::new("p", "2"))?;
            file.remove_channel("door")?;
            file.remove_channel("voltage")
        }));
        assert_eq!(
            (values(&after), after.warnings()),
            (vec![vec![0.0, 1.0, 1.0], vec![5.0, 6.0]], &[][..])
        );
        let [fan, new] = after.channels() else { panic!() };
        assert_eq!(fan.properties(), [Property::new("p", "2")]);
        assert_eq!((new.first().unit(), new.group(), after.variables().len()), ("A", Some(1), 3));
    }
}

#[test]
fn adding_keeps_every_byte_and_removing_takes_the_samples_out() {
    let before = sample("drive.dat");
    assert!(
        edited(&before, |file| file.add_channel(Channel::new("new", &[1.0]))).starts_with(&before)
    );
    for name in ["drive.dat", "drive_imc3.dat"] {
        let (before, mut expected) = (sample(name), values(&model(&sample(name))));
        let after = edited(&before, |file| file.remove_channel("engine_speed"));
        expected.remove(1);
        assert_eq!(values(&model(&after)), expected);
        assert!(before.len() - after.len() > 2002);
    }
}

#[test]
fn a_removed_component_leaves_its_axes_and_its_shared_buffer_to_the_others() {
    let part =
        |offset, name| format!("CC,1,1,1|CP,1,1,1,1,8,0,{offset},1,2|CN,1,0,0,0,1,{name},0,");
    let [a, b, c] = [part(0, "a"), part(1, "b"), part(2, "c")];
    let before = file(
        &format!("CG,1,3,1,1|{a}|{b}|CD,1,3,1,0,,0,0,0|Cb,1,1,0,1,1,0,3,0,3,1,0,0,|{c}"),
        &[1, 2, 3],
    );
    let after = model(&edited(&before, |file| file.remove_channel("b")));
    assert_eq!(values(&after), [[1.0], [3.0]]);
    assert_eq!(after.channels().iter().map(|c| c.sampling().step).collect::<Vec<_>>(), [1.0, 3.0]);
}

#[test]
fn a_refused_edit_changes_nothing() {
    let before = sample("drive.dat");
    let after = edited(&before, |file| {
        assert_says(file.rename_channel("sped", "v").unwrap_err(), "0 channels are named \"sped\"");
        assert_says(file.rename_channel("speed", "速度").unwrap_err(), "windows-1252 cannot hold");
        assert_says(file.set_unit("brake", "V").unwrap_err(), "analog");
        assert_says(
            file.add_channel(Channel::new("a", &[1_u8]).with_group(0)).unwrap_err(),
            "no group",
        );
        let buffers = file.keys_mut().iter_mut().find(|key| key.name() == "Cb").unwrap();
        assert_says(buffers.set("count", 2).unwrap_err(), "decides where other fields lie");
        assert_says(buffers.set("x0", f64::NAN).unwrap_err(), "cannot hold NaN");
        Ok(())
    });
    assert_eq!(after, before);
}

#[test]
fn samples_are_one_field_to_get_and_set_after_edits() {
    let channels = [Channel::new("a", b"ab"), Channel::new("b", b"cd")];
    for (variant, name) in [(famos::Variant::Format2, "CS"), (famos::Variant::Imc3, "RN")] {
        let builder = famos::Builder::new().with_variant(variant);
        let builder = channels.iter().cloned().fold(builder, famos::Builder::with_channel);
        let after = edited(&written(|out| builder.build()?.write(out)), |file| {
            file.add_channel(Channel::new("c", b"ef"))?;
            file.remove_channel("a")?;
            file.remove_channel("b")?;
            assert!(file.keys()[0].offset().is_some());
            assert_eq!(file.keys().iter().find(|key| key.name() == "CN").unwrap().offset(), None);
            let samples = file.keys_mut().iter_mut().rfind(|key| key.name() == name).unwrap();
            assert_eq!(samples.get("data"), Some(Value::from("ef")));
            samples.set("data", &[1, 2])?;
            assert_eq!(samples.get("data"), Some(Value::from(&[1, 2])));
            Ok(())
        });
        assert_eq!(values(&model(&after)), [[1.0, 2.0]]);
    }
}

#[test]
fn a_channel_in_many_buffers_is_removed_in_linear_time() {
    let count = 30_000;
    let part = |reference: usize, name| {
        let buffers =
            (0..count).map(|at| format!(",{reference},1,{},1,0,1,0,0,0,", 2 * at + reference - 1));
        let buffers: String = buffers.collect();
        format!(
            "CG,1,1,1,1|CC,1,1,1|CP,1,{reference},1,1,8,0,0,1,0\
             |Cb,1,{count},0{buffers}|CN,1,0,0,0,1,{name},0,|"
        )
    };
    let samples: Vec<u8> = (0..count).flat_map(|at| [255, (at % 251) as u8]).collect();
    let (before, started) =
        (file(&(part(1, "a") + &part(2, "b")), &samples), std::time::Instant::now());
    let after = edited(&before, |file| file.remove_channel("a"));
    assert!(started.elapsed().as_secs() < 20);
    let kept = values(&parse(&after, &famos::ReadOptions::new()).unwrap());
    assert!(kept == [(0..count).map(|at| (at % 251) as f64).collect::<Vec<_>>()]);
}

#[test]
fn a_list_of_properties_that_does_not_decode_is_not_rewritten() {
    let mut file = structure(&one_channel(r#"NL,1,65001,0x0|Np,1,"p" "°" 0 0"#, &[1]));
    assert_says(file.set_property("a", Property::new("q", "")).unwrap_err(), "would lose bytes");
}
