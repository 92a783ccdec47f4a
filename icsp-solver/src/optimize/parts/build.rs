//! The tables of one part.

use alloc::vec;
use alloc::vec::Vec;

use super::Part;
use crate::search::problem::Problem;
use icsp_runtime::interval::Interval;
use icsp_runtime::primitive::{Op, Primitive};
use icsp_runtime::tables::{Indices, Lists, Tables, Tree, Variable};

const NONE: u32 = u32::MAX;

/// The owner of a part's tables. They have no watchers and no seeds, which a batch does not read.
pub(super) struct Model<'a> {
    whole: &'a Tables<'a>,
    /// They keep their declared ranges, which say where a claim may be made.
    variables: Vec<Variable>,
    /// The caller's box, with every variable as a field.
    pub start: Vec<Interval>,
    unknowns: usize,
    primitives: Vec<Primitive>,
    constants: Vec<Interval>,
    trees: Vec<Tree>,
    shared: Vec<u32>,
    /// Each is the starts and the items of some [`Lists`].
    leaves: [Vec<u32>; 2],
    readers: [Vec<u32>; 2],
    objective: u32,
}

impl Model<'_> {
    pub fn tables(&self) -> Tables<'_> {
        fn lists<'l>(starts: &'l [u32], items: &'l [u32]) -> Lists<'l> {
            Lists {
                starts: Indices::U32(starts),
                items: Indices::U32(items),
            }
        }
        Tables {
            variables: &self.variables,
            unknowns: self.unknowns,
            fields: self.variables.len(),
            primitives: &self.primitives,
            constants: &self.constants,
            watchers: lists(&[], &[]),
            seeds: &[],
            trees: &self.trees,
            shared: Indices::U32(&self.shared),
            leaves: lists(&self.leaves[0], &self.leaves[1]),
            readers: lists(&self.readers[0], &self.readers[1]),
            objective: Some(self.objective),
            ..*self.whole
        }
    }

    /// About the steps that setting it up takes.
    pub fn cost(&self) -> u64 {
        1000 + 20 * self.primitives.len() as u64
    }

    /// Adds a primitive, and returns its slot.
    fn push(&mut self, op: Op, a: u32, b: u32) -> u32 {
        self.primitives.push(Primitive::new(op, a, b));
        (self.variables.len() + self.primitives.len() - 1) as u32
    }

    fn number(&mut self, value: Interval) -> u32 {
        self.constants.push(value);
        self.constants.len() as u32 - 1
    }

    /// Adds the primitives for `sum + factor * term`.
    fn add_term(&mut self, sum: Option<u32>, factor: Interval, term: u32) -> u32 {
        let product = if factor == Interval::from(1) {
            term
        } else if factor.is_bounded() && !factor.contains(0.0) {
            let number = self.number(factor);
            self.push(Op::MulConst, term, number)
        } else {
            let number = self.number(factor);
            let factor = self.push(Op::Const, 0, number);
            self.push(Op::Mul, factor, term)
        };
        sum.map_or(product, |sum| self.push(Op::Add, sum, product))
    }

    /// Sorts the primitives, each of which comes after its arguments, into trees.
    fn cut_into_trees(&mut self) {
        let (first, count) = (self.variables.len(), self.primitives.len());
        let mut uses = vec![0_u32; first + count];
        uses[self.objective as usize] = 2;
        for primitive in &self.primitives {
            primitive.arguments().for_each(|slot| uses[slot] += 1);
        }
        let mut roots: Vec<_> = (0..first + count).collect();
        for (at, primitive) in self.primitives.iter().enumerate().rev() {
            for slot in primitive.arguments().filter(|&slot| uses[slot] == 1) {
                roots[slot] = roots[first + at];
            }
        }
        let mut order: Vec<_> = (first..first + count).collect();
        order.sort_by_key(|&slot| roots[slot]);

        let unsorted = core::mem::take(&mut self.primitives);
        let mut slots: Vec<_> = (0..(first + count) as u32).collect();
        let mut indices = slots.clone();
        indices[first..].fill(NONE);
        let (mut own, mut reads) = (Vec::new(), Vec::new());
        for old in order {
            let primitive = unsorted[old - first];
            let leaves = primitive.arguments().map(|slot| indices[slot]);
            own.extend(leaves.filter(|&index| index != NONE));
            let Primitive { op, a, b } = renumbered(primitive, &slots);
            slots[old] = self.push(op, a, b);
            if roots[old] != old {
                continue;
            }
            if !op.is_constraint() {
                indices[old] = (first + self.shared.len()) as u32;
                own.push(indices[old]);
                self.shared.push(slots[old]);
            }
            let (start, mentions) = (self.trees.last().map_or(0, |tree| tree.end), own.len());
            own.sort_unstable();
            own.dedup();
            let run = &self.primitives[start as usize..];
            reads.extend(own.iter().map(|&leaf| (leaf, self.trees.len() as u32)));
            self.trees.push(Tree {
                start,
                end: self.primitives.len() as u32,
                repeats: own.len() < mentions,
                linear: run.iter().all(|primitive| primitive.op.is_linear()),
            });
            self.leaves[1].append(&mut own);
            self.leaves[0].push(self.leaves[1].len() as u32);
        }
        self.objective = slots[self.objective as usize];
        reads.sort_unstable();
        let start = |index| reads.partition_point(|&(leaf, _)| (leaf as usize) < index) as u32;
        self.readers = [
            (0..=first + self.shared.len()).map(start).collect(),
            reads.iter().map(|&(_, tree)| tree).collect(),
        ];
    }
}

