//! The arithmetic and the reduction operators, on every path that the processor has.
//!
//! The tests that need MPFR are in `oracle/`.

mod exact_cases;
mod operation;
mod operators;
mod sample;
mod scalar;
mod text;
