//! Declarations: the variables, their ranges, and constants.

use icsp_runtime::Interval;
use icsp_runtime::tables::{self, Role};

use super::constrain::Side;
use super::evaluate::quote;
use super::formula::Formula;
use super::model::{Declared, Variable};
use super::unroll::Unroller;
use super::value::{Value, describe};
use crate::diagnostic::{Diagnostic, Lint, Span};
use crate::limits;
use crate::syntax::{Comparison, Declaration, Declarator, Expr, Keyword, Name, Range};
use crate::term::{Freedom, Term};

/// A declared range, with the values of its bounds for some part of an array.
#[derive(Clone, Copy)]
struct Bounds<'b> {
    written: &'b Range,
    lo: &'b Value,
    hi: &'b Value,
}

/// The floats from `lo` to `hi`, if there are any.
fn between(lo: f64, hi: f64) -> Interval {
    Interval::new(lo, hi).unwrap_or(Interval::EMPTY)
}

impl<'a> Unroller<'a> {
    pub fn declare(&mut self, declaration: &'a Declaration, span: Span) -> Option<()> {
        if !self.scopes.is_outermost() {
            for one in declaration.names.iter() {
                self.scopes.bind(&one.name.text, None);
            }
            return self.step(span).and(None);
        }
        let written = declaration.range.as_deref();
        let values =
            written.and_then(|range| self.evaluate(&range.lo).zip(self.evaluate(&range.hi)));
        let bounds = written
            .zip(values.as_ref())
            .map(|(written, (lo, hi))| Bounds { written, lo, hi });
        let mut is_sound = written.is_none() || bounds.is_some();
        for declarator in &declaration.names {
            let name = &declarator.name;
            if self.scopes.of_model(&name.text).is_some() {
                is_sound = false;
                continue;
            }
            let shape = self.shape(declarator);
            self.model.declared.push(Declared {
                name: name.clone(),
                keyword: declaration.keyword,
                // The stub of a faulty model still has the field, with the right dimensions.
                shape: shape
                    .clone()
                    .unwrap_or_else(|| vec![0; declarator.sizes.len().min(limits::DIMENSIONS)]),
                first: self.model.variables.len(),
                range: written.map(|range| range.span),
                attributes: declaration.attributes.clone(),
            });
            if shape.is_none() && declarator.sizes.is_empty() {
                // The stub of a scalar has no size to make zero, so it needs its variable.
                self.variable(name.text.clone());
            }
            let value = shape.map(|shape| {
                let fitting =
                    bounds.filter(|bounds| self.fits(*bounds, declarator, &shape).is_some());
                is_sound &= fitting.is_some() == bounds.is_some();
                self.elements(name.text.clone(), &shape, fitting, &mut is_sound)
            });
            is_sound &= self.bind(&name.text, value).is_some();
        }
        is_sound.then_some(())
    }

    /// The sizes that a declarator gives.
    fn sizes(&mut self, declarator: &'a Declarator) -> Option<Vec<usize>> {
        self.check_dimensions(declarator.sizes.len(), declarator.name.span)?;
        let sizes = declarator.sizes.iter().map(|expr| {
            let size = self.whole(expr, "an array's size")?;
            usize::try_from(size).ok().or_else(|| {
                let message = format!("`{}` cannot have {size} elements", declarator.name);
                self.fail(Diagnostic::error(expr.span, message).help("give it a size of 0 or more"))
            })
        });
        sizes.collect::<Vec<_>>().into_iter().collect()
    }

    /// The same for new variables, which must stay within the limit.
    fn shape(&mut self, declarator: &'a Declarator) -> Option<Vec<usize>> {
        let shape = self.sizes(declarator)?;
        // An empty row counts as an element, so that a generated struct has a size that Rust takes.
        let count = shape
            .iter()
            .fold(1usize, |count, &size| count.saturating_mul(size.max(1)));
        if count <= limits::VARIABLES.saturating_sub(self.model.variables.len()) {
            return Some(shape);
        }
        let (name, limit) = (&declarator.name, limits::VARIABLES);
        let message = format!("`{name}` takes the model past the limit of {limit} variables");
        self.fail(Diagnostic::error(name.span, message))
    }

    /// Fails unless each bound is one value, or has one for each element.
    fn fits(&mut self, bounds: Bounds<'_>, declarator: &Declarator, shape: &[usize]) -> Option<()> {
        for (bound, expr) in [
            (bounds.lo, &bounds.written.lo),
            (bounds.hi, &bounds.written.hi),
        ] {
            if !bound.shape().is_empty() && bound.shape() != shape {
                let (given, name, wanted) =
                    (describe(bound.shape()), &declarator.name, describe(shape));
                let message = format!("this bound is {given}, but `{name}` is {wanted}");
                let help = "give one bound for all the elements, or one for each";
                return self.fail(Diagnostic::error(expr.span, message).help(help));
            }
        }
        Some(())
    }

