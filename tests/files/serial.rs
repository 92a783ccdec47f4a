use icsp::Cover;
use icsp::prelude::*;
use serde_json::{from_str, to_string};

icsp! {
    #[derive(serde::Serialize, serde::Deserialize)]
    model Disc {
        var p[2];
        p[0]^2 + p[1]^2 <= 1;
    }
}

#[test]
fn a_cover_reads_back_bit_for_bit() {
    let cover = Disc::DOMAIN.pave(&Options::default().tolerance(0.01).max_boxes(500));
    let read: Cover<Disc> = from_str(&to_string(&cover).unwrap()).unwrap();
    assert_eq!((&read, read.stop()), (&cover, Some(icsp::Stop::Boxes)));
}

#[test]
fn the_stored_form_stays_readable() {
    let stored = r#"{"boxes":[{"kind":"inner","bounds":{"p":[["0.1","inf"],["inf","-inf"]]}}],"outcome":{"stop":"timeout","steps":7,"visited":1}}"#;
    let cover: Cover<Disc> = from_str(stored).unwrap();
    let sides = [Interval::new(0.1, f64::INFINITY).unwrap(), Interval::EMPTY];
    assert_eq!(
        (cover.boxes()[0].kind(), cover.boxes()[0].bounds().p),
        (Kind::Inner, sides)
    );
    assert_eq!(to_string(&cover).unwrap(), stored);
    assert_eq!(to_string(&Verdict::Satisfied).unwrap(), r#""satisfied""#);
}

#[test]
fn bounds_may_be_numbers_and_must_make_an_interval() {
    assert_eq!(
        from_str::<Interval>("[-1, 2.5]").ok(),
        Interval::new(-1.0, 2.5).ok()
    );
    for text in [
        "[2, 1]",
        r#"["NaN", 1]"#,
        r#"["inf", "inf"]"#,
        r#"["one", 2]"#,
        "[1]",
    ] {
        assert!(from_str::<Interval>(text).is_err(), "{text}");
    }
}
