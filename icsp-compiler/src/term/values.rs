//! What is known of the values that terms take.

use icsp_runtime::Interval;
use icsp_runtime::primitive::function::Form;

use super::{Node, Term, Terms};

impl Terms {
    /// Whether an operation or a number is whole, given which terms before it are.
    pub fn gives_whole(&self, term: Term, is_whole: impl Fn(Term) -> bool) -> bool {
        let node = self.node(term);
        let keeps = match node {
            Node::Variable(_) | Node::Div(..) | Node::Local(_) | Node::Try(..) => false,
            Node::Holds(..) | Node::Quantified(..) => return true,
            Node::Table(table, ..) => self.table(table).is_whole,
            Node::Constant(index) => self.constants[index as usize].is_whole() == Some(true),
            Node::Call(row, last) | Node::CallBinary(row, _, last) => match row.form() {
                Form::Rounding { .. } | Form::Sign => return true,
                Form::WholePower => self.whole(last) >= Some(0),
                form => matches!(
                    form,
                    Form::Magnitude | Form::Extreme { .. } | Form::Remainder
                ),
            },
            _ => true,
        };
        keeps && node.arguments().all(is_whole)
    }

    /// Adds to `known` whether each later term is whole wherever it is defined. `is_integer` says that of
    /// each variable.
    pub fn find_wholes(&self, known: &mut Vec<bool>, is_integer: impl Fn(usize) -> bool) {
        for term in self.since(known.len()) {
            known.push(match self.slot(term) {
                Some(slot) => is_integer(slot),
                None => self.gives_whole(term, |it| known[it.index()]),
            });
        }
    }

    /// An enclosure of a term's values where it is defined. `known` holds those of the terms so far,
    /// and grows; `range` gives each variable's.
    pub fn values(
        &self,
        term: Term,
        known: &mut Vec<Interval>,
        range: impl Fn(usize) -> Interval,
    ) -> Interval {
        for entry in self.entries.iter().take(term.index() + 1).skip(known.len()) {
            let of = |term: Term| known[term.index()];
            let values = match entry.node {
                Node::Variable(slot) => range(slot as usize),
                Node::Constant(index) => self.constants[index as usize].enclosure(),
                Node::Neg(a) => -of(a),
                Node::Sqr(a) => of(a).sqr(),
                Node::Add(a, b) => of(a) + of(b),
                Node::Sub(a, b) => of(a) - of(b),
                Node::Mul(a, b) => of(a) * of(b),
                Node::Div(a, b) => of(a) / of(b),
                Node::Call(row, a) => row.function().values(of(a), of(a)),
                Node::CallBinary(row, a, b) => row.function().values(of(a), of(b)),
                node => self.logic_values(node, of),
            };
            known.push(values);
        }
        known[term.index()]
    }
}
