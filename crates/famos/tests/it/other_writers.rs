//! What loggers and home-made writers produce.

use famos::{ReadOptions, Recording, Structure, Variant};

use crate::layout::*;

/// Channels of `u8` with the x unit `n`, each from its name, unit, comment and samples.
pub(crate) fn can_export(channels: &[(&str, &str, &str, &[u8])]) -> Vec<u8> {
    let (mut list, mut samples) = (String::new(), Vec::new());
    for (reference, (name, unit, comment, values)) in (1..).zip(channels) {
        let [name, unit, comment] = [name, unit, comment].map(|t| format!("{},{t}", t.len()));
        let (start, size) = (samples.len(), values.len());
        list += &format!(
            "CG,1,1,1,1|CD,1,1,1,1,n,0,0,0|CC,1,1,1|CP,1,{reference},1,1,8,0,0,1,0\
             |Cb,1,1,0,{reference},1,{start},{size},0,{size},0,0,0,|CR,1,0,1,0,1,{unit}\
             |CN,1,0,0,0,{name},{comment}|"
        );
        samples.extend(*values);
    }
    file(&list, &samples)
}

pub(crate) fn axes(recording: &Recording) -> Vec<(&str, Vec<f64>)> {
    recording.channels().iter().map(|c| (c.x().unit(), numbers(c.x().values()))).collect()
}

#[test]
fn a_comment_names_the_time_channel() {
    let bytes = can_export(&[
        ("early", "V", "t", &[1, 1]),
        ("t", "ms", "t", &[3, 7]),
        ("rpm", "1/min", " t", &[1, 1]),
        ("t", "s", "t", &[2, 4, 9]),
        ("speed", "km/h", "t", &[1, 1, 1]),
    ]);
    let (first, second) = (("ms", vec![3.0, 7.0]), ("s", vec![2.0, 4.0, 9.0]));
    let expected = [first.clone(), first.clone(), first, second.clone(), second];
    let imc3 = model(&bytes).into_variant(Variant::Imc3).unwrap().0;
    for read in [recording(&bytes), recording(&written(|out| imc3.write(out)))] {
        assert_eq!((axes(&read), read.warnings()), (expected.to_vec(), &[][..]));
    }
}

#[test]
fn a_comment_that_names_no_fitting_times_leaves_x_as_it_is() {
    let read = recording(&can_export(&[
        ("volts", "V", "volts", &[5, 6]),
        ("t", "s", "", &[2, 4, 9]),
        ("short", "", "t", &[1, 1]),
    ]));
    assert!(axes(&read).iter().all(|(unit, x)| *unit == "n" && x[..2] == [0.0, 1.0]));
    assert_eq!(read.warnings().len(), 1);
    assert_says(&read.warnings()[0], "\"short\": the time channel");
}

#[test]
fn a_key_may_lack_the_comma_before_an_empty_last_field() {
    let list = "NO,1,0,1,p,0|CG,1,1,1,1|CC,1,1,1|CP,1,1,1,1,8,0,0,1,0|Cb,1,1,0,1,1,0,2,0,2,1,5,0\
                |CR,1,1,2,0,1, 0|CN,1,0,0,0,1,a,0";
    let bytes = file(list, &[1, 2]);
    let read = model(&bytes);
    assert_eq!((values(&read), read.producer()), (vec![vec![2.0, 4.0]], "p"));
    assert_eq!((read.channels()[0].sampling().first, read.warnings()), (5.0, &[][..]));
    let mut edited = structure(&bytes);
    edited.set_unit("a", "V").unwrap();
    assert_eq!(written(|out| edited.write(out)), file(&list.replace(", 0|", ", 1,V|"), &[1, 2]));
}

