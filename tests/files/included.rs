use icsp::prelude::*;

include_model!(
    /// Attributes of the call reach the struct.
    #[derive(Eq)]
    #[icsp(allow(unused_let))]
    pub(crate) Crossing,
    r"examples/models/crossing.bch",
);

const _: () = {
    const fn has_the_derive<T: Eq>() {}
    has_the_derive::<Crossing>();
};

icsp! {
    model Written {
        var p[2] in [-10, 10];
        p[0] * p[0] + p[1] * p[1] == 2^2;
        p[1] == p[0]^2 - 1;
    }
}

#[test]
fn a_minibex_file_gives_the_same_bits_as_the_macro() {
    let options = Options::default();
    let included = Crossing::DOMAIN.solve(&options);
    let written = Written::DOMAIN.solve(&options);
    assert_eq!(included.boxes().len(), 2);
    assert!(
        included
            .boxes()
            .iter()
            .map(|root| root.bounds().p)
            .eq(written.boxes().iter().map(|root| root.bounds().p))
    );
}
