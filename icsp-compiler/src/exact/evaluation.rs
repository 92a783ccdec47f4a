//! Every term of a model on one box, which settles the easy questions all at once.

use icsp_runtime::Interval;

use crate::lower::{Bound, Condition, Constraint};
use crate::term::{Term, Terms};

/// Enclosures of the terms, by their index.
#[derive(Default)]
pub(crate) struct Evaluation {
    values: Vec<Interval>,
    /// Whether each is proved to be defined on the whole box.
    defined: Vec<bool>,
}

impl Evaluation {
    /// Evaluates on a box that has a domain for each variable.
    pub fn new(terms: &Terms, domains: &[Interval]) -> Self {
        let mut this = Self::default();
        this.update(terms, domains);
        this
    }

    /// Adds the terms that have been made since.
    pub fn update(&mut self, terms: &Terms, domains: &[Interval]) {
        let Self { values, defined } = self;
        for term in terms.since(values.len()) {
            let value = terms.values(term, values, |slot| domains[slot]);
            let (node, of) = (terms.node(term), |term: Term| values[term.index()]);
            let is_defined = !value.is_empty()
                && node.arguments().all(|argument| defined[argument.index()])
                && terms.is_defined_on(node, of);
            defined.push(is_defined);
        }
    }

    pub fn values(&self, term: Term) -> Interval {
        self.values[term.index()]
    }

    pub fn is_defined(&self, term: Term) -> bool {
        self.defined[term.index()]
    }

    /// Whether the term passes a lower or an upper bound wherever it is defined.
    pub fn passes(&self, term: Term, bound: Bound, is_upper: bool) -> bool {
        let (mut below, mut above) = (self.values(bound.value), self.values(term));
        if is_upper {
            (below, above) = (above, below);
        }
        below.hi() < above.lo() || (!bound.strict && below.hi() == above.lo())
    }

    /// Whether a constraint is true on the whole box.
    pub fn holds(&self, constraint: &Constraint) -> bool {
        let Condition::Within(lo, hi) = constraint.condition else {
            return false;
        };
        let passes = |bound: Option<Bound>, is_upper| {
            bound.is_none_or(|bound| self.passes(constraint.term, bound, is_upper))
        };
        self.is_defined(constraint.term) && passes(lo, false) && passes(hi, true)
    }
}
