//! Runs the real `icsp` binary.

mod answers;
mod checks;
mod files;
mod mistakes;
mod process;
mod run;
mod shared;
