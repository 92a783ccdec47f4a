//! Look-ups: `interp`, and an array at an index, constant or not.

use std::rc::Rc;

use icsp_runtime::tables::Role;

use super::arrays::Operand;
use super::evaluate::quote;
use super::formula::Formula;
use super::unroll::Unroller;
use super::value::{Array, Value};
use crate::diagnostic::Diagnostic;
use crate::syntax::Expr;
use crate::term::{Constant, Freedom, Node, Table, Term};

/// The arrays that a table is made from. They are kept, so that no other gets their address.
pub(super) type Sources = [Option<Rc<Array>>; 2];

impl<'a> Unroller<'a> {
    /// The table of some arrays, which is made once however many rounds use it.
    fn table(
        &mut self,
        arrays: [&Value; 2],
        make: impl FnOnce(&mut Self) -> Option<Table>,
    ) -> Option<u32> {
        let sources = arrays.map(|it| {
            if let Value::Array(array) = it {
                Some(array.clone())
            } else {
                None
            }
        });
        let key = sources.each_ref().map(|it| it.as_ref().map(Rc::as_ptr));
        if let Some(&(known, _)) = self.tables.get(&key) {
            return Some(known);
        }
        let table = make(self)?;
        let table = self.model.terms.add_table(table);
        self.tables.insert(key, (table, sources));
        Some(table)
    }

    fn numbers(&mut self, array: Operand<'_>, count: Option<usize>) -> Option<Vec<Term>> {
        let all = self.vector(array, count)?;
        all.into_iter()
            .map(|it| self.as_number(&Value::Term(it), array.1, "a table"))
            .collect()
    }

    pub fn interpolated(
        &mut self,
        x: Operand<'_>,
        xs: Operand<'_>,
        ys: Operand<'_>,
    ) -> Option<Term> {
        let at = self.scalar(x.0, x.1);
        let table = self.table([xs.0, ys.0], |this| {
            let across = this.numbers(xs, None)?;
            let (up, terms) = (this.numbers(ys, Some(across.len()))?, &this.model.terms);
            let falls = |pair: &[Term]| !terms.order(pair[0], pair[1]).is_some_and(|it| it.is_lt());
            let (message, help) = match across.windows(2).position(falls) {
                _ if across.len() < 2 => {
                    ("a table needs two points or more".to_owned(), "add a point")
                }
                Some(place) => {
                    let (before, after) = (
                        terms.constant(across[place])?,
                        terms.constant(across[place + 1])?,
                    );
                    let message = format!(
                        "these must rise, but element {} is {after} after {before}",
                        place + 1
                    );
                    (
                        message,
                        "sort the points by this array, and give each of its values once",
                    )
                }
                None => {
                    let point =
                        |(x, y)| Some([terms.constant(x)?.clone(), terms.constant(y)?.clone()]);
                    return across
                        .into_iter()
                        .zip(up)
                        .map(point)
                        .collect::<Option<_>>()
                        .map(Table::new);
                }
            };
            this.fail(Diagnostic::error(xs.1.span, message).help(help))
        })?;
        Some(self.model.terms.look_up(table, at?))
    }

    /// A table less a number, and zero, if that number is no float and is one of its values. Intervals
    /// could not tell those two apart.
    pub fn shifted(&mut self, term: Term, number: Term) -> Option<(Term, Term)> {
        let terms = &mut self.model.terms;
        let (Node::Table(table, x, _), Some(value)) = (terms.node(term), terms.constant(number))
        else {
            return None;
        };
        let points = &terms.table(table).points;
        let is_value = |[_, y]: &[Constant; 2]| y.enclosure() == value.enclosure();
        (!value.enclosure().is_point() && points.iter().any(is_value)).then_some(())?;
        let shifted = Table::new(
            points
                .iter()
                .map(|[x, y]| [x.clone(), y.sub(value)])
                .collect(),
        );
        self.work += points.len() as u64;
        let table = terms.add_table(shifted);
        Some((terms.look_up(table, x), terms.number(0.into())))
    }

    /// Whether a term is whole wherever it is defined.
    fn is_whole(&mut self, root: Term) -> bool {
        let is_integer = |slot: usize| self.model.variables[slot].range.role == Role::Integer;
        self.model.terms.find_wholes(&mut self.wholes, is_integer);
        self.wholes[root.index()]
    }

