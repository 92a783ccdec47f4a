//! A model's struct and what it implements.

use proc_macro2::{Ident, Literal, TokenStream, TokenTree};
use quote::{ToTokens, quote};

use super::attribute::{Plain, is_word, plain, unless};
use super::names::identifier;
use super::report::{Source, report};
use super::{Target, serial, tables};
use crate::Compiled;
use crate::diagnostic::Diagnostic;
use crate::lower::{Declared, Lowered};
use crate::syntax::{Attribute, Keyword};

/// An unknown or a parameter, as a field.
pub(super) struct Field<'a> {
    declared: &'a Declared,
    name: Ident,
    attributes: Vec<TokenStream>,
    /// The error for each `cfg` inside a `cfg_attr`, which shows where it would remove the field.
    refusals: TokenStream,
}

fn has_long_array(fields: &[Field<'_>]) -> bool {
    fields
        .iter()
        .any(|field| serial::is_long(&field.declared.shape))
}

/// The fields that Rust can have. Each of the others adds to `errors`.
pub(super) fn fields<'a>(
    model: &'a Lowered,
    source: &dyn Source,
    errors: &mut Vec<Diagnostic>,
) -> Vec<Field<'a>> {
    let declared = model
        .declared
        .iter()
        .filter(|declared| declared.keyword != Keyword::Const);
    let field = |declared: &'a Declared| {
        let name = identifier(&declared.name, source)
            .map_err(|error| errors.push(*error))
            .ok()?;
        let mut attributes = attributes(&declared.attributes, source);
        let mut refusals = TokenStream::new();
        let (removers, others): (Vec<_>, Vec<_>) = plain(&attributes)
            .into_iter()
            .partition(|attribute| attribute.is("cfg"));
        if !removers.is_empty() {
            attributes = others.iter().map(Plain::tokens).collect();
            let error = Diagnostic::error(declared.name.span, "a variable cannot have `cfg`")
                .help("put it on the whole model");
            if removers.iter().any(|cfg| cfg.conditions.is_empty()) {
                errors.push(error);
            } else {
                let removes = removers.iter().map(|cfg| {
                    let (counts, keeps) = (cfg.condition(), cfg.arguments().concat());
                    quote!(all(#counts, not(#(#keeps)*)))
                });
                let error = report(&[error], source);
                refusals = quote!(#[cfg(any(#(#removes,)* false))] #error);
            }
        }
        Some(Field {
            declared,
            name,
            attributes,
            refusals,
        })
    };
    declared.filter_map(field).collect()
}

/// What is inside each `#[…]`.
pub(super) fn attributes(attributes: &[Attribute], source: &dyn Source) -> Vec<TokenStream> {
    let tokens = |attribute: &Attribute| match attribute {
        Attribute::Doc(text) => quote!(doc = #text),
        Attribute::Rust(span) => source.tokens(*span),
    };
    attributes.iter().map(tokens).collect()
}

pub(super) fn is_named(attribute: &TokenStream, name: &str) -> bool {
    matches!(attribute.clone().into_iter().next(), Some(TokenTree::Ident(first)) if first == name)
}

/// The attributes, with `otherwise` as the docs if they hold none.
fn documented(attributes: &[TokenStream], otherwise: &str) -> TokenStream {
    let has_docs = attributes
        .iter()
        .any(|attribute| is_named(attribute, "doc"));
    let docs = (!has_docs).then(|| quote!(#[doc = #otherwise]));
    quote!(#docs #(#[#attributes])*)
}

/// The traits that every model derives, but for those that its own attributes derive already.
fn derives(own: &[Plain]) -> TokenStream {
    let (mut always, mut otherwise) = (Vec::new(), TokenStream::new());
    for (module, name) in [
        ("clone", "Clone"),
        ("marker", "Copy"),
        ("fmt", "Debug"),
        ("cmp", "PartialEq"),
    ] {
        let is_rival = |attribute: &&Plain| {
            attribute.is("derive")
                && attribute
                    .arguments()
                    .iter()
                    .any(|path| is_word(path.last(), name))
        };
        let path = code(&format!("::core::{module}::{name}"));
        let mut rivals = own.iter().filter(is_rival).peekable();
        match rivals.peek() {
            None => always.push(path),
            Some(_) => otherwise.extend(unless(rivals, quote!(derive(#path)))),
        }
    }
    // Beside `Copy` in one list, `Clone` is derived as a plain copy.
    quote!(#[derive(#(#always),*)] #otherwise)
}

fn code(text: &str) -> TokenStream {
    text.parse().expect("the emitter writes whole tokens")
}

/// The struct. Its fields lie in the order of their slots, so that a field's address gives its slot.
///
/// In a faulty model a size of zero may stand for one that is not known. It is written as one of
/// the model's errors, `fault`: Rust shows that once, and then finds no index out of bounds.
pub(super) fn structure(
    target: &Target,
    attributes: &[TokenStream],
    fields: &[Field<'_>],
    fault: Option<&TokenStream>,
) -> TokenStream {
    let (krate, visibility, name) = (&target.krate, &target.visibility, &target.name);
    let own = plain(attributes);
    let derives = derives(&own);
    let stored = has_long_array(fields).then(|| serial::structure(target));
    let attributes = documented(
        attributes,
        "A box: an interval for each unknown and parameter.",
    );
    // Names such as `Kp` are the mathematics' own. An `allow` that is not needed could meet a `forbid`.
    let is_odd = |field: &Field<'_>| {
        field.declared.name.text.contains(char::is_uppercase)
            || field.declared.name.text.contains("__")
    };
    let allow = fields
        .iter()
        .any(is_odd)
        .then(|| quote!(#[allow(non_snake_case)]));
    let fields = fields.iter().map(
        |Field {
             declared,
             name,
             attributes,
             ..
         }| {
            let stored = serial::is_long(&declared.shape)
                .then(|| serial::field(target, &own, &plain(attributes)));
            let attributes = documented(
                attributes,
                match declared.keyword {
                    Keyword::Var => "A real unknown.",
                    Keyword::Int => "A whole unknown.",
                    _ => "A parameter.",
                },
            );
            let sizes = declared
                .shape
                .iter()
                .rev()
                .map(|&size| match (size, fault) {
                    (0, Some(fault)) => fault.clone(),
                    _ => Literal::usize_unsuffixed(size).into_token_stream(),
                });
            let kind = sizes.fold(
                quote!(#krate::Interval),
                |item, size| quote!([#item; #size]),
            );
            quote!(#attributes #stored pub #name: #kind)
        },
    );
    quote! {
        #attributes
        #allow
        #derives
        #stored
        #[repr(C)]
        #visibility struct #name { #(#fields,)* }
    }
}

/// `DOMAIN`, `Display` and `Model`. Without a compiled model they are a stub, which keeps the code
/// that uses a faulty model from failing too.
pub(super) fn implementations(
    target: &Target,
    fields: &[Field<'_>],
    model: Option<&Compiled>,
) -> TokenStream {
    let Target {
        krate,
        visibility,
        name,
    } = target;
    let runtime = quote!(#krate::__generated);
    let tables = model.map(Compiled::tables);
    let names: Vec<_> = fields.iter().map(|field| &field.name).collect();
    let words: String = fields
        .iter()
        .flat_map(|field| [&field.declared.name.text, " "])
        .collect();
    let firsts: Vec<_> = fields.iter().map(|field| field.declared.first).collect();
    let ranges = fields.iter().map(|Field { declared, .. }| {
        let variables = tables.map_or(&[][..], |all| {
            &all.variables[declared.first..][..declared.count()]
        });
        code(&tables::ranges(variables, &declared.shape))
    });
    let [unknowns, count, slots, words_of_bits] = tables.map_or([0; 4], |all| {
        [all.unknowns, all.fields, all.slots(), all.seeds.len()]
    });

    // Each `static` is inside its function, so that only a program that calls it links it.
    let lend = |kind: TokenStream, value: Option<String>| match value.as_deref().map(code) {
        Some(value) => quote!({ use #runtime::*; static VALUE: #kind<'static> = #value; &VALUE }),
        None => quote!({ ::core::unreachable!() }),
    };
    let lend_tables = lend(quote!(Tables), tables.as_ref().map(tables::tables));
    let lend_labels = lend(quote!(Labels), model.map(tables::labels));
    let presolved = model.and_then(Compiled::presolved_tables).map(|all| {
        let lend_tables = lend(quote!(Tables), Some(tables::tables(&all)));
        quote!(fn search_tables() -> &'static #runtime::Tables<'static> #lend_tables)
    });
    let optional = |name: TokenStream, all: Option<icsp_runtime::tables::Tables<'_>>| {
        let lend_tables = lend(quote!(Tables), Some(tables::tables(&all?)));
        Some(quote! {
                    fn #name() -> ::core::option::Option<&'static #runtime::Tables<'static>> {
                        ::core::option::Option::Some(#lend_tables)
                    }
        })
    };
    let objective = optional(
        quote!(objective_tables),
        model.and_then(Compiled::objective_tables),
    );
    let slack = optional(quote!(slack_tables), model.and_then(Compiled::slack_tables));
    let listing = model.map(Compiled::to_string).unwrap_or_default();
    let refusals = fields.iter().map(|field| &field.refusals);
    let stored = has_long_array(fields).then(|| serial::functions(target));
    quote! {
        #(#refusals)*
        #stored

        impl #name {
            /// The declared ranges, rounded outward.
            #visibility const DOMAIN: Self = {
                use #runtime::Interval;
                Self { #(#names: #ranges,)* }
            };
        }

        #[automatically_derived]
        impl ::core::fmt::Display for #name {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                #runtime::display(#words, &[#(&self.#names),*], f)
            }
        }

        #[automatically_derived]
        impl #krate::Model for #name {
            #[inline]
            fn listing(&self) -> &'static ::core::primitive::str {
                #listing
            }
        }

        #[automatically_derived]
        impl #runtime::Compiled for #name {
            const DECLARED: Self = Self::DOMAIN;
            type Unknowns = [#krate::Interval; #unknowns];
            type Fields = [#krate::Interval; #count];
            type Slots = [#krate::Interval; #slots];
            type Bits = [::core::primitive::u32; #words_of_bits];

            #[inline]
            fn tables() -> &'static #runtime::Tables<'static> #lend_tables

            #presolved
            #objective
            #slack

            fn labels() -> &'static #runtime::Labels<'static> #lend_labels

            #[inline]
            fn write_fields(&self, slots: &mut [#krate::Interval]) {
                use #runtime::Field;
                #(Field::write(&self.#names, slots, #firsts);)*
            }

            #[inline]
            fn read_fields(&mut self, slots: &[#krate::Interval]) {
                use #runtime::Field;
                #(Field::read(&mut self.#names, slots, #firsts);)*
            }
        }
    }
}
