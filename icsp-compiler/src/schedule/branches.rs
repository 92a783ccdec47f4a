//! Lays out a formula for PSI: each branch with its own copy of what it reads, then its gate's count and
//! a vote on each of those.

use std::collections::{BTreeMap, BTreeSet};

use icsp_runtime::primitive::{Op, Primitive};
use icsp_runtime::tables::Branch;
use rustc_hash::FxHashMap;

use super::translate::Translator;
use crate::lower::{Clause, Constraint, Round};
use crate::term::{Freedom, Node, Term, Terms, subterms};

/// The variables and the bound variables that some clauses read.
fn leaves(terms: &Terms, clauses: &[Clause]) -> BTreeSet<Term> {
    let (mut roots, mut waiting) = (Vec::new(), Vec::from_iter(clauses));
    while let Some(clause) = waiting.pop() {
        match clause {
            Clause::Atom(term, _) | Clause::Between(term, _) => roots.push(*term),
            Clause::Gate { branches, .. } => waiting.extend(branches.iter().flatten()),
        }
    }
    let all = subterms(terms, roots).into_iter();
    all.filter(|&it| matches!(terms.node(it), Node::Variable(_) | Node::Local(_)))
        .collect()
}

impl Translator<'_> {
    pub fn logic(&mut self, origin: usize, clauses: &[Clause]) {
        let (terms, shared) = (self.form.terms, std::mem::take(&mut self.slots));
        for leaf in leaves(terms, clauses) {
            let slot = self.slot(leaf);
            self.slots.insert(leaf, slot);
        }
        self.clauses(origin, clauses, u32::MAX);
        self.slots = shared;
    }

    /// Adds the clauses of one branch, whose leaves have their slots.
    fn clauses(&mut self, origin: usize, clauses: &[Clause], branch: u32) {
        let terms = self.form.terms;
        let roots = clauses.iter().filter_map(|clause| match *clause {
            Clause::Atom(term, _) | Clause::Between(term, _) => Some(term),
            Clause::Gate { .. } => None,
        });
        let (all, mut uses) = (
            subterms(terms, roots.clone()),
            FxHashMap::<Term, u32>::default(),
        );
        for used in all
            .iter()
            .flat_map(|&it| terms.node(it).arguments())
            .chain(roots)
        {
            *uses.entry(used).or_default() += 1;
        }
        for term in all
            .into_iter()
            .filter(|&it| uses[&it] > 1 && terms.constant(it).is_none())
        {
            let slot = self.slot(term);
            self.slots.insert(term, slot);
        }
        for clause in clauses {
            match clause {
                &Clause::Atom(term, condition) => {
                    self.constrain(Constraint::new(term, condition, origin))
                }
                &Clause::Between(term, end) => {
                    let between = Primitive::new(Op::Between, self.slot(term), 0);
                    let Node::Variable(b) = terms.node(end) else {
                        unreachable!("the ends of a measurement are variables");
                    };
                    self.push(Primitive { b, ..between }, false);
                }
                Clause::Gate {
                    needed,
                    branches,
                    rounds,
                } => self.gate(origin, *needed, branches, rounds, branch),
            }
            self.end_tree(Some(origin));
        }
    }

    fn gate(
        &mut self,
        origin: usize,
        needed: usize,
        branches: &[Vec<Clause>],
        rounds: &[Round],
        parent: u32,
    ) {
        let (terms, around) = (self.form.terms, std::mem::take(&mut self.slots));
        let (mut own, mut last_copies) = (Vec::new(), BTreeMap::new());
        for clauses in branches {
            let (index, start) = (self.done.branches.len(), self.done.primitives.len() as u32);
            self.done.branches.push(Branch {
                start,
                end: 0,
                parent,
                gate: 0,
            });
            self.slots.clear();
            for leaf in leaves(terms, clauses) {
                let (outer, slot) = (around[&leaf], self.is_whole.len() as u32);
                let before = last_copies.insert(leaf, slot).unwrap_or(0);
                self.push(
                    Primitive::new(Op::Copy, outer, before),
                    self.is_whole[outer as usize],
                );
                self.slots.insert(leaf, slot);
            }
            self.clauses(origin, clauses, index as u32);
            self.done.branches[index].end = self.done.primitives.len() as u32;
            own.push(index as u32);
        }
        for &index in &own {
            self.done.branches[index as usize].gate = self.done.primitives.len() as u32;
        }
        self.members.extend(
            own.iter()
                .zip(rounds)
                .map(|(&index, round)| (index, origin, round.clone())),
        );
        self.push(
            Primitive::new(Op::Count, own[0], (own.len() - needed) as u32),
            false,
        );
        for (leaf, last) in last_copies
            .into_iter()
            .filter(|it| terms.freedom(it.0) == Freedom::Unknown)
        {
            self.push(Primitive::new(Op::Vote, around[&leaf], last), false);
        }
        self.slots = around;
    }
}
