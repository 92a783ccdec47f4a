//! Merges boxes that are near each other, in about linear time.
//!
//! The boxes are put in a tree of nested hulls, so that two subtrees whose hulls are apart are never
//! compared box by box. Nor are two that are already known to be one cluster.

use alloc::vec::Vec;
use core::ops::Range;

use icsp_runtime::Kind;
use icsp_runtime::interval::{Interval, Raw};

use crate::jobs::disjoint::DisjointSets;
use crate::limits::{Alarm, Pace};
use crate::problem::Boxes;

/// A node of the tree holds at most this many boxes, or else it has two children.
const LEAF: usize = 4;

/// A search that is out of time still gets this many comparisons of domains: some tens of milliseconds.
const GRACE: u64 = 4_000_000;

/// Shows the hull of each cluster to `take`, with its number of boxes. Two boxes are near if on no
/// unknown they are farther apart than its gap, with a [`fringe`] unless that is zero. No two of the hulls are near.
/// Gives `None`, and shows nothing, if the alarm rings.
pub(super) fn merge(
    boxes: &Boxes,
    gaps: &[f64],
    alarm: &Alarm<'_>,
    mut take: impl FnMut(&[Interval], usize),
) -> Option<()> {
    let (mut members, mut hulls) = (alloc::vec![1; boxes.len()], None);
    let mut pace = Pace::after(GRACE, alarm);
    // A hull may come near what none of its boxes was near.
    while members.len() > 1 {
        let before = members.len();
        let merged = hulls.as_ref().unwrap_or(boxes);
        hulls = Some(merge_once(merged, gaps, &mut members, &mut pace)?);
        if members.len() == before {
            break;
        }
    }
    let hulls = hulls.as_ref().unwrap_or(boxes).iter();
    hulls
        .zip(members)
        .for_each(|((_, hull), members)| take(hull, members));
    Some(())
}

/// The hulls of the clusters.
fn merge_once(
    boxes: &Boxes,
    gaps: &[f64],
    members: &mut Vec<usize>,
    pace: &mut Pace<'_>,
) -> Option<Boxes> {
    let mut tree = Tree {
        boxes,
        gaps,
        order: (0..boxes.len()).collect(),
        clusters: DisjointSets::new(boxes.len()),
        nodes: Vec::new(),
        hulls: Boxes::new(gaps.len()),
    };
    tree.build(0..boxes.len(), pace)?;

    let mut by_cluster: Vec<_> = (0..boxes.len())
        .map(|index| (tree.clusters.leader(index), index))
        .collect();
    by_cluster.sort_unstable();
    let (mut hulls, mut counts) = (Boxes::new(gaps.len()), Vec::new());
    for cluster in by_cluster.chunk_by(|a, b| a.0 == b.0) {
        hulls.push_hull(
            Kind::Undecided,
            cluster.iter().map(|&(_, index)| boxes.get(index).1),
        );
        counts.push(cluster.iter().map(|&(_, index)| members[index]).sum());
    }
    *members = counts;
    Some(hulls)
}

/// How much farther than the gap a box reaches.
///
/// Around a multiple root a term is as small as its rounding errors, and at the edge of that zone
/// it is chance which boxes are refuted. The crumbs lie close to the cluster, compared with its
/// width, and belong to it. The fringe grows with the box, so a hull's covers those of its parts.
fn fringe(domain: Interval) -> f64 {
    (0.5 * (domain.sup() - domain.inf())).min(1e-4 * domain.mag().clamp(1.0, 1e6))
}

struct Node {
    /// Its boxes, as places in `order`.
    places: Range<usize>,
    children: Option<[usize; 2]>,
    /// Whether its boxes were all one cluster when it was built.
    united: bool,
}

struct Tree<'t> {
    boxes: &'t Boxes,
    gaps: &'t [f64],
    order: Vec<usize>,
    /// Each is led by its earliest box.
    clusters: DisjointSets,
    nodes: Vec<Node>,
    /// The hull of each node.
    hulls: Boxes,
}

