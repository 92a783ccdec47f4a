//! New values for the constants that a file marks with `*`, and the names that they go by.

use std::ops::Range;

use super::Outcome;
use crate::diagnostic::{Diagnostic, Span};
use crate::syntax::{Expr, ExprKind, Loop, Quorum};

/// A constant that may be changed.
pub struct Changeable {
    pub name: String,
    pub sizes: Vec<usize>,
}

impl Changeable {
    /// Its elements' names, as results write them.
    pub fn elements(&self) -> Vec<String> {
        let deepen = |names: Vec<String>, &size: &usize| {
            let row = |name: String| (0..size).map(move |index| format!("{name}[{index}]"));
            names.into_iter().flat_map(row).collect()
        };
        self.sizes.iter().fold(vec![self.name.clone()], deepen)
    }

    /// The elements that a change to it names, counted row by row. It is declared at `span`.
    pub fn places(&self, change: &Change, span: Span) -> Outcome<Range<usize>> {
        let find = || {
            let (mut rest, mut sizes) = (&change.name[self.name.len()..], self.sizes.iter());
            let (mut first, mut count) = (0, self.sizes.iter().product::<usize>());
            while !rest.is_empty() {
                let (index, after) = rest.strip_prefix('[')?.split_once(']')?;
                let (index, &size) = (index.parse::<usize>().ok()?, sizes.next()?);
                count /= size;
                first += (index < size).then(|| index * count)?;
                rest = after;
            }
            Some(first..first + count)
        };
        find().ok_or_else(|| {
            let sizes = self.sizes.iter().map(|size| format!("[{size}]"));
            let declared = format!("{}{}", self.name, sizes.collect::<String>());
            Diagnostic::error(span, format!("there is no `{}` to change", change.name))
                .label(format!("this is `{declared}`, and indices count from 0"))
                .into()
        })
    }
}

/// A new value for a constant, a row of one, or an element.
pub struct Change {
    pub name: String,
    /// Constants of the modelling language that need no declaration. A point is both.
    pub ends: [Expr; 2],
}

impl Change {
    /// The constant's name, without indices.
    pub fn stem(&self) -> &str {
        self.name.split('[').next().unwrap_or_default()
    }

    /// The error if the model has no constant of that name to change.
    pub fn stray(&self) -> Diagnostic {
        let message = format!("the model has no constant `{}` to change", self.stem());
        Diagnostic::error(Span::default(), message)
            .help("only a Minibex constant with a `*` in front can be, as in `*c = 2;`")
    }

    /// The ends as if they were written at `span`, with new names for the indices of their sums.
    pub fn ends_at(&self, span: Span, rename: &mut impl FnMut(&str) -> String) -> [Expr; 2] {
        self.ends.clone().map(|mut end| {
            relocate(&mut end, span, rename);
            end
        })
    }
}

fn relocate(term: &mut Expr, span: Span, rename: &mut impl FnMut(&str) -> String) {
    term.span = span;
    let parts: Vec<&mut Expr> = match &mut term.kind {
        ExprKind::Name(text) if !matches!(&**text, "pi" | "inf") => return *text = rename(text),
        ExprKind::Name(_) | ExprKind::Number(_) | ExprKind::Error => return,
        ExprKind::Array(parts) | ExprKind::All(parts) | ExprKind::Any(parts) => {
            parts.iter_mut().collect()
        }
        ExprKind::Call(name, parts) => {
            name.span = span;
            parts.iter_mut().collect()
        }
        ExprKind::Index(array, indices) => [&mut **array].into_iter().chain(indices).collect(),
        ExprKind::Negate(inner) | ExprKind::Not(inner) => vec![inner],
        ExprKind::Chain(first, rest) => links(first, rest),
        ExprKind::Compare(first, rest) => links(first, rest),
        ExprKind::Power(base, exponent) => vec![base, exponent],
        ExprKind::Fold(_, rounds, body) | ExprKind::Extreme(_, rounds, body) => {
            looped(rounds, span, rename).chain([&mut **body]).collect()
        }
        ExprKind::Around(term, centre, radius) => [term, centre]
            .into_iter()
            .chain(radius)
            .map(|it| &mut **it)
            .collect(),
        ExprKind::If(branches, last) => branches
            .iter_mut()
            .flat_map(|(condition, it)| [condition, it])
            .chain([&mut **last])
            .collect(),
        ExprKind::Block(names, value) => {
            names
                .iter_mut()
                .for_each(|(name, _)| (name.text, name.span) = (rename(&name.text), span));
            names
                .iter_mut()
                .map(|it| &mut it.1)
                .chain([&mut **value])
                .collect()
        }
        ExprKind::Vote(quorum, rounds, body) => {
            let count = if let Quorum::AtLeast(count) = quorum {
                Some(&mut **count)
            } else {
                None
            };
            looped(rounds, span, rename)
                .chain([&mut **body])
                .chain(count)
                .collect()
        }
        ExprKind::In(inner, range) => {
            range.span = span;
            vec![inner, &mut range.lo, &mut range.hi]
        }
    };
    for part in parts {
        relocate(part, span, rename);
    }
}

/// Renames a loop's index, and gives its parts.
fn looped<'e>(
    rounds: &'e mut Loop,
    span: Span,
    rename: &mut dyn FnMut(&str) -> String,
) -> impl Iterator<Item = &'e mut Expr> + use<'e> {
    (rounds.index.text, rounds.index.span) = (rename(&rounds.index.text), span);
    [&mut rounds.from, &mut rounds.to]
        .into_iter()
        .chain(&mut rounds.filter)
}

fn links<'e, T>(first: &'e mut Expr, rest: &'e mut [(T, Expr)]) -> Vec<&'e mut Expr> {
    let rest = rest.iter_mut().map(|link| &mut link.1);
    [first].into_iter().chain(rest).collect()
}
