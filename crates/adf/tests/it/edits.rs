//! Changing, comparing and merging files.

use std::time::{Duration, SystemTime};

use adf::{Bound, Builder, Model, Quantity, ReadOptions, Structure, structure::Content};

use crate::support::*;

fn structure(bytes: &[u8]) -> Structure {
    Structure::parse(bytes.to_vec().into(), &ReadOptions::new()).unwrap()
}

#[test]
fn one_changed_field_changes_only_its_bytes() {
    let original = sample("substation.adf");
    let mut edited = structure(&original);
    let entry = edited.entry_mut("CellCorder/Station battery/Data/20250318").unwrap();
    let start = entry.offset().unwrap() as usize;
    let Content::Data(data) = entry.content_mut() else { panic!("not a set") };
    let cell = &mut data.cells_mut()[2];
    *cell = cell.with_word(Quantity::InternalResistance, 0x1234).unwrap();
    let (mut before, mut after) = (Vec::new(), Vec::new());
    structure(&original).write(&mut before).unwrap();
    edited.write(&mut after).unwrap();

    let changed = Vec::from_iter((0..after.len()).filter(|&at| before[at] != after[at]));
    assert_eq!((before.len(), changed.len()), (after.len(), 2));
    assert_eq!(after[changed[0]..][..2], [0x34, 0x12]);
    assert_eq!(original[start + 48..][..2], before[changed[0]..][..2]);
    let difference = structure(&original).difference(&structure(&after)).unwrap();
    assert!(difference.ends_with("/Data/20250318: the streams differ at their byte 48"));
    let difference = parse(&original).unwrap().difference(&parse(&after).unwrap()).unwrap();
    assert_eq!(
        difference.unwrap(),
        "battery \"Station battery\": set \"20250318\" differs in cell 3"
    );
}

#[test]
fn foreign_entries_and_metadata_are_kept_and_compared() {
    let streams = [
        ("/Other/Deep/s", &b"1"[..]),
        ("/cellcorder/loose", b"2"),
        ("/cellcorder/B/Data/Old/s", b"3"),
    ];
    let moment = SystemTime::UNIX_EPOCH + Duration::new(1_000_000_000, 700);
    let mut file = container(cfb::Version::V4, &streams);
    file.set_storage_clsid("/Other", "12345678-9abc-def0-1234-56789abcdef0".parse().unwrap())
        .unwrap();
    file.set_state_bits("/Other/Deep/s", 5).unwrap();
    file.set_created_time("/cellcorder/B/Data", moment).unwrap();
    let original = close(file);

    let rebuilt = written(&parse(&original).unwrap());
    let mut file = open_strictly(&rebuilt);
    assert_eq!(file.version(), cfb::Version::V4);
    assert_eq!(file.entry("/Other").unwrap().clsid().as_u128() >> 96, 0x1234_5678);
    assert_eq!(file.entry("/Other/Deep/s").unwrap().state_bits(), 5);
    assert_eq!(file.entry("/cellcorder/B/Data").unwrap().created(), moment);
    assert_eq!(structure(&original).difference(&structure(&rebuilt)), None);

    file.set_modified_time("/Other/Deep", moment).unwrap();
    let touched = close(file);
    assert!(
        structure(&original)
            .difference(&structure(&touched))
            .unwrap()
            .contains("Deep: the class id")
    );
    let mut file = open_strictly(&rebuilt);
    file.remove_stream("/cellcorder/loose").unwrap();
    let difference = parse(&original).unwrap().difference(&parse(&close(file)).unwrap()).unwrap();
    assert!(difference.unwrap().ends_with("loose: only one of the files has it"));
}

#[test]
fn edits_keep_the_layouts() {
    let streams =
        [("Data/45366", &[0; 4648][..]), ("Bounds", &[0; 352]), ("Comments", b"\x03\0\0\0old")];
    let mut model = model(&streams);
    let battery = &mut model.batteries_mut()[0];
    battery.add_readings(&visit("2024-03-16", &[2.25])).unwrap();
    assert_fails(battery.add_readings(&visit("2024-03-15", &[2.25])), "already, \"45366\"");
    assert_eq!(battery.remove_readings("45366").unwrap().date(), Some(time("2024-03-15")));
    assert!(battery.remove_readings("45366").is_none());
    battery.set_bound(Quantity::InternalResistance, Some(Bound::new(0.0, 0.0, 450.0))).unwrap();
    battery.set_bound(Quantity::Voltage, Some(Bound::new(2.2, 0.0, 0.0))).unwrap();
    battery.set_bound(Quantity::Voltage, None).unwrap();
    battery.set_comments("newer").unwrap();
    battery.set_location("Shed").unwrap();

    let file = written(&model);
    let (set, bounds) = (stream(&file, "B/Data/45367"), stream(&file, "B/Bounds"));
    assert_eq!((set.len(), &set[6..8]), (4648, &2250_u16.to_le_bytes()[..]));
    assert_eq!((bounds.len(), &bounds[44..52]), (352, &450_f64.to_le_bytes()[..]));
    assert_eq!((bounds[40], bounds[84]), (0, 1));
    assert_eq!(stream(&file, "B/Comments"), b"\x05\0\0\0newer");
    assert_eq!(stream(&file, "B/Header").len(), 268);
    assert!(!open_strictly(&file).exists("/CellCorder/B/Data/45366"));
}

