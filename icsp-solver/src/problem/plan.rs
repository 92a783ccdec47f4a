//! What every thread of one search knows.

use alloc::vec;
use alloc::vec::Vec;

use icsp_runtime::interval::{Interval, Raw};
use icsp_runtime::tables::Tables;

use super::{Goal, Problem, Scale};
use crate::Tuning;
use crate::derivative::Sparsity;
use crate::newton::Square;

pub(crate) struct Plan<'a> {
    pub problem: &'a Problem<'a>,
    pub tuning: &'a Tuning,
    pub rows: Sparsity,
    /// The state of the first box.
    pub root: Vec<Interval>,
    /// By unknown: a real domain that is no wider is not split.
    pub tolerances: Vec<f64>,
    /// Whether the contractors that most models do not need are to run on every cell.
    pub is_thorough: bool,
    /// In a paving, by unknown: how far it is split.
    pub scales: &'a [Scale],
    /// The system that Newton's method solves, if the model has as many equalities as real
    /// unknowns that the caller left free.
    pub square: Option<Square>,
    /// The state index of the objective, in tables that have one.
    pub objective: Option<usize>,
    /// When the bounds on the objective are near enough.
    pub goal: Goal,
    /// With an objective: by unknown, whether it is in the argument of a nonlinear primitive.
    pub nonlinear: Vec<bool>,
}

impl<'a> Plan<'a> {
    pub fn new(problem: &'a Problem<'a>, root: Vec<Interval>, tolerance: f64) -> Self {
        let (tables, rows) = (problem.tables, Sparsity::new(problem.tables));
        let square = Square::of_model(&rows, tables.unknowns, |it| problem.is_free(it));
        // A tolerance that is meant for metres would leave a range of picofarads unsplit.
        let is_small = |size: f64| square.is_some() && size < problem.tuning.solve_small_range;
        let scaled = |side: &Interval| {
            if is_small(side.mag()) {
                tolerance * side.mag()
            } else {
                tolerance
            }
        };
        Self {
            problem,
            tuning: problem.tuning,
            tolerances: problem.start[..tables.unknowns]
                .iter()
                .map(scaled)
                .collect(),
            is_thorough: false,
            scales: &[],
            root,
            square,
            rows,
            objective: objective_index(tables),
            goal: Goal::within(0.0),
            nonlinear: tables.objective.map_or(Vec::new(), |_| nonlinear(tables)),
        }
    }

    /// Whether each unknown of a box or a state is within its tolerance.
    pub fn is_narrow(&self, sides: &[Interval]) -> bool {
        sides
            .iter()
            .zip(&self.tolerances)
            .all(|(side, &most)| side.width() <= most)
    }

    pub fn unknowns(&self) -> usize {
        self.problem.tables.unknowns
    }

    /// A state's lower bound on the objective.
    pub fn lower(&self, state: &[Interval]) -> f64 {
        self.objective
            .map_or(f64::NEG_INFINITY, |index| state[index].inf())
    }

    /// The square system, if there is one and the box has a single value for each integer.
    pub fn square_for(&self, state: &[Interval]) -> Option<&Square> {
        let is_fixed = |_: &_| self.problem.integers.iter().all(|&it| state[it].is_point());
        self.square.as_ref().filter(is_fixed)
    }
}

/// The state index of the objective, which is a variable or a shared term.
pub(crate) fn objective_index(tables: &Tables<'_>) -> Option<usize> {
    let slot = tables.objective? as usize;
    (0..tables.state_len()).rfind(|&index| tables.state_slot(index) == slot)
}

fn nonlinear(tables: &Tables<'_>) -> Vec<bool> {
    let mut nonlinear = vec![false; tables.slots()];
    for (at, primitive) in tables.primitives.iter().enumerate().rev() {
        if nonlinear[tables.result(at)] || !primitive.op.is_linear() {
            primitive
                .arguments()
                .for_each(|slot| nonlinear[slot] = true);
        }
    }
    nonlinear.truncate(tables.unknowns);
    nonlinear
}
