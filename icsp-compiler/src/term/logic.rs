//! Truths, and the terms that depend on them.

use std::cmp::Ordering;
use std::sync::Arc;

use icsp_runtime::Interval;
use icsp_runtime::primitive::function::ABS;

use super::{Bound, Callee, Freedom, Node, Table, Term, Terms};

/// For a lower and an upper bound: whether it is strict, if there is one.
pub type Sides = [Option<bool>; 2];

impl Node {
    /// The term and the bounds of a [`Node::Holds`].
    pub fn comparison(self) -> Option<(Term, [Option<Bound>; 2])> {
        let Self::Holds(sides, term, values) = self else {
            return None;
        };
        Some((
            term,
            [0, 1].map(|side| {
                sides[side].map(|strict| Bound {
                    value: values[side],
                    strict,
                })
            }),
        ))
    }

    /// The partial operation that it tries, if it tries one.
    pub fn tried(self) -> Option<Self> {
        Some(match self {
            Self::Try(None, a, b) => Self::Div(a, b),
            Self::Try(Some(row), a, _) if row.function().arity == 1 => Self::Call(row, a),
            Self::Try(Some(row), a, b) => Self::CallBinary(row, a, b),
            Self::Table(table, a, true) => Self::Table(table, a, false),
            _ => return None,
        })
    }
}

impl Terms {
    /// Whether a term has a truth in it.
    pub fn has_logic(&self, term: Term) -> bool {
        self.entries[term.index()].has_logic
    }

    /// Whether a term is known by its form to be defined everywhere.
    pub fn is_total(&self, term: Term) -> bool {
        self.entries[term.index()].is_total
    }

    /// 1 or 0.
    pub fn truth(&mut self, is_true: bool) -> Term {
        self.number(i64::from(is_true).into())
    }

    /// The table with an index.
    pub fn table(&self, index: u32) -> &Table {
        &self.tables[index as usize]
    }

    /// Adds a table, and gives its index.
    pub fn add_table(&mut self, table: Table) -> u32 {
        Arc::make_mut(&mut self.tables).push(table);
        self.tables.len() as u32 - 1
    }

    /// A table's value at a term.
    pub fn look_up(&mut self, table: u32, at: Term) -> Term {
        self.apply(Node::Table(table, at, false))
    }

    /// A new bound variable.
    pub fn local(&mut self, range: Interval) -> Term {
        Arc::make_mut(&mut self.locals).push(range);
        self.copy_logic(Node::Local(self.locals.len() as u32 - 1), |it| it)
    }

    /// The range of a bound variable.
    pub fn local_range(&self, index: u32) -> Interval {
        self.locals[index as usize]
    }

    /// A partial operation that is only tried, on the terms that `of` gives for its arguments.
    pub fn tried(&mut self, node: Node, of: impl Fn(Term) -> Term) -> Term {
        let tried = match node {
            Node::Div(a, b) => Node::Try(None, of(a), of(b)),
            Node::Call(row, a) => Node::Try(Some(row), of(a), of(a)),
            Node::CallBinary(row, a, b) => Node::Try(Some(row), of(a), of(b)),
            Node::Table(table, a, _) => Node::Table(table, of(a), true),
            _ => unreachable!("the other operations are defined everywhere"),
        };
        let strict = tried.tried().unwrap_or(tried);
        match self.fold(strict) {
            Some(_) => self.apply(strict),
            None => self.apply(tried),
        }
    }

    /// The truth of a total term lying between two bounds.
    pub fn holds(&mut self, term: Term, mut bounds: [Option<Bound>; 2]) -> Term {
        for (bound, wanted) in bounds.iter_mut().zip([Ordering::Greater, Ordering::Less]) {
            match bound.and_then(|it| Some((self.order(term, it.value)?, it.strict))) {
                Some((order, strict)) if order == wanted || order.is_eq() && !strict => {
                    *bound = None
                }
                Some(_) => return self.truth(false),
                None => {}
            }
        }
        let Some(some) = bounds[0].or(bounds[1]) else {
            return self.truth(true);
        };
        let values = bounds.map(|it| it.unwrap_or(some).value);
        self.apply(Node::Holds(
            bounds.map(|it| it.map(|it| it.strict)),
            term,
            values,
        ))
    }

    /// The truth of a total term lying outside two bounds.
    pub fn fails(&mut self, term: Term, bounds: [Option<Bound>; 2]) -> Term {
        match bounds {
            [Some(lo), None] => self.holds(term, [None, Some(lo.crossed())]),
            [None, Some(hi)] => self.holds(term, [Some(hi.crossed()), None]),
            // The searches take an equality as one to solve.
            [Some(lo), Some(hi)] if lo == hi && !lo.strict => {
                let (difference, value) = (self.sub(term, lo.value), self.truth(false));
                let distance = self.call(Callee::of(&ABS), difference);
                self.holds(
                    distance,
                    [
                        Some(Bound {
                            value,
                            strict: true,
                        }),
                        None,
                    ],
                )
            }
            _ => {
                let holds = self.holds(term, bounds);
                self.not(holds)
            }
        }
    }

    /// The opposite of a truth.
    pub fn not(&mut self, truth: Term) -> Term {
        let one = self.truth(true);
        match self.node(truth) {
            Node::Sub(from, opposite) if from == one => opposite,
            _ => self.sub(one, truth),
        }
    }

