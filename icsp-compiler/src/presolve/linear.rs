//! What an exact linear program shows, in which each monomial is a variable: that there is no solution,
//! that an inequality holds only as an equality, or a bound where the model has none.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Bound::{Excluded, Included, Unbounded};

use icsp_runtime::Interval;
use icsp_runtime::primitive::function::{Domain, Form};
use icsp_runtime::tables::Role;

use super::{Presolved, Purpose};
use crate::budget::{Budget, LOOKUP};
use crate::exact::{self, Depth, Limits, Monomial, Polynomial, Side, Sign, Simplex, Value, expand};
use crate::lower::{Bound, Condition, Constraint};
use crate::term::{Exact, Node, Term, subterms};

/// The most inequalities that are multiplied in pairs.
const FACTORS: usize = 16;

/// A side that holds at every solution.
struct Row {
    side: Side,
    /// The place of the constraint that states it, and whether it is that one's upper bound.
    source: Option<(usize, bool)>,
}

pub(super) fn solve_linear_part(model: &mut Presolved, budget: &mut Budget<'_>) -> Option<()> {
    let stated = model.constraints.iter().filter(|it| model.is_exact(it));
    let mut all: Vec<_> = stated.copied().collect();
    let facts = facts(model, budget)?;
    all.extend(facts.iter().chain(&model.ranges));
    let unknowns: Vec<_> = model.ranges.iter().map(|it| it.term).collect();
    let is_whole = |slot: usize| model.variables[slot].role == Role::Integer;
    let system = exact::System {
        terms: &model.terms,
        unknowns: &unknowns,
        is_whole: &is_whole,
        constraints: &all,
    };
    budget.afford(6 * model.terms.count() as u64)?;
    let Some(limits) = budget.share(budget.left() / 3, |part| exact::limits(&system, part)) else {
        model.is_refuted = true;
        return Some(());
    };

    let is_unbounded = |&it: &Term| model.is_free(it) && limits(it).iter().any(Option::is_none);
    model.unbounded = unknowns.iter().copied().filter(is_unbounded).collect();
    model.unbounded.sort_unstable();

    let mut rows = Vec::new();
    let stated = model.constraints.iter().copied().zip((0..).map(Some));
    let stated: Vec<_> = stated.filter(|it| model.is_exact(&it.0)).collect();
    budget.share(budget.left() / 2, |budget| {
        for (constraint, source) in stated
            .into_iter()
            .chain(facts.into_iter().map(|it| (it, None)))
        {
            for (sum, sign) in Side::sums(&constraint) {
                let side = normal_form(model, &sum, sign, budget)?;
                model.is_refuted |= side.truth() == Some(false);
                let source = source.filter(|_| !constraint.is_implied);
                rows.push(Row {
                    side,
                    source: source.zip(Some(sum[0].1.sign().is_lt())),
                });
            }
        }
        Some(())
    });
    let objective = model
        .objective
        .and_then(|it| Polynomial::of(&model.terms, it, Depth::Collected, budget))
        .filter(|it| it.varying().all(|it| model.variable(it.0).is_some()));
    match model.purpose {
        Purpose::Proof => {
            let products = budget.share(budget.left() / 2, |part| products(model, &rows, part));
            rows.extend(products.into_iter().flatten());
        }
        _ => drop_lone_rows(model, &mut rows),
    }
    let mut program = Program::new(model, &rows, objective.as_ref(), &limits, budget)?;
    if model.is_refuted || !program.simplex.solve(budget)? {
        model.is_refuted = true;
        return Some(());
    }
    let is_unbounded = |it: &Monomial| {
        model.variable(it).is_some() && limits(it.0[0].0).iter().any(Option::is_none)
    };
    let unbounded: Vec<_> = (0..program.columns.len())
        .filter(|&it| is_unbounded(&program.columns[it]))
        .collect();
    program.find_equalities(model, &rows, budget)?;
    program.find_bounds(model, &unbounded, objective.as_ref(), budget)
}

