//! Cut-off, unfinished and hostile files.

use famos::{ErrorKind, Limit, Limits, ReadOptions, Recording, meas_core::ChannelKind};

use crate::{exercise::exercise, layout::*};

#[test]
fn every_kept_file_survives_every_round_trip() {
    for (_, bytes) in all_files() {
        exercise(&bytes);
    }
}

#[test]
fn sample_files_cut_at_any_byte_give_an_error_or_a_correct_part() {
    let files = all_files()
        .into_iter()
        .filter(|(path, bytes)| !path.contains("finds") && bytes.len() < 2000);
    assert!(files.map(|(path, bytes)| assert_every_cut_is_safe(&path, &bytes)).count() > 10);
}

pub(crate) fn assert_every_cut_is_safe(name: &str, bytes: &[u8]) {
    let whole = recording(bytes);
    for cut in 0..bytes.len() {
        let [strict, salvaged] = [false, true]
            .map(|salvage| parse(&bytes[..cut], &ReadOptions::new().with_salvage(salvage)));
        // Only a cut between two keys can leave a valid file.
        assert!(
            strict.is_err() || bytes[..cut].trim_ascii_end().ends_with(b";"),
            "{name} cut at {cut}"
        );
        if let Ok(model) = salvaged {
            assert!(strict.is_ok() || !model.warnings().is_empty(), "{name} cut at {cut}");
            assert!(is_part_of(&model.recording().unwrap(), &whole), "{name} cut at {cut}");
        }
    }
}

fn is_part_of(part: &Recording, whole: &Recording) -> bool {
    part.channels().iter().filter(|channel| !channel.is_empty()).all(|channel| {
        let (len, whole) =
            (channel.len(), whole.channel(channel.name()).unwrap().slice(0..channel.len()));
        channel.values().has_same_values(whole.values()).unwrap()
            && channel.x().values().has_same_values(whole.x().values()).unwrap()
            && channel.start() == whole.start()
            && (channel.kind() != ChannelKind::Text
                || channel.texts(0..len).unwrap() == whole.texts(0..len).unwrap())
    })
}

#[test]
fn a_cut_in_the_samples_keeps_the_whole_ones_and_says_what_is_lost() {
    let whole = one_channel("", &[1, 2, 3, 4]);
    let model = salvaged(&whole[..whole.len() - 3]);
    assert_eq!(values(&model), [[1.0, 2.0]]);
    assert_says(&model.warnings()[1], "expected 4 bytes from 0 on in key CS 1, found 2");
}

#[test]
fn an_unclosed_recording_is_read_past_its_stale_lengths() {
    let unclosed = replaced(&one_channel("", &[1, 2]), "|CK,1,3,1,1;", "|CK,1,3,1,0;");
    assert_says(refusal(&unclosed), "running or was interrupted");
    assert_eq!(values(&salvaged(&unclosed)), [[1.0, 2.0]]);
    let grown = [&unclosed[..unclosed.len() - 1], &[3, 4]].concat();
    assert_eq!(values(&salvaged(&grown)), [[1.0, 2.0, 3.0, 4.0]]);
}

#[test]
fn zero_lengths_are_refused_and_salvaged_to_the_end_of_the_file() {
    let part =
        |offset, name| format!("CC,1,1,1|CP,1,1,1,1,8,0,{offset},1,1|CN,1,0,0,0,1,{name},0,");
    let list =
        format!("CG,1,2,1,1|{}|{}|Cb,1,1,0,1,1,0,   0,0,   0,1,0,0,", part(0, "a"), part(1, "b"));
    let sized = file(&list, &[1, 2, 3, 4]);
    for bytes in [replaced(&sized, "|CS,1,6,", "|CS,1,   0,"), sized] {
        assert_eq!(values(&salvaged(&bytes)), [[1.0, 3.0], [2.0, 4.0]]);
    }
}

#[test]
fn huge_counts_and_lengths_are_refused() {
    for huge in [(1_u64 << 31).to_string(), i64::MAX.to_string(), (1_u64 << 63).to_string()] {
        let in_keys = [
            "CT,2,0,1,t,#,1,x,0,",
            "CT,1,0,#,t,0,,0,",
            "Cb,1,#,0,1,1,0,1,0,1,0,0,0,",
            "Cb,1,1,#,1,1,0,1,0,1,0,0,0,",
            "Cb,1,1,0,1,1,#,#,0,#,0,0,0,",
            "Cv,1,1,#,#,#,#,0,0,0,0",
            "CG,1,#,1,1|CC,1,1,1|CP,1,1,1,1,8,0,0,1,0",
        ];
        for list in in_keys {
            assert_eq!(
                refusal(&one_channel(&list.replace('#', &huge), &[1])).kind(),
                ErrorKind::Damaged,
                "{list}"
            );
        }
        assert!(refusal(format!("{HEAD}|CS,1,{huge},1,abc;").as_bytes()).offset().is_some());
    }
}

