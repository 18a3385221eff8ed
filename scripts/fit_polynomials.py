"""Writes src/simd/coefficients.rs: Chebyshev interpolants, in multiple precision, as monomial coefficients."""

from collections.abc import Callable
from pathlib import Path

import mpmath as mp

mp.mp.dps = 60


def table(name: str, what: str, f: Callable[[mp.mpf], mp.mpf], low: float, high: float, terms: int) -> str:
    """One Rust constant, highest power first."""
    coefficients, error = mp.chebyfit(f, [low, high], terms, error=True)
    rows = "".join(f"    {float(c)!r},\n" for c in coefficients)
    return f"\n/// {what}; error {float(error):.0e}.\npub const {name}: [f64; {terms}] = [\n{rows}];\n"


def scaled_erfc(y: mp.mpf) -> mp.mpf:
    """erfcx(s) (s + 3) at y = 6 / (s + 3) - 1.25."""
    s = 6 / (y + 1.25) - 3
    return mp.erfc(s) * mp.exp(s * s) * (s + 3)


def main() -> None:
    """Fits each function on its reduced range."""
    text = "//! Polynomials for `math`, highest power first. Written by `scripts/fit_polynomials.py`.\n"
    text += "#![allow(clippy::approx_constant)]\n"
    text += table("EXP2", "2^f for |f| <= 1/2", lambda f: mp.mpf(2) ** f, -0.5, 0.5, 12)
    text += table("SIN", "sin(pi f) / f in f^2, for |f| <= 1/2", lambda w: mp.pi * mp.sincpi(mp.sqrt(w)), 0, 0.25, 9)
    text += table("COS", "cos(pi f) in f^2, for |f| <= 1/2", lambda w: mp.cospi(mp.sqrt(w)), 0, 0.25, 9)
    text += table("ERFCX", "(s + 3) erfcx(s) in 6 / (s + 3) - 5/4, for s <= 9", scaled_erfc, -0.75, 0.75, 20)
    (Path(__file__).parent.parent / "src/simd/coefficients.rs").write_text(text)


if __name__ == "__main__":
    main()
