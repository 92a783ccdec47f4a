//! Turns expressions into terms, and decides conditions.

use std::cmp::Ordering;
use std::fmt::Write;

use super::built_in::BuiltIn;
use super::unroll::Unroller;
use super::value::{Value, describe};
use crate::diagnostic::{Diagnostic, Span};
use crate::limits;
use crate::syntax::{Comparison, Expr, ExprKind, Loop, Name, Operator};
use crate::term::{Callee, Constant, Freedom, Node, Term};

/// Something as a message quotes it: cut short if it is long.
pub(super) fn quote(what: impl std::fmt::Display) -> String {
    const LONGEST: usize = 100;
    struct Short(String);
    impl Write for Short {
        fn write_str(&mut self, text: &str) -> std::fmt::Result {
            let room = LONGEST - self.0.len();
            let end = (0..=room.min(text.len())).rfind(|&end| text.is_char_boundary(end));
            self.0.push_str(&text[..end.unwrap_or(0)]);
            if text.len() <= room {
                Ok(())
            } else {
                Err(std::fmt::Error)
            }
        }
    }
    let mut short = Short(String::new());
    if write!(short, "{what}").is_err() {
        short.0.push('…');
    }
    short.0
}

/// Whether two numbers in this order pass a comparison.
pub(super) fn passes(order: Ordering, comparison: Comparison) -> bool {
    match comparison {
        Comparison::Less => order.is_lt(),
        Comparison::AtMost => order.is_le(),
        Comparison::Equal => order.is_eq(),
        Comparison::Unequal => order.is_ne(),
        Comparison::AtLeast => order.is_ge(),
        Comparison::Greater => order.is_gt(),
    }
}

impl<'a> Unroller<'a> {
    pub fn evaluate(&mut self, expr: &'a Expr) -> Option<Value> {
        self.step(expr.span)?;
        if self.depth == limits::EXPANDED_NESTING {
            let limit = limits::EXPANDED_NESTING;
            let message = format!("this call expands past the limit of {limit} levels");
            let span = self.calls.first().copied().unwrap_or(expr.span);
            let calls = std::mem::take(&mut self.calls);
            self.fail::<()>(Diagnostic::error(span, message));
            self.calls = calls;
            return None;
        }
        self.depth += 1;
        let outer = std::mem::take(&mut self.reads_variable);
        let value = self.value(expr);
        self.reads_variable = outer;
        self.depth -= 1;
        if let Some(Value::Term(term)) = value
            && self.model.terms.size(term) > limits::TERM_SIZE
        {
            let limit = limits::TERM_SIZE;
            let message = format!("written out in full, this is past the limit of {limit} terms");
            let help = "make an earlier step an unknown, with an equation that defines it";
            return self.fail(Diagnostic::error(expr.span, message).help(help));
        }
        value
    }

    fn value(&mut self, expr: &'a Expr) -> Option<Value> {
        let term = match &expr.kind {
            ExprKind::Number(digits) => self.literal(digits, expr)?,
            ExprKind::Name(name) => return self.look_up(name, expr.span),
            ExprKind::Array(items) => return self.array(items, expr.span),
            ExprKind::Index(array, indices) => return self.element(array, indices),
            ExprKind::Call(name, arguments) => return self.call(name, arguments, expr),
            ExprKind::Negate(operand) => match self.evaluate(operand)? {
                Value::Infinity { is_positive } => {
                    return Some(Value::Infinity {
                        is_positive: !is_positive,
                    });
                }
                value @ Value::Array(_) => {
                    return self.mapped((&value, operand), &mut |this, it| {
                        Some(this.model.terms.neg(it))
                    });
                }
                value => {
                    let term = self.scalar(&value, operand)?;
                    self.model.terms.neg(term)
                }
            },
            ExprKind::Chain(first, rest) => return self.operations(first, rest, expr),
            ExprKind::If(branches, otherwise) => {
                return self.conditional(branches, otherwise, expr.span);
            }
            ExprKind::Block(names, value) => {
                let mark = self.scopes.enter_block();
                for (name, value) in names {
                    let value = self.evaluate(value);
                    self.bind(&name.text, value);
                }
                let value = self.evaluate(value);
                self.scopes.leave(mark);
                return value;
            }
            ExprKind::Extreme(name, rounds, term) => self.extreme(name, rounds, term)?,
            ExprKind::Power(base, exponent) => self.power(base, exponent)?,
            ExprKind::Fold(op, rounds, term) => self.fold(*op, rounds, term)?,
            _ => return None,
        };
        Some(self.result(term, expr))
    }

