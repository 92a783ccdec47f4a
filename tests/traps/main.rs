//! Small models of the kinds that interval solvers get wrong, each through the macro. The right
//! answers were worked out exactly or with mpmath.

/// The model's box, once its text has been seen to give the same tables as the macro.
macro_rules! model {
    ($($statements:tt)*) => {
        crate::answer::same_as_text(icsp::icsp! { $($statements)* }, stringify!($($statements)*))
    };
}

mod answer;
mod contract;
mod optimize;
mod pave;
mod solve;
