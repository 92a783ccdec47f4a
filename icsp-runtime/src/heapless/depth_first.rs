//! Depth-first search on a stack of fixed size, in steps that can stop and resume anywhere.

use crate::interval::Interval;
use crate::interval::split::halves;
use crate::kind::Kind;
use crate::primitive::Path;
use crate::propagate::{Evaluation, Propagation, Psi, Verdict, copy};
use crate::rounding::mode::updating;
use crate::tables::Role;

/// What the search does next.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    /// Takes a box from the stack.
    Pop,
    /// Starts a propagation of the box in the slots.
    Start,
    Propagate,
    Evaluate,
    /// Splits the box, which evaluation has not decided.
    Split,
}

/// Where a search stands, besides its arrays. It starts as zero bytes.
#[derive(Clone, Copy)]
pub(super) struct Progress {
    stage: Stage,
    evaluation: Evaluation,
    tolerance: f64,
    /// How many boxes the stack holds.
    pub(super) depth: usize,
    /// Whether any box has been reported.
    pub(super) found: bool,
    /// Whether a full stack has stopped a split.
    pub(super) coarse: bool,
}

impl Progress {
    pub(super) const ENDED: Self = Self {
        stage: Stage::Pop,
        evaluation: Evaluation::ENDED,
        tolerance: 0.0,
        depth: 0,
        found: false,
        coarse: false,
    };

    /// The start of a search of the box in the slots.
    pub(super) const fn start(tolerance: f64) -> Self {
        Self {
            stage: Stage::Start,
            tolerance,
            ..Self::ENDED
        }
    }

    /// Whether the slots hold a box that is still to be searched.
    pub(super) fn has_current(&self) -> bool {
        self.stage != Stage::Pop
    }
}

/// The search, on borrowed state.
pub(super) struct DepthFirst<'a> {
    /// Its first slots hold the unknowns of the current box.
    pub(super) psi: Psi<'a>,
    /// The box that the search began with.
    pub(super) given: &'a [Interval],
    /// The unknowns of the waiting boxes, end to end.
    pub(super) stack: &'a mut [Interval],
    /// The hull of the reported boxes.
    pub(super) hull: &'a mut [Interval],
    pub(super) progress: &'a mut Progress,
}