    /// Makes the variables of the name that was declared last.
    fn elements(
        &mut self,
        name: String,
        shape: &[usize],
        bounds: Option<Bounds<'_>>,
        is_sound: &mut bool,
    ) -> Value {
        let Some((&size, inner)) = shape.split_first() else {
            let term = self.variable(name);
            *is_sound &= bounds.is_none_or(|bounds| self.confine(term, bounds).is_some());
            return Value::Term(term);
        };
        if size > 0 && inner.contains(&0) {
            return Value::hollow(size, self.elements(name, inner, None, is_sound));
        }
        let items = (0..size).map(|place| {
            let bounds = bounds.map(|all| Bounds {
                lo: all.lo.item(place),
                hi: all.hi.item(place),
                ..all
            });
            self.elements(format!("{name}[{place}]"), inner, bounds, is_sound)
        });
        Value::array(items.collect(), &self.model.terms)
    }

    fn variable(&mut self, name: String) -> Term {
        let declared = self.model.declared.len() - 1;
        let (role, freedom) = match self.model.declared[declared].keyword {
            Keyword::Var => (Role::Real, Freedom::Unknown),
            Keyword::Int => (Role::Integer, Freedom::Unknown),
            Keyword::Param => (Role::Parameter, Freedom::Parameter),
            Keyword::Const => (Role::Parameter, Freedom::Ranged),
        };
        let term = self
            .model
            .terms
            .variable(self.model.variables.len(), freedom);
        let range = tables::Variable {
            role,
            outer: Interval::ENTIRE,
            inner: Interval::ENTIRE,
        };
        self.model.variables.push(Variable {
            name,
            declared,
            range,
            ends: [None; 2],
            term,
        });
        self.is_used.push(false);
        term
    }

    /// A ranged constant that the model does not declare, with the range of another variable.
    pub fn hidden_variable(&mut self, text: String, span: Span, like: &Variable) -> Term {
        self.model.declared.push(Declared {
            name: Name {
                text: text.clone(),
                span,
            },
            keyword: Keyword::Const,
            shape: Vec::new(),
            first: self.model.variables.len(),
            range: Some(span),
            attributes: Vec::new(),
        });
        let (slot, term) = (self.model.variables.len(), self.variable(text));
        let variable = &mut self.model.variables[slot];
        (variable.ends, variable.range) = (
            like.ends,
            tables::Variable {
                role: Role::Parameter,
                ..like.range
            },
        );
        term
    }

    /// Gives the variable that was made last its range. A bound that is no number widens the range
    /// to all its values, and becomes a constraint.
    fn confine(&mut self, variable: Term, bounds: Bounds<'_>) -> Option<()> {
        let Bounds { written, .. } = bounds;
        let (lo, hi) = self
            .as_side(bounds.lo, &written.lo)
            .zip(self.as_side(bounds.hi, &written.hi))?;
        let slot = self.model.variables.len() - 1;
        let what = format!("the range of `{}`", self.model.variables[slot].name);
        self.check_range(lo, hi, &what, written.span)?;
        let is_whole = self.model.variables[slot].range.role == Role::Integer;
        let [outer_lo, inner_lo] = self.lower_bound(lo, &written.lo, is_whole, false)?;
        let [outer_hi, inner_hi] = self.lower_bound(hi, &written.hi, is_whole, true)?;
        let outer = between(outer_lo, -outer_hi);
        if outer.is_empty() {
            let (fault, help) = match is_whole {
                true => (
                    "holds no whole number",
                    "widen it, or declare a real unknown with `var`",
                ),
                false => ("is empty", "put the lower bound first"),
            };
            return self
                .fail(Diagnostic::error(written.span, format!("{what} {fault}")).help(help));
        }
        // A proof may rely on a range holding some number, even if it holds no float.
        let inner = between(inner_lo, -inner_hi);
        if let (Side::Term(lo), Side::Term(hi), true) = (lo, hi, inner.is_empty() && !is_whole)
            && [lo, hi]
                .iter()
                .all(|&end| self.model.terms.constant(end).is_some())
            && self.model.terms.order(lo, hi).is_none()
        {
            let message = format!("the ends of {what} are too close to tell which is lower");
            let help = "write both the same way, or widen the range";
            return self.fail(Diagnostic::error(written.span, message).help(help));
        }
        let range = &mut self.model.variables[slot].range;
        (range.outer, range.inner) = (outer, inner);
        let is_number = |&term: &Term| self.model.terms.constant(term).is_some();
        self.model.variables[slot].ends = [lo, hi].map(|end| end.term().filter(is_number));

        let mut origin = None;
        for (bound, op) in [(lo, Comparison::AtLeast), (hi, Comparison::AtMost)] {
            if matches!(bound, Side::Term(term) if self.model.terms.constant(term).is_none()) {
                let (term, condition) = self.link(Side::Term(variable), op, bound, written.span)?;
                let text = quote(format_args!(
                    "{} in {written}",
                    self.model.variables[slot].name
                ));
                let origin = *origin.get_or_insert_with(|| {
                    self.add_origin(None, text.into(), Vec::new(), written.span)
                });
                let mut parts = Vec::new();
                self.flatten(&Formula::atom(term, condition), &mut parts);
                self.add_parts(parts, origin, false);
                self.is_used[slot] = true;
                self.has_moving_range.insert(variable);
            }
        }
        Some(())
    }

