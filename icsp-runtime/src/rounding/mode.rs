//! The processor's floating-point mode, which a caller's thread may have changed.
//!
//! Every bound that icsp computes rests on Rust's default: to nearest, with subnormal numbers. Audio
//! and C libraries leave flush-to-zero or another direction set. So each public call that computes
//! goes through [`in_default_mode`], and those that only compare use integers.

use core::hint::black_box;

use super::portable::SOFTWARE;

/// What to say where [`in_default_mode`] gives `None`.
pub const NOT_DEFAULT: &str = "the processor is not in its default floating-point mode";

/// Does some work in the default mode, and leaves the caller's mode as it was. Gives `None`, with
/// nothing done, on a processor whose mode is another and cannot be set from here.
///
/// Threads that the work starts have the default mode too.
#[inline(always)]
pub fn in_default_mode<T>(work: impl FnOnce() -> T) -> Option<T> {
    // Firmware keeps one copy of the work.
    if !cfg!(compact) && is_default() {
        return Some(work());
    }
    switching(work)
}

/// The same for work that takes all its floats from `state`, and leaves there all that it computes
/// of them. Only the state must then stay in memory, which saves a firmware stack and flash.
#[inline(always)]
pub fn updating<S, T>(state: &mut S, work: impl FnOnce(&mut S) -> T) -> Option<T> {
    if !cfg!(compact) {
        return in_default_mode(|| work(state));
    }
    let _restore = Restore::after_reset()?;
    black_box(&raw mut *state);
    let result = work(state);
    black_box(&raw mut *state);
    Some(result)
}

/// The same for work that only adds and compares through [`Portable`](super::Portable), which a
/// microcontroller does in integers.
#[inline(always)]
pub fn adding<T>(work: impl FnOnce() -> T) -> Option<T> {
    if SOFTWARE {
        Some(work())
    } else {
        in_default_mode(work)
    }
}

#[cfg_attr(compact, inline(always))]
#[cfg_attr(not(compact), cold, inline(never))]
fn switching<T>(mut work: impl FnOnce() -> T) -> Option<T> {
    let _restore = Restore::after_reset()?;
    // To the compiler arithmetic depends on no mode, so it could move it out from between the two.
    black_box(&mut work);
    let mut result = work();
    black_box(&mut result);
    Some(result)
}

/// Sets the default mode again, after a call of the user's code from within [`in_default_mode`].
/// Returns whether the mode is now the default.
pub fn reset() -> bool {
    Restore::after_reset().map(core::mem::forget).is_some()
}

/// Three sums, which take less time than reading the register does on x86.
#[inline(always)]
fn is_default() -> bool {
    static PROBES: [f64; 3] = [0.75 * f64::EPSILON, 0.25 * f64::EPSILON, 5e-324];
    if cfg!(all(target_arch = "arm", target_abi = "eabihf")) {
        return register::read() & register::MODE == 0;
    }
    // SAFETY: the pointer is a reference. A volatile read keeps the sums from being folded.
    let [most, less, tiny] = unsafe { (&raw const PROBES).read_volatile() };
    // Only to nearest do the first two differ, and the third is 2 only if nothing is flushed.
    (1.0 + most).to_bits() - (1.0 + less).to_bits() + (tiny + tiny).to_bits() == 3
}

/// The bits of the mode that the caller had set. Dropping it sets them again.
struct Restore(usize);

impl Restore {
    #[inline(always)]
    fn after_reset() -> Option<Self> {
        let restore = Self(clear());
        (register::MODE != 0 || is_default()).then_some(restore)
    }
}

/// Sets the default mode, and gives the bits of the one before.
#[inline(never)]
fn clear() -> usize {
    let control = register::read();
    if control & register::MODE != 0 {
        register::write(control & !register::MODE);
    }
    control & register::MODE
}

impl Drop for Restore {
    #[inline(never)]
    fn drop(&mut self) {
        if self.0 != 0 {
            register::write(register::read() | self.0);
        }
    }
}

/// MXCSR.
#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
mod register {
    use core::arch::asm;

    /// Flush-to-zero, the direction of rounding, and denormals-are-zero.
    pub const MODE: usize = 1 << 15 | 3 << 13 | 1 << 6;

    #[inline(always)]
    pub fn read() -> usize {
        let mut control = 0_u32;
        // SAFETY: it writes four bytes to a local, and icsp is built only where there is SSE2.
        unsafe {
            asm!("stmxcsr [{}]", in(reg) &raw mut control, options(nostack, preserves_flags))
        };
        control as usize
    }

    #[inline(always)]
    pub fn write(control: usize) {
        let control = control as u32;
        // SAFETY: the mode is the default or the caller's own, and the other bits are as they were read.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const control, options(nostack)) };
    }
}

/// FPCR, or on 32 bits FPSCR.
#[cfg(any(
    all(target_arch = "aarch64", target_feature = "neon"),
    all(target_arch = "arm", target_abi = "eabihf")
))]
mod register {
    use core::arch::asm;

    /// Flush-to-zero and the direction of rounding, and on 64 bits the flushing of inputs too.
    pub const MODE: usize = 1 << 24 | 3 << 22 | cfg!(target_arch = "aarch64") as usize;

    #[inline(always)]
    pub fn read() -> usize {
        let control;
        // SAFETY: these targets have the register, and any code may read it.
        unsafe {
            #[cfg(target_arch = "aarch64")]
            asm!("mrs {}, fpcr", out(reg) control, options(nostack, preserves_flags));
            #[cfg(target_arch = "arm")]
            asm!("vmrs {}, fpscr", out(reg) control, options(nostack, preserves_flags));
        }
        control
    }

    #[inline(always)]
    pub fn write(control: usize) {
        // SAFETY: the mode is the default or the caller's own, and the other bits are as they were read.
        unsafe {
            #[cfg(target_arch = "aarch64")]
            asm!("msr fpcr, {}", in(reg) control, options(nostack));
            #[cfg(target_arch = "arm")]
            asm!("vmsr fpscr, {}", in(reg) control, options(nostack));
        }
    }
}

/// Elsewhere the mode is only tested.
#[cfg(not(any(
    target_arch = "x86",
    target_arch = "x86_64",
    all(target_arch = "aarch64", target_feature = "neon"),
    all(target_arch = "arm", target_abi = "eabihf")
)))]
mod register {
    pub const MODE: usize = 0;

    pub const fn read() -> usize {
        0
    }

    pub const fn write(_: usize) {}
}
