//! Some of a model's constraints as a model of their own, in as few variables as they need.
//!
//! Every variable is an unknown here: a refutation must hold for each value of a parameter, and one
//! value is enough for a counterexample. A variable that an equality defines is replaced by its
//! definition, so that the search has one dimension fewer and a point passes that equality exactly.

use icsp_runtime::Interval;
use icsp_runtime::primitive::{Op, Primitive};
use icsp_runtime::tables::{Role, Variable};

use super::isolate::Definitions;
use super::substitute::{Substitution, is_true};
use super::{Point, Question};
use crate::budget::{Budget, LOOKUP};
use crate::canonical::Canonical;
use crate::exact::{self, Depth, expand};
use crate::lower::{Block, Bound, Condition, Constraint};
use crate::schedule::{Blocks, Schedule};
use crate::term::{Constant, Exact, Freedom, Term, Terms, slots_among, subterms};

pub(super) struct System {
    pub terms: Terms,
    /// The term of each variable that is left, by slot.
    pub unknowns: Vec<Term>,
    /// The slot that each has in the model.
    pub slots: Vec<usize>,
    /// The constraints, and after them the exact ranges of the unknowns.
    pub constraints: Vec<Constraint>,
    pub schedule: Schedule,
    /// Each of the model's variables that the question has: its slot there, and its term here.
    images: Vec<(usize, Term)>,
}

impl System {
    /// Gives `None` if the steps run out.
    pub fn new(terms: &mut Terms, question: Question<'_>, budget: &mut Budget<'_>) -> Option<Self> {
        let variable = |slot: usize| {
            let variable = &question.model.variables[slot];
            let ends =
                [0, 1].map(|side| variable.ends[side].filter(|_| (question.keeps_end)(slot, side)));
            (
                Constraint::between(variable.term, ends),
                variable.range.role != Role::Integer,
            )
        };
        let mut this = Self::of(terms, &variable, question.constraints, budget)?;
        let is_quantifier = |it: &Primitive| matches!(it.op, Op::Quantified(_));
        if this.schedule.tables().primitives.iter().any(is_quantifier) {
            let size = |it: &Block| {
                it.constraints
                    .iter()
                    .map(|it| u64::from(terms.size(it.term)).min(terms.count() as u64))
                    .sum::<u64>()
            };
            budget.spend(10 * LOOKUP * question.model.blocks.iter().map(size).sum::<u64>())?;
            this.schedule.blocks = Blocks::of(question.model);
        }
        Some(this)
    }

    /// The same for any variables: by slot, each one's range and whether it is real.
    pub fn of(
        terms: &mut Terms,
        of_slot: &dyn Fn(usize) -> (Constraint, bool),
        constraints: &[Constraint],
        budget: &mut Budget<'_>,
    ) -> Option<Self> {
        budget.afford(SETUP)?;
        let all = subterms(terms, constraints.iter().map(|constraint| constraint.term));
        budget.spend(LOOKUP * all.len() as u64)?;
        let variables: Vec<_> = (slots_among(terms, &all).into_iter())
            .map(|slot| (slot, of_slot(slot).0.term))
            .collect();
        let is_real = |slot: usize| of_slot(slot).1;
        let ranges: Vec<_> = variables.iter().map(|it| of_slot(it.0).0).collect();

        let (mut definitions, mut kept) = (Definitions::default(), Vec::new());
        for range in &ranges {
            definitions.absorb(terms, range, is_real, budget)?;
        }
        for constraint in constraints {
            if !definitions.absorb(terms, constraint, is_real, budget)? {
                kept.push(*constraint);
            }
        }

        let mut copier = Substitution::new(terms);
        let (mut unknowns, mut slots, mut free) = (Vec::new(), Vec::new(), Vec::new());
        for (&(slot, variable), range) in variables.iter().zip(ranges) {
            if definitions.terms.contains_key(&variable) {
                // Even an infinite range asks that the definition have a value.
                kept.push(range);
            } else {
                let unknown = copier.to.variable(unknowns.len(), Freedom::Unknown);
                copier.bind(variable, unknown);
                unknowns.push(unknown);
                slots.push(slot);
                free.push(range);
            }
        }
        copier.definitions = definitions.terms;
        let mut copy = |all: Vec<Constraint>| -> Option<Vec<_>> {
            all.into_iter()
                .map(|it| copier.constraint(it, budget))
                .collect()
        };
        let (mut constraints, ranges) = (copy(kept)?, copy(free)?);
        let images = (variables.into_iter())
            .map(|(slot, variable)| Some((slot, copier.copy(variable, budget)?)))
            .collect::<Option<_>>()?;
        let terms = copier.to;
        constraints.retain(|constraint| !is_true(&terms, constraint));

        let rounded = ranges.iter().zip(&slots);
        let rounded = rounded.map(|(range, &slot)| variable(&terms, range, is_real(slot)));
        let schedule = schedule(&terms, rounded.collect(), &constraints, budget)?;
        constraints.extend(ranges);
        Some(Self {
            terms,
            unknowns,
            slots,
            constraints,
            schedule,
            images,
        })
    }