    /// A lower bound rounded outward and inward. An upper bound is one of the negated variable.
    fn lower_bound(
        &mut self,
        bound: Side,
        expr: &Expr,
        is_whole: bool,
        negate: bool,
    ) -> Option<[f64; 2]> {
        let Side::Term(term) = bound else {
            return Some([f64::NEG_INFINITY; 2]);
        };
        if let Some(value) = self.model.terms.constant(term) {
            let value = if negate { value.neg() } else { value.clone() };
            let enclosure = if is_whole { value.ceil() } else { value }.enclosure();
            return Some([enclosure.lo(), enclosure.hi()]);
        }
        let values = self.values(term);
        if values.is_empty() {
            return self.fail(undefined(expr));
        }
        let least = if negate { -values.hi() } else { values.lo() };
        Some([if is_whole { least.ceil() } else { least }; 2])
    }

    /// The value of `const NAME = value`.
    pub fn constant(&mut self, declarator: &'a Declarator, expr: &'a Expr) -> Option<Value> {
        let (sizes, value) = self.sizes(declarator).zip(self.evaluate(expr))?;
        let name = &declarator.name;
        if !sizes.is_empty() && sizes != value.shape() {
            let (wanted, given) = (describe(&sizes), describe(value.shape()));
            let message = format!("`{name}` is declared as {wanted}, but this is {given}");
            return self.fail(Diagnostic::error(expr.span, message).help("leave out the sizes"));
        }
        let variable = match value.freedom(&self.model.terms) {
            Freedom::Unknown => "an unknown",
            Freedom::Parameter => "a parameter",
            _ if matches!(value, Value::Term(term) | Value::Cancelled(term) if self.values(term).is_empty()) =>
            {
                return self.fail(undefined(expr));
            }
            _ => return Some(value),
        };
        let message = format!("the constant `{name}` depends on {variable}");
        self.fail(Diagnostic::error(expr.span, message).help(format!("write `let {name} = …;`")))
    }

    pub fn unused_unknowns(&self) -> Vec<Diagnostic> {
        let unknowns = self.model.declared.iter().filter(|declared| {
            matches!(declared.keyword, Keyword::Var | Keyword::Int)
                && !declared.name.text.starts_with('_')
        });
        let warning = |declared: &Declared| {
            let mut unused = (declared.first..)
                .take(declared.count())
                .filter(|&v| !self.is_used[v]);
            let first = &self.model.variables[unused.next()?].name;
            let what = match unused.count() {
                others if others + 1 == declared.count() => format!("`{}`", declared.name),
                0 => format!("`{first}`"),
                others => format!("`{first}` and {others} more of `{}`", declared.name),
            };
            let message = format!("no constraint uses {what}");
            let warning = Diagnostic::warning(Lint::UnusedUnknown, declared.name.span, message);
            Some(warning.help("constrain it, or remove it"))
        };
        unknowns.filter_map(warning).collect()
    }

    /// Puts the variables in the order of the tables' slots.
    pub fn order_variables(&mut self) {
        let model = &mut self.model;
        let rank = |declared: &Declared| match declared.keyword {
            Keyword::Var | Keyword::Int => 0,
            Keyword::Param => 1,
            Keyword::Const => 2,
        };
        model
            .variables
            .sort_by_key(|variable| rank(&model.declared[variable.declared]));
        model.declared.sort_by_key(rank);
        let mut slot = 0;
        for (place, declared) in model.declared.iter_mut().enumerate() {
            declared.first = slot;
            for variable in &mut model.variables[slot..slot + declared.count()] {
                variable.declared = place;
                model.terms.renumber(variable.term, slot);
                slot += 1;
            }
        }
    }
}

fn undefined(expr: &Expr) -> Diagnostic {
    Diagnostic::error(expr.span, format!("`{}` is undefined", quote(expr)))
        .help("look for a division by zero, or a function outside its domain")
}
