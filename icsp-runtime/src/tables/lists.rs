//! Lists of indices, each stored in the narrowest type that holds it.

use core::ops::Range;

/// A list of indices.
#[derive(Clone, Copy, Debug)]
pub enum Indices<'a> {
    /// All are below 2⁸.
    U8(&'a [u8]),
    /// All are below 2¹⁶.
    U16(&'a [u16]),
    /// Any others.
    U32(&'a [u32]),
}

impl Indices<'_> {
    /// How many there are.
    pub const fn len(&self) -> usize {
        match self {
            Self::U8(all) => all.len(),
            Self::U16(all) => all.len(),
            Self::U32(all) => all.len(),
        }
    }

    /// Whether there are none.
    pub const fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The index at a place, or zero past the end: firmware must link no panic.
    #[cfg_attr(not(compact), inline(always))]
    #[cfg_attr(compact, inline(never))]
    pub fn get(&self, place: usize) -> usize {
        match self {
            Self::U8(all) => all.get(place).map_or(0, |&index| index as usize),
            Self::U16(all) => all.get(place).map_or(0, |&index| index as usize),
            Self::U32(all) => all.get(place).map_or(0, |&index| index as usize),
        }
    }

    /// Calls `visit` with the index at each of some places, in a loop that is made for the list's
    /// type. Returns the first and the last of them.
    #[inline(always)]
    pub fn visit(&self, places: Range<usize>, visit: impl FnMut(usize)) -> Option<(usize, usize)> {
        #[inline(always)]
        fn each<T: Copy + Into<u32>>(
            all: &[T],
            visit: impl FnMut(usize),
        ) -> Option<(usize, usize)> {
            let index = |&index: &T| index.into() as usize;
            all.iter().map(index).for_each(visit);
            Some((index(all.first()?), index(all.last()?)))
        }
        match self {
            Self::U8(all) => each(all.get(places)?, visit),
            Self::U16(all) => each(all.get(places)?, visit),
            Self::U32(all) => each(all.get(places)?, visit),
        }
    }

    /// The indices in order.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = usize> + ExactSizeIterator {
        (0..self.len()).map(|place| self.get(place))
    }
}

/// Many lists, end to end.
#[derive(Clone, Copy, Debug)]
pub struct Lists<'a> {
    /// Where each list starts in `items`, and last where the final one ends.
    pub starts: Indices<'a>,
    /// The items of all the lists.
    pub items: Indices<'a>,
}

impl Lists<'_> {
    /// The places in `items` of one list.
    #[inline(always)]
    pub fn places(&self, list: usize) -> Range<usize> {
        self.starts.get(list)..self.starts.get(list + 1)
    }

    /// The items of one list.
    #[inline(always)]
    pub fn get(&self, list: usize) -> impl DoubleEndedIterator<Item = usize> + ExactSizeIterator {
        self.places(list).map(|place| self.items.get(place))
    }
}