    /// The truth of so many of some truths being 1.
    pub fn at_least(&mut self, needed: usize, truths: &[Term]) -> Term {
        let sure = truths
            .iter()
            .filter(|&&it| self.whole(it) == Some(1))
            .count();
        let open: Vec<_> = truths
            .iter()
            .copied()
            .filter(|&it| self.whole(it).is_none())
            .collect();
        match (needed.saturating_sub(sure), &open[..]) {
            (0, _) => self.truth(true),
            (needed, _) if needed > open.len() => self.truth(false),
            (_, &[first, ref rest @ ..]) if rest.iter().all(|&it| it == first) => first,
            (needed, _) => {
                let zero = self.truth(false);
                let sum = open.iter().fold(zero, |sum, &it| self.add(sum, it));
                let value = self.number((needed as i64).into());
                self.holds(sum, [Some(Bound::closed(value)), None])
            }
        }
    }

    /// One of two total terms, by a truth. The condition that it gets is always a [`Node::Holds`].
    pub fn select(&mut self, truth: Term, yes: Term, no: Term) -> Term {
        match self.node(truth) {
            _ if yes == no || self.whole(truth) == Some(1) => yes,
            _ if self.whole(truth) == Some(0) => no,
            _ if [yes, no].map(|it| self.whole(it)) == [Some(1), Some(0)] => truth,
            Node::Holds(..) => self.apply(Node::Select(truth, yes, no)),
            Node::Sub(from, opposite) if self.whole(from) == Some(1) => {
                self.select(opposite, no, yes)
            }
            _ => {
                let value = self.truth(true);
                let truth = self.holds(truth, [Some(Bound::closed(value)), None]);
                self.apply(Node::Select(truth, yes, no))
            }
        }
    }

    /// A term that is defined only where a truth is 1.
    pub fn given(&mut self, truth: Term, value: Term) -> Term {
        match self.whole(truth) {
            Some(1) => value,
            _ => self.apply(Node::Given(truth, value)),
        }
    }

    /// The truth of a block, from that of its body.
    pub fn quantified(&mut self, block: u32, body: Term, inputs: &[Term]) -> Term {
        let start = self.truth(false);
        let link = inputs
            .iter()
            .fold(start, |link, &input| self.apply(Node::Link(link, input)));
        self.copy_logic(Node::Quantified(block, body, link), |it| it)
    }

    pub(super) fn copy_logic(&mut self, node: Node, of: impl Fn(Term) -> Term) -> Term {
        if let Some((term, bounds)) = node.comparison() {
            return self.holds(
                of(term),
                bounds.map(|it| {
                    it.map(|it| Bound {
                        value: of(it.value),
                        ..it
                    })
                }),
            );
        } else if let Some(strict) = node.tried() {
            return self.tried(strict, of);
        }
        match node {
            Node::Table(table, a, _) => self.look_up(table, of(a)),
            Node::Select(truth, yes, no) => self.select(of(truth), of(yes), of(no)),
            Node::Given(truth, value) => self.given(of(truth), of(value)),
            Node::Link(a, b) => self.apply(Node::Link(of(a), of(b))),
            Node::Quantified(_, body, _) if self.constant(of(body)).is_some() => of(body),
            Node::Quantified(block, body, link) => {
                self.apply(Node::Quantified(block, of(body), of(link)))
            }
            _ => match self.results.get(&node) {
                Some(&known) => known,
                None => {
                    let local = self.push(node, Freedom::Unknown, true, 1);
                    *self.results.entry(node).or_insert(local)
                }
            },
        }
    }

    /// An enclosure of the values of one of these nodes, from those of its arguments.
    pub(crate) fn logic_values(&self, node: Node, of: impl Fn(Term) -> Interval) -> Interval {
        let truth =
            |yes: bool, no: bool| Interval::from_bounds(f64::from(yes && !no), f64::from(!no));
        if let Some((term, [lo, hi])) = node.comparison() {
            let x = of(term);
            // Whether all of one interval is below another, or not above it.
            let below = |a: Interval, b: Interval, strict: bool| {
                a.hi() < b.lo() || !strict && a.hi() == b.lo()
            };
            return truth(
                lo.is_none_or(|it| below(of(it.value), x, it.strict))
                    && hi.is_none_or(|it| below(x, of(it.value), it.strict)),
                lo.is_some_and(|it| below(x, of(it.value), !it.strict))
                    || hi.is_some_and(|it| below(of(it.value), x, !it.strict)),
            );
        }
        let values = match node.tried().unwrap_or(node) {
            Node::Div(a, b) => of(a) / of(b),
            Node::Call(row, a) => row.function().values(of(a), of(a)),
            Node::CallBinary(row, a, b) => row.function().values(of(a), of(b)),
            Node::Table(table, a, _) => self.table(table).lend().image(of(a)),
            Node::Select(truth, yes, _) if !of(truth).contains(0.0) => of(yes),
            Node::Select(truth, _, no) if !of(truth).contains(1.0) => of(no),
            Node::Select(_, yes, no) => of(yes).hull(of(no)),
            Node::Given(truth, value) if of(truth).contains(1.0) => of(value),
            Node::Given(..) => Interval::EMPTY,
            Node::Local(index) => self.local_range(index),
            Node::Quantified(_, body, _) => of(body).intersection(truth(false, false)),
            _ => Interval::ZERO,
        };
        match node.tried() {
            Some(_) if values.is_empty() => Interval::ENTIRE,
            _ => values,
        }
    }

    /// Whether an operation is proved to be defined on these values of its arguments.
    pub(crate) fn is_defined_on(&self, node: Node, of: impl Fn(Term) -> Interval) -> bool {
        match node {
            _ if node.arguments().any(|it| of(it).is_empty()) => false,
            Node::Div(_, b) => !of(b).contains(0.0),
            Node::Call(row, a) => row.function().is_defined(of(a), of(a)),
            Node::CallBinary(row, a, b) => row.function().is_defined(of(a), of(b)),
            Node::Table(table, a, false) => {
                of(a).is_subset(self.table(table).lend().inner_domain())
            }
            Node::Given(truth, _) => !of(truth).contains(0.0),
            _ => true,
        }
    }
}
