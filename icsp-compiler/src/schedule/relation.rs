//! Rounds a constraint's bounds outward, to lose no solution, and inward, to claim none falsely.

use std::cmp::Ordering;

use icsp_runtime::Interval;
use icsp_runtime::primitive::Relation;

use crate::lower::Bound;
use crate::term::{Constant, Term, Terms};

/// A lower bound, or the opposite of an upper one.
struct End {
    value: Constant,
    strict: bool,
}

impl End {
    /// The same bound on whole numbers, as the least one that passes it.
    fn tightened(&self) -> Option<Self> {
        let value = if self.strict {
            self.value.floor().add(&1.into())
        } else {
            self.value.ceil()
        };
        (value.is_whole() == Some(true)).then_some(Self {
            value,
            strict: false,
        })
    }

    /// The least float that is known to pass.
    fn inner(&self) -> f64 {
        let above = self.value.enclosure().hi();
        let is_below =
            |above| self.value.compare(&Constant::enclosed(above)) == Some(Ordering::Less);
        if !self.strict || Interval::point(above).is_ok_and(is_below) {
            above
        } else {
            above.next_up()
        }
    }
}

/// The range between two bounds that are not known to be reversed. `is_whole` says that the term
/// takes whole values only.
fn relation(terms: &Terms, lo: Option<Bound>, hi: Option<Bound>, is_whole: bool) -> Relation {
    let end = |bound: Option<Bound>, negate: bool| {
        let Bound { value, strict } = bound?;
        let value = terms.constant(value).expect("a bound is a number");
        Some(End {
            value: if negate { value.neg() } else { value.clone() },
            strict,
        })
    };
    let equality = lo.is_some_and(|bound| !bound.strict) && lo == hi;
    let mut ends = [end(lo, false), end(hi, true)];
    if is_whole {
        let tight = ends
            .each_ref()
            .map(|end| end.as_ref().and_then(End::tightened));
        let [lo, hi] = [0, 1].map(|side| tight[side].as_ref().or(ends[side].as_ref()));
        let order = lo
            .zip(hi)
            .and_then(|(lo, hi)| lo.value.compare(&hi.value.neg()));
        // A relation cannot be empty, so bounds with no whole number between them stay as written.
        if order != Some(Ordering::Greater) {
            for (end, tight) in ends.iter_mut().zip(tight) {
                *end = tight.or(end.take());
            }
        }
    }
    let range = |round: fn(&End) -> f64| {
        let [lo, hi] = ends
            .each_ref()
            .map(|end| end.as_ref().map_or(f64::NEG_INFINITY, round));
        Interval::new(lo + 0.0, -hi + 0.0).unwrap_or(Interval::EMPTY)
    };
    let [strict_lo, strict_hi] = ends
        .each_ref()
        .map(|end| end.as_ref().is_some_and(|end| end.strict));
    let outer = range(|end| end.value.enclosure().lo());
    Relation {
        outer,
        inner: range(End::inner),
        strict_lo,
        strict_hi,
        equality,
        takes_slack: false,
    }
}

/// The same for a term that may count truths. Only whole values of that count, so the inner range reaches
/// half way to the next. Then what is outside it, with its end, leaves out a whole vote.
pub(super) fn of_term(
    terms: &Terms,
    term: Term,
    [lo, hi]: [Option<Bound>; 2],
    is_whole: bool,
) -> Relation {
    let mut it = relation(terms, lo, hi, is_whole);
    let is_tight = it.inner == it.outer
        && [it.inner.lo(), it.inner.hi()]
            .iter()
            .all(|end| end.is_infinite() || end.abs() < 1e15 && end.fract() == 0.0);
    if is_whole && is_tight && terms.has_logic(term) && !it.equality {
        it.inner = Interval::from_bounds(it.inner.lo() - 0.5, it.inner.hi() + 0.5);
    }
    it
}
