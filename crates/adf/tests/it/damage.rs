//! Other files, cut files and hostile containers.

use adf::{ErrorKind, Limit, Limits, Model, ReadOptions, Structure};
use cfb::Version;

use crate::support::*;

const LEFT: usize = 68;
const CHILD: usize = 76;
const FIRST_SECTOR: usize = 116;
const LENGTH: usize = 120;

/// Where the directory entry with this name begins.
fn entry_at(file: &[u8], name: &str) -> usize {
    let name = words(&Vec::from_iter(name.encode_utf16().chain([0])));
    file.chunks(128).position(|entry| entry.starts_with(&name)).unwrap() * 128
}

fn first_sector(file: &[u8], name: &str) -> [u8; 4] {
    *file[entry_at(file, name) + FIRST_SECTOR..].first_chunk().unwrap()
}

fn patched(file: &[u8], name: &str, field: usize, value: impl AsRef<[u8]>) -> Vec<u8> {
    let mut copy = file.to_vec();
    put(&mut copy, entry_at(file, name) + field, value);
    copy
}

fn two_sets(version: Version) -> Vec<u8> {
    let streams = [
        ("/CellCorder/B/Data/45366", &set(&[2250])[..]),
        ("/CellCorder/B/Data/45367", &set(&[2260])),
        ("/CellCorder/B/Header", &header(1)),
        ("/CellCorder/B/Bounds", &[0; 328]),
    ];
    close(container(version, &streams))
}

#[test]
fn other_files_are_named() {
    let compound = |name| close(container(Version::V3, &[(name, &b"x"[..])]));
    let cases = [
        (compound("/WordDocument"), "this is a Word document"),
        (compound("/Workbook"), "this is an Excel workbook"),
        (compound("/CellCorder"), "another kind of OLE2 compound file"),
        (b"DOS\x01\0\0".to_vec(), "this is an Amiga disk image"),
        (b"\xC0\xA8\xA3\xA9ADF Database Version B02012>".to_vec(), "a CGNS database"),
        (b"GRID1.2\0".to_vec(), "ArcInfo grid"),
        (b"hello".to_vec(), "found \"hello\""),
        (Vec::new(), "empty"),
    ];
    for (bytes, message) in cases {
        assert_eq!(assert_fails(parse(&bytes), message).kind(), ErrorKind::NotThisFormat);
        assert_eq!(adf::sniff(&bytes), bytes.len() > 512);
    }
}

#[test]
fn a_cut_gives_an_error_or_a_correct_part() {
    // Two sets with room for 64 cells, so that the first is whole long before the end.
    let small =
        file(&[("Data/45366", &set(&[2250])[..1193]), ("Data/45367", &set(&[2260])[..1193])]);
    let mut parts_with_values = 0;
    for file in [sample("aligned-day-numbers.adf"), small] {
        let whole = parse(&file).unwrap();
        let channels = whole.recording().unwrap();
        for len in 0..file.len() {
            let is_whole = |model: &Model| model.difference(&whole).unwrap().is_none();
            let error = match parse(&file[..len]) {
                Ok(model) if is_whole(&model) => continue,
                outcome => outcome.unwrap_err(),
            };
            assert!(error.offset().is_some(), "{len}: {error}");
            let part = salvage(&file[..len]);
            assert_eq!(part.is_ok(), error.is_salvageable(), "{len}: {error}");
            let Ok(part) = part else { continue };
            assert!(part.warnings()[0].message().starts_with("salvage"));
            let part = part.recording().unwrap();
            parts_with_values += usize::from(!part.channels().is_empty());
            for channel in part.channels() {
                let original = channels.channel(channel.id()).unwrap();
                assert!(channel.values().has_same_values(original.values()).unwrap());
            }
        }
    }
    assert!(parts_with_values > 0);
}

#[test]
fn a_half_copied_file_of_ours_keeps_the_sets_before_the_cut() {
    let file = sample("substation.adf");
    let part = salvage(&file[..file.len() * 2 / 3]).unwrap();
    assert_eq!(set_names(&part.batteries()[0]), ["20240917", "20250318"]);
    assert!(
        part.batteries()[0].header_record().is_some()
            && part.batteries()[0].bounds_record().is_some()
    );
}

#[test]
fn huge_lengths_are_refused_and_cost_only_their_stream() {
    for (version, length) in
        [(Version::V3, 1_u64 << 31), (Version::V4, 1 << 31), (Version::V4, 1 << 63)]
    {
        let file = patched(&two_sets(version), "45366", LENGTH, length.to_le_bytes());
        let error = assert_fails(parse(&file), &format!("\"45366\": expected {length} bytes"));
        assert_eq!(error.offset(), Some(entry_at(&file, "45366") as u64));
        assert_eq!(set_names(&salvage(&file).unwrap().batteries()[0]), ["45367"]);

        let file = patched(&two_sets(version), "Root Entry", LENGTH, length.to_le_bytes());
        assert_fails(parse(&file), "the mini stream");
    }
}

#[test]
fn huge_numbers_in_the_containers_header_do_no_harm() {
    let file = two_sets(Version::V3);
    for offset in (24..84).step_by(4) {
        let mut copy = file.clone();
        put(&mut copy, offset, (1_u32 << 31).to_le_bytes());
        if let Ok(model) = parse(&copy) {
            assert_eq!(model.difference(&parse(&file).unwrap()).unwrap(), None, "{offset}");
        }
    }
}

