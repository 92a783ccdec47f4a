//! Sparse derivatives of an evaluated batch, in reverse mode, from the tables.
//!
//! One pass down each tree gives its root's derivative by each of its leaves. The chain rule
//! through the shared terms then gives each row's. Both work in the caller's slices. The same two
//! passes give linear relaxations, with another [`Rule`] for the nonlinear primitives.

use alloc::vec;
use alloc::vec::Vec;

use icsp_runtime::interval::{Bounds, Interval};
use icsp_runtime::primitive::{Arithmetic, Domains, Op, Primitive, logic, unpack};
use icsp_runtime::rounding::{Lanes, Portable};
use icsp_runtime::tables::Tables;

use super::sparsity::{Row, Sparsity};
use crate::batch::lanes::{self, on_path};
use crate::batch::{Batch, Column, LaneSet};

/// One group of lanes of an evaluated batch.
pub(crate) struct Values<'v, 'a> {
    pub tables: &'a Tables<'a>,
    slots: &'v [Column],
    images: &'v [Column],
    group: usize,
}

impl<L: Lanes> Domains<L> for Values<'_, '_> {
    #[inline(always)]
    fn get(&self, slot: u32) -> Bounds<L> {
        self.slots[slot as usize].load(self.group)
    }

    #[inline(always)]
    fn narrow(&mut self, _slot: u32, _to: Bounds<L>) {}
}

impl<'v, 'a> Values<'v, 'a> {
    #[inline(always)]
    pub fn of(batch: &'v Batch<'a>, group: usize) -> Self {
        Self {
            tables: batch.tables,
            slots: &batch.slots,
            images: &batch.images,
            group,
        }
    }

    /// The slopes of an operator of logic. Each path has one copy of this.
    #[inline(always)]
    pub fn logic_slopes<L: Arithmetic>(&self, primitive: Primitive) -> [Bounds<L>; 2] {
        L::outline(
            #[inline(always)]
            move || logic::slopes(primitive, &self.tables.operands(), self),
        )
    }

    /// The image of a call, and where the call is continuous on the box.
    #[inline(always)]
    pub fn call<L: Lanes>(&self, at: usize) -> (Bounds<L>, L::Mask) {
        let image = self.images[at].load::<L>(self.group);
        (image, !Bounds::entire().is_within(image))
    }
}

/// A nonlinear primitive as `z = by_a * x + by_b * y + rest`, or in differences, with no `rest`.
pub(crate) struct Local<L> {
    pub by_a: Bounds<L>,
    pub by_b: Bounds<L>,
    pub rest: Bounds<L>,
}

impl<L> Local<L> {
    #[inline(always)]
    pub fn new(by_a: Bounds<L>, by_b: Bounds<L>, rest: Bounds<L>) -> Self {
        Self { by_a, by_b, rest }
    }
}

/// How the nonlinear primitives are made linear.
pub(crate) trait Rule {
    /// Whether [`Local::rest`] means anything.
    const HAS_REST: bool;

    fn local<L: Arithmetic>(values: &Values<'_, '_>, at: usize, primitive: Primitive) -> Local<L>;
}

/// Enclosures of the derivatives. They are the whole line where a term may be undefined or jump.
struct Slopes;

impl Rule for Slopes {
    const HAS_REST: bool = false;

    #[inline(always)]
    fn local<L: Arithmetic>(values: &Values<'_, '_>, at: usize, primitive: Primitive) -> Local<L> {
        let tables = values.tables;
        let (x, line) = (values.get(primitive.a), Bounds::<L>::entire());
        let [by_a, by_b] = match primitive.op {
            Op::Mul => [values.get(primitive.b), x],
            Op::Sqr => [x + x, line],
            Op::Div => {
                let (y, z): (Bounds<L>, Bounds<L>) = (
                    values.get(primitive.b),
                    values.get(tables.result(at) as u32),
                );
                let (inverse, pole) = (Bounds::constant(1.0) / y, y.holds_zero());
                [
                    Bounds::select(pole, line, inverse),
                    Bounds::select(pole, line, -(z * inverse)),
                ]
            }
            op if op.is_logical() => values.logic_slopes(primitive),
            op => match tables.operands().function(op) {
                Some(function) => {
                    let [x, y] = tables.operands().call_arguments(primitive, values);
                    let (image, continuous) = values.call(at);
                    let [by_a, by_b] = (L::operators(function).slopes)(&x, &y, &image);
                    [
                        Bounds::select(continuous, by_a, line),
                        Bounds::select(continuous, by_b, line),
                    ]
                }
                None => [line; 2],
            },
        };
        Local::new(by_a, by_b, line)
    }
}

