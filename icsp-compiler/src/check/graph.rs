//! Which constraints have a bearing on which: the graph of their terms.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::{Budget, LOOKUP};
use crate::lower::Constraint;
use crate::term::{Freedom, Term, Terms, sorted};

/// What is known of one term.
#[derive(Default)]
struct Vertex {
    parents: Vec<Term>,
    /// The places of the constraints on it.
    constraints: Vec<usize>,
    component: Option<usize>,
}

/// The terms of some constraints. A number links nothing.
pub(super) struct Graph {
    vertices: FxHashMap<Term, Vertex>,
    /// The places of the constraints, ascending, in sets that have no variable in common.
    pub components: Vec<Vec<usize>>,
}

impl Graph {
    pub fn new(terms: &Terms, constraints: &[Constraint], budget: &mut Budget<'_>) -> Option<Self> {
        let links = |term| {
            let arguments = terms.node(term).arguments();
            arguments.filter(|&argument| terms.freedom(argument) != Freedom::Fixed)
        };
        let mut vertices = FxHashMap::<Term, Vertex>::default();
        let mut stack = Vec::new();
        for (place, constraint) in constraints.iter().enumerate() {
            stack.push((constraint.term, None));
            while let Some((term, parent)) = stack.pop() {
                budget.spend(2 * LOOKUP)?;
                let vertex = vertices.entry(term).or_insert_with(|| {
                    stack.extend(links(term).map(|argument| (argument, Some(term))));
                    Vertex::default()
                });
                match parent {
                    Some(parent) => vertex.parents.push(parent),
                    None => vertex.constraints.push(place),
                }
            }
        }
        let mut components = Vec::new();
        for constraint in constraints {
            let (mut flood, mut members) = (vec![constraint.term], Vec::new());
            while let Some(term) = flood.pop() {
                let vertex = vertices.get_mut(&term)?;
                if vertex.component.is_none() {
                    vertex.component = Some(components.len());
                    members.extend(&vertex.constraints);
                    flood.extend(vertex.parents.iter().copied().chain(links(term)));
                }
            }
            members.sort_unstable();
            components.extend((!members.is_empty()).then_some(members));
        }
        Some(Self {
            vertices,
            components,
        })
    }

    /// Whether some constraint has a term, which is then defined at every solution.
    pub fn has(&self, term: Term) -> bool {
        self.vertices.contains_key(&term)
    }

    /// The constraints on some terms themselves.
    pub fn on(&self, terms: &[Term]) -> Vec<usize> {
        let vertices = terms.iter().filter_map(|term| self.vertices.get(term));
        sorted(vertices.flat_map(|vertex| vertex.constraints.iter().copied()))
    }

    /// The constraints that hold any of some terms.
    pub fn around(&self, terms: &[Term]) -> Vec<usize> {
        let mut above = terms.to_vec();
        let mut seen: FxHashSet<_> = terms.iter().copied().collect();
        let mut next = 0;
        while let Some(term) = above.get(next) {
            let parents = self.vertices.get(term).map_or(&[][..], |it| &it.parents);
            above.extend(parents.iter().filter(|&&parent| seen.insert(parent)));
            next += 1;
        }
        self.on(&above)
    }

    /// The components that hold any of some terms.
    pub fn components_of(&self, terms: &[Term]) -> Vec<usize> {
        sorted(
            terms
                .iter()
                .filter_map(|term| self.vertices.get(term)?.component),
        )
    }
}
