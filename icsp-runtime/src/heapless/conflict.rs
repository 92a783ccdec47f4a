//! Why a box holds no solution.

use core::fmt;

use crate::compiled::{Compiled, Storage, Words};
use crate::interval::Interval;
use crate::propagate::{Deletion, Members, Propagation, Psi, Sweep, is_member, out_of_range};
use crate::rounding::mode::in_default_mode;
use crate::tables::Cause;

/// Constraints that no point of a box satisfies together, within the declared ranges.
///
/// It comes from `Model::explain` or [`Propagator::explain`](super::Propagator::explain), and
/// `Display` lists its causes. A box may have several conflicts, and this one is made of the
/// earliest constraints that will do: write those that you trust first.
#[derive(Clone, Copy)]
pub struct Conflict<M: Compiled> {
    /// One bit for each tree.
    trees: M::Bits,
    /// The field that lies outside its range, if that is the whole conflict.
    field: Option<usize>,
    minimal: bool,
}

impl<M: Compiled> Conflict<M> {
    /// The constraints, in the order of the model. Where a variable has no value in its declared
    /// range, that range is the only cause.
    pub fn causes(&self) -> impl Iterator<Item = &'static Cause> {
        let labels = M::labels();
        let ranges = labels.causes.len().wrapping_sub(M::tables().fields);
        let mut previous = 0;
        let constraints = (0..labels.owners.len()).filter_map(move |tree| {
            let owner = labels.owners.get(tree);
            let member = owner != 0 && is_member(self.trees.as_ref(), tree);
            (member && core::mem::replace(&mut previous, owner) != owner).then(|| owner - 1)
        });
        let range = self.field.map(|field| ranges.wrapping_add(field));
        constraints
            .chain(range)
            .filter_map(|index| labels.causes.get(index))
    }

    /// Whether a constraint with this label is among the causes.
    pub fn involves(&self, label: &str) -> bool {
        self.causes().any(|cause| cause.label() == Some(label))
    }

    /// Whether each cause is shown to be needed: without it, propagation reaches a fixpoint. This
    /// is false only if the steps ran out: the caller's, or in one trial those that `contract` has.
    pub const fn is_minimal(&self) -> bool {
        self.minimal
    }

    fn of_range(field: usize) -> Self {
        Self {
            trees: M::Bits::BLANK,
            field: Some(field),
            minimal: true,
        }
    }

    /// The conflict of `fields`, if propagation finds one or has `refuted` them already. The caller
    /// sees to the floating-point mode.
    pub(super) fn find(
        psi: Psi<'_>,
        fields: &[Interval],
        refuted: bool,
        steps: u64,
    ) -> Option<Self> {
        if let Some(field) = out_of_range(M::tables(), fields) {
            return Some(Self::of_range(field));
        }
        let mut trees = M::Bits::BLANK;
        let mut deletion = Deletion {
            psi,
            fields,
            owners: M::labels().owners,
            members: trees.as_mut(),
            steps,
        };
        deletion.include_all();
        if !refuted && deletion.trial_without(0..0) != Some(Propagation::Infeasible) {
            return None;
        }
        let minimal = deletion.minimize();
        Some(Self {
            trees,
            field: None,
            minimal,
        })
    }
}

/// `Model::explain`
pub fn explain<M: Compiled>(bounds: &M) -> Option<Conflict<M>> {
    let tables = M::tables();
    let mut fields = M::Fields::BLANK;
    bounds.write_fields(fields.as_mut());
    // `contract` has emptied the unknowns of a box that it refuted. A conflict over their whole
    // ranges is one for that box too, whatever they were.
    let mut emptied = None;
    let unknowns = fields.as_mut().iter_mut().zip(tables.variables);
    for (index, (field, variable)) in unknowns.take(tables.unknowns).enumerate() {
        if field.is_empty() {
            *field = variable.outer;
            emptied = emptied.or(Some(index));
        }
    }
    let (mut slots, mut marks) = (M::Slots::BLANK, <M::Bits as Words>::Marks::BLANK);
    let mut sweep = Sweep::IDLE;
    let psi = Psi {
        tables,
        slots: slots.as_mut(),
        marks: marks.as_mut(),
        sweep: &mut sweep,
    };
    in_default_mode(|| Conflict::find(psi, fields.as_ref(), false, u64::MAX))?
        .or(emptied.map(Conflict::of_range))
}

impl<M: Compiled> fmt::Display for Conflict<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (place, cause) in self.causes().enumerate() {
            f.write_str(if place == 0 { "" } else { ", " })?;
            f.write_str(cause.description())?;
        }
        Ok(())
    }
}

impl<M: Compiled> fmt::Debug for Conflict<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set()
            .entries(self.causes().map(Cause::description))
            .finish()
    }
}

impl<M: Compiled> core::error::Error for Conflict<M> {}
