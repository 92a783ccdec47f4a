//! Writes tables anew: without what is decided, and with one more thing taken as given.

use alloc::vec::Vec;

use icsp_runtime::interval::{Interval, Raw};
use icsp_runtime::primitive::{Op, Primitive, Relation};
use icsp_runtime::tables::{Mark, Tables};

use super::survey::{Need, Survey, Truth, opposite, required_blocks};
use crate::batch::inputs;
use crate::problem::Problem;
use crate::tables::{Draft, OwnedTables};

#[derive(Clone, Copy)]
pub(in crate::jobs) enum Change<'c> {
    Simplify,
    /// The comparison with this slot has this truth.
    Assume(usize, bool),
    /// The variables of the `exists` that the constraint at this place requires become unknowns.
    Lift(usize),
    /// Some instances are added, each inequality of which is tighter by a margin.
    Instances(&'c [Instance], f64),
}

/// The body of the `forall` that the constraint at a place requires, at some values of its variables.
pub(in crate::jobs) type Instance = (usize, Vec<Interval>);

/// An old slot in the new tables.
#[derive(Clone, Copy)]
enum Term {
    Number(Interval),
    /// A slot and a whole number. So a sum of truths has nothing left of those that are decided.
    Slot(u32, f64),
}

struct Writer<'w> {
    old: &'w Tables<'w>,
    draft: Draft,
    terms: Vec<Term>,
}

/// Tables with the same variables, and any that are lifted.
pub(in crate::jobs) fn rewritten(
    problem: &Problem<'_>,
    survey: &Survey,
    change: Change<'_>,
) -> OwnedTables {
    let old = problem.tables;
    let block = |at: usize| {
        required_blocks(old)
            .find(|it| it.0 == at)
            .map(|it| (inputs(old, it.1), &it.2.tables))
    };
    let lifted = if let Change::Lift(at) = change {
        block(at)
    } else {
        None
    };
    let more = lifted
        .as_ref()
        .map_or(&[][..], |it| &it.1.variables[..it.1.unknowns]);
    let mut this = Writer {
        old,
        draft: Draft::default(),
        terms: Vec::with_capacity(old.slots()),
    };
    this.draft.variables = [
        &old.variables[..old.unknowns],
        more,
        &old.variables[old.unknowns..],
    ]
    .concat();
    let moved = |slot: usize| slot + if slot < old.unknowns { 0 } else { more.len() };
    this.terms
        .extend((0..old.variables.len()).map(|slot| Term::Slot(moved(slot) as u32, 0.0)));
    let mut relations = alloc::vec![None; old.relations.len()];
    for (at, &primitive) in old.primitives.iter().enumerate() {
        let slot = old.result(at);
        let term = match (survey.needs[slot], survey.truths[slot], change) {
            (Need::Nothing, ..) => Term::Number(Interval::ENTIRE),
            (.., Change::Lift(own)) if own == at => Term::Number(Interval::ENTIRE),
            (_, Truth::Known(truth), _) => Term::Number(i32::from(truth).into()),
            (_, Truth::Forced(truth), _) => this.assume(primitive, truth),
            (.., Change::Assume(own, truth)) if own == slot => this.assume(primitive, truth),
            (need, ..) => {
                if primitive.op == Op::Within {
                    relations[primitive.b as usize] = Some(this.draft.relations.len() as u32);
                }
                let op = primitive
                    .op
                    .tried()
                    .filter(|_| need == Need::Always)
                    .unwrap_or(primitive.op);
                let term = this.operate(Primitive { op, ..primitive });
                // What a `forall` implies no longer follows from its instances.
                let last = this
                    .draft
                    .relations
                    .last_mut()
                    .filter(|it| op == Op::Within && it.inner == Interval::ENTIRE);
                if let (Some(relation), Change::Instances(..)) = (last, change) {
                    *relation = Relation {
                        inner: Interval::ENTIRE,
                        ..Relation::NONE
                    };
                }
                term
            }
        };
        this.terms.push(term);
    }
    if let Some((inputs, body)) = &lifted {
        this.inline(
            body,
            (old.unknowns..)
                .take(more.len())
                .map(|it| it as u32)
                .collect(),
            inputs,
            0.0,
        );
    } else if let Change::Instances(instances, margin) = change {
        for ((inputs, body), values) in instances
            .iter()
            .filter_map(|it| block(it.0).zip(Some(&it.1)))
        {
            let values = values
                .iter()
                .map(|&it| this.slot(Term::Number(it)))
                .collect();
            this.inline(body, values, &inputs, margin);
        }
    }
    this.draft.objective = old
        .objective
        .map(|slot| this.slot(this.terms[slot as usize]));
    this.draft
        .marks
        .extend(old.marks.iter().filter_map(|&mark| match mark {
            Mark::Face {
                relation,
                unknown,
                upper,
            } => Some(Mark::Face {
                relation: relations[relation as usize]?,
                unknown,
                upper,
            }),
            Mark::Measurement { .. } => None,
            _ => Some(mark),
        }));
    this.draft.cut_into_trees();
    let fields = this.draft.variables.len();
    this.draft.finish(fields)
}

