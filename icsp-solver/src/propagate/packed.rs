//! A large model's inequalities side by side, on lanes, meeting through `allEq` (§7).
//!
//! Trees of one shape, such as the rounds of a loop, are packed eight to a batch. As in the
//! canonical form, each has its own copy of every variable that it reads. A pack's turn meets the
//! copies with the common domains, runs the operators on all its trees at once, and meets the
//! common domains with the copies. That is a fair order of the same operators as PSI's, so it ends
//! at the same fixpoint.

use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;

use icsp_runtime::Propagation;
use icsp_runtime::interval::{Bounds, Interval, Raw};
use icsp_runtime::primitive::{Arithmetic, Domains, Op, Path, Primitive, down, up};
use icsp_runtime::rounding::{BATCH, Lanes, Mask};
use icsp_runtime::tables::Tables;

use crate::Tuning;
use crate::batch::lanes::{self, on_path};
use crate::batch::{Column, LaneSet, radius};
use crate::limits::{Alarm, Pace};

/// Up to eight trees of one shape.
struct Pack {
    shape: usize,
    lanes: LaneSet,
    /// Its first column. Each primitive's result has one, and after them each copy.
    columns: usize,
    /// For each column that stands for a state index: that column, and the index on each lane.
    copies: Vec<(usize, [usize; BATCH])>,
    awake: bool,
}

/// The propagation of one box, with the trees of one shape on the lanes.
pub struct Packed<'a> {
    tables: &'a Tables<'a>,
    /// The primitives of each shape, whose slots are columns of a pack.
    shapes: Vec<Vec<Primitive>>,
    packs: Vec<Pack>,
    /// By tree, its pack.
    pack_of: Vec<usize>,
    columns: Vec<Column>,
    /// By state index, the half-width under which a narrowing wakes its readers.
    marks: Vec<f64>,
    pub(crate) wake_ratio: f64,
    /// Whether every narrowing wakes its readers, however small it is.
    pub exact: bool,
    /// How often a primitive has been applied.
    pub steps: u64,
    /// What may interrupt it.
    pub(crate) pace: Pace<'a>,
}

impl<'a> Packed<'a> {
    /// Sorts a model's trees by shape.
    pub fn new(tables: &'a Tables<'a>) -> Self {
        let mut by_shape = BTreeMap::<_, Vec<_>>::new();
        let mut shaper = Shaper::new(tables);
        for tree in 0..tables.trees.len() {
            let (shape, copies) = shaper.shape(tree);
            let alike = by_shape.entry((shape, copies.len())).or_default();
            alike.push((tree, copies));
        }
        let (mut shapes, mut packs, mut columns) = (Vec::new(), Vec::new(), 0);
        for ((shape, _), trees) in by_shape {
            // Each lane takes a run of neighbours, so that a sweep carries a bound along a chain.
            let count = trees.len().div_ceil(BATCH);
            for first in 0..count {
                let members: Vec<_> = trees[first..].iter().step_by(count).collect();
                let index = |copy: usize| {
                    core::array::from_fn(|lane| members[lane % members.len()].1[copy].1)
                };
                let copies = members[0].1.iter().enumerate();
                let copies: Vec<_> = copies.map(|(copy, it)| (it.0, index(copy))).collect();
                let width = shape.len() + copies.len();
                let pack = Pack {
                    shape: shapes.len(),
                    lanes: lanes::first(members.len()),
                    columns,
                    copies,
                    awake: true,
                };
                packs.push((members.iter().map(|it| it.0).collect::<Vec<_>>(), pack));
                columns += width;
            }
            shapes.push(shape);
        }
        packs.sort_unstable_by_key(|(trees, _)| trees[0]);
        let mut pack_of = vec![0; tables.trees.len()];
        for (place, (trees, _)) in packs.iter().enumerate() {
            trees.iter().for_each(|&tree| pack_of[tree] = place);
        }
        Self {
            tables,
            shapes,
            packs: packs.into_iter().map(|(_, pack)| pack).collect(),
            pack_of,
            columns: vec![Column::splat(Interval::ENTIRE); columns],
            marks: Vec::new(),
            wake_ratio: Tuning::FITTED.wake_ratio,
            exact: false,
            steps: 0,
            pace: Pace::new(Alarm::silent()),
        }
    }

    /// The trees for each pack, on average: from 1 if all differ in shape, up to 8.
    pub fn fill(&self) -> f64 {
        self.pack_of.len() as f64 / self.packs.len().max(1) as f64
    }

