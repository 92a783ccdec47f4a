//! The procedural macros of icsp.
