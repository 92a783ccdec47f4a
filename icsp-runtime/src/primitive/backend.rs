//! The arithmetic that a user can select.

use super::Path;

mod sealed {
    pub trait Sealed {}
}

/// An implementation of interval arithmetic, to pass as a type parameter.
///
/// Every back end keeps every solution. Their bounds may differ in the last places.
pub trait Backend: sealed::Sealed {
    /// The path that runs it.
    #[doc(hidden)]
    fn path() -> Path;
}

/// The default back end: icsp's own arithmetic, on the widest vectors that the processor has.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Native;

impl sealed::Sealed for Native {}

impl Backend for Native {
    #[inline]
    fn path() -> Path {
        Path::best()
    }
}

/// The arithmetic of the `inari` crate, whose elementary functions are the tightest possible.
///
/// It is much slower than [`Native`]. It builds GMP and MPFR, and on x86-64 it needs
/// `RUSTFLAGS=-Ctarget-cpu=haswell`.
#[cfg(feature = "inari")]
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Inari;

#[cfg(feature = "inari")]
impl sealed::Sealed for Inari {}

#[cfg(feature = "inari")]
impl Backend for Inari {
    fn path() -> Path {
        Path::INARI
    }
}
