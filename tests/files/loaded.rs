use icsp::LoadedModel;
use icsp::prelude::*;

use crate::included::Crossing;

#[test]
fn a_loaded_file_gives_the_same_bits_as_an_included_one() {
    let model = LoadedModel::from_file("examples/models/crossing.bch").unwrap();
    let options = Options::default().tolerance(0.01);
    assert_eq!(model.unknowns(), ["p[0]", "p[1]"]);
    for (loaded, included) in [
        (model.solve(&options), Crossing::DOMAIN.solve(&options)),
        (model.pave(&options), Crossing::DOMAIN.pave(&options)),
        (model.enclose(&options), Crossing::DOMAIN.enclose(&options)),
    ] {
        let included = included
            .boxes()
            .iter()
            .map(|each| (each.kind(), &each.bounds().p[..]));
        assert!(
            loaded
                .boxes()
                .iter()
                .map(|each| (each.kind(), &each.bounds()[..]))
                .eq(included)
        );
    }
}

#[test]
fn a_clone_has_a_box_of_its_own() {
    let declared = LoadedModel::from_text("param a; var x, spare in [0, 9]; x == 2 * a;").unwrap();
    let mut model = declared.clone();
    model.set("a", Interval::from(3)).unwrap();
    assert_ne!(model.contract(), Verdict::Infeasible);
    assert_eq!(model.get("x"), Some(Interval::from(6)));
    assert_eq!(declared.get("x"), Interval::new(0.0, 9.0).ok());
    assert_eq!(model.parameters(), ["a"]);
    assert!(model.warnings()[0].contains("`spare`"));
    assert!(
        model
            .set("b", Interval::ZERO)
            .unwrap_err()
            .to_string()
            .contains("`b`")
    );
}

#[test]
fn an_error_gives_its_line_and_column() {
    let error = LoadedModel::from_text("\u{feff}var θ, speed;\r\nθ + sped <= 1;").unwrap_err();
    assert_eq!(error.position(), Some((2, 5)));
    let text = error.to_string();
    assert!(
        text.contains("model:2:5: `sped`") && text.contains("`speed`"),
        "{text}"
    );
    let error = LoadedModel::from_file("absent.icsp").unwrap_err();
    assert!(error.position().is_none() && error.to_string().contains("`absent.icsp`"));
}