    fn operations(
        &mut self,
        first: &'a Expr,
        rest: &'a [(Operator, Expr)],
        expr: &'a Expr,
    ) -> Option<Value> {
        let mut total = self.operand(first);
        for (op, operand) in rest {
            let span = first.span.to(operand.span);
            total =
                total
                    .zip(self.operand(operand))
                    .and_then(|(a, b)| match a.term().zip(b.term()) {
                        // In `1 / 0 * x` no expression is the quotient alone, so each step is a result.
                        Some((a, b)) => self
                            .operate(*op, a, b, span)
                            .map(|it| self.result(it, expr)),
                        None => self.on_arrays(*op, (&a, first), (&b, operand), span),
                    });
        }
        total
    }

    /// An array, or one real value.
    fn operand(&mut self, expr: &'a Expr) -> Option<Value> {
        match self.evaluate(expr)? {
            array @ Value::Array(_) => Some(array),
            value => self.scalar(&value, expr).map(|_| value),
        }
    }

    /// The value of an operation, whose operands have been through [`Self::scalar`].
    fn result(&mut self, term: Term, expr: &'a Expr) -> Value {
        self.note_if_undefined(term, expr);
        self.valued(term)
    }

    /// The same, with no warning if it is an undefined constant.
    pub fn valued(&self, term: Term) -> Value {
        match self.reads_variable && self.model.terms.freedom(term) == Freedom::Fixed {
            true => Value::Cancelled(term),
            false => Value::Term(term),
        }
    }

    fn literal(&mut self, digits: &str, expr: &Expr) -> Option<Term> {
        if let Some(&term) = self.numbers.get(&std::ptr::from_ref(expr)) {
            return Some(term);
        }
        let term = match Constant::decimal(digits) {
            Ok(constant) => self.model.terms.number(constant),
            Err(message) => return self.fail(Diagnostic::error(expr.span, message)),
        };
        if self.is_repeated() {
            self.numbers.insert(expr, term);
        }
        Some(term)
    }

    /// An expression that must be one real value.
    pub fn term(&mut self, expr: &'a Expr) -> Option<Term> {
        let value = self.evaluate(expr)?;
        self.scalar(&value, expr)
    }

    /// The value of `expr` as one term, which is thereby in use.
    pub fn scalar(&mut self, value: &Value, expr: &Expr) -> Option<Term> {
        match value {
            &Value::Term(term) => {
                if let Node::Variable(index) = self.model.terms.node(term) {
                    self.is_used[index as usize] = true;
                }
                self.reads_variable |= self.model.terms.freedom(term) != Freedom::Fixed;
                Some(term)
            }
            &Value::Cancelled(term) => {
                self.reads_variable = true;
                Some(term)
            }
            Value::Infinity { .. } => self.fail(
                Diagnostic::error(expr.span, "`inf` is not a number")
                    .help("use it alone, as a bound: `[0, inf]`"),
            ),
            Value::Array(_) => {
                let (text, shape) = (quote(expr), value.shape());
                let message = format!("`{text}` is {}, where one value is needed", describe(shape));
                let help = format!(
                    "take an element, as in `{text}{}`",
                    "[0]".repeat(shape.len())
                );
                self.fail(Diagnostic::error(expr.span, message).help(help))
            }
        }
    }

