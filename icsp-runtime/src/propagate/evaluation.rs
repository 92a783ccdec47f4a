//! The three-way test of §3.5: evaluates each constraint on a box in interval arithmetic.
//!
//! It never uses a domain that propagation left in a term's slot. Such a domain holds the term's
//! values at the solutions only, and would prove any constraint.

use super::slots::{domain, image, meet_ranges, whole};
use crate::interval::{Interval, Raw};
use crate::primitive::{Arithmetic, Job, Op, Path, Primitive};
use crate::rounding::Mask;
use crate::tables::{Role, Tables};

/// What is proved about a box.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "lowercase"))]
pub enum Verdict {
    /// It holds no solution, for any value of the parameters.
    Infeasible,
    /// Each of its points is a solution, for every value of the parameters. Of an integer, only
    /// the whole values count.
    Satisfied,
    /// Neither could be proved.
    Unknown,
}

/// A test in progress. It starts as zero bytes.
#[derive(Clone, Copy, Debug)]
pub struct Evaluation {
    /// How many primitives have been evaluated.
    pub(super) next: usize,
    /// The verdict on those and on the ranges.
    pub(super) so_far: Verdict,
    /// Whether to look for a refutation after `Satisfied` is out of reach.
    pub(super) thorough: bool,
}

impl Evaluation {
    /// A test that has ended.
    pub const ENDED: Self = Self {
        next: 0,
        so_far: Verdict::Infeasible,
        thorough: false,
    };

    /// Starts on the box that the caller has put in the first slots. Unless it is `thorough`, the
    /// test ends at the first constraint that it cannot prove.
    pub fn start(tables: &Tables<'_>, slots: &mut [Interval], thorough: bool) -> Self {
        let mut so_far = Verdict::Satisfied;
        for (slot, variable) in slots.iter_mut().zip(tables.variables).take(tables.fields) {
            if variable.role == Role::Integer {
                *slot = whole(*slot);
            }
            if !variable.admits_claim(*slot) {
                so_far = Verdict::Unknown;
            }
        }
        if !meet_ranges(tables, slots) {
            so_far = Verdict::Infeasible;
        }
        Self {
            next: 0,
            so_far,
            thorough,
        }
    }

    /// How many primitives have had their slots overwritten.
    pub const fn evaluated(&self) -> usize {
        self.next
    }

    /// Goes on, and takes one from `steps` for each primitive. Gives `None` if they run out.
    pub fn run(
        &mut self,
        tables: &Tables<'_>,
        slots: &mut [Interval],
        path: Path,
        steps: &mut u64,
    ) -> Option<Verdict> {
        if let Some(logic) = tables.logic {
            return (logic.evaluate)(self, tables, slots, steps);
        }
        path.run(Run {
            evaluation: self,
            tables,
            slots,
            steps,
        })
    }
}

struct Run<'a> {
    evaluation: &'a mut Evaluation,
    tables: &'a Tables<'a>,
    slots: &'a mut [Interval],
    steps: &'a mut u64,
}

impl Job for Run<'_> {
    type Output = Option<Verdict>;

    #[inline(always)]
    fn run<L: Arithmetic>(self) -> Option<Verdict> {
        let (state, tables) = (self.evaluation, self.tables);
        while let Some(&primitive) = tables.primitives.get(state.next) {
            match state.so_far {
                Verdict::Infeasible => break,
                Verdict::Unknown if !state.thorough => break,
                _ => *self.steps = self.steps.checked_sub(1)?,
            }
            let (value, proved) = if primitive.op.is_constraint() {
                judge(tables, self.slots, primitive)
            } else {
                let image = image::<L>(tables, self.slots, primitive);
                (image.value.first(), image.defined.all())
            };
            if value.is_empty() {
                state.so_far = Verdict::Infeasible;
            } else if !proved {
                state.so_far = Verdict::Unknown;
            }
            if let Some(slot) = self.slots.get_mut(tables.result(state.next)) {
                *slot = value;
            }
            state.next += 1;
        }
        Some(state.so_far)
    }
}

/// The values of its argument that may pass a constraint, and whether all surely do.
pub(super) fn judge(
    tables: &Tables<'_>,
    slots: &[Interval],
    primitive: Primitive,
) -> (Interval, bool) {
    let slot = primitive.a as usize;
    let x = domain(slots, slot);
    if primitive.op == Op::Within {
        let relation = *tables.operands().relation(primitive.b);
        let x = x.bounds();
        return (relation.restrict(x).first(), relation.holds(x));
    }
    let role = tables.variables.get(slot).map(|variable| variable.role);
    (whole(x), role == Some(Role::Integer) || x.is_point())
}
