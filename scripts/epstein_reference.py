"""Writes tests/reference/epstein_hard*.csv: awkward arguments, by Crandall's formula in multiple precision.

The library uses other methods for most of these, so the tables are independent of it.
"""

from functools import cache
from itertools import product
from pathlib import Path

import mpmath as mp

Form = tuple[float, float, float]
FOLDER = Path(__file__).parent.parent / "tests/reference"
FORMS: list[Form] = [
    (1.0, 0.0, 1.0),
    (3.1, 0.8, 2.3),
    (1.0, 0.3, 1e8),
    (1e-4, 0.0, 1e4),
    (1.0, 1000.3, 1000601.0),
    (1346269.1, 832040.0, 514229.0),
]
REAL = [-10.0, -9.999999999, -9.0, -7.5, -4.0000001, -1e-9, 1e-13, 0.5, 1.0, 1.9999999999, 2.0000001, 4.0, 4.000001]
REAL += [11.3, 24.0, 25.0]
COMPLEX = [(-10.0, 50.0), (1.0, -50.0), (25.0, 50.0), (2.0, 1e-7), (-4.0, 1e-3), (0.0, 17.0)]


@cache
def expansion(a: mp.mpc, centre: mp.mpf) -> list[mp.mpc]:
    """Taylor coefficients of gamma(a, x), highest first. Differences in the form meet the same centres again."""
    values = [mp.expint(1 - a, centre)]
    for k in range(19):
        values.append(((a + k) * values[k] + mp.exp(-centre)) / centre)
    return [(-1) ** k * value / mp.factorial(k) for k, value in enumerate(values)][::-1]


def gamma(a: mp.mpc, x: mp.mpf) -> mp.mpc:
    """The upper incomplete gamma function over x^a."""
    with mp.workprec(20):
        centre = +x
    return mp.polyval(expansion(a, centre), x - centre)


def zeta(s: mp.mpc, e: mp.mpf, f: mp.mpf, g: mp.mpf) -> mp.mpc:
    """Z(s) to about 30 digits. The terms left out are smooth in the form, so differences do not magnify them."""
    area = mp.sqrt(e * g - f * f)
    while abs(2 * f) > e or g < e:
        k = mp.nint(f / e)
        f, g = f - k * e, g - 2 * k * f + k * k * e
        e, g = min(e, g), max(e, g)
    a, limit, total = s / 2, 125 * area / mp.pi, mp.mpf(0)
    for j in range(int(mp.sqrt(limit * e) / area) + 1):
        reach = int(mp.sqrt(limit / e)) + j + 1
        for i in range(1 if j == 0 else -reach, reach + 1):
            q = e * i * i + 2 * f * i * j + g * j * j
            if q < limit:
                x = mp.pi * q / area
                total += 2 * (gamma(a, x) + gamma(1 - a, x))
    return (mp.pi / area) ** a * (mp.rgamma(a) * (total + 1 / (a - 1)) - mp.rgamma(a + 1))


def derivatives(s: float, degree: int, form: Form) -> list[mp.mpf]:
    """The derivative along (1, x, x^2) is the sum of binomial(2d, l) x^l times value l; fit it at 2d + 1 points."""
    e, f, g = (mp.mpf(x) for x in form)
    step = mp.mpf(10) ** -12 * (e * g - f * f) / (e + g)
    points = [mp.mpf(k - degree) / degree for k in range(2 * degree + 1)]

    def directional(x: mp.mpf) -> mp.mpf:
        shifts = [step * (mp.mpf(degree) / 2 - k) for k in range(degree + 1)]
        values = [zeta(mp.mpf(s), e + t, f + t * x, g + t * x * x) for t in shifts]
        return sum((-1) ** k * mp.binomial(degree, k) * z for k, z in enumerate(values)) / step**degree

    matrix = mp.matrix([[mp.binomial(2 * degree, k) * x**k for k in range(len(points))] for x in points])
    return list(mp.lu_solve(matrix, mp.matrix([directional(x) for x in points])))


def main() -> None:
    """Writes both tables."""
    mp.mp.dps = 50
    rows = ["s_re,s_im,E,F,G,z_re,z_im"]
    for form, (re, im) in product(FORMS, [(s, 0.0) for s in REAL] + COMPLEX):
        z = mp.mpc(zeta(mp.mpc(re, im) if im else mp.mpf(re), *(mp.mpf(x) for x in form)))
        rows.append(",".join(repr(float(x)) for x in (re, im, *form, z.real, z.imag)))
    (FOLDER / "epstein_hard.csv").write_text("\n".join(rows) + "\n")

    rows = ["s,degree,l,E,F,G,value"]
    cases = [(-9.0, 10, FORMS[1]), (25.0, 10, FORMS[0]), (2.000001, 10, FORMS[1]), (-9.5, 6, (1.0, 7.25, 53.0))]
    cases += [(-1.0, 5, (0.01, 0.002, 100.0)), (12.0, 3, (1.0, 0.3, 1e4)), (1.0, 2, FORMS[3]), (-3.0, 3, FORMS[4])]
    for s, degree, form in cases:
        mp.mp.dps = 50 + 14 * degree
        expansion.cache_clear()
        for index, value in enumerate(derivatives(s, degree, form)):
            rows.append(",".join(map(repr, (s, degree, index, *form, float(value)))))
    (FOLDER / "epstein_hard_derivatives.csv").write_text("\n".join(rows) + "\n")


if __name__ == "__main__":
    main()
