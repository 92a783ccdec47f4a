//! What lets a model derive `serde`'s traits although an array is too long for them.
//!
//! A derive can be imported under any name, so it cannot be recognised. A long array therefore
//! always gets `serde`'s attributes, and its struct a derive that makes them legal.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::Target;
use super::attribute::{Plain, is_word, unless};

/// `serde` implements its traits for arrays up to this length.
const LONGEST: usize = 32;

pub(super) fn is_long(shape: &[usize]) -> bool {
    shape.iter().any(|&size| size > LONGEST)
}

/// The attributes of a long array. Each gives way to a function that the user has chosen, in the
/// field's `own` attributes or in those of the `model`.
pub(super) fn field(target: &Target, model: &[Plain], own: &[Plain]) -> TokenStream {
    let directed = |key: &str, function: &str| {
        let is_choice = |item: &Vec<_>| is_word(item.first(), "with") || is_word(item.first(), key);
        // The crate `serde_with` writes a `with` for `serde_as` on a field, and for `apply` on a struct.
        let of_field = own.iter().filter(|attribute| {
            attribute.is("serde_as")
                || attribute.is("serde") && attribute.arguments().iter().any(is_choice)
        });
        let rivals = of_field.chain(model.iter().filter(|attribute| attribute.is("apply")));
        let key = format_ident!("{key}");
        let path = format!("{}::{function}", target.name);
        unless(rivals, quote!(serde(#key = #path)))
    };
    let write = directed("serialize_with", "__serialize_array");
    let read = directed("deserialize_with", "__deserialize_array");
    quote!(#write #read)
}

/// The attribute of a struct that has a long array.
pub(super) fn structure(Target { krate, .. }: &Target) -> TokenStream {
    quote!(#[derive(#krate::__generated::AllowSerdeAttributes)])
}

/// The functions that [`field`] names. They belong to the struct, since `serde` takes a path as a
/// string, in which `$crate` cannot stand.
pub(super) fn functions(Target { krate, name, .. }: &Target) -> TokenStream {
    quote!(#krate::__generated::array_functions!(#name);)
}
