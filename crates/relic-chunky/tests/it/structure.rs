//! The tree of chunks: reading, exact writing, paths and the dump.

use proptest::{collection::vec, prelude::*};
use relic_chunky::{
    Bytes, Chunk, ErrorKind, ReadOptions, Structure, dump, sniff, structure::Layout,
};

use crate::{
    changed, exact,
    reference::{aifc, chunk, chunky, iff, le},
    sample, seeded, tree,
};

fn any_data() -> impl Strategy<Value = Chunk> {
    (any::<[u8; 4]>(), vec(any::<u8>(), 0..9)).prop_map(|(id, body)| Chunk::data(id, body))
}

pub(crate) fn any_chunk() -> impl Strategy<Value = Chunk> {
    let shape = any_data().prop_recursive(4, 24, 4, |inner| {
        (any::<[u8; 4]>(), vec(inner, 0..4)).prop_map(|(id, children)| Chunk::folder(id, children))
    });
    (shape, any::<u32>(), vec(any::<u8>(), 0..5))
        .prop_map(|(chunk, version, name)| chunk.with_version(version).with_name(name))
}

pub(crate) fn any_chunky_layout() -> impl Strategy<Value = Layout> {
    prop::sample::select(&[Layout::Chunky1, Layout::Chunky3, Layout::Chunky4])
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn any_chunky_tree_reads_back(layout in any_chunky_layout(), chunks in vec(any_chunk(), 0..4)) {
        let structure = Structure::new(layout, chunks);
        prop_assert_eq!(tree(exact(&structure)), structure);
    }

    #[test]
    fn any_form_reads_back(chunks in vec(any_data(), 0..5)) {
        let structure = Structure::new(Layout::Aifc, chunks);
        prop_assert_eq!(tree(exact(&structure)), structure);
    }
}

#[test]
fn version_3_has_longer_headers_whose_numbers_survive() {
    let inner = [b"DATATFMT", &le(&[7, 2, 3, 11, 12])[..], b"ab\0", b"xy"].concat();
    let folder = [b"FOLDTXTR", &le(&[2, 33, 0, u32::MAX, 0])[..], &inner].concat();
    let file = [b"Relic Chunky\r\n\x1a\0", &le(&[3, 2, 36, 28, 9])[..], &folder].concat();
    let structure = tree(file.clone());
    let found = structure.find("TXTR/TFMT").unwrap();
    assert_eq!((found.version(), found.name(), found.offset()), (7, &b"ab"[..], Some(64)));
    assert_eq!(found.body().unwrap(), "xy");
    assert_eq!(exact(&structure), file);
}

#[test]
fn pad_bytes_and_trailing_bytes_survive() {
    let odd_pad = iff(b"FORM", b"AIFCNAME\0\0\0\x01a!");
    let no_last_pad = iff(b"FORM", b"AIFCNAME\0\0\0\x01a");
    let trailing = [aifc(0, &[], &[]), b"ss".to_vec()].concat();
    for file in [&odd_pad, &no_last_pad, &trailing] {
        assert_eq!(&exact(&tree(file.clone())), file);
    }
    assert_eq!(tree(trailing).trailer(), "ss");

    let mut longer = tree(no_last_pad);
    longer.insert("", 1, Chunk::data(*b"ANNO", "bc")).unwrap();
    assert_eq!(tree(exact(&longer)).chunk_body("ANNO").unwrap(), "bc");
}

#[test]
fn a_longer_body_changes_only_itself_and_the_sizes_above_it() {
    let original = sample("tree-v4.rrtex");
    let mut structure = tree(original.clone());
    let path = "TSET/TXTR[1]/TDAT";
    let size_field = |path| structure.find(path).unwrap().offset().unwrap() as usize + 12;
    let sizes = ["TSET", "TSET/TXTR[1]", path].map(size_field);
    let body = [&structure.chunk_body(path).unwrap()[..], b"end"].concat();
    structure.replace_chunk_body(path, body.into()).unwrap();

    let edited = exact(&structure);
    assert_eq!(changed(&original, edited.strip_suffix(b"end").unwrap()), sizes);
    assert!(sizes.iter().all(|&at| edited[at] == original[at] + 3));
}

