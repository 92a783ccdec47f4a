//! The trait of every type that the macro generates.

use icsp_runtime::compiled::{Compiled, Storage, Words};
use icsp_runtime::primitive::Path;
use icsp_runtime::{Backend, Conflict, Native, Outliers, Verdict, heapless, propagate};
#[cfg(feature = "alloc")]
use {
    icsp_runtime::{Interval, tables::Tables},
    icsp_solver::jobs::optimize::{self, BoundProof, Optimum},
    icsp_solver::{
        Cover, Found, Options,
        jobs::{self, Job},
    },
};

/// A model's box: one interval for each unknown and parameter. Only `icsp!` implements it.
pub trait Model: Copy + Send + Sync + 'static + Compiled {
    /// The declared ranges, rounded outward.
    const DOMAIN: Self = Self::DECLARED;

    /// Narrows the unknowns in place, and says what is proved about the box that is left.
    ///
    /// No solution is lost, and the parameters stay as they are. After [`Verdict::Infeasible`]
    /// every unknown is empty. The call uses no heap, and its time is bounded: after 10,000 steps,
    /// plus 200 for each of the model's primitives, it stops and answers [`Verdict::Unknown`].
    fn contract(&mut self) -> Verdict {
        self.contract_with::<Native>()
    }

    /// [`contract`](Self::contract), with the arithmetic of a chosen back end.
    fn contract_with<B: Backend>(&mut self) -> Verdict {
        let mut fields = Self::Fields::BLANK;
        let mut slots = Self::Slots::BLANK;
        let mut marks = <Self::Bits as Words>::Marks::BLANK;
        self.write_fields(fields.as_mut());
        let (slots, marks) = (slots.as_mut(), marks.as_mut());
        let verdict = propagate::contract(Self::tables(), fields.as_mut(), slots, marks, B::path());
        self.read_fields(fields.as_ref());
        verdict
    }

    /// Evaluates each constraint on the box once, in interval arithmetic, and narrows nothing.
    ///
    /// This is the cheapest way to ask whether a design or a measurement passes. It uses no heap.
    #[must_use]
    fn verdict(&self) -> Verdict {
        let mut slots = Self::Slots::BLANK;
        self.write_fields(slots.as_mut());
        propagate::test(Self::tables(), slots.as_mut(), Path::best())
    }

    /// If [`contract`](Self::contract) would refute the box, a minimal set of constraints that
    /// conflict on it. It uses no heap, and propagates a few times for each cause that it finds.
    ///
    /// Ask it of the box as it was given. On one that `contract` has emptied, it can only look for
    /// a conflict between the parameters and the declared ranges.
    #[must_use]
    fn explain(&self) -> Option<Conflict<Self>> {
        heapless::explain(self)
    }

    /// The members of each `at_least` that are false on all of the box. Ask it of a box that
    /// [`contract`](Self::contract) or a search has narrowed. It evaluates once, and uses no heap.
    #[must_use]
    fn outliers(&self) -> Outliers<Self> {
        heapless::outliers(self)
    }

    /// Finds every solution in the box: one box for each that is isolated, proved where it can be.
    ///
    /// Undecided boxes within the tolerance of each other are merged, and inner boxes are not
    /// split. The boxes are sorted by their bounds, and any pending ones come last. Where the
    /// solutions are a curve or a region, use [`Model::pave`] or [`Model::enclose`].
    #[cfg(feature = "alloc")]
    fn solve(&self, options: &Options) -> Cover<Self> {
        cover(self, options, jobs::solve)
    }

    /// Covers the solution set with inner boxes, and undecided ones no wider than the tolerance.
    ///
    /// An undecided box is wider only where the parameters' width, or an overflow, prevents a
    /// decision.
    #[cfg(feature = "alloc")]
    fn pave(&self, options: &Options) -> Cover<Self> {
        cover(self, options, jobs::pave)
    }

    /// Finds one small box around all the solutions, or no box if it proves that there is none.
    ///
    /// It is their hull: each bound is within the tolerance of a small box that a search cannot
    /// refute. With another [`Strategy`](crate::Strategy) it is only box consistent, which is quicker.
    #[cfg(feature = "alloc")]
    fn enclose(&self, options: &Options) -> Cover<Self> {
        cover(self, options, jobs::enclose)
    }

    /// Finds one solution and proves it, or proves that there is none. The model may have fewer
    /// equations than unknowns. Its objective plays no part.
    #[cfg(feature = "alloc")]
    fn find(&self, options: &Options) -> Found<Self> {
        jobs::find(jobs::Request(
            Self::search_tables(),
            fields_of(self).as_ref(),
            options,
        ))
        .map(|point| with_unknowns(self, &point))
    }

    /// Encloses the global optimum of the objective in the box, and finds a point that is proved
    /// feasible and comes within the tolerance of it.
    ///
    /// A model with no `minimize` or `maximize` has the objective zero, so any solution will do.
    #[cfg(feature = "alloc")]
    fn optimize(&self, options: &Options) -> Optimum<Self> {
        let tables = objective_tables::<Self>(options);
        optimize::optimize(tables, fields_of(self).as_ref(), options)
            .map(|point| with_unknowns(self, &point))
    }

    /// Tries to prove that the objective stays above `bound` at every solution in the box, or below
    /// it if the model maximises. A bound that is well short of the optimum takes far less work
    /// than [`Model::optimize`].
    #[cfg(feature = "alloc")]
    fn prove_bound(&self, bound: f64, options: &Options) -> BoundProof<Self> {
        let tables = objective_tables::<Self>(options);
        optimize::prove_bound(tables, fields_of(self).as_ref(), bound, options)
            .map(|point| with_unknowns(self, &point))
    }

    /// The model's canonical form, its primitive constraints in order of depth, and its seeds, as
    /// a text for people. Its layout may change. Only a program that calls this links the text.
    #[must_use]
    fn listing(&self) -> &'static str;
}

#[cfg(feature = "alloc")]
fn objective_tables<M: Model>(options: &Options) -> &'static Tables<'static> {
    let relaxed = M::slack_tables().filter(|_| options.has_slack());
    relaxed
        .or(M::objective_tables())
        .unwrap_or(M::search_tables())
}

/// Runs a search on a model's box, and gives the result the model's type.
#[cfg(feature = "alloc")]
fn cover<M: Model>(model: &M, options: &Options, search: Job) -> Cover<M> {
    let (fields, typed) = (fields_of(model), |it: &[Interval]| with_unknowns(model, it));
    let request = jobs::Request(M::search_tables(), fields.as_ref(), options);
    Cover::gather(|sink| search(request, sink), typed)
}

#[cfg(feature = "alloc")]
fn fields_of<M: Model>(model: &M) -> M::Fields {
    let mut fields = M::Fields::BLANK;
    model.write_fields(fields.as_mut());
    fields
}

/// A box with the same parameters, and these unknowns.
#[cfg(feature = "alloc")]
fn with_unknowns<M: Model>(model: &M, unknowns: &[Interval]) -> M {
    let (mut piece, mut fields) = (*model, fields_of(model));
    fields.as_mut()[..unknowns.len()].copy_from_slice(unknowns);
    piece.read_fields(fields.as_ref());
    piece
}
