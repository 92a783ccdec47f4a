//! Branching scores from the Jacobian: the relative smear of each unknown, after Kearfott and Novoa.
//!
//! An unknown's smear is its share of a row's variation, summed over the rows. Shares do not shrink
//! with the box, so rows that are already as good as solved would draw splits for ever. Each row
//! therefore counts only as far as it is nonlinear: the rest, the linear methods can solve.

use icsp_runtime::interval::Raw;

use super::termination::{Rule, Termination};
use super::{Context, Contractor};
use crate::Strategy;
use crate::batch::{LaneSet, lanes, radius};
use crate::derivative::Row;

/// Magnitudes are cut off here, so that their products are finite.
const LARGE: f64 = 1e140;

#[inline(always)]
fn bounded(x: f64) -> f64 {
    if x < LARGE { x } else { LARGE }
}

#[inline(always)]
fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// Scores the unknowns of differentiated cells by the rows that splitting may help to decide.
#[derive(Default)]
pub(crate) struct Smear(Termination);

impl Contractor for Smear {
    fn contract(&mut self, cx: &mut Context<'_>, lanes: LaneSet) -> LaneSet {
        let open = lanes & !cx.known.satisfied;
        let suspect = self.0.test(cx, open, Rule::Blurred);
        for lane in lanes::each(open) {
            if cx.boxes.pace.is_over(cx.jacobian.entries.len() as u64) {
                break;
            }
            let stalled = lanes::holds(suspect, lane).then_some(&self.0.stalled[..]);
            let stalled = stalled.unwrap_or_default();
            score(cx, lane, stalled);
        }
        lanes
    }
}

fn score(cx: &mut Context<'_>, lane: usize, stalled: &[LaneSet]) {
    let (plan, cell) = (cx.plan, &mut cx.cells[lane]);
    let scores = &mut cell.scores;
    scores.reset(plan.unknowns(), LARGE);
    scores.radii.clear();
    scores
        .radii
        .extend(cell.evaluated.iter().map(|&domain| bounded(radius(domain))));
    scores.nonlinearities.clone_from(&scores.weights);
    scores.nonlinearity = 0.0;

    let is_open = |cx: &Context<'_>, tree: usize| {
        let closed = cx.boxes.facts[tree].holds | stalled.get(tree).unwrap_or(&0);
        !lanes::holds(closed, lane) && !cx.noisy.contains(&(lane, tree))
    };
    // Once a parameter or rounding keeps a row undecided, the solutions seem to fill a region. Splitting
    // then only helps with the rows that are too nonlinear for the linear methods.
    let blurred = (stalled.iter().any(|&it| lanes::holds(it, lane)) && plan.problem.is_blurred())
        || cx.noisy.iter().any(|it| it.0 == lane);
    let least = f64::from(blurred) * plan.tuning.solve_flat_nonlinearity;
    // A linear row counts as far as its unknowns are in nonlinear ones, so it comes after them.
    for linear in [false, true] {
        for row in plan.rows.constraints() {
            if row.linear == linear && row.tree.is_some_and(|tree| is_open(cx, tree)) {
                add(cx, lane, row, least);
            }
        }
    }
    // Nothing says how much an unlisted row needs each of its unknowns split.
    let is_blind = plan.rows.any_unlisted(|tree| is_open(cx, tree));
    let scores = &mut cx.cells[lane].scores;
    // Newton's method needs a single value for each integer, even one that nothing constrains.
    if plan.square.is_some() && !blurred {
        scores.admit(&plan.problem.integers);
    }
    if is_blind {
        scores.admit(&plan.rows.unlisted);
    }
    if is_blind
        || lanes::holds(cx.flat, lane)
        || plan.problem.options.strategy != Strategy::Automatic
    {
        scores.level();
    }
}

/// Counts a row, if it has the `least` nonlinearity.
#[inline]
fn add(cx: &mut Context<'_>, lane: usize, row: &Row, least: f64) {
    let (tuning, scores) = (cx.plan.tuning, &mut cx.cells[lane].scores);
    let unknowns = cx.plan.rows.indices[row.unknowns.clone()]
        .iter()
        .map(|&it| it as usize);
    // Each slope's magnitude and width.
    let slopes = cx.jacobian.entries[row.unknowns.clone()]
        .iter()
        .map(|entry| {
            let slope = entry.get(lane);
            (
                bounded(slope.bounds().mag().0),
                bounded(slope.sup() - slope.inf()),
            )
        });
    let (mut variation, mut doubt) = (0.0, 0.0);
    for (unknown, (size, width)) in unknowns.clone().zip(slopes.clone()) {
        variation += size * scores.radii[unknown];
        doubt += width * scores.radii[unknown];
    }
    let (varies, curves) = (variation > 0.0, variation > 0.0 && !row.linear);
    let nonlinearity = if curves { doubt / variation } else { 0.0 };
    if nonlinearity < least {
        return;
    }

    let counted = |nonlinearity: f64| (nonlinearity / tuning.solve_full_nonlinearity).min(1.0);
    let weight = if row.linear {
        let most = unknowns
            .clone()
            .fold(0.0, |most, it| larger(scores.nonlinearities[it], most));
        tuning.solve_linear_weight * counted(most)
    } else {
        for unknown in unknowns.clone() {
            scores.nonlinearities[unknown] = larger(nonlinearity, scores.nonlinearities[unknown]);
        }
        counted(nonlinearity)
    };
    if row.relation.equality {
        scores.nonlinearity = larger(nonlinearity, scores.nonlinearity);
    }
    let share = bounded(if varies { weight / variation } else { 0.0 });
    // The share has two equal parts: of the row's variation, and of what is uncertain in it.
    for (unknown, (size, width)) in unknowns.zip(slopes) {
        let weight = &mut scores.weights[unknown];
        *weight = larger(*weight, 0.0) + share * (size + width / (nonlinearity + 1e-9));
    }
}
