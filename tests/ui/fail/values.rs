use icsp::prelude::*;

icsp! {
    model Ranges {
        var level in [2, 1];
        var far in [inf, inf];
        int teeth in [0.2, 0.8];
        var odd in [ln(0), 1];
        const LO = [0, 1, 2];
        var pair[2] in [LO, 3];
        level in [pi, 3];
        level >= inf;
        level + inf <= 1;
        for i in 5..0 { level <= i; }
    }

    model Arrays {
        var valve[3], grid[2][2], x in [0, 1];
        var negative[-1];
        valve[3] <= 1;
        for i in 0..2 { for j in 0..2 { grid[i][i + j] <= 1; } }
        valve[1/2] <= 1;
        valve[x] <= 1;
        valve[sqrt(2)^2] <= 1;
        sin(grid) <= 1;
        x[0] <= 1;
        const RAGGED = [[1, 2], [3]];
        const SIZED[3] = [1, 2];
    }

    model Constants {
        var x;
        param p;
        const R in [1, 2];
        const A = 2 * x;
        const B = 2 * p;
        const C = 1 / (2 - 2);
        for i in 0..2 if p > i { x <= 1; }
        if sqrt(2)^2 == 2 { x <= 1; }
        for i in 0..R { x <= i; }
        x <= (0 - 1) % 3;
        x % 2 <= 1;
        x^(sqrt(2)^2) <= 1;
        x^(1/0) <= 1;
        for i in floor(sqrt(sin(pi)))..1/0 { x <= i; }
    }
}

fn main() {}
