//! Reads the new value of a constant, as a user types it.

use crate::diagnostic::{Diagnostic, Span};
use crate::minibex::Change;
use crate::syntax::{Expr, ExprKind, Statement, StatementKind};
use crate::{compile_text, parse};

/// A change whose value is a constant of the modelling language, or a range of two.
pub fn read(name: &str, value: &str) -> Result<Change, Box<Diagnostic>> {
    let refuse = |why: &str| {
        let message = format!("the new value of `{name}` is not a number or a range");
        Box::new(Diagnostic::error(Span::default(), message).note(why))
    };
    let (model, errors) = parse::text(&format!("const value = {value}\n;"));
    if let Some(error) = errors.iter().find(|found| found.is_error()) {
        return Err(refuse(&error.message));
    }
    let Ok(
        [
            Statement {
                kind: StatementKind::Const(_, term),
                ..
            },
        ],
    ) = <[Statement; 1]>::try_from(model.statements)
    else {
        return Err(refuse("it holds a statement"));
    };
    let ends: [Expr; 2] = match term.kind {
        ExprKind::Array(ends) => (ends.try_into()).map_err(|_| refuse("a range has two ends"))?,
        _ => [term.clone(), term],
    };
    // By itself it can use none of the model's names, and its ends must be in order.
    match compile_text(&format!("var value in [{}, {}];", ends[0], ends[1])) {
        Ok(_) => Ok(Change {
            name: name.to_owned(),
            ends,
        }),
        Err(errors) => Err(refuse(&errors[0].message.replace(" of `value`", ""))),
    }
}
