//! The limits on a model. Past one, the error comes at once and names it.

/// Bytes in a model's text.
pub const SOURCE_BYTES: usize = 64 << 20;

/// Levels of brackets, blocks, signs and powers inside one another. Every walk over a syntax tree
/// recurses, so each parser enforces this.
pub const NESTING: usize = 200;

/// Scalar variables, with each element of an array counted.
pub const VARIABLES: usize = 1_000_000;

/// Dimensions of an array.
pub const DIMENSIONS: usize = 8;

/// Steps of unrolling: one for each round of a loop, and for each term that a loop or a `fn` repeats.
/// Each term that logic, a derivative or arithmetic on arrays makes is a step too.
pub const UNROLLED: u64 = 4_000_000;

/// Operations and operands in one term, with each `let` and `fn` written out in full.
pub const TERM_SIZE: u32 = 100_000_000;

/// Operations inside one another, with each `fn` expanded.
pub const EXPANDED_NESTING: usize = 4_000;

/// Variables and primitive constraints together, in a model that becomes Rust code.
pub const EMITTED: usize = 200_000;

/// The size of a constant exponent.
pub const EXPONENT: u32 = 1_000_000;

/// The size of the exponent in a number such as `1e-300`.
pub const DECIMAL_EXPONENT: u32 = 9_999;

/// Digits in a number.
pub const DIGITS: usize = 2_000;

/// Errors that are reported for one model.
pub const ERRORS: usize = 100;