#[test]
fn salvage_finds_the_end_of_any_key_whose_length_is_a_little_off() {
    let whole =
        [one_channel("CR,1,1,2,0,1,3,a;b", &[1, 59, 3]), keys("CT,1,0,1,t,1,x,0,")].concat();
    let (expected, parsed) = (model(&whole), structure(&whole));
    // Nothing follows the last key to show that it is not cut off.
    for key in &parsed.keys()[..parsed.keys().len() - 1] {
        let at = key.offset().unwrap() as usize + "|XY,1,".len();
        let end = at + whole[at..].iter().position(|&byte| byte == b',').unwrap();
        let length: i32 = str::from_utf8(&whole[at..end]).unwrap().parse().unwrap();
        for wrong in [length - 1, length + 1, length + 2] {
            let read =
                salvaged(&[&whole[..at], wrong.to_string().as_bytes(), &whole[end..]].concat());
            assert_eq!((expected.difference(&read).unwrap(), read.warnings().len()), (None, 1));
            assert_says(&read.warnings()[0], &format!("{key}: expected {wrong} bytes"));
        }
    }
}

#[test]
fn salvage_reads_lengths_that_count_characters_as_utf_8() {
    let placeholder = one_channel("CR,1,0,1,0,1,0,", &[1]);
    for scale in ["|CR,1,13,0,1,0,1,3,µΩ°;", "|CR,1,16,0,1,0,1,3,µΩ°;", "|CR,1,13,0,1,0,1,6,µΩ°;"]
    {
        let read = salvaged(&replaced(&placeholder, keys("CR,1,0,1,0,1,0,"), scale));
        assert_eq!((read.channels()[0].first().unit(), values(&read)), ("µΩ°", vec![vec![1.0]]));
        assert_says(&read.warnings()[0], "key CR");
    }
    let origin = format!("{HEAD}|NO,1,9,0,2,Mü,0,;|NL,1,8,1252,0x0;");
    assert_eq!(salvaged(origin.as_bytes()).producer(), "Mü");
    assert!(Structure::parse(origin.into(), &ReadOptions::new()).is_err());
}

/// A channel of `count` timed texts, with `junk` before the one at `place`. The first cluster
/// says that a record opens it.
fn texts_with(junk: &[u8], place: usize, count: usize) -> (Vec<u8>, Vec<String>) {
    let texts: Vec<_> = (0..count).map(|index| format!("line {index:07}")).collect();
    let (mut stream, mut starts) = (Vec::new(), vec![0]);
    for (index, text) in texts.iter().enumerate() {
        stream.extend(if index == place { junk } else { &[] });
        starts.push(stream.len());
        stream.extend([&[20, 0], &(index * 1000).to_le_bytes()[..6], text.as_bytes()].concat());
    }
    let mut clusters = Vec::new();
    for (index, body) in stream.chunks(508).enumerate() {
        let first = starts.iter().find_map(|start| start.checked_sub(index * 508)).unwrap_or(508);
        clusters.extend([&[0, 0][..], &(first as u16 + 4).to_le_bytes(), body].concat());
    }
    (one_channel("CP,1,1,1,10,0,0,0,1,0", &clusters), texts)
}

#[track_caller]
fn assert_passes_over(read: &Recording, texts: &[String], what: &str) {
    let channel = &read.channels()[0];
    assert_eq!(channel.texts(0..channel.len()).unwrap(), texts);
    assert_eq!(
        channel.x().values().get(channel.len() - 1).unwrap(),
        (texts.len() - 1) as f64 * 1e3
    );
    assert_eq!(read.warnings().len(), 1);
    assert_says(&read.warnings()[0], what);
    assert_says(&read.warnings()[0], "passed over");
}

#[test]
fn timed_texts_are_found_after_a_fragment() {
    // Among 2,000 texts, the first two letters make a length that fits.
    for count in [1, 60, 2000] {
        for fragment in [b"ine 999 ", b"\x03\0 rest!", b"\0\0 rest!"] {
            let (bytes, texts) = texts_with(fragment, 0, count);
            assert_passes_over(&recording(&bytes), &texts, "8 bytes from byte 0 ");
        }
    }
}

#[test]
fn timed_texts_go_on_after_damage_in_the_middle() {
    let (bytes, texts) = texts_with(b"some garbage", 70, 2000);
    assert_passes_over(&recording(&bytes), &texts, "12 bytes from byte 1400 ");
    let (bytes, texts) = texts_with(b"\x03\0\0\0", 70, 200);
    assert!(model(&bytes).recording().unwrap_err().is_salvageable());
    let read = parse(&bytes, &ReadOptions::new().with_salvage(true)).unwrap();
    assert_passes_over(&read.recording().unwrap(), &texts, "4 bytes from byte 1400 ");
}
