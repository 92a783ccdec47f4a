//! Keeps the exponentials of a side within the floats.
//!
//! Where all its terms underflow, or two of them overflow, no interval shows the sign of their sum.
//! Divided by the largest of them it has the same sign, and a term of everyday size.

use std::collections::BTreeMap;

use icsp_runtime::Interval;
use icsp_runtime::primitive::function::{COSH, EXP, Form, LN, MAX, MIN, SINH};

use super::Presolved;
use crate::budget::{Budget, LOOKUP};
use crate::exact::{Depth, Monomial, Polynomial, Side, expand};
use crate::term::{Callee, Exact, Node, Term, Terms, rewrite, subterms};

/// An exponent beyond this leaves too little room for the other factors.
const LARGE: f64 = 600.0;
/// A common scale leaves the largest exponent alone up to this.
const ORDINARY: i64 = 100;
/// Beyond this, the hyperbolic sine and cosine are one float.
const ALIKE: f64 = 10.0;
/// The most exponentials of one side.
const MOST: usize = 12;

/// A term with the side's sign, if the side needs one.
pub(super) fn rescale(model: &mut Presolved, side: &Side, budget: &mut Budget<'_>) -> Option<Term> {
    let all = subterms(&model.terms, side.polynomial.atoms());
    budget.spend(LOOKUP * all.len() as u64)?;
    let reaches = |row: &'static _, size: f64| {
        let is_large = |&it: &Term| matches!(model.terms.node(it), Node::Call(own, a) if own == Callee::of(row) && model.known.values(a).mag() > size);
        all.iter().any(is_large)
    };
    if reaches(&SINH, ALIKE) && reaches(&COSH, ALIKE) {
        let plain = without_hyperbolics(model, side, budget)?;
        return divided(model, &plain, budget)
            .or_else(|| Some(plain.polynomial.term(&mut model.terms)));
    }
    let is_large = |&it: &Term| {
        argument(&model.terms, it).is_some_and(|(a, base)| {
            let factor = base.map_or(Interval::ONE, |it| model.known.values(it).ln());
            (model.known.values(a) * factor).mag() > LARGE
        })
    };
    all.iter().any(is_large).then_some(())?;
    let plain = side.multiplied_out(&mut model.terms, budget)?;
    model.update();
    divided(model, &plain, budget)
}

/// A quotient whose dividend and divisor both overflow, with each divided by the exponential that does.
pub(super) fn quotient(
    model: &Presolved,
    terms: &mut Terms,
    [a, b]: [Term; 2],
    budget: &mut Budget<'_>,
) -> Option<Term> {
    let [above, below] = [a, b].map(|it| Polynomial::of(terms, it, Depth::Collected, budget));
    let (above, below) = (above?, below?);
    let values = |term: Term| (term.index() < model.wholes.len()).then(|| model.known.values(term));
    let (atom, exponent, times) = below.atoms().into_iter().find_map(|atom| {
        let (exponent, None) = argument(terms, atom)? else {
            return None;
        };
        let times = below
            .0
            .keys()
            .map(|it| it.exponent(atom))
            .max()
            .filter(|&it| it > 0)?;
        let (least, most) = above.0.keys().fold((times, 0), |all, it| {
            (all.0.min(it.exponent(atom)), all.1.max(it.exponent(atom)))
        });
        // The same must not then happen at the other end.
        let is_safe = least == times || values(exponent)?.lo() > -LARGE;
        (most > 0 && is_safe && values(exponent)?.hi() > LARGE).then_some((atom, exponent, times))
    })?;
    let opposite = terms.neg(exponent);
    let falling = terms.call(Callee::of(&EXP), opposite);
    let [above, below] = [above, below].map(|all| {
        let mut scaled = Polynomial::default();
        for (monomial, coefficient) in all.0 {
            let taken = monomial.exponent(atom).min(times);
            let by = Monomial::power(atom, -taken).times(&Monomial::power(falling, times - taken));
            scaled.include(monomial.times(&by), &coefficient)?;
        }
        Some(scaled.term(terms))
    });
    Some(terms.div(above?, below?))
}

/// A side with exponentials for its hyperbolic functions, if that cancels some.
fn without_hyperbolics(
    model: &mut Presolved,
    side: &Side,
    budget: &mut Budget<'_>,
) -> Option<Side> {
    let (terms, root) = (&mut model.terms, &side.polynomial);
    let root = root.term(terms);
    let changed = rewrite(terms, &subterms(terms, [root]), &mut |terms, _, term| {
        let Node::Call(row, argument) = terms.node(term) else {
            return None;
        };
        let (_, sign) = [(&SINH, -1), (&COSH, 1)]
            .into_iter()
            .find(|it| Callee::of(it.0) == row)?;
        let rising = terms.call(Callee::of(&EXP), argument);
        let halves = [(1, 1), (-1, sign)]
            .map(|(exponent, sign)| (Monomial::power(rising, exponent), Exact::Small(sign, 2)));
        Some(Polynomial(halves.into()).term(terms))
    });
    model.update();
    let expansion = expand(
        &model.terms,
        &[(*changed.get(&root)?, Exact::ONE)],
        Depth::Full,
        budget,
    )?;
    expansion.vanishes.then_some(Side {
        polynomial: expansion.polynomial,
        ..*side
    })
}

