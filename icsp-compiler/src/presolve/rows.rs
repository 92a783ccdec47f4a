//! Rewrites each constraint by itself.

use icsp_runtime::primitive::function::{ATAN2, COS, Form, SIN, TAN};

use super::{Presolved, Purpose, exponentials, quadratic};
use crate::budget::{Budget, LOOKUP};
use crate::exact::{Depth, Monomial, Polynomial, Side, Sign, expand};
use crate::lower::Constraint;
use crate::term::{Callee, Exact, Freedom, Node, Term, Terms, subterms};

/// No coefficient is scaled beyond this, so that sums of whole numbers stay exact.
const LARGEST: f64 = 1e15;

pub(super) fn rewrite_rows(model: &mut Presolved, budget: &mut Budget<'_>) -> Option<()> {
    let mut added = Vec::new();
    let has_roots = model.purpose == Purpose::Proof || model.has_spare_equalities(0);
    for place in 0..model.constraints.len() {
        let old = model.constraints[place];
        if !model.is_exact(&old)
            || old.is_implied
            || matches!(model.terms.node(old.term), Node::Variable(_))
        {
            continue;
        }
        let mut row = Row {
            model,
            old,
            has_roots,
            implied: Vec::new(),
        };
        let sides = budget.share(budget.left() / 2, |part| row.rewrite(part));
        added.extend(row.implied.into_iter().map(Constraint::implied));
        if let Some(mut sides) = sides {
            // Its term may be what keeps a solution inside some function's domain.
            sides.extend(
                (!model.known.is_defined(old.term) || sides.is_empty()).then(|| old.implied()),
            );
            model.constraints[place] = sides.remove(0);
            added.extend(sides);
        }
        model.update();
        if model.is_refuted || budget.left() < 100 {
            break;
        }
    }
    model.constraints.extend(added);
    Some(())
}

/// Whether floats cannot hold some constant or some quotient in a term.
pub(super) fn is_rounded(terms: &Terms, term: Term, budget: &mut Budget<'_>) -> Option<bool> {
    let all = subterms(terms, [term]);
    budget.spend(LOOKUP * all.len() as u64)?;
    Some(all.into_iter().any(|it| {
        match terms.node(it) {
            Node::Div(_, divisor) => terms
                .constant(divisor)
                .is_none_or(|it| !it.enclosure().recip().is_point()),
            _ => terms
                .constant(it)
                .is_some_and(|it| !it.enclosure().is_point()),
        }
    }))
}

struct Row<'m> {
    model: &'m mut Presolved,
    old: Constraint,
    /// Whether the solutions may be isolated, so that a box at a pole would stand out.
    has_roots: bool,
    /// What follows from it, and narrows better somewhere.
    implied: Vec<Constraint>,
}

