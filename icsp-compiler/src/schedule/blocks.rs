//! The tables of a model's quantifiers.

use std::sync::Arc;

use icsp_runtime::Interval;
use icsp_runtime::tables::{Block, Role, Variable};
use icsp_solver::tables::OwnedTables;

use super::translate::translate;
use crate::canonical::Canonical;
use crate::lower::Lowered;
use crate::term::{Terms, subterms};

type Lent<'a> = Vec<Block<'a>>;

self_cell::self_cell!(
    /// The blocks, and what they borrow.
    pub(crate) struct Blocks {
        owner: Vec<(bool, OwnedTables)>,
        #[covariant]
        dependent: Lent,
    }

    impl {Debug}
);

impl Blocks {
    pub(crate) fn of(model: &Lowered) -> Option<Arc<Self>> {
        model.blocks.first()?;
        let input = Variable {
            role: Role::Parameter,
            outer: Interval::ENTIRE,
            inner: Interval::ENTIRE,
        };
        let tables = model.blocks.iter().map(|block| {
            let leaves: Vec<_> = block
                .locals
                .iter()
                .map(|it| it.0)
                .chain(block.inputs.iter().copied())
                .collect();
            let mut variables: Vec<_> = block.locals.iter().map(|it| it.1).collect();
            variables.resize(leaves.len(), input);
            // A form takes time in proportion to all the terms, so each block gets its own.
            let roots = block.constraints.iter().flat_map(|it| it.terms());
            let (terms, copies) = Terms::part(&model.terms, &subterms(&model.terms, roots));
            let constraints: Vec<_> = block
                .constraints
                .iter()
                .map(|it| it.mapped(|it| copies[&it]))
                .collect();
            let leaves: Vec<_> = leaves.iter().map(|it| copies[it]).collect();
            let form = Canonical::new(&terms, variables, &constraints, None);
            (
                block.is_universal,
                translate(&form, &leaves).done.finish(leaves.len()),
            )
        });
        Some(Arc::new(Self::new(tables.collect(), |all| {
            all.iter()
                .map(|(is_universal, it)| Block {
                    is_universal: *is_universal,
                    tables: it.lend(),
                })
                .collect()
        })))
    }
}
