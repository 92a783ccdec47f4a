//! Translates each formula to a tree of primitives (§3.8).

use icsp_runtime::Interval;

use icsp_runtime::primitive::{Op, Primitive, pack};
use icsp_runtime::tables::Role;
use icsp_solver::tables::Draft;
use rustc_hash::FxHashMap;

use super::relation;
use crate::canonical::{Canonical, Formula};
use crate::lower::{Condition, Constraint, Round};
use crate::term::{Callee, Node, Term};

/// An operand of a primitive whose tree is being laid out.
#[derive(Clone, Copy)]
enum Operand {
    /// A number that is known already: a slot outside the tree, or an index into a table.
    Known(u32),
    /// The result of the primitive at this place, counted from the root.
    Inner(usize),
}

const UNUSED: Operand = Operand::Known(0);

pub(super) struct Translator<'a> {
    pub form: &'a Canonical<'a>,
    pub done: Draft,
    pub origins: Vec<Option<usize>>,
    /// For each member of an `at_least`: its branch, its origin and its round.
    pub members: Vec<(u32, usize, Round)>,
    /// The slot of each shared term so far, and of each variable that does not have its own.
    pub slots: FxHashMap<Term, u32>,
    /// The index of each enclosure. Numbers that share one lose nothing by it, since a primitive
    /// takes its constant as any member of the enclosure.
    constants: FxHashMap<[u64; 2], u32>,
    /// For each slot, whether it takes whole values only.
    pub is_whole: Vec<bool>,
    /// Where each table starts among the constants.
    tables: FxHashMap<u32, u32>,
    /// The terms of the current tree in order of their distance from the root.
    queue: Vec<Term>,
}

/// The first slots of a block's tables are those of its `leaves`.
pub(super) fn translate<'a>(form: &'a Canonical<'a>, leaves: &[Term]) -> Translator<'a> {
    let mut translator = Translator {
        form,
        done: Draft::default(),
        origins: Vec::new(),
        members: Vec::new(),
        tables: FxHashMap::default(),
        slots: leaves.iter().copied().zip(0..).collect(),
        constants: FxHashMap::default(),
        is_whole: form
            .variables
            .iter()
            .map(|variable| variable.role == Role::Integer)
            .collect(),
        queue: Vec::new(),
    };
    translator.done.variables.clone_from(&form.variables);
    form.formulas
        .iter()
        .for_each(|formula| translator.formula(formula));
    translator.done.objective = form.objective.and_then(|term| translator.state_slot(term));
    translator
}

