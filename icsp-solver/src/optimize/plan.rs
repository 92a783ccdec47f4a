//! What every thread knows about the problem that it minimises.

use alloc::vec;
use alloc::vec::Vec;

use super::goal::Goal;
use crate::contract::Rows;
use crate::search::problem::Problem;
use icsp_runtime::interval::Interval;
use icsp_runtime::tables::Tables;

pub(super) struct Plan<'a> {
    pub problem: &'a Problem<'a>,
    pub goal: Goal,
    pub rows: Rows,
    /// The state index of the objective.
    pub objective: usize,
    /// The state of the whole search space, after one propagation.
    pub root: Vec<Interval>,
    /// By unknown, whether it is in the argument of a nonlinear primitive.
    pub nonlinear: Vec<bool>,
}

impl<'a> Plan<'a> {
    pub fn new(problem: &'a Problem<'a>, goal: Goal, root: Vec<Interval>) -> Self {
        let tables = problem.tables;
        let mut nonlinear = vec![false; tables.slots()];
        for (at, primitive) in tables.primitives.iter().enumerate().rev() {
            if nonlinear[tables.result(at)] || !primitive.op.is_linear() {
                primitive
                    .arguments()
                    .for_each(|slot| nonlinear[slot] = true);
            }
        }
        nonlinear.truncate(tables.unknowns);
        Self {
            problem,
            goal,
            rows: Rows::new(tables),
            objective: objective_index(tables),
            root,
            nonlinear,
        }
    }

    pub fn unknowns(&self) -> usize {
        self.problem.tables.unknowns
    }
}

/// The state index of the objective, in tables that have one.
pub(super) fn objective_index(tables: &Tables<'_>) -> usize {
    let slot = tables.objective.map(|slot| slot as usize);
    (0..tables.state_len())
        .rfind(|&index| Some(tables.state_slot(index)) == slot)
        .expect("the objective is a variable or a shared term")
}
