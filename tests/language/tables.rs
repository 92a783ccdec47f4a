//! What the runtime relies on in the tables.

use icsp_runtime::primitive::Op;
use icsp_runtime::tables::Tables;

use crate::{bits, compiled};

fn ops(text: &str) -> Vec<Op> {
    compiled(text)
        .tables()
        .primitives
        .iter()
        .map(|primitive| primitive.op)
        .collect()
}

/// Asserts each invariant that the tables' docs state.
pub fn assert_well_formed(tables: &Tables<'_>) {
    let state: Vec<usize> = (0..tables.state_len())
        .map(|index| tables.state_slot(index))
        .collect();
    assert!(state.is_sorted());
    let mut watchers = vec![Vec::new(); tables.slots()];
    let mut readers = vec![Vec::new(); state.len()];
    let mut next = 0;
    for (number, tree) in tables.trees.iter().enumerate() {
        let (start, end) = (tree.start as usize, tree.end as usize);
        assert!(start == next && start < end);
        next = end;
        let (mut depths, mut leaves) = (vec![None; end - start], Vec::new());
        depths[end - start - 1] = Some(0);
        for index in (start..end).rev() {
            let primitive = tables.primitives[index];
            assert!(!primitive.op.is_constraint() || index == end - 1);
            for slot in primitive.arguments() {
                assert!(slot < tables.result(index));
                watchers[slot].push(index);
                if let Ok(leaf) = state.binary_search(&slot) {
                    leaves.push(leaf);
                } else {
                    let depth = depths[index - start].map(|depth| depth + 1);
                    assert_eq!(
                        std::mem::replace(&mut depths[slot - tables.result(start)], depth),
                        None
                    );
                }
            }
            if matches!(primitive.op, Op::MulConst | Op::DivConst) {
                let factor = tables.constants[primitive.b as usize];
                assert!(factor.is_bounded() && !factor.contains(0.0));
            }
        }
        assert!(depths.iter().all(Option::is_some) && depths.iter().rev().is_sorted());
        if !tables.root(tree).op.is_constraint() {
            leaves.push(state.binary_search(&tables.result(end - 1)).unwrap());
        }
        let count = leaves.len();
        leaves.sort_unstable();
        leaves.dedup();
        assert_eq!(tree.repeats, leaves.len() < count);
        assert!(tables.leaves.get(number).eq(leaves.iter().copied()));
        leaves.iter().for_each(|&leaf| readers[leaf].push(number));
    }
    assert_eq!(next, tables.primitives.len());
    for (slot, mut expected) in watchers.into_iter().enumerate() {
        expected.sort_unstable();
        expected.dedup();
        assert!(tables.watchers.get(slot).eq(expected));
    }
    assert!(
        readers
            .into_iter()
            .enumerate()
            .all(|(leaf, trees)| tables.readers.get(leaf).eq(trees))
    );
    assert!(tables.constants.iter().all(|constant| !constant.is_empty()));
    assert!(
        tables
            .relations
            .iter()
            .all(|r| !r.outer.is_empty() && r.inner.is_subset(r.outer))
    );
    assert!(
        tables
            .objective
            .is_none_or(|slot| state.contains(&(slot as usize)))
    );
}

#[test]
fn unknowns_come_first_then_parameters_then_ranged_constants() {
    let model =
        compiled("const R in [1, 2]; param p[2]; var x; int n; param q; x + n <= R * p[1] + q;");
    assert!(model.names().eq(["x", "n", "p[0]", "p[1]", "q", "R"]));
    assert_eq!((model.tables().unknowns, model.tables().fields), (2, 5));
    assert!(
        model
            .to_string()
            .contains("x.1 + n.2 - (R.1 * p[1].1 + q.1) <= 0")
    );
}

#[test]
fn equal_terms_are_computed_once_in_either_order() {
    let ops = ops("var x, y; sin(x * y) <= 1; x + sin(y * x) >= 0;");
    assert_eq!(ops, [Op::Mul, Op::Call(0), Op::Within, Op::Add, Op::Within]);
}

#[test]
fn a_repeated_factor_is_a_power() {
    assert_eq!(
        bits("var x; x * x <= 3 * x * x * x * x;"),
        bits("var x; x^2 <= 3 * x^4;")
    );
}

#[test]
fn a_constant_is_an_operand_where_that_is_safe() {
    use Op::*;
    assert_eq!(
        ops("var x; (1 - (x - 2) * 3) / 4 in [1, 2];"),
        [AddConst, MulConst, SubFromConst, DivConst, Within]
    );
    assert_eq!(ops("var x; x * sin(pi) <= 1;"), [Const, Mul, Within]);
    assert_eq!(ops("var x; x / 1e400 <= 1;"), [Const, Div, Within]);
}

#[test]
fn the_objective_has_a_slot_of_the_state_whatever_it_is() {
    for objective in [
        "minimize x",
        "maximize x",
        "minimize 3",
        "minimize x^2",
        "maximize x * y",
    ] {
        let model = compiled(&format!("var x, y; x^2 <= y; 3 / x >= 1; {objective};"));
        let written = model.written();
        let tables = written.tables();
        assert!(tables.objective.is_some() && model.tables().objective.is_none());
        assert_well_formed(&tables);
    }
}

#[test]
fn indices_widen_with_the_model() {
    for count in [60, 300, 20_000] {
        let text =
            format!("var u[{count}]; for i in 1..{count} {{ u[i]^2 + u[i - 1]^2 <= u[0] * i; }}");
        assert_well_formed(&compiled(&text).tables());
    }
}