impl DepthFirst<'_> {
    /// Searches until a box can be reported, and leaves that in the first slots. Gives `None` at
    /// the end or when the steps run out. For `hull_only` it skips what cannot widen the hull.
    pub(super) fn next(&mut self, hull_only: bool, steps: &mut u64) -> Option<Kind> {
        updating(self, |this| this.search(hull_only, steps)).unwrap_or_else(|| {
            // Nothing can be computed, so each box is handed out as it is.
            if !self.progress.has_current() {
                self.pop()?;
            }
            self.progress.coarse = true;
            Some(self.report(Kind::Pending))
        })
    }

    fn pop(&mut self) -> Option<()> {
        let unknowns = self.psi.tables.unknowns;
        let depth = self.progress.depth.checked_sub(1)?;
        let waiting = self.stack.get(depth * unknowns..)?;
        copy(waiting.get(..unknowns)?, self.psi.slots);
        (self.progress.depth, self.progress.stage) = (depth, Stage::Start);
        Some(())
    }

    fn search(&mut self, hull_only: bool, steps: &mut u64) -> Option<Kind> {
        let (tables, path) = (self.psi.tables, Path::best());
        loop {
            match self.progress.stage {
                Stage::Pop => self.pop()?,
                Stage::Start => {
                    *steps = steps.checked_sub(1)?;
                    if hull_only && self.is_within_hull() {
                        self.progress.stage = Stage::Pop;
                        continue;
                    }
                    self.restore_parameters();
                    self.psi.start();
                    self.progress.stage = Stage::Propagate;
                }
                Stage::Propagate => match self.psi.run(path, steps) {
                    Propagation::Interrupted => return None,
                    Propagation::Infeasible => self.progress.stage = Stage::Pop,
                    Propagation::Fixpoint => {
                        *steps = steps.checked_sub(1)?;
                        if hull_only && self.is_within_hull() {
                            self.progress.stage = Stage::Pop;
                            continue;
                        }
                        self.restore_parameters();
                        self.progress.evaluation = Evaluation::start(tables, self.psi.slots, false);
                        self.progress.stage = Stage::Evaluate;
                    }
                },
                Stage::Evaluate => {
                    let evaluation = &mut self.progress.evaluation;
                    match evaluation.run(tables, self.psi.slots, path, steps)? {
                        Verdict::Infeasible => self.progress.stage = Stage::Pop,
                        Verdict::Unknown => self.progress.stage = Stage::Split,
                        Verdict::Satisfied if self.unknowns().iter().all(|x| x.is_point()) => {
                            return Some(self.report(Kind::Proved));
                        }
                        Verdict::Satisfied => return Some(self.report(Kind::Inner)),
                    }
                }
                Stage::Split => {
                    *steps = steps.checked_sub(1)?;
                    if let Err(kind) = self.split(hull_only) {
                        return Some(self.report(kind));
                    }
                }
            }
        }
    }

    fn unknowns(&self) -> &[Interval] {
        let unknowns = self.psi.slots.get(..self.psi.tables.unknowns);
        unknowns.unwrap_or(&[])
    }

    fn is_within_hull(&self) -> bool {
        let mut pairs = self.unknowns().iter().zip(&*self.hull);
        self.progress.found && pairs.all(|(domain, &hull)| domain.is_subset(hull))
    }

    fn restore_parameters(&mut self) {
        let pairs = self.psi.slots.iter_mut().zip(self.given);
        for (slot, given) in pairs.skip(self.psi.tables.unknowns) {
            *slot = *given;
        }
    }

    fn report(&mut self, kind: Kind) -> Kind {
        for (hull, &domain) in self.hull.iter_mut().zip(&*self.psi.slots) {
            *hull = hull.hull(domain);
        }
        (self.progress.found, self.progress.stage) = (true, Stage::Pop);
        kind
    }

    /// The widest unknown that is to be split, and its halves. An integer is split to its last
    /// value whatever the tolerance.
    fn widest(&self) -> Option<(usize, [Interval; 2])> {
        let (mut choice, mut widest) = (None, 0.0);
        let variables = self.psi.tables.variables;
        for (slot, (&domain, variable)) in self.unknowns().iter().zip(variables).enumerate() {
            let (width, whole) = (domain.width(), variable.role == Role::Integer);
            let is_fine = !whole && width <= self.progress.tolerance;
            if !is_fine
                && width > widest
                && let Some(halves) = halves(domain, whole)
            {
                (choice, widest) = (Some((slot, halves)), width);
            }
        }
        choice
    }

    /// Pushes one half of the box and goes on with the other, or says why it cannot.
    fn split(&mut self, hull_only: bool) -> Result<(), Kind> {
        let tables = self.psi.tables;
        let (slot, [mut now, mut later]) = self.widest().ok_or(Kind::Undecided)?;
        // The half that reaches farther out widens the hull sooner, and then more is skipped.
        if let (true, Some(hull)) = (hull_only && self.progress.found, self.hull.get(slot))
            && later.hi - hull.hi > hull.lo - now.lo
        {
            (now, later) = (later, now);
        }
        let free = self.stack.get_mut(self.progress.depth * tables.unknowns..);
        let Some(top) = free.and_then(|free| free.get_mut(..tables.unknowns)) else {
            self.progress.coarse = true;
            return Err(Kind::Pending);
        };
        copy(self.psi.slots, top);
        if let Some(domain) = top.get_mut(slot) {
            *domain = later;
        }
        self.progress.depth += 1;
        // The fixpoint stands, but for the slots that evaluation has overwritten.
        for overwritten in tables.unknowns..tables.result(self.progress.evaluation.evaluated()) {
            self.psi.wake(overwritten);
        }
        self.psi.narrow(slot, now);
        self.progress.stage = Stage::Propagate;
        Ok(())
    }
}
