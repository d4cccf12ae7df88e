//! Edits change their own bytes and no others.

use comtrade::{Files, Part, ReadOptions, Structure};

use crate::{exercise::as_files, support::*};

fn edited(before: Files, edit: impl FnOnce(&mut Structure) -> comtrade::Result<()>) -> Files {
    let mut structure = Structure::parse_files(&before, &ReadOptions::new()).unwrap();
    edit(&mut structure).unwrap();
    as_files(structure.parts(), |part, out| structure.write_part(part, out))
}

#[test]
fn texts_are_replaced_within_their_padding() {
    let before = config(&[(",VA,", ", VA  ,"), ("0.5", "5.000e-001")]);
    let after = edited(files(&before, DATA), |record| {
        record.set_station("Süd")?;
        record.set_device("")?;
        record.rename_channel(0, "U1")?;
        record.rename_channel(2, "open")?;
        record.set_unit(1, "kA")
    });
    let expected = before.replace("Mill Road,Relay 7", "Süd,").replace("VA", "U1");
    assert_eq!(after, files(expected.replace("trip", "open").replace(",,A,", ",,kA,"), DATA));
}

#[test]
fn a_removed_channel_takes_its_samples_along() {
    let remove = |config: &str, data: &[u8], index| {
        edited(files(config, data), |record| record.remove_channel(index).map(drop))
    };
    let no_voltage =
        [("3,2A", "2,1A"), ("1,VA,A,Bus 1,kV,0.5,1,0,-32767,32767,20,0.1,P\r\n2,", "1,")];
    let text = "1,0,-4,0\r\n2,1000,8,1\r\n3,2000,12,1\r\n";
    assert_eq!(remove(CONFIG, DATA.as_bytes(), 0), files(config(&no_voltage), text));

    let of_binary = config(&[("ASCII", "BINARY")]);
    let no_trip = of_binary.replace("3,2A,1D", "2,2A,0D").replace("1,trip,,,0\r\n", "");
    let rows: Vec<u8> = binary16().chunks(14).flat_map(|row| row[..12].to_vec()).collect();
    assert_eq!(remove(&of_binary, &binary16(), 2), files(no_trip, rows));
}

#[test]
fn a_cff_states_the_new_size_of_its_data() {
    let pair = files(config(&[("ASCII", "BINARY")]), binary16());
    let mut cff = Vec::new();
    Structure::parse_files(&pair, &ReadOptions::new()).unwrap().write(&mut cff).unwrap();
    assert!(String::from_utf8_lossy(&cff).contains("--- file type: DAT BINARY: 42 ---\r\n"));
    let mut structure = Structure::parse(cff.into(), &ReadOptions::new()).unwrap();
    assert_eq!(as_files(structure.parts(), |part, out| structure.write_part(part, out)), pair);

    structure.remove_channel(1).unwrap();
    let mut cff = Vec::new();
    structure.write(&mut cff).unwrap();
    assert!(String::from_utf8_lossy(&cff).contains("--- file type: DAT BINARY: 36 ---\r\n"));
}

#[test]
fn impossible_edits_are_refused() {
    let latin = [b"\xe9", CONFIG.as_bytes()].concat();
    let record = files(latin, DATA).with(Part::Information, "[Public Analog_Channel_#2]");
    let mut record = Structure::parse_files(&record, &ReadOptions::new()).unwrap();
    for name in ["a,b", "a\nb", "Ток"] {
        assert!(record.rename_channel(0, name).is_err(), "{name}");
    }
    assert!(record.rename_channel(3, "x").is_err() && record.set_unit(2, "V").is_err());
    assert!(record.remove_channel(0).unwrap()[0].message().contains("old numbers"));
    record.remove_channel(0).unwrap();
    assert!(record.remove_channel(0).is_err());
}
