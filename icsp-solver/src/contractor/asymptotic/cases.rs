//! The cases of an asymptotic bound.
//!
//! A *group* is a set of slots that go to infinity together, or to zero together. Let `t` be the
//! largest of their magnitudes, or its reciprocal. There is one case for each slot that may be the
//! largest and each sign that it may have, and the terms' ranges are the hulls over the cases.

use alloc::vec;
use alloc::vec::Vec;

use icsp_runtime::interval::{Bounds, Interval, Raw};
use icsp_runtime::primitive::{Domains, Op, up};
use icsp_runtime::rounding::Portable;
use icsp_runtime::tables::Tables;

use super::order::{Growth, PARTS, Scale};
use crate::batch::Batch;

/// An unknown that may be larger than this is taken to infinity.
const VAST: f64 = 1e10;

struct Ranges<'r>(&'r [Interval]);

impl Domains<Portable> for Ranges<'_> {
    fn get(&self, slot: u32) -> Bounds<Portable> {
        self.0[slot as usize].bounds()
    }

    fn narrow(&mut self, _slot: u32, _to: Bounds<Portable>) {}
}

pub(super) struct Cases<'a> {
    tables: &'a Tables<'a>,
    /// By slot: its range at the solutions in the box, in the case in hand, and over the cases.
    known: Vec<Interval>,
    ranges: Vec<Interval>,
    hulls: Vec<Interval>,
    /// By slot: its form in the case in hand, and the one that the group gives it.
    forms: Vec<Growth>,
    given: Vec<Option<Growth>>,
    /// By slot, whether it has been looked at for a group that goes to zero.
    seen: Vec<bool>,
    cases: usize,
    most_cases: usize,
    /// The most slices that the ratio of two slots of a group is cut into.
    most_slices: usize,
}

impl<'a> Cases<'a> {
    pub fn new(tables: &'a Tables<'a>, [most_cases, most_slices]: [f64; 2]) -> Self {
        let slots = tables.slots();
        Self {
            tables,
            known: vec![Interval::ENTIRE; slots],
            ranges: vec![Interval::ENTIRE; slots],
            hulls: vec![Interval::ENTIRE; slots],
            forms: vec![Growth::plain(Interval::ENTIRE); slots],
            given: vec![None; slots],
            seen: vec![false; slots],
            cases: 0,
            most_cases: most_cases as usize,
            most_slices: most_slices as usize,
        }
    }

    /// The steps that the last call of [`Self::narrow`] took.
    pub fn steps(&self) -> u64 {
        32 * (self.cases * self.tables.primitives.len()) as u64
    }

    /// Narrows the shared terms in the state of an evaluated lane. Returns `false` if the box has
    /// no solution.
    pub fn narrow(&mut self, boxes: &Batch<'_>, lane: usize, state: &mut [Interval]) -> bool {
        let tables = self.tables;
        for (known, column) in self.known.iter_mut().zip(&boxes.slots) {
            *known = column.get(lane);
        }
        for (index, &domain) in state.iter().enumerate() {
            let known = &mut self.known[tables.state_slot(index)];
            *known = known.intersection(domain);
        }
        self.cases = 0;
        self.seen.fill(false);

        let is_vast = |side: &Interval| side.mag() > VAST;
        for unknown in 0..tables.unknowns {
            let side = self.known[unknown];
            if is_vast(&side) && side.mig() >= 1.0 {
                self.apply(&[unknown], Some(side.mig()), 1);
            }
        }
        let unknowns = &self.known[..tables.unknowns];
        let least = unknowns
            .iter()
            .fold(0.0, |most: f64, it| most.max(it.mig()));
        let far: Vec<_> = (0..tables.unknowns)
            .filter(|&it| unknowns[it].mag() >= least)
            .collect();
        if least >= 1.0 && far.len() > 1 && unknowns.iter().any(is_vast) {
            self.apply(&far, Some(least), 1);
            // The leading terms may be positive together but not apart, as in x² + xy + y².
            let others = u32::try_from(far.len() - 1).unwrap_or(u32::MAX);
            let fits = |slices: &usize| {
                slices.saturating_pow(others).saturating_mul(far.len()) <= self.most_cases / 2
            };
            let objective = tables.objective.map(|slot| self.known[slot as usize]);
            if objective.is_some_and(|value| value.inf() == f64::NEG_INFINITY) {
                let slices = (2..=self.most_slices).rfind(fits).unwrap_or(1);
                self.apply(&far, Some(least), slices);
            }
        }
        for (at, primitive) in tables.primitives.iter().enumerate() {
            let pole = match primitive.op {
                Op::Div => primitive.b,
                Op::Call(_) | Op::CallConst(_) | Op::CallBinary(_) => primitive.a,
                _ => continue,
            };
            // A power of zero is bounded, but its logarithm is not.
            if primitive.op.arity() == 2 && primitive.op != Op::Div
                || !boxes.slots[tables.result(at)].get(lane).is_bounded()
            {
                self.apply_at_zero(pole as usize);
            }
        }
        for (index, domain) in state.iter_mut().enumerate() {
            *domain = domain.intersection(self.known[tables.state_slot(index)]);
        }
        !self.known.iter().any(|range| range.is_empty())
    }

    /// Tries as groups a term that may be zero, and the terms below it that may make it so.
    fn apply_at_zero(&mut self, pole: usize) {
        let (tables, mut below, mut unknowns) = (self.tables, vec![pole], Vec::new());
        while let Some(slot) = below.pop() {
            let range = self.known[slot];
            if !range.contains(0.0)
                || range.mag() > 1.0
                || core::mem::replace(&mut self.seen[slot], true)
            {
                continue;
            }
            self.apply(&[slot], None, 1);
            match slot.checked_sub(tables.variables.len()) {
                Some(at) => below.extend(tables.primitives[at].arguments()),
                None => unknowns.push(slot),
            }
        }
        if unknowns.len() > 1 {
            self.apply(&unknowns, None, 1);
        }
    }

