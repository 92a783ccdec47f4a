//! How far the rest of a conflict lets the term of one constraint go towards its bound.

use icsp_runtime::Interval;

use super::phrase::{Subject, float, limit};
use crate::budget::Budget;
use crate::check::conflict::{Trial, Trials};
use crate::check::decimal::{exact, roundest, roundest_between};
use crate::check::negation::beyond;
use crate::lower::{Bound, Condition, Constraint};

/// The most bounds that are tried.
const TRIES: usize = 40;

/// What the rest of a conflict leaves of a term.
pub(super) enum Reach {
    /// No value at all.
    Undefined,
    /// Only values that fall short of a number: the side of the constraint that fails, and words such
    /// as "at most 3".
    Short(Constraint, String),
    /// The same for one side of a comparison against the other, with words such as "2 too low".
    Apart(Constraint, String),
}

/// A conflict without one part of one constraint.
pub(super) struct Rest<'a, 'b> {
    pub trials: &'a mut Trials<'b>,
    pub constraints: Vec<Constraint>,
    pub ends: &'a [(usize, usize)],
}

impl Rest<'_, '_> {
    fn refutes(&mut self, more: Option<Constraint>, budget: &mut Budget<'_>) -> bool {
        budget.share(budget.left() / 4, |part| {
            part.spend(0)?;
            let constraints: Vec<_> = self.constraints.iter().copied().chain(more).collect();
            Some(self.trials.trial(&constraints, Some(self.ends), part))
        }) == Some(Trial::Refuted)
    }

    /// Gives `None` if `part` is not needed, or if the rest may leave values on both sides of it.
    pub fn reach(&mut self, part: Constraint, budget: &mut Budget<'_>) -> Option<Reach> {
        let Condition::Within(lo, hi) = part.condition else {
            return None;
        };
        let defined = Constraint {
            condition: Condition::Within(None, None),
            ..part
        };
        if self.refutes(Some(defined), budget) {
            return (!self.refutes(None, budget)).then_some(Reach::Undefined);
        }
        let (bound, is_above) = match (lo, hi) {
            (Some(lo), None) => (lo, true),
            (None, Some(hi)) => (hi, false),
            _ => [(lo?, true), (hi?, false)]
                .into_iter()
                .find(|&(bound, is_above)| {
                    self.refutes(Some(beyond(part, bound, is_above)), budget)
                })?,
        };
        let side = if part.is_equality() {
            part
        } else {
            beyond(part, bound, is_above)
        };
        let extreme = self.extreme(part, bound, is_above, budget);
        if let Subject::Difference(_) = Subject::of(self.trials.model, &part) {
            let fault = if is_above { "low" } else { "high" };
            return Some(Reach::Apart(
                side,
                format!("at least {} too {fault}", float(extreme?.abs())),
            ));
        }
        let words = match (extreme, is_above) {
            (Some(x), true) => format!("at most {}", float(x)),
            (Some(x), false) => format!("no less than {}", float(x)),
            (None, _) => {
                let words = [["more than", "less than"], ["no less than", "at most"]];
                let words = words[usize::from(bound.strict)][usize::from(is_above)];
                let only = if bound.strict { "" } else { "only " };
                format!("{only}{words} {}", limit(self.trials.terms, bound))
            }
        };
        Some(Reach::Short(side, words))
    }

    /// A round number, short of `bound`, that the term is proved not to go beyond. It is found by
    /// bisection, to about three digits.
    fn extreme(
        &mut self,
        part: Constraint,
        bound: Bound,
        is_above: bool,
        budget: &mut Budget<'_>,
    ) -> Option<f64> {
        // Everything is mirrored for a term that is to be below its bound.
        let sign = if is_above { 1.0 } else { -1.0 };
        let wanted = sign * self.trials.terms.constant(bound.value)?.enclosure().mid();
        let mut is_bound = |x: f64| {
            exact(sign * x).is_some_and(|number| {
                let value = self.trials.terms.number(number);
                self.refutes(
                    Some(beyond(
                        part,
                        Bound {
                            value,
                            strict: true,
                        },
                        is_above,
                    )),
                    budget,
                )
            })
        };
        // The extreme lies between `near`, once there is one, and `far`.
        let (mut near, mut far) = (None, wanted);
        let mut stride = if wanted == 0.0 { 1.0 } else { wanted.abs() };
        for _ in 0..TRIES {
            let between = Interval::new(near.unwrap_or(far - 2.0 * stride), far).ok()?;
            let gap = wanted - far;
            let fine = 1e-3
                * if far == 0.0 {
                    gap
                } else {
                    far.abs().min(10.0 * gap)
                };
            if between.width() <= fine.max(1e-13 * between.mag()) {
                break;
            }
            let (x, _) = roundest_between(between, 0.2, 0.8);
            if is_bound(x) {
                (far, stride) = (x, 10.0 * stride);
            } else {
                near = Some(x);
            }
        }
        let last = Interval::new(near.map_or(far, f64::next_up), far)
            .ok()
            .map(|it| roundest(it).0);
        let far = last.filter(|&x| x < far && is_bound(x)).unwrap_or(far);
        (far < wanted).then_some(sign * far)
    }
}
