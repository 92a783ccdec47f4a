//! Blocks whose constraints do not simply hold: the branches of an `if` on unknowns, and quantifiers.

use std::rc::Rc;

use icsp_runtime::Interval;
use icsp_runtime::tables::{self, Role};

use super::formula::Formula;
use super::model::{Block, Variable};
use super::unroll::Unroller;
use super::value::Value;
use crate::diagnostic::{Diagnostic, Span};
use crate::limits;
use crate::syntax::{Expr, Name, Quantifier, Range, Statement};
use crate::term::{Node, Term, rewrite, subterms};

/// With more bound variables than this, the instances of a `forall` are not at all its corners.
const CORNERS: usize = 3;

/// A block around the statement in hand.
pub(super) struct Frame {
    pub kind: Around,
    /// Its constraints so far.
    pub parts: Vec<Formula>,
}

pub(super) enum Around {
    /// The branch in which a condition has this value.
    Branch(Rc<Formula>, bool),
    /// A quantifier, its variables, and the ranged constants that stand for them in a claim.
    Quantifier(Quantifier, Vec<Variable>, Vec<(Term, Term)>),
}

impl<'a> Unroller<'a> {
    /// Gathers the constraints of some statements.
    fn framed(
        &mut self,
        kind: Around,
        span: Span,
        run: impl FnOnce(&mut Self) -> Option<()>,
    ) -> Option<Vec<Formula>> {
        if self.frames.len() == limits::NESTING {
            let message = format!(
                "this is past the limit of {} conditions on unknowns, one within another",
                limits::NESTING
            );
            let help = "each `else if` counts: write the cases as `any(…)`, or with `interp`";
            return self.fail(Diagnostic::error(span, message).help(help));
        }
        self.frames.push(Frame {
            kind,
            parts: Vec::new(),
        });
        let outcome = run(self);
        let frame = self.frames.pop()?;
        outcome.map(|()| frame.parts)
    }

    /// An `if` statement, from one of its conditions on.
    pub fn branches(
        &mut self,
        label: Option<&'a Name>,
        branches: &'a [(Expr, Vec<Statement>)],
        otherwise: &'a [Statement],
        span: Span,
    ) -> Option<()> {
        for (place, (written, body)) in branches.iter().enumerate() {
            let condition = match self.choose(|this| this.formula(written))? {
                Formula::Known(false) => continue,
                Formula::Known(true) => return self.block(body),
                condition => Rc::new(condition),
            };
            let rest =
                |this: &mut Self| this.branches(None, &branches[place + 1..], otherwise, span);
            let yes = self.framed(
                Around::Branch(condition.clone(), true),
                written.span,
                |this| this.block(body),
            )?;
            let no = self.framed(Around::Branch(condition.clone(), false), written.span, rest)?;
            if yes.is_empty() && no.is_empty() {
                return Some(());
            }
            let formula = Formula::If(condition, Box::new([yes, no].map(Formula::all)));
            return self.require(label, &format_args!("if {written} {{ … }}"), formula, span);
        }
        self.block(otherwise)
    }

    /// A bound variable. Its range is constant, and bounded.
    fn bound_variable(&mut self, name: &Name, range: &'a Range) -> Option<Variable> {
        let what = "the range of a bound variable";
        let ends = [&range.lo, &range.hi].map(|end| match self.evaluate(end)? {
            Value::Infinity { .. } => {
                let error = Diagnostic::error(end.span, format!("{what} must be bounded"));
                self.fail(error.help("write a number here"))
            }
            value => self.as_number(&value, end, what),
        });
        let (lo, hi) = (ends[0]?, ends[1]?);
        let terms = &mut self.model.terms;
        let (least, most) = (
            terms.constant(lo)?.enclosure(),
            terms.constant(hi)?.enclosure(),
        );
        let outer = least.hull(most);
        let (fault, help) = match terms.order(lo, hi) {
            _ if !outer.is_bounded() => ("is beyond the floats", "narrow it"),
            Some(order) if order.is_gt() => ("is reversed", "put the lower bound first"),
            None => (
                "has ends that are too close to be ordered",
                "write both the same way, or widen it",
            ),
            Some(_) => {
                let inner = Interval::new(least.hi(), most.lo()).unwrap_or(Interval::EMPTY);
                let range = tables::Variable {
                    role: Role::Real,
                    outer,
                    inner,
                };
                let term = if lo == hi { lo } else { terms.local(outer) };
                return Some(Variable {
                    name: name.text.clone(),
                    declared: 0,
                    range,
                    ends,
                    term,
                });
            }
        };
        self.fail(
            Diagnostic::error(range.span, format!("the range of `{name}` {fault}")).help(help),
        )
    }

