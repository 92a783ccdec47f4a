//! `diff`: a term's derivative as a term, which is undefined wherever some part of it has none.

use std::rc::Rc;

use icsp_runtime::primitive::Function;
use icsp_runtime::primitive::function::{self as row, Form};
use rustc_hash::FxHashMap;

use super::arrays::Operand;
use super::evaluate::quote;
use super::formula::Formula;
use super::model::{Bound, Condition};
use super::unroll::Unroller;
use super::value::Value;
use crate::diagnostic::Diagnostic;
use crate::syntax::Expr;
use crate::term::{Callee, Constant, Node, Table, Term, Terms};

/// The derivative of each term so far, or `None` if it does not hold the variable.
type Known = FxHashMap<Term, Option<Term>>;

/// The derivative of a smooth function of one argument, at `x` where its value is `z`.
fn slope(terms: &mut Terms, function: Callee, x: Term, z: Term) -> Term {
    let [one, two, three, ten] = [1, 2, 3, 10].map(|it| terms.number(it.into()));
    let call = |terms: &mut Terms, row: &Function, x: Term| terms.call(Callee::of(row), x);
    let (square, own_square) = (terms.powi(x, 2), terms.powi(z, 2));
    let (less, more) = (terms.sub(one, square), terms.add(one, square));
    let divisor = match function.function().name {
        "exp" => return z,
        "sin" => return call(terms, &row::COS, x),
        "cos" => {
            let sine = call(terms, &row::SIN, x);
            return terms.neg(sine);
        }
        "tan" => return terms.add(one, own_square),
        "sinh" => return call(terms, &row::COSH, x),
        "cosh" => return call(terms, &row::SINH, x),
        "tanh" => return terms.sub(one, own_square),
        "erf" => {
            let (exponent, pi) = (terms.neg(square), terms.pi());
            let (bell, root) = (
                call(terms, &row::EXP, exponent),
                call(terms, &row::SQRT, pi),
            );
            let factor = terms.div(two, root);
            return terms.mul(factor, bell);
        }
        "sqrt" => terms.mul(two, z),
        "cbrt" => terms.mul(three, own_square),
        "ln" => x,
        name @ ("log2" | "log10") => {
            let factor = call(terms, &row::LN, if name == "log2" { two } else { ten });
            terms.mul(factor, x)
        }
        "asin" => call(terms, &row::SQRT, less),
        "acos" => {
            let root = call(terms, &row::SQRT, less);
            terms.neg(root)
        }
        "atan" => more,
        "asinh" => call(terms, &row::SQRT, more),
        "acosh" => {
            let excess = terms.sub(square, one);
            call(terms, &row::SQRT, excess)
        }
        "atanh" => less,
        name => unreachable!("a test takes `diff` of each row, and `{name}` has no rule"),
    };
    terms.div(one, divisor)
}

