//! What a picture shows of the boxes: areas, outlines and dots.

use std::collections::BTreeSet;

use super::grid::{Block, Cells, Patch, Tally};
use crate::Kind;

/// The side of the frame, in pixels.
pub const SIDE: f64 = 560.0;
/// Two cells to a pixel. It can be halved five times.
const CELLS: usize = 1120;
/// A box under this many pixels each way would be missed if it stood alone.
const TINY: f64 = 4.0;
/// The most blocks in an area and the most dots of a kind, which bound the file's size.
const BLOCKS: usize = 20_000;
const DOTS: usize = 400;

/// The cells that the boxes of one kind cover.
pub struct Area {
    pub kind: Kind,
    /// How many cells the frame has each way.
    pub cells: usize,
    pub blocks: Vec<Block>,
}

pub struct Scene {
    /// In the order of painting.
    pub areas: Vec<Area>,
    /// The boxes that are large enough to show their edges.
    pub outlines: Vec<Patch>,
    /// Small boxes that stand alone, with their pixels.
    pub dots: Vec<(Kind, [u16; 2])>,
}

fn sides(patch: Patch) -> [f64; 2] {
    patch.map(|[lo, hi]| (hi - lo) * SIDE)
}

fn is_tiny(patch: Patch) -> bool {
    sides(patch).iter().all(|&side| side < TINY)
}

impl Scene {
    pub fn new(patches: &[(Kind, Patch)]) -> Self {
        let (mut centres, mut company) = (Tally::new(CELLS), Tally::new(CELLS));
        for &(_, patch) in patches {
            centres.sample(patch);
            // A few tiny boxes are roots, even if they are close. Many draw a shape.
            if patches.len() > DOTS || !is_tiny(patch) {
                company.touch(patch);
            }
        }
        // Boxes overlap where the model has more unknowns than the two in view. An inner box then
        // proves that its shadow belongs to the solutions' shadow, whatever else lies there. In the
        // plane, doubt goes on top, so that the thinnest undecided box shows.
        let is_shadow = !centres.covered(2).is_empty();
        let order = match is_shadow {
            true => [Kind::Pending, Kind::Undecided, Kind::Inner, Kind::Proved],
            false => [Kind::Inner, Kind::Pending, Kind::Undecided, Kind::Proved],
        };
        let company = company.covered(1);
        let mut scene = Self {
            areas: Vec::new(),
            outlines: Vec::new(),
            dots: Vec::new(),
        };
        for kind in order {
            let own = patches
                .iter()
                .filter(|pair| pair.0 == kind)
                .map(|pair| pair.1);
            if own.clone().next().is_some() {
                scene.areas.push(area(kind, own.clone()));
                scene
                    .dots
                    .extend(dots(kind, own, &company).into_iter().map(|dot| (kind, dot)));
            }
        }
        if !is_shadow {
            let is_roomy = |patch: &Patch| sides(*patch).iter().all(|&side| side >= TINY);
            scene.outlines = patches.iter().map(|pair| pair.1).filter(is_roomy).collect();
        }
        scene
    }
}

fn area(kind: Kind, patches: impl Iterator<Item = Patch>) -> Area {
    let mut tally = Tally::new(CELLS);
    patches.for_each(|patch| tally.touch(patch));
    let mut cells = tally.covered(1);
    loop {
        let blocks = cells.blocks();
        if blocks.len() <= BLOCKS {
            return Area {
                kind,
                cells: cells.cells,
                blocks,
            };
        }
        cells = cells.coarser();
    }
}

/// A dot for each tiny box that stands alone, unless they are so many that they draw a shape.
fn dots(kind: Kind, patches: impl Iterator<Item = Patch>, company: &Cells) -> BTreeSet<[u16; 2]> {
    let mut dots = BTreeSet::new();
    for patch in patches.filter(|patch| is_tiny(*patch)) {
        let centre = patch.map(|[lo, hi]| lo.midpoint(hi));
        if kind == Kind::Proved || !company.leaves(centre, TINY / SIDE) {
            dots.insert(centre.map(|at| (at * SIDE).round() as u16));
            if dots.len() > DOTS {
                return BTreeSet::new();
            }
        }
    }
    dots
}