    pub fn quantified(
        &mut self,
        label: Option<&'a Name>,
        quantifier: Quantifier,
        names: &'a [(Name, Range)],
        body: &'a [Statement],
        span: Span,
    ) -> Option<()> {
        let locals: Vec<_> = names
            .iter()
            .map(|(name, range)| self.bound_variable(name, range))
            .collect();
        let mut locals: Vec<_> = locals.into_iter().collect::<Option<_>>()?;
        let mark = self.scopes.enter_block();
        for ((name, _), local) in names.iter().zip(&locals) {
            self.scopes.bind(&name.text, Some(Value::Term(local.term)));
        }
        locals.retain(|it| self.model.terms.constant(it.term).is_none());
        let parts = self.framed(
            Around::Quantifier(quantifier, locals.clone(), Vec::new()),
            span,
            |this| this.block(body),
        );
        self.scopes.leave(mark);
        let parts = parts?;
        if parts.is_empty() {
            return Some(());
        }
        let formula = self.close(
            quantifier == Quantifier::Forall,
            locals,
            Formula::all(parts),
        );
        let names: Vec<_> = names
            .iter()
            .map(|(name, range)| format!("{name} in {range}"))
            .collect();
        self.require(
            label,
            &format_args!("{quantifier} {} {{ … }}", names.join(", ")),
            formula,
            span,
        )
    }

    /// The formula of a block.
    fn close(&mut self, is_universal: bool, mut locals: Vec<Variable>, body: Formula) -> Formula {
        let mut constraints = Vec::new();
        self.flatten(&body, &mut constraints);
        constraints.retain(|it| !it.is_implied);
        let terms = &self.model.terms;
        let all = subterms(terms, constraints.iter().map(|it| it.term));
        self.work += all.len() as u64;
        locals.retain(|it| all.binary_search(&it.term).is_ok());
        let Some(first) = locals.first().map(|it| it.term) else {
            return body;
        };
        // Its own bound variables, and those of the blocks in it, were made after all its inputs but for
        // the ends of measurements.
        let is_input = |&it: &Term| match terms.node(it) {
            Node::Local(_) => it < first,
            node => matches!(node, Node::Variable(_)),
        };
        let inputs: Vec<_> = all.into_iter().filter(is_input).collect();
        let (truth, block) = (self.truth(&body, true), self.model.blocks.len() as u32);
        // Only the block's own search decides the blocks in it.
        let terms = &mut self.model.terms;
        let all = subterms(terms, [truth]);
        let bodies = rewrite(terms, &all, &mut |terms, _, copy| match terms.node(copy) {
            Node::Quantified(_, body, _) => Some(body),
            _ => None,
        });
        let truth = terms.quantified(block, *bodies.get(&truth).unwrap_or(&truth), &inputs);
        let is_nested = self
            .frames
            .iter()
            .any(|it| matches!(it.kind, Around::Quantifier(..)));
        let instances = if is_universal && !is_nested {
            self.instances(&locals, &body)
        } else {
            Vec::new()
        };
        let locals = locals.iter().map(|it| (it.term, it.range)).collect();
        self.model.blocks.push(Block {
            is_universal,
            locals,
            inputs,
            constraints,
        });
        Formula::Block(truth, Box::new(body), instances)
    }

    /// The body of a `forall` at the centre of its ranges and at their corners, where propagation can use it.
    fn instances(&mut self, locals: &[Variable], body: &Formula) -> Vec<Formula> {
        let terms = &mut self.model.terms;
        let two = terms.number(2.into());
        let values = |it: &Variable| {
            let [lo, hi] = it.ends.map(|end| end.unwrap_or(two));
            let sum = terms.add(lo, hi);
            [lo, hi, terms.div(sum, two)]
        };
        let values: Vec<_> = locals.iter().map(values).collect();
        let corners = 1 << locals.len().min(CORNERS);
        let instance = |corner: usize| {
            let choice = |place: usize| {
                if corner == corners {
                    2
                } else {
                    corner >> (place % CORNERS) & 1
                }
            };
            let pairs: Vec<_> = (0..locals.len())
                .map(|it| (locals[it].term, values[it][choice(it)]))
                .collect();
            body.mapped(&mut |term| self.replaced(term, &pairs))
        };
        (0..=corners).map(instance).collect()
    }

    /// A claim as one about the whole model: under each condition, and for every value of each `forall`.
    pub fn in_frames(&mut self, mut claim: Formula, span: Span) -> Option<Formula> {
        for place in (0..self.frames.len()).rev() {
            claim = match &self.frames[place].kind {
                Around::Branch(condition, taken) => {
                    let mut branches = [claim, Formula::Known(true)];
                    branches.rotate_left(usize::from(!taken));
                    Formula::If(condition.clone(), Box::new(branches))
                }
                Around::Quantifier(Quantifier::Exists, ..) => {
                    let error = Diagnostic::error(span, "`ensure` cannot stand in `exists`");
                    return self.fail(
                        error.help("move it out: a claim is about the model's own variables"),
                    );
                }
                Around::Quantifier(_, locals, known) => {
                    let (locals, mut pairs) = (locals.clone(), known.clone());
                    for local in &locals[pairs.len()..] {
                        pairs.push((
                            local.term,
                            self.hidden_variable(local.name.clone(), span, local),
                        ));
                    }
                    let claim = claim.mapped(&mut |term| self.replaced(term, &pairs));
                    self.frames[place].kind = Around::Quantifier(Quantifier::Forall, locals, pairs);
                    claim
                }
            };
        }
        Some(claim)
    }
}
