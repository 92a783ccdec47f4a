//! Finds what a name or a call refers to, and says what may be meant if there is nothing.

use icsp_runtime::primitive::function::Form;

use super::Resolver;
use crate::diagnostic::{Diagnostic, Span};
use crate::lower::built_in::BuiltIn;
use crate::lower::functions::Call;
use crate::spelling::nearest;
use crate::syntax::{ExprKind, Name};
use crate::term::Callee;

impl Resolver<'_> {
    pub(super) fn name(&mut self, name: &str, span: Span) {
        if let Some(&binding) = self
            .scopes
            .local(name)
            .or_else(|| self.scopes.of_model(name))
        {
            self.bindings[binding].is_unused_let = false;
            return;
        }
        // Unrolling finds a name that is used too early, since in a `fn` that depends on the call.
        if matches!(name, "pi" | "inf") || self.resolved.places.contains_key(name) || self.is_full()
        {
            return;
        }
        if Callee::named(name).is_some()
            || BuiltIn::named(name).is_some()
            || self.resolved.functions.by_name.contains_key(name)
        {
            let error = Diagnostic::error(span, format!("`{name}` is a function"));
            return self.report(error.help(format!("call it, as in `{name}(x)`")));
        }
        // In a huge model only the first errors are worth a search of all its names.
        let places = &self.resolved.places;
        let searched = if places.len() * self.diagnostics.len() < 200_000 {
            usize::MAX
        } else {
            0
        };
        let mut of_model: Vec<_> = places
            .iter()
            .take(searched)
            .map(|(n, at)| (*at, *n))
            .collect();
        of_model.sort_unstable();
        let local = self.scopes.local_names().iter().copied();
        let known = local
            .chain(of_model.into_iter().map(|(_, name)| name))
            .chain(["pi", "inf"]);
        let help = match (name, nearest(name, known)) {
            (_, Some(meant)) => format!("did you mean `{meant}`?"),
            ("e" | "E", _) => "for Euler's number, write `exp(1)`".to_owned(),
            ("oo" | "infinity" | "INFINITY", _) => "write `inf`".to_owned(),
            _ => "declare it with `var`, `param`, `const` or `let`".to_owned(),
        };
        self.report(Diagnostic::error(span, format!("`{name}` is not declared")).help(help));
    }

    pub(super) fn call(&mut self, name: &Name, given: usize, span: Span) {
        let functions = &mut self.resolved.functions;
        let (wanted, form) = if let Some(&callee) = functions.by_name.get(name.text.as_str()) {
            if let Some(caller) = self.function {
                functions.all[caller].calls.push(Call {
                    callee,
                    span,
                    is_certain: self.folds == 0,
                });
            }
            let function = &mut functions.all[callee];
            function.is_called = true;
            if given == function.parameters.len() || matches!(function.body.kind, ExprKind::Error) {
                return;
            }
            let names: Vec<_> = function.parameters.iter().map(Name::to_string).collect();
            (names.len(), names.join(", "))
        } else if let Some(row) = Callee::named(&name.text) {
            let wanted = row.function().arity;
            if given == wanted || given > wanted && row.is_symmetric() {
                return;
            }
            (
                wanted,
                if wanted == 1 {
                    "x"
                } else if row.is_symmetric() {
                    "a, b"
                } else if row.form() == Form::Remainder {
                    "x, divisor"
                } else {
                    "y, x"
                }
                .into(),
            )
        } else if let Some((_, form)) = BuiltIn::named(&name.text) {
            if given == form.split(',').count() {
                return;
            }
            (form.split(',').count(), form.into())
        } else {
            return self.unknown_function(name);
        };
        let noun = if wanted == 1 { "argument" } else { "arguments" };
        let message = format!("`{name}` takes {wanted} {noun}, but is given {given}");
        self.report(Diagnostic::error(span, message).help(format!("write `{name}({form})`")));
    }

    fn unknown_function(&mut self, name: &Name) {
        if self.is_full() {
            return;
        }
        let text = name.text.as_str();
        let (message, help) = if text == "log" {
            let help = "write `ln` for the natural logarithm, or `log10` or `log2`";
            ("`log` does not say its base".to_owned(), help.to_owned())
        } else if self.scopes.local(text).is_some() || self.resolved.places.contains_key(text) {
            let help = format!("to multiply, write `{name} * (…)`; to index, write `{name}[…]`");
            (format!("`{name}` is not a function"), help)
        } else if matches!(text, "sum" | "product") {
            (
                format!("`{name}` needs an index"),
                format!("write `{name}(j in 0..n, u[j])`"),
            )
        } else {
            let own = self
                .resolved
                .functions
                .all
                .iter()
                .map(|function| function.name.text.as_str());
            let known = own
                .chain(Callee::all().map(|it| it.function().name))
                .chain(BuiltIn::names())
                .chain(["sum", "product"]);
            let help = match text {
                "pow" | "powi" | "powf" => "write `x^y`".to_owned(),
                "sqr" | "square" => "write `x^2`".to_owned(),
                "signum" => "did you mean `sign`? It is 0 at 0".to_owned(),
                "prod" => "did you mean `product`?".to_owned(),
                _ => match nearest(&text.replace("arc", "a"), known) {
                    Some(meant) => format!("did you mean `{meant}`?"),
                    None => format!("define it, as in `fn {name}(x) = …;`"),
                },
            };
            (format!("there is no function `{name}`"), help)
        };
        self.report(Diagnostic::error(name.span, message).help(help));
    }
}