#[test]
fn chunks_are_inserted_replaced_and_removed_by_path() {
    let (a, b) = (chunk(b"DATAAAAA", b"1"), chunk(b"DATA B/ ", b"22"));
    let file = |inside: &[&[u8]]| chunky(&chunk(b"FOLDTOP ", &inside.concat()));
    let mut structure = tree(file(&[&a, &b]));
    assert_eq!(structure.chunk_body("/TOP /").unwrap(), [&a[..], &b].concat());

    structure.insert("TOP", 2, Chunk::data(*b"AAAA", "1")).unwrap();
    assert_eq!(exact(&structure), file(&[&a, &b, &a]));
    let first = structure.remove("TOP/AAAA[0]").unwrap();
    assert_eq!(structure.replace("TOP/[0]", first).unwrap().id(), *b" B/ ");
    assert_eq!(exact(&structure), file(&[&a, &a]));
    structure.replace_chunk_body("TOP", b.clone().into()).unwrap();
    assert_eq!(exact(&structure), file(&[&b]));
}

#[test]
fn a_wrong_path_says_what_is_there() {
    let mut structure = tree(sample("tree-v3.rgt"));
    for (path, cause) in [
        ("TSET/MESH", r#"expected a chunk "MESH", found DATA, TXTR, TXTR"#),
        ("TSET/TXTR", r#""TXTR" must be one of TXTR[0] to TXTR[1]"#),
        ("TSET/[3]", r#""[3]" must be one of [0] to [2]"#),
        ("TSET/DATA/X", r#"chunk "DATA" is not a folder"#),
        ("", "it names no chunk"),
    ] {
        assert_eq!(
            structure.find(path).unwrap_err().to_string(),
            format!("path {path:?}: {cause}")
        );
    }
    let refusals = [
        structure.insert("TSET", 4, Chunk::data(*b"LATE", "")),
        structure.insert("TSET/DATA", 0, Chunk::data(*b"LATE", "")),
        structure.replace_chunk_body("TSET", "no chunks".into()),
    ];
    assert_eq!(refusals.map(|refusal| refusal.unwrap_err().kind()), [ErrorKind::Invalid; 3]);
    assert_eq!(exact(&structure), sample("tree-v3.rgt"));
}

#[test]
fn what_a_layout_cannot_hold_is_refused_before_writing() {
    let megabyte = Chunk::data(*b"BULK", vec![0; 1 << 20]);
    for (layout, chunk, cause) in [
        (Layout::Aifc, Chunk::folder(*b"FOLD", Vec::new()), "AIFF-C has no folders"),
        (Layout::Chunky1, Chunk::folder(*b"HUGE", vec![megabyte; 4096]), "under 4 GiB"),
    ] {
        let mut out = Vec::new();
        let error = Structure::new(layout, vec![chunk]).write(&mut out).unwrap_err();
        assert!(error.to_string().contains(cause) && out.is_empty(), "{error}");
    }
}

#[test]
fn sniffing_takes_the_whole_aiff_family() {
    assert!(
        sniff(&sample("tree-v1.rgd")) && sniff(b"FORM\0\0\0\0AIFC") && sniff(b"FORM\0\0\0\0AIFF")
    );
    assert!(!sniff(b"FORM\0\0\0\0ILBM") && !sniff(&sample("fanfare.wav")) && !sniff(b""));
}

fn listing(bytes: &Bytes) -> (Vec<String>, bool) {
    let mut lines = Vec::new();
    let outcome = dump(bytes, &ReadOptions::new(), &mut |entry| {
        let (depth, offset, size) =
            (entry.depth(), entry.offset().unwrap(), entry.size().unwrap_or(0));
        lines.push(format!("{depth} @{offset} +{size} {}: {}", entry.name(), entry.value()));
    });
    (lines, outcome.is_ok())
}

#[test]
fn the_dump_spells_out_known_chunks_also_in_a_cut_file() {
    let file = sample("beep-mono-256.fda");
    let expected = [
        "0 @0 +0 Relic Chunky: version 1.1",
        "0 @24 +62 DATA FBIF: version 1, name \"FileBurnInfo\", plug-in \"RAW to FDA\" 1, \
         user \"sound team\", time \"March 02, 2026, 9:15:00 AM\"",
        "0 @119 +200 FOLD FDA : version 1",
        "1 @139 +28 DATA INFO: version 1, channels 1, sample size 16, block bitrate 256, \
         codec rate 44100, loop 0 to 4294967295, start offset 0",
        "1 @187 +132 DATA DATA: version 1, 128 bytes of frames",
    ]
    .map(String::from);
    assert_eq!(listing(&file), (expected.to_vec(), true));
    assert_eq!(listing(&file.slice(..300)), (expected.to_vec(), false));

    let (lines, _) = listing(&sample("hum-looped.aifc"));
    assert!(lines[2].contains("COMM: channels 1, frames 9, sample size 16, codec rate 22050"));
    assert!(lines[4].ends_with(r#""beg loop" at 1312, "end loop" at 3712, "start offset" at 0"#));
}
