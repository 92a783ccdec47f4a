use icsp::prelude::*;

icsp! {
    model Operators {
        var x, y;
        x + y = 1;
        x =< 1;
        x != y != 1;
        2x <= 1;
        2 (x + y) <= 1;
        0 <= x >= y;
        x + y;
        (x <= 1) + 1 <= 2;
        if 1 { x <= 1; }
        |x| <= 1;
        x <= if y { 1 } else { 2 };
        x <= 1,5;
        x <= 1.5f64 + 0x10;
        x <= "one";
    }

    model Statements {
        var x in [0, 1]
        x <= 1
        x >= 0;
        var a b in [0, 1];
        var c in [0, 1], d in [0, 2];
        var f = 3;
        param g = 3;
        var h in 0..1;
        var k in [0, 1, 2];
        var m[2] in [[0, 1], [2, 3]];
        var n[2, 2];
        var o in [0; 1];
        const P, Q = 1;
        const R: f64 = 1;
        let s;
        fn t(a) a;
        for i in [0, 3] { x <= i; }
        if 1 < 2 & 2 < 3 { x <= 1; }
        sum(j in 0..3) <= 1;
        name: let v = 1;
        minimise x;
        maximize a + b + c + d + f + g + h + k + m[0] + o + P + Q + R + s + t(1) + v;
        model Inner {}
    }

    var stray;
}

fn main() {}
