//! The type that the macro generates.

use icsp::prelude::*;

use crate::interval;

icsp! {
    /// Docs and attributes go to the struct.
    #[derive(Debug, Clone, Hash)]
    pub(crate) model Frame {
        const R in [1, 2];
        param load in [0, 500];
        /// And to the fields.
        var Kp, r#type in [-1, 1];
        var a[2][3] in [0, 9];
        var none[0];
        for i in 0..2 { for j in 0..3 { cell: a[i][j] == 3 * i + j; } }
        Kp + r#type <= R * load;
    }

    // Neither a field nor a model clashes with a name that the generated code uses.
    model Tables { var DOMAIN, slots, contract in [0, 4]; DOMAIN + slots + contract <= 1; }

    #[cfg(false)]
    model Absent { var x in [1, 0]; }
}

#[test]
fn the_struct_is_a_plain_value() {
    fn is_plain<T: Copy + Send + Sync + std::fmt::Debug + std::fmt::Display + PartialEq>() {}
    is_plain::<Frame>();
    fn is_hashed<T: std::hash::Hash>() {}
    is_hashed::<Frame>();
    assert_eq!(size_of::<Frame>(), 9 * size_of::<Interval>());
    assert_ne!(
        Frame::DOMAIN,
        Frame {
            load: Interval::ZERO,
            ..Frame::DOMAIN
        }
    );
}

#[test]
fn each_element_has_its_own_slot() {
    let mut frame = Frame::DOMAIN;
    frame.contract();
    assert_eq!(
        frame.a,
        [[0, 1, 2], [3, 4, 5]].map(|row| row.map(Interval::from))
    );
    assert_eq!(
        (frame.load, frame.r#type),
        (interval(0.0, 500.0), interval(-1.0, 1.0))
    );
}

#[test]
fn a_field_may_have_the_name_of_a_generated_item() {
    let mut tables = Tables::DOMAIN;
    tables.contract();
    assert_eq!(
        [tables.DOMAIN, tables.slots, tables.contract],
        [interval(0.0, 1.0); 3]
    );
}

#[test]
fn display_names_each_field_and_passes_the_precision_on() {
    let pair = icsp! { param p in [0, 1]; var u[2] in [1/3, 2]; u[0] + p <= u[1]; };
    let (u, p) = (pair.u[0], pair.p);
    assert_eq!(
        format!("{pair:.2}"),
        format!("u in [{u:.2}, {u:.2}], p in {p:.2}")
    );
    assert_eq!(format!("{pair:#}"), format!("u in [{u}, {u}]\np in {p}"));
}

#[test]
fn a_conflict_names_the_label_and_the_round() {
    let mut frame = Frame::DOMAIN;
    frame.a[1][2] = Interval::ZERO;
    let conflict = frame.explain().unwrap();
    let causes: Vec<_> = conflict
        .causes()
        .map(|cause| (cause.label(), cause.indices()))
        .collect();
    assert_eq!(causes, [(Some("cell"), &[1, 2][..])]);
    assert_eq!(conflict.to_string(), "cell (i = 1, j = 2)");
}

#[test]
fn a_model_may_be_empty() {
    assert_eq!(icsp! {}.contract(), Verdict::Satisfied);
}