    /// An expression that must be a number while compiling. `what` names its purpose.
    pub fn as_number(&mut self, value: &Value, expr: &Expr, what: &str) -> Option<Term> {
        // An index, a bound or a condition chooses operands, and is none itself.
        let reads_variable = self.reads_variable;
        let term = self.scalar(value, expr)?;
        self.reads_variable = reads_variable;
        if self.model.terms.constant(term).is_some() {
            return Some(term);
        }
        let reason = match self.model.terms.freedom(term) {
            Freedom::Fixed if self.values(term).is_empty() => "is undefined",
            Freedom::Fixed => "may be undefined",
            Freedom::Ranged => "is known only within a range",
            Freedom::Parameter => "depends on a parameter",
            Freedom::Unknown => "depends on an unknown",
        };
        let message = format!(
            "{what} must be known while compiling, but `{}` {reason}",
            quote(expr)
        );
        self.fail(Diagnostic::error(expr.span, message).help("use constants and loop indices"))
    }

    /// An expression that must be a whole number while compiling.
    pub fn whole(&mut self, expr: &'a Expr, what: &str) -> Option<i64> {
        let value = self.evaluate(expr)?;
        self.as_whole(&value, expr, what)
    }

    pub fn as_whole(&mut self, value: &Value, expr: &Expr, what: &str) -> Option<i64> {
        let term = self.as_number(value, expr, what)?;
        let value = self.model.terms.constant(term)?;
        let error = match (value.whole(), value.is_whole()) {
            (Some(whole), _) => return Some(whole),
            _ if value.enclosure().mig() >= i64::MAX as f64 => {
                Diagnostic::error(expr.span, format!("{what} is past the limit of 63 bits"))
            }
            (_, known) => {
                let verb = if known.is_some() {
                    "is"
                } else {
                    "is only known to be"
                };
                Diagnostic::error(
                    expr.span,
                    format!("{what} must be whole, but this {verb} {value}"),
                )
                .help("division is exact here: round with `floor(…)`")
            }
        };
        self.fail(error)
    }

    fn look_up(&mut self, name: &str, span: Span) -> Option<Value> {
        if let Some(value) = self.scopes.local(name) {
            self.local_reads += 1;
            return value.clone();
        }
        match (self.scopes.of_model(name), name) {
            (Some(value), _) => value.clone(),
            (_, "pi") => Some(Value::Term(self.model.terms.pi())),
            (_, "inf") => Some(Value::Infinity { is_positive: true }),
            _ => {
                let &place = self.resolved.places.get(name)?;
                self.fail(
                    Diagnostic::error(span, format!("`{name}` is used before its declaration"))
                        .also(place, format!("`{name}` is declared here"))
                        .help("move the declaration up"),
                )
            }
        }
    }

    pub fn evaluate_all(&mut self, exprs: &'a [Expr]) -> Option<Vec<Value>> {
        let values: Vec<_> = exprs
            .iter()
            .filter_map(|expr| self.evaluate(expr))
            .collect();
        (values.len() == exprs.len()).then_some(values)
    }

    pub fn operate(&mut self, op: Operator, a: Term, b: Term, span: Span) -> Option<Term> {
        let terms = &mut self.model.terms;
        Some(match op {
            Operator::Add => terms.add(a, b),
            Operator::Subtract => terms.sub(a, b),
            Operator::Multiply => terms.mul(a, b),
            Operator::Divide => terms.div(a, b),
            Operator::Remainder => match (terms.whole(a), terms.whole(b)) {
                (Some(a @ 0..), Some(b @ 1..)) => terms.number((a % b).into()),
                // Rust's remainder would be negative here and that of mathematics would not.
                (Some(a), Some(b)) => {
                    let error = Diagnostic::error(span, format!("`{a} % {b}` has no agreed value"));
                    let help = "keep the divisor above 0 and the other side from going below, \
                                as in `(i + N - 1) % N`";
                    return self.fail(error.help(help));
                }
                _ => {
                    let error = Diagnostic::error(span, "`%` takes whole constants and indices");
                    return self.fail(error.help("for others, write `rem_euclid(a, b)`"));
                }
            },
        })
    }

