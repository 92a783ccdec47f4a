//! Intervals to text and back.

use icsp_runtime::{Interval, IntervalError};

use crate::sample::Sampler;

fn between(lo: f64, hi: f64) -> Interval {
    Interval::new(lo, hi).unwrap()
}

#[test]
fn bounds_are_as_short_as_outward_rounding_allows() {
    for (interval, text) in [
        (between(-0.0, 1200.0), "[0, 1200]"),
        (between(0.1, 0.1), "[0.1, 0.10000000000000001]"),
        (between(-0.3, 0.3), "[-0.3, 0.3]"),
        (between(0.000244140625, 1e22), "[0.000244140625, 1e22]"),
        (
            between(5e-324, f64::MAX),
            "[4e-324, 1.7976931348623158e308]",
        ),
        (Interval::ENTIRE, "[-inf, inf]"),
        (Interval::EMPTY, "[empty]"),
    ] {
        assert_eq!(interval.to_string(), text);
    }
}

#[test]
fn a_precision_rounds_outward() {
    assert_eq!(format!("{:.2}", between(-9.991, 9.991)), "[-10.00, 10.00]");
    assert_eq!(format!("{:.2}", between(1e-9, 1e-9)), "[0.00, 0.01]");
    assert_eq!(format!("{:.2}", between(-1e-9, -1e-9)), "[-0.01, 0.00]");
    assert_eq!(format!("{:.0}", between(0.5, 2.0)), "[0, 2]");
    assert_eq!(format!("{:.3?}", between(0.25, 0.25)), "[0.250, 0.250]");
    assert_eq!(format!("{:.1e}", between(0.0, 995.0)), "[0.0e0, 1.0e3]");
    assert_eq!(
        format!("{:E}", between(-0.0625, 1500.0)),
        "[-6.25E-2, 1.5E3]"
    );
}

#[test]
fn a_width_pads_the_whole_interval() {
    assert_eq!(
        format!("{:8}|{0:*<8}|{0:^+10}", Interval::ONE),
        "  [1, 1]|[1, 1]**| [+1, +1] "
    );
}

#[test]
fn printed_text_holds_the_interval_and_reads_back() {
    let mut sampler = Sampler::new(5);
    for _ in 0..3000 {
        let (x, places) = (sampler.interval(), sampler.below(20) as usize);
        let short = x.to_string();
        let (lo, hi) = short.trim_matches(['[', ']']).split_once(", ").unwrap();
        assert_eq!((lo.parse(), hi.parse()), (Ok(x.lo()), Ok(x.hi())));
        for text in [
            short.clone(),
            format!("{x:.places$}"),
            format!("{x:.places$e}"),
        ] {
            // Parsing rounds outward too, so take each bound's enclosure from the inside.
            let (lo, hi) = text.trim_matches(['[', ']']).split_once(", ").unwrap();
            assert!(
                lo.parse()
                    .map_or(lo == "-inf", |lo: Interval| lo.hi() <= x.lo()),
                "{text}"
            );
            assert!(
                hi.parse()
                    .map_or(hi == "inf", |hi: Interval| hi.lo() >= x.hi()),
                "{text}"
            );
        }
    }
}

#[test]
fn parsing_gives_the_smallest_interval_around_the_digits() {
    let just_above_one = format!("1.{}1", "0".repeat(2000));
    for (text, interval) in [
        (" [ -2.5 , 1e3 ] ", between(-2.5, 1000.0)),
        ("-0.3", between(-0.30000000000000004, -0.3)),
        (
            "[9007199254740993]",
            between(9007199254740992.0, 9007199254740994.0),
        ),
        ("1e-99999999999999999999", between(0.0, 5e-324)),
        ("1e400", between(f64::MAX, f64::INFINITY)),
        ("[-0, 000.000e5]", Interval::ZERO),
        (&just_above_one, between(1.0, 1f64.next_up())),
        ("[empty]", Interval::EMPTY),
    ] {
        assert_eq!(text.parse(), Ok(interval), "{text}");
    }
}

