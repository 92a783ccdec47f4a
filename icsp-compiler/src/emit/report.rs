//! Diagnostics as Rust code, which is the only way that a macro can give them on stable Rust.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{quote, quote_spanned};

use crate::diagnostic::{Diagnostic, Lint, Severity, Span};

/// Where a model is written, as the Rust compiler knows it.
pub trait Source {
    /// The Rust tokens of an attribute.
    fn tokens(&self, span: Span) -> TokenStream;

    /// The place to give a name that is written at `span`.
    fn locate(&self, span: Span) -> proc_macro2::Span;

    /// A diagnostic, as one message or several.
    fn messages(&self, diagnostic: &Diagnostic) -> Vec<Message>;
}

/// One error or warning of the Rust compiler.
pub struct Message {
    /// The first and the last token that it points at.
    pub ends: [proc_macro2::Span; 2],
    /// What it says.
    pub text: String,
}

/// Items that make the Rust compiler show the diagnostics.
pub fn report(diagnostics: &[Diagnostic], source: &dyn Source) -> TokenStream {
    let mut code = TokenStream::new();
    for diagnostic in diagnostics {
        code.extend(
            source
                .messages(diagnostic)
                .iter()
                .map(|message| match diagnostic.severity {
                    Severity::Error => error(message),
                    Severity::Warning(lint) => warning(lint, message),
                }),
        );
    }
    code
}

/// Rust points from the first token of this call to its last.
pub(super) fn error(message: &Message) -> TokenStream {
    let [first, last] = message.ends;
    let mut text = Literal::string(&message.text);
    text.set_span(last);
    let body = quote_spanned!(last=> { #text });
    quote_spanned!(first=> ::core::compile_error! #body)
}

/// The use of a deprecated item is the one warning whose text a macro can choose.
fn warning(lint: Lint, message: &Message) -> TokenStream {
    let (name, text) = (lint.name(), &message.text);
    let note = format!("{text}\nnote: `#![icsp(allow({name}))]` in the model allows this");
    let defined = Ident::new(name, proc_macro2::Span::call_site());
    let used = Ident::new(name, message.ends[0]);
    quote! {
        const _: () = {
            #[deprecated = #note]
            const fn #defined() {}
            #used()
        };
    }
}
