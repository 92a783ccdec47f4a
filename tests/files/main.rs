//! Models from files and texts, and results in stored form.

mod examples;
mod included;
mod loaded;
mod serial;
mod serial_arrays;
mod shared;
mod text;
