//! A model together with the box that a caller asks about.

mod boxes;
pub(crate) mod difference;
mod goal;
mod incumbent;
mod options;
mod plan;
mod scale;

use alloc::vec::Vec;

pub use boxes::Boxes;
pub(crate) use boxes::are_apart;
use difference::cut_slabs;
pub(crate) use goal::Goal;
use icsp_runtime::interval::{Interval, Raw};
use icsp_runtime::primitive::Path;
use icsp_runtime::propagate::{Propagation, whole};
use icsp_runtime::tables::{Mark, Role, Tables, ends};
pub(crate) use incumbent::Incumbent;
pub use options::{Options, Progress, Strategy};
pub(crate) use plan::{Plan, objective_index};

pub(crate) use scale::Scale;

use crate::Tuning;
use crate::batch::Batch;
use crate::limits::{Limits, Meter, Pace};
use crate::propagate::Packed;
use crate::quantifier::Setting;

/// A model, a box of it that is not empty, and the settings and limits of one call.
#[derive(Clone)]
pub(crate) struct Problem<'a> {
    pub tables: &'a Tables<'a>,
    pub path: Path,
    pub options: &'a Options,
    pub tuning: &'a Tuning,
    pub limits: &'a Limits<'a>,
    /// The variables: the caller's box, met with the declared ranges. None is empty.
    pub start: Vec<Interval>,
    /// For each unknown, where claims may be made: in the caller's box and the exact declared
    /// range. All are empty if some value of a parameter is outside its own range.
    pub claimable: Vec<Interval>,
    /// Whether every value of the parameters is in its declared range.
    pub in_range: bool,
    /// The integer unknowns.
    pub integers: Vec<usize>,
    /// Whether its logic is as simple as its job wants it.
    pub is_case: bool,
}

impl<'a> Problem<'a> {
    /// `None` if the box is empty or misses a declared range.
    pub fn new(
        tables: &'a Tables<'a>,
        fields: &[Interval],
        options: &'a Options,
        limits: &'a Limits<'a>,
    ) -> Option<Self> {
        let fields = &fields[..tables.fields];
        let asked = fields
            .iter()
            .copied()
            .chain(core::iter::repeat(Interval::ENTIRE));
        let asked = tables.variables.iter().zip(asked);
        let mut start: Vec<_> = asked.map(|(it, to)| it.outer.intersection(to)).collect();
        if start.iter().any(|domain| domain.is_empty()) {
            return None;
        }
        for &mark in tables.marks {
            if let Mark::Measurement {
                parameter,
                ends: first,
            } = mark
            {
                let both = ends(
                    &tables.variables[parameter as usize],
                    start[parameter as usize],
                );
                start[first as usize..][..2].copy_from_slice(&both);
            }
        }
        // A measurement's width blurs nothing, nor does that of a variable which only claims read.
        for (slot, value) in start
            .iter_mut()
            .enumerate()
            .skip(tables.unknowns)
            .filter(|_| tables.logic.is_some())
        {
            let inside = value.intersection(tables.variables[slot].inner);
            if tables.readers.places(slot).is_empty() && !inside.is_empty() {
                *value = Interval::ONE * inside.mid();
            }
        }
        let mut parameters = tables.variables.iter().zip(fields).skip(tables.unknowns);
        let in_range = parameters.all(|(it, &value)| it.admits_claim(value));
        let mut claimable = alloc::vec![Interval::EMPTY; tables.unknowns];
        for (at, room) in claimable.iter_mut().enumerate().filter(|_| in_range) {
            *room = tables.variables[at].inner.intersection(start[at]);
        }
        let integers = (0..tables.unknowns)
            .filter(|&it| tables.variables[it].role == Role::Integer)
            .collect();
        Some(Self {
            tables,
            path: options.chosen_path(),
            options,
            tuning: options.tuning.unwrap_or(&Tuning::FITTED),
            limits,
            start,
            claimable,
            in_range,
            integers,
            is_case: tables.logic.is_none(),
        })
    }

