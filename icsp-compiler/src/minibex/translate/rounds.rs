//! Loops and sums: kept if they can be, and otherwise unrolled.

use icsp_runtime::Interval;

use super::build::{name, named, whole};
use super::facts::{Dependence, Fact, Nature};
use super::matrix::Matrix;
use super::{Step, Stop, Translator, fail};
use crate::diagnostic::Diagnostic;
use crate::minibex::tree::{Node, Rounds};
use crate::syntax::{Expr, Loop};

pub enum Done<T> {
    Kept(Box<Loop>, T),
    /// What each round gave.
    Unrolled(Vec<T>),
}

impl<'t> Translator<'t> {
    /// Translates a body once with the loop's level, or else once for each round with `None`.
    pub(super) fn rounds<T>(
        &mut self,
        rounds: &'t Rounds<'t>,
        mut body: impl FnMut(&mut Self, Option<usize>) -> Step<T>,
    ) -> Step<Done<T>> {
        let (from, to) = (self.counted(&rounds.from)?, self.counted(&rounds.to)?);
        let index = rounds.index;
        // The translated model has no use for a loop that never runs, whose body may be wrong.
        let reach = self.facts.reach(&from).zip(self.facts.reach(&to));
        let reach = reach.and_then(|(from, to)| Interval::new(from.lo(), to.hi()).ok());
        if reach.is_some() && !self.unrolled.contains(&index.span) {
            let (level, mark) = (self.levels, self.statements.len());
            let dependence = Dependence {
                nature: Nature::Constant,
                level: Some(level),
            };
            let fact = Fact {
                dependence,
                reach,
                ..Fact::default()
            };
            let text = self.claim(index.text, fact);
            self.levels += 1;
            let outcome = self.scoped(|this| {
                this.bind_local(index, Matrix::from(named(&text, index.span)).into())?;
                body(this, Some(level))
            });
            self.levels = level;
            self.facts.0.remove(&text);
            match outcome {
                Ok(result) => {
                    let index = name(&text, index.span);
                    let header = Loop {
                        index,
                        from,
                        to,
                        inclusive: true,
                        filter: None,
                    };
                    return Ok(Done::Kept(Box::new(header), result));
                }
                Err(Stop::Unroll(wanted)) if wanted == level => {
                    self.statements.truncate(mark);
                    self.unrolled.insert(index.span);
                }
                Err(stop) => return Err(stop),
            }
        }
        let first = self.whole(&from, "a loop's start")?;
        let last = self.whole(&to, "a loop's end")?;
        self.spend(
            usize::try_from(last - first + 1).unwrap_or(0),
            index.span.to(rounds.to.span),
        )?;
        let results = (first..=last).map(|value| {
            self.scoped(|this| {
                this.bind_local(index, Matrix::from(whole(value, index.span)).into())?;
                body(this, None)
            })
        });
        Ok(Done::Unrolled(results.collect::<Step<_>>()?))
    }

    /// A size or a loop's end, as a term that the modelling language takes for one.
    pub(super) fn counted(&mut self, node: &'t Node<'t>) -> Step<Expr> {
        let term = self.scalar(node)?;
        Ok(
            match (self.facts.whole(&term), self.facts.truncated(&term)) {
                (None, Some(value)) => whole(value, term.span),
                _ => term,
            },
        )
    }

    /// The value of a term that counts something, such as "a size". As in IBEX, it loses its fraction.
    pub(super) fn whole(&self, term: &Expr, what: &str) -> Step<i64> {
        match self.facts.dependence(term) {
            Dependence {
                nature: Nature::Unknown,
                ..
            } => fail(term.span, format!("{what} cannot depend on a variable")),
            Dependence {
                level: Some(level), ..
            } => Err(Stop::Unroll(level)),
            Dependence {
                nature: Nature::Ranged,
                ..
            } => {
                let error = Diagnostic::error(term.span, format!("{what} cannot be an interval"));
                Err(error
                    .help("choose a number with `inf`, `mid` or `sup`")
                    .into())
            }
            _ => self.facts.truncated(term).ok_or_else(|| {
                let message =
                    format!("{what} must have a known whole part under the limit of 10^15");
                Diagnostic::error(term.span, message).into()
            }),
        }
    }
}
