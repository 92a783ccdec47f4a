//! Scalar terms of the syntax tree, built so that they print as a person would write them.

use crate::diagnostic::Span;
use crate::syntax::{Comparison, Expr, ExprKind, Name, Operator};

pub fn name(text: &str, span: Span) -> Name {
    Name {
        text: text.to_owned(),
        span,
    }
}

pub fn named(text: &str, span: Span) -> Expr {
    Expr::new(ExprKind::Name(text.to_owned()), span)
}

pub fn whole(value: i64, span: Span) -> Expr {
    let size = Expr::new(ExprKind::Number(value.unsigned_abs().to_string()), span);
    if value < 0 { negate(size, span) } else { size }
}

/// The exact value of a float that is not NaN.
pub fn float(value: f64, span: Span) -> Expr {
    let size = if value.is_infinite() {
        named("inf", span)
    } else {
        // No float has more places than this.
        let digits = format!("{:.1074}", value.abs());
        let digits = digits.trim_end_matches('0').trim_end_matches('.');
        Expr::new(ExprKind::Number(digits.to_owned()), span)
    };
    if value < 0.0 {
        negate(size, span)
    } else {
        size
    }
}

fn is_additive(operator: Operator) -> bool {
    matches!(operator, Operator::Add | Operator::Subtract)
}

pub fn negate(term: Expr, span: Span) -> Expr {
    let kind = match term.kind {
        ExprKind::Negate(inner) => inner.kind,
        ExprKind::Chain(first, rest) if !is_additive(rest[0].0) => {
            let start = first.span;
            ExprKind::Chain(Box::new(negate(*first, start)), rest)
        }
        _ => ExprKind::Negate(Box::new(term)),
    };
    Expr::new(kind, span)
}

/// `left operator right`. It lengthens a chain on the left, so a long sum stays shallow.
pub fn join(left: Expr, operator: Operator, right: Expr) -> Expr {
    let span = left.span.to(right.span);
    let kind = match left.kind {
        ExprKind::Chain(first, mut rest) if is_additive(rest[0].0) == is_additive(operator) => {
            rest.push((operator, right));
            ExprKind::Chain(first, rest)
        }
        _ => ExprKind::Chain(Box::new(left), vec![(operator, right)]),
    };
    Expr::new(kind, span)
}

pub fn sum(terms: impl IntoIterator<Item = Expr>, span: Span) -> Expr {
    let total = terms
        .into_iter()
        .reduce(|total, term| join(total, Operator::Add, term));
    total.unwrap_or_else(|| whole(0, span))
}

pub fn power(base: Expr, exponent: Expr, span: Span) -> Expr {
    Expr::new(ExprKind::Power(Box::new(base), Box::new(exponent)), span)
}

pub fn call(function: &str, arguments: Vec<Expr>, span: Span) -> Expr {
    Expr::new(ExprKind::Call(name(function, span), arguments), span)
}

pub fn compare(left: Expr, comparison: Comparison, right: Expr, span: Span) -> Expr {
    Expr::new(
        ExprKind::Compare(Box::new(left), vec![(comparison, right)]),
        span,
    )
}

/// `index - 1`, folded into a last whole term: `i + 1` gives `i`.
pub fn predecessor(mut index: Expr) -> Expr {
    let span = index.span;
    if let ExprKind::Chain(first, rest) = &mut index.kind
        && let Some((operator, last)) = rest.last()
        && is_additive(*operator)
        && let ExprKind::Number(digits) = &last.kind
        && let Ok(size) = digits.parse::<u32>()
    {
        let offset = i64::from(size) * if *operator == Operator::Add { 1 } else { -1 } - 1;
        rest.pop();
        if rest.is_empty() {
            index = std::mem::replace(first, whole(0, span));
        }
        return match offset {
            0 => index,
            1.. => join(index, Operator::Add, whole(offset, span)),
            _ => join(index, Operator::Subtract, whole(-offset, span)),
        };
    }
    join(index, Operator::Subtract, whole(1, span))
}

/// Whether a term is as cheap to repeat as a name for it would be.
pub fn is_atom(term: &Expr) -> bool {
    match &term.kind {
        ExprKind::Number(digits) => digits.len() < 32,
        ExprKind::Name(_) => true,
        ExprKind::Index(_, indices) => indices.iter().all(|index| size(index) < 8),
        ExprKind::Negate(inner) => is_atom(inner),
        _ => false,
    }
}

/// How many nodes a term has.
pub fn size(term: &Expr) -> usize {
    let mut count = 0;
    visit(term, &mut |_| count += 1);
    count
}

/// The steps that a copy of a name or a number costs for its length: none unless it is long.
pub fn text_bulk(text: &str) -> usize {
    text.len() / 48
}

/// The same for a term: none for an ordinary element, such as `a[i + 1][j]`.
pub fn bulk(term: &Expr) -> usize {
    let mut texts = 0;
    visit(term, &mut |part| {
        if let ExprKind::Name(text) | ExprKind::Number(text) = &part.kind {
            texts += text_bulk(text);
        }
    });
    texts + size(term).saturating_sub(8) / 2
}

/// Calls `each` on a term that the translation built, and on all that is inside it.
pub fn visit<'e>(term: &'e Expr, each: &mut impl FnMut(&'e Expr)) {
    each(term);
    let mut all = |parts: &mut dyn Iterator<Item = &'e Expr>| parts.for_each(|p| visit(p, each));
    match &term.kind {
        ExprKind::Array(parts) | ExprKind::Call(_, parts) => all(&mut parts.iter()),
        ExprKind::Index(array, indices) => all(&mut [&**array].into_iter().chain(indices)),
        ExprKind::Negate(inner) => all(&mut [&**inner].into_iter()),
        ExprKind::Chain(first, rest) => {
            all(&mut [&**first]
                .into_iter()
                .chain(rest.iter().map(|link| &link.1)));
        }
        ExprKind::Compare(left, rest) => all(&mut [&**left, &rest[0].1].into_iter()),
        ExprKind::Power(base, exponent) => all(&mut [&**base, exponent].into_iter()),
        ExprKind::Fold(_, rounds, body) => all(&mut [&rounds.from, &rounds.to, body].into_iter()),
        ExprKind::If(branches, last) => all(&mut branches
            .iter()
            .flat_map(|(condition, it)| [condition, it])
            .chain([&**last])),
        ExprKind::Block(_, value) => all(&mut [&**value].into_iter()),
        ExprKind::In(inner, range) => all(&mut [&**inner, &range.lo, &range.hi].into_iter()),
        _ => {}
    }
}
