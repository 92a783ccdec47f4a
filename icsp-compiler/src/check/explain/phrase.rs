//! Words for numbers, lists and the parts of a constraint.

use icsp_runtime::interval::{Interval, Notation, Numeral};

use crate::check::decimal::rounded;
use crate::lower::{Bound, Condition, Constraint, Lowered, Origin};
use crate::term::{Constant, Node, Term, Terms};

/// How many items of a list are shown.
pub(super) const LISTED: usize = 8;

/// A float as one would write it.
pub(super) fn float(x: f64) -> String {
    match x.abs() < 1e9 {
        true => Numeral::of(x, Notation::Usual).to_string(),
        false => Numeral::of(x, Notation::Scientific('e')).to_string(),
    }
}

/// The fewest digits, from `least`, that tell two floats apart.
fn digits_between(a: f64, b: f64, least: usize) -> usize {
    (least..17)
        .find(|&digits| rounded(a, digits) != rounded(b, digits))
        .unwrap_or(least)
}

/// A number exactly, if that takes at most `longest` characters.
pub(super) fn exactly(value: &Constant, longest: usize) -> Option<String> {
    let text = value.to_string();
    (!text.starts_with('≈') && text.len() <= longest).then(|| text.replace(['(', ')'], ""))
}

/// A number's leading digits: enough to tell it from `other`.
pub(super) fn roughly(value: &Constant, other: Option<&Constant>) -> String {
    let x = value.enclosure().mid();
    let digits = other.map_or(6, |other| digits_between(x, other.enclosure().mid(), 6));
    float(rounded(x, digits))
}

/// A number, exactly if that is short.
pub(super) fn number(value: &Constant, other: Option<&Constant>) -> String {
    exactly(value, 12).unwrap_or_else(|| format!("about {}", roughly(value, other)))
}

/// A bound's number.
pub(super) fn limit(terms: &Terms, bound: Bound) -> String {
    terms
        .constant(bound.value)
        .map_or_else(String::new, |value| number(value, None))
}

/// A variable's domain, roughly.
pub(super) fn domain(name: &str, domain: Interval) -> String {
    let (lo, hi) = (domain.lo(), domain.hi());
    if domain.is_bounded() && hi - lo <= 1e-9 * domain.mag() {
        return format!("{name} ≈ {}", float(rounded(domain.mid(), 6)));
    }
    let digits = digits_between(lo, hi, 3) + 1;
    format!(
        "{name} in [{}, {}]",
        float(rounded(lo, digits)),
        float(rounded(hi, digits))
    )
}

