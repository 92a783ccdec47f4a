//! Copies of terms among those of another model.

use rustc_hash::FxHashMap;

use super::{Node, Term, Terms};

impl Terms {
    /// Room for copies of these terms.
    #[must_use]
    pub fn blank(&self) -> Self {
        Self {
            tables: self.tables.clone(),
            locals: self.locals.clone(),
            ..Self::default()
        }
    }

    /// An operation of another model's terms, on the copies that `of` gives of its arguments.
    /// `None` for a variable or a number.
    pub fn copy(&mut self, node: Node, of: impl Fn(Term) -> Term) -> Option<Term> {
        Some(match node {
            Node::Variable(_) | Node::Constant(_) => return None,
            Node::Neg(a) => self.neg(of(a)),
            Node::Sqr(a) => self.powi(of(a), 2),
            Node::Add(a, b) => self.add(of(a), of(b)),
            Node::Sub(a, b) => self.sub(of(a), of(b)),
            Node::Mul(a, b) => self.mul(of(a), of(b)),
            Node::Div(a, b) => self.div(of(a), of(b)),
            Node::Call(row, a) => self.call(row, of(a)),
            Node::CallBinary(row, a, b) => self.call_binary(row, of(a), of(b)),
            _ => self.copy_logic(node, of),
        })
    }

    /// Copies all of another model's terms, with `variable` in the place of each of its variables,
    /// and gives the copies by index. A number that both write alike, such as `2 * pi`, is one term.
    pub fn import(&mut self, other: &Self, variable: Term) -> Vec<Term> {
        let mut copies = Vec::with_capacity(other.count());
        for term in other.all() {
            let copy = self.copy(other.recipe(term), |argument| copies[argument.index()]);
            copies.push(match (copy, other.constant(term)) {
                (Some(copy), _) => copy,
                _ if other.pi == Some(term) => self.pi(),
                (_, Some(number)) => self.number(number.clone()),
                (_, None) => variable,
            });
        }
        copies
    }

    /// Copies of some [`subterms`](super::subterms), by themselves, and each one's copy.
    pub(crate) fn part(&self, all: &[Term]) -> (Self, FxHashMap<Term, Term>) {
        let (mut part, mut copies) = (self.blank(), FxHashMap::default());
        for &term in all {
            let copy = match self.node(term) {
                Node::Variable(slot) => part.variable(slot as usize, self.freedom(term)),
                Node::Constant(index) => part.number(self.constants[index as usize].clone()),
                node => part.copy(node, |it| copies[&it]).unwrap_or(term),
            };
            copies.insert(term, copy);
        }
        (part, copies)
    }
}