    /// Adds the multiplied-out form of each inequality in which that cancels something. Returns
    /// whether there was one. A second form of an equality would keep Newton's method from starting.
    pub fn expand(&mut self, budget: &mut Budget<'_>) -> bool {
        let stated = self.constraints.len() - self.unknowns.len();
        let mut all = self.constraints[..stated].to_vec();
        for place in 0..stated {
            let constraint = all[place];
            let is_bounded =
                matches!(constraint.condition, Condition::Within(lo, hi) if lo.or(hi).is_some());
            if is_bounded && !constraint.is_equality() && budget.left() > 0 {
                let expansion = expand(
                    &self.terms,
                    &[(constraint.term, Exact::ONE)],
                    Depth::Full,
                    budget,
                );
                let polynomial = expansion.filter(|it| it.cancels).map(|it| it.polynomial);
                let polynomial = polynomial
                    .filter(|it| budget.afford(40 * LOOKUP * it.0.len() as u64).is_some());
                let term = polynomial.map(|it| it.term(&mut self.terms));
                all.extend(term.map(|term| Constraint { term, ..constraint }));
            }
        }
        let variables = self.schedule.tables().variables.to_vec();
        let schedule = (all.len() > stated).then(|| schedule(&self.terms, variables, &all, budget));
        schedule.flatten().is_some_and(|schedule| {
            self.schedule = schedule.with_blocks(&self.schedule.blocks);
            self.constraints.splice(..stated, all);
            true
        })
    }

    /// The constraints, and the ranges of the unknowns.
    pub fn parts(&self) -> (&[Constraint], &[Constraint]) {
        self.constraints
            .split_at(self.constraints.len() - self.unknowns.len())
    }

    pub fn decide_exactly(&self, budget: &mut Budget<'_>) -> exact::Finding {
        let Self {
            terms,
            unknowns,
            constraints,
            ..
        } = self;
        exact::decide(
            &exact::System {
                terms,
                unknowns,
                is_whole: &|it| self.is_whole(it),
                constraints,
            },
            budget,
        )
    }

    pub fn is_whole(&self, unknown: usize) -> bool {
        self.schedule.tables().variables[unknown].role == Role::Integer
    }

    fn at(&self, values: &[Constant]) -> Substitution<'_> {
        Substitution::at(
            &self.terms,
            self.unknowns.iter().copied().zip(values.iter().cloned()),
        )
    }

    /// Whether these values of the unknowns are proved to be a solution: exactly where the terms
    /// are rational, and elsewhere in interval arithmetic.
    pub fn is_solved_by(&self, values: &[Constant], budget: &mut Budget<'_>) -> bool {
        let mut point = self.at(values);
        let mut wholes = values
            .iter()
            .enumerate()
            .filter(|(it, _)| self.is_whole(*it));
        wholes.all(|(_, value)| value.is_whole() == Some(true))
            && self.constraints.iter().all(|&constraint| {
                let copy = point.constraint(constraint, budget);
                copy.is_some_and(|copy| is_true(&point.to, &copy))
            })
    }

    /// The model's variables at these values of the unknowns, as far as the steps go.
    pub fn point(&self, values: &[Constant], budget: &mut Budget<'_>) -> Point {
        let mut point = self.at(values);
        (self.images.iter())
            .filter_map(|&(slot, image)| Some((slot, point.value(image, budget)?)))
            .collect()
    }
}

/// The steps that the smallest system takes to set up.
const SETUP: u64 = 100;

fn schedule(
    terms: &Terms,
    variables: Vec<Variable>,
    constraints: &[Constraint],
    budget: &mut Budget<'_>,
) -> Option<Schedule> {
    budget.afford(LOOKUP * (6 * terms.count() + 15 * constraints.len()) as u64)?;
    let fields = variables.len();
    Some(Schedule::new(
        &Canonical::new(terms, variables, constraints, None),
        fields,
    ))
}

/// A range as the tables hold it.
fn variable(terms: &Terms, range: &Constraint, is_real: bool) -> Variable {
    let Condition::Within(lo, hi) = range.condition else {
        unreachable!("a range has bounds");
    };
    let end = |bound: Option<Bound>, whole: fn(&Constant) -> Constant, infinity| match bound
        .and_then(|bound| terms.constant(bound.value))
    {
        Some(value) if is_real => value.enclosure(),
        Some(value) => whole(value).enclosure(),
        None => Interval::from_bounds(infinity, infinity),
    };
    let lo = end(lo, Constant::ceil, f64::NEG_INFINITY);
    let hi = end(hi, Constant::floor, f64::INFINITY);
    let between = |lo, hi| Interval::new(lo, hi).unwrap_or(Interval::EMPTY);
    Variable {
        role: if is_real { Role::Real } else { Role::Integer },
        outer: between(lo.lo(), hi.hi()),
        inner: between(lo.hi(), hi.lo()),
    }
}