/// What holds wherever the constraints are defined: each argument is in its function's domain, and a
/// rounding is within 1 of its argument.
fn facts(model: &mut Presolved, budget: &mut Budget<'_>) -> Option<Vec<Constraint>> {
    let (terms, mut facts) = (&mut model.terms, Vec::new());
    let all = subterms(terms, model.constraints.iter().map(|it| it.term));
    budget.spend(LOOKUP * all.len() as u64)?;
    for term in all {
        let (Node::Call(row, argument) | Node::CallBinary(row, argument, _)) = terms.node(term)
        else {
            continue;
        };
        let (term, ends) = match (row.form(), row.function().facts.domain) {
            (Form::Rounding { up: false }, _) => {
                (terms.sub(argument, term), [Included(0), Excluded(1)])
            }
            (Form::Rounding { up: true }, _) => {
                (terms.sub(term, argument), [Included(0), Excluded(1)])
            }
            _ if model.known.is_defined(term) => continue,
            (Form::RealPower, _) => (argument, [Included(0), Unbounded]),
            (_, Domain::Between(lo, hi)) => (argument, [lo, hi]),
            _ => continue,
        };
        let [lo, hi] = ends.map(|end| match end {
            Included(n) | Excluded(n) => Some(Bound {
                value: terms.number(i64::from(n).into()),
                strict: end == Excluded(n),
            }),
            Unbounded => None,
        });
        facts.push(Constraint::new(term, Condition::Within(lo, hi), 0));
    }
    model.update();
    Some(facts)
}

/// One form for the sides that say the same, as far as that is cheap.
fn normal_form(
    model: &mut Presolved,
    sum: &[(Term, Exact)],
    sign: Sign,
    budget: &mut Budget<'_>,
) -> Option<Side> {
    let is_proof = model.purpose == Purpose::Proof;
    let depth = if is_proof {
        Depth::Full
    } else {
        Depth::Collected
    };
    let mut side = Side {
        polynomial: expand(&model.terms, sum, depth, budget)?.polynomial,
        sign,
    };
    let is_rounding = |it: Term| matches!(model.terms.node(it), Node::Call(row, _) if matches!(row.form(), Form::Rounding { .. }));
    if is_proof || side.polynomial.atoms().into_iter().any(is_rounding) {
        side = budget
            .share(budget.left() / 2, |part| model.cleared(&side, part))
            .unwrap_or(side);
        side = model.without_factors(&side, |_| true).unwrap_or(side);
    }
    match model.is_in_whole_numbers(&side) {
        true => side.in_lowest_terms(true).or(Some(side)),
        false => Some(side),
    }
}

/// The product of each two linear inequalities, in a system that has quadratic monomials: the first
/// level of Sherali and Adams's reformulation. Only those are kept that add no monomial.
fn products(model: &Presolved, rows: &[Row], budget: &mut Budget<'_>) -> Option<Vec<Row>> {
    let monomials: BTreeSet<_> = rows
        .iter()
        .flat_map(|it| it.side.polynomial.0.keys())
        .collect();
    let factors: BTreeSet<_> = monomials
        .iter()
        .filter(|it| it.degree() == 2)
        .flat_map(|it| it.atoms())
        .collect();
    let is_linear = |it: &&Side| {
        it.polynomial
            .varying()
            .all(|it| matches!(it.0.0[..], [(atom, 1)] if factors.contains(&atom)))
    };
    let mut sides: Vec<_> = rows
        .iter()
        .map(|it| &it.side)
        .filter(is_linear)
        .cloned()
        .collect();
    for range in model.ranges.iter().filter(|it| factors.contains(&it.term)) {
        sides.extend(Side::all(&model.terms, range, Depth::Full, budget)?);
    }
    (sides.len() <= FACTORS).then_some(())?;
    let mut products = Vec::new();
    for (place, a) in sides.iter().enumerate() {
        for b in &sides[place..] {
            let polynomial = a.polynomial.times(&b.polynomial, budget)?;
            let sign = match [a.sign, b.sign] {
                [Sign::Zero, _] | [_, Sign::Zero] => Sign::Zero,
                [Sign::Positive, Sign::Positive] => Sign::Positive,
                _ => Sign::NotNegative,
            };
            let is_known = polynomial
                .0
                .keys()
                .all(|it| it.degree() < 2 || monomials.contains(it));
            products.extend(is_known.then_some(Row {
                side: Side { polynomial, sign },
                source: None,
            }));
        }
    }
    Some(products)
}

