//! Exit statuses, streams and files: what scripts depend on.

use std::{fs, io::Read, process::Stdio};

use crate::{Desk, SAMPLES};

#[test]
fn bad_input_gets_one_message_and_leaves_no_output() {
    let desk = Desk::new();
    fs::write(desk.path("empty.dat"), "").unwrap();
    fs::write(desk.path("picture.dat"), b"\x89PNG\r\n\x1a\n").unwrap();
    let mut cases = vec![
        ("absent.dat".to_owned(), ""),
        ("empty.dat".into(), "at byte 0"),
        ("picture.dat".into(), "at byte 0"),
    ];
    for (index, sample) in SAMPLES.iter().enumerate() {
        let bytes = desk.read(sample);
        fs::write(desk.path(&format!("cut{index}")), &bytes[..bytes.len() * 2 / 3]).unwrap();
        cases.push((format!("cut{index}"), "at byte"));
    }
    for (name, place) in &cases {
        for command in
            ["info", "verify", "convert -o out.csv", "plot -o out.svg", "report -o out.html"]
        {
            let ran = desk.run(&format!("{command} {name}"));
            assert_eq!(
                (ran.status, ran.stderr.lines().count(), &*ran.stdout),
                (1, 1, ""),
                "{command} {name}: {}",
                ran.stderr
            );
            assert!(
                ran.stderr.starts_with(&format!("error: {name}: ")) && ran.stderr.contains(place),
                "{}",
                ran.stderr
            );
        }
    }
    assert!(["out.csv", "out.svg", "out.html"].iter().all(|name| !desk.path(name).exists()));
    assert!(desk.run("dump testdata").stderr.contains("is a folder"));
}

#[test]
fn wrong_usage_exits_with_2() {
    let desk = Desk::new();
    for flags in [
        "",
        "-o out.xyz",
        "-o out/",
        "-o -",
        "-o out.csv --layout tall",
        "-o out.csv --separator , --decimal ,",
        "-o out.fda --bitrate 7",
    ] {
        assert_eq!(desk.run(&format!("convert {} {flags}", SAMPLES[0])).status, 2, "{flags}");
    }
}

#[test]
fn an_output_is_replaced_only_with_force() {
    let desk = Desk::new();
    fs::write(desk.path("out.csv"), "old").unwrap();
    let refused = desk.run(&format!("convert {} -o out.csv", SAMPLES[0]));
    assert_eq!(
        (refused.status, &*refused.stderr),
        (1, "error: out.csv: the file exists already; --force replaces it\n")
    );
    assert_eq!(desk.read("out.csv"), b"old");
    desk.meas(&format!("convert {} -o out.csv --force", SAMPLES[0]));
    assert!(desk.read("out.csv").starts_with(b"time since"));
}

#[test]
fn the_own_format_is_kept_exactly_and_a_rebuild_may_replace_its_input() {
    let desk = Desk::new();
    for sample in SAMPLES {
        let copy = format!("copy.{}", sample.rsplit('.').next().unwrap());
        desk.meas(&format!("convert {sample} -o {copy}"));
        assert_eq!(desk.read(&copy), desk.read(sample));
        desk.meas(&format!("convert {copy} -o {copy} --rebuild --force"));
        let channels =
            |file: &str| desk.json(&format!("info --json --stats {file}"))["channels"].clone();
        assert_eq!(channels(&copy), channels(sample));
    }
}

#[test]
fn an_extension_that_serves_two_formats_keeps_the_inputs_own() {
    let desk = Desk::new();
    for (sample, other, extension, usual) in
        [(SAMPLES[0], "imc3", "dat", "famos"), (SAMPLES[3], "aifc", "fda", "fda")]
    {
        desk.meas(&format!("convert {sample} -o a.{extension} --to {other}"));
        desk.meas(&format!("convert a.{extension} -o b.{extension} --rebuild"));
        desk.meas(&format!("convert a.{extension} -o c.{extension} --to {usual}"));
        let format =
            |name: &str| desk.json(&format!("info --json {name}.{extension}"))["format"].clone();
        assert_eq!([format("b"), format("c")], [other, usual]);
    }
}

#[test]
fn salvage_is_hinted_at_and_gives_a_whole_file() {
    let desk = Desk::new();
    for (sample, extension) in [(SAMPLES[0], "dat"), (SAMPLES[1], "pqd")] {
        let bytes = desk.read(sample);
        fs::write(desk.path("cut"), &bytes[..bytes.len() - 100]).unwrap();
        assert!(desk.run("info cut").stderr.contains("--salvage"));
        assert!(
            desk.run(&format!("convert cut --salvage -o whole.{extension}"))
                .stderr
                .starts_with("warning: cut: ")
        );
        desk.meas(&format!("verify whole.{extension}"));
    }
}

