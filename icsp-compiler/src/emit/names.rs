//! A model's names as Rust identifiers.

use std::panic::{AssertUnwindSafe, catch_unwind};

use proc_macro2::Ident;

use super::report::Source;
use crate::diagnostic::Diagnostic;
use crate::spelling::{continues_name, starts_name};
use crate::syntax::{self, Keyword, Name, StatementKind};

/// The keywords of every edition that `r#` turns into names.
const KEYWORDS: [&str; 48] = [
    "abstract", "as", "async", "await", "become", "box", "break", "const", "continue", "do", "dyn",
    "else", "enum", "extern", "false", "final", "fn", "for", "gen", "if", "impl", "in", "let",
    "loop", "macro", "match", "mod", "move", "mut", "override", "priv", "pub", "ref", "return",
    "static", "struct", "trait", "true", "try", "type", "typeof", "unsafe", "unsized", "use",
    "virtual", "where", "while", "yield",
];

/// The name of a field or a type, if Rust can spell it.
pub(super) fn identifier(name: &Name, source: &dyn Source) -> Result<Ident, Box<Diagnostic>> {
    let text = name.text.as_str();
    let is_word = text.starts_with(starts_name) && text.chars().all(continues_name);
    if !is_word || matches!(text, "_" | "self" | "Self" | "super" | "crate") {
        let error = Diagnostic::error(name.span, format!("`{text}` cannot be a name in Rust"));
        return Err(error.help("choose another name").into());
    }
    let span = source.locate(name.span);
    if KEYWORDS.contains(&text) {
        return Ok(Ident::new_raw(text, span));
    }
    // Rust's Unicode may be older than ours, and a panic is the only way in which it says so.
    catch_unwind(AssertUnwindSafe(|| Ident::new(text, span))).map_err(|_| {
        let message = format!("`{text}` has a letter that is too new for this version of Rust");
        let error = Diagnostic::error(name.span, message);
        error.help("choose another name, or update Rust").into()
    })
}

/// The errors for a macro call's public names that Rust code could not use as they are written.
pub(super) fn clashes(model: &syntax::Model, text: &str) -> Vec<Diagnostic> {
    let fields = model
        .statements
        .iter()
        .flat_map(|statement| match &statement.kind {
            StatementKind::Declare(all) if all.keyword != Keyword::Const => &all.names[..],
            _ => &[],
        });
    let names = model
        .name
        .iter()
        .chain(fields.map(|declarator| &declarator.name));
    let keywords = names
        .filter(|name| KEYWORDS.contains(&&text[name.span.range()]))
        .map(|name| {
            Diagnostic::error(name.span, format!("`{name}` is a Rust keyword"))
                .help(format!("write `r#{name}`, or choose another name"))
        });
    let hiding = model
        .name
        .iter()
        .filter(|name| name.text == "Model")
        .map(|name| {
            Diagnostic::error(
                name.span,
                "`Model` clashes with the trait that each model implements",
            )
            .help("choose another name")
        });
    keywords.chain(hiding).collect()
}
