//! Proves that a small box has at most one root, and that the root exists.

use alloc::vec::Vec;

use icsp_runtime::interval::{Interval, Raw};

use super::{Newton, Square};
use crate::Tuning;
use crate::batch::{Batch, Evaluation, gain};
use crate::derivative::{Jacobian, Sparsity};

/// The share of its width that a box is inflated by, after so many tries that did not halve it.
/// Images that stop shrinking are as wide as rounding and the parameters make them. That width
/// varies from try to try, most of all around zero, and only a generous margin covers it.
const MARGINS: [f64; 6] = [0.1, 0.1, 0.1, 0.5, 2.0, 8.0];
/// The same for each step from a point.
const APPROACH: [f64; 10] = [0.0, 0.05, 0.05, 0.05, 0.05, 0.05, 0.05, 0.05, 0.1, 0.5];
/// The most Newton steps that narrow a box, before a proof and again after it.
const REFINEMENTS: usize = 30;

/// What Newton's method found out about a box.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Proof {
    /// The box holds no root of the square system.
    NoRoot,
    /// [`Prover::root`] holds exactly one root, and the box holds no other. The root may lie just
    /// outside the box.
    OneRoot,
    /// Neither was proved.
    Unknown,
}

/// Newton's method on one box at a time.
pub(crate) struct Prover<'a> {
    boxes: Batch<'a>,
    centre: Batch<'a>,
    jacobian: Jacobian<'a>,
    newton: Newton,
    least_gain: f64,
    /// The unknowns of the box that the method works on.
    pub root: Vec<Interval>,
    before: Vec<Interval>,
}

impl<'a> Prover<'a> {
    /// The `batch` must hold the parameters' full values.
    pub fn new(rows: &'a Sparsity, batch: impl Fn() -> Batch<'a>, tuning: &Tuning) -> Self {
        let boxes = batch();
        Self {
            newton: Newton::new(boxes.path, boxes.tables.unknowns, tuning),
            boxes,
            centre: batch(),
            jacobian: Jacobian::new(rows),
            least_gain: tuning.refinement_gain,
            root: Vec::new(),
            before: Vec::new(),
        }
    }

    /// The steps taken since the last call of this.
    pub fn take_steps(&mut self) -> u64 {
        // One box costs as much time as a batch of them.
        4 * (self.boxes.take_steps() + self.centre.take_steps())
            + core::mem::take(&mut self.newton.steps)
    }

    /// Evaluates the model on one box, which is lane 0 of the answer.
    pub fn evaluate(&mut self, unknowns: &[Interval]) -> Evaluation {
        for (unknown, &domain) in unknowns.iter().enumerate() {
            self.boxes.set_all(unknown, domain);
        }
        self.boxes.evaluate(1)
    }

    /// Whether the last [`Self::evaluate`] proved every term defined, and every constraint true
    /// that is not in the square.
    pub fn others_hold(&self, square: &Square) -> bool {
        let is_true = |row: usize| square.rows.binary_search(&row).is_ok() || self.holds(row);
        self.boxes.facts.iter().all(|facts| facts.defined & 1 != 0)
            && (0..self.jacobian.rows.constraints).all(is_true)
    }

    /// Whether it proved one constraint true.
    pub fn holds(&self, row: usize) -> bool {
        let tree = self.jacobian.rows.all[row].tree;
        tree.is_some_and(|tree| self.boxes.facts[tree].holds & 1 != 0)
    }

    /// Tries to isolate the root in a box, which it narrows meanwhile without losing a root.
    ///
    /// Each try is on a box a little larger than what is left together with the last Newton image,
    /// so that a root on the box's face, where a split put it, is in the interior.
    pub fn isolate(&mut self, square: &Square, unknowns: &mut [Interval], thorough: bool) -> Proof {
        self.root.clear();
        self.root.extend_from_slice(unknowns);
        let (mut last_width, mut stalls) = (f64::INFINITY, 0);
        for _ in 0..REFINEMENTS {
            square.unknowns.iter().for_each(|&unknown| {
                self.root[unknown] = inflated(self.root[unknown], MARGINS[stalls])
            });
            if !self.step(square, thorough) {
                break;
            }
            let (mut inside, mut width) = (true, 0.0_f64);
            for (&unknown, &image) in square.unknowns.iter().zip(&self.newton.image) {
                let (tried, left) = (self.root[unknown], unknowns[unknown].intersection(image));
                if left.is_empty() {
                    return Proof::NoRoot;
                }
                inside &= tried.inf() < image.inf() && image.sup() < tried.sup();
                width = width.max(image.width());
                (unknowns[unknown], self.root[unknown]) = (left, image);
            }
            if inside {
                return self.refine(square, unknowns, thorough);
            }
            stalls += usize::from(width >= 0.5 * last_width);
            if !width.is_finite() || stalls == MARGINS.len() {
                break;
            }
            last_width = width;
        }
        Proof::Unknown
    }

