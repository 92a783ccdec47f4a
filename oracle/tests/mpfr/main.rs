//! Checks every path against `inari` and MPFR. Set `SAMPLES` to try more boxes for each operation.

mod backend;
mod enclosures;
mod exact;
mod itf1788;
#[path = "../../../icsp-runtime/tests/arithmetic/operation.rs"]
mod operation;
#[path = "../../../icsp-runtime/tests/arithmetic/sample.rs"]
mod sample;
mod series;
mod terms;

use icsp_runtime::primitive::Path;

/// The paths that the processor has, and the second back end.
fn paths() -> impl Iterator<Item = Path> {
    Path::available().chain([Path::INARI])
}
