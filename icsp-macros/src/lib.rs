//! The procedural macros of icsp. Use them through the `icsp` crate, which passes its own path.

use proc_macro::TokenStream;

/// `icsp!`, with the path of the `icsp` crate in front of its input.
#[proc_macro]
pub fn models(input: TokenStream) -> TokenStream {
    icsp_compiler::emit::expand(input.into()).into()
}

/// `include_model!`, with the path of the `icsp` crate in front of its input.
#[proc_macro]
pub fn included(input: TokenStream) -> TokenStream {
    icsp_compiler::emit::include(input.into()).into()
}

/// Derives nothing, and lets a struct hold `#[serde(…)]` whether or not it derives `serde`'s traits.
#[proc_macro_derive(AllowSerdeAttributes, attributes(serde))]
pub fn allow_serde_attributes(_: TokenStream) -> TokenStream {
    TokenStream::new()
}