/// The room that the two passes work in.
pub(crate) struct Sweep {
    /// By slot: the derivative of the root in hand.
    adjoints: Vec<Column>,
    /// By place in the tables' `leaves`: the derivative of that tree's root by that leaf.
    by_leaf: Vec<Column>,
    /// By tree: what its root has beyond a linear function of its leaves.
    pub rests: Vec<Column>,
}

impl Sweep {
    pub fn new(tables: &Tables<'_>) -> Self {
        let zero = Column::splat(Interval::ZERO);
        let mut sweep = Self {
            adjoints: vec![zero; tables.slots()],
            by_leaf: vec![zero; tables.leaves.items.len()],
            rests: vec![zero; tables.trees.len()],
        };
        // A linear tree's derivatives are the same on every box, so one lane finds them.
        let values = Values {
            tables,
            slots: &[],
            images: &[],
            group: 0,
        };
        for index in (0..tables.trees.len()).filter(|&index| tables.trees[index].linear) {
            sweep.tree::<Portable, Linear>(&values, index);
        }
        for column in sweep.by_leaf.iter_mut().chain(&mut sweep.rests) {
            *column = Column::splat(column.get(0));
        }
        sweep
    }

    /// Differentiates each nonlinear tree by its leaves.
    #[inline(always)]
    pub fn nonlinear_trees<L: Arithmetic, R: Rule>(&mut self, values: &Values<'_, '_>) {
        for (index, tree) in values.tables.trees.iter().enumerate() {
            if !tree.linear {
                self.tree::<L, R>(values, index);
            }
        }
    }

    #[inline(always)]
    fn tree<L: Arithmetic, R: Rule>(&mut self, values: &Values<'_, '_>, index: usize) {
        let (tables, group) = (values.tables, values.group);
        let start = tables.trees[index].start as usize;
        let end = tables.trees[index].end as usize;
        let zero = Bounds::<L>::constant(0.0);
        let adjoints = &mut self.adjoints[..];
        for place in tables.arguments(index) {
            adjoints[tables.state_slot(tables.leaves.items.get(place))].store(group, zero);
        }
        adjoints[tables.result(end - 1)].store(group, Bounds::<L>::constant(1.0));
        let (own, mut rest) = (tables.result(start), zero);
        for (at, &primitive) in (start..end).zip(&tables.primitives[start..end]).rev() {
            let weight = adjoints[tables.result(at)].load::<L>(group);
            let constant = tables.operands().constant(primitive.b);
            let (by_a, by_b) = match primitive.op {
                Op::Add | Op::Within | Op::Integer => (weight, weight),
                Op::Sub => (weight, -weight),
                Op::Neg => (-weight, zero),
                Op::MulConst => (weight * Bounds::splat(constant), zero),
                Op::DivConst => (weight / Bounds::splat(constant), zero),
                Op::AddConst | Op::SubFromConst | Op::Const => {
                    if R::HAS_REST {
                        rest = rest + weight * Bounds::splat(constant);
                    }
                    let is_sum = primitive.op == Op::AddConst;
                    (if is_sum { weight } else { -weight }, zero)
                }
                _ => {
                    let local = R::local::<L>(values, at, primitive);
                    if R::HAS_REST {
                        rest = rest + weight * local.rest;
                    }
                    if let Op::Select(condition) = primitive.op {
                        // An affine form's rest has all that the condition does.
                        let by = if R::HAS_REST {
                            zero
                        } else {
                            weight * Bounds::entire()
                        };
                        let slot = unpack(condition) as usize;
                        let sum = if slot >= own {
                            by
                        } else {
                            adjoints[slot].load(group) + by
                        };
                        adjoints[slot].store(group, sum);
                    }
                    let is_binary = primitive.op.arity() == 2;
                    let by_b = if is_binary { weight * local.by_b } else { zero };
                    (weight * local.by_a, by_b)
                }
            };
            // A slot of the tree's own has one reader, and a leaf may have many.
            for (slot, by) in primitive.arguments().zip([by_a, by_b]) {
                let sum = if slot >= own {
                    by
                } else {
                    adjoints[slot].load(group) + by
                };
                adjoints[slot].store(group, sum);
            }
        }
        for place in tables.arguments(index) {
            let slot = tables.state_slot(tables.leaves.items.get(place));
            self.by_leaf[place].store(group, adjoints[slot].load::<L>(group));
        }
        if R::HAS_REST {
            self.rests[index].store(group, rest);
        }
    }

