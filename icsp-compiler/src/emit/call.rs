//! A macro call's tokens, written out as a text for the parser, with the way back to each token.

use proc_macro2::{Delimiter, Group, Spacing, TokenStream, TokenTree};

use super::report::{Message, Source};
use crate::diagnostic::{Diagnostic, Span};

pub(super) struct Call {
    pub text: String,
    /// In the order of the text.
    places: Vec<Place>,
}

/// A token of the call, or one bracket.
struct Place {
    written: Span,
    span: proc_macro2::Span,
    /// The token, or at an opening bracket the whole group.
    tree: Option<TokenTree>,
    /// The index of the place behind `tree`.
    next: usize,
}

impl Call {
    pub fn new(tokens: TokenStream) -> Self {
        let mut call = Self {
            text: String::new(),
            places: Vec::new(),
        };
        // Each open group: its remaining tokens, its opening place, and how it closes.
        let mut open = vec![(tokens.into_iter().peekable(), None)];
        while let Some((tokens, _)) = open.last_mut() {
            match tokens.next() {
                Some(TokenTree::Group(group)) => {
                    let (opener, closer) = brackets(&group);
                    let end = (call.places.len(), closer, group.span_close());
                    open.push((group.stream().into_iter().peekable(), Some(end)));
                    call.join_plus_minus(group.span_open());
                    call.push(opener, group.span_open(), Some(group.into()), true);
                }
                Some(token) => call.token(token, tokens.peek()),
                None => {
                    if let Some((_, Some((start, closer, span)))) = open.pop() {
                        call.push(closer, span, None, true);
                        call.places[start].next = call.places.len();
                    }
                }
            }
        }
        call
    }

    fn push(&mut self, text: &str, span: proc_macro2::Span, tree: Option<TokenTree>, gap: bool) {
        let written = Span::new(self.text.len(), self.text.len() + text.len());
        self.places.push(Place {
            written,
            span,
            tree,
            next: self.places.len() + 1,
        });
        self.text.push_str(text);
        self.text.push_str(if gap { " " } else { "" });
    }

    /// Writes a token. Rust cuts `**`, `.5` and `1.e-3` into several, which must be joined again.
    fn token(&mut self, token: TokenTree, next: Option<&TokenTree>) {
        let is_next = |sign| matches!(next, Some(TokenTree::Punct(next)) if next.as_char() == sign);
        let mut text = token.to_string();
        let gap = match &token {
            TokenTree::Punct(punct) => match punct.as_char() {
                '.' => !(is_next('.') || is_next('=') || self.takes_dot(next)),
                '*' if is_next('*') => false,
                '+' | '-' => !(self.text.ends_with(".e") || self.text.ends_with(".E")),
                '/' => true,
                _ => punct.spacing() == Spacing::Alone,
            },
            TokenTree::Ident(_) => {
                !(matches!(text.as_str(), "e" | "E")
                    && self.text.ends_with('.')
                    && (is_next('+') || is_next('-')))
            }
            _ if text.starts_with(|digit: char| digit.is_ascii_digit()) => true,
            // Only another macro makes a literal with a sign.
            _ if text.starts_with('-') => {
                text = format!("({text})");
                true
            }
            _ => {
                text = "\"\"".to_owned();
                true
            }
        };
        if text == "." && matches!(next, Some(TokenTree::Ident(_))) && !self.text.ends_with('.') {
            let joined = self.text.trim_end().len();
            self.text.truncate(joined);
        }
        self.join_plus_minus(token.span());
        self.push(&text, token.span(), Some(token), gap);
    }

    /// Joins the last two tokens if the source has them as ` +- `, which the parser warns of. Only a
    /// running macro knows where its tokens stand.
    fn join_plus_minus(&mut self, next: proc_macro2::Span) {
        let [.., before, plus, minus] = &mut self.places[..] else {
            return;
        };
        let touch = |a: proc_macro2::Span, b: proc_macro2::Span| {
            let (end, start) = (a.unwrap().end(), b.unwrap().start());
            (end.line(), end.column()) == (start.line(), start.column())
        };
        let is_joint =
            matches!(&plus.tree, Some(TokenTree::Punct(it)) if it.spacing() == Spacing::Joint);
        if is_joint
            && self.text.ends_with(" + - ")
            && proc_macro::is_available()
            && !touch(before.span, plus.span)
            && !touch(minus.span, next)
        {
            self.text.remove(plus.written.end as usize);
            minus.written = Span::new(plus.written.end as usize, plus.written.end as usize + 1);
        }
    }

    /// Whether a dot that is about to be written belongs to `next`, as it does unless it ends `..`.
    fn takes_dot(&self, next: Option<&TokenTree>) -> bool {
        matches!(next, Some(TokenTree::Ident(_) | TokenTree::Literal(_)))
            && !self.text.ends_with('.')
    }

    /// The indices of the places that a stretch of the text touches.
    fn touched(&self, span: Span) -> std::ops::Range<usize> {
        let first = self
            .places
            .partition_point(|place| place.written.end <= span.start);
        first
            ..self
                .places
                .partition_point(|place| place.written.start < span.end)
    }

    /// The first and the last token of a stretch. Stable Rust cannot join them.
    fn ends(&self, span: Span) -> [proc_macro2::Span; 2] {
        let touched = self.touched(span);
        [
            touched.start,
            touched.end.saturating_sub(1).max(touched.start),
        ]
        .map(|index| {
            let place = self.places.get(index).or(self.places.last());
            place.map_or_else(proc_macro2::Span::call_site, |place| place.span)
        })
    }
}

/// How a group opens and closes. A fragment that another macro passes on has no brackets of its
/// own, and gets round ones if it is a term with an operator.
fn brackets(group: &Group) -> (&'static str, &'static str) {
    match group.delimiter() {
        Delimiter::Parenthesis => ("(", ")"),
        Delimiter::Bracket => ("[", "]"),
        Delimiter::Brace => ("{", "}"),
        Delimiter::None => {
            let sign = |token| match token {
                TokenTree::Punct(punct) => punct.as_char(),
                _ => ' ',
            };
            let signs: String = group.stream().into_iter().map(sign).collect();
            let has_operator = signs.contains(['+', '-', '*', '/', '%', '^', '&', '|', '<', '>'])
                || signs.contains("==")
                || signs.contains("!=");
            // A loop's range, or statements.
            let is_more = signs.contains("..") || signs.contains(';');
            if has_operator && !is_more {
                ("(", ")")
            } else {
                ("", "")
            }
        }
    }
}

impl Source for Call {
    fn tokens(&self, span: Span) -> TokenStream {
        let touched = self.touched(span);
        let mut tokens = Vec::new();
        let mut index = touched.start;
        while index < touched.end {
            tokens.extend(self.places[index].tree.clone());
            index = self.places[index].next;
        }
        tokens.into_iter().collect()
    }

    fn locate(&self, span: Span) -> proc_macro2::Span {
        self.ends(span)[0]
    }

    fn messages(&self, diagnostic: &Diagnostic) -> Vec<Message> {
        let own = (diagnostic.primary.span, diagnostic.to_string());
        let others = diagnostic
            .secondary
            .iter()
            .map(|label| (label.span, label.text.clone()));
        let all = std::iter::once(own).chain(others);
        all.map(|(span, text)| Message {
            ends: self.ends(span),
            text,
        })
        .collect()
    }
}
