//! Formulas as terms whose value is their truth, which is how the checks and the searches see them.
//!
//! A term in a branch must narrow nothing where it is undefined. So it is split into a *total* term,
//! whose partial operations are only tried, and the truth of its being defined. The total term is then
//! used only in a `Select` on that truth.

use std::rc::Rc;

use icsp_runtime::Interval;
use rustc_hash::FxHashMap;

use super::formula::Formula;
use super::model::{Bound, Condition, Constraint};
use super::unroll::Unroller;
use crate::term::{Node, Term, gaps, rewrite, subterms};

/// What is remembered of a model's logic while it is unrolled.
#[derive(Default)]
pub(super) struct Truths {
    /// For each term so far: its total term, and the truth of its being defined.
    totals: FxHashMap<Term, [Term; 2]>,
    /// Enclosures of the terms whatever the ranges, since the checks may leave those out.
    enclosures: Vec<Interval>,
    /// The condition and the branches of each `if` that is a term.
    pub choices: FxHashMap<Term, (Rc<Formula>, [Term; 2])>,
}

fn bounds(condition: Condition) -> [Option<Bound>; 2] {
    match condition {
        Condition::Within(lo, hi) => [lo, hi],
        Condition::Whole => unreachable!("only a constraint with no condition is read as that"),
    }
}

