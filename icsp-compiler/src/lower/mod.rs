//! The second stage: resolves names, unrolls loops, expands functions and folds constants.

mod arrays;
mod blocks;
mod built_in;
mod clauses;
mod conditions;
mod constrain;
mod declare;
mod derivative;
mod evaluate;
mod formula;
mod functions;
mod given;
mod lookup;
mod model;
mod resolve;
mod round;
mod scope;
mod truth;
mod undefined;
mod unroll;
mod value;

pub use given::{Fit, Given};
pub use model::{
    Block, Bound, Clause, Condition, Constraint, Declared, Lowered, Objective, Origin, Variable,
};
pub(crate) use resolve::declared_twice;
pub use round::Round;

use crate::diagnostic::Diagnostic;
use crate::stack::with_room;
use crate::syntax;

/// Lowers a model, and gives its errors and warnings. After an error, the lowered model is good for
/// its declared names only.
pub fn lower(model: &syntax::Model) -> (Lowered, Vec<Diagnostic>) {
    lower_after(model, Vec::new())
}

/// The same for a model of which the parser has reported `diagnostics`.
pub(crate) fn lower_after(
    model: &syntax::Model,
    mut diagnostics: Vec<Diagnostic>,
) -> (Lowered, Vec<Diagnostic>) {
    with_room(|| {
        let (resolved, found) = resolve::resolve(&model.statements);
        diagnostics.extend(found);
        let lowered = unroll::unroll(model, &resolved, &mut diagnostics);
        (lowered, diagnostics)
    })
}
