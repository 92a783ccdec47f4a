//! The owners of the tables' lists of indices.

use alloc::vec;
use alloc::vec::Vec;

use icsp_runtime::tables::{Indices, Lists};

/// A list of indices, in the narrowest type that holds them.
#[derive(Clone, Debug)]
#[expect(missing_docs)]
pub enum OwnedIndices {
    U8(Vec<u8>),
    U16(Vec<u16>),
    U32(Vec<u32>),
}

impl OwnedIndices {
    /// Stores the indices.
    pub fn new(all: Vec<u32>) -> Self {
        match all.iter().max() {
            None | Some(..=0xff) => Self::U8(all.into_iter().map(|index| index as u8).collect()),
            Some(..=0xffff) => Self::U16(all.into_iter().map(|index| index as u16).collect()),
            Some(_) => Self::U32(all),
        }
    }

    /// The list, for the runtime.
    pub fn lend(&self) -> Indices<'_> {
        match self {
            Self::U8(all) => Indices::U8(all),
            Self::U16(all) => Indices::U16(all),
            Self::U32(all) => Indices::U32(all),
        }
    }
}

/// Many lists, end to end.
#[derive(Clone, Debug)]
pub(super) struct OwnedLists {
    starts: OwnedIndices,
    items: OwnedIndices,
}

impl OwnedLists {
    /// Sorts pairs of a list and an item into `count` lists, each in the order of its pairs.
    pub fn new(count: usize, pairs: impl Iterator<Item = (u32, u32)> + Clone) -> Self {
        let mut starts = vec![0u32; count + 1];
        for (list, _) in pairs.clone() {
            starts[list as usize + 1] += 1;
        }
        for list in 0..count {
            starts[list + 1] += starts[list];
        }
        let mut items = vec![0; starts[count] as usize];
        let mut next = starts.clone();
        for (list, item) in pairs {
            items[next[list as usize] as usize] = item;
            next[list as usize] += 1;
        }
        Self {
            starts: OwnedIndices::new(starts),
            items: OwnedIndices::new(items),
        }
    }

    pub fn lend(&self) -> Lists<'_> {
        Lists {
            starts: self.starts.lend(),
            items: self.items.lend(),
        }
    }
}