impl Translator<'_> {
    fn formula(&mut self, formula: &Formula<'_>) {
        let mut origin = None;
        match *formula {
            Formula::Integer(slot) => self.push(Primitive::new(Op::Integer, slot as u32, 0), false),
            Formula::Shared(term) if self.slots.contains_key(&term) => return,
            Formula::Shared(term) => {
                let slot = self.compute(term);
                self.slots.insert(term, slot);
            }
            Formula::Constraint(constraint) => {
                origin = Some(constraint.origin);
                self.constrain(constraint);
            }
            Formula::Logic(origin, clauses) => return self.logic(origin, clauses),
        }
        self.end_tree(origin);
    }

    pub fn end_tree(&mut self, origin: Option<usize>) {
        self.done.end_tree();
        self.origins.push(origin);
    }

    /// The slot of a term, whose primitives are added unless it has one.
    pub fn slot(&mut self, term: Term) -> u32 {
        self.state_slot(term).unwrap_or_else(|| self.compute(term))
    }

    pub fn constrain(&mut self, constraint: Constraint) {
        let slot = self.slot(constraint.term);
        let root = match constraint.condition {
            Condition::Whole => Primitive::new(Op::Integer, slot, 0),
            Condition::Within(lo, hi) => {
                let mut relation = relation::of_term(
                    self.form.terms,
                    constraint.term,
                    [lo, hi],
                    self.is_whole[slot as usize],
                );
                relation.takes_slack = constraint.takes_slack;
                if constraint.is_implied {
                    (relation.inner, relation.equality) = (Interval::ENTIRE, false);
                }
                Primitive::new(Op::Within, slot, self.done.relation(relation))
            }
        };
        self.push(root, false);
    }

    pub fn push(&mut self, primitive: Primitive, is_whole: bool) {
        self.done.primitives.push(primitive);
        self.is_whole.push(is_whole);
    }

    /// The slot of a variable or of a shared term.
    fn state_slot(&self, term: Term) -> Option<u32> {
        match (self.slots.get(&term), self.form.terms.node(term)) {
            (None, Node::Variable(slot)) => Some(slot),
            (slot, _) => slot.copied(),
        }
    }

    /// Adds the primitives of a term, deepest first, and gives the slot of its value.
    fn compute(&mut self, root: Term) -> u32 {
        self.queue.clear();
        self.queue.push(root);
        let mut rows = Vec::new();
        while let Some(&term) = self.queue.get(rows.len()) {
            let condition = match self.form.terms.node(term) {
                Node::Select(truth, ..) => self.operand(truth),
                _ => UNUSED,
            };
            rows.push((term, self.row(self.form.terms.node(term), term), condition));
        }
        let root_slot = (self.is_whole.len() + rows.len() - 1) as u32;
        let number = |operand| match operand {
            Operand::Known(number) => number,
            Operand::Inner(place) => root_slot - place as u32,
        };
        for (term, (op, a, b), condition) in rows.into_iter().rev() {
            let mut primitive = Primitive::new(op, number(a), number(b));
            if let Op::Select(bytes) = &mut primitive.op {
                *bytes = pack(number(condition));
            } else if let Some((compared, bounds)) = self.form.terms.node(term).comparison() {
                let is_whole = self.is_whole[primitive.a as usize];
                primitive.b = self.done.relation(relation::of_term(
                    self.form.terms,
                    compared,
                    bounds,
                    is_whole,
                ));
            }
            self.push(primitive, self.gives_whole(term, primitive));
        }
        root_slot
    }

    /// Whether a term takes whole values only. Its primitive's arguments have their slots.
    fn gives_whole(&self, term: Term, primitive: Primitive) -> bool {
        let (terms, slots) = (
            self.form.terms,
            primitive.arguments().all(|slot| self.is_whole[slot]),
        );
        terms.gives_whole(term, |it| {
            terms
                .constant(it)
                .map_or(slots, |value| value.is_whole() == Some(true))
        })
    }

    /// The primitive of a term. The arguments that are part of the tree join the queue.
    fn row(&mut self, node: Node, term: Term) -> (Op, Operand, Operand) {
        let terms = self.form.terms;
        let value = |term| terms.constant(term).map(|constant| constant.enclosure());
        let factor = |term| value(term).filter(|c| c.is_bounded() && !c.contains(0.0));
        if let Some(strict) = node.tried() {
            let (op, a, b) = self.row(strict, term);
            let op = match op {
                Op::Div => Op::TryDiv,
                Op::Call(row) => Op::Try(row),
                Op::CallBinary(row) => Op::TryBinary(row),
                Op::CallConst(row) => Op::TryConst(row),
                Op::Table => Op::TryTable,
                total => total,
            };
            return (op, a, b);
        }
        let (op, a, c) = match node {
            Node::Try(..) | Node::Given(..) => {
                unreachable!("lowering leaves no `Given` in a constraint")
            }
            Node::Local(index) => {
                return (Op::Const, UNUSED, self.constant(terms.local_range(index)));
            }
            Node::Holds(_, a, _) => (Op::Holds, a, None),
            Node::Select(_, a, b) => return self.binary(Op::Select([0; 3]), a, b),
            Node::Link(a, b) => return self.binary(Op::Link, a, b),
            Node::Quantified(block, a, b) => return self.binary(Op::Quantified(pack(block)), a, b),
            Node::Table(table, a, _) => {
                let start = *self.tables.entry(table).or_insert_with(|| {
                    let start = self.done.constants.len() as u32;
                    self.done.constants.extend(&terms.table(table).constants);
                    start
                });
                return (Op::Table, self.operand(a), Operand::Known(start));
            }
            Node::Variable(_) => unreachable!("a variable has a slot of its own"),
            Node::Constant(_) => {
                return (
                    Op::Const,
                    UNUSED,
                    value(term).map_or(UNUSED, |c| self.constant(c)),
                );
            }
            Node::Neg(a) => (Op::Neg, a, None),
            Node::Sqr(a) => (Op::Sqr, a, None),
            Node::Call(row, a) => (Op::Call(self.function(row)), a, None),
            Node::Add(a, b) | Node::Add(b, a) if value(b).is_some() => (Op::AddConst, a, value(b)),
            Node::Sub(a, b) if value(b).is_some() => (Op::AddConst, a, value(b).map(|c| -c)),
            Node::Sub(a, b) if value(a).is_some() => (Op::SubFromConst, b, value(a)),
            Node::Mul(a, b) | Node::Mul(b, a) if factor(b).is_some() => (Op::MulConst, a, value(b)),
            Node::Div(a, b) if factor(b).is_some() => (Op::DivConst, a, value(b)),
            Node::CallBinary(row, a, b) if value(b).is_some() => {
                (Op::CallConst(self.function(row)), a, value(b))
            }
            Node::CallBinary(row, a, b) if value(a).is_some() && row.is_symmetric() => {
                (Op::CallConst(self.function(row)), b, value(a))
            }
            Node::Add(a, b) => return self.binary(Op::Add, a, b),
            Node::Sub(a, b) => return self.binary(Op::Sub, a, b),
            Node::Mul(a, b) => return self.binary(Op::Mul, a, b),
            Node::Div(a, b) => return self.binary(Op::Div, a, b),
            Node::CallBinary(row, a, b) => {
                let op = Op::CallBinary(self.function(row));
                return self.binary(op, a, b);
            }
        };
        (op, self.operand(a), c.map_or(UNUSED, |c| self.constant(c)))
    }

    fn binary(&mut self, op: Op, a: Term, b: Term) -> (Op, Operand, Operand) {
        // The queue is reversed in the end, and the left argument is to come first.
        let b = self.operand(b);
        (op, self.operand(a), b)
    }

    fn operand(&mut self, term: Term) -> Operand {
        self.state_slot(term)
            .map(Operand::Known)
            .unwrap_or_else(|| {
                self.queue.push(term);
                Operand::Inner(self.queue.len() - 1)
            })
    }

    fn constant(&mut self, enclosure: Interval) -> Operand {
        let (lo, hi) = (enclosure.lo(), enclosure.hi());
        Operand::Known(
            *self
                .constants
                .entry([lo.to_bits(), hi.to_bits()])
                .or_insert_with(|| self.done.constant(Interval::from_bounds(lo, hi))),
        )
    }

    fn function(&mut self, row: Callee) -> u8 {
        self.done.function(row.function())
    }
}