impl Writer<'_> {
    fn slot(&mut self, term: Term) -> u32 {
        let (op, slot, number) = match term {
            Term::Slot(slot, 0.0) => return slot,
            Term::Slot(slot, count) => (Op::AddConst, slot, Interval::from_bounds(count, count)),
            Term::Number(number) => (Op::Const, 0, number),
        };
        let place = self.draft.constant(number);
        self.draft.push(op, slot, place)
    }

    fn copy(&mut self, primitive: Primitive) -> u32 {
        let moved = primitive.moved(|slot| self.slot(self.terms[slot]));
        self.draft.copy(self.old, moved)
    }

    fn constrain(&mut self, slot: u32, relation: Relation) {
        let place = self.draft.relation(relation);
        self.draft.push(Op::Within, slot, place);
    }

    /// Adds the constraint that a comparison has a truth.
    fn assume(&mut self, comparison: Primitive, truth: bool) -> Term {
        let relation = self.old.relations[comparison.b as usize];
        let (slot, relation) = match if truth {
            Some(relation)
        } else {
            opposite(&relation)
        } {
            Some(relation) => (self.slot(self.terms[comparison.a as usize]), relation),
            None => {
                let is_false = Interval::from_bounds(f64::NEG_INFINITY, 0.0);
                (
                    self.copy(comparison),
                    Relation {
                        outer: is_false,
                        inner: is_false,
                        ..Relation::NONE
                    },
                )
            }
        };
        self.constrain(slot, relation);
        Term::Number(i32::from(truth).into())
    }

    fn operate(&mut self, primitive: Primitive) -> Term {
        use Term::{Number, Slot};
        let mut arguments = primitive.arguments().map(|it| self.terms[it]);
        let number = Number(self.old.operands().constant(primitive.b));
        let [x, y, condition] = [(); 3].map(|()| arguments.next().unwrap_or(number));
        let truth = if let Number(truth) = condition {
            Some(truth).filter(|it| it.is_point())
        } else {
            None
        };
        let is_count = |it: Interval| it.is_point() && it.inf() == f64::from(it.inf() as i32);
        let is_factor = |it: Interval| it.is_bounded() && !it.contains(0.0);
        let (op, term, number) = match (primitive.op, x, y) {
            // A wide constant may be a bound variable, which has one value for all its readers.
            (Op::Const, _, Number(number)) if number.is_point() => return Number(number),
            (Op::Select(_), ..) if truth.is_some() => {
                return if truth == Some(Interval::ZERO) { y } else { x };
            }
            (Op::Add | Op::AddConst, Number(x), Number(y)) => return Number(x + y),
            (Op::SubFromConst, Number(x), Number(y)) => return Number(y - x),
            (Op::Add, Slot(slot, count), Number(more))
            | (Op::Add, Number(more), Slot(slot, count))
                if is_count(more) =>
            {
                return Slot(slot, count + more.inf());
            }
            (Op::Add, Slot(x, first), Slot(y, second)) => {
                return Slot(self.draft.push(Op::Add, x, y), first + second);
            }
            (Op::Mul, term @ Slot(..), Number(it)) | (Op::Mul, Number(it), term @ Slot(..))
                if is_factor(it) =>
            {
                (Op::MulConst, term, it)
            }
            (Op::Div, term @ Slot(..), Number(it)) if is_factor(it) => (Op::DivConst, term, it),
            _ => return Slot(self.copy(primitive), 0.0),
        };
        let (slot, place) = (self.slot(term), self.draft.constant(number));
        Slot(self.draft.push(op, slot, place), 0.0)
    }

    /// Adds the constraints of a block, with these slots as its variables.
    fn inline(&mut self, body: &Tables<'_>, mut slots: Vec<u32>, inputs: &[usize], margin: f64) {
        for &input in inputs {
            slots.push(self.slot(self.terms[input]));
        }
        for &primitive in body.primitives {
            slots.push(self.draft.copy(body, primitive.moved(|it| slots[it])));
            let is_truth = || {
                body.primitive(primitive.a as usize)
                    .is_some_and(|it| it.op.is_logical())
            };
            if let Some(it) = self
                .draft
                .relations
                .last_mut()
                .filter(|_| margin > 0.0 && primitive.op == Op::Within && !is_truth())
            {
                let inner = Interval::or_empty(it.inner.inf() + margin, it.inner.sup() - margin);
                if !inner.is_empty() {
                    (it.outer, it.inner) = (inner, inner);
                }
            }
        }
    }
}