    /// Does a stage of the job within so many steps and boxes.
    pub fn within<R>(&self, steps: f64, boxes: u64, stage: impl FnOnce(&Problem<'_>) -> R) -> R {
        let limits = self.limits.part(steps as u64, boxes);
        let result = stage(&Problem {
            limits: &limits,
            ..self.clone()
        });
        self.limits.absorb(&limits);
        result
    }

    /// Steps for a stage: a fixed number, and so many passes over the model.
    pub fn allowance(&self, [steps, passes]: [f64; 2]) -> f64 {
        steps + passes * self.tables.primitives.len() as f64
    }

    /// Whether an unknown's range is one number that is no float, and the caller has left it so.
    pub fn is_single(&self, unknown: usize) -> bool {
        self.tables.variables[unknown].outer == self.start[unknown]
            && self.tables.variables[unknown].inner.is_empty()
            && self
                .tables
                .marks
                .binary_search(&Mark::Single(unknown as u32))
                .is_ok()
    }

    /// Whether an unknown is real, and has more than one value.
    pub fn is_free(&self, unknown: usize) -> bool {
        !self.is_whole(unknown) && !self.start[unknown].is_point() && !self.is_single(unknown)
    }

    /// Whether some unknown of a state is as good as unbounded.
    pub fn is_vast(&self, state: &[Interval]) -> bool {
        state[..self.tables.unknowns]
            .iter()
            .any(|side| side.mag() > self.tuning.vast)
    }

    pub fn setting(&self) -> Setting<'a> {
        Setting {
            blocks: self.tables.blocks,
            path: self.path,
            tuning: self.tuning,
            alarm: &self.limits.alarm,
            allowed: (self.tuning.quantifier_steps as u64).min(self.limits.max_steps / 2),
        }
    }

    pub fn batch(&self) -> Batch<'a> {
        self.setting().batch(self.tables)
    }

    /// The same question of other tables. They may have more unknowns, which follow these.
    pub fn of_case<'c>(&self, tables: &'c Tables<'c>) -> Problem<'c>
    where
        'a: 'c,
    {
        let (mut case, first) = (
            Problem {
                tables,
                is_case: true,
                ..self.clone()
            },
            self.tables.unknowns,
        );
        let more = &tables.variables[first..tables.unknowns];
        case.start
            .splice(first..first, more.iter().map(|it| it.outer));
        case.claimable.extend(more.iter().map(|it| {
            if self.in_range {
                it.inner
            } else {
                Interval::EMPTY
            }
        }));
        case
    }

    /// The most passes of one propagation.
    pub fn sweeps(&self) -> usize {
        self.tuning.sweeps as usize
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
        let mut pairs = state.iter().zip(&self.claimable);
        self.in_range && pairs.all(|(it, &within)| it.is_subset(within))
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
            let core = core(unknown, state[unknown]);
            cut_slabs(state, unknown, core, self.is_whole(unknown), &mut take);
        }
        true
    }

    /// The whole state of the caller's box.
    pub fn state(&self) -> Vec<Interval> {
        let mut state = self.start.clone();
        state.resize(self.tables.state_len(), Interval::ENTIRE);
        state
    }

    /// The whole state of a part of it.
    pub fn state_of(&self, unknowns: &[Interval]) -> Vec<Interval> {
        let mut state = self.state();
        state[..self.tables.unknowns].copy_from_slice(&unknowns[..self.tables.unknowns]);
        state
    }

    /// The part of a state where the objective is at most a ceiling, if there is any.
    pub fn under(&self, mut state: Vec<Interval>, ceiling: f64) -> Option<Vec<Interval>> {
        if let Some(objective) = objective_index(self.tables).map(|it| &mut state[it]) {
            *objective = objective.intersection(Interval::from_bounds(f64::NEG_INFINITY, ceiling));
            (!objective.is_empty()).then_some(())?;
        }
        Some(state)
    }

    /// The caller's box after one propagation, or `None` if that refutes it.
    pub fn root(&self) -> Option<Vec<Interval>> {
        let mut state = self.state();
        let mut meter = Meter::new(self.limits);
        let alive = !meter.is_running() || self.propagate(&mut state, &mut meter);
        meter.report();
        (alive && self.round(&mut state)).then_some(state)
    }

    /// Propagates one box, and says whether it may hold a solution.
    ///
    /// One box leaves seven lanes idle. A large model can fill them with its inequalities, but
    /// packing those costs a pass or two, so it waits until a few sweeps have shown much to do.
    fn propagate(&self, state: &mut [Interval], meter: &mut Meter<'_>) -> bool {
        let (tables, mut batch) = (self.tables, self.batch());
        let [least_trees, first_sweeps, least_fill] = self.tuning.packing;
        let (large, sweeps) = (tables.trees.len() >= least_trees as usize, self.sweeps());
        batch.load(0, state);
        batch.wake_all(1);
        let alive = batch.propagate(1, if large { first_sweeps as usize } else { sweeps }) != 0;
        let steps = batch.take_steps();
        let running = meter.spend(steps);
        if !alive {
            return false;
        }
        batch.unload(0, state);
        if !(large
            && running
            && !self.limits.alarm.has_rung()
            && steps > 2 * tables.primitives.len() as u64)
        {
            return true;
        }
        let mut packed = Packed::new(tables);
        if packed.fill() < least_fill {
            return true;
        }
        packed.wake_ratio = self.tuning.wake_ratio;
        packed.pace = Pace::new(&self.limits.alarm);
        let ending = packed.propagate(self.path, state, sweeps);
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