#[test]
fn huge_runs_gaps_and_rows_cost_nothing() {
    let huge = i64::MAX;
    let more = format!("CP,1,1,1,1,8,0,1,{huge},{huge}|CZ,1,1,1,0,1,0,,{huge}");
    assert_eq!(values(&model(&one_channel(&more, &[1, 2, 3]))), [[2.0, 3.0]]);
}

#[test]
fn each_limit_is_named() {
    let over = |bytes: &[u8], limit, value| {
        let options =
            ReadOptions::new().with_limits(Limits::default().with(limit, value)).with_salvage(true);
        parse(bytes, &options).err().and_then(|error| error.limit())
    };
    for name in ["drive.dat", "drive_imc3.dat"] {
        assert_eq!(over(&sample(name), Limit::Channels, 6), None);
        assert_eq!(over(&sample(name), Limit::Channels, 5), Some(Limit::Channels));
        assert_eq!(over(&sample(name), Limit::Keys, 20), Some(Limit::Keys));
    }
    // Each name makes the view count the same timed texts again.
    let names = format!("CP,1,1,1,10,0,0,0,1,0|{}", "CN,1,0,0,0,1,b,0,|".repeat(40));
    assert_eq!(over(&one_channel(&names, &[0; 2048]), Limit::Keys, 1000), Some(Limit::Keys));
    // 40 channels that share 40 buffers are 1,600 stretches in under 200 keys.
    let components =
        "CC,1,1,1|CP,1,1,1,1,8,0,0,1,0|CN,1,0,0,0,1,a,0,|Cb,1,1,0,1,1,0,1,0,1,0,0,0,|".repeat(40);
    assert_eq!(
        over(&file(&format!("CG,1,40,1,1|{components}"), &[1]), Limit::Keys, 1000),
        Some(Limit::Keys)
    );
}

#[test]
fn stale_sizes_are_extended_only_where_the_owner_is_certain() {
    let part = |reference, size, offset, gap| {
        format!(
            "CG,1,1,1,1|CC,1,1,1|CP,1,{reference},1,1,8,0,{offset},1,{gap}|CN,1,0,0,0,1,a,0,\
             |Cb,1,1,0,{reference},1,0,{size},0,{size},1,0,0,|"
        )
    };
    let read = |list: String| {
        values(&salvaged(&replaced(&file(&list, &[1, 2, 3, 4]), "|CK,1,3,1,1;", "|CK,1,3,1,0;")))
    };
    assert_eq!(read(part(1, 2, 0, 0)), [[1.0, 2.0, 3.0, 4.0]]);
    assert_eq!(read(part(1, 0, 0, 1) + &part(2, 0, 1, 1)), [[1.0, 3.0], [2.0, 4.0]]);
    assert_eq!(read(part(1, 0, 0, 0) + &part(2, 0, 0, 0)), [[0.0; 0]; 2]);
}

#[test]
fn samples_that_are_read_many_times_count_to_the_limit() {
    let options = ReadOptions::new().with_limits(Limits::default().with(Limit::Keys, 1000));
    let again = [
        "Cb,1,1,0,1,1,0,50000,0,50000,0,0,0,|",
        "CN,1,0,0,0,1,b,0,|CC,1,1,1|CP,1,1,1,1,8,0,0,1,0|",
        "CN,1,0,0,0,1,b,0,|",
    ];
    for more in again {
        let error = parse(&one_channel(&more.repeat(40), &[1; 50_000]), &options).unwrap_err();
        assert_eq!(error.limit(), Some(Limit::Keys));
    }
}

#[test]
fn components_that_are_left_out_copy_no_units() {
    let (count, size) = (50_000, 8_000_000);
    let axis = key("CD,1", format!("1,1,{size},{},0,0,0", "u".repeat(size)));
    let first = keys("CC,1,1,1|CP,1,1,1,1,8,0,0,1,0|Cb,1,0,0");
    let bytes = [HEAD.into(), keys("CG,1,1,3,2"), axis, first, keys("CC,1,2,1").repeat(count)];
    let started = std::time::Instant::now();
    let model = parse(&bytes.concat(), &ReadOptions::new().with_salvage(true)).unwrap();
    assert!(model.channels().is_empty() && started.elapsed().as_secs() < 20);
}
