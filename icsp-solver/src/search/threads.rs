//! What threads share. Without `std` there is only the caller's.

#[cfg(feature = "std")]
pub(crate) use core::marker::Send as MaybeSend;

#[cfg(not(feature = "std"))]
pub(crate) trait MaybeSend {}
#[cfg(not(feature = "std"))]
impl<T> MaybeSend for T {}

/// More threads than this would only wait for each other.
pub(super) const MOST: usize = 1024;

pub(crate) struct Lock<T>(
    #[cfg(feature = "std")] std::sync::Mutex<T>,
    #[cfg(not(feature = "std"))] core::cell::RefCell<T>,
);

impl<T> Lock<T> {
    pub fn new(value: T) -> Self {
        Self(value.into())
    }

    /// A panic on another thread reaches the caller when that is joined.
    #[cfg(feature = "std")]
    pub fn lock(&self) -> std::sync::MutexGuard<'_, T> {
        self.0
            .lock()
            .unwrap_or_else(|poisoned| poisoned.into_inner())
    }

    #[cfg(not(feature = "std"))]
    pub fn lock(&self) -> core::cell::RefMut<'_, T> {
        self.0.borrow_mut()
    }
}
