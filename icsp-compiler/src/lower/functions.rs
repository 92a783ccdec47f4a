//! A model's `fn`s: which are recursive, and how much each takes to expand.

use rustc_hash::FxHashMap;

use crate::diagnostic::{Diagnostic, Span};
use crate::syntax::{Expr, Name};

pub(super) struct Function<'a> {
    pub name: &'a Name,
    pub parameters: &'a [Name],
    pub body: &'a Expr,
    pub calls: Vec<Call>,
    /// The steps that one expansion takes at the least. At first it leaves out the calls.
    pub steps: u64,
    /// Whether its expansion is known to end.
    pub ends: bool,
    pub is_called: bool,
}

/// A call in a function's body.
#[derive(Clone, Copy)]
pub(super) struct Call {
    pub callee: usize,
    pub span: Span,
    /// Whether each expansion makes it, as it does outside sums and products.
    pub is_certain: bool,
}

#[derive(Default)]
pub(super) struct Functions<'a> {
    pub all: Vec<Function<'a>>,
    pub by_name: FxHashMap<&'a str, usize>,
}

impl<'a> Functions<'a> {
    pub fn add(&mut self, name: &'a Name, parameters: &'a [Name], body: &'a Expr) {
        self.by_name.entry(&name.text).or_insert(self.all.len());
        let calls = Vec::new();
        self.all.push(Function {
            name,
            parameters,
            body,
            calls,
            steps: 0,
            ends: false,
            is_called: false,
        });
    }

    /// Finishes each function after those that it calls, and gives an error for each cycle.
    pub fn settle(&mut self) -> Vec<Diagnostic> {
        let mut callers = vec![Vec::new(); self.all.len()];
        for (caller, function) in self.all.iter().enumerate() {
            for call in function.calls.iter() {
                callers[call.callee].push((caller, call.is_certain));
            }
        }
        let mut waiting: Vec<usize> = self
            .all
            .iter()
            .map(|function| function.calls.len())
            .collect();
        let mut ready: Vec<usize> = (0..waiting.len()).filter(|&f| waiting[f] == 0).collect();
        while let Some(callee) = ready.pop() {
            self.all[callee].ends = true;
            for &(caller, is_certain) in &callers[callee] {
                let steps = if is_certain {
                    self.all[callee].steps
                } else {
                    0
                };
                self.all[caller].steps = self.all[caller].steps.saturating_add(steps);
                waiting[caller] -= 1;
                if waiting[caller] == 0 {
                    ready.push(caller);
                }
            }
        }
        // Each function that is left calls another, so a walk among them comes to a cycle.
        let mut walks = vec![None; self.all.len()];
        let mut errors = Vec::new();
        for start in 0..self.all.len() {
            let mut caller = start;
            while walks[caller].is_none()
                && let Some(call) = self.all[caller]
                    .calls
                    .iter()
                    .find(|c| !self.all[c.callee].ends)
            {
                walks[caller] = Some(start);
                if walks[call.callee] == Some(start) {
                    errors.push(self.recursion(caller, call));
                }
                caller = call.callee;
            }
        }
        errors
    }

    fn recursion(&self, caller: usize, call: &Call) -> Diagnostic {
        let mut message = format!("`{}` calls itself", self.all[call.callee].name);
        if caller != call.callee {
            message += &format!(" through `{}`", self.all[caller].name);
        }
        Diagnostic::error(call.span, message)
            .help("a `fn` is expanded in place: repeat with `sum`, `product` or `for`")
    }
}