#[test]
fn sectors_serve_once() {
    let file = two_sets(Version::V3);
    for (name, other) in [("45366", "45367"), ("Header", "Bounds")] {
        let shared = patched(&file, name, FIRST_SECTOR, first_sector(&file, other));
        assert_eq!(parse(&shared).unwrap_err().kind(), ErrorKind::Damaged);
        // Nothing tells which of the two owns the sectors.
        let part = salvage(&shared).unwrap();
        let battery = &part.batteries()[0];
        let expected = if name == "Header" { (2, false) } else { (0, true) };
        assert_eq!((battery.readings().len(), battery.header_record().is_some()), expected);
    }
    let (mut looping, sector) = (file.clone(), first_sector(&file, "45366"));
    put(&mut looping, 512 + 4 * (u32::from_le_bytes(sector) as usize + 3), sector);
    assert_fails(parse(&looping), "for a second time");
}

#[test]
fn bad_links_and_names_lose_nothing_silently() {
    let file = two_sets(Version::V3);
    for link in [0, 1, 1 << 31, 0xFFFF_FFFC_u32] {
        for (name, field) in [("45367", LEFT), ("Data", CHILD), ("Root Entry", LEFT)] {
            let error =
                assert_fails(parse(&patched(&file, name, field, link.to_le_bytes())), "a link");
            assert_eq!(error.offset(), Some((entry_at(&file, name) + field) as u64));
        }
    }
    assert_fails(parse(&patched(&file, "45367", 8, "6")), "a name of its own");
    let dots = patched(&patched(&file, "B", 64, [6]), "B", 0, ".\0.");
    assert_fails(parse(&dots), "found \"..\"");
}

#[test]
fn each_limit_is_named() {
    let read = |limit, value| {
        let options = ReadOptions::new().with_limits(Limits::default().with(limit, value));
        Model::parse(two_sets(Version::V3).into(), &options.with_salvage(true))
    };
    for (limit, needed) in [(Limit::Depth, 4), (Limit::Elements, 7), (Limit::Channels, 16)] {
        assert!(read(limit, needed).is_ok());
        assert_eq!(read(limit, needed - 1).unwrap_err().limit(), Some(limit));
    }
}

/// A file of `count` storages, of which each links to the next by the field at `link`.
fn chain_of_storages(count: u32, link: usize) -> Vec<u8> {
    let mut file = close(container(Version::V4, &[("/CellCorder/s", &[][..])]));
    let root = file[entry_at(&file, "Root Entry")..][..256].to_vec();
    let (sectors, end) = ((count + 2).div_ceil(32), 0xFFFF_FFFE_u32);
    let tables = sectors / 1000 + 1;
    file.truncate(4096);
    put(&mut file, 44, [tables, tables].map(u32::to_le_bytes).concat());
    put(&mut file, 76, Vec::from_iter((0..tables).flat_map(u32::to_le_bytes)));
    let links = (0..tables).map(|_| 0xFFFF_FFFD).chain(tables + 1..tables + sectors).chain([end]);
    file.extend(links.flat_map(u32::to_le_bytes));
    file.resize(4096 * (1 + tables as usize), 0xFF);
    file.extend(&root);
    for number in 2..count + 2 {
        let mut entry = root[128..].to_vec();
        put(
            &mut entry,
            0,
            words(&Vec::from_iter(format!("{:010}", count + 2 - number).encode_utf16())),
        );
        put(&mut entry, LEFT, [0xFF; 12]);
        put(&mut entry, link, if number <= count { number + 1 } else { u32::MAX }.to_le_bytes());
        file.extend(entry);
    }
    file.resize(file.len().next_multiple_of(4096), 0);
    file
}

#[test]
fn no_nesting_overflows_the_stack() {
    let unlimited = ReadOptions::new().with_limits(Limits::default().with(Limit::Depth, u64::MAX));
    let deep = Structure::parse(chain_of_storages(100_000, CHILD).into(), &unlimited);
    assert_eq!(assert_fails(deep, "limit of 256").limit(), Some(Limit::Depth));

    let deepest = Model::parse(chain_of_storages(255, CHILD).into(), &unlimited).unwrap();
    let again = Model::parse(written(&deepest).into(), &unlimited).unwrap();
    assert_eq!(
        Model::merge(vec![again, deepest.clone()]).unwrap().difference(&deepest).unwrap(),
        None
    );
    assert_eq!(parse(&chain_of_storages(5000, LEFT)).unwrap().batteries().len(), 5000);
}

#[test]
fn the_dump_shows_what_is_whole_before_it_fails() {
    let file = patched(&two_sets(Version::V3), "45366", LENGTH, [0xFF; 4]);
    let mut names = Vec::new();
    let outcome = adf::dump(&file.into(), &ReadOptions::new(), &mut |entry| {
        names.push(entry.name().to_owned())
    });
    assert_fails(outcome, "45366");
    assert!(names.contains(&"45367".into()) && names.contains(&"cell_count".into()));
}

#[test]
fn the_dump_names_what_salvage_leaves_out() {
    let file = patched(&two_sets(Version::V3), "45366", LENGTH, [0xFF; 4]);
    let entries = dumped(&file, &ReadOptions::new().with_salvage(true));
    let damaged = Vec::from_iter(entries.iter().filter(|entry| entry.name() == "damaged"));
    assert!(matches!(damaged[..], [entry] if entry.value().contains("\"45366\": expected")));
}