/// Leaves out each row that has a nonlinear monomial to itself, and so would hardly bind.
fn drop_lone_rows(model: &Presolved, rows: &mut Vec<Row>) {
    let mut uses = BTreeMap::<Monomial, u32>::new();
    for (monomial, _) in rows.iter().flat_map(|row| row.side.polynomial.varying()) {
        *uses.entry(monomial.clone()).or_default() += 1;
    }
    let is_number = |it: &Monomial| it.atoms().all(|it| model.terms.constant(it).is_some());
    let is_lone = |it: &Monomial| uses[it] == 1 && model.variable(it).is_none() && !is_number(it);
    rows.retain(|row| !row.side.polynomial.varying().any(|it| is_lone(it.0)));
}

struct Program {
    simplex: Simplex,
    /// The monomial of each of its first variables. The rows follow, and then the objective.
    columns: Vec<Monomial>,
}

impl Program {
    fn new(
        model: &Presolved,
        rows: &[Row],
        objective: Option<&Polynomial>,
        limits: &dyn Fn(Term) -> Limits,
        budget: &mut Budget<'_>,
    ) -> Option<Self> {
        let polynomials = || rows.iter().map(|it| &it.side.polynomial).chain(objective);
        let mut columns: Vec<_> = polynomials()
            .flat_map(|it| it.varying().map(|it| it.0.clone()))
            .collect();
        budget.spend(2 * LOOKUP * columns.len() as u64)?;
        columns.sort_unstable();
        columns.dedup();
        let column = |monomial: &Monomial| match monomial.0[..] {
            // What propagation has found would hide which rows pinch.
            [(atom, 1)] if model.is_free(atom) => model
                .variable(monomial)
                .map_or([None, None], |slot| declared(model, slot)),
            [(atom, 1)] => limits(atom),
            _ => {
                let power =
                    |&(atom, exponent): &(Term, i32)| model.known.values(atom).powi(exponent);
                let values: Interval = monomial.0.iter().map(power).product();
                [values.lo(), values.hi()].map(|it| {
                    Some(Value::least(
                        Exact::from_float(it).filter(|it| it.extra_steps() == 0)?,
                        false,
                    ))
                })
            }
        };
        let row = |Side { polynomial, sign }: &Side| {
            let least = Value::least(
                polynomial.coefficient(&Monomial::ONE).neg(),
                *sign == Sign::Positive,
            );
            [Some(least.clone()), (*sign == Sign::Zero).then_some(least)]
        };
        let ranges = columns
            .iter()
            .map(column)
            .chain(rows.iter().map(|it| row(&it.side)));
        let ranges = ranges.chain(objective.map(|_| [None, None])).collect();
        let entry = |(monomial, coefficient): (&Monomial, &Exact)| {
            Some((columns.binary_search(monomial).ok()?, coefficient.clone()))
        };
        let entries = polynomials()
            .map(|it| it.varying().filter_map(entry).collect())
            .collect();
        Some(Self {
            simplex: Simplex::new(ranges, entries, budget)?,
            columns,
        })
    }