#[test]
fn a_limit_is_named_with_its_flag() {
    let ran = Desk::new().run(&format!("info {} --max-channels 2", SAMPLES[0]));
    assert_eq!(ran.status, 1);
    assert!(
        ran.stderr.contains("over the limit of 2") && ran.stderr.contains("--max-channels"),
        "{}",
        ran.stderr
    );
}

#[test]
fn standard_input_and_output_work_and_a_closed_pipe_is_quiet() {
    let desk = Desk::new();
    let mut command = desk.command("convert - -o - --to csv");
    command
        .stdin(fs::File::open(desk.path(SAMPLES[3])).unwrap())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let mut start = [0; 8];
    child.stdout.take().unwrap().read_exact(&mut start).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((&start, output.status.code(), &*output.stderr), (b"time [s]", Some(0), &b""[..]));
}

#[test]
fn results_do_not_depend_on_threads_or_mapping() {
    let desk = Desk::new();
    for (input, extension) in
        [(SAMPLES[1], "csv"), (SAMPLES[1], "parquet"), (SAMPLES[3], "wav"), (SAMPLES[3], "json")]
    {
        desk.meas(&format!("convert {input} -o one.{extension} --threads 1 --no-mmap"));
        desk.meas(&format!("convert {input} -o five.{extension} --threads 5"));
        assert!(
            desk.read(&format!("one.{extension}")) == desk.read(&format!("five.{extension}")),
            "{extension}"
        );
    }
}

#[test]
fn names_from_a_file_send_no_control_codes_and_name_no_files() {
    let desk = Desk::new();
    fs::write(desk.path("t.csv"), "time [s],../\u{1b}[2J\u{9b}\u{7f} [\u{7}V]\n0,1\n1,2\n")
        .unwrap();
    desk.meas("convert t.csv -o t.dat");
    for line in [
        "info t.dat",
        "info t.dat --json",
        "dump t.dat",
        "dump t.dat --json",
        "convert t.dat -o a.csv -c nothing",
    ] {
        let ran = desk.run(line);
        let text = ran.stdout + &ran.stderr;
        assert!(
            !text.contains(|c: char| c.is_control() && c != '\n') && text.contains("1b"),
            "{line}: {text}"
        );
    }
    desk.meas("convert t.dat -o out/ --to comtrade");
    assert_eq!(fs::read_dir(desk.path("out")).unwrap().count(), 2);
}

#[test]
fn our_exports_read_back_the_same() {
    let desk = Desk::new();
    let essentials = |file: &str| -> Vec<_> {
        let channels = desk.json(&format!("info --json --stats {file}"))["channels"]
            .as_array()
            .unwrap()
            .clone();
        let fields = ["name", "unit", "start", "len", "x_first", "x_last"];
        // CSV prints an f32 by its own shortest digits, which are another f64.
        let extremes = |channel: &serde_json::Value| {
            ["min", "max"].map(|end| channel["stats"][end].as_f64().map(|n| n as f32))
        };
        channels
            .iter()
            .map(|channel| (fields.map(|field| channel[field].clone()), extremes(channel)))
            .collect()
    };
    for (table, layout) in [
        ("wide.csv", "wide"),
        ("long.csv", "long"),
        ("wide.parquet", "wide"),
        ("long.parquet", "long"),
        ("wide.arrow", "wide"),
    ] {
        desk.meas(&format!("convert {} -o {table} --layout {layout}", SAMPLES[0]));
        for back in ["back.dat", "back.pqd"] {
            desk.meas(&format!("convert {table} -o {back} --force"));
            assert_eq!(essentials(back), essentials(SAMPLES[0]), "{table} to {back}");
        }
    }
    desk.meas(&format!("convert {} -o cells.csv", SAMPLES[2]));
    desk.meas("convert cells.csv -o back.adf");
    assert_eq!(essentials("back.adf"), essentials(SAMPLES[2]));
}

#[test]
fn a_chunk_goes_out_and_back_in() {
    let desk = Desk::new();
    desk.meas(&format!("chunk extract {} FDA/INFO -o info.bin", SAMPLES[3]));
    let mut body = desk.read("info.bin");
    assert_eq!((body.len(), body[0]), (28, 2));
    body[4] = 8;
    fs::write(desk.path("info.bin"), body).unwrap();
    desk.meas(&format!("chunk replace {} FDA/INFO info.bin -o new.fda", SAMPLES[3]));
    let changed = desk
        .read("new.fda")
        .iter()
        .zip(desk.read(SAMPLES[3]))
        .filter(|(new, old)| **new != *old)
        .count();
    assert_eq!(changed, 1);
}
