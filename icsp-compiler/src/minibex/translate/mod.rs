//! From a Minibex tree to the syntax tree that every model shares.
//!
//! Vectors and matrices become scalar terms here, and each index is checked, so that an error
//! speaks of the file as it is written. A loop or sum is *kept* where it can be, which leaves a
//! converted model short. Where a round's shape or index needs the loop's value, the attempt stops
//! with [`Stop::Unroll`] and that loop is translated again, round by round.

mod bounds;
mod build;
mod built_in;
mod calls;
mod constants;
mod constraints;
mod declarations;
mod ends;
mod facts;
mod image;
mod matrix;
mod names;
mod prune;
mod rounds;
mod subscripts;
mod terms;

use std::collections::BTreeMap;

use facts::Facts;
use names::{Binding, Frame};
use rustc_hash::{FxHashMap, FxHashSet};

use super::change::{Change, Changeable};
use super::tree::Item;
use crate::diagnostic::{Diagnostic, Lint, Span};
use crate::limits;
use crate::syntax::{Expr, Model, Sense, Statement, StatementKind};

enum Stop {
    Error(Box<Diagnostic>),
    /// The kept loop at this level must be unrolled.
    Unroll(usize),
}

impl From<Diagnostic> for Stop {
    fn from(error: Diagnostic) -> Self {
        Self::Error(Box::new(error))
    }
}

type Step<T> = Result<T, Stop>;

fn fail<T>(span: Span, message: impl Into<String>) -> Step<T> {
    Err(Diagnostic::error(span, message).into())
}

#[derive(Default)]
struct Translator<'t> {
    /// The statements of the innermost kept `for`, or of the model.
    statements: Vec<Statement>,
    /// The constants, variables and functions.
    globals: FxHashMap<&'t str, Binding<'t>>,
    frame: Frame<'t>,
    /// Each name in the file, which a made-up name must avoid.
    written: FxHashSet<&'t str>,
    /// The last suffix that was added to each made-up name.
    suffixes: FxHashMap<String, usize>,
    facts: Facts,
    /// How many kept loops and sums are open.
    levels: usize,
    /// The level of the innermost kept sum, inside which there is no place for a statement.
    sum: Option<usize>,
    /// The loops that must be unrolled, by the place of their index.
    unrolled: FxHashSet<Span>,
    /// The names that constraints of the form `t = e` define, and whether each is used.
    temporaries: BTreeMap<Span, (&'t str, bool)>,
    /// Where each scalar variable is among the model's statements.
    scalars: FxHashMap<String, usize>,
    /// Each variable that `integer` made an `int`, with that as a constraint. It is written only if
    /// nothing else uses the variable, which would otherwise get a warning for that.
    integers: Vec<(String, Statement)>,
    /// The changes to each constant with a `*` that is still to come, in their order.
    changes: FxHashMap<&'t str, Vec<&'t Change>>,
    changeable: Vec<Changeable>,
    /// Whether some statement may turn out to be unused.
    untidy: bool,
    /// The levels of brackets and calls that are open.
    depth: usize,
    /// The operations that are open, which bounds how deep each walk over a term recurses.
    height: usize,
    steps: u64,
    allowed_steps: u64,
}

#[derive(Default)]
pub struct Translation {
    /// After an error it is not whole.
    pub model: Model,
    pub diagnostics: Vec<Diagnostic>,
    pub changeable: Vec<Changeable>,
}

impl From<Diagnostic> for Translation {
    fn from(error: Diagnostic) -> Self {
        Self {
            diagnostics: vec![error],
            ..Self::default()
        }
    }
}

/// `words` are the file's names, with repeats.
pub fn translate<'t>(
    items: &'t [Item<'t>],
    changes: &'t [Change],
    words: impl Iterator<Item = &'t str>,
    tokens: usize,
) -> Translation {
    let mut translator = Translator {
        written: words.collect(),
        // What the file spells out is free: the limit is on what repeating it adds.
        allowed_steps: limits::UNROLLED + 2 * tokens as u64,
        ..Translator::default()
    };
    for item in items {
        if let Item::Constant {
            symbol,
            mutable: true,
            ..
        } = item
        {
            translator.changes.insert(symbol.name.text, Vec::new());
        }
    }
    for change in changes {
        match translator.changes.get_mut(change.stem()) {
            Some(list) => list.push(change),
            None => return change.stray().into(),
        }
    }
    let mut diagnostics = Vec::new();
    for item in items {
        let mark = translator.statements.len();
        let Err(stop) = translator.item(item) else {
            continue;
        };
        let Stop::Error(error) = stop else {
            unreachable!("each kept loop catches its own level")
        };
        diagnostics.push(*error);
        translator.statements.truncate(mark);
        // After a bad declaration, each use of its name would be an error too.
        let spent = translator.steps > translator.allowed_steps;
        if spent || diagnostics.len() == limits::ERRORS || !matches!(item, Item::Constraint(_)) {
            break;
        }
    }
    if diagnostics.is_empty() {
        let unused = translator.temporaries.iter().filter(|(_, (_, used))| !used);
        diagnostics.extend(unused.take(limits::ERRORS).map(|(span, (name, _))| {
            let message = format!("`{name}` is not declared, so this constrains nothing");
            Diagnostic::warning(Lint::UnusedLet, *span, message)
                .label("it names the term on the right, and is never used")
                .help("if it is an unknown, declare it under `variables`")
        }));
    }
    let mut statements = translator.statements;
    if translator.untidy {
        let used = prune::prune(&mut statements);
        let unused = translator.integers.into_iter();
        let unused = unused.filter(|(name, _)| !used.contains(name));
        statements.extend(unused.map(|(_, statement)| statement));
    }
    Translation {
        model: Model {
            statements,
            ..Model::default()
        },
        diagnostics,
        changeable: translator.changeable,
    }
}

impl<'t> Translator<'t> {
    fn item(&mut self, item: &'t Item<'t>) -> Step<()> {
        match item {
            Item::Constant {
                symbol,
                mutable,
                value,
            } => self.constant(symbol, *mutable, value),
            Item::Variable(symbol, range) => self.variable(symbol, range.as_ref()),
            Item::Function(function) => self.function(function),
            Item::Minimize(term) => {
                let objective = self.scalar(term)?;
                self.push(
                    StatementKind::Objective(Sense::Minimize, objective),
                    term.span,
                );
                Ok(())
            }
            Item::Constraint(constraint) => self.constraint(constraint),
        }
    }

    fn push(&mut self, kind: StatementKind, span: Span) {
        self.statements.push(Statement { kind, span });
    }

    /// A term that was just copied, after a charge for its bulk.
    fn charged(&mut self, copy: Expr) -> Step<Expr> {
        self.spend_on_copies(&copy, 1, copy.span)?;
        Ok(copy)
    }

    /// Charges for what copies of a term take beyond those of an ordinary element.
    fn spend_on_copies(&mut self, term: &Expr, copies: usize, span: Span) -> Step<()> {
        self.spend(build::bulk(term).saturating_mul(copies), span)
    }

    /// Charges for terms that are about to be made.
    fn spend(&mut self, terms: usize, span: Span) -> Step<()> {
        self.steps = self.steps.saturating_add(terms as u64);
        if self.steps <= self.allowed_steps {
            return Ok(());
        }
        let limit = limits::UNROLLED;
        fail(
            span,
            format!("written out in full, this model passes the limit of {limit} terms"),
        )
    }
}
