//! The active set of PSI: an upward and a downward bit for each primitive.
//!
//! Primitives are numbered deepest first, so the priority queue is a bit set. A second level of
//! bits and a pair of watermarks keep a search from reading words that nothing has touched.

use core::ops::Range;

/// The bits of 32 consecutive primitives.
#[derive(Clone, Copy, Debug)]
pub struct Marks {
    /// Whose upward half must run.
    pub(super) up: u32,
    /// Whose downward half must run.
    pub(super) down: u32,
    /// Which are known to be continuous on their arguments' domains.
    pub(super) continuous: u32,
    /// Which are left out of the model, and never run.
    pub(super) muted: u32,
    /// The second level: bit `i` of word `w` is set if word `32 w + i` may have work.
    busy: u32,
}

impl Marks {
    /// No bit set.
    pub const NONE: Self = Self {
        up: 0,
        down: 0,
        continuous: 0,
        muted: 0,
        busy: 0,
    };

    #[inline(always)]
    fn pending(&self, half: Option<Half>) -> u32 {
        match half {
            Some(Half::Up) => self.up,
            Some(Half::Down) => self.down,
            None => self.up | self.down,
        }
    }
}

/// One half of a reduction operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Half {
    /// From the arguments to the result.
    Up,
    /// From the result to the arguments.
    Down,
}

/// The bit of an index within its word.
#[inline(always)]
pub(super) const fn bit(index: usize) -> u32 {
    1 << (index % 32)
}

/// The bits from that of `index` upward.
#[inline(always)]
const fn from(index: usize) -> u32 {
    u32::MAX << (index % 32)
}

/// The bits up to and including that of `index`.
#[inline(always)]
const fn through(index: usize) -> u32 {
    u32::MAX >> (31 - index % 32)
}

/// The words outside which no bit is set.
#[derive(Clone, Copy, Debug)]
pub(super) struct Watermarks {
    start: usize,
    end: usize,
}

impl Watermarks {
    pub(super) const NONE: Self = Self { start: 0, end: 0 };

    #[inline(always)]
    pub(super) const fn is_empty(self) -> bool {
        self.end == 0
    }
}

/// The active set, on the caller's words.
pub(super) struct Queue<'a> {
    pub(super) marks: &'a mut [Marks],
    pub(super) touched: &'a mut Watermarks,
}