    /// Writes a row's derivative by each of its entries: by a shared term, with the variables held.
    #[inline(always)]
    pub fn chain<L: Lanes>(
        &mut self,
        values: &Values<'_, '_>,
        rows: &Sparsity,
        row: &Row,
        entries: &mut [Column],
    ) {
        let (tables, group) = (values.tables, values.group);
        let Some(tree) = row.tree else {
            return entries[row.shared.start].store(group, Bounds::<L>::constant(1.0));
        };
        if row.shared.is_empty() {
            for (entry, place) in row.entries().zip(tables.arguments(tree)) {
                entries[entry].store(group, self.by_leaf[place].load::<L>(group));
            }
            return;
        }
        // Here the adjoints are kept by state index.
        let sums = &mut self.adjoints[..];
        for entry in row.entries() {
            sums[rows.index(entry)].store(group, Bounds::<L>::constant(0.0));
        }
        for place in tables.arguments(tree) {
            sums[tables.leaves.items.get(place)].store(group, self.by_leaf[place].load::<L>(group));
        }
        for entry in row.entries() {
            let weight = sums[rows.index(entry)].load::<L>(group);
            entries[entry].store(group, weight);
            if let Some(source) = tables.source(rows.index(entry)) {
                for place in tables.arguments(source) {
                    let sum = &mut sums[tables.leaves.items.get(place)];
                    sum.store(
                        group,
                        sum.load(group) + weight * self.by_leaf[place].load(group),
                    );
                }
            }
        }
    }
}

/// The rule for trees that have no nonlinear primitive.
struct Linear;

impl Rule for Linear {
    const HAS_REST: bool = true;

    #[inline(always)]
    fn local<L: Arithmetic>(_: &Values<'_, '_>, _: usize, _: Primitive) -> Local<L> {
        Local::new(Bounds::entire(), Bounds::entire(), Bounds::entire())
    }
}

/// The interval Jacobian of eight boxes. Only its first update allocates.
pub struct Jacobian<'a> {
    /// Where its entries are.
    pub rows: &'a Sparsity,
    /// By entry of the rows. Where a row is continuous on the box, its difference between any two
    /// points is the sum of their differences, each times some member of its variable's entry.
    pub entries: Vec<Column>,
    sweep: Option<Sweep>,
    /// The lanes whose linear rows are written.
    written: LaneSet,
}

impl<'a> Jacobian<'a> {
    /// One with no entries yet.
    pub fn new(rows: &'a Sparsity) -> Self {
        Self {
            rows,
            entries: Vec::new(),
            sweep: None,
            written: 0,
        }
    }

    /// Differentiates an evaluated batch, and returns the steps that it took.
    pub fn update(&mut self, batch: &Batch<'_>, lanes: LaneSet) -> u64 {
        if self.sweep.is_none() {
            self.entries = vec![Column::splat(Interval::ZERO); self.rows.indices.len()];
            self.sweep = Some(Sweep::new(batch.tables));
        }
        let (this, steps) = (self, batch.tables.primitives.len() as u64);
        on_path!(batch.path, update(this: &'j mut Jacobian<'a>, batch: &'j Batch<'j>, lanes: LaneSet) -> ());
        u64::from(lanes.count_ones()) * steps
    }
}

#[inline(always)]
fn update<L: Arithmetic>(jacobian: &mut Jacobian<'_>, batch: &Batch<'_>, lanes: LaneSet) {
    let Some(sweep) = &mut jacobian.sweep else {
        return;
    };
    let fresh = lanes & !jacobian.written != 0;
    for group in lanes::groups::<L>(lanes) {
        let values = Values::of(batch, group);
        sweep.nonlinear_trees::<L, Slopes>(&values);
        for row in &jacobian.rows.all {
            if fresh || !row.linear {
                sweep.chain::<L>(&values, jacobian.rows, row, &mut jacobian.entries);
            }
        }
    }
    jacobian.written |= lanes;
}
