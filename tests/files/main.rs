//! Models from files and texts, and results in stored form.

mod examples;
mod included;
#[cfg(feature = "load")]
mod loaded;
#[cfg(feature = "serde")]
mod serial;
#[cfg(feature = "serde")]
mod serial_arrays;
mod text;
