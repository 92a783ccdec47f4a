//! Rust's attributes, with `cfg_attr` taken apart. A macro cannot tell whether a condition holds,
//! so what it adds for an attribute goes under that attribute's conditions.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::{ToTokens, quote};

/// An attribute that is no `cfg_attr`.
pub(super) struct Plain {
    /// Those of each `cfg_attr` around it.
    pub conditions: Vec<TokenStream>,
    trees: Vec<TokenTree>,
}

impl Plain {
    /// Whether its path ends in `name`.
    pub fn is(&self, name: &str) -> bool {
        let is_path = |tree: &&TokenTree| match tree {
            TokenTree::Punct(sign) => sign.as_char() == ':',
            other => matches!(other, TokenTree::Ident(_)),
        };
        is_word(self.trees.iter().take_while(is_path).last(), name)
    }

    /// The items between its brackets.
    pub fn arguments(&self) -> Vec<Vec<TokenTree>> {
        let Some(TokenTree::Group(brackets)) = self.trees.last() else {
            return Vec::new();
        };
        let is_comma = |tree: &_| matches!(tree, TokenTree::Punct(sign) if sign.as_char() == ',');
        let trees = ungrouped(brackets.stream());
        let items = trees.split(is_comma).filter(|item| !item.is_empty());
        items.map(<[_]>::to_vec).collect()
    }

    /// The condition under which it counts.
    pub fn condition(&self) -> TokenStream {
        let conditions = &self.conditions;
        quote!(all(#(#conditions,)* true))
    }

    /// What goes inside `#[…]`.
    pub fn tokens(&self) -> TokenStream {
        let (trees, condition) = (&self.trees, self.condition());
        match self.conditions[..] {
            [] => quote!(#(#trees)*),
            _ => quote!(cfg_attr(#condition, #(#trees)*)),
        }
    }
}

pub(super) fn is_word(tree: Option<&TokenTree>, word: &str) -> bool {
    matches!(tree, Some(TokenTree::Ident(found)) if found == word)
}

/// What is inside each `#[…]`, as plain attributes in their order.
pub(super) fn plain(attributes: &[TokenStream]) -> Vec<Plain> {
    let outermost = attributes.iter().rev().map(|attribute| Plain {
        conditions: Vec::new(),
        trees: ungrouped(attribute.clone()),
    });
    let (mut pending, mut found): (Vec<_>, _) = (outermost.collect(), Vec::new());
    while let Some(mut next) = pending.pop() {
        if !next.is("cfg_attr") {
            found.push(next);
            continue;
        }
        let mut items = next.arguments().into_iter();
        next.conditions
            .extend(items.next().map(TokenStream::from_iter));
        pending.extend(items.rev().map(|trees| Plain {
            conditions: next.conditions.clone(),
            trees,
        }));
    }
    found
}

/// An attribute that counts only where none of its `rivals` does.
pub(super) fn unless<'a>(
    rivals: impl Iterator<Item = &'a Plain>,
    attribute: impl ToTokens,
) -> TokenStream {
    let rivals: Vec<_> = rivals.map(Plain::condition).collect();
    match rivals[..] {
        [] => quote!(#[#attribute]),
        _ => quote!(#[cfg_attr(not(any(#(#rivals,)* false)), #attribute)]),
    }
}

/// The tokens, without the unseen brackets around a fragment that another macro passed on.
fn ungrouped(tokens: TokenStream) -> Vec<TokenTree> {
    let inside = |tree| match tree {
        TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
            ungrouped(group.stream())
        }
        other => vec![other],
    };
    tokens.into_iter().flat_map(inside).collect()
}
