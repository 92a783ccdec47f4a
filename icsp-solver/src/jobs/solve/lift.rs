//! Proves roots at which a tiny term is a difference of large unknowns.
//!
//! Such a term is known to few digits, and its error enters the Jacobian once for each of those
//! unknowns, which makes that singular. As an unknown of its own it enters once.

use alloc::vec;
use alloc::vec::Vec;

use icsp_runtime::primitive::{Op, Primitive, Relation};
use icsp_runtime::tables::{Role, Tables, Variable};
use icsp_runtime::{Interval, Kind};

use super::briefly;
use crate::problem::{Boxes, Problem, are_apart};
use crate::tables::{Draft, OwnedTables};

/// A term is tiny if it is under this share of the largest of its parts.
const TINY: f64 = 1e-3;

/// One proved box for each solution in a small box, if there are such terms and that succeeds.
pub(super) fn roots(
    problem: &Problem<'_>,
    bounds: &[Interval],
    tolerance: f64,
    is_alone: &dyn Fn(&[Interval]) -> bool,
) -> Option<Boxes> {
    let (terms, unknowns) = (tiny_terms(problem, bounds)?, bounds.len());
    let tables = lifted(problem.tables, &terms);
    let (tables, more) = (tables.lend(), vec![Interval::ENTIRE; terms.len()]);
    let fields = [&problem.start[..unknowns], &more, problem.parameters()].concat();
    let mut part = Problem::new(&tables, &fields, problem.options, problem.limits)?;
    part.in_range &= problem.in_range;
    let found = briefly(
        &part,
        part.state_of(&[bounds, &more].concat()),
        tolerance,
        false,
    )?;
    // These are all the solutions in the box, so each is the only one in a box that meets no other.
    let mut roots = Boxes::new(unknowns);
    for (kind, root) in found.iter() {
        (kind == Kind::Proved && is_alone(root) && roots.iter().all(|it| are_apart(it.1, root)))
            .then_some(())?;
        roots.push(kind, root);
    }
    Some(roots)
}

/// The slots, ascending, of the sums that cancel in a box and are arguments of nonlinear primitives.
fn tiny_terms(problem: &Problem<'_>, bounds: &[Interval]) -> Option<Vec<usize>> {
    let (tables, mut batch) = (problem.tables, problem.batch_with_parameters());
    batch.put(0, bounds);
    (batch.evaluate_terms(1).alive != 0).then_some(())?;
    let (mut largest, mut tiny): (Vec<_>, _) = (
        batch.slots.iter().map(|it| it.get(0).mag()).collect(),
        Vec::new(),
    );
    for (at, primitive) in tables.primitives.iter().enumerate() {
        if matches!(
            primitive.op,
            Op::Add | Op::Sub | Op::Neg | Op::AddConst | Op::SubFromConst
        ) {
            let slot = tables.result(at);
            largest[slot] = primitive
                .arguments()
                .fold(largest[slot], |most, it| most.max(largest[it]));
        } else if matches!(primitive.op, Op::MulConst | Op::DivConst) {
            let size = |slot: usize| batch.slots[slot].get(0).mag();
            largest[tables.result(at)] *=
                largest[primitive.a as usize] / size(primitive.a as usize);
        } else if !primitive.op.is_linear() && !primitive.op.is_constraint() {
            tiny.extend(
                primitive
                    .arguments()
                    .filter(|&it| batch.slots[it].get(0).mag() < TINY * largest[it]),
            );
        }
    }
    tiny.sort_unstable();
    tiny.dedup();
    (!tiny.is_empty()).then_some(tiny)
}

/// Tables with an unknown and an equality more for each of some slots.
fn lifted(whole: &Tables<'_>, terms: &[usize]) -> OwnedTables {
    let free = Variable {
        role: Role::Real,
        outer: Interval::ENTIRE,
        inner: Interval::ENTIRE,
    };
    let (unknowns, parameters) = whole.variables.split_at(whole.unknowns);
    let mut draft = Draft::default();
    draft.variables = [unknowns, &vec![free; terms.len()], parameters].concat();
    (draft.constants, draft.relations) = (whole.constants.to_vec(), whole.relations.to_vec());
    (draft.functions, draft.marks) = (whole.functions.to_vec(), whole.marks.to_vec());
    let zero = draft.relation(Relation {
        outer: Interval::ZERO,
        inner: Interval::ZERO,
        equality: true,
        ..Relation::NONE
    });
    let moved = |slot: usize| {
        (slot
            + if slot < unknowns.len() {
                0
            } else {
                terms.len()
            }) as u32
    };
    let mut slots: Vec<_> = (0..whole.variables.len()).map(moved).collect();
    for &primitive in whole.primitives {
        let Primitive { op, a, b } = primitive.moved(|it| slots[it]);
        let mut slot = draft.push(op, a, b);
        if let Ok(place) = terms.binary_search(&slots.len()) {
            let difference = draft.push(Op::Sub, slot, (unknowns.len() + place) as u32);
            draft.push(Op::Within, difference, zero);
            slot = (unknowns.len() + place) as u32;
        }
        slots.push(slot);
    }
    draft.cut_into_trees();
    let count = draft.variables.len();
    draft.finish(count)
}
