//! Writes the canonical form. The occurrences of `x` are `x.1`, `x.2` and so on, and the shared
//! terms are `$1`, `$2` and so on.

use std::fmt::{self, Formatter, Write};

use rustc_hash::FxHashMap;

use super::{Canonical, Formula};
use crate::lower::{Bound, Condition, Constraint, Lowered};
use crate::term::{Node, Term};

/// How tightly a term holds together.
const SUM: u8 = 0;
const PRODUCT: u8 = 1;
const SIGN: u8 = 2;
const POWER: u8 = 3;
const ATOM: u8 = 4;

/// What is still to be written. A long sum is too deep to recurse on.
enum Piece {
    Text(&'static str),
    /// A term, in brackets unless it holds together this tightly.
    Term(Term, u8),
}

struct Printer<'a, 'f> {
    form: &'a Canonical<'a>,
    model: &'a Lowered,
    f: &'a mut Formatter<'f>,
    /// Each variable and shared term that has been met: its name, and its occurrences so far.
    classes: Vec<(String, u32)>,
    class_of: FxHashMap<Term, usize>,
    shared: usize,
}

impl Canonical<'_> {
    /// Writes the formulas and then the `allEq` constraints, with the names that `model` gives.
    pub(crate) fn write(&self, model: &Lowered, f: &mut Formatter<'_>) -> fmt::Result {
        let (classes, class_of) = Default::default();
        let mut printer = Printer {
            form: self,
            model,
            f,
            classes,
            class_of,
            shared: 0,
        };
        for formula in &self.formulas {
            printer.formula(formula)?;
            printer.f.write_char('\n')?;
        }
        if let Some(objective) = self.objective {
            printer.f.write_str("minimize ")?;
            printer.term(objective)?;
            printer.f.write_char('\n')?;
        }
        for (name, count) in printer.classes.iter().filter(|(_, count)| *count > 1) {
            write!(printer.f, "allEq({name}.1")?;
            (2..=*count).try_for_each(|occurrence| write!(printer.f, ", {name}.{occurrence}"))?;
            printer.f.write_str(")\n")?;
        }
        Ok(())
    }
}

impl Printer<'_, '_> {
    fn formula(&mut self, formula: &Formula<'_>) -> fmt::Result {
        match *formula {
            Formula::Integer(slot) => self.whole(self.model.variables[slot].term),
            Formula::Shared(term) => {
                self.occurrence(term)?;
                self.f.write_str(" == ")?;
                let pieces = self.pieces(term).1;
                self.drain(pieces)
            }
            Formula::Constraint(constraint) => self.constraint(&constraint),
            Formula::Logic(origin, _) => {
                let origin = &self.model.origins[origin];
                match origin.label {
                    Some(_) => write!(self.f, "{origin}: {}", origin.text),
                    None => write!(self.f, "{origin}"),
                }
            }
        }
    }

    fn whole(&mut self, term: Term) -> fmt::Result {
        self.drain(vec![
            Piece::Text("integer("),
            Piece::Term(term, SUM),
            Piece::Text(")"),
        ])
    }

    fn constraint(&mut self, constraint: &Constraint) -> fmt::Result {
        let origin = &self.model.origins[constraint.origin];
        if origin.label.is_some() {
            write!(self.f, "{origin}: ")?;
        }
        let Condition::Within(lo, hi) = constraint.condition else {
            return self.whole(constraint.term);
        };
        let term = Piece::Term(constraint.term, SUM);
        let value = |bound: Bound| Piece::Term(bound.value, SUM);
        let below = |bound: Bound| Piece::Text(if bound.strict { " < " } else { " <= " });
        self.drain(match (lo, hi) {
            (Some(lo), _) if constraint.is_equality() => vec![term, Piece::Text(" == "), value(lo)],
            (Some(lo), Some(hi)) => vec![value(lo), below(lo), term, below(hi), value(hi)],
            (Some(lo), None) => {
                vec![
                    term,
                    Piece::Text(if lo.strict { " > " } else { " >= " }),
                    value(lo),
                ]
            }
            (None, Some(hi)) => vec![term, below(hi), value(hi)],
            (None, None) => vec![term, Piece::Text(" < inf")],
        })
    }

    fn occurrence(&mut self, term: Term) -> fmt::Result {
        let class = *self.class_of.entry(term).or_insert_with(|| {
            let name = match self.form.terms.node(term) {
                Node::Variable(slot) => self.model.variables[slot as usize].name.clone(),
                _ => {
                    self.shared += 1;
                    format!("${}", self.shared)
                }
            };
            self.classes.push((name, 0));
            self.classes.len() - 1
        });
        let (name, count) = &mut self.classes[class];
        *count += 1;
        write!(self.f, "{name}.{count}")
    }

    /// How tightly an operation holds together, and what it is written with.
    fn pieces(&self, term: Term) -> (u8, Vec<Piece>) {
        use Piece::{Term as Part, Text};
        let infix = |own, a, symbol, b| (own, vec![Part(a, own), Text(symbol), Part(b, own + 1)]);
        match self.form.terms.node(term) {
            Node::Variable(_) | Node::Constant(_) => (ATOM, vec![Part(term, SUM)]),
            Node::Neg(a) => (SIGN, vec![Text("-"), Part(a, POWER)]),
            Node::Sqr(a) => (POWER, vec![Part(a, ATOM), Text("^2")]),
            Node::Add(a, b) => infix(SUM, a, " + ", b),
            Node::Sub(a, b) => infix(SUM, a, " - ", b),
            Node::Mul(a, b) => infix(PRODUCT, a, " * ", b),
            Node::Div(a, b) => infix(PRODUCT, a, " / ", b),
            Node::CallBinary(row, a, b) if row.is_power() => {
                (POWER, vec![Part(a, ATOM), Text("^"), Part(b, SIGN)])
            }
            node => {
                let name = match node.tried().unwrap_or(node) {
                    Node::Call(row, _) | Node::CallBinary(row, ..) => row.function().name,
                    Node::Div(..) => "quot",
                    Node::Table(..) => "interp",
                    Node::Select(..) => "select",
                    _ => "holds",
                };
                let mut parts = vec![
                    Text(if node.tried().is_some() { "try_" } else { "" }),
                    Text(name),
                ];
                for (argument, before) in node.arguments().zip(["(", ", ", ", "]) {
                    parts.extend([Text(before), Part(argument, SUM)]);
                }
                parts.push(Text(")"));
                (ATOM, parts)
            }
        }
    }

    fn term(&mut self, term: Term) -> fmt::Result {
        self.drain(vec![Piece::Term(term, SUM)])
    }

    fn drain(&mut self, mut stack: Vec<Piece>) -> fmt::Result {
        stack.reverse();
        while let Some(piece) = stack.pop() {
            let (term, needed) = match piece {
                Piece::Text(text) => {
                    self.f.write_str(text)?;
                    continue;
                }
                Piece::Term(term, needed) => (term, needed),
            };
            let terms = self.form.terms;
            if let Some(value) = terms.constant(term) {
                match needed > SIGN && value.enclosure().lo() < 0.0 {
                    true => write!(self.f, "({value})")?,
                    false => write!(self.f, "{value}")?,
                }
            } else if self.form.is_shared(term) || matches!(terms.node(term), Node::Variable(_)) {
                self.occurrence(term)?;
            } else {
                let (own, pieces) = self.pieces(term);
                if own < needed {
                    self.f.write_char('(')?;
                    stack.push(Piece::Text(")"));
                }
                stack.extend(pieces.into_iter().rev());
            }
        }
        Ok(())
    }
}
