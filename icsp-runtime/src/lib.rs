//! The runtime of icsp: interval arithmetic, propagation and search.
