//! Picks the instructions that a job runs on.

use super::function::{Function, Operators};
#[cfg(feature = "inari")]
use crate::rounding::InariLane;
#[cfg(vector_paths)]
use crate::rounding::{Avx2, Avx512, WideAvx2};
use crate::rounding::{Lanes, Portable};

/// Lanes that have the elementary functions: all that the engine is generic over.
pub trait Arithmetic: Lanes {
    /// This path's part of a function's row.
    fn operators(function: &Function) -> &Operators<Self>;
}

impl Arithmetic for Portable {
    #[inline(always)]
    fn operators(function: &Function) -> &Operators<Self> {
        &function.portable
    }
}

#[cfg(vector_paths)]
impl Arithmetic for WideAvx2 {
    #[inline(always)]
    fn operators(function: &Function) -> &Operators<Self> {
        &function.avx2
    }
}

#[cfg(vector_paths)]
impl Arithmetic for Avx512 {
    #[inline(always)]
    fn operators(function: &Function) -> &Operators<Self> {
        &function.avx512
    }
}

#[cfg(feature = "inari")]
impl Arithmetic for InariLane {
    #[inline(always)]
    fn operators(function: &Function) -> &Operators<Self> {
        &function.inari
    }
}

/// Work that can be done on any path.
pub trait Job {
    /// What it gives.
    type Output;

    /// Does the work. Mark it `#[inline(always)]`, as [`Lanes`] explains.
    fn run<L: Arithmetic>(self) -> Self::Output;
}

/// A set of instructions that this processor is known to have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Path(Instructions);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Instructions {
    Portable,
    #[cfg(vector_paths)]
    Avx2,
    #[cfg(vector_paths)]
    Avx512,
    #[cfg(feature = "inari")]
    Inari,
}

impl Path {
    /// The path that every processor has.
    pub const PORTABLE: Self = Self(Instructions::Portable);

    /// The path of the second back end, which is never picked unasked.
    #[cfg(feature = "inari")]
    pub const INARI: Self = Self(Instructions::Inari);

    /// The paths that this processor has, slowest first.
    pub fn available() -> impl Iterator<Item = Self> {
        [
            Some(Self::PORTABLE),
            #[cfg(vector_paths)]
            Avx2::is_available().then_some(Self(Instructions::Avx2)),
            #[cfg(vector_paths)]
            Avx512::is_available().then_some(Self(Instructions::Avx512)),
        ]
        .into_iter()
        .flatten()
    }

    /// The fastest path that this processor has.
    pub fn best() -> Self {
        Self::available().last().unwrap_or(Self::PORTABLE)
    }

    /// Its name, for reports.
    pub fn name(self) -> &'static str {
        match self.0 {
            Instructions::Portable => "portable",
            #[cfg(vector_paths)]
            Instructions::Avx2 => "AVX2",
            #[cfg(vector_paths)]
            Instructions::Avx512 => "AVX-512",
            #[cfg(feature = "inari")]
            Instructions::Inari => "inari",
        }
    }

    /// Does a job with this path's instructions.
    #[inline]
    pub fn run<J: Job>(self, job: J) -> J::Output {
        match self.0 {
            Instructions::Portable => run_on::<Portable, J>(job),
            #[cfg(vector_paths)]
            Instructions::Avx2 => run_on::<WideAvx2, J>(job),
            #[cfg(vector_paths)]
            Instructions::Avx512 => run_on::<Avx512, J>(job),
            #[cfg(feature = "inari")]
            Instructions::Inari => run_on::<InariLane, J>(job),
        }
    }
}

#[inline(never)]
fn run_on<L: Arithmetic, J: Job>(job: J) -> J::Output {
    L::vectorize(
        #[inline(always)]
        || job.run::<L>(),
    )
}
