//! A request to the viewer, as the bytes that come over its socket.

#![cfg_attr(fuzzing, no_main)]

use std::sync::LazyLock;

use meas_view::{ViewOptions, Viewer};

const FILES: [&str; 8] = [
    "famos/drive.dat",
    "famos/events.dat",
    "famos/xy.dat",
    "famos/timed_texts.dat",
    "pqdif/series-kinds.pqd",
    "comtrade/fault.cfg",
    "adf/substation.adf",
    "relic/beep-mono-256.fda",
];

static VIEWER: LazyLock<Viewer> = LazyLock::new(|| {
    let paths = FILES.map(|file| format!("{}/../testdata/{file}", env!("CARGO_MANIFEST_DIR")));
    Viewer::new(&paths, ViewOptions::default()).unwrap()
});

meas_fuzz::target!(|request| {
    let response = VIEWER.answer(request);
    assert!(response.starts_with(b"HTTP/1.1 "));
    let has_token = request.windows(7).any(|bytes| bytes == b"/token/");
    assert!(has_token || response.starts_with(b"HTTP/1.1 4"));
});