#[test]
fn text_that_is_no_interval_says_why() {
    for (text, error) in [
        ("", IntervalError::Syntax),
        ("1, 2", IntervalError::Syntax),
        ("[1, 2, 3]", IntervalError::Syntax),
        ("[nan, 1]", IntervalError::NotANumber),
        ("inf", IntervalError::Infinite),
        ("[2, 1]", IntervalError::Reversed),
        (
            "[1.00000000000000000002, 1.00000000000000000001]",
            IntervalError::Reversed,
        ),
        ("[-1, -1.00000000000000000001]", IntervalError::Reversed),
    ] {
        assert_eq!(text.parse::<Interval>(), Err(error), "{text}");
    }
}

#[test]
fn a_long_number_is_enclosed_as_its_short_form_is() {
    for count in [790, 65_536, 656_000, 7_000_000] {
        let zeros = "0".repeat(count);
        for (long, short) in [
            (format!("0.{zeros}1e{}", count + 1), "1"),
            (format!("1{zeros}e-{count}"), "1"),
            (format!("-0.{zeros}1E+{count}"), "-0.1"),
            (format!("-25{zeros}e-{}", count + 325), "-25e-325"),
            (format!("0.{zeros}1e{}", count + 400), "1e399"),
            (format!("1.{zeros}1"), "1.00000000000000000001"),
            (format!("3e{zeros}2"), "300"),
            (format!("1e-1{zeros}"), "1e-400"),
            (format!("-{zeros}e1{zeros}"), "0"),
        ] {
            assert_eq!(
                long.parse(),
                Ok(short.parse::<Interval>().unwrap()),
                "{short}"
            );
        }
    }
}

#[test]
fn bounds_that_differ_only_far_out_are_not_called_reversed() {
    let (zeros, nines) = ("0".repeat(900), "9".repeat(30));
    assert_eq!(
        format!("[1.{zeros}19, 1.{zeros}2]").parse(),
        Ok(between(1.0, 1f64.next_up()))
    );
    assert_eq!(
        format!("[2e-9{nines}, 1e-{nines}]").parse(),
        Ok(between(0.0, 5e-324))
    );
}

fn brief(lo: f64, hi: f64) -> String {
    Interval::new(lo, hi).unwrap().brief().to_string()
}

#[test]
fn brief_digits_end_where_the_width_makes_them_meaningless() {
    assert_eq!(brief(1.234_567_891, 1.234_569_991), "[1.2345678, 1.23457]");
    assert_eq!(brief(-123.456, 9_999.5), "[-123.5, 10000]");
    assert_eq!(
        brief(-1.23456e-17, 2.34561e-300),
        "[-1.235e-17, 2.346e-300]"
    );
    assert_eq!(brief(f64::NEG_INFINITY, -0.0), "[-inf, 0]");
    assert_eq!(brief(f64::MAX, f64::INFINITY), "[1.797e308, inf]");
}

#[test]
fn a_brief_point_stands_alone_only_if_its_digits_are_exact() {
    assert_eq!(brief(3.0, 3.0), "3");
    assert_eq!(brief(0.0, 0.0), "0");
    assert_eq!(brief(-0.062_5, -0.062_5), "-0.0625");
    assert_eq!(brief(1e9, 1e9), "1e9");
    assert_eq!(brief(0.1, 0.1), "[0.1, 0.10000000000000001]");
}

#[test]
fn a_brief_text_holds_the_interval() {
    for step in 1..500_u64 {
        let lo = f64::from_bits(step.wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let sides = [0.0, 1e-9, 3.0].map(|share| Interval::new(lo, lo + lo.abs() * share));
        for side in sides.into_iter().flatten() {
            let read: Interval = side.brief().to_string().parse().unwrap();
            assert!(side.is_subset(read), "{side:?}");
        }
    }
}
