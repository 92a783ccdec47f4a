//! Runs the real `icsp` binary.

mod answers;
mod files;
mod mistakes;
mod process;
mod run;
mod shared;
