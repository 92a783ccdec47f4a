//! Solves an equality for a variable that it defines, such as the `u` of `u == 3 * e`.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::{Budget, LOOKUP};
use crate::lower::{Condition, Constraint};
use crate::term::{Constant, Freedom, Node, Term, Terms, subterms};

/// Variables that stand for terms, and the terms of their equalities, which stand for numbers. None
/// depends on itself, however indirectly.
#[derive(Default)]
pub(super) struct Definitions {
    pub terms: FxHashMap<Term, Term>,
    /// The variables that each definition has.
    inputs: FxHashMap<Term, Vec<Term>>,
    /// The variables that any definition has.
    used: FxHashSet<Term>,
}

impl Definitions {
    /// Makes a constraint a definition of a variable that `is_real`, if it is equivalent to one.
    /// Returns whether it did, or `None` if the steps ran out.
    pub fn absorb(
        &mut self,
        terms: &mut Terms,
        constraint: &Constraint,
        is_real: impl Fn(usize) -> bool,
        budget: &mut Budget<'_>,
    ) -> Option<bool> {
        let (true, Condition::Within(Some(bound), _)) =
            (constraint.is_equality(), constraint.condition)
        else {
            return Some(false);
        };
        let all = subterms(terms, [constraint.term]);
        budget.spend(3 * LOOKUP * all.len() as u64)?;
        let mut uses = FxHashMap::<Term, u32>::default();
        for argument in all.iter().flat_map(|&term| terms.node(term).arguments()) {
            *uses.entry(argument).or_default() += 1;
        }
        let is_variable = |&term: &Term| matches!(terms.node(term), Node::Variable(_));
        let variables: Vec<_> = all.into_iter().filter(is_variable).collect();

        // The terms that occur once and can be solved for, nearest first, each with its parent's place.
        let (mut reached, mut candidates) = (vec![(constraint.term, 0)], Vec::new());
        let mut place = 0;
        while let Some(&(term, _)) = reached.get(place) {
            let is_factor = |term| terms.constant(term).is_some_and(Constant::is_nonzero);
            let node = terms.node(term);
            let is_invertible = match node {
                Node::Neg(_) | Node::Add(..) | Node::Sub(..) => true,
                Node::Mul(a, b) => is_factor(a) || is_factor(b),
                Node::Div(_, b) => is_factor(b),
                _ => false,
            };
            if is_invertible {
                let once = node.arguments().filter(|argument| uses[argument] == 1);
                reached.extend(once.map(|argument| (argument, place)));
            } else if matches!(node, Node::Variable(slot) if is_real(slot as usize)) {
                candidates.extend((!self.terms.contains_key(&term)).then_some(place));
            }
            place += 1;
        }
        candidates.sort_by_key(|&place| terms.freedom(reached[place].0) != Freedom::Unknown);
        let mut needed = None;
        for mut place in candidates {
            let variable = reached[place].0;
            if self.used.contains(&variable) {
                if needed.is_none() {
                    needed = Some(self.needed_by(&variables, budget)?);
                }
                if needed.as_ref()?.contains(&variable) {
                    continue;
                }
            }
            let mut path = vec![variable];
            while place > 0 {
                place = reached[place].1;
                path.push(reached[place].0);
            }
            budget.spend(4 * LOOKUP * path.len() as u64)?;
            let value = (path.windows(2).rev()).fold(bound.value, |value, pair| {
                invert(terms, pair[1], pair[0], value)
            });
            let inputs: Vec<_> = variables.into_iter().filter(|&it| it != variable).collect();
            self.used.extend(&inputs);
            self.inputs.insert(variable, inputs);
            self.terms.insert(variable, value);
            // Written out, the whole term would be this number only after a cancellation.
            self.terms.insert(constraint.term, bound.value);
            return Some(true);
        }
        Some(false)
    }

    /// The variables that the definitions of some variables have, however indirectly.
    fn needed_by(&self, variables: &[Term], budget: &mut Budget<'_>) -> Option<FxHashSet<Term>> {
        let (mut needed, mut stack) = (FxHashSet::default(), variables.to_vec());
        while let Some(variable) = stack.pop() {
            let inputs = self.inputs.get(&variable).map_or(&[][..], Vec::as_slice);
            budget.spend(LOOKUP * inputs.len() as u64)?;
            stack.extend(inputs.iter().filter(|&&input| needed.insert(input)));
        }
        Some(needed)
    }
}

/// What an argument is, if its parent is `value`.
fn invert(terms: &mut Terms, parent: Term, argument: Term, value: Term) -> Term {
    let other = |a, b| if a == argument { b } else { a };
    match terms.node(parent) {
        Node::Add(a, b) => terms.sub(value, other(a, b)),
        Node::Sub(a, b) if a == argument => terms.add(value, b),
        Node::Sub(a, _) => terms.sub(a, value),
        Node::Mul(a, b) => terms.div(value, other(a, b)),
        Node::Div(_, b) => terms.mul(value, b),
        Node::Neg(_) => terms.neg(value),
        _ => unreachable!("the path has only operations that can be inverted"),
    }
}