impl Unroller<'_> {
    /// A term's total term, and the truth of its being defined.
    pub fn total(&mut self, root: Term) -> [Term; 2] {
        let mut stack = vec![root];
        while let Some(&term) = stack.last() {
            let (terms, depth) = (&mut self.model.terms, stack.len());
            if terms.is_total(term) {
                self.truths.totals.insert(term, [term, terms.truth(true)]);
            } else if !self.truths.totals.contains_key(&term) {
                stack.extend(
                    terms
                        .node(term)
                        .arguments()
                        .filter(|it| !self.truths.totals.contains_key(it)),
                );
                if stack.len() > depth {
                    continue;
                }
                let both = self.total_of_operation(term);
                self.truths.totals.insert(term, both);
            }
            stack.pop();
        }
        self.truths.totals[&root]
    }

    fn total_of_operation(&mut self, term: Term) -> [Term; 2] {
        let (
            terms,
            Truths {
                totals, enclosures, ..
            },
        ) = (&mut self.model.terms, &mut self.truths);
        let (node, total) = (terms.node(term), |it: Term| totals[&it][0]);
        let mut defined: Vec<_> = node.arguments().map(|it| totals[&it][1]).collect();
        if let Node::Given(truth, value) = node {
            defined.push(truth);
            return [total(value), terms.at_least(defined.len(), &defined)];
        }
        let has_arguments = terms.at_least(defined.len(), &defined);
        for argument in node.arguments() {
            terms.values(total(argument), enclosures, |_| Interval::ENTIRE);
        }
        if terms.is_defined_on(node, |it| enclosures[total(it).index()])
            || gaps(terms, node).is_empty()
        {
            return [terms.copy(node, total).unwrap_or(term), has_arguments];
        }
        let tried = terms.tried(node, total);
        let mut in_domain = Vec::new();
        for gap in terms
            .node(tried)
            .tried()
            .map_or(Vec::new(), |strict| gaps(terms, strict))
        {
            let ways: Vec<_> = gap
                .into_iter()
                .map(|(term, bounds)| terms.fails(term, bounds))
                .collect();
            in_domain.push(terms.at_least(1, &ways));
        }
        let (in_domain, never) = (
            terms.at_least(in_domain.len(), &in_domain),
            terms.truth(false),
        );
        [tried, terms.select(has_arguments, in_domain, never)]
    }

    /// The truth of a formula being true, or with no `wanted` of its being false.
    pub fn truth(&mut self, formula: &Formula, wanted: bool) -> Term {
        self.work += 1;
        match formula {
            &Formula::Known(value) => self.model.terms.truth(value == wanted),
            Formula::Atom(atom) => self.truth_of_all(&[*atom], wanted),
            Formula::Measured(_, _, atoms) => self.truth_of_all(atoms, wanted),
            Formula::AtLeast(needed, members, _) => {
                let truths: Vec<_> = members.iter().map(|it| self.truth(it, wanted)).collect();
                let needed = if wanted {
                    *needed
                } else {
                    (members.len() + 1).saturating_sub(*needed)
                };
                self.model.terms.at_least(needed, &truths)
            }
            Formula::Not(inner) => self.truth(inner, !wanted),
            Formula::If(condition, branches) => {
                let branches = branches.each_ref().map(|it| self.truth(it, wanted));
                self.truth_by(condition, branches)
            }
            &Formula::Block(truth, ..) => truth,
        }
    }

    /// The same for comparisons that are all defined at the same points.
    fn truth_of_all(&mut self, atoms: &[Constraint], wanted: bool) -> Term {
        let (mut truths, mut defined) = (Vec::new(), self.model.terms.truth(true));
        for atom in atoms {
            let [total, own] = self.total(atom.term);
            defined = own;
            truths.push(match wanted {
                true => self.model.terms.holds(total, bounds(atom.condition)),
                false => self.model.terms.fails(total, bounds(atom.condition)),
            });
        }
        let terms = &mut self.model.terms;
        let (truth, never) = (
            terms.at_least(if wanted { atoms.len() } else { 1 }, &truths),
            terms.truth(false),
        );
        terms.select(defined, truth, never)
    }

    /// One of two truths by a condition, and 0 where that is undefined.
    fn truth_by(&mut self, condition: &Formula, [yes, mut no]: [Term; 2]) -> Term {
        let mut atoms = Vec::new();
        condition.atoms(&mut atoms);
        let always = self.model.terms.truth(true);
        if atoms.iter().any(|it| self.total(it.term)[1] != always) {
            let (is_false, never) = (self.truth(condition, false), self.model.terms.truth(false));
            no = self.model.terms.select(is_false, no, never);
        }
        let is_true = self.truth(condition, true);
        self.model.terms.select(is_true, yes, no)
    }

    /// `if condition { yes } else { no }`
    pub fn choice(&mut self, condition: &Rc<Formula>, branches: [Term; 2]) -> Term {
        let ([yes, if_yes], [no, if_no]) = (self.total(branches[0]), self.total(branches[1]));
        let (is_true, defined) = (
            self.truth(condition, true),
            self.truth_by(condition, [if_yes, if_no]),
        );
        let terms = &mut self.model.terms;
        let count = terms.count();
        let value = terms.select(is_true, yes, no);
        let term = terms.given(defined, value);
        // A term that was there before may be a part of the condition or of a branch.
        if term.index() >= count {
            self.truths
                .choices
                .insert(term, (condition.clone(), branches));
        }
        term
    }

    /// A term that is undefined unless a formula is true.
    pub fn provided(&mut self, formula: &Formula, value: Term) -> Term {
        let truth = self.truth(formula, true);
        self.model.terms.given(truth, value)
    }

    /// A term with others in the place of some of its parts.
    pub fn replaced(&mut self, term: Term, pairs: &[(Term, Term)]) -> Term {
        let all = subterms(&self.model.terms, [term]);
        self.work += all.len() as u64;
        let new = |old: Term| pairs.iter().find(|it| it.0 == old).map(|it| it.1);
        *rewrite(&mut self.model.terms, &all, &mut |_, old, _| new(old))
            .get(&term)
            .unwrap_or(&term)
    }

    /// A term without its `Given`s, and the truths that they need.
    pub fn unguarded(&mut self, term: Term) -> (Term, Vec<Term>) {
        let (terms, mut truths) = (&mut self.model.terms, Vec::new());
        if !terms.has_logic(term) {
            return (term, truths);
        }
        let all = subterms(terms, [term]);
        self.work += all.len() as u64;
        let changed = rewrite(terms, &all, &mut |terms, _, copy| match terms.node(copy) {
            Node::Given(truth, value) => {
                truths.push(truth);
                Some(value)
            }
            _ => None,
        });
        (*changed.get(&term).unwrap_or(&term), truths)
    }

    /// The constraint that a truth is 1, unless it always is.
    pub fn requirement(&mut self, truth: Term) -> Option<Constraint> {
        let terms = &mut self.model.terms;
        let is_one = [Some(Bound::closed(terms.truth(true))), None];
        let (term, [lo, hi]) = terms.node(truth).comparison().unwrap_or((truth, is_one));
        (terms.whole(truth) != Some(1)).then(|| Constraint::new(term, Condition::Within(lo, hi), 0))
    }

    /// Adds constraints that together say that a formula is true.
    pub fn flatten(&mut self, formula: &Formula, all: &mut Vec<Constraint>) {
        match formula {
            Formula::Atom(atom) => {
                let (term, truths) = self.unguarded(atom.term);
                all.extend(truths.into_iter().filter_map(|it| self.requirement(it)));
                all.push(Constraint { term, ..*atom });
            }
            Formula::Measured(_, _, atoms) => atoms
                .iter()
                .for_each(|&it| self.flatten(&Formula::Atom(it), all)),
            Formula::AtLeast(needed, members, _) if *needed == members.len() => {
                members.iter().for_each(|it| self.flatten(it, all));
            }
            _ => {
                let (truth, mut implied) = (self.truth(formula, true), Vec::new());
                all.extend(self.requirement(truth));
                if let Formula::Block(_, _, instances) = formula {
                    instances
                        .iter()
                        .for_each(|it| self.flatten(it, &mut implied));
                }
                let terms = &self.model.terms;
                all.extend(
                    implied
                        .into_iter()
                        .filter(|it| !terms.has_logic(it.term))
                        .map(Constraint::implied),
                );
            }
        }
    }
}
