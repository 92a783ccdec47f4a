//! The last stage: Rust code. It cannot fail, since a faulty model gives its errors and a stub.

mod attribute;
mod call;
mod include;
mod item;
mod names;
mod report;
mod serial;
mod tables;

use call::Call;
pub use include::include;
use proc_macro2::{Ident, TokenStream};
use quote::quote;
pub use report::{Message, Source, report};
use rustc_hash::FxHashMap;

use crate::check::check;
use crate::diagnostic::{Diagnostic, Span};
use crate::lower::lower_after;
use crate::{Compiled, limits, parse, select, syntax};

/// The struct that is to be generated.
pub struct Target {
    /// The path of the `icsp` crate.
    pub krate: TokenStream,
    /// `pub` or the like, or nothing.
    pub visibility: TokenStream,
    /// Its name.
    pub name: Ident,
}

/// Expands `icsp!`. The first token is the path of the `icsp` crate.
pub fn expand(input: TokenStream) -> TokenStream {
    let mut input = input.into_iter();
    let krate: TokenStream = input.next().into_iter().collect();
    let call = Call::new(input.collect());
    let parse::Parsed { models, are_named } = parse::models(&call.text);
    let mut places = FxHashMap::<String, Span>::default();
    let mut code = TokenStream::new();
    for (model, mut errors) in models {
        errors.extend(names::clashes(&model, &call.text));
        let visibility = model
            .visibility
            .map(|span| call.tokens(span))
            .unwrap_or_default();
        let target = |name| Target {
            krate: krate.clone(),
            visibility,
            name,
        };
        if !are_named {
            let target = target(Ident::new("Model", proc_macro2::Span::call_site()));
            let items = emit(&target, &model, errors, &call);
            return quote!({ #items Model::DOMAIN });
        }
        let name = model.name.as_ref().and_then(|name| {
            let first = *places.entry(name.text.clone()).or_insert(name.span);
            let found = match first == name.span {
                true => names::identifier(name, &call),
                false => Err(crate::lower::declared_twice(name, first).into()),
            };
            found.map_err(|error| errors.push(*error)).ok()
        });
        code.extend(match name {
            Some(name) => emit(&target(name), &model, errors, &call),
            None => report(&select(errors, &model.settings), &call),
        });
    }
    code
}

/// The items for one model, of which the parser has reported `errors`.
pub fn emit(
    target: &Target,
    model: &syntax::Model,
    errors: Vec<Diagnostic>,
    source: &dyn Source,
) -> TokenStream {
    let outcome = Compiled::new(lower_after(model, errors));
    let (lowered, mut diagnostics) = match &outcome {
        Ok(compiled) => (&compiled.lowered, examine(compiled, model)),
        Err((lowered, errors)) => (&**lowered, errors.clone()),
    };
    let fields = item::fields(lowered, source, &mut diagnostics);
    let diagnostics = select(diagnostics, &model.settings);
    let compiled = outcome
        .as_ref()
        .ok()
        .filter(|_| !diagnostics.iter().any(Diagnostic::is_error));

    let attributes = item::attributes(&model.attributes, source);
    let conditions = attribute::plain(&attributes)
        .into_iter()
        .filter(|attribute| attribute.is("cfg"))
        .map(|attribute| attribute.tokens());
    let fault = diagnostics.first().filter(|_| compiled.is_none());
    let fault = fault.and_then(|error| source.messages(error).first().map(report::error));
    let structure = item::structure(target, &attributes, &fields, fault.as_ref());
    let implementations = item::implementations(target, &fields, compiled);
    let messages = report(&diagnostics, source);
    quote! {
        #structure
        #(#[#conditions])*
        const _: () = { #messages #implementations };
    }
}

/// The errors and warnings of a model that has been scheduled.
fn examine(compiled: &Compiled, model: &syntax::Model) -> Vec<Diagnostic> {
    let size = compiled
        .objective_tables()
        .unwrap_or(compiled.tables())
        .slots();
    if size > limits::EMITTED {
        let first = model.statements.first().map(|statement| statement.span);
        let span = model
            .name
            .as_ref()
            .map(|name| name.span)
            .or(first)
            .unwrap_or_default();
        let message = format!(
            "this model has {size} variables and primitive constraints, past the limit of {} for \
             one that is compiled in",
            limits::EMITTED
        );
        return vec![Diagnostic::error(span, message).help("load it from a file at run time")];
    }
    check(compiled, None, None).diagnostics
}
