use icsp::prelude::*;

icsp! {
    model TwoConstraints {
        var thickness in [1, 10];
        strong: thickness >= 4;
        light: 2.7 * thickness <= 8.1;
    }

    model RangesAndAParameter {
        param demand in [5, 6];
        var x, y in [0, 2];
        supply: x + y >= demand;
    }

    model Rounds {
        var x[5] in [0, 9];
        for i in 0..4 { gap: x[i + 1] - x[i] >= 1; }
        x[3] <= 2;
    }

    model Alone { var x; x^2 < 0; }

    model Undefined { var x in [-2, -1]; sqrt(x) >= 0; }

    model Odd { int n in [0, 100]; 2 * n == 7; }

    model NotWhole { var x in [0.2, 0.8]; floor(x) == x; }

    model FalseClaims {
        var e in [-1.2, 1.2];
        var u;
        u == 3 * e;
        safe: ensure u < 3.6;
        ensure 1 / e^2 > 0;
        ensure ln(e + 1.2) < 1;
        for i in 2..4 { ensure i * e < u + 1.2; }
        ensure 2 * pi < 6;
    }

    model ByARoot { var x in [0, 2]; x^2 == 2; ensure x <= 1.4; }

    #[icsp(budget = 10)]
    model NoSteps { var x in [0, 1]; ensure x * (1 - x) <= 0.3; }

    #[icsp(budget = 2_000)]
    model FewSteps { var x in [0, 7]; ensure sin(x)^2 + cos(x)^2 <= 1; }

    model NoMargin { var x in [0, pi]; ensure sin(x) >= 0; }

    model RestUnknown { var x in [0, 1]; var y; (y^2 - 2)^2 == 0; ensure x < 1; }

    model AlwaysHolds { var x in [0, 1]; x^2 <= 4; }

    #[icsp(allow(infeasible, always_holds))]
    model Allowed { var x in [0, 1]; x <= 4; x >= 2; }
}

fn main() {
    // A model that fails its checks causes no error where it is used.
    let mut bracket = TwoConstraints::DOMAIN;
    println!("{:?} {}", bracket.contract(), bracket.thickness);
}
