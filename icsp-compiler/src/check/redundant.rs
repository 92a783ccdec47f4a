//! The warning for a constraint that the declared ranges imply.

use rustc_hash::FxHashMap;

use crate::diagnostic::{Diagnostic, Lint, Span};
use crate::exact::Evaluation;
use crate::lower::{Condition, Constraint, Lowered};
use crate::term::Node;

/// Whether a constraint bounds a variable by the very ends of its range, which may be no floats.
fn repeats_range(model: &Lowered, constraint: &Constraint) -> bool {
    let (Node::Variable(slot), Condition::Within(lo, hi)) =
        (model.terms.node(constraint.term), constraint.condition)
    else {
        return false;
    };
    let mut bounds = [lo, hi]
        .into_iter()
        .zip(model.variables[slot as usize].ends);
    bounds.all(|(bound, end)| bound.is_none_or(|bound| !bound.strict && Some(bound.value) == end))
}

/// A warning for each statement that evaluation on the declared ranges proves, in every round.
pub(super) fn always_holding(model: &Lowered) -> Vec<Diagnostic> {
    let ranges: Vec<_> = model.variables.iter().map(|it| it.range.outer).collect();
    let known = Evaluation::new(&model.terms, &ranges);
    let mut statements = FxHashMap::<Span, bool>::default();
    for constraint in &model.constraints {
        let origin = &model.origins[constraint.origin];
        // An origin with no sides is a declared range, which cannot be taken away.
        *statements.entry(origin.span).or_insert(true) &= !origin.sides.is_empty()
            && (known.holds(constraint) || repeats_range(model, constraint));
    }
    let warning = |span| {
        Diagnostic::warning(Lint::AlwaysHolds, span, "this constraint always holds")
            .label("no value in the declared ranges breaks it")
            .help("remove it, or put `ensure` before it to have it proved in every build")
    };
    statements
        .into_iter()
        .filter(|it| it.1)
        .map(|it| warning(it.0))
        .collect()
}