    /// Tries to prove a root near a point, wherever that leads. The point has all the variables, and those
    /// that are not in the square may be wide. It never answers [`Proof::NoRoot`].
    pub fn approach(&mut self, square: &Square, point: &[Interval]) -> Proof {
        self.root.clear();
        self.root.extend_from_slice(point);
        let mut last_width = f64::INFINITY;
        for margin in APPROACH {
            square
                .unknowns
                .iter()
                .for_each(|&it| self.root[it] = inflated(self.root[it], margin));
            if !self.step(square, false) {
                break;
            }
            let (mut inside, mut width) = (true, 0.0_f64);
            for (&unknown, &image) in square.unknowns.iter().zip(&self.newton.image) {
                let tried = core::mem::replace(&mut self.root[unknown], image);
                inside &= tried.inf() < image.inf() && image.sup() < tried.sup();
                width = width.max(image.width());
            }
            if inside {
                return Proof::OneRoot;
            } else if !width.is_finite() || width > 2.0 * last_width {
                break;
            }
            // The first image of a point is no wider than the inputs make it.
            last_width = if margin == 0.0 { f64::INFINITY } else { width };
        }
        Proof::Unknown
    }

    /// Narrows a box that holds exactly one root, for as long as that gains.
    fn refine(&mut self, square: &Square, unknowns: &mut [Interval], thorough: bool) -> Proof {
        for _ in 0..REFINEMENTS {
            if !self.step(square, thorough) {
                break;
            }
            self.before.clone_from(&self.root);
            for (&unknown, &image) in square.unknowns.iter().zip(&self.newton.image) {
                self.root[unknown] = self.root[unknown].intersection(image);
            }
            if gain(&self.before, &self.root) < self.least_gain * square.unknowns.len() as f64 {
                break;
            }
        }
        for (domain, &root) in unknowns.iter_mut().zip(&self.root) {
            *domain = domain.intersection(root);
        }
        if unknowns.iter().any(|domain| domain.is_empty()) {
            Proof::NoRoot
        } else {
            Proof::OneRoot
        }
    }

    /// One Newton step on `root`. Returns `false` if some row may be undefined or jump there.
    fn step(&mut self, square: &Square, thorough: bool) -> bool {
        for (unknown, &domain) in self.root.iter().enumerate() {
            self.boxes.set_all(unknown, domain);
            self.centre.set_all(unknown, domain);
        }
        for &unknown in &square.unknowns {
            let middle = self.root[unknown].mid();
            self.centre
                .set_all(unknown, Interval::from_bounds(middle, middle));
        }
        if self.boxes.evaluate_terms(1).alive & self.centre.evaluate_terms(1).alive == 0 {
            return false;
        }
        let mut trees = square
            .rows
            .iter()
            .filter_map(|&row| self.jacobian.rows.all[row].tree);
        if !trees.all(|tree| self.boxes.facts[tree].continuous & 1 != 0) {
            return false;
        }
        self.boxes.steps += self.jacobian.update(&self.boxes, 1);
        let (newton, boxes, centre) = (&mut self.newton, &self.boxes, &self.centre);
        newton.step(square, boxes, centre, &self.jacobian, 0, thorough)
    }
}

/// A little wider, and so by some floats at least.
fn inflated(domain: Interval, share: f64) -> Interval {
    let margin = share * (domain.sup() - domain.inf()) + 4.0 * f64::EPSILON * domain.mag() + 1e-200;
    Interval::from_bounds(domain.inf() - margin, domain.sup() + margin)
}
