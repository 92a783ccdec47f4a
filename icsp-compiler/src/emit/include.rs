//! `include_model!`: a model's file, compiled in.

use std::path::PathBuf;

use proc_macro2::{Group, Literal, TokenStream, TokenTree};
use quote::quote;

use super::item::is_named;
use super::report::{Message, Source};
use super::{Target, emit};
use crate::diagnostic::{Diagnostic, Span};
use crate::printable::printable_except;
use crate::syntax::{Attribute, Model};
use crate::{file, parse};

/// A model's file, and the call that names it.
struct Included {
    /// It is `None` if it could not be read.
    file: Option<file::Source>,
    /// The call's own attributes. Their spans count from [`Self::BEYOND`].
    attributes: Vec<TokenStream>,
    /// Rust can point only into Rust, so each message points at the path and gives the file's line.
    path: proc_macro2::Span,
}

impl Included {
    /// A place past the end of any text.
    const BEYOND: usize = crate::limits::SOURCE_BYTES + 1;

    /// Gives a model the attributes of the call, whose `icsp(…)` adds to the file's own.
    fn decorate(&self, model: &mut Model, errors: &mut Vec<Diagnostic>) {
        for (place, attribute) in (Self::BEYOND..).zip(&self.attributes) {
            let span = Span::new(place, place);
            if !is_named(attribute, "icsp") {
                model.attributes.push(Attribute::Rust(span));
                continue;
            }
            let (Model { settings, .. }, faults) = parse::text(&format!("#![{attribute}]"));
            errors.extend(
                faults
                    .iter()
                    .map(|fault| Diagnostic::error(span, fault.to_string())),
            );
            model.settings.allow_infeasible |= settings.allow_infeasible;
            model.settings.allowed.extend(settings.allowed);
            model.settings.budget = settings.budget.or(model.settings.budget);
        }
    }
}

impl Source for Included {
    fn tokens(&self, span: Span) -> TokenStream {
        if let Some(place) = span.range().start.checked_sub(Self::BEYOND) {
            return self.attributes[place].clone();
        }
        let text = self
            .file
            .as_ref()
            .map_or("", |file| &file.text[span.range()]);
        let error =
            |_| quote!(doc = ::core::compile_error!("an attribute in the file is not Rust"));
        text.parse().unwrap_or_else(error)
    }

    fn locate(&self, _: Span) -> proc_macro2::Span {
        self.path
    }

    fn messages(&self, diagnostic: &Diagnostic) -> Vec<Message> {
        let text = match &self.file {
            Some(file) if diagnostic.primary.span.range().start < Self::BEYOND => {
                file.describe(diagnostic)
            }
            _ => diagnostic.to_string(),
        };
        vec![Message {
            ends: [self.path; 2],
            text: printable_except(&text, &['\n']),
        }]
    }
}

/// Expands `include_model!`, whose wrapper passes `$crate ([attribute]…) (visibility) Name "path"`.
pub fn include(input: TokenStream) -> TokenStream {
    use TokenTree::{Group as Brackets, Ident};
    let input: Vec<_> = input.into_iter().collect();
    let [
        krate,
        Brackets(attributes),
        Brackets(visibility),
        Ident(name),
        path,
    ] = &input[..]
    else {
        return quote!(::core::compile_error!("write `include_model!(pub Name, \"path\")`"););
    };
    let target = Target {
        krate: quote!(#krate),
        visibility: visibility.stream(),
        name: name.clone(),
    };
    let (file, mut model, mut errors, tracker) = match open(path) {
        Ok((file, full)) => {
            let (model, errors) = file.parse();
            // This makes the file an input of the crate, so that a change to it starts a rebuild.
            let full = Literal::string(&full.to_string_lossy());
            (
                Some(file),
                model,
                errors,
                quote!(
                    const _: &[::core::primitive::u8] = ::core::include_bytes!(#full);
                ),
            )
        }
        Err(why) => (
            None,
            Model::default(),
            vec![Diagnostic::error(Span::default(), why)],
            quote!(),
        ),
    };
    let source = Included {
        file,
        attributes: inside(attributes),
        path: path.span(),
    };
    source.decorate(&mut model, &mut errors);
    let items = emit(&target, &model, errors, &source);
    quote!(#tracker #items)
}

/// What is in each of the brackets that a group holds.
fn inside(list: &Group) -> Vec<TokenStream> {
    let inside = |tree| match tree {
        TokenTree::Group(brackets) => brackets.stream(),
        other => other.into(),
    };
    list.stream().into_iter().map(inside).collect()
}

/// The file that a string literal names, and its full path.
fn open(literal: &TokenTree) -> Result<(file::Source, PathBuf), String> {
    let written = literal.to_string();
    let raw = written.strip_prefix('r').map(|raw| raw.trim_matches('#'));
    let quoted = raw
        .unwrap_or(&written)
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'));
    let name = match quoted {
        Some(name) if raw.is_some() => name.to_owned(),
        Some(name) if !name.replace(r"\\", "").contains('\\') => name.replace(r"\\", r"\"),
        _ => return Err(r"the path must be a string literal, with no escape but `\\`".to_owned()),
    };
    let root = std::env::var_os("CARGO_MANIFEST_DIR").map_or_else(|| ".".into(), PathBuf::from);
    let opened = std::path::absolute(root.join(&name))
        .and_then(|full| Ok((file::Source::open(&full)?, full)));
    match opened {
        Ok((file, full)) => Ok((file::Source { name, ..file }, full)),
        Err(error) => Err(format!(
            "cannot read `{name}`: {error}\nnote: the path starts at the folder of the crate's Cargo.toml"
        )),
    }
}
