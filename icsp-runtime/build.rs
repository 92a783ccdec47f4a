//! Decides which paths are compiled, and how much is inlined.

use std::env::var;

fn main() {
    let is = |name, value| var(name).is_ok_and(|found| found == value);
    // Until they are optimised, vector intrinsics are function calls, and slower than the portable
    // path. Inlining then only makes the build slow and the stack frames huge.
    let unoptimized = is("OPT_LEVEL", "0");
    let vectors = is("CARGO_CFG_TARGET_ARCH", "x86_64") && var("CARGO_FEATURE_STD").is_ok();
    for (name, set) in [
        ("vector_paths", vectors && !unoptimized),
        ("compact", is("CARGO_CFG_TARGET_OS", "none") || unoptimized),
    ] {
        println!("cargo::rustc-check-cfg=cfg({name})");
        if set {
            println!("cargo::rustc-cfg={name}");
        }
    }
    println!("cargo::rerun-if-changed=build.rs");
}