impl Tree<'_> {
    fn hull(&self, node: usize) -> &[Interval] {
        self.hulls.get(node).1
    }

    fn are_near(&self, a: &[Interval], b: &[Interval]) -> bool {
        a.iter().zip(b).zip(self.gaps).all(|((&a, &b), &gap)| {
            let fringed = gap + fringe(a) + fringe(b);
            let gap = if gap > 0.0 { fringed } else { gap };
            a.inf() - b.sup() <= gap && b.inf() - a.sup() <= gap
        })
    }

    /// Builds the subtree of some boxes, joins those of them that are near, and returns its node.
    fn build(&mut self, places: Range<usize>, pace: &mut Pace<'_>) -> Option<usize> {
        let (node, boxes) = (self.nodes.len(), self.boxes);
        if pace.is_over(((places.len() + 32) * (self.gaps.len() + 1)) as u64) {
            return None;
        }
        let members = self.order[places.clone()].iter().map(|&it| boxes.get(it).1);
        self.hulls.push_hull(Kind::Undecided, members);
        self.nodes.push(Node {
            places: places.clone(),
            children: None,
            united: false,
        });
        if places.len() > LEAF {
            let middle = places.start + places.len() / 2;
            if let Some(axis) = self.most_spread(places.clone()) {
                let centre = |&index: &usize| boxes.get(index).1[axis].mid();
                self.order[places.clone()].select_nth_unstable_by(places.len() / 2, |a, b| {
                    centre(a).total_cmp(&centre(b))
                });
            }
            let children = [
                self.build(places.start..middle, pace)?,
                self.build(middle..places.end, pace)?,
            ];
            self.nodes[node].children = Some(children);
            self.join(children[0], children[1]);
        } else {
            self.join(node, node);
        }
        let leader = self.clusters.leader(self.order[places.start]);
        self.nodes[node].united = places
            .into_iter()
            .all(|place| self.clusters.leader(self.order[place]) == leader);
        Some(node)
    }

    /// The unknown in which the centres of a sample of the boxes differ most.
    fn most_spread(&self, places: Range<usize>) -> Option<usize> {
        let sample = self.order[places.clone()]
            .iter()
            .step_by(places.len().div_ceil(32));
        let spread = |&axis: &usize| {
            let centres = sample
                .clone()
                .map(|&index| self.boxes.get(index).1[axis].mid());
            centres.clone().fold(f64::MIN, f64::max) - centres.fold(f64::MAX, f64::min)
        };
        (0..self.gaps.len())
            .map(|axis| (spread(&axis), axis))
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map(|it| it.1)
    }

    /// Joins each box of one node to the boxes of another that it is near.
    fn join(&mut self, a: usize, b: usize) {
        let (of_a, of_b) = (self.nodes[a].places.clone(), self.nodes[b].places.clone());
        let united = self.nodes[a].united && self.nodes[b].united;
        if !self.are_near(self.hull(a), self.hull(b))
            || (united
                && self.clusters.leader(self.order[of_a.start])
                    == self.clusters.leader(self.order[of_b.start]))
        {
            return;
        }
        let is_larger = of_a.len() >= of_b.len();
        let (large, small) = if is_larger { (a, b) } else { (b, a) };
        if let Some(children) = self.nodes[large].children {
            return children
                .into_iter()
                .for_each(|child| self.join(child, small));
        }
        for (i, j) in of_a.flat_map(|i| of_b.clone().map(move |j| (i, j))) {
            let (i, j) = (self.order[i], self.order[j]);
            if self.are_near(self.boxes.get(i).1, self.boxes.get(j).1) {
                let (i, j) = (self.clusters.leader(i), self.clusters.leader(j));
                self.clusters.attach(i.max(j), i.min(j));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn clusters(cells: impl Iterator<Item = (f64, f64)>) -> Vec<(Vec<Interval>, usize)> {
        let mut boxes = Boxes::new(2);
        for (x, y) in cells {
            let sides = [x, y].map(|it| Interval::from_bounds(it, it + 1.0));
            boxes.push(Kind::Undecided, &sides);
        }
        let mut found = Vec::new();
        merge(&boxes, &[0.5; 2], Alarm::silent(), |hull, members| {
            found.push((hull.to_vec(), members))
        });
        found
    }

    #[test]
    fn two_lines_in_any_order_are_two_clusters() {
        let shuffled =
            (0..2000).map(|n| (f64::from(n % 2) * 2.0, f64::from(n / 2 * 389 % 1000) * 1.5));
        let long = Interval::from_bounds(0.0, 1499.5);
        let line = |x: f64| (alloc::vec![Interval::from_bounds(x, x + 1.0), long], 1000);
        assert_eq!(clusters(shuffled), [line(0.0), line(2.0)]);
    }

    #[test]
    fn a_box_inside_the_hull_of_a_cluster_joins_it() {
        let diagonal = (0..20).map(|n| (f64::from(n), f64::from(n)));
        let found = clusters(diagonal.chain([(15.0, 2.0), (40.0, 2.0)]));
        assert_eq!(found.iter().map(|it| it.1).collect::<Vec<_>>(), [21, 1]);
    }
}
