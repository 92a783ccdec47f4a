//! Runs the real `icsp` binary.

mod advice;
mod answers;
mod checks;
mod files;
mod limits;
mod mistakes;
mod optimize;
mod process;
mod run;
mod settings;

mod terminal;