impl Queue<'_> {
    /// Adds halves of the primitives of one word, but for those that are muted.
    #[cfg_attr(not(compact), inline(always))]
    #[cfg_attr(compact, inline(never))]
    pub(super) fn add_word(&mut self, word: usize, half: Half, bits: u32) {
        let Some(marks) = self.marks.get_mut(word) else {
            return;
        };
        let was_idle = marks.pending(None) == 0;
        let bits = bits & !marks.muted;
        match half {
            Half::Up => marks.up |= bits,
            Half::Down => marks.down |= bits,
        }
        if was_idle {
            if let Some(summary) = self.marks.get_mut(word / 32) {
                summary.busy |= bit(word);
            }
            if word < self.touched.start || self.touched.is_empty() {
                self.touched.start = word;
            }
            self.touched.end = self.touched.end.max(word + 1);
        }
    }

    #[inline(always)]
    pub(super) fn add(&mut self, primitive: usize, half: Half) {
        self.add_word(primitive / 32, half, bit(primitive));
    }

    #[inline(always)]
    pub(super) fn remove(&mut self, primitive: usize, half: Half) {
        if let Some(marks) = self.marks.get_mut(primitive / 32) {
            match half {
                Half::Up => marks.up &= !bit(primitive),
                Half::Down => marks.down &= !bit(primitive),
            }
        }
    }

    /// Takes a run of primitives out of the model.
    pub(super) fn mute(&mut self, run: Range<usize>) {
        let (first, last) = (run.start / 32, run.end.wrapping_sub(1) / 32);
        for (word, marks) in (first..).zip(self.marks.get_mut(first..last + 1).unwrap_or_default())
        {
            let head = if word == first {
                from(run.start)
            } else {
                u32::MAX
            };
            marks.muted |= head
                & if word == last {
                    through(run.end - 1)
                } else {
                    u32::MAX
                };
            (marks.up, marks.down) = (marks.up & !marks.muted, marks.down & !marks.muted);
        }
    }

    #[inline(always)]
    fn pending(&self, word: usize, half: Option<Half>) -> u32 {
        self.marks.get(word).map_or(0, |marks| marks.pending(half))
    }

    /// The lowest primitive of a range that waits for a half, or for either.
    #[cfg_attr(not(compact), inline(always))]
    #[cfg_attr(compact, inline(never))]
    pub(super) fn first(&mut self, half: Option<Half>, range: Range<usize>) -> Option<usize> {
        let mut word = range.start / 32;
        let mut bits = self.pending(word, half) & from(range.start);
        while bits == 0 {
            let end = range.end.div_ceil(32);
            if word + 1 >= end {
                return None;
            }
            word = self.first_busy(word + 1..end)?;
            bits = self.pending(word, half);
        }
        let found = word * 32 + bits.trailing_zeros() as usize;
        (found < range.end).then_some(found)
    }

    /// The highest primitive of a range that waits for a half, or for either.
    #[cfg_attr(not(compact), inline(always))]
    #[cfg_attr(compact, inline(never))]
    pub(super) fn last(&mut self, half: Option<Half>, range: Range<usize>) -> Option<usize> {
        let top = range.end.checked_sub(1)?;
        let mut word = top / 32;
        let mut bits = self.pending(word, half) & through(top);
        while bits == 0 {
            let start = range.start / 32;
            if word <= start {
                return None;
            }
            word = self.last_busy(start..word)?;
            bits = self.pending(word, half);
        }
        let found = word * 32 + 31 - bits.leading_zeros() as usize;
        (found >= range.start).then_some(found)
    }

    /// Whether a word has work. If not, its bit in the second level is cleared.
    #[inline(always)]
    fn is_busy(&mut self, word: usize) -> bool {
        let busy = self.pending(word, None) != 0;
        if let (false, Some(summary)) = (busy, self.marks.get_mut(word / 32)) {
            summary.busy &= !bit(word);
        }
        busy
    }

    #[inline(never)]
    fn first_busy(&mut self, words: Range<usize>) -> Option<usize> {
        let mut word = words.start.max(self.touched.start);
        let end = words.end.min(self.touched.end);
        while word < end {
            let busy = self.marks.get(word / 32)?.busy & from(word);
            word = word / 32 * 32 + busy.trailing_zeros() as usize;
            if busy != 0 && word < end && self.is_busy(word) {
                return Some(word);
            }
        }
        None
    }

    #[inline(never)]
    fn last_busy(&mut self, words: Range<usize>) -> Option<usize> {
        let start = words.start.max(self.touched.start);
        let mut end = words.end.min(self.touched.end);
        while start < end {
            let top = end - 1;
            let busy = self.marks.get(top / 32)?.busy & through(top);
            end = top / 32 * 32 + 32 - busy.leading_zeros() as usize;
            if busy != 0 && start < end && self.is_busy(end - 1) {
                return Some(end - 1);
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn the_queue_agrees_with_an_ordered_set() {
        const SIZE: usize = 5000;
        let mut marks = [Marks::NONE; SIZE.div_ceil(32)];
        let mut touched = Watermarks::NONE;
        let mut queue = Queue {
            marks: &mut marks,
            touched: &mut touched,
        };
        let mut sets = [BTreeSet::new(), BTreeSet::new()];
        let mut state = 1_u64;
        let mut below = |end: usize| {
            state = state.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(1);
            (state >> 33) as usize % end
        };
        for _ in 0..20_000 {
            let which = below(2);
            let (half, set) = ([Half::Up, Half::Down][which], &mut sets[which]);
            if below(3) == 0 {
                let primitive = below(SIZE);
                queue.add(primitive, half);
                set.insert(primitive);
            }
            let start = below(SIZE + 1);
            let range = start..start + below(SIZE + 1 - start);
            let first = queue.first(Some(half), range.clone());
            let last = queue.last(Some(half), range.clone());
            assert_eq!(first, set.range(range.clone()).next().copied());
            assert_eq!(last, set.range(range).next_back().copied());
            if let Some(primitive) = [first, last][below(2)] {
                queue.remove(primitive, half);
                set.remove(&primitive);
            }
        }
    }
}
