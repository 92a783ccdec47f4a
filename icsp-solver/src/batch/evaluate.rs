//! Interval evaluation of a batch, and the three-way test of §3.5.

use core::ops::Range;

use icsp_runtime::primitive::{Arithmetic, Domains, Op};
use icsp_runtime::rounding::Mask;
use icsp_runtime::tables::Role;

use super::lanes::{self, on_path};
use super::pass::{View, ascend};
use super::{Batch, LaneSet};

/// The lanes on which something is proved of one tree, with the shared terms that it uses.
#[derive(Clone, Copy, Default)]
pub(crate) struct Facts {
    /// Every term is defined on the whole box.
    pub defined: LaneSet,
    /// Every term is also continuous on it.
    pub continuous: LaneSet,
    /// The constraint is true on the whole box. For a shared term this is `defined`.
    pub holds: LaneSet,
}

/// The lanes on which something is proved of the whole model.
#[derive(Clone, Copy, Debug, Default)]
pub struct Evaluation {
    /// The box was not refuted. The other sets are parts of this one.
    pub alive: LaneSet,
    /// Every term is defined and continuous on the whole box.
    pub continuous: LaneSet,
    /// Every term is defined and every constraint is true on the whole box. The declared ranges
    /// are the caller's to test.
    pub satisfied: LaneSet,
}

impl Batch<'_> {
    /// Evaluates every term from the variables alone, which it leaves as they are. It overwrites
    /// the shared terms, and leaves the image of each constraint's term in the root's slot.
    pub fn evaluate(&mut self, lanes: LaneSet) -> Evaluation {
        self.evaluate_trees(0..self.facts.len(), lanes, true)
    }

    /// The same, but a false constraint refutes no lane: only a term that has no value does.
    pub fn evaluate_terms(&mut self, lanes: LaneSet) -> Evaluation {
        self.evaluate_trees(0..self.facts.len(), lanes, false)
    }

    /// Evaluates some trees only. The shared terms that they read must have been evaluated.
    pub(crate) fn evaluate_trees(
        &mut self,
        trees: Range<usize>,
        lanes: LaneSet,
        refute: bool,
    ) -> Evaluation {
        let batch = self;
        on_path!(batch.path, evaluate(batch: &'j mut Batch<'a>, trees: Range<usize>, lanes: LaneSet, refute: bool) -> Evaluation)
    }
}

#[inline(always)]
fn evaluate<L: Arithmetic>(
    batch: &mut Batch<'_>,
    trees: Range<usize>,
    lanes: LaneSet,
    refute: bool,
) -> Evaluation {
    let tables = batch.tables;
    let operands = tables.operands();
    let mut all = Evaluation {
        alive: lanes,
        continuous: lanes,
        satisfied: lanes,
    };
    for (index, tree) in trees.clone().zip(&tables.trees[trees]) {
        batch.steps += u64::from(all.alive.count_ones() * (tree.end - tree.start));
        let (root, terms) = (tables.root(tree), tables.terms(tree));
        let mut facts = Facts::default();
        for group in lanes::groups::<L>(all.alive) {
            let yes = L::Mask::splat(true);
            let mut view = View::<L>::new(&mut batch.slots, group, yes);
            let (defined, continuous) = ascend(tables, terms.clone(), &mut view, &mut batch.images);
            let inhabited = view.inhabited;
            let (mut holds, mut possible) = (defined, yes);
            if root.op.is_constraint() {
                let term = view.get(root.a);
                view.slots[tables.result(terms.end)].store(group, term);
                if root.op == Op::Within {
                    let relation = operands.relation(root.b);
                    possible = relation.restrict(term).is_inhabited();
                    holds = holds & relation.holds(term);
                } else {
                    possible = term.lo.ceil().le(term.hi);
                    // Of an integer unknown only whole values count.
                    let variable = tables.variables.get(root.a as usize);
                    if !matches!(variable, Some(variable) if variable.role == Role::Integer) {
                        holds = holds & term.lo.eq(term.hi);
                    }
                }
            }
            all.alive &= !lanes::set::<L>(!inhabited | (!possible & L::Mask::splat(refute)), group);
            facts.defined |= lanes::set::<L>(defined, group);
            facts.continuous |= lanes::set::<L>(continuous, group);
            facts.holds |= lanes::set::<L>(holds & possible, group);
        }
        if all.alive & !all.continuous != 0 {
            facts = inherit(batch, index, facts);
        }
        if matches!(root.op, Op::Quantified(_)) {
            batch.consult(terms.end - 1, all.alive);
        }
        batch.facts[index] = facts;
        all.continuous &= facts.continuous;
        all.satisfied &= facts.holds;
    }
    all.continuous &= all.alive;
    all.satisfied &= all.alive;
    all
}

/// Takes from a tree's facts what is not proved of the shared terms that it reads.
#[inline(never)]
fn inherit(batch: &Batch<'_>, index: usize, mut facts: Facts) -> Facts {
    let tables = batch.tables;
    for place in tables.arguments(index) {
        if let Some(source) = tables.source(tables.leaves.items.get(place)) {
            let used = batch.facts[source];
            facts.defined &= used.defined;
            facts.continuous &= used.continuous;
            facts.holds &= used.defined;
        }
    }
    facts
}
