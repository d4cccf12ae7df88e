//! Folders as inputs and as outputs.

use std::fs;

use crate::Desk;

/// Two measurements of a recorder, each a folder with a file for each channel.
fn recorder(desk: &Desk) {
    for (folder, start) in [("run/09.15", "09:15:00"), ("run/09.16", "09:16:00")] {
        fs::create_dir_all(desk.path(folder)).unwrap();
        for name in ["force", "gear"] {
            fs::write(desk.path("in.csv"), format!("t [s],{name} [N]\n0,1\n1,2\n")).unwrap();
            desk.meas(&format!("convert in.csv --start 2026-03-02T{start} -o {folder}/{name}.raw"));
        }
    }
}

#[test]
fn each_folder_gives_one_result_named_after_it() {
    let desk = Desk::new();
    recorder(&desk);
    desk.meas("convert run --per-folder --to csv -o each");
    desk.meas("convert run/09.15 run/09.16/*.raw --per-folder --extension tsv -o named/");
    assert_eq!(desk.names("each"), ["09.15.csv", "09.16.csv"]);
    assert_eq!(desk.names("named"), ["09.15.tsv", "09.16.tsv"]);
    let table = "t since 2026-03-02T09:16:00 [s],force [N],gear [N]\n0.0,1.0,1.0\n1.0,2.0,2.0\n";
    assert_eq!(String::from_utf8(desk.read("each/09.16.csv")).unwrap(), table);
    assert_eq!(desk.run("convert run --per-folder -o one.csv").status, 2);
    assert_eq!(desk.run("convert run --to csv --extension ../x -o out/").status, 2);
}

#[test]
fn info_verify_plot_and_report_take_folders_and_tables() {
    let desk = Desk::new();
    recorder(&desk);
    let list = desk.meas("info run");
    assert_eq!(list.lines().count(), 5, "{list}");
    assert!(
        list.lines().last().unwrap().contains("2026-03-02 09:16:00  2026-03-02 09:16:01  gear")
    );
    assert_eq!(desk.meas("info run --json").lines().count(), 4);
    assert_eq!(
        desk.meas("verify run in.csv testdata/relic/fanfare.wav").matches(": ok").count(),
        6
    );
    let picture = desk.meas("plot run/09.15 in.csv --to svg -o -");
    assert!(picture.contains("force") && picture.contains("gear"));
    let page = desk.meas("report run in.csv -o -");
    assert!(page.contains("force.raw") && page.contains("in.csv"));
}

#[test]
fn a_channel_passes_over_the_files_that_lack_it() {
    let desk = Desk::new();
    recorder(&desk);
    let ran = desk.run("convert run -c force --to csv -o out/");
    assert!(ran.status == 0 && ran.stderr.contains("2 converted"), "{}", ran.stderr);
    assert_eq!(desk.names("out/09.15"), ["force.csv"]);
    desk.meas("convert run -c force -c gear --to csv -o both/");
    assert_eq!(desk.names("both/09.16"), ["force.csv", "gear.csv"]);

    let ran = desk.run("convert run -c forse --to csv -o none/");
    assert!(ran.status == 1 && ran.stderr.contains("did you mean \"force\""), "{}", ran.stderr);
    assert_eq!(desk.run("convert run -c force -c forse --to csv -o some/").status, 1);
}

#[test]
fn joining_is_suggested_where_it_would_help() {
    let desk = Desk::new();
    recorder(&desk);
    assert!(desk.run("convert run -o apart.csv").stderr.contains("--concat"));
    assert!(!desk.run("convert run/09.15 -o one.csv").stderr.contains("--concat"));
    assert_eq!(desk.meas("convert run --concat --to csv -o -").lines().count(), 5);
    assert!(desk.run("convert run --concat --to csv -o a/").stderr.contains("only within each"));
    assert!(!desk.run("convert run --concat --per-folder --to csv -o b/").stderr.contains("only"));
}

#[test]
fn joined_columns_name_their_meter_and_a_gear_holds() {
    let desk = Desk::new();
    fs::write(desk.path("in.csv"), "t [s],gear\n0,1\n1,3\n").unwrap();
    for (place, extension) in [("Hall", "dat"), ("Yard", "dat"), ("Hall", "pqd"), ("Yard", "pqd")] {
        let set = format!("--set instrument=PQ --set location={place} --start 2026-03-02T09:00:00");
        desk.meas(&format!("convert in.csv {set} -o {place}.{extension}"));
    }
    for inputs in ["Hall.dat Yard.dat", "Hall.pqd Yard.pqd"] {
        let table = desk.meas(&format!("convert {inputs} --concat --to csv -o -"));
        let end = ",PQ Hall/gear,PQ Yard/gear\n0.0,1.0,1.0\n1.0,3.0,3.0\n";
        assert!(table.ends_with(end), "{table}");
    }
    desk.meas("convert in.csv -o in.xlsx");
    for input in ["in.csv", "in.xlsx"] {
        let table = desk.meas(&format!("convert {input} --step 0.5 --to csv -o -"));
        assert!(table.ends_with("\n0.5,1.0\n1.0,3.0\n"), "{table}");
    }
}

#[cfg(unix)]
#[test]
fn linked_folders_are_followed_once() {
    use std::os::unix::fs::symlink;

    let desk = Desk::new();
    recorder(&desk);
    fs::rename(desk.path("run/09.16"), desk.path("elsewhere")).unwrap();
    let links =
        [("a", "../elsewhere"), ("b", "../elsewhere"), ("0", "09.15"), ("up", ".."), ("gone", "x")];
    for (name, target) in links {
        symlink(target, desk.path("run").join(name)).unwrap();
    }
    symlink(".", desk.path("elsewhere/loop")).unwrap();
    fs::create_dir(desk.path("run/.store")).unwrap();
    fs::copy(desk.path("testdata/famos/drive.dat"), desk.path("run/.store/drive.dat")).unwrap();
    symlink(".store", desk.path("run/latest")).unwrap();
    for line in ["info run", "convert run --to csv -o out/"] {
        let said = desk.run(line).stderr;
        assert!(said.contains("links to a folder above the input: \"run/up\"\n"), "{said}");
        assert!(said.contains("links that lead nowhere: \"run/gone\"\n"), "{said}");
    }
    assert_eq!(desk.names("out"), ["09.15", "a", "latest"]);
    assert_eq!(desk.names("out/a"), ["force.csv", "gear.csv"]);
}

#[test]
fn a_note_that_holds_for_many_inputs_is_summed_up() {
    let desk = Desk::new();
    let inputs = ["testdata/relic/fanfare.fda"; 5].join(" ");
    let said = desk.run(&format!("convert {inputs} --to aifc --extension fda -o out/")).stderr;
    assert_eq!(said.matches("container of Homeworld 2").count(), 4, "{said}");
    assert!(said.contains("note: 2 more: this .fda"), "{said}");
}

#[test]
fn a_plain_aifc_does_not_hide_the_other_sounds() {
    let desk = Desk::new();
    fs::create_dir(desk.path("sounds")).unwrap();
    fs::copy(desk.path("testdata/relic/fanfare.wav"), desk.path("sounds/a.wav")).unwrap();
    let plain = [&b"FORM\0\0\0\x24AIFCCOMM\0\0\0\x18"[..], &[0; 18], b"sowt\0\0"].concat();
    fs::write(desk.path("sounds/b.aifc"), plain).unwrap();
    let found = meas_convert::Found::in_paths(&[desk.path("sounds")]).unwrap();
    assert_eq!((found.paths().len(), found.passed_over()), (2, 0));
}