impl Unroller<'_> {
    /// The derivative of a term, or of each in an array.
    pub fn derivatives(&mut self, of: Operand<'_>, (by, expr): Operand<'_>) -> Option<Value> {
        let is_variable = |&it: &Term| {
            matches!(
                self.model.terms.node(it),
                Node::Variable(_) | Node::Local(_)
            )
        };
        let Some(variable) = by.term().filter(is_variable) else {
            let error =
                Diagnostic::error(expr.span, format!("`{}` is not one variable", quote(expr)));
            return self.fail(error.help(
                "differentiate by an unknown or a parameter, as in `diff(e, x)` or `diff(e, u[0])`",
            ));
        };
        let mut known = Known::from_iter([(variable, Some(self.model.terms.number(1.into())))]);
        self.mapped(of, &mut |this, term| {
            let (derivative, [_, defined]) =
                (this.derivative(term, &mut known, expr)?, this.total(term));
            Some(this.model.terms.given(defined, derivative))
        })
    }

    /// The terms that a term's derivative is made from.
    fn parts(&self, term: Term) -> Vec<Term> {
        let mut atoms = Vec::new();
        match (self.truths.choices.get(&term), self.model.terms.node(term)) {
            (Some((condition, branches)), _) => {
                condition.atoms(&mut atoms);
                atoms.iter().map(|it| it.term).chain(*branches).collect()
            }
            (_, Node::Given(_, value)) => vec![value],
            (_, node) => node.arguments().collect(),
        }
    }

    fn derivative(&mut self, root: Term, known: &mut Known, expr: &Expr) -> Option<Term> {
        let mut stack = vec![root];
        while let Some(&term) = stack.last() {
            let (parts, depth) = (self.parts(term), stack.len());
            if !known.contains_key(&term) {
                self.spend(parts.len() as u64, expr.span)?;
                stack.extend(parts.iter().filter(|it| !known.contains_key(it)));
                if stack.len() > depth {
                    continue;
                }
                let varies = parts.iter().any(|it| known[it].is_some());
                let derivative = varies.then(|| self.by_rule(term, known));
                known.insert(term, derivative);
            }
            stack.pop();
        }
        Some(known[&root].unwrap_or(self.model.terms.number(0.into())))
    }

    /// The derivative of a term, of whose parts some holds the variable.
    fn by_rule(&mut self, term: Term, known: &Known) -> Term {
        let zero = self.model.terms.number(0.into());
        let d = |it: Term| known[&it].unwrap_or(zero);
        if let Some((condition, branches)) = self.truths.choices.get(&term).cloned() {
            let (value, mut atoms) = (self.choice(&condition, branches.map(d)), Vec::new());
            condition.atoms(&mut atoms);
            let switches: Vec<_> = atoms
                .iter()
                .filter(|it| known[&it.term].is_some())
                .map(|it| (it.term, it.condition))
                .collect();
            return self.off_switches(&switches, value);
        }
        let terms = &mut self.model.terms;
        // A part that does not hold the variable adds nothing, even where its factor is undefined.
        let chain = |terms: &mut Terms, factors: &[(Term, Term)]| {
            factors
                .iter()
                .filter_map(|&(part, factor)| Some((known[&part]?, factor)))
                .fold(zero, |sum, (slope, factor)| {
                    let product = terms.mul(factor, slope);
                    terms.add(sum, product)
                })
        };
        match terms.node(term) {
            Node::Neg(a) => terms.neg(d(a)),
            Node::Add(a, b) => terms.add(d(a), d(b)),
            Node::Sub(a, b) => terms.sub(d(a), d(b)),
            Node::Mul(a, b) => chain(terms, &[(a, b), (b, a)]),
            Node::Sqr(a) => chain(terms, &[(a, a), (a, a)]),
            Node::Div(a, b) => {
                let (one, opposite) = (terms.number(1.into()), terms.neg(term));
                let top = chain(terms, &[(a, one), (b, opposite)]);
                terms.div(top, b)
            }
            Node::Given(truth, value) => terms.given(truth, d(value)),
            Node::Select(truth, ..) | Node::Holds(_, truth, _) => self.of_truth(term, truth, known),
            Node::Table(table, a, _) => {
                let slope = self.table_slope(table, a);
                chain(&mut self.model.terms, &[(a, slope)])
            }
            Node::Call(function, a) => {
                let slope = self.slope_of_call(function, a, term);
                chain(&mut self.model.terms, &[(a, slope)])
            }
            Node::CallBinary(function, a, b) => {
                let [by_a, by_b] = self.slopes_of_call(function, [a, b], term, known[&a].is_some());
                chain(&mut self.model.terms, &[(a, by_a), (b, by_b)])
            }
            node => {
                let strict = node.tried().and_then(|it| terms.copy(it, |it| it));
                strict.map_or(zero, |it| self.by_rule(it, known))
            }
        }
    }

    /// The same for a truth or a selection that is no `if` of its own.
    fn of_truth(&mut self, term: Term, truth: Term, known: &Known) -> Term {
        let zero = self.model.terms.number(0.into());
        match (
            self.model.terms.node(term),
            self.model.terms.node(term).comparison(),
        ) {
            (_, Some((compared, [lo, hi]))) => {
                let value = self.off_switches(&[(compared, Condition::Within(lo, hi))], zero);
                self.with(known[&compared], value)
            }
            (Node::Select(_, yes, no), _) => {
                let is_one = self.model.terms.truth(true);
                let condition = Rc::new(self.not_below(truth, is_one));
                let value = self.choice(&condition, [yes, no].map(|it| known[&it].unwrap_or(zero)));
                self.with(known[&truth], value)
            }
            _ => zero,
        }
    }

    /// A value that is defined only where another term is.
    fn with(&mut self, other: Option<Term>, value: Term) -> Term {
        let defined = other.map(|it| self.total(it)[1]);
        defined.map_or(value, |defined| self.model.terms.given(defined, value))
    }

    /// A value that is undefined where some term is at an end of its range.
    fn off_switches(&mut self, atoms: &[(Term, Condition)], value: Term) -> Term {
        let mut switches = Vec::new();
        for &(term, condition) in atoms {
            if let Condition::Within(lo, hi) = condition {
                switches.extend(
                    [lo, hi]
                        .into_iter()
                        .flatten()
                        .map(|Bound { value, .. }| self.differ(term, value)),
                );
            }
        }
        // A comparison that is undefined is no switch.
        let mut clear = Vec::new();
        for differs in switches {
            let (is_true, is_false) = (self.truth(&differs, true), self.truth(&differs, false));
            let is_total = self.model.terms.node(is_true).comparison().is_some();
            clear.push(if is_total {
                is_true
            } else {
                self.model.terms.not(is_false)
            });
        }
        let truth = self.model.terms.at_least(clear.len(), &clear);
        self.model.terms.given(truth, value)
    }

    fn slope_of_call(&mut self, function: Callee, x: Term, z: Term) -> Term {
        let terms = &mut self.model.terms;
        let zero = terms.number(0.into());
        let (value, corner) = match function.form() {
            Form::Magnitude => (terms.call(Callee::of(&row::SIGN), x), zero),
            Form::Sign => (zero, zero),
            Form::Rounding { .. } => (zero, z),
            _ => return slope(terms, function, x, z),
        };
        let is_smooth = self.differ(x, corner);
        self.provided(&is_smooth, value)
    }

    fn slopes_of_call(
        &mut self,
        function: Callee,
        [a, b]: [Term; 2],
        z: Term,
        a_varies: bool,
    ) -> [Term; 2] {
        let terms = &mut self.model.terms;
        let [zero, one] = [0, 1].map(|it| terms.number(it.into()));
        let (slopes, is_smooth) = match function.form() {
            Form::WholePower | Form::RealPower => {
                let less = terms.sub(b, one);
                let power = match terms
                    .whole(less)
                    .filter(|_| function.form() == Form::WholePower)
                {
                    Some(-1) => return [zero; 2],
                    Some(exponent) => terms.powi(a, exponent),
                    None => terms.real_power(a, less),
                };
                let logarithm = if !a_varies && terms.whole(a) == Some(0) {
                    zero
                } else {
                    terms.call(Callee::of(&row::LN), a)
                };
                return [terms.mul(b, power), terms.mul(z, logarithm)];
            }
            Form::Extreme { greater } => {
                let (is_first, is_smooth) = (self.not_below(a, b), self.differ(a, b));
                let is_first = Rc::new(if greater { is_first } else { is_first.not() });
                (
                    [[one, zero], [zero, one]].map(|it| self.choice(&is_first, it)),
                    is_smooth,
                )
            }
            Form::Remainder => {
                let taken = terms.sub(z, a);
                ([one, terms.div(taken, b)], self.differ(z, zero))
            }
            // `atan2(a, b)` jumps across the negative axis.
            _ => {
                let (across, along, opposite) = (terms.powi(a, 2), terms.powi(b, 2), terms.neg(a));
                let square = terms.add(across, along);
                let slopes = [b, opposite].map(|it| terms.div(it, square));
                let is_smooth = Formula::any(vec![self.differ(a, zero), self.not_below(b, zero)]);
                (
                    slopes,
                    if a_varies {
                        is_smooth
                    } else {
                        Formula::Known(true)
                    },
                )
            }
        };
        slopes.map(|it| self.provided(&is_smooth, it))
    }

    /// The slope of the segment that `x` lies within.
    fn table_slope(&mut self, table: u32, x: Term) -> Term {
        let terms = &mut self.model.terms;
        let points = &terms.table(table).points;
        let places = (0..)
            .zip(points)
            .map(|(place, it)| [it[0].clone(), Constant::from(place)])
            .collect();
        let slope = |(place, pair): (i64, &[[Constant; 2]])| {
            let [run, rise] = [0, 1].map(|axis| pair[1][axis].sub(&pair[0][axis]));
            [
                place.into(),
                rise.div(&run)
                    .unwrap_or_else(|| Constant::enclosed(rise.enclosure() / run.enclosure())),
            ]
        };
        let mut slopes: Vec<_> = (0..).zip(points.windows(2)).map(slope).collect();
        slopes.push([
            (slopes.len() as i64).into(),
            slopes[slopes.len() - 1][1].clone(),
        ]);
        self.work += slopes.len() as u64;
        let [places, slopes] = [places, slopes].map(|it| terms.add_table(Table::new(it)));
        let place = terms.look_up(places, x);
        let segment = terms.call(Callee::of(&row::FLOOR), place);
        let (value, is_smooth) = (terms.look_up(slopes, segment), self.differ(place, segment));
        self.provided(&is_smooth, value)
    }
}