/// The exponent of an exponential, and its base if that is a number other than e.
fn argument(terms: &Terms, atom: Term) -> Option<(Term, Option<Term>)> {
    let is_base = |it: Term| {
        terms
            .constant(it)
            .is_some_and(|it| it.enclosure().lo() > 0.0)
    };
    match terms.node(atom) {
        Node::Call(row, argument) if row.form() == Form::Exponential => Some((argument, None)),
        Node::CallBinary(row, base, argument) if row.form() == Form::RealPower && is_base(base) => {
            Some((argument, Some(base)))
        }
        _ => None,
    }
}

/// The exponent of a product of exponentials, with its like terms collected.
fn exponent(model: &mut Presolved, product: &Monomial, budget: &mut Budget<'_>) -> Option<Term> {
    let mut sum = Vec::new();
    for &(atom, times) in &product.0 {
        let (mut exponent, base) = argument(&model.terms, atom)?;
        if let Some(base) = base {
            let factor = model.terms.call(Callee::of(&LN), base);
            exponent = model.terms.mul(factor, exponent);
        }
        sum.push((exponent, i64::from(times).into()));
    }
    let polynomial = expand(&model.terms, &sum, Depth::Collected, budget)?.polynomial;
    let term = polynomial.term(&mut model.terms);
    model.update();
    Some(term)
}

fn divided(model: &mut Presolved, side: &Side, budget: &mut Budget<'_>) -> Option<Term> {
    // What each product of exponentials is multiplied by.
    let mut groups = BTreeMap::<Monomial, Polynomial>::new();
    for (monomial, coefficient) in &side.polynomial.0 {
        let (product, rest) = monomial.partition(|it| argument(&model.terms, it).is_some());
        groups
            .entry(product)
            .or_default()
            .include(rest, coefficient)?;
    }
    (2..=MOST).contains(&groups.len()).then_some(())?;
    let mut over = |model: &mut Presolved, divisor: &Monomial| -> Option<Vec<Term>> {
        groups
            .keys()
            .map(|it| exponent(model, &it.times(&divisor.reciprocal()), budget))
            .collect()
    };
    let overflows = |model: &Presolved, all: &[Term]| {
        all.iter()
            .filter(|&&it| model.known.values(it).hi() > LARGE)
            .count()
    };
    let mut exponents = over(model, &Monomial::ONE)?;
    let underflows = exponents
        .iter()
        .all(|&it| model.known.values(it).lo() < -LARGE);
    let is_mixed = groups.keys().any(|it| it.0.len() > 1);
    (underflows || is_mixed || overflows(model, &exponents) > 1).then_some(())?;

    let choices: Vec<_> = groups
        .keys()
        .map(|it| over(model, it))
        .collect::<Option<_>>()?;
    let best = choices.into_iter().min_by_key(|it| overflows(model, it))?;
    if overflows(model, &best) <= 1 {
        exponents = best;
    } else {
        // Which is the largest depends on the point.
        exponents
            .iter()
            .all(|&it| model.known.values(it).is_bounded())
            .then_some(())?;
        let terms = &mut model.terms;
        let [max, min] = [&MAX, &MIN].map(Callee::of);
        let largest = exponents
            .iter()
            .copied()
            .reduce(|a, b| terms.call_binary(max, a, b))?;
        let [zero, limit] = [0, ORDINARY].map(|it| terms.number(it.into()));
        let (above, below) = (terms.sub(largest, limit), terms.add(largest, limit));
        let (above, below) = (
            terms.call_binary(max, above, zero),
            terms.call_binary(min, below, zero),
        );
        let scale = terms.add(above, below);
        exponents
            .iter_mut()
            .for_each(|it| *it = terms.sub(*it, scale));
    }
    let terms = &mut model.terms;
    let zero = terms.number(0.into());
    Some(
        groups
            .values()
            .zip(exponents)
            .fold(zero, |sum, (factor, exponent)| {
                let (factor, power) = (factor.term(terms), terms.call(Callee::of(&EXP), exponent));
                let product = terms.mul(factor, power);
                terms.add(sum, product)
            }),
    )
}
