//! A model together with the box that a caller asks about.

use alloc::vec::Vec;

use super::carve::carve;
use super::{Boxes, Kind, Options, Outcome};
use crate::batch::Column;
use crate::batch::{Batch, SWEEPS};
use crate::contract::Rows;
use crate::limits::{Alarm, Limits, Meter, Pace, Stop};
use crate::propagate::Packed;
use icsp_runtime::interval::Interval;
use icsp_runtime::interval::Raw;
use icsp_runtime::primitive::Path;
use icsp_runtime::propagate::{Propagation, whole};
use icsp_runtime::rounding::mode::in_default_mode;
use icsp_runtime::tables::{Role, Tables};

/// From this many trees on, a model may be propagated side by side…
const LARGE: usize = 128;
/// …if that fills this many lanes on average.
const WELL_FILLED: f64 = 4.0;

/// Runs a search on the box `fields` as one propagation leaves it, unless that settles the matter.
/// The search says whether it is complete.
pub(super) fn from_root(
    tables: &Tables<'_>,
    fields: &[Interval],
    options: &Options,
    limits: &Limits<'_>,
    sink: &mut dyn FnMut(&Boxes),
    search: impl FnOnce(&Problem<'_>, Vec<Interval>, &mut dyn FnMut(&Boxes)) -> bool,
) -> Outcome {
    let leave = |state: &[Interval], sink: &mut dyn FnMut(&Boxes)| {
        let mut pending = Boxes::new(tables.unknowns);
        pending.push(Kind::Pending, state);
        sink(&pending);
        false
    };
    let complete = in_default_mode(|| {
        let problem = Problem::new(tables, fields, options, &limits.alarm)?;
        let root = problem.root(limits)?;
        // Setting up a large model's search takes long.
        Some(match limits.alarm.rings() {
            true => leave(&root, sink),
            false => search(&problem, root, sink) && !limits.alarm.has_rung(),
        })
    });
    let complete = complete.unwrap_or_else(|| {
        limits.halt(Stop::FloatMode);
        Some(leave(fields, sink))
    });
    Outcome::new(limits, complete.unwrap_or(true))
}

/// What every thread of a search shares.
pub(crate) struct Problem<'a> {
    pub tables: &'a Tables<'a>,
    pub path: Path,
    pub alarm: &'a Alarm<'a>,
    /// The variables: the caller's box, met with the declared ranges. None is empty.
    pub start: Vec<Interval>,
    /// For each unknown, where claims may be made: in the caller's box and the exact declared
    /// range. All are empty if some value of a parameter is outside its own range.
    pub claimable: Vec<Interval>,
    /// Whether every value of the parameters is in its declared range.
    pub in_range: bool,
    /// The integer unknowns.
    pub integers: Vec<usize>,
}

impl<'a> Problem<'a> {
    /// `None` if the box is empty or misses a declared range.
    pub fn new(
        tables: &'a Tables<'a>,
        fields: &[Interval],
        options: &Options,
        alarm: &'a Alarm<'a>,
    ) -> Option<Self> {
        let fields = &fields[..tables.fields];
        let asked = fields
            .iter()
            .copied()
            .chain(core::iter::repeat(Interval::ENTIRE));
        let start: Vec<_> = tables
            .variables
            .iter()
            .zip(asked)
            .map(|(it, asked)| it.outer.intersection(asked))
            .collect();
        if start.iter().any(|domain| domain.is_empty()) {
            return None;
        }
        let mut parameters = tables.variables.iter().zip(fields).skip(tables.unknowns);
        let in_range = parameters.all(|(it, &value)| it.admits_claim(value));
        let claimable = tables.variables[..tables.unknowns]
            .iter()
            .zip(&start)
            .map(|(it, &start)| {
                if in_range {
                    it.inner.intersection(start)
                } else {
                    Interval::EMPTY
                }
            })
            .collect();
        let integers = (0..tables.unknowns)
            .filter(|&it| tables.variables[it].role == Role::Integer)
            .collect();
        Some(Self {
            tables,
            path: options.chosen_path(),
            alarm,
            start,
            claimable,
            in_range,
            integers,
        })
    }

