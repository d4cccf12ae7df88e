//! Links the command at a fixed address on Linux.
//!
//! Relocating its 40,000 pointers is otherwise a third of the time that a small file takes.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let target = env::var("TARGET").unwrap_or_default();
    if target == "x86_64-unknown-linux-gnu" {
        println!("cargo::rustc-link-arg-bins=-no-pie");
    }
}
