//! Proves that there is a solution next to a point that nearly meets the equalities.
//!
//! As many unknowns as there are independent equalities are left free, and the others are fixed.
//! Newton's method then proves a root of that square system, and all else must hold on the root's
//! box.

use alloc::vec::Vec;

use icsp_runtime::interval::{Interval, Raw};
use icsp_runtime::rounding::{BATCH, float};

use super::probe::Probe;
use super::sqp::Sqp;
use crate::batch::{LaneSet, lanes};
use crate::limits::{Meter, Pace};
use crate::newton::{Proof, Prover, Square};
use crate::numeric::matrix::Matrix;
use crate::problem::Plan;

/// An equality depends on the others if elimination leaves less than this share of it.
const DEPENDENT: f64 = 1e-9;

/// An unknown this near to a bound, as a share of its scale, is put on the bound.
const SNAP: f64 = 1e-11;

/// A round number has no more binary digits than this after its point.
const ROUND: usize = 10;

/// Which unknowns Newton's method may move.
#[derive(Clone, Copy, PartialEq)]
enum Freedom {
    /// Those that are on no bound, as the root might be on the wrong side of one.
    Inside,
    /// Nor those at a round number. They may meet several equalities at once, if they stay exact.
    Unround,
    All,
}

pub(super) struct Certifier<'a> {
    plan: &'a Plan<'a>,
    prover: Prover<'a>,
    /// The places of the equalities among the rows.
    equalities: Vec<usize>,
    square: Square,
    /// The equalities' scaled gradients, one in each column.
    matrix: Matrix,
    around: Vec<Interval>,
}

impl<'a> Certifier<'a> {
    pub fn new(plan: &'a Plan<'a>) -> Self {
        let (problem, rows) = (plan.problem, &plan.rows);
        let batch = || problem.batch_with_parameters();
        let is_equality = |&row: &usize| rows.all[row].relation.equality;
        Self {
            plan,
            prover: Prover::new(rows, batch, plan.tuning),
            equalities: (0..rows.constraints).filter(is_equality).collect(),
            square: Square::default(),
            matrix: Matrix::new(problem.path, 0, 0),
            around: Vec::new(),
        }
    }

    /// Tries to prove a solution next to the local search's point, and offers it to the probe.
    pub fn certify(&mut self, sqp: &Sqp<'_>, probe: &mut Probe<'_>, meter: &mut Meter<'_>) -> bool {
        [Freedom::Inside, Freedom::Unround, Freedom::All]
            .into_iter()
            .any(|freedom| {
                self.choose(sqp, probe, freedom);
                meter.spend((sqp.point.len() * self.equalities.len().pow(2) / 8) as u64);
                let proved = !self.square.rows.is_empty() && self.prove(sqp, probe);
                meter.spend(self.prover.take_steps());
                proved
            })
    }

    /// Puts the point in `around`, and picks the square by elimination with complete pivoting. It has
    /// no rows if the alarm rings.
    fn choose(&mut self, sqp: &Sqp<'_>, probe: &Probe<'_>, freedom: Freedom) {
        let unknowns = sqp.point.len();
        self.around.clear();
        for (unknown, (&x, range)) in sqp.point.iter().zip(&sqp.ranges).enumerate() {
            let is_near = |bound: &f64| (x - bound).abs() <= SNAP * sqp.scales[unknown];
            let room = probe.room[unknown];
            let rounds = freedom == Freedom::Unround;
            let round = if rounds { rounded(x, ROUND) } else { f64::NAN };
            let snapped = [room.inf(), room.sup(), range.inf(), range.sup(), round]
                .into_iter()
                .find(is_near);
            self.around
                .push(probe.domain(unknown, snapped.unwrap_or(x)));
        }
        self.matrix.reset(unknowns, self.equalities.len());
        for (place, &index) in self.equalities.iter().enumerate() {
            let slopes = sqp.matrix.row(index);
            let scaled = |&(unknown, slope): &(usize, f64)| slope * sqp.scales[unknown];
            let size = slopes.iter().map(|it| scaled(it).abs()).sum::<f64>() + 1e-300;
            for entry @ &(unknown, _) in slopes {
                let (domain, room) = (self.around[unknown], probe.room[unknown]);
                let inside = room.inf() < domain.inf() && domain.sup() < room.sup();
                let weight = match (inside, freedom == Freedom::All) {
                    _ if self.plan.problem.is_whole(unknown) || domain == room => 0.0,
                    _ if freedom == Freedom::Unround
                        && domain.inf() == rounded(domain.inf(), ROUND) =>
                    {
                        0.0
                    }
                    (true, _) => 1.0,
                    (false, true) => 1e-3,
                    (false, false) => 0.0,
                };
                self.matrix[(unknown, place)] = weight * scaled(entry) / size;
            }
        }
        self.square.rows.clear();
        self.square.unknowns.clear();
        let mut pace = Pace::new(&self.plan.problem.limits.alarm);
        while let Some((unknown, place)) = self.matrix.eliminate_largest(DEPENDENT) {
            if pace.is_over(self.matrix.entries.len() as u64 / 2) {
                return self.square.rows.clear();
            }
            self.square.rows.push(self.equalities[place]);
            self.square.unknowns.push(unknown);
        }
        self.square.rows.sort_unstable();
        self.square.unknowns.sort_unstable();
    }

