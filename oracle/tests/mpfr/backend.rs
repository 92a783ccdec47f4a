//! The second back end, as a user selects it.

use icsp::prelude::*;
use icsp::{Inari, Native};

use crate::sample::Sampler;

icsp! {
    model Tangent {
        var x in [0.7, 0.7];
        var y;
        y == tan(x);
    }

    model Crossings {
        var x, y in [-4, 4];
        x^2 + y^2 == 9;
        y == sin(3 * x) + exp(x / 4);
    }
}

#[test]
fn inari_contracts_to_tighter_bounds() {
    let (mut ours, mut theirs) = (Tangent::DOMAIN, Tangent::DOMAIN);
    ours.contract_with::<Native>();
    theirs.contract_with::<Inari>();
    assert_eq!(
        theirs.y,
        inari::Interval::from(Tangent::DOMAIN.x).tan().into()
    );
    assert!(theirs.y.is_subset(ours.y) && theirs.y != ours.y);
}

#[test]
fn both_back_ends_prove_the_same_roots() {
    let ours = Crossings::DOMAIN.solve(&Options::default());
    let theirs = Crossings::DOMAIN.solve(&Options::default().backend::<Inari>());
    assert_eq!((ours.boxes().len(), theirs.boxes().len()), (2, 2));
    for (ours, theirs) in ours.boxes().iter().zip(theirs.boxes()) {
        assert_eq!((ours.kind(), theirs.kind()), (Kind::Proved, Kind::Proved));
        assert!(!ours.bounds().x.is_disjoint(theirs.bounds().x));
    }
}

#[test]
fn conversions_keep_the_set() {
    let mut sampler = Sampler::new(17);
    for ours in (0..1000)
        .map(|_| sampler.interval())
        .chain([Interval::EMPTY])
    {
        let theirs = inari::Interval::from(ours);
        assert_eq!((theirs.inf(), theirs.sup()), (ours.lo(), ours.hi()));
        assert_eq!(Interval::from(theirs), ours);
    }
}
