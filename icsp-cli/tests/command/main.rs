//! Runs the real `icsp` binary.

mod answers;
mod checks;
mod files;
mod mistakes;
mod optimize;
mod process;
mod run;
mod shared;
mod terminal;
