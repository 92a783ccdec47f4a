//! Every fitted number. `benches/tuning` shows what each is worth.
//!
//! None of them bears on what is proved. A *gain* is the sum, over a box's unknowns, of the share of
//! each width that is gone. *Nonlinearity* is the share of a row's variation on a box that is
//! uncertain: 0 for a linear row, and 1 or more if its derivatives are not even known in sign.

macro_rules! tuning {
    ($($(#[$doc:meta])* $name:ident = [$($value:expr),+];)*) => {
        /// The fitted numbers of the searches.
        #[derive(Clone, Debug)]
        pub struct Tuning {
            $($(#[$doc])* pub(crate) $name: tuning!(@type $($value),+),)*
        }

        impl Tuning {
            /// The values that every search has.
            pub const FITTED: Self = Self { $($name: tuning!(@value $($value),+),)* };

            /// Each name with its numbers, for a benchmark to vary.
            #[inline]
            pub fn numbers(&mut self) -> impl Iterator<Item = (&'static str, &mut [f64])> {
                [$((stringify!($name), tuning!(@slice self.$name, $($value),+))),*].into_iter()
            }
        }
    };
    (@type $one:expr) => { f64 };
    (@type $($value:expr),+) => { [f64; [$($value),+].len()] };
    (@value $one:expr) => { $one };
    (@value $($value:expr),+) => { [$($value),+] };
    (@slice $field:expr, $one:expr) => { core::slice::from_mut(&mut $field) };
    (@slice $field:expr, $($value:expr),+) => { &mut $field[..] };
}

tuning! {
    // Every search.

    /// A narrowing wakes other trees once it leaves less than this share of the width that last did.
    wake_ratio = [0.9];
    /// The most passes of one propagation, which bounds the work on bounds that creep.
    sweeps = [40.0];
    /// The same on a slice of a box.
    slice_sweeps = [16.0];
    /// The first box is propagated packed if the model has so many trees, that many sweeps have
    /// left much to do, and a pack has so many trees on average.
    packing = [128.0, 3.0, 4.0];
    /// What a pass over the model costs beyond its primitives, in steps.
    pass_overhead = [20.0];
    /// A contractor may save up the steps for this many of its least runs.
    saved_runs = [8.0];
    /// A bound gets a linear program of its own only if it can gain this share of its range.
    worth_a_program = [0.04];
    /// Up to this size Newton's method takes a dense inverse first.
    dense_size = [24.0];
    /// Sparse elimination may take this many operations for each entry.
    sparse_fill = [16.0];
    /// A proved root is narrowed while a step gains this much for each unknown.
    refinement_gain = [0.25];
    /// An overflow ends the splitting of a box whose widths are this share of their magnitudes.
    overflow_width = [1.0 / 64.0];

    /// A range that reaches beyond this is as good as unbounded.
    vast = [1e100];
    /// The steps, and the passes over the model, for refuting one face of the far part.
    far_effort = [1e5, 500.0];
    /// A Taylor model's round centre may be so many widths from the box, or that share of its size.
    taylor_round_centre = [2.0, 1e-3];
    /// A row is noise if its Taylor model varies by at most so many times its rounding errors. The
    /// one about the round centre counts if those are that many times smaller there.
    taylor_noise = [1.0, 16.0];

    // `solve`, and the checks.

    /// The tolerance is relative for an unknown whose whole range is smaller than this.
    solve_small_range = [1e-4];
    /// On a box of this share of its size, a row gets a Taylor model if it has no slope, or if its image
    /// is under so many times its width at a point.
    solve_flat_width = [1.0 / 128.0, 100.0];
    /// With more unknowns than this, it never does.
    solve_flat_unknowns = [6.0];
    /// The steps and passes for a search of an unbounded box as it is, before it is confined.
    solve_unbounded_effort = [2e5, 100.0];
    /// The same for a second search of an undecided box.
    solve_retry_effort = [5e5, 2e3];
    /// How many such searches may run out of steps. One that ends undecided counts an eighth.
    solve_retry_failures = [3.0];
    /// That search goes down to this share of the box's width.
    solve_retry_share = [1e-8];

    /// The effort of Newton's method, in passes over the model: what each box allows it, what a gain
    /// of 1 earns it, and the most that it can save.
    solve_newton_effort = [2.0, 100.0, 20.0];
    /// The same for the linear relaxation.
    solve_relaxation_effort = [10.0, 200.0, 100.0];
    /// The same for shaving.
    solve_shaving_effort = [4.0, 40.0, 40.0];
    /// Newton's method is tried under this nonlinearity.
    solve_newton_nonlinearity = [1.2];
    /// Under this nonlinearity a large system is worth a dense inverse.
    solve_dense_nonlinearity = [1e-3];
    /// A proof is tried once a Newton step leaves no more than this share of each width.
    solve_converging = [0.9];
    /// A box that the linear methods have narrowed by this gain is propagated before it is shaved.
    solve_repropagation_gain = [0.2];
    /// A box goes round again unsplit if it has gained this much for each unknown, or that in all.
    solve_again_gain = [0.4, 4.0];
    /// A shave earns only what it gains beyond this.
    solve_shave_floor = [0.05];
    /// One box gets at most this many shaves for each unknown.
    solve_shaves_each = [3.0];
    /// An unknown that gains the first is shaved next. Among more unknowns than the second, the third
    /// is enough: the ranking would take long to come round to the edge of a wave of narrowing.
    solve_wave_gain = [0.4, 48.0, 0.05];
    /// Shaving an unknown is fully urgent if one of its rows has this nonlinearity.
    solve_urgent_nonlinearity = [0.6];
    /// An unknown that is less urgent than this is not shaved.
    solve_least_urgency = [0.05];
    /// A row of this nonlinearity counts in full towards the smear.
    solve_full_nonlinearity = [0.3];
    /// A linear row counts this much at most: the relaxation takes it exactly on any box.
    solve_linear_weight = [0.2];
    /// With wide parameters, a row under this nonlinearity is not split for.
    solve_flat_nonlinearity = [0.1];
    /// Nor is one to whose width at a point the box adds no more than this share on each side.
    solve_blur = [1.0 / 16.0];
    /// In a search, box consistency goes down to this share of a domain: two rounds of eight slices.
    solve_slice_share = [1.0 / 60.0];
    /// A check dives for this many rounds, and that many for each unknown, between two old boxes.
    refute_dive = [8.0, 4.0];

    // Logic and quantifiers.

    /// The most steps for the quantifiers of one evaluation. Each level within gets an eighth.
    quantifier_steps = [2e7];
    /// The most pieces for one box, and for each bound variable once only a witness can decide it.
    quantifier_pieces = [2000.0, 8.0];
    /// A piece is not split if it adds at most this share to the width of each image.
    quantifier_fineness = [0.25];
    /// The most tries of Newton's method for one box, with a sign of a root and without, the pieces before the first of
/// the latter, and how often the first of the former halves the inputs.
    quantifier_newton = [2.0, 96.0, 2.0];
    /// `solve` takes the `if`s of an equality as cases if there are at most so many.
    cases_switches = [6.0];
    /// `optimize` takes all comparisons as cases if there are at most so many, or that many for each pair of unknowns.
    cases_comparisons = [8.0, 2.0];
    /// `pave` drops decided comparisons from its tables while it has more than so many, in boxes of so many tolerances or more.
    cases_paving = [24.0, 16.0];
    /// The most rounds of instances of a `forall` in `optimize`.
    exchange_rounds = [60.0];

    // `enclose` and `find`.

    /// The steps and passes for a search of all the roots, before each bound or one root is sought.
    enclose_roots_effort = [3e6, 1e4];

    // `pave`.

    /// An inner slab is cut off only if it is this share of the box: thinner ones bloat the result.
    pave_least_slab = [0.1];

    // `optimize`.

    /// As `solve_newton_effort`, for the linear programs that narrow single unknowns.
    optimize_tightening_effort = [10.0, 200.0, 200.0];
    /// The same for shaving.
    optimize_shaving_effort = [2.0, 30.0, 50.0];
    /// The same for asymptotic bounds.
    optimize_asymptotic_effort = [10.0, 1e3, 1e3];
    /// The most cases of an asymptotic bound on one box, and the most slices of one ratio.
    optimize_asymptotic_cases = [512.0, 32.0];
    /// With fewer unknowns than this, splitting does the work of shaving at less cost.
    optimize_fewest_to_shave = [3.0];
    /// A box that has gained this much since its evaluation is propagated once more.
    optimize_repropagation_gain = [0.1];
    /// A box goes round again unsplit if it has gained this much for each unknown.
    optimize_again_gain = [0.25];
    /// The weights of the branching scores: the rows' errors at their prices in the linear program,
    /// beside their variation, and by how far its optimum violates them; and the variation itself.
    optimize_branching_weights = [0.3, 1.0, 1.0, 0.3];
    /// An integer's score counts this many times, and gains that if its value is fractional.
    optimize_integer_score = [2.0, 0.2];
    /// A range on one side of zero whose ends differ by this ratio is cut at their geometric mean.
    /// Models write `1e8` for "no bound", and their optima lie far below it.
    optimize_geometric_ratio = [1e4];
    /// Local search's steps for each step of the bounding, from a point that it has not polished.
    optimize_polishing_share = [2.0];
    /// The same otherwise: `a / (1 + f / b) + c` after `f` searches that found nothing.
    optimize_improving_share = [0.5, 4.0, 0.06];
    /// The same while no point is known.
    optimize_seeking_share = [1.0, 16.0, 0.1];
    /// A local search's first step, as a share of the box, and at least as a share of the ranges.
    optimize_first_step = [0.2, 1e-3];
    /// A local search gives up once its steps promise this share of its lag behind the incumbent.
    optimize_hopeless = [0.01];
    /// Once the lower bound can rise no more, the search for a better point goes on for this many
    /// steps, and for as many again as it had taken.
    optimize_patience = [2e6];
    /// The steps and passes for a search of an unbounded box, before it is first confined.
    optimize_unbounded_effort = [2e4, 100.0];
    /// The same for a second search, where the first has left a gap or an optimum too few digits.
    optimize_retry_effort = [3e6, 1e4];
    /// An optimum under so many tolerances is sought to more digits, if it is not zero.
    optimize_small_optimum = [100.0];
    /// So is that of an objective whose values are all under this.
    optimize_small_objective = [1e-3];
    /// With so few unknowns, splitting is tried for that many steps before convexity is.
    optimize_convex_delay = [2.0, 5e4];
    /// The steps of the cuts on a convex model, for each step of the rest of the search.
    optimize_convex_share = [30.0];
    /// With wide parameters, the lower bound need only come within this share of the gap.
    optimize_blur = [1.0 / 256.0];
}
