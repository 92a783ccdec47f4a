//! A slot as a weighted sum of others.

use alloc::collections::BinaryHeap;
use alloc::vec;
use alloc::vec::Vec;

use icsp_runtime::Interval;
use icsp_runtime::primitive::{Op, Primitive};
use icsp_runtime::tables::Tables;

/// A constant, and some slots with their factors, descending.
pub(crate) struct Sum {
    pub terms: Vec<(usize, Interval)>,
    pub constant: Interval,
}

/// A primitive times a factor, as a constant and a multiple of some of its arguments.
pub(crate) type Shares = (Interval, [Option<Interval>; 2]);

/// The room for finding sums, each in a time that follows its own size.
pub(crate) struct Sums<'a> {
    tables: &'a Tables<'a>,
    factors: Vec<Option<Interval>>,
    waiting: BinaryHeap<usize>,
    /// The steps taken, for the caller to charge.
    pub steps: u64,
}

impl<'a> Sums<'a> {
    pub fn new(tables: &'a Tables<'a>) -> Self {
        Self {
            tables,
            factors: vec![None; tables.slots()],
            waiting: BinaryHeap::new(),
            steps: 0,
        }
    }

    /// Takes a slot apart as far as a `rule` goes, which is given a primitive and its factor.
    pub fn of(&mut self, root: usize, rule: &dyn Fn(Primitive, Interval) -> Option<Shares>) -> Sum {
        let (mut terms, mut constant) = (Vec::new(), Interval::ZERO);
        self.add(root, Interval::ONE);
        // A slot comes after its arguments, so the last one that waits has all of its factor.
        while let Some(slot) = self.waiting.pop() {
            self.steps += 4;
            let factor = self.factors[slot].take().unwrap_or(Interval::ZERO);
            let shares = |primitive| Some((primitive, rule(primitive, factor)?));
            let Some((primitive, (number, shares))) = self.tables.primitive(slot).and_then(shares)
            else {
                terms.push((slot, factor));
                continue;
            };
            constant += number;
            for (argument, share) in primitive.arguments().zip(shares) {
                if let Some(share) = share {
                    self.add(argument, share);
                }
            }
        }
        Sum { terms, constant }
    }

    fn add(&mut self, slot: usize, share: Interval) {
        if self.factors[slot].is_none() {
            self.waiting.push(slot);
        }
        *self.factors[slot].get_or_insert(Interval::ZERO) += share;
    }
}

/// The rule for linear primitives. A slot that is `fixed` counts as a constant with those values.
pub(crate) fn linear(
    tables: &Tables<'_>,
    fixed: impl Fn(usize) -> Option<Interval>,
) -> impl Fn(Primitive, Interval) -> Option<Shares> {
    move |Primitive { op, a, b }, factor| {
        let (number, zero) = (tables.operands().constant(b), Interval::ZERO);
        let first = |constant, share| (constant, [Some(share), None]);
        Some(match op {
            Op::Add => (zero, [Some(factor); 2]),
            Op::Sub => (zero, [Some(factor), Some(-factor)]),
            Op::Neg => first(zero, -factor),
            Op::Within => first(zero, factor),
            Op::AddConst | Op::Const => first(factor * number, factor),
            Op::SubFromConst => first(factor * number, -factor),
            Op::MulConst => first(zero, factor * number),
            Op::DivConst => first(zero, factor / number),
            Op::Mul => match fixed(b as usize) {
                Some(number) => first(zero, factor * number),
                None => (zero, [None, Some(factor * fixed(a as usize)?)]),
            },
            Op::Div => first(
                zero,
                factor / fixed(b as usize).filter(|it| !it.contains(0.0))?,
            ),
            _ => return None,
        })
    }
}