    pub fn batch(&self) -> Batch<'a> {
        let mut batch = Batch::new(self.tables, self.path);
        batch.pace = Pace::new(self.alarm);
        batch
    }

    /// About the most memory that one thread of a search works in: nine batches, three sweeps of
    /// derivatives, and two Jacobians with their linear systems.
    pub fn bytes_for_each_thread(&self, rows: &Rows) -> usize {
        (24 * self.tables.slots() + 3 * rows.indices.len()).saturating_mul(size_of::<Column>())
    }

    /// The parameters and the constants that are known only within a range.
    pub fn parameters(&self) -> &[Interval] {
        &self.start[self.tables.unknowns..]
    }

    /// Whether some parameter is more than the enclosure of one number.
    pub fn is_blurred(&self) -> bool {
        self.parameters()
            .iter()
            .any(|value| value.inf().next_up() < value.sup())
    }

    pub fn is_whole(&self, unknown: usize) -> bool {
        self.tables.variables[unknown].role == Role::Integer
    }

    /// Rounds the integer unknowns inward, and says whether each has a value left.
    #[inline]
    pub fn round(&self, state: &mut [Interval]) -> bool {
        self.integers.iter().all(|&unknown| {
            state[unknown] = whole(state[unknown]);
            !state[unknown].is_empty()
        })
    }

    /// Whether claims may be made about all of a box.
    #[inline]
    pub fn may_claim(&self, state: &[Interval]) -> bool {
        self.in_range
            && state
                .iter()
                .zip(&self.claimable)
                .all(|(it, &within)| it.is_subset(within))
    }

    /// Narrows a box to where claims may be made, and shows what that cuts off to `take`. Returns
    /// `false`, and does nothing, if no more than a face of the box would be left.
    #[inline]
    pub fn clip(&self, state: &mut [Interval], mut take: impl FnMut(&[Interval])) -> bool {
        if self.may_claim(state) {
            return true;
        }
        let core = |unknown: usize, domain: Interval| {
            let core = domain.intersection(self.claimable[unknown]);
            if self.is_whole(unknown) {
                whole(core)
            } else {
                core
            }
        };
        let is_left = |unknown: usize| {
            let (domain, core) = (state[unknown], core(unknown, state[unknown]));
            core.inf() < core.sup()
                || (core.is_point() && (domain.is_point() || self.is_whole(unknown)))
        };
        if !self.in_range || !(0..self.tables.unknowns).all(is_left) {
            return false;
        }
        for unknown in 0..self.tables.unknowns {
            carve(
                state,
                unknown,
                core(unknown, state[unknown]),
                self.is_whole(unknown),
                &mut take,
            );
        }
        true
    }

    /// The whole state of the caller's box after one propagation, or `None` if that refutes it.
    pub fn root(&self, limits: &Limits<'_>) -> Option<Vec<Interval>> {
        let mut state = self.start.clone();
        state.resize(self.tables.state_len(), Interval::ENTIRE);
        let mut meter = Meter::new(limits);
        let alive = !meter.is_running() || self.propagate(&mut state, &mut meter);
        meter.report();
        (alive && self.round(&mut state)).then_some(state)
    }

    /// Propagates one box, and says whether it may hold a solution.
    ///
    /// One box leaves seven lanes idle. A large model can fill them with its inequalities, but
    /// packing those costs a pass or two, so it waits until three sweeps have shown much to do.
    fn propagate(&self, state: &mut [Interval], meter: &mut Meter<'_>) -> bool {
        let (tables, mut batch) = (self.tables, self.batch());
        let large = tables.trees.len() >= LARGE;
        batch.load(0, state);
        batch.wake_all(1);
        let alive = batch.propagate(1, if large { 3 } else { SWEEPS }) != 0;
        let steps = batch.take_steps();
        let running = meter.spend(steps);
        if !alive {
            return false;
        }
        batch.unload(0, state);
        if !(large
            && running
            && !self.alarm.has_rung()
            && steps > 2 * tables.primitives.len() as u64)
        {
            return true;
        }
        let mut packed = Packed::new(tables);
        if packed.fill() < WELL_FILLED {
            return true;
        }
        packed.pace = Pace::new(self.alarm);
        let ending = packed.propagate(self.path, state, SWEEPS);
        meter.spend(packed.steps);
        ending != Propagation::Infeasible
    }

    /// A batch whose parameters have their full values, which is how claims are evaluated.
    pub fn batch_with_parameters(&self) -> Batch<'a> {
        let mut batch = self.batch();
        self.restore_parameters(&mut batch);
        batch
    }

    /// Undoes what propagation has learnt about the parameters.
    #[inline]
    pub fn restore_parameters(&self, batch: &mut Batch<'_>) {
        for (index, &value) in (self.tables.unknowns..).zip(self.parameters()) {
            batch.set_all(index, value);
        }
    }
}
