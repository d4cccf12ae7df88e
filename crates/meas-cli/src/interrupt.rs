//! Removes unfinished outputs when the process is told to stop.
//!
//! If no handler can be set, an interrupt still leaves the old output intact, beside a temporary file.

fn stop() {
    meas_convert::discard_unfinished_outputs(|| std::process::exit(130));
}

/// A signal that is ignored, as `nohup` and a shell's `&` arrange, stays ignored.
#[cfg(target_os = "linux")]
pub(crate) fn clean_up_when_interrupted() {
    use std::{fs, sync::Once, thread};

    use signal_hook::{
        consts::{SIGHUP, SIGINT, SIGTERM},
        iterator::Signals,
    };

    // Asking `sigaction` would take unsafe code. Bit 0 of this mask stands for signal 1.
    let ignored = || {
        let status = fs::read_to_string("/proc/self/status").ok()?;
        let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
        u128::from_str_radix(mask.trim(), 16).ok()
    };
    static WATCH: Once = Once::new();
    WATCH.call_once(|| {
        let Some(ignored) = ignored() else { return };
        let heeded = [SIGHUP, SIGINT, SIGTERM].into_iter().filter(|n| ignored >> (n - 1) & 1 == 0);
        if let Ok(mut signals) = Signals::new(heeded) {
            let _ = thread::Builder::new().spawn(move || signals.forever().for_each(|_| stop()));
        }
    });
}

/// Sets no handler if any of the signals is ignored or handled already.
#[cfg(not(target_os = "linux"))]
pub(crate) fn clean_up_when_interrupted() {
    let _ = ctrlc::try_set_handler(stop);
}