    /// With every inequality strict there is no solution just if some can only hold as equalities. No
    /// point can be proved to meet those one by one.
    fn find_equalities(
        &mut self,
        model: &mut Presolved,
        rows: &[Row],
        budget: &mut Budget<'_>,
    ) -> Option<()> {
        let count = self.columns.len();
        let has_reals = |row: &Row| {
            row.side
                .polynomial
                .atoms()
                .into_iter()
                .any(|it| !model.is_whole(it) && model.terms.constant(it).is_none())
        };
        let is_open = |it: usize| match it.checked_sub(count) {
            Some(row) => rows
                .get(row)
                .is_some_and(|row| row.source.is_some() && has_reals(row)),
            None => {
                model.variable(&self.columns[it]).is_some()
                    && model.is_free(self.columns[it].0[0].0)
            }
        };
        let mut plain = self.simplex.ranges.clone();
        let mut open: Vec<_> = (0..plain.len())
            .map(|it| is_open(it) && plain[it][0] != plain[it][1])
            .collect();
        let mut tight = Vec::new();
        loop {
            for (variable, limits) in self.simplex.ranges.iter_mut().enumerate() {
                limits.clone_from(&plain[variable]);
                for (limit, inward) in limits
                    .iter_mut()
                    .zip([Exact::ONE, Exact::MINUS_ONE])
                    .filter(|_| open[variable])
                {
                    limit.iter_mut().for_each(|it| it.1 = inward.clone());
                }
            }
            if self.simplex.solve(budget)? {
                break;
            }
            // The bounds add up to a contradiction by δ alone, so without δ each is met exactly.
            let pinched = self.simplex.conflict.iter().filter(|it| open[it.0]);
            let pinched = Some(pinched.copied().collect::<Vec<_>>()).filter(|it| !it.is_empty())?;
            for &(variable, is_upper) in &pinched {
                let bound = plain[variable][usize::from(is_upper)].clone();
                (plain[variable], open[variable]) = ([bound.clone(), bound], false);
            }
            tight.extend(pinched);
        }
        for (variable, is_upper) in tight {
            match variable.checked_sub(count) {
                Some(row) => {
                    let (place, is_upper) = rows[row].source?;
                    let (old, side) = (
                        &mut model.constraints[place],
                        Side {
                            sign: Sign::Zero,
                            ..rows[row].side.clone()
                        },
                    );
                    if let Condition::Within(lo, hi) = &mut old.condition {
                        *if is_upper { hi } else { lo } = None;
                    }
                    let equality = side.constraint(&mut model.terms, old.origin);
                    model.constraints.push(equality);
                }
                None => pin(model, model.variable(&self.columns[variable])?, is_upper),
            }
        }
        self.simplex.ranges = plain;
        self.simplex.solve(budget).map(|_| ())
    }

    /// Bounds the objective and the columns that propagation leaves unbounded.
    fn find_bounds(
        &mut self,
        model: &mut Presolved,
        unbounded: &[usize],
        objective: Option<&Polynomial>,
        budget: &mut Budget<'_>,
    ) -> Option<()> {
        if let Some((term, polynomial)) = model
            .objective
            .zip(objective)
            .filter(|_| !unbounded.is_empty())
            && let Some(least) =
                self.simplex
                    .extreme(self.simplex.ranges.len() - 1, false, budget)?
        {
            let least = model
                .terms
                .number(least.add(&polynomial.coefficient(&Monomial::ONE))?.into());
            model
                .objective_constraints
                .push(Constraint::between(term, [Some(least), None]).implied());
        }
        for &column in unbounded {
            let ends = [
                self.simplex.extreme(column, false, budget)?,
                self.simplex.extreme(column, true, budget)?,
            ];
            if ends.iter().all(Option::is_some) {
                let ends = ends.map(|end| end.map(|end| model.terms.number(end.into())));
                let unknown = self.columns[column].0[0].0;
                model
                    .constraints
                    .push(Constraint::between(unknown, ends).implied());
                model.unbounded.retain(|&it| it != unknown);
            }
        }
        Some(())
    }
}

/// The rational ends of a variable's range, and else the floats around them.
fn declared(model: &Presolved, slot: usize) -> Limits {
    let outer = model.variables[slot].outer;
    [(false, outer.lo()), (true, outer.hi())].map(|(is_upper, float)| {
        let exact = model
            .end(slot, is_upper)
            .and_then(|end| model.terms.constant(end)?.exact.clone());
        Some(Value::least(
            exact.or_else(|| Exact::from_float(float))?,
            false,
        ))
    })
}

/// Makes an unknown's range the one end of it at which all the solutions are.
fn pin(model: &mut Presolved, slot: usize, is_upper: bool) {
    let end = model.end(slot, is_upper);
    if let Some(value) = end
        .and_then(|it| model.terms.constant(it))
        .filter(|it| it.exact.is_some())
    {
        let outer = value.enclosure();
        model.variables[slot].outer = outer;
        model.variables[slot].inner = if outer.is_point() {
            outer
        } else {
            Interval::EMPTY
        };
        model.ranges[slot] = Constraint::between(model.ranges[slot].term, [end; 2]);
    }
}
