//! Vectors of plain floats in whole blocks, which the compiler turns into vector instructions.
//!
//! Nothing here is fused or reordered, so every path gives the same bits.

const BLOCK: usize = 8;

/// A length, rounded up to whole blocks.
#[inline(always)]
pub(crate) const fn padded(length: usize) -> usize {
    length.next_multiple_of(BLOCK)
}

/// `to += factor * from`, on slices of whole blocks.
#[inline(always)]
pub(crate) fn add_multiple(to: &mut [f64], factor: f64, from: &[f64]) {
    for (to, from) in to
        .as_chunks_mut::<BLOCK>()
        .0
        .iter_mut()
        .zip(from.as_chunks::<BLOCK>().0)
    {
        let mut sum = *to;
        for lane in 0..BLOCK {
            sum[lane] += factor * from[lane];
        }
        *to = sum;
    }
}

/// `to += factor * |from|`, on slices of whole blocks.
#[inline(always)]
pub(super) fn add_magnitudes(to: &mut [f64], factor: f64, from: &[f64]) {
    to.iter_mut()
        .zip(from)
        .for_each(|(to, from)| *to += factor * from.abs());
}
