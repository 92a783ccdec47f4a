//! A system as linear inequalities. Each term that is not linear becomes a variable of its own.

use std::collections::BTreeMap;

use icsp_runtime::primitive::function::Form;
use rustc_hash::FxHashMap;

use super::Finding;
use super::System;
use super::fraction::Fraction;
use super::narrow::Ranges;
use super::range::{End, Range};
use super::simplex::Simplex;
use crate::budget::{Budget, LOOKUP};

use crate::lower::{Bound, Condition};
use crate::term::{Node, Term};

const ONE: Fraction = Fraction::ONE;

/// How many cases may lie inside one another. Each is a call.
const DEPTH: usize = 200;

/// A row that cannot be built, for want of steps or of bits, is left out. That loses no solution.
pub(super) struct Program<'a> {
    system: &'a System<'a>,
    ranges: &'a Ranges<'a>,
    /// The term of each variable. The system's unknowns come first.
    atoms: Vec<Term>,
    columns: FxHashMap<Term, usize>,
    rows: Vec<Vec<(usize, Fraction)>>,
    row_ranges: Vec<Range>,
    /// Pairs of rows of which one is at its lower bound.
    choices: Vec<[usize; 2]>,
    /// How many of the atoms have had their kinks added.
    examined: usize,
}

impl<'a> Program<'a> {
    pub fn new(system: &'a System<'a>, ranges: &'a Ranges<'a>, budget: &mut Budget<'_>) -> Self {
        let mut program = Self {
            system,
            ranges,
            atoms: system.unknowns.to_vec(),
            columns: system.unknowns.iter().copied().zip(0..).collect(),
            rows: Vec::new(),
            row_ranges: Vec::new(),
            choices: Vec::new(),
            examined: 0,
        };
        let terms = system.terms;
        for constraint in system.constraints {
            let Condition::Within(lo, hi) = constraint.condition else {
                continue;
            };
            for (bound, sign) in [(lo, ONE), (hi, ONE.neg())] {
                let Some(Bound { value, strict }) = bound else {
                    continue;
                };
                // A variable's range holds its rational bounds already.
                let is_rational = terms.constant(value).and_then(Fraction::of).is_some();
                if !(is_rational && matches!(terms.node(constraint.term), Node::Variable(_))) {
                    let sum = [(constraint.term, sign), (value, sign.neg())];
                    program.require(&sum, Fraction::ZERO, strict, budget);
                }
            }
        }
        program.add_kinks(budget);
        program
    }

    /// Adds the row `sum >= least`, or `>`, and gives its place.
    fn require(
        &mut self,
        sum: &[(Term, Fraction)],
        mut least: Fraction,
        is_open: bool,
        budget: &mut Budget<'_>,
    ) -> Option<usize> {
        let terms = self.system.terms;
        let fraction = |term| terms.constant(term).and_then(Fraction::of);
        // A term comes after its arguments, so the last one here has all of its weight.
        let mut weights = BTreeMap::<Term, Fraction>::new();
        let mut parts = sum.to_vec();
        let mut row = Vec::new();
        loop {
            for (term, weight) in parts.drain(..) {
                let total = weights.entry(term).or_insert(Fraction::ZERO);
                *total = total.add(weight)?;
            }
            let Some((term, weight)) = weights.pop_last() else {
                break;
            };
            budget.spend(3 * LOOKUP)?;
            if let Some(number) = fraction(term) {
                least = least.add(weight.mul(number)?.neg())?;
                continue;
            }
            match terms.recipe(term) {
                _ if weight.is_zero() => {}
                Node::Neg(a) => parts.push((a, weight.neg())),
                Node::Add(a, b) => parts.extend([(a, weight), (b, weight)]),
                Node::Sub(a, b) => parts.extend([(a, weight), (b, weight.neg())]),
                Node::Mul(a, b) | Node::Mul(b, a) if fraction(b).is_some() => {
                    parts.push((a, weight.mul(fraction(b)?)?));
                }
                Node::Div(a, b) if fraction(b).is_some() => {
                    parts.push((a, weight.mul(fraction(b)?.reciprocal()?)?));
                }
                _ => {
                    let column = *self.columns.entry(term).or_insert_with(|| {
                        self.atoms.push(term);
                        self.atoms.len() - 1
                    });
                    row.push((column, weight));
                }
            }
        }
        self.rows.push(row);
        self.row_ranges.push(Range::from(Some(End {
            value: least,
            is_open,
        })));
        Some(self.rows.len() - 1)
    }