impl Row<'_> {
    /// Constraints that say the same where it is defined, if they say it better.
    fn rewrite(&mut self, budget: &mut Budget<'_>) -> Option<Vec<Constraint>> {
        let (mut all, mut is_better) = (Vec::new(), false);
        for (sum, sign) in Side::sums(&self.old) {
            let expansion = expand(&self.model.terms, &sum, Depth::Collected, budget)?;
            let side = Side {
                polynomial: expansion.polynomial,
                sign,
            };
            budget.spend(8 * LOOKUP * side.polynomial.0.len() as u64)?;
            let better = self.side(&side, budget);
            is_better |= better.is_some() || expansion.vanishes;
            all.push(better.ok_or(side));
        }
        is_better.then_some(())?;
        let sides = all
            .into_iter()
            .flat_map(|it| it.unwrap_or_else(|side| self.constraints(&side)));
        Some(sides.collect())
    }

    fn constraints(&mut self, side: &Side) -> Vec<Constraint> {
        self.model.is_refuted |= side.truth() == Some(false);
        let is_open = side.truth().is_none();
        Vec::from_iter(is_open.then(|| side.constraint(&mut self.model.terms, self.old.origin)))
    }

    fn side(&mut self, side: &Side, budget: &mut Budget<'_>) -> Option<Vec<Constraint>> {
        let terms = &self.model.terms;
        let reduced = self
            .model
            .without_factors(side, |it| terms.freedom(it) != Freedom::Fixed);
        let (side, origin) = (reduced.as_ref().unwrap_or(side), self.old.origin);
        if let Some(constraints) = self.at_an_edge(side) {
            return Some(constraints);
        } else if let Some(whole) = self.in_whole_numbers(side, budget) {
            return Some(self.constraints(&whole));
        }
        if self.has_roots {
            self.beside_poles(side, budget);
        }
        let term = exponentials::rescale(self.model, side, budget);
        match term.or_else(|| quadratic::as_squares(self.model, &side.polynomial, budget)) {
            Some(term) => {
                let zero = self.model.terms.number(0.into());
                Some(vec![Constraint::new(term, side.sign.beyond(zero), origin)])
            }
            None => {
                if let Some(expanded) = self.without_leading_terms(side, budget) {
                    return Some(self.constraints(&expanded));
                } else if self.model.purpose == Purpose::Proof {
                    self.implied.extend(
                        quadratic::consequences(self.model, side, budget)
                            .into_iter()
                            .flatten(),
                    );
                }
                reduced.map(|side| self.constraints(&side))
            }
        }
    }

    /// An equality that puts a call where it jumps or has a cusp, as one on its arguments.
    fn at_an_edge(&mut self, side: &Side) -> Option<Vec<Constraint>> {
        let (terms, origin) = (&mut self.model.terms, self.old.origin);
        let split = |(monomial, coefficient): (&Monomial, _)| {
            (
                monomial.partition(|it| terms.constant(it).is_some()),
                coefficient,
            )
        };
        let mut parts: Vec<_> = side.polynomial.0.iter().take(3).map(split).collect();
        parts.sort_by_key(|((_, varying), _)| varying.0.is_empty());
        let (((numbers, call), factor), rest) =
            parts.split_first().filter(|_| side.sign == Sign::Zero)?;
        let &[(call, 1)] = &call.0[..] else {
            return None;
        };
        // What the call equals.
        let value = match rest {
            [] => Polynomial::default(),
            [((own, varying), coefficient)] if varying.0.is_empty() => Polynomial::monomial(
                own.times(&numbers.reciprocal()),
                Exact::div(coefficient, factor)?.neg(),
            ),
            _ => return None,
        };
        numbers
            .atoms()
            .all(|it| terms.constant(it).is_some_and(|it| it.is_nonzero()))
            .then_some(())?;
        let is_half_turn = value.single().is_some_and(|(monomial, factor)| {
            *factor == Exact::ONE && matches!(monomial.0[..], [(atom, 1)] if terms.is_pi(atom))
        });
        let is_angle = |row: Callee| row == Callee::of(&ATAN2);
        let (root, negative) = match terms.node(call) {
            Node::CallBinary(row, y, x) if is_half_turn && is_angle(row) => (y, Some(x)),
            Node::Call(row, a) if is_half_turn && row.form() == Form::Magnitude => {
                match terms.node(a) {
                    Node::CallBinary(row, y, x) if is_angle(row) => (y, Some(x)),
                    _ => return None,
                }
            }
            Node::Call(row, a) if value.0.is_empty() && row.form() == Form::Magnitude => (a, None),
            _ => return None,
        };
        let zero = terms.number(0.into());
        let negative =
            negative.map(|x| Constraint::new(terms.neg(x), Sign::Positive.beyond(zero), origin));
        Some(
            [Constraint {
                origin,
                ..Constraint::between(root, [Some(zero); 2])
            }]
            .into_iter()
            .chain(negative)
            .collect(),
        )
    }

    /// A side with whole unknowns and decimal data, scaled until its arithmetic is exact.
    fn in_whole_numbers(&mut self, side: &Side, budget: &mut Budget<'_>) -> Option<Side> {
        let model = &mut *self.model;
        let is_proof = model.purpose == Purpose::Proof;
        (model.has_integers && (is_proof || is_rounded(&model.terms, self.old.term, budget)?))
            .then_some(())?;
        let is_whole = |model: &Presolved, side: &Side| {
            side.polynomial
                .atoms()
                .into_iter()
                .all(|it| model.is_whole(it))
        };
        // Atoms that are sums or quotients of whole unknowns must be multiplied out first.
        let atoms = side.polynomial.atoms();
        let variables = subterms(&model.terms, atoms.iter().copied());
        budget.spend(LOOKUP * variables.len() as u64)?;
        let is_real =
            |&it: &Term| matches!(model.terms.node(it), Node::Variable(_)) && !model.is_whole(it);
        let mut side = side.clone();
        if !variables.iter().any(is_real) {
            let all = if is_whole(model, &side) {
                side.clone()
            } else {
                side.multiplied_out(&mut model.terms, budget)?
            };
            model.update();
            side = Some(model.cleared(&all, budget)?).filter(|it| model.is_in_whole_numbers(it))?;
        }
        (is_proof || model.is_met_exactly(&side)?).then_some(())?;
        let scaled = side.in_lowest_terms(model.is_in_whole_numbers(&side))?;
        let is_short = scaled
            .polynomial
            .0
            .values()
            .all(|it| it.enclosure().mag() < LARGEST);
        is_short.then_some(scaled)
    }

    /// A side multiplied out, if that lowers its degree in an unknown that has no range. Far out, no
    /// interval shows what is left of terms that cancel.
    fn without_leading_terms(&mut self, side: &Side, budget: &mut Budget<'_>) -> Option<Side> {
        let model = &mut *self.model;
        let is_sum = |it: &Term| {
            matches!(model.terms.node(*it), Node::Add(..) | Node::Sub(..))
                && model.known.values(*it).is_entire()
        };
        side.polynomial.atoms().iter().any(is_sum).then_some(())?;
        let mut degree = |side: &Side| {
            let all = side.multiplied_out(&mut model.terms, budget)?;
            let unknown = |it: &Monomial| {
                it.partition(|it| model.terms.freedom(it) == Freedom::Unknown)
                    .0
                    .degree()
            };
            Some((all.polynomial.0.keys().map(unknown).max(), all))
        };
        let mut highest = None;
        for (monomial, coefficient) in &side.polynomial.0 {
            let polynomial = Polynomial::monomial(monomial.clone(), coefficient.clone());
            highest = highest.max(
                degree(&Side {
                    polynomial,
                    ..*side
                })?
                .0,
            );
        }
        let (degree, all) = degree(side)?;
        model.update();
        (degree < highest).then_some(all)
    }

    /// Where several terms have one pole, no interval shows that their sum is not zero beside it.
    /// Their multiple with no pole does.
    fn beside_poles(&mut self, side: &Side, budget: &mut Budget<'_>) -> Option<()> {
        let tangents = self.without_tangents(side, budget);
        let side = tangents.as_ref().unwrap_or(side);
        let mut divisors: Vec<_> = side
            .polynomial
            .0
            .keys()
            .flat_map(|it| &it.0)
            .filter(|it| it.1 < 0)
            .collect();
        divisors.sort_unstable();
        let mut cleared = None;
        for alike in divisors
            .chunk_by(|a, b| a.0 == b.0)
            .filter(|it| it.len() > 1)
            .take(4)
        {
            let (atom, exponent) = *alike[0];
            if self.model.known.values(atom).contains(0.0) {
                cleared = Some(self.model.times(
                    cleared.as_ref().unwrap_or(side),
                    atom,
                    -exponent,
                )?);
            }
        }
        self.implied
            .push(cleared?.constraint(&mut self.model.terms, self.old.origin));
        self.model.update();
        Some(())
    }

    /// A side with each tangent that has a pole as a quotient.
    fn without_tangents(&mut self, side: &Side, budget: &mut Budget<'_>) -> Option<Side> {
        let (model, mut polynomial) = (&mut *self.model, side.polynomial.clone());
        for atom in side.polynomial.atoms() {
            if let Node::Call(row, angle) = model.terms.node(atom)
                && row == Callee::of(&TAN)
                && !model.known.is_defined(atom)
            {
                budget.spend(16 * LOOKUP * polynomial.0.len() as u64)?;
                let [sine, cosine] =
                    [&SIN, &COS].map(|row| model.terms.call(Callee::of(row), angle));
                let mut replaced = Polynomial::default();
                for (monomial, coefficient) in polynomial.0 {
                    let times = monomial.exponent(atom);
                    let factors = [(atom, -times), (sine, times), (cosine, -times)]
                        .map(|it| Monomial::power(it.0, it.1));
                    replaced.include(
                        factors.iter().fold(monomial, |all, it| all.times(it)),
                        &coefficient,
                    )?;
                }
                polynomial = replaced;
            }
        }
        model.update();
        Some(Side {
            polynomial,
            ..*side
        })
    }
}