/// A primitive with the slots that it reads replaced.
fn renumbered(primitive: Primitive, slots: &[u32]) -> Primitive {
    let mut operands = [primitive.a, primitive.b];
    for (operand, slot) in operands.iter_mut().zip(primitive.arguments()) {
        *operand = slots[slot];
    }
    Primitive::new(primitive.op, operands[0], operands[1])
}

/// Copies parts out of a problem, each in a time that follows its own size.
pub(super) struct Extractor<'a> {
    problem: &'a Problem<'a>,
    /// By slot of the whole, its slot in the part in hand.
    slots: Vec<u32>,
}

impl<'a> Extractor<'a> {
    pub fn new(problem: &'a Problem<'a>) -> Self {
        let slots = vec![NONE; problem.tables.slots()];
        Self { problem, slots }
    }

    pub fn extract(&mut self, part: &Part) -> Model<'a> {
        let (problem, whole) = (self.problem, self.problem.tables);
        let source = |slot: usize| Some(whole.primitives[slot.checked_sub(whole.variables.len())?]);
        let (mut kept, mut wanted) = (Vec::new(), part.members.clone());
        wanted.extend(part.terms.iter().map(|&(slot, _)| slot));
        while let Some(slot) = wanted.pop() {
            if core::mem::replace(&mut self.slots[slot], 0) == NONE {
                kept.push(slot);
                wanted.extend(source(slot).into_iter().flat_map(Primitive::arguments));
            }
        }
        kept.sort_unstable();

        let mut model = Model {
            whole,
            variables: Vec::new(),
            start: Vec::new(),
            unknowns: kept.partition_point(|&slot| slot < whole.unknowns),
            primitives: Vec::with_capacity(kept.len() + 2 * part.terms.len()),
            constants: Vec::new(),
            trees: Vec::new(),
            shared: Vec::new(),
            leaves: [vec![0], Vec::new()],
            readers: Default::default(),
            objective: 0,
        };
        for (new, &slot) in (0..).zip(&kept) {
            self.slots[slot] = new;
            let Some(primitive) = source(slot) else {
                model.variables.push(whole.variables[slot]);
                model.start.push(problem.start[slot]);
                continue;
            };
            let Primitive { op, a, mut b } = renumbered(primitive, &self.slots);
            use Op::{AddConst, CallConst, Const, DivConst, MulConst, SubFromConst};
            if let AddConst | SubFromConst | MulConst | DivConst | Const | CallConst(_) = op {
                b = model.number(whole.operands().constant(b));
            }
            model.push(op, a, b);
        }
        let sum = part.terms.iter().fold(None, |sum, &(slot, factor)| {
            Some(model.add_term(sum, factor, self.slots[slot]))
        });
        model.objective = sum.unwrap_or_else(|| {
            let zero = model.number(Interval::ZERO);
            model.push(Op::Const, 0, zero)
        });
        model.cut_into_trees();
        kept.into_iter().for_each(|slot| self.slots[slot] = NONE);
        model
    }
}
