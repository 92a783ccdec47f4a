//! Copies terms with other terms in the place of their variables, and so folds them anew.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use crate::budget::{Budget, LOOKUP};
use crate::lower::{Bound, Condition, Constraint};
use crate::term::{Constant, Node, Term, Terms};

/// A fraction that folding makes longer than this is kept as its enclosure, which is far quicker.
const MOST_BITS: u64 = 160;

/// The copy of some terms.
pub(in crate::check) struct Substitution<'a> {
    from: &'a Terms,
    pub to: Terms,
    copies: FxHashMap<Term, Term>,
    /// Terms of `from` that stand for other terms of it, with no cycle among them.
    pub definitions: FxHashMap<Term, Term>,
}

impl<'a> Substitution<'a> {
    pub fn new(from: &'a Terms) -> Self {
        Self {
            from,
            to: from.blank(),
            copies: FxHashMap::default(),
            definitions: FxHashMap::default(),
        }
    }

    /// Puts numbers in the place of variables.
    pub fn at(from: &'a Terms, point: impl IntoIterator<Item = (Term, Constant)>) -> Self {
        let mut this = Self::new(from);
        for (variable, value) in point {
            let number = this.to.number(value);
            this.bind(variable, number);
        }
        this
    }

    pub fn bind(&mut self, variable: Term, copy: Term) {
        self.copies.insert(variable, copy);
    }

    /// Gives `None` if the steps run out, or if a variable has nothing in its place.
    pub fn copy(&mut self, root: Term, budget: &mut Budget<'_>) -> Option<Term> {
        let mut stack = vec![root];
        while let Some(&term) = stack.last() {
            if self.copies.contains_key(&term) {
                stack.pop();
                continue;
            }
            let (node, depth) = (self.from.recipe(term), stack.len());
            let definition = match node {
                Node::Variable(_) => Some(*self.definitions.get(&term)?),
                _ => self.definitions.get(&term).copied(),
            };
            let arguments = node.arguments().filter(|_| definition.is_none());
            let needed = arguments.chain(definition);
            stack.extend(needed.filter(|needed| !self.copies.contains_key(needed)));
            if stack.len() == depth {
                let copy = match definition {
                    Some(definition) => self.copies[&definition],
                    None => self.rebuild(term, node, budget)?,
                };
                self.copies.insert(term, copy);
            }
        }
        Some(self.copies[&root])
    }

    fn rebuild(&mut self, term: Term, node: Node, budget: &mut Budget<'_>) -> Option<Term> {
        let (to, of) = (&mut self.to, |term| self.copies[&term]);
        let Some(copy) = to.copy(node, of) else {
            budget.spend(2 * LOOKUP)?;
            return Some(match self.from.is_pi(term) {
                true => to.pi(),
                false => to.number(self.from.constant(term)?.clone()),
            });
        };
        let Some(value) = to.constant(copy) else {
            return budget.spend(5 * LOOKUP).map(|()| copy);
        };
        let bits = value.long_bits().unwrap_or(0);
        budget.spend(15 * LOOKUP + 4 * bits)?;
        Some(match bits > MOST_BITS {
            true => to.number(Constant::enclosed(value.enclosure())),
            false => copy,
        })
    }

    /// A term's value, if it folds to a number.
    pub fn value(&mut self, term: Term, budget: &mut Budget<'_>) -> Option<Constant> {
        let copy = self.copy(term, budget)?;
        self.to.constant(copy).cloned()
    }

    /// The copy of a constraint.
    pub fn constraint(&mut self, of: Constraint, budget: &mut Budget<'_>) -> Option<Constraint> {
        let mut copy = of;
        copy.term = self.copy(of.term, budget)?;
        if let Condition::Within(lo, hi) = &mut copy.condition {
            for bound in [lo, hi].into_iter().flatten() {
                bound.value = self.copy(bound.value, budget)?;
            }
        }
        Some(copy)
    }
}

/// Whether a constraint is on a number, which is proved to pass it.
pub(super) fn is_true(terms: &Terms, constraint: &Constraint) -> bool {
    let Some(value) = terms.constant(constraint.term) else {
        return false;
    };
    let passes = |bound: Option<Bound>, wanted: Ordering| {
        bound.is_none_or(|bound| {
            let order = terms.order(constraint.term, bound.value);
            order == Some(wanted) || (order == Some(Ordering::Equal) && !bound.strict)
        })
    };
    match constraint.condition {
        Condition::Within(lo, hi) => passes(lo, Ordering::Greater) && passes(hi, Ordering::Less),
        Condition::Whole => value.is_whole() == Some(true),
    }
}