    /// Narrows what is known by one group. With `least`, its largest magnitude is at least that.
    /// Without, its slots hold zero, and none has a magnitude above 1. The ratio of each slot to the
    /// largest is cut into `slices`, and each choice of them is a case.
    fn apply(&mut self, group: &[usize], least: Option<f64>, slices: usize) {
        if self.cases + 2 * group.len() > self.most_cases
            || self.known.iter().any(|it| it.is_empty())
        {
            return;
        }
        let (one, positive) = (Interval::from(1), Interval::from_bounds(0.0, f64::INFINITY));
        self.hulls.fill(Interval::EMPTY);
        for (&largest, sign) in group.iter().flat_map(|slot| [(slot, one), (slot, -one)]) {
            let size = (self.known[largest] * sign).intersection(positive);
            let (t, order) = match least {
                Some(least) => (
                    size.intersection(Interval::from_bounds(least, f64::INFINITY)),
                    PARTS,
                ),
                None => (one / size, -PARTS),
            };
            if t.is_empty() {
                continue;
            }
            let scale = Scale::new(t);
            for mut choice in 0..slices.pow(group.len() as u32 - 1) {
                for &slot in group.iter().filter(|&&slot| slot != largest) {
                    let range = self.known[slot];
                    let ratio = if order > 0 { range / t } else { range * t };
                    let ratio = slice(ratio.intersection(one.hull(-one)), choice % slices, slices);
                    self.given[slot] = Some(Growth::power(order, ratio));
                    choice /= slices;
                }
                self.given[largest] = Some(Growth::power(order, sign));
                self.run(scale);
            }
        }
        if least.is_none() {
            // The case with no `t`, where the whole group is zero.
            group
                .iter()
                .for_each(|&slot| self.given[slot] = Some(Growth::plain(Interval::ZERO)));
            self.run(Scale::new(one));
        }
        group.iter().for_each(|&slot| self.given[slot] = None);
        self.known.copy_from_slice(&self.hulls);
    }

    /// Evaluates one case, and adds it to the hulls unless it has no solution.
    fn run(&mut self, scale: Scale) {
        self.cases += 1;
        let (tables, operands) = (self.tables, self.tables.operands());
        for slot in 0..tables.slots() {
            let (mut range, mut form) = (self.known[slot], self.given[slot]);
            if let Some(at) = slot.checked_sub(tables.variables.len()) {
                let primitive = tables.primitives[at];
                let mut image = up::<Portable>(primitive, &operands, &Ranges(&self.ranges)).value;
                if primitive.op == Op::Within {
                    image = operands.relation(primitive.b).restrict(image);
                }
                range = range.intersection(image.first());
                form = form.or_else(|| self.form(at, scale).filter(|form| form.is_valid()));
            }
            if let Some(told) = form.map(|form| scale.range(form)) {
                // A form that has lost the sign of a growing term is worse than its range.
                if told == Interval::ENTIRE && range != Interval::ENTIRE && !range.is_bounded() {
                    form = None;
                }
                range = range.intersection(told);
            }
            if range.is_empty() {
                return;
            }
            self.ranges[slot] = range;
            self.forms[slot] = form
                .filter(|form| !form.is_plain())
                .unwrap_or(Growth::plain(range));
        }
        for (hull, &range) in self.hulls.iter_mut().zip(&self.ranges) {
            *hull = hull.hull(range);
        }
    }

    /// The form of a primitive's result, where it is defined.
    fn form(&self, at: usize, scale: Scale) -> Option<Growth> {
        let (primitive, operands) = (self.tables.primitives[at], self.tables.operands());
        if primitive
            .arguments()
            .all(|slot| self.forms[slot].is_plain())
        {
            return None;
        }
        let x = self.forms[primitive.a as usize];
        let number = operands.constant(primitive.b);
        let y = || self.forms[primitive.b as usize];
        let negated = |it: Growth| it.scaled(|it| -it);
        let valid = |form: Growth| Some(form).filter(|form| form.is_valid());
        Some(match primitive.op {
            Op::Add => scale.add(x, y()),
            Op::Sub => scale.add(x, negated(y())),
            Op::Mul => scale.mul(x, y()),
            Op::Div => scale.mul(x, valid(scale.powi(y(), -1))?),
            Op::Neg => negated(x),
            Op::Sqr => scale.powi(x, 2),
            Op::AddConst => scale.add(x, Growth::plain(number)),
            Op::SubFromConst => scale.add(negated(x), Growth::plain(number)),
            Op::MulConst => x.scaled(|it| it * number),
            Op::DivConst => x.scaled(|it| it / number),
            Op::Call(_) | Op::CallConst(_) => {
                scale.call(operands.function(primitive.op)?, x, number)?
            }
            Op::Within | Op::Integer => x,
            Op::CallBinary(_) => scale.power_of(operands.function(primitive.op)?, x, y())?,
            _ => return None,
        })
    }
}

/// One of `count` slices that together cover a bounded range.
fn slice(range: Interval, index: usize, count: usize) -> Interval {
    let end = |index: usize| match index == count {
        true => range.sup(),
        false => (range.inf() + (range.sup() - range.inf()) * index as f64 / count as f64)
            .min(range.sup()),
    };
    if range.is_empty() {
        range
    } else {
        Interval::from_bounds(end(index), end(index + 1))
    }
}
