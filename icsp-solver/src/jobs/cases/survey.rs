//! What evaluation and propagation show of the truths in some tables.

use alloc::vec;
use alloc::vec::Vec;

use icsp_runtime::interval::{Interval, Raw};
use icsp_runtime::primitive::{Op, Primitive, Relation, logic, unpack};
use icsp_runtime::tables::{Block, Tables};

use super::Policy;
use crate::batch::Batch;
use crate::limits::Meter;
use crate::problem::Problem;

/// What the solutions need of a slot.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Need {
    Nothing,
    /// Its value, but only in a branch or a quantifier.
    Perhaps,
    /// Its value, always. So a partial operator that it only tries is defined.
    Always,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Truth {
    Open,
    /// It has this value on the whole box.
    Known(bool),
    /// It has this value at each solution, and a constraint must say so in its place.
    Forced(bool),
}

pub(in crate::jobs) struct Survey {
    /// By slot.
    pub(super) needs: Vec<Need>,
    pub(super) truths: Vec<Truth>,
    /// Whether the tables would be simpler with these.
    pub(super) can_simplify: bool,
}

impl Truth {
    pub(super) fn value(self) -> Option<bool> {
        match self {
            Self::Open => None,
            Self::Known(value) | Self::Forced(value) => Some(value),
        }
    }
}

/// The range of all that a relation leaves out, if that is one range.
pub(super) fn opposite(it: &Relation) -> Option<Relation> {
    let (low, high) = (f64::NEG_INFINITY, f64::INFINITY);
    let (outer, inner) = match (it.inner.inf() == low, it.inner.sup() == high) {
        (true, false) => (
            [it.inner.sup(), high],
            [
                if it.strict_hi {
                    it.outer.sup()
                } else {
                    it.outer.sup().next_up()
                },
                high,
            ],
        ),
        (false, true) => (
            [low, it.inner.inf()],
            [
                low,
                if it.strict_lo {
                    it.outer.inf()
                } else {
                    it.outer.inf().next_down()
                },
            ],
        ),
        _ => return None,
    };
    let [outer, inner] =
        [outer, inner].map(|[lo, hi]| Interval::new(lo, hi).unwrap_or(Interval::EMPTY));
    Some(Relation {
        outer,
        inner,
        strict_lo: outer.inf() > low,
        strict_hi: outer.sup() < high,
        ..Relation::NONE
    })
}

/// Each constraint that a block be true: its primitive's place, the quantifier, and the block.
pub(in crate::jobs) fn required_blocks<'t>(
    tables: &'t Tables<'t>,
) -> impl Iterator<Item = (usize, Primitive, &'t Block<'t>)> {
    tables.trees.iter().filter_map(|tree| {
        let root = Some(tables.root(tree)).filter(|it| it.op == Op::Within)?;
        let (quantifier, relation) = (
            tables.primitive(root.a as usize)?,
            &tables.relations[root.b as usize],
        );
        let Op::Quantified(block) = quantifier.op else {
            return None;
        };
        let is_required = relation.inner.contains(1.0) && !relation.outer.contains(0.0);
        Some((
            tree.end as usize - 1,
            quantifier,
            tables
                .blocks
                .get(unpack(block) as usize)
                .filter(|_| is_required)?,
        ))
    })
}

fn truth(batch: &Batch<'_>, slot: usize) -> Option<bool> {
    let (yes, no) = logic::decided(batch.slots[slot].get(0).bounds());
    (yes != no).then_some(yes)
}

impl Survey {
    /// One that knows nothing, and needs all.
    pub(in crate::jobs) fn blank(tables: &Tables<'_>, left_out: &[usize]) -> Self {
        let (truths, is_dropped) = (vec![Truth::Open; tables.slots()], |at: usize| {
            left_out.contains(&at)
        });
        let mut this = Self {
            needs: Vec::new(),
            truths,
            can_simplify: false,
        };
        this.trace(tables, &is_dropped, &|_| None);
        this
    }

    /// Gives `None` if the problem has no solution with an objective up to the ceiling.
    pub(in crate::jobs) fn new(
        problem: &Problem<'_>,
        ceiling: f64,
        propagates: bool,
    ) -> Option<Self> {
        let (tables, mut batch) = (problem.tables, problem.batch_with_parameters());
        batch.put(0, &problem.start);
        let is_alive = batch.evaluate(1).alive != 0;
        let is_truth = |slot: usize| {
            tables
                .primitive(slot)
                .is_some_and(|it| matches!(it.op, Op::Holds | Op::Quantified(_)))
        };
        let known = |slot: usize| {
            truth(&batch, slot)
                .filter(|_| is_truth(slot))
                .map_or(Truth::Open, Truth::Known)
        };
        let mut this = Self {
            needs: Vec::new(),
            truths: (0..tables.slots()).map(known).collect(),
            can_simplify: false,
        };
        let mut holds = vec![false; tables.primitives.len()];
        for (tree, facts) in tables.trees.iter().zip(&batch.facts) {
            // One that the others imply always holds, and still narrows.
            let root = tables.root(tree);
            holds[tree.end as usize - 1] = root.op == Op::Within
                && facts.holds & 1 != 0
                && batch.slots[root.a as usize]
                    .get(0)
                    .is_subset(tables.relations[root.b as usize].outer);
        }
        let is_alive = is_alive
            && (!propagates
                || problem
                    .under(problem.state(), ceiling)
                    .is_some_and(|state| {
                        batch.load(0, &state);
                        batch.wake_all(1);
                        batch.propagate(1, problem.sweeps()) != 0
                    }));
        let mut meter = Meter::new(problem.limits);
        meter.spend(4 * batch.take_steps() + 40 * tables.primitives.len() as u64);
        meter.report();
        is_alive.then_some(())?;
        this.trace(tables, &|at| holds[at], &|slot| {
            truth(&batch, slot).filter(|_| propagates)
        });
        Some(this)
    }