    /// Narrows a box's whole state, none of it empty, in at most `sweeps` passes over the packs.
    pub fn propagate(&mut self, path: Path, state: &mut [Interval], sweeps: usize) -> Propagation {
        self.columns.fill(Column::splat(Interval::ENTIRE));
        self.packs.iter_mut().for_each(|pack| pack.awake = true);
        self.marks = state
            .iter()
            .map(|&domain| self.wake_ratio * radius(domain))
            .collect();
        let this = self;
        on_path!(path, propagate(this: &'j mut Packed<'a>, state: &'j mut [Interval], sweeps: usize) -> Propagation)
    }

    /// The operator of `allEq`, from one pack's copies to the common domains. Returns `false` if
    /// one becomes empty.
    fn meet_copies(&mut self, place: usize, state: &mut [Interval]) -> bool {
        for copy in 0..self.packs[place].copies.len() {
            let pack = &self.packs[place];
            let column = self.columns[pack.columns + pack.copies[copy].0];
            let indices = pack.copies[copy].1;
            for lane in lanes::each(pack.lanes) {
                let (index, old) = (indices[lane], state[indices[lane]]);
                let new = old.intersection(column.get(lane));
                if new.is_empty() {
                    return false;
                }
                state[index] = new;
                if radius(new) < self.marks[index] || (self.exact && new != old) {
                    self.marks[index] = self.wake_ratio * radius(new);
                    let readers = &self.tables.readers;
                    readers.items.visit(readers.places(index), |tree| {
                        self.packs[self.pack_of[tree]].awake = true
                    });
                }
            }
        }
        true
    }
}

/// Writes trees with slots of their own, so that two of one shape come out equal.
struct Shaper<'a> {
    tables: &'a Tables<'a>,
    /// By slot: its state index, if it has one.
    indices: Vec<usize>,
    /// By slot: the last tree that read it, and its column there.
    seen: Vec<(usize, usize)>,
    /// The first relation with each range.
    relations: BTreeMap<([u64; 2], [bool; 2]), u32>,
}

impl<'a> Shaper<'a> {
    fn new(tables: &'a Tables<'a>) -> Self {
        let mut indices = vec![0; tables.slots()];
        (0..tables.state_len()).for_each(|index| indices[tables.state_slot(index)] = index);
        Self {
            tables,
            indices,
            seen: vec![(usize::MAX, 0); tables.slots()],
            relations: BTreeMap::new(),
        }
    }

    /// A tree's shape, and the column and state index of each of its copies.
    fn shape(&mut self, tree: usize) -> (Vec<Primitive>, Vec<(usize, usize)>) {
        let tables = self.tables;
        let run = tables.trees[tree].start as usize..tables.trees[tree].end as usize;
        let own = tables.result(run.start);
        let mut shape = tables.primitives[run].to_vec();
        let mut copies = Vec::new();
        let length = shape.len();
        for primitive in &mut shape {
            *primitive = primitive.moved(|slot| {
                if slot < own && self.seen[slot].0 != tree {
                    self.seen[slot] = (tree, length + copies.len());
                    copies.push((length + copies.len(), self.indices[slot]));
                }
                slot.checked_sub(own).unwrap_or(self.seen[slot].1) as u32
            });
            if primitive.op == Op::Within {
                let it = tables.relations[primitive.b as usize];
                let range = (
                    [it.outer.inf().to_bits(), it.outer.sup().to_bits()],
                    [it.strict_lo, it.strict_hi],
                );
                primitive.b = *self.relations.entry(range).or_insert(primitive.b);
            }
        }
        if !tables.root(&tables.trees[tree]).op.is_constraint() {
            copies.push((length - 1, self.indices[own + length - 1]));
        }
        (shape, copies)
    }
}

/// One group of lanes of a pack.
struct Copies<'c, L: Lanes> {
    columns: &'c mut [Column],
    group: usize,
    inhabited: L::Mask,
    narrowed: L::Mask,
}

impl<L: Lanes> Domains<L> for Copies<'_, L> {
    #[inline(always)]
    fn get(&self, slot: u32) -> Bounds<L> {
        self.columns[slot as usize].load(self.group)
    }

    #[inline(always)]
    fn narrow(&mut self, slot: u32, to: Bounds<L>) {
        let old = self.get(slot);
        let new = old.meet(to);
        self.inhabited = self.inhabited & new.is_inhabited();
        self.narrowed = self.narrowed | !old.is_within(new);
        self.columns[slot as usize].store(self.group, new);
    }
}

#[inline(always)]
fn propagate<L: Arithmetic>(
    this: &mut Packed<'_>,
    state: &mut [Interval],
    sweeps: usize,
) -> Propagation {
    let (operands, count) = (this.tables.operands(), this.packs.len());
    for sweep in 0..sweeps {
        if !this.packs.iter().any(|pack| pack.awake) {
            return Propagation::Fixpoint;
        }
        for turn in 0..count {
            let forward = sweep % 2 == 0;
            let place = if forward { turn } else { count - 1 - turn };
            let pack = &mut this.packs[place];
            if !core::mem::take(&mut pack.awake) {
                continue;
            }
            let (shape, columns) = (&this.shapes[pack.shape], &mut this.columns[pack.columns..]);
            if this.pace.is_over((BATCH * shape.len()) as u64) {
                return Propagation::Interrupted;
            }
            // A common domain is never wider than its copies, so meeting is copying.
            for (column, indices) in &pack.copies {
                for (lane, &index) in indices.iter().enumerate() {
                    columns[*column].set(lane, state[index]);
                }
            }
            this.steps += u64::from(pack.lanes.count_ones()) * shape.len() as u64;
            for group in lanes::groups::<L>(pack.lanes) {
                let (inhabited, narrowed) = (L::Mask::splat(true), L::Mask::splat(false));
                let mut copies = Copies::<L> {
                    columns: &mut *columns,
                    group,
                    inhabited,
                    narrowed,
                };
                for (at, &primitive) in (0..).zip(shape).filter(|(_, it)| !it.op.is_constraint()) {
                    let image = up::<L>(primitive, &operands, &copies).value;
                    copies.narrow(at, image);
                }
                for (at, &primitive) in shape.iter().enumerate().rev() {
                    down(primitive, &operands, copies.get(at as u32), &mut copies);
                }
                // A spare lane repeats a member, so no lane needs masking.
                if !copies.inhabited.all() {
                    return Propagation::Infeasible;
                }
                pack.awake |= this.exact && copies.narrowed.any();
            }
            if !this.meet_copies(place, state) {
                return Propagation::Infeasible;
            }
        }
    }
    if this.packs.iter().any(|pack| pack.awake) {
        Propagation::Interrupted
    } else {
        Propagation::Fixpoint
    }
}
