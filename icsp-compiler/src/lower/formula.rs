//! A condition on unknowns, as it is written. It is true, false or undefined, as in Kleene's logic.

use std::rc::Rc;

use super::model::{Condition, Constraint};
use super::round::Round;
use crate::term::Term;

#[derive(Clone)]
pub(super) enum Formula {
    Known(bool),
    /// A comparison. Its origin means nothing.
    Atom(Constraint),
    /// A term lies in a measurement: the lower end of that, and the comparisons with its two ends.
    Measured(Term, Term, [Constraint; 2]),
    /// So many members are true. Those of an `at_least` have their rounds.
    AtLeast(usize, Vec<Formula>, Vec<Round>),
    Not(Box<Formula>),
    /// The first of two if a condition is true, and the second if it is false.
    If(Rc<Formula>, Box<[Formula; 2]>),
    /// A quantifier, which no negation has: its truth, its body, and instances of that which it implies.
    Block(Term, Box<Formula>, Vec<Formula>),
}

impl Formula {
    pub fn atom(term: Term, condition: Condition) -> Self {
        Self::Atom(Constraint::new(term, condition, 0))
    }

    pub fn all(members: Vec<Self>) -> Self {
        Self::joined(members, false)
    }

    pub fn any(members: Vec<Self>) -> Self {
        Self::joined(members, true)
    }

    /// `settles` is the value of a member that decides the whole.
    pub fn joined(mut members: Vec<Self>, settles: bool) -> Self {
        if members.iter().any(|it| it.known() == Some(settles)) {
            return Self::Known(settles);
        }
        members.retain(|it| it.known().is_none());
        match members.len() {
            0 => Self::Known(!settles),
            1 => members.remove(0),
            count => Self::AtLeast(if settles { 1 } else { count }, members, Vec::new()),
        }
    }

    pub fn not(self) -> Self {
        match self {
            Self::Known(value) => Self::Known(!value),
            Self::Not(opposite) => *opposite,
            _ => Self::Not(Box::new(self)),
        }
    }

    pub fn known(&self) -> Option<bool> {
        match self {
            &Self::Known(value) => Some(value),
            _ => None,
        }
    }

    /// Its comparisons.
    pub fn atoms(&self, all: &mut Vec<Constraint>) {
        match self {
            Self::Known(_) => {}
            Self::Atom(atom) => all.push(*atom),
            Self::Measured(_, _, atoms) => all.extend(atoms),
            Self::AtLeast(_, members, _) => members.iter().for_each(|it| it.atoms(all)),
            Self::Not(inner) | Self::Block(_, inner, _) => inner.atoms(all),
            Self::If(condition, branches) => {
                [&**condition]
                    .into_iter()
                    .chain(&**branches)
                    .for_each(|it| it.atoms(all));
            }
        }
    }

    /// The same on other terms.
    pub fn mapped(&self, to: &mut dyn FnMut(Term) -> Term) -> Self {
        let mut atom = |it: &Constraint| Constraint {
            term: to(it.term),
            ..*it
        };
        match self {
            &Self::Known(value) => Self::Known(value),
            Self::Atom(it) => Self::Atom(atom(it)),
            Self::Measured(term, end, atoms) => {
                let atoms = atoms.each_ref().map(atom);
                Self::Measured(to(*term), *end, atoms)
            }
            Self::AtLeast(needed, members, _) => Self::AtLeast(
                *needed,
                members.iter().map(|it| it.mapped(to)).collect(),
                Vec::new(),
            ),
            Self::Not(inner) => Self::Not(Box::new(inner.mapped(to))),
            Self::If(condition, branches) => Self::If(
                Rc::new(condition.mapped(to)),
                Box::new(branches.each_ref().map(|it| it.mapped(to))),
            ),
            Self::Block(truth, body, _) => {
                Self::Block(to(*truth), Box::new(body.mapped(to)), Vec::new())
            }
        }
    }
}