/// `a`, `a and b`, `a, b and c`, or the first `most` and how many more.
pub(super) fn list(items: impl ExactSizeIterator<Item = String>, most: usize) -> String {
    let more = items.len().saturating_sub(most);
    let mut items: Vec<_> = items.take(most).collect();
    items.extend((more > 0).then(|| format!("{more} more")));
    match items.split_last() {
        Some((last, rest @ [_, ..])) => format!("{} and {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

/// The loops' values, as in ` (i = 1)`, or nothing.
pub(super) fn round(origin: &Origin) -> String {
    let named = origin.label.as_ref().unwrap_or(&origin.text).len();
    origin.to_string().split_off(named)
}

/// A statement's label or text, and the loops' values in some of its rounds.
pub(super) fn statement(rounds: &[&Origin]) -> String {
    const SHOWN: usize = 6;
    let name = rounds[0].label.as_ref().unwrap_or(&rounds[0].text);
    let values = rounds
        .iter()
        .take(SHOWN)
        .map(|origin| round(origin).replace(['(', ')'], ""));
    let mut values: Vec<_> = values.collect();
    values.extend((rounds.len() > SHOWN).then(|| format!(" and {} more", rounds.len() - SHOWN)));
    match values.join(";").trim_start() {
        "" => format!("`{name}`"),
        values => format!("`{name}` ({values})"),
    }
}

/// The parts of a text between the separators that are outside all brackets.
fn outer_parts<'t>(text: &'t str, separators: &[&str]) -> Vec<&'t str> {
    let (mut parts, mut start, mut depth) = (Vec::new(), 0, 0);
    for (at, character) in text.char_indices() {
        depth +=
            i32::from(matches!(character, '(' | '[')) - i32::from(matches!(character, ')' | ']'));
        let separator = separators.iter().find(|it| text[at..].starts_with(**it));
        if let Some(separator) = separator.filter(|_| depth == 0 && at >= start) {
            parts.push(&text[start..at]);
            start = at + separator.len();
        }
    }
    parts.push(&text[start..]);
    parts
}

/// What a part of a constraint bounds, as the model writes it.
pub(super) enum Subject {
    /// One side, or something that has no text of its own.
    Side(String),
    /// The first of two sides less the second.
    Difference([(Term, String); 2]),
}

impl Subject {
    pub fn of(model: &Lowered, part: &Constraint) -> Self {
        let (origin, terms) = (&model.origins[part.origin], &model.terms);
        let texts = match outer_parts(&origin.text, &[" in "])[..] {
            [term, range] => {
                let ends = range.strip_prefix('[').and_then(|it| it.strip_suffix(']'));
                let ends = ends
                    .map(|ends| outer_parts(ends, &[", "]))
                    .unwrap_or_default();
                [vec![term], ends].concat()
            }
            _ => outer_parts(&origin.text, &[" <= ", " < ", " >= ", " > ", " == "]),
        };
        let text = |term: Term| {
            let written = origin.sides.iter().position(|&side| side == Some(term));
            match (written.and_then(|side| texts.get(side)), terms.node(term)) {
                (Some(&text), _) => Some(text.to_owned()),
                (None, Node::Variable(slot)) => Some(model.variables[slot as usize].name.clone()),
                _ => None,
            }
        };
        if let Some(text) = text(part.term) {
            return Self::Side(format!("`{text}`"));
        }
        // The text of a long condition is cut short.
        if origin.sides.contains(&Some(part.term)) {
            return Self::Side("one of its sides".to_owned());
        }
        let pair = match (terms.node(part.term), &origin.sides[..]) {
            (_, &[Some(a), Some(b)]) | (Node::Sub(a, b), _) => {
                text(a).zip(text(b)).map(|(x, y)| [(a, x), (b, y)])
            }
            _ => None,
        };
        pair.map_or_else(
            || Self::Side("the difference of its sides".to_owned()),
            Self::Difference,
        )
    }

    /// The two things that are compared, where `bound` is the part's.
    pub fn against(&self, terms: &Terms, bound: Bound) -> (String, String) {
        match self {
            Self::Side(text) => (text.clone(), limit(terms, bound)),
            Self::Difference([(_, a), (_, b)]) => (format!("`{a}`"), format!("`{b}`")),
        }
    }
}

/// What a part of a constraint asks for: "needs `x` of at least 4".
pub(super) fn need(model: &Lowered, part: &Constraint) -> String {
    let (subject, terms) = (Subject::of(model, part), &model.terms);
    let (bound, words) = match part.condition {
        _ if model.origins[part.origin].is_formula => return "needs to hold".to_owned(),
        Condition::Whole => return "needs a whole number".to_owned(),
        Condition::Within(None, None) => return "needs its terms to be defined".to_owned(),
        Condition::Within(Some(lo), _) if part.is_equality() => (lo, "to be"),
        Condition::Within(Some(lo), Some(hi)) => {
            let (subject, lo) = subject.against(terms, lo);
            return format!("needs {subject} between {lo} and {}", limit(terms, hi));
        }
        Condition::Within(Some(lo), None) => (lo, if lo.strict { "above" } else { "of at least" }),
        Condition::Within(None, Some(hi)) => (hi, if hi.strict { "below" } else { "of at most" }),
    };
    let words = match subject {
        Subject::Difference(_) => words.replace("of at", "to be at"),
        Subject::Side(_) => words.to_owned(),
    };
    let (subject, limit) = subject.against(terms, bound);
    format!("needs {subject} {words} {limit}")
}