    /// A maximum is at least each of its arguments, and equal to one. `abs` and `min` are alike.
    fn add_kinks(&mut self, budget: &mut Budget<'_>) {
        while let Some(&z) = self.atoms.get(self.examined) {
            self.examined += 1;
            let sums = match self.system.terms.node(z) {
                Node::Call(row, a) if row.form() == Form::Magnitude => {
                    [[(z, ONE), (a, ONE)], [(z, ONE), (a, ONE.neg())]]
                }
                Node::CallBinary(row, a, b) if row.is_symmetric() => {
                    let sign = if row.form() == (Form::Extreme { greater: true }) {
                        ONE
                    } else {
                        ONE.neg()
                    };
                    [a, b].map(|argument| [(z, sign), (argument, sign.neg())])
                }
                _ => continue,
            };
            if let [Some(a), Some(b)] =
                sums.map(|sum| self.require(&sum, Fraction::ZERO, false, budget))
            {
                self.choices.push([a, b]);
            }
        }
    }

    /// Adds planes around each product, which touch it along the edges of its factors' ranges: with
    /// `a ≥ p` and `b ≥ q`, `(a - p)(b - q) ≥ 0` is linear in `a`, `b` and `ab`. Returns whether
    /// there was one to add.
    pub fn add_envelopes(&mut self, budget: &mut Budget<'_>) -> bool {
        let (before, mut next) = (self.rows.len(), 0);
        while let Some(&z) = self.atoms.get(next) {
            next += 1;
            let (product, a, b) = match self.system.terms.node(z) {
                Node::Sqr(a) => (z, a, a),
                Node::Mul(a, b) => (z, a, b),
                Node::Div(a, b) => (a, z, b),
                _ => continue,
            };
            // Each end, as a lower bound of the term times a sign.
            let ends = |term| {
                let Range { lo, minus_hi } = self.ranges.of(term);
                let ends = [(lo, ONE), (minus_hi, ONE.neg())].into_iter();
                ends.filter_map(|(end, sign)| Some((end?.value, sign)))
                    .collect::<Vec<_>>()
            };
            let (of_a, of_b) = (ends(a), ends(b));
            for (&(p, s), &(q, t)) in of_a.iter().flat_map(|p| of_b.iter().map(move |q| (p, q))) {
                let weights = [s.mul(t), s.neg().mul(q), t.neg().mul(p), p.neg().mul(q)];
                if let [Some(st), Some(by_a), Some(by_b), Some(least)] = weights {
                    self.require(&[(product, st), (a, by_a), (b, by_b)], least, false, budget);
                }
            }
        }
        self.add_kinks(budget);
        self.rows.len() > before
    }

    /// Gives `None` if it stays unknown whether there is a solution.
    pub fn solve(&self, budget: &mut Budget<'_>) -> Option<Finding> {
        let atoms = self.atoms.iter().map(|&atom| self.ranges.of(atom));
        let ranges = atoms
            .chain(self.row_ranges.iter().copied())
            .map(Range::limits)
            .collect();
        let exact =
            |row: &Vec<(usize, Fraction)>| row.iter().map(|it| (it.0, it.1.exact())).collect();
        let mut simplex = Simplex::new(ranges, self.rows.iter().map(exact).collect(), budget)?;
        simplex.is_hasty = true;
        if !self.split(&mut simplex, 0, budget)? {
            return Some(Finding::Refuted);
        }
        let values = simplex.solution(self.system.unknowns.len());
        Some(Finding::Candidate(
            values.map(|all| all.into_iter().map(Into::into).collect()),
        ))
    }

    /// Solves, and tries both cases of a choice that the solution does not make.
    fn split(&self, simplex: &mut Simplex, depth: usize, budget: &mut Budget<'_>) -> Option<bool> {
        if !simplex.solve(budget)? {
            return Some(false);
        }
        let is_slack = |&row: &usize| {
            self.row_ranges[row].limits()[0].as_ref()
                != Some(&simplex.values[self.atoms.len() + row])
        };
        let Some(choice) = self
            .choices
            .iter()
            .find(|choice| choice.iter().all(is_slack))
        else {
            return Some(true);
        };
        (depth < DEPTH).then_some(())?;
        for &row in choice {
            let (variable, range) = (self.atoms.len() + row, self.row_ranges[row]);
            simplex.ranges[variable] = Range::point(range.lo?.value).limits();
            if self.split(simplex, depth + 1, budget)? {
                return Some(true);
            }
            simplex.ranges[variable] = range.limits();
        }
        Some(false)
    }
}