    fn power(&mut self, base: &'a Expr, exponent: &'a Expr) -> Option<Term> {
        let span = exponent.span;
        let (base, value) = (self.term(base), self.evaluate(exponent));
        let (base, exponent) = base.zip(self.scalar(value.as_ref()?, exponent))?;
        if let Some(Value::Cancelled(_)) = value {
            return Some(self.model.terms.real_power(base, exponent));
        }
        if self.model.terms.freedom(exponent) == Freedom::Fixed {
            let values = self.values(exponent);
            if values.is_empty() {
                return self.fail(Diagnostic::error(span, "this exponent is undefined"));
            }
            if values.mig() > f64::from(limits::EXPONENT) {
                let message = format!("this exponent is past the limit of ±{}", limits::EXPONENT);
                return self.fail(Diagnostic::error(span, message));
            }
        }
        self.model.terms.power(base, exponent).ok().or_else(|| {
            self.fail(
                Diagnostic::error(span, "it cannot be told whether this exponent is whole")
                    .note("only a whole exponent takes a base below 0")
                    .help("write it as a plain number, or write `exp(y * ln(x))` for `x^y`"),
            )
        })
    }

    fn fold(&mut self, op: Operator, rounds: &'a Loop, term: &'a Expr) -> Option<Term> {
        let mut total = self
            .model
            .terms
            .number(i64::from(op == Operator::Multiply).into());
        self.rounds(rounds, |this| {
            let next = this.term(term)?;
            total = this.operate(op, total, next, term.span)?;
            Some(())
        })?;
        Some(total)
    }

    fn extreme(&mut self, name: &Name, rounds: &'a Loop, term: &'a Expr) -> Option<Term> {
        let (row, mut best) = (Callee::named(&name.text)?, None);
        self.rounds(rounds, |this| {
            let next = this.term(term)?;
            best = Some(best.map_or(next, |best| this.model.terms.call_binary(row, best, next)));
            Some(())
        })?;
        best.or_else(|| {
            let error = Diagnostic::error(
                rounds.index.span.to(rounds.to.span),
                format!("`{name}` of no terms has no value"),
            );
            self.fail(error.help("give the loop one round at least"))
        })
    }

    fn call(&mut self, name: &Name, arguments: &'a [Expr], whole: &'a Expr) -> Option<Value> {
        let (values, span) = (self.evaluate_all(arguments)?, whole.span);
        let functions = &self.resolved.functions;
        let Some(&index) = functions.by_name.get(name.text.as_str()) else {
            if let Some((function, _)) = BuiltIn::named(&name.text) {
                let value = self.built_in(
                    function,
                    &Vec::from_iter(values.iter().zip(arguments)),
                    span,
                )?;
                value
                    .term()
                    .into_iter()
                    .for_each(|it| self.note_if_undefined(it, whole));
                return Some(value);
            }
            let row = Callee::named(&name.text)?;
            let terms = values
                .iter()
                .zip(arguments)
                .map(|(value, expr)| self.scalar(value, expr));
            let terms: Vec<Term> = terms.collect::<Option<_>>()?;
            let all = &mut self.model.terms;
            let term = match (row.function().arity, &terms[..]) {
                (1, &[a]) => all.call(row, a),
                (2, &[a, ref rest @ ..])
                    if rest.len() == 1 || rest.len() > 1 && row.is_symmetric() =>
                {
                    rest.iter().fold(a, |a, &b| all.call_binary(row, a, b))
                }
                _ => return None,
            };
            return Some(self.result(term, whole));
        };
        let function = &functions.all[index];
        if !function.ends || function.parameters.len() != values.len() {
            return None;
        }
        self.foresee(function.steps, span)?;
        let mark = self.scopes.enter_function();
        for (parameter, value) in function.parameters.iter().zip(values) {
            self.scopes.bind(&parameter.text, Some(value));
        }
        self.calls.push(span);
        let value = self.evaluate(function.body);
        self.calls.pop();
        self.scopes.leave(mark);
        value
    }

    /// Decides a filter, which constants must do.
    pub fn holds(&mut self, expr: &'a Expr) -> Option<bool> {
        let reads_variable = self.reads_variable;
        let (formula, mut atoms) = (self.formula(expr)?, Vec::new());
        self.reads_variable = reads_variable;
        formula.atoms(&mut atoms);
        match atoms
            .into_iter()
            .max_by_key(|it| self.model.terms.freedom(it.term))
        {
            Some(atom) => self
                .as_number(&Value::Term(atom.term), expr, "a filter")
                .and(None),
            None => formula.known(),
        }
    }
}
