//! Links, descriptors and signals.

use std::{
    fs,
    io::Write,
    os::unix::fs::symlink,
    process::{Child, Command, Stdio},
    thread,
    time::Duration,
};

use crate::Desk;

const CONVERT: &str = "convert testdata/famos/drive.dat --to csv --until 0 -c speed";
const TABLE: &str = "time since 2026-03-02T09:15:00 [s],speed [km/h]\n0.0,0.0\n";

fn shell(desk: &Desk, script: &str) -> Command {
    let mut shell = Command::new("sh");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_meas")]).current_dir(desk.path(""));
    shell
}

#[test]
fn a_descriptor_is_written_where_it_stands() {
    let desk = Desk::new();
    for (output, redirection) in
        [("/dev/stdout --force", ">>"), ("/dev/stdout", ">>"), ("/dev/fd/3", "3>>")]
    {
        fs::write(desk.path("log"), "earlier\n").unwrap();
        let script = format!("\"$0\" {CONVERT} -q -o {output} {redirection} log");
        assert!(shell(&desk, &script).status().unwrap().success());
        assert_eq!(desk.read("log"), format!("earlier\n{TABLE}").as_bytes(), "{output}");
    }
}

#[test]
fn no_file_is_made_beside_a_device() {
    let desk = Desk::new();
    symlink("/dev/null", desk.path("sink")).unwrap();
    let ran = desk.run("convert testdata/pqdif/feeder.pqd -g *sag* --to comtrade -o sink");
    assert!(ran.stderr.contains("2 files, so it cannot go to sink"), "{}", ran.stderr);
    assert!(!desk.path("sink.cfg").exists());
}

#[test]
fn what_is_in_an_outputs_way_is_named() {
    let desk = Desk::new();
    symlink("gone", desk.path("out")).unwrap();
    let said = desk.run(&format!("{CONVERT} -o out/")).stderr;
    assert!(said.ends_with("is in the way of this folder\n"), "{said}");
    let said = desk.run("report testdata/famos/drive.dat -o testdata").stderr;
    assert!(said.contains("this is a folder"), "{said}");
}

#[test]
fn a_link_is_never_replaced() {
    let desk = Desk::new();
    symlink("target.csv", desk.path("link.csv")).unwrap();
    for (flag, status) in [("", 0), ("", 1), ("--force", 0)] {
        assert_eq!(desk.run(&format!("{CONVERT} -o link.csv {flag}")).status, status);
        assert!(desk.path("link.csv").is_symlink());
        assert_eq!(desk.read("target.csv"), TABLE.as_bytes());
    }
    symlink("loop.csv", desk.path("loop.csv")).unwrap();
    assert_eq!(desk.run(&format!("{CONVERT} -o loop.csv --force")).status, 1);
    assert!(desk.path("loop.csv").is_symlink());
}

/// A conversion that waits for its input, once it catches SIGTERM.
#[cfg(target_os = "linux")]
fn waiting(desk: &Desk, prelude: &str) -> Child {
    let script = format!("{prelude} exec \"$0\" convert - --csv -q -o out.csv");
    let child = shell(desk, &script).stdin(Stdio::piped()).spawn().unwrap();
    let is_ready = || {
        let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        let caught = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
        u64::from_str_radix(caught.trim(), 16).unwrap() >> 14 & 1 == 1
    };
    assert!((0..6000).any(|_| is_ready() || {
        thread::sleep(Duration::from_millis(10));
        false
    }));
    child
}

#[cfg(target_os = "linux")]
#[test]
fn an_ignored_signal_stays_ignored() {
    let desk = Desk::new();
    let send = |signal: &str, child: &Child| {
        assert!(
            shell(&desk, &format!("kill -{signal} {}", child.id())).status().unwrap().success()
        );
    };
    let mut stopped = waiting(&desk, "trap '' HUP;");
    let _open = stopped.stdin.take();
    send("TERM", &stopped);
    assert_eq!(stopped.wait().unwrap().code(), Some(130));

    let mut spared = waiting(&desk, "trap '' HUP;");
    send("HUP", &spared);
    thread::sleep(Duration::from_millis(100));
    spared.stdin.take().unwrap().write_all(b"t,a\n0,1\n1,2\n").unwrap();
    assert!(spared.wait().unwrap().success() && desk.path("out.csv").exists());
}
