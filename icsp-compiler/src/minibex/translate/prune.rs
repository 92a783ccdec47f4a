//! Drops the names that the translation made and nothing came to use.

use rustc_hash::FxHashSet;

use super::build::visit;
use crate::syntax::{Expr, ExprKind, Keyword, Name, Statement, StatementKind};

/// Returns the names that are used.
pub fn prune(statements: &mut Vec<Statement>) -> FxHashSet<String> {
    let mut used = FxHashSet::default();
    sweep(statements, &mut used);
    used
}

/// Works backwards, since a name is used only after it is declared.
fn sweep(statements: &mut Vec<Statement>, used: &mut FxHashSet<String>) {
    statements.reverse();
    statements.retain_mut(|statement| {
        match &mut statement.kind {
            StatementKind::Let(name, _) | StatementKind::Function { name, .. }
                if !used.contains(&name.text) =>
            {
                return false;
            }
            StatementKind::Let(_, body) => note(body, used),
            StatementKind::Function {
                parameters, body, ..
            } => {
                let mut inside = FxHashSet::default();
                note(body, &mut inside);
                for parameter in parameters {
                    inside.remove(&parameter.text);
                }
                used.extend(inside);
            }
            // Ranges and sizes use plain constants only, which stay.
            StatementKind::Declare(declared) if declared.keyword == Keyword::Const => {
                return used.contains(&declared.names[0].name.text);
            }
            StatementKind::Constraint(_, term) | StatementKind::Objective(_, term) => {
                note(term, used);
            }
            StatementKind::For(_, body) => sweep(body, used),
            _ => {}
        }
        true
    });
    statements.reverse();
}

fn note(term: &Expr, used: &mut FxHashSet<String>) {
    visit(term, &mut |part| {
        if let ExprKind::Name(text) | ExprKind::Call(Name { text, .. }, _) = &part.kind
            && !used.contains(text)
        {
            used.insert(text.clone());
        }
    });
}
