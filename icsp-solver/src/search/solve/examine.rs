//! Evaluates and differentiates eight boxes, to decide them or to rank their unknowns.

use super::Plan;
use super::node::Node;
use super::rank::Variation;
use crate::batch::{Batch, Evaluation, LaneSet, lanes};
use crate::contract::{Jacobian, Row, Sharpener};
use crate::limits::Meter;
use crate::search::Strategy;
use crate::search::stall::{Rule, Stall};

/// A row that is bent less than this is as good as linear.
const FLAT: f64 = 0.1;

/// All that is known about eight boxes, with the parameters at their full width.
pub(super) struct Examiner<'a> {
    plan: &'a Plan<'a>,
    pub boxes: Batch<'a>,
    pub jacobian: Jacobian<'a>,
    pub sharpener: Sharpener<'a>,
    /// It is set up when it is first needed.
    stall: Option<Stall<'a>>,
}

impl<'a> Examiner<'a> {
    pub fn new(plan: &'a Plan<'a>) -> Self {
        let batch = || plan.problem.batch_with_parameters();
        let boxes = batch();
        let (jacobian, sharpener) = (
            Jacobian::new(&plan.rows, &boxes),
            Sharpener::new(batch(), batch()),
        );
        Self {
            plan,
            boxes,
            jacobian,
            sharpener,
            stall: None,
        }
    }

    /// Examines the boxes on some lanes, and ranks the unknowns of those that it cannot decide
    /// unless the alarm rings.
    pub fn examine(
        &mut self,
        nodes: &mut [Node],
        lanes: LaneSet,
        meter: &mut Meter<'_>,
    ) -> Evaluation {
        let problem = self.plan.problem;
        for lane in lanes::each(lanes) {
            let Node {
                state, evaluated, ..
            } = &mut nodes[lane];
            evaluated.copy_from_slice(&state[..problem.tables.unknowns]);
            self.boxes.put(lane, evaluated);
        }
        let mut known = self.boxes.evaluate(lanes);
        meter.spend(self.jacobian.update(&self.boxes, known.alive));
        self.sharpener
            .sharpen(&mut self.boxes, &self.jacobian, &mut known);
        meter.spend(self.boxes.take_steps());

        let open = known.alive & !known.satisfied;
        let suspect = Stall::suspects(problem, &self.boxes, open);
        if suspect != 0 {
            let stall = self.stall.get_or_insert_with(|| Stall::new(problem));
            meter.spend(stall.test(&self.boxes, suspect, Rule::Blurred));
        }
        for lane in lanes::each(open) {
            if self.boxes.pace.is_over(self.jacobian.entries.len() as u64) {
                break;
            }
            self.rank(&mut nodes[lane], lane, lanes::holds(suspect, lane));
        }
        known
    }

    /// Whether a row is continuous on a lane's box, and has a value at its centre.
    pub fn is_continuous(&self, row: &Row, lane: usize) -> bool {
        let continuous = row.tree.map_or(0, |tree| self.boxes.facts[tree].continuous);
        lanes::holds(continuous & self.sharpener.centred, lane)
    }

    /// Ranks one box's unknowns by the rows that splitting may help to decide.
    fn rank(&self, node: &mut Node, lane: usize, suspect: bool) {
        let (plan, facts) = (self.plan, &self.boxes.facts);
        let stall = self.stall.as_ref().filter(|_| suspect);
        let is_stalled =
            |tree: usize| stall.is_some_and(|stall| lanes::holds(stall.stalled[tree], lane));
        let is_open = |tree: usize| !lanes::holds(facts[tree].holds, lane) && !is_stalled(tree);
        // Once a parameter keeps one row from being decided, the solutions fill a region. Splitting
        // then only helps with the rows that are too bent for the linear methods.
        let blurred = suspect && plan.problem.is_blurred() && (0..facts.len()).any(is_stalled);

        let ranking = &mut node.ranking;
        ranking.begin(&node.state);
        let open = |linear: bool| {
            let rows = plan.rows.constraints().iter();
            rows.filter(move |row| row.linear == linear && row.tree.is_some_and(is_open))
        };
        for row in open(false).chain(open(true)) {
            let variation = Variation::of(&self.jacobian, row, lane, &ranking.reaches);
            if !blurred || variation.bend >= FLAT {
                let image = self.boxes.slots[row.slot].get(lane);
                ranking.add(&self.jacobian, row, lane, variation, image);
            }
        }
        // Newton's method needs a single value for each integer, even one that nothing constrains.
        if plan.square.is_some() && !blurred {
            plan.problem
                .integers
                .iter()
                .for_each(|&unknown| ranking.admit(unknown));
        }
        // Nothing says how much an unlisted row needs each of its unknowns split.
        let is_blind = plan.rows.any_unlisted(is_open);
        if is_blind {
            plan.rows
                .unlisted
                .iter()
                .for_each(|&unknown| ranking.admit(unknown));
        }
        if is_blind || plan.strategy != Strategy::Automatic {
            ranking.level();
        }
    }
}
