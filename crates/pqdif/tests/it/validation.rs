//! Each kind of finding, with its path.

use pqdif::{Tag, ids::ValueType, structure::Vector};

use crate::{files::*, spec};

const CHANNEL: [Tag; 2] = [Tag::CHANNEL_INSTANCES, Tag::ONE_CHANNEL_INST];

#[track_caller]
fn assert_only_finding(file: &[u8], expected: &str) {
    let model = parse(file).unwrap();
    assert_eq!(messages(&model.validate().unwrap()), [expected]);
    assert_eq!(model.warnings(), []);
    assert_eq!(model.difference(&reread(&model)).unwrap(), None);
}

#[test]
fn a_missing_tag() {
    let path = [Tag::CHANNEL_DEFNS, Tag::ONE_CHANNEL_DEFN];
    assert_only_finding(
        &edited(&sample("minimal"), 1, &path, without(Tag::PHASE_ID)),
        "tagRecDataSource[0]/tagChannelDefns/tagOneChannelDefn[0]: the required tagPhaseID is missing",
    );
}

#[test]
fn settings_with_no_channel_settings_array() {
    assert_only_finding(
        &edited(&sample("feeder"), 2, &[], without(Tag::CHANNEL_SETTINGS_ARRAY)),
        "tagRecMonitorSettings[0]: the required tagChannelSettingsArray is missing",
    );
}

#[test]
fn a_wrong_type() {
    assert_only_finding(
        &edited(&sample("minimal"), 2, &CHANNEL, |c| c.set(Tag::CHANNEL_DEFN_IDX, 0_i16)),
        "tagRecObservation[0]/tagChannelInstances/tagOneChannelInst[0]/tagChannelDefnIdx: \
         expected a scalar of UINT4, found a scalar of INT2",
    );
}

#[test]
fn dangling_indices() {
    let path = [Tag::CHANNEL_SETTINGS_ARRAY, Tag::ONE_CHANNEL_SETTING];
    assert_only_finding(
        &edited(&sample("series-kinds"), 2, &path, |s| s.set(Tag::CHANNEL_DEFN_IDX, 5_u32)),
        "tagRecMonitorSettings[0]/tagChannelSettingsArray/tagOneChannelSetting[0]: \
         tagChannelDefnIdx is 5, but there are only 5 channel definitions",
    );
    let triggers = Vector::from_series(&[0_u32, 1]).unwrap();
    assert_only_finding(
        &edited(&sample("minimal"), 2, &[], |root| root.set(Tag::CHANNEL_TRIGGER_IDX, triggers)),
        "tagRecObservation[0]: tagChannelTriggerIdx is 1, but there are only 1 channels",
    );
}

#[test]
fn a_wrong_checksum() {
    let file = spec::patched(sample("minimal"), 196 + 44, 1);
    let expected =
        "tagRecDataSource[0]: the checksum is neither the Adler-32 nor the CRC-32 of the body";
    assert_only_finding(&file, expected);
    assert_eq!(parse(&file).unwrap().validate().unwrap()[0].offset(), Some(196));
}

#[test]
fn a_dangling_channel_is_an_error_only_if_no_other_can_be_read() {
    let dangle = |name, record| {
        edited(&sample(name), record, &CHANNEL, |c| c.set(Tag::CHANNEL_DEFN_IDX, 106_u32))
    };
    assert_eq!(
        parse(&dangle("minimal", 2)).unwrap_err().to_string(),
        "no channel can be read: tagRecObservation[0]/tagChannelInstances/tagOneChannelInst[0]: \
         expected the index of one of the 1 channel definitions, found 106 (at byte 972)"
    );
    pqdif::dump(&dangle("minimal", 2).into(), &pqdif::ReadOptions::new(), &mut drop).unwrap();

    let model = parse(&dangle("feeder", 3)).unwrap();
    assert!(model.warnings()[0].message().ends_with("found 106; it is left out"));
    assert_eq!(model.validate().unwrap(), model.warnings());
    assert_eq!(channels(&model)[0].id(), "0/1/1");
}

#[test]
fn repeated_warnings_are_counted() {
    let model =
        parse(&file_of(&records(&vec![vec![(ValueType::VAL, 0, stored(&[1]))]; 30]))).unwrap();
    assert_eq!(messages(model.warnings())[5..], ["25 more: unclear storage methods"]);
    let findings = model.validate().unwrap();
    assert_eq!(
        findings.iter().filter(|finding| finding.message().contains("is unclear")).count(),
        30
    );
}