    fn prove(&mut self, sqp: &Sqp<'_>, probe: &mut Probe<'_>) -> bool {
        for &unknown in &self.square.unknowns {
            let reach = 1e-10 * (self.around[unknown].mag() + 1e-3 * sqp.scales[unknown]);
            self.around[unknown] += Interval::from_bounds(-reach, reach);
        }
        if self.prover.isolate(&self.square, &mut self.around, true) != Proof::OneRoot {
            return false;
        }
        // The square's rows are true at the root. Everything else must hold all around it.
        self.around.clone_from(&self.prover.root);
        let mut sides = self.around.iter().zip(&probe.room);
        let proved = probe.claims
            && sides.all(|(side, &room)| side.is_subset(room))
            && self.prover.evaluate(&self.around).alive != 0
            && self.prover.others_hold(&self.square)
            && (self.plan.problem.integers.iter())
                .all(|&it| self.around[it].floor() == self.around[it]);
        if proved {
            self.offer(probe);
        }
        proved
    }

    /// Offers the box around a solution, with the most that the objective is on it.
    fn offer(&mut self, probe: &mut Probe<'_>) {
        let (problem, batch) = (self.plan.problem, &mut probe.batch);
        batch.load(0, &self.around);
        // Wide parameters make Newton's box too wide. Propagation keeps the solution for each value.
        if problem.is_blurred() {
            for shared in problem.start.len()..problem.tables.state_len() {
                batch.set(0, shared, Interval::ENTIRE);
            }
            batch.wake_all(1);
            if batch.propagate(1, problem.sweeps()) != 0 {
                batch.unload(0, &mut self.around);
            }
            problem.restore_parameters(batch);
            batch.load(0, &self.around);
        }
        if probe.evaluate(1).alive != 0 {
            probe
                .incumbent
                .offer(probe.value(0).sup(), self.around.iter().copied());
        }
    }
}

/// Tries a point rounded to eight numbers of binary digits, and says whether one is feasible. At a
/// vertex where more constraints meet than there are unknowns, only the exact point will do.
pub(super) fn try_round_numbers(
    point: &[f64],
    probe: &mut Probe<'_>,
    meter: &mut Meter<'_>,
) -> bool {
    for (unknown, &x) in point.iter().enumerate() {
        for lane in 0..BATCH {
            probe.place_whole(lane, unknown, rounded(x, 5 * lane + 2));
        }
    }
    let feasible = probe.evaluate(LaneSet::MAX).satisfied;
    meter.spend(probe.batch.take_steps());
    lanes::holds(feasible, BATCH - 1) || lanes::holds(feasible, BATCH - 2)
}

/// The nearest number with so many binary digits after its point.
fn rounded(x: f64, digits: usize) -> f64 {
    let grid = (1_u64 << digits) as f64;
    float::round(x * grid) / grid
}
