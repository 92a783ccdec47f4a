//! Decides which paths are compiled, how much is inlined, and whether rows have derivatives.

use std::env::var;

fn main() {
    let is = |name, value| var(name).is_ok_and(|found| found == value);
    // Until they are optimised, vector intrinsics are function calls, and slower than the portable
    // path. Inlining then only makes the build slow and the stack frames huge.
    let unoptimized = is("OPT_LEVEL", "0");
    let vectors = is("CARGO_CFG_TARGET_ARCH", "x86_64") && var("CARGO_FEATURE_STD").is_ok();
    // The macro's checks need derivatives. Cargo's resolver 1 would pass that feature on to a
    // firmware, so they ask for another, which means nothing where the build does not run.
    let derivatives = var("CARGO_FEATURE_DERIVATIVES").is_ok()
        || (var("CARGO_FEATURE__HOST_DERIVATIVES").is_ok() && var("HOST") == var("TARGET"));
    for (name, set) in [
        ("derivatives", derivatives),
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
