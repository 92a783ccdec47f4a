//! Walks over the parts of some terms.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Term, Terms};

/// The terms that some terms are made of, themselves included, each after its arguments.
pub(crate) fn subterms(terms: &Terms, roots: impl IntoIterator<Item = Term>) -> Vec<Term> {
    let mut seen = FxHashSet::default();
    let mut stack: Vec<_> = roots.into_iter().collect();
    let mut found = Vec::new();
    while let Some(term) = stack.pop() {
        if seen.insert(term) {
            found.push(term);
            stack.extend(terms.node(term).arguments());
        }
    }
    found.sort_unstable();
    found
}

/// The slots of those of some terms that are variables, ascending.
pub(crate) fn slots_among(terms: &Terms, some: &[Term]) -> Vec<usize> {
    sorted(some.iter().filter_map(|&term| terms.slot(term)))
}

/// Some places, ascending and each once.
pub(crate) fn sorted(places: impl IntoIterator<Item = usize>) -> Vec<usize> {
    let mut places: Vec<_> = places.into_iter().collect();
    places.sort_unstable();
    places.dedup();
    places
}

/// Builds some [`subterms`] anew from the bottom up, and gives those that have changed. The `rule` sees
/// each old term and its copy, and may give another to take its place.
pub(crate) fn rewrite(
    terms: &mut Terms,
    all: &[Term],
    rule: &mut dyn FnMut(&mut Terms, Term, Term) -> Option<Term>,
) -> FxHashMap<Term, Term> {
    let mut changed = FxHashMap::default();
    for &term in all {
        let node = terms.node(term);
        let is_stale = node.arguments().any(|it| changed.contains_key(&it));
        let copy = is_stale.then(|| terms.copy(node, |it| *changed.get(&it).unwrap_or(&it)));
        let copy = copy.flatten().unwrap_or(term);
        let copy = rule(terms, term, copy).unwrap_or(copy);
        changed.extend((copy != term).then_some((term, copy)));
    }
    changed
}
