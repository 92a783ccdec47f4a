//! The model compiler of icsp.