    /// Works out the needs, from the roots down.
    fn trace(
        &mut self,
        tables: &Tables<'_>,
        is_dropped: &dyn Fn(usize) -> bool,
        forced: &dyn Fn(usize) -> Option<bool>,
    ) {
        self.needs = vec![Need::Nothing; tables.slots()];
        tables
            .objective
            .into_iter()
            .for_each(|slot| self.needs[slot as usize] = Need::Always);
        // By slot, whether some term reads it, and no mere constraint.
        let mut is_read = vec![false; tables.slots()];
        tables
            .objective
            .into_iter()
            .for_each(|slot| is_read[slot as usize] = true);
        for (at, &primitive) in tables.primitives.iter().enumerate().rev() {
            let slot = tables.result(at);
            if primitive.op.is_constraint() && !is_dropped(at) {
                self.needs[slot] = Need::Always;
            }
            let need = self.needs[slot];
            let mut settle = |slot: usize| {
                let is_comparison = tables.primitive(slot).is_some_and(|it| it.op == Op::Holds);
                if need == Need::Always && is_comparison && self.truths[slot] == Truth::Open {
                    self.truths[slot] = forced(slot).map_or(Truth::Open, Truth::Forced);
                }
                self.truths[slot]
            };
            let own = settle(slot);
            let mut needs = [need; 3];
            match (primitive.op, own) {
                (_, Truth::Known(_)) => needs = [Need::Nothing; 3],
                (Op::Quantified(_), _) if need == Need::Always => needs = [Need::Perhaps; 3],
                (Op::Select(condition), _) => match settle(unpack(condition) as usize).value() {
                    Some(taken) => needs[usize::from(taken)] = Need::Nothing,
                    None if need == Need::Always => needs[..2].fill(Need::Perhaps),
                    None => {}
                },
                _ => {}
            }
            self.can_simplify |= match own {
                _ if need == Need::Nothing => primitive.op.is_logical(),
                Truth::Open => need == Need::Always && primitive.op.tried().is_some(),
                Truth::Forced(false) => {
                    is_read[slot] || opposite(&tables.relations[primitive.b as usize]).is_some()
                }
                _ => true,
            };
            for (argument, need) in primitive
                .arguments()
                .zip(needs)
                .filter(|it| it.1 > Need::Nothing)
            {
                is_read[argument] |= !primitive.op.is_constraint();
                if need > self.needs[argument] {
                    self.needs[argument] = need;
                }
            }
        }
    }

    /// The slots of the comparisons that are open and always needed, nearest to the roots first.
    fn open<'s>(&'s self, tables: &'s Tables<'s>) -> impl Iterator<Item = usize> + Clone + 's {
        let is_open =
            |&slot: &usize| self.needs[slot] == Need::Always && self.truths[slot] == Truth::Open;
        (0..tables.slots())
            .rev()
            .filter(is_open)
            .filter(|&it| tables.primitive(it).is_some_and(|it| it.op == Op::Holds))
    }

    /// The comparison to take as two cases.
    pub(super) fn choice(&self, problem: &Problem<'_>, policy: Policy) -> Option<usize> {
        let (tables, tuning) = (problem.tables, problem.tuning);
        let is_equality = |it: &Primitive| {
            matches!(it.op, Op::Holds | Op::Within) && tables.relations[it.b as usize].equality
        };
        // By slot: whether an equality is in it, or in a branch that it chooses.
        let mut has_equality = vec![false; tables.slots()];
        let mut chooses = has_equality.clone();
        for (at, it) in tables.primitives.iter().enumerate() {
            let slot = tables.result(at);
            has_equality[slot] = match it.op {
                Op::Quantified(block) => {
                    tables.blocks.get(unpack(block) as usize).is_some_and(|it| {
                        !it.is_universal && it.tables.relations.iter().any(|it| it.equality)
                    })
                }
                _ => is_equality(it) || it.arguments().any(|it| has_equality[it]),
            };
            if let (Op::Select(condition), true) = (
                it.op,
                has_equality[slot] && self.needs[slot] == Need::Always,
            ) {
                chooses[unpack(condition) as usize] = true;
            }
        }
        let open = self.open(tables).filter(|_| policy != Policy::Whole);
        if let Some(slot) = open.clone().find(|&it| has_equality[it] || chooses[it]) {
            return Some(slot);
        } else if policy == Policy::Optimum {
            let [least, each] = tuning.cases_comparisons;
            let is_few = open.clone().count() as f64
                <= least.max(each * (tables.unknowns * tables.unknowns) as f64);
            return open.clone().next().filter(|_| is_few);
        }
        let mut in_equality = vec![false; tables.slots()];
        for (at, it) in tables.primitives.iter().enumerate().rev() {
            if in_equality[tables.result(at)] || it.op == Op::Within && is_equality(it) {
                it.arguments().for_each(|it| in_equality[it] = true);
            }
        }
        let mut switches = open.filter(|&it| in_equality[it]);
        let is_few = switches.clone().count() as f64 <= tuning.cases_switches;
        switches.next().filter(|_| is_few)
    }
}
