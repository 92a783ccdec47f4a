//! Systems from the literature, each with its name. The trigonometric ones are last.

pub const MODELS: [(&str, &str); 8] = [
    (
        "Bellido",
        "var a, b, c, d, e, f, g, h, k in [-100, 100];
         (a - 6)^2 + b^2 + c^2 == 104;
         d^2 + (e - 6)^2 + f^2 == 104;
         g^2 + (h - 12)^2 + (k - 6)^2 == 80;
         a * (d - 6) + e * (b - 6) + c * f == 52;
         a * (g - 6) + h * (b - 12) + k * (c - 6) == -64;
         d * g + h * (e - 12) + k * (f - 6) - 6 * e == -32;
         2 * b + 2 * c - 2 * f - d - e - g - k == -18;
         a + b + 2 * c + 2 * d + 2 * f - 2 * g + h - k == 38;
         a + c - 2 * d + e - f + 2 * g - 2 * h == -8;",
    ),
    (
        "Brown almost linear",
        "const N = 10; var x[N] in [-10, 10];
         for i in 0..N - 1 { x[i] + sum(j in 0..N, x[j]) == N + 1; }
         product(j in 0..N, x[j]) == 1;",
    ),
    (
        "Broyden banded",
        "const N = 12; var x[N] in [-10, 10];
         for i in 0..N {
             2 * x[i] + 5 * x[i]^3 + 1
                 == sum(j in max(0, i - 5)..min(N, i + 2) if j != i, x[j] * (1 + x[j]));
         }",
    ),
    (
        "Caprasse",
        "var x, y, z, t in [-10, 10];
         y^2*z + 2*x*y*t - 2*x - z == 0;
         -x^3*z + 4*x*y^2*z + 4*x^2*y*t + 2*y^3*t + 4*x^2 - 10*y^2 + 4*x*z - 10*y*t + 2 == 0;
         2*y*z*t + x*t^2 - x - 2*z == 0;
         -x*z^3 + 4*y*z^2*t + 4*x*z*t^2 + 2*y*t^3 + 4*x*z + 4*z^2 - 10*y*t - 10*t^2 + 2 == 0;",
    ),
    (
        "Morgan's economics",
        "const N = 9; var x[N] in [-100, 100];
         for k in 1..N {
             (x[k - 1] + sum(i in 0..N - 1 - k, x[i] * x[i + k])) * x[N - 1] == k;
         }
         sum(i in 0..N - 1, x[i]) == -1;",
    ),
    (
        "Katsura",
        "const N = 7; var u[N + 1] in [-1, 1];
         for m in 0..N { sum(l in m - N..=N, u[abs(l)] * u[abs(m - l)]) == u[m]; }
         u[0] + 2 * sum(l in 1..=N, u[l]) == 1;",
    ),
    (
        "Trigonometric",
        "const N = 10; var x[N] in [-pi, pi];
         for i in 0..N { N - sum(j in 0..N, cos(x[j])) + (i + 1) * (1 - cos(x[i])) == sin(x[i]); }",
    ),
    (
        "Trigexp",
        "const N = 10; var x[N] in [-10, 10];
         fn ahead(a, b) = 2 * b + sin(a - b) * sin(a + b);
         fn behind(a, b) = 4 * b - a * exp(a - b);
         3 * x[0]^3 + ahead(x[0], x[1]) == 5;
         for i in 1..N - 1 { 3 * x[i]^3 + behind(x[i - 1], x[i]) + ahead(x[i], x[i + 1]) == 8; }
         behind(x[N - 2], x[N - 1]) == 3;",
    ),
];