#[test]
fn merging_joins_batteries_of_one_name() {
    let first = model(&[("Data/45366", &set(&[2250])), ("Comments", b"spring")]);
    let later = |location| {
        let battery =
            Builder::new().with_battery("b", 2).with_location(location).with_comments("autumn");
        battery
            .with_bound(Quantity::Voltage, Bound::new(2.2, 0.0, 2.3))
            .with_readings(visit("2024-03-15", &[2.25]))
    };
    let second = later("Shed")
        .with_user_stream("Tag", "42")
        .with_readings(visit("2024-09-15", &[2.21, 2.22]));
    let third = later("Barn").with_battery("A", 1);
    let merged =
        Model::merge(vec![first, second.build().unwrap(), third.build().unwrap()]).unwrap();
    assert_warns(merged.warnings(), &["\"Header\" of \"b\"; the first is kept"]);

    let merged = parse(&written(&merged)).unwrap();
    let [other, battery] = merged.batteries() else { panic!("not two batteries") };
    assert_eq!((other.name(), set_names(battery)), ("A", vec!["45366", "45550"]));
    assert_eq!(volts(&battery.readings()[1]), [Some(2.21), Some(2.22)]);
    assert_eq!(
        (battery.location().unwrap(), battery.comments().unwrap()),
        ("Shed".into(), "spring\nautumn".into())
    );
    assert_eq!(battery.bound(Quantity::Voltage).unwrap().high(), Some(2.3));
    assert_eq!(Vec::from_iter(battery.user_streams()), [("Tag", "42".into())]);
}

#[test]
fn a_header_from_another_file_takes_the_date_width_of_the_sets() {
    let files = vec![model(&[("Data/45366", &[0; 4648])]), model(&[("Header", &header(256))])];
    let merged = parse(&written(&Model::merge(files).unwrap())).unwrap();
    assert_warns(merged.warnings(), &[]);
    assert_eq!(merged.batteries()[0].cell_count(), 256);
}

#[test]
fn merging_refuses_contradictions() {
    let file = |cells, volts| {
        Builder::new()
            .with_battery("B", cells)
            .with_readings(visit("2024-03-15", &[volts]))
            .build()
            .unwrap()
    };
    assert_fails(
        Model::merge(vec![file(2, 2.25), file(2, 2.26)]),
        "\"20240315\": another file has different",
    );
    assert_fails(
        Model::merge(vec![file(2, 2.25), file(3, 2.25)]),
        "2 cells in one file and 3 in another",
    );
    let headerless = model(&[("Data/45000", &set(&[2250; 3]))]);
    assert_fails(
        Model::merge(vec![headerless, file(2, 2.25)]),
        "3 cells in one file and 2 in another",
    );
}

#[test]
fn merging_needs_a_file() {
    assert_fails(Model::merge(Vec::new()), "no file to merge");
}

#[test]
fn comments_are_merged_by_whole_lines() {
    for (first, second, joined) in [
        ("Replace cell 12", "Replace cell 1", "Replace cell 12\nReplace cell 1"),
        ("cell 1", "Replace cell 1", "cell 1\nReplace cell 1"),
        ("a\r\nb\r\nc", "b \r\n", "a\nb\nc"),
        ("b", "a\r\nb", "a\nb"),
        ("May\r\nfine", "June\r\nfine", "May\nfine\nJune\nfine"),
        (" ", "a", "a"),
    ] {
        let files = [first, second].map(|text| model(&[("Comments", text.as_bytes())]));
        assert_eq!(Model::merge(files.into()).unwrap().batteries()[0].comments().unwrap(), joined);
    }
}

#[test]
fn merging_keeps_a_files_sets_of_one_day() {
    let morning = ("Data/20240515090000", &set(&[2250])[..]);
    let both = || model(&[morning, ("Data/20240515150000", &set(&[2240]))]);
    let earlier = model(&[("Data/20240315", &set(&[2260]))]);
    for (files, count) in [
        ([both(), both()], 2),
        ([both(), model(&[morning])], 2),
        ([model(&[morning]), both()], 2),
        ([earlier, both()], 3),
    ] {
        let merged = Model::merge(files.into()).unwrap();
        assert_warns(merged.warnings(), &[]);
        let merged = parse(&written(&merged)).unwrap();
        let battery = &merged.batteries()[0];
        assert_eq!(set_names(battery)[count - 2..], ["20240515090000", "20240515150000"]);
        assert_eq!(volts(&battery.readings()[count - 1]), [Some(2.24)]);
    }
    let other = model(&[("Data/20240515", &set(&[2230]))]);
    assert_fails(Model::merge(vec![both(), other]), "another file has different");
}

#[test]
fn merging_names_a_time_of_day_that_it_drops() {
    let files =
        ["Data/20240315", "Data/20240615093000"].map(|path| model(&[(path, &set(&[2250]))]));
    let merged = Model::merge(files.into()).unwrap();
    assert_warns(merged.warnings(), &["the set of 2024-06-15T09:30:00 is named \"20240615\""]);
}

#[test]
fn no_new_header_turns_an_unread_stream_into_readings() {
    let (known, odd) = (set(&[2250, 2250]), [1; 77]);
    let streams = [("Data/20240101", &known[..]), ("Data/odd", &odd)];
    let mut headless = salvage(&file(&streams)).unwrap();
    let counted = model(&[("Header", &header(2))]);
    for pair in [[&headless, &counted], [&counted, &headless]] {
        assert_fails(Model::merge(pair.map(Model::clone).to_vec()), "\"odd\" could not be read");
    }
    assert_fails(headless.batteries_mut()[0].set_location("here"), "\"odd\" could not be read");
}

#[test]
fn quantities_have_short_names() {
    let parsed = ["resistance", "SG", "temp"].map(|name| name.parse::<Quantity>().unwrap());
    assert_eq!(
        parsed,
        [Quantity::InternalResistance, Quantity::SpecificGravity, Quantity::Temperature]
    );
}
