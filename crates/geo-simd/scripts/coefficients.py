#!/usr/bin/env python3
"""Writes the polynomial coefficients and the tests' reference values, with mpmath at 60 digits."""

import math
import random
from collections.abc import Callable
from pathlib import Path

import mpmath as mp

mp.mp.dps = 60
CRATE = Path(__file__).resolve().parent.parent
DEGREE = mp.pi / 180
NEAR_ZERO = mp.mpf(9) / 64
MODERATE = mp.mpf(1) / 2
Function = Callable[..., mp.mpf]


def fit(function: Function, low: mp.mpf, high: mp.mpf, terms: int) -> list[float]:
    """Interpolates at Chebyshev's nodes; lowest power first."""
    return [float(c) for c in reversed(mp.chebyfit(function, [low, high], terms))]


def tail(function: Function, lead: mp.mpf, power: int, limit: mp.mpf, terms: int) -> list[float]:
    """P in function(x) = x^power (lead + x^2 P(x^2)), for |x| up to limit."""
    return fit(lambda z: (function(mp.sqrt(z)) / mp.sqrt(z) ** power - lead) / z, 0, limit**2, terms)


def sin_degrees(x: mp.mpf) -> mp.mpf:
    return mp.sinpi(x / 180)


def cos_degrees(x: mp.mpf) -> mp.mpf:
    return mp.cospi(x / 180)


def write_coefficients() -> None:
    eighth, root = mp.tan(mp.pi / 8), mp.sqrt(2)
    tables = {
        "SIN": tail(mp.sin, 1, 1, mp.pi / 4, 6),
        "COS": tail(mp.cos, 1, 0, mp.pi / 4, 7),
        "SIN_DEGREES": tail(sin_degrees, DEGREE, 1, mp.mpf(45), 6),
        "COS_DEGREES": tail(cos_degrees, 1, 0, mp.mpf(45), 7),
        "SIN_DEGREES_NEAR_ZERO": tail(sin_degrees, DEGREE, 1, mp.mpf(8), 4),
        "COS_DEGREES_NEAR_ZERO": tail(cos_degrees, 1, 0, mp.mpf(8), 4),
        "ATAN": tail(mp.atan, 1, 1, eighth, 11),
        "ATAN_DEGREES": tail(lambda x: mp.atan(x) / DEGREE, 1 / DEGREE, 1, eighth, 11),
        "ATAN_DEGREES_NEAR_ZERO": tail(lambda x: mp.atan(x) / DEGREE, 1 / DEGREE, 1, NEAR_ZERO, 7),
        "ATANH_NEAR_ZERO": tail(mp.atanh, 1, 1, NEAR_ZERO, 7),
        "SINH_NEAR_ZERO": tail(mp.sinh, 1, 1, NEAR_ZERO, 4),
        "COSH_NEAR_ZERO": tail(mp.cosh, 1, 0, NEAR_ZERO, 4),
        "ATANH_MODERATE": tail(mp.atanh, 1, 1, MODERATE, 13),
        "SINH_MODERATE": tail(mp.sinh, 1, 1, MODERATE, 6),
        "COSH_MODERATE": tail(mp.cosh, 1, 0, MODERATE, 6),
        "TWICE_ATANH": tail(lambda x: 2 * mp.atanh(x), 2, 1, (root - 1) / (root + 1), 7),
        "EXP": fit(lambda x: mp.hyp1f1(1, 3, x) / 2, -mp.ln(2) / 2, mp.ln(2) / 2, 11),
    }
    lines = ["//! Written by `scripts/coefficients.py`. Lowest power first, after the function's leading term."]
    for name, values in tables.items():
        lines += ["", "#[rustfmt::skip]", f"pub(super) const {name}: [f64; {len(values)}] = ["]
        lines += [*(f"    {value!r}," for value in values), "];"]
    (CRATE / "src/math/coefficients.rs").write_text("\n".join(lines) + "\n")


def write_reference() -> None:
    rng = random.Random(1)

    def spread(limit: float) -> list[tuple[float, ...]]:
        """Half of them uniform, half reaching down to a millionth of the limit."""
        return [(rng.uniform(-limit, limit) * 10 ** (-6 * rng.random() ** 2 * (i % 2)),) for i in range(120)]

    pairs: list[tuple[float, ...]] = [(y, x) for (y,), (x,) in zip(spread(7e6), reversed(spread(7e6)), strict=True)]
    cases: dict[str, tuple[Function, list[tuple[float, ...]]]] = {
        "sin": (mp.sin, [*spread(20), (math.pi,), (99999.0,)]),
        "cos": (mp.cos, [*spread(20), (math.pi / 2,), (99999.0,)]),
        "sin_degrees": (sin_degrees, [*spread(400), (180.00000001,), (1e12,)]),
        "cos_degrees": (cos_degrees, [*spread(400), (89.99999999,), (1e12,)]),
        "atan2": (mp.atan2, pairs),
        "atan2_degrees": (lambda y, x: mp.atan2(y, x) / DEGREE, pairs),
        "ln": (mp.ln, [*((math.exp(x),) for (x,) in spread(30)), (5e-324,), (1.7e308,)]),
        "ln_1p": (mp.log1p, [(math.expm1(x),) for (x,) in spread(5)]),
        "exp": (mp.exp, [*spread(50), (709.7,), (-708.0,)]),
        "exp_m1": (mp.expm1, [*spread(5), (709.7,), (-100.0,)]),
        "atanh": (mp.atanh, spread(1)),
        "sinh": (mp.sinh, spread(4)),
        "cosh": (mp.cosh, spread(4)),
    }
    lines = ["# Written by scripts/coefficients.py: function, nearest double to its value, the rest, arguments"]
    for name, (function, arguments) in cases.items():
        for given in arguments:
            exact = function(*map(mp.mpf, given))
            lines.append(f"{name} {float(exact)!r} {float(exact - float(exact)):.2e} {' '.join(map(repr, given))}")
    (CRATE / "tests/reference.txt").write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    write_coefficients()
    write_reference()
