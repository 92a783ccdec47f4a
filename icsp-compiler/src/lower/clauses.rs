//! Formulas as propagation is to see them: gates over branches, with each negation moved into its atoms.
//!
//! That loses nothing in Kleene's logic, where an atom is false just if it is defined and outside its
//! range.

use super::formula::Formula;
use super::model::{Bound, Clause, Condition};
use super::unroll::Unroller;
use crate::limits;
use crate::term::{Term, subterms};

/// The most branches that the `if`s among the terms of one comparison are multiplied out to.
const MOST_CASES: usize = 32;

fn any(branches: Vec<Vec<Clause>>, all: &mut Vec<Clause>) {
    match <[_; 1]>::try_from(branches) {
        Ok([only]) => all.extend(only),
        Err(branches) => all.push(Clause::Gate {
            needed: 1,
            branches,
            rounds: Vec::new(),
        }),
    }
}

impl Unroller<'_> {
    /// Adds clauses that together say that a formula is true, or with no `wanted` that it is false.
    pub fn clauses(&mut self, formula: &Formula, wanted: bool, all: &mut Vec<Clause>) {
        self.work += 1;
        match formula {
            _ if self.is_overworked() => {}
            &Formula::Known(value) => all.push(self.constant_clause(value == wanted)),
            Formula::Atom(atom) => match self.cases(atom.term, &mut { MOST_CASES }, &|it| {
                Formula::atom(it, atom.condition)
            }) {
                Some(cases @ Formula::If(..)) => self.clauses(&cases, wanted, all),
                _ => self.atom_clauses(atom.term, atom.condition, wanted, all),
            },
            &Formula::Measured(term, end, _) if wanted => {
                let term = self.guarded_clauses(term, all);
                all.push(Clause::Between(term, end));
            }
            Formula::Measured(_, _, atoms) => {
                self.clauses(&Formula::all(atoms.map(Formula::Atom).into()), false, all)
            }
            Formula::AtLeast(needed, members, rounds) => {
                let count = members.len();
                let needed = if wanted {
                    *needed
                } else {
                    (count + 1).saturating_sub(*needed)
                };
                let rounds = if wanted { rounds.clone() } else { Vec::new() };
                if needed > count {
                    all.push(self.constant_clause(false));
                }
                if needed >= count && rounds.is_empty() {
                    members.iter().for_each(|it| self.clauses(it, wanted, all));
                } else if count > 0 {
                    let branches = members
                        .iter()
                        .map(|it| self.branch(&[(it, wanted)]))
                        .collect();
                    all.push(Clause::Gate {
                        needed: needed.min(count),
                        branches,
                        rounds,
                    });
                }
            }
            Formula::Not(inner) => self.clauses(inner, !wanted, all),
            Formula::If(condition, branches) => {
                let both = [true, false].into_iter().zip(&**branches);
                any(
                    both.map(|(taken, it)| self.branch(&[(condition, taken), (it, wanted)]))
                        .collect(),
                    all,
                );
            }
            // The body is taken on the whole ranges of its variables, which is sound for either quantifier.
            Formula::Block(_, body, instances) => {
                instances
                    .iter()
                    .chain([&**body])
                    .for_each(|it| self.clauses(it, true, all));
            }
        }
    }

    /// About how many primitives some clauses take, since no two branches share any. The count ends soon
    /// after the limit.
    pub fn size(&self, clauses: &[Clause]) -> u64 {
        let (mut size, mut branches) = (0, vec![(clauses, 1)]);
        while let Some((branch, depth)) = branches.pop().filter(|_| size <= limits::UNROLLED) {
            let mut roots = Vec::new();
            for clause in branch {
                match clause {
                    Clause::Atom(term, _) | Clause::Between(term, _) => roots.push(*term),
                    Clause::Gate {
                        branches: inner, ..
                    } => branches.extend(inner.iter().map(|it| (&it[..], depth + 1))),
                }
            }
            // Each branch around it has a copy of its variables, and a vote on them.
            let all = subterms(&self.model.terms, roots);
            let variables = all
                .iter()
                .filter(|&&it| self.model.terms.slot(it).is_some())
                .count();
            size += (all.len() + (depth - 1) * variables) as u64;
        }
        size
    }

    fn branch(&mut self, parts: &[(&Formula, bool)]) -> Vec<Clause> {
        let mut all = Vec::new();
        for &(formula, wanted) in parts.iter().filter(|it| it.0.known() != Some(it.1)) {
            self.clauses(formula, wanted, &mut all);
        }
        if all.is_empty() {
            all.push(self.constant_clause(true));
        }
        all
    }

    fn constant_clause(&mut self, value: bool) -> Clause {
        let terms = &mut self.model.terms;
        let is_one = Some(Bound::closed(terms.truth(true)));
        Clause::Atom(terms.truth(value), Condition::Within(is_one, None))
    }

    /// Adds what a term needs to be defined, and gives the term that has its value there.
    fn guarded_clauses(&mut self, term: Term, all: &mut Vec<Clause>) -> Term {
        let (term, truths) = self.unguarded(term);
        let needs = truths.into_iter().filter_map(|it| self.requirement(it));
        all.extend(needs.map(|it| Clause::Atom(it.term, it.condition)));
        term
    }

    fn atom_clauses(
        &mut self,
        term: Term,
        condition: Condition,
        wanted: bool,
        all: &mut Vec<Clause>,
    ) {
        let term = self.guarded_clauses(term, all);
        let (false, Condition::Within(lo, hi)) = (wanted, condition) else {
            return all.push(Clause::Atom(term, condition));
        };
        match lo.or(hi) {
            Some(_) => any(
                Condition::outside([lo, hi])
                    .map(|it| vec![Clause::Atom(term, it)])
                    .collect(),
                all,
            ),
            None => all.push(self.constant_clause(false)),
        }
    }

    /// A formula on a term, with each `if` of the term moved out of it. Gives `None` if there is not
    /// `room` for all those.
    fn cases(
        &mut self,
        term: Term,
        room: &mut usize,
        formula: &dyn Fn(Term) -> Formula,
    ) -> Option<Formula> {
        let terms = &self.model.terms;
        let all = if terms.has_logic(term) {
            subterms(terms, [term])
        } else {
            Vec::new()
        };
        self.work += all.len() as u64;
        let found = all
            .into_iter()
            .rev()
            .find_map(|it| Some((it, self.truths.choices.get(&it)?.clone())));
        let Some((choice, (condition, branches))) = found else {
            return Some(formula(term));
        };
        *room = room.checked_sub(1)?;
        let [yes, no] = branches.map(|branch| {
            let case = self.replaced(term, &[(choice, branch)]);
            self.cases(case, room, formula)
        });
        Some(Formula::If(condition, Box::new([yes?, no?])))
    }
}