    /// `array[i][j]`
    pub fn element(&mut self, array: &'a Expr, indices: &'a [Expr]) -> Option<Value> {
        let mut value = self.evaluate(array);
        for (done, index) in indices.iter().enumerate() {
            let written = self.evaluate(index);
            // One that is written with a variable is undefined outside the array, even if that cancels.
            let varies = |&it: &Term| match (&written, &value) {
                (Some(Value::Cancelled(_)), Some(Value::Array(array))) => {
                    let place = self.model.terms.whole(it);
                    place.is_none_or(|it| !(0..array.len() as i64).contains(&it))
                }
                _ => self.model.terms.freedom(it) != Freedom::Fixed,
            };
            if let (Some(term), Some(Value::Array(_))) = (
                written.as_ref().and_then(Value::term).filter(varies),
                &value,
            ) {
                let term = self.scalar(&Value::Term(term), index)?;
                value = self.item_at((&value?, array), term, index);
                continue;
            }
            let place = written.and_then(|it| self.as_whole(&it, index, "an index"));
            let Some((current, place)) = value.take().zip(place) else {
                continue;
            };
            let name = || {
                let indices = indices
                    .iter()
                    .take(done)
                    .map(|index| format!("[{}]", quote(index)));
                quote(array) + &indices.collect::<String>()
            };
            let Value::Array(current) = current else {
                let error = Diagnostic::error(index.span, format!("`{}` is not an array", name()));
                return self.fail(error.help("remove the index"));
            };
            value = usize::try_from(place)
                .ok()
                .and_then(|place| current.get(place))
                .cloned();
            if value.is_none() {
                let message = format!("index {place} is out of range for `{}`", name());
                let help = match current.len() {
                    0 => "it has no elements".to_owned(),
                    count => format!("its indices run from 0 to {}", count - 1),
                };
                self.fail::<()>(Diagnostic::error(index.span, message).help(help));
            }
        }
        value
    }

    /// An array's item at an index that is no number.
    fn item_at(&mut self, array: Operand<'_>, index: Term, written: &Expr) -> Option<Value> {
        let count = array.0.shape()[0];
        if !self.is_whole(index) {
            let message = format!(
                "an index must always be whole, but `{}` may not be",
                quote(written)
            );
            let help =
                "use an `int` or `floor(…)`, or `interp` for the values between the elements";
            return self.fail(Diagnostic::error(written.span, message).help(help));
        } else if count == 0 {
            return self.fail(
                Diagnostic::error(written.span, "this array has no elements").help("give it some"),
            );
        }
        let first = array.0.item(0);
        if let Some(&width) = first.shape().first() {
            return self.tabulated(width, written.span, |this, place| {
                let column = this.tabulated(count, written.span, |_, row| {
                    Some(array.0.item(row).item(place).clone())
                })?;
                this.item_at((&column, array.1), index, written)
            });
        }
        let table = self.table([array.0, first], |this| {
            let (all, terms) = (this.vector(array, None)?, &this.model.terms);
            let point = |(place, it): (i64, Term)| {
                Some([Constant::from(place), terms.constant(it)?.clone()])
            };
            (0..)
                .zip(all)
                .map(point)
                .collect::<Option<Vec<_>>>()
                .filter(|it| it.len() > 1)
                .map(Table::new)
        });
        let term = match table {
            Some(table) => self.model.terms.look_up(table, index),
            None => {
                let items = self.vector(array, None)?;
                let (item, [start, end]) = (
                    self.among(&items, 0, index),
                    [0, count].map(|it| self.model.terms.number((it as i64).into())),
                );
                let is_inside = Formula::all(vec![
                    self.not_below(index, start),
                    self.not_below(index, end).not(),
                ]);
                self.provided(&is_inside, item)
            }
        };
        Some(Value::Term(term))
    }

    /// One of some terms, of which the first has the index `start`, by a binary search.
    fn among(&mut self, items: &[Term], start: usize, index: Term) -> Term {
        let (low, high) = items.split_at(items.len() / 2);
        if low.is_empty() {
            return high[0];
        }
        let middle = self.model.terms.number(((start + low.len()) as i64).into());
        let branches = [
            self.among(high, start + low.len(), index),
            self.among(low, start, index),
        ];
        let is_high = Rc::new(self.not_below(index, middle));
        self.choice(&is_high, branches)
    }
}
