//! Decides which paths are compiled, how much is inlined, and whether the macro gets `alloc`.

use std::env::var;

fn main() {
    let is = |name, value| var(name).is_ok_and(|found| found == value);
    // Until they are optimised, vector intrinsics are function calls, and slower than the portable
    // path. Inlining then only makes the build slow and the stack frames huge.
    let unoptimized = is("OPT_LEVEL", "0");
    let vectors = is("CARGO_CFG_TARGET_ARCH", "x86_64") && var("CARGO_FEATURE_STD").is_ok();
    // The macro needs `alloc`. Cargo's resolver 1 would pass that feature on to a firmware, so the
    // macro asks for another, which means nothing on a target that the build does not run on.
    let lent_alloc = var("CARGO_FEATURE__HOST_ALLOC").is_ok()
        && var("CARGO_FEATURE_ALLOC").is_err()
        && var("HOST") == var("TARGET");
    if lent_alloc {
        println!(r#"cargo::rustc-cfg=feature="alloc""#);
    }
    for (name, set) in [
        // Then `serde` has no `alloc`, and cannot store a `Vec`.
        ("lent_alloc", lent_alloc),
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
