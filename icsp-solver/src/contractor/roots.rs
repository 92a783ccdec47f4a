//! From a root of the equalities to a solution of the model.

use alloc::vec::Vec;

use icsp_runtime::Kind;
use icsp_runtime::interval::{Interval, Raw};

use super::face;
use crate::limits::Meter;
use crate::newton::{Proof, Prover};
use crate::problem::{Boxes, Plan};

/// Proves solutions, one box at a time.
pub(crate) struct Roots<'a> {
    plan: &'a Plan<'a>,
    /// It is set up when it is first needed.
    prover: Option<Prover<'a>>,
    left: Vec<Interval>,
    root: Vec<Interval>,
}

impl<'a> Roots<'a> {
    pub fn new(plan: &'a Plan<'a>) -> Self {
        Self {
            plan,
            prover: None,
            left: Vec::new(),
            root: Vec::new(),
        }
    }

    /// Tries to settle a box by Newton's method. If it does, it puts whatever holds the box's
    /// solutions in `found`, and returns `true`. A `last` try spares no cost.
    pub fn settle(
        &mut self,
        state: &[Interval],
        last: bool,
        found: &mut Boxes,
        meter: &mut Meter<'_>,
    ) -> bool {
        let settled = self.prove(state, last, found);
        meter.spend(self.prover.as_mut().map_or(0, Prover::take_steps));
        settled
    }

    fn prove(&mut self, state: &[Interval], last: bool, found: &mut Boxes) -> bool {
        let problem = self.plan.problem;
        let Some(square) = self.plan.square_for(state) else {
            return false;
        };
        let (plan, batch) = (self.plan, || problem.batch_with_parameters());
        let prover = self
            .prover
            .get_or_insert_with(|| Prover::new(&plan.rows, batch, plan.tuning));
        self.left.clear();
        self.left
            .extend_from_slice(&state[..problem.tables.unknowns]);
        match prover.isolate(square, &mut self.left, last) {
            Proof::Unknown => return false,
            Proof::NoRoot => return true,
            Proof::OneRoot => self.root.clone_from(&prover.root),
        }

        // The square's rows are true at the root. Every other constraint must hold all around it.
        if prover.evaluate(&self.root).alive == 0 {
            return true;
        }
        let is_inside =
            |it: usize| self.root[it].is_subset(problem.claimable[it]) || problem.is_single(it);
        if problem.in_range && (0..self.root.len()).all(is_inside) && prover.others_hold(square) {
            found.push(Kind::Proved, &self.root);
            return true;
        }

        // A root on the edge of a range or of an inequality is often a round number. If one in its
        // box is a solution, it is that root.
        let roundest =
            |(root, &range): (&Interval, &Interval)| roundest(root.intersection(range), range);
        let round: Vec<_> = self
            .root
            .iter()
            .zip(&problem.claimable)
            .map(roundest)
            .collect();
        if round.iter().all(|domain| domain.is_point()) && prover.evaluate(&round).satisfied != 0 {
            found.push(Kind::Proved, &round);
        } else if let Some(root) = face::prove(plan, prover, square, &self.root) {
            found.push(Kind::Proved, &root);
        } else if last || plan.is_narrow(&self.left) {
            found.push(Kind::Undecided, &self.left);
        } else {
            return false;
        }
        true
    }
}

/// The point of an interval that is an end of `range`, or else the one with the fewest digits.
pub(super) fn roundest(domain: Interval, range: Interval) -> Interval {
    if domain.is_empty() {
        return domain;
    }
    let (least, most) = (domain.mig().to_bits(), domain.mag().to_bits());
    // Keep the bits that both ends share, and the first at which the larger has a one.
    let shortest = most & u64::MAX << (least ^ most).checked_ilog2().unwrap_or(0);
    let is_shorter = least.trailing_zeros() > shortest.trailing_zeros();
    let shortest = if is_shorter { least } else { shortest };
    let shortest = f64::from_bits(shortest).copysign(domain.sup());
    let x = [range.inf(), range.sup(), 0.0]
        .into_iter()
        .find(|&x| domain.contains(x))
        .unwrap_or(shortest);
    Interval::from_bounds(x, x).intersection(domain)
}
