//! Decides `forall` and `exists` on a box, by a search of their bound variables that no caller sees.

mod piece;
mod splitter;
mod witness;

use alloc::boxed::Box;
use alloc::vec::Vec;

use icsp_runtime::primitive::Path;
use icsp_runtime::tables::{Block, Tables};
pub(crate) use splitter::Splitter;

use crate::Tuning;
use crate::batch::{Batch, Column, LaneSet, Oracle};
use crate::limits::{Alarm, Pace};

/// What all the batches of a job have in common.
#[derive(Clone, Copy)]
pub(crate) struct Setting<'a> {
    pub blocks: &'a [Block<'a>],
    pub path: Path,
    pub tuning: &'a Tuning,
    pub alarm: &'a Alarm<'a>,
    /// The most steps for the quantifiers of one evaluation.
    pub allowed: u64,
}

impl<'a> Setting<'a> {
    /// A batch whose evaluations decide quantifiers.
    pub fn batch(self, tables: &'a Tables<'a>) -> Batch<'a> {
        let mut batch = Batch::new(tables, self.path);
        batch.wake_ratio = self.tuning.wake_ratio;
        batch.pace = Pace::new(self.alarm);
        if tables.logic.is_some() && !self.blocks.is_empty() {
            batch.oracle = Some(Box::new(Quantifiers {
                setting: self,
                splitters: Vec::new(),
                allowed: self.allowed,
            }));
        }
        batch
    }
}

struct Quantifiers<'a> {
    setting: Setting<'a>,
    /// By block, once it is needed.
    splitters: Vec<Option<Box<Splitter<'a>>>>,
    allowed: u64,
}

impl Oracle for Quantifiers<'_> {
    fn decide(
        &mut self,
        index: usize,
        inputs: &mut dyn Iterator<Item = &Column>,
        lanes: LaneSet,
    ) -> ([LaneSet; 2], u64) {
        let (setting, block) = (self.setting, &self.setting.blocks[index]);
        if self.allowed < 16 * block.tables.primitives.len() as u64 {
            return ([0; 2], 0);
        }
        self.splitters
            .resize_with(self.splitters.len().max(index + 1), || None);
        let splitter = self.splitters[index].get_or_insert_with(|| {
            let locals = block.tables.variables[..block.tables.unknowns]
                .iter()
                .copied();
            Box::new(Splitter::new(
                setting,
                &block.tables,
                locals.enumerate().collect(),
            ))
        });
        splitter
            .given
            .iter_mut()
            .rev()
            .zip(inputs)
            .for_each(|(to, from)| *to = *from);
        let found = splitter.decide(block.is_universal, lanes, self.allowed);
        let both = if block.is_universal {
            [found.cleared, found.witnessed]
        } else {
            [found.witnessed, found.cleared]
        };
        (both, found.steps)
    }

    fn allow(&mut self, steps: u64) {
        self.allowed = steps;
    }
}
