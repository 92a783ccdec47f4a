//! Trees for a draft whose primitives were written in any order.

use alloc::vec;
use alloc::vec::Vec;

use icsp_runtime::primitive::{Op, Primitive};

use super::Draft;

impl Draft {
    /// Sorts the primitives, each of which comes after its arguments, into trees.
    pub(crate) fn cut_into_trees(&mut self) {
        let first = self.variables.len();
        let unsorted = core::mem::take(&mut self.primitives);
        let mut uses = vec![0_u32; first + unsorted.len()];
        if let Some(objective) = self.objective {
            uses[objective as usize] = 2;
        }
        for (at, primitive) in unsorted.iter().enumerate() {
            primitive.arguments().for_each(|slot| uses[slot] += 1);
            // A search narrows the truth of a block between two trees.
            uses[first + at] += u32::from(matches!(primitive.op, Op::Quantified(_)));
        }
        let mut roots: Vec<_> = (0..uses.len()).collect();
        for (at, primitive) in unsorted.iter().enumerate().rev() {
            for slot in primitive.arguments().filter(|&slot| uses[slot] == 1) {
                roots[slot] = roots[first + at];
            }
        }
        let mut order: Vec<_> = (first..uses.len())
            .map(|slot| (roots[slot], slot))
            .collect();
        order.sort_unstable();
        let mut slots: Vec<_> = (0..uses.len() as u32).collect();
        for (root, old) in order {
            let Primitive { op, a, b } = unsorted[old - first].moved(|it| slots[it]);
            slots[old] = self.push(op, a, b);
            if root == old {
                self.end_tree();
            }
        }
        self.objective = self.objective.map(|slot| slots[slot as usize]);
    }
}
