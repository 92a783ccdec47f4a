//! Drops the names that the translation made and nothing came to use.

use rustc_hash::FxHashSet;

use super::build::visit;
use crate::syntax::{Expr, ExprKind, Keyword, Name, Statement, StatementKind};

pub fn prune(statements: &mut Vec<Statement>) {
    sweep(statements, &mut FxHashSet::default());
}

/// Works backwards, since a name is used only after it is declared.
fn sweep(statements: &mut Vec<Statement>, used: &mut FxHashSet<String>) {
    statements.reverse();
    statements.retain_mut(|statement| {
        match &mut statement.kind {
            StatementKind::Let(name, body) | StatementKind::Function { name, body, .. } => {
                if !used.contains(&name.text) {
                    return false;
                }
                note(body, used);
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
