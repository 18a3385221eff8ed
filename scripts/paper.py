"""Reproduces the examples of Wu and Martinsson's paper, and rewrites their tables in docs/paper.md.

Arguments name the examples (1, 2, 3) to run; by default all.
"""

import re
import sys
import time
import warnings
from collections.abc import Callable
from typing import Literal

import fmm3d
import matplotlib.pyplot as plt
import numpy as np
import zetatrap
from geometries import Array, torus
from header import ROOT

Problem = Literal["exterior_dirichlet", "exterior_neumann"]
PROBLEMS: tuple[Problem, Problem] = "exterior_dirichlet", "exterior_neumann"
# The sources of Example 2, and where their field is compared.
INSIDE = np.array([[0.3, -0.9, 0.0], [0.5, 1.0, 0.0], [-1.0, -0.1, 0.0]])
OUTSIDE = np.array([1.92, -0.88, 0.56])
ORDERS = 3, 5, 7, 9, 11
KAPPA = 1.42 + 1.11j
KERNELS = {"S": "slp", "D": "dlp", "S′": "slpn"}
# Table 2 of the paper for N = 256, 1024, ..., 262144: iterations and errors, Dirichlet and Neumann.
PUBLISHED: dict[complex | None, list[tuple[int, int, float, float]]] = {
    None: [
        (29, 21, 3.7e-2, 3.2e-3),
        (26, 20, 1.2e-4, 4.1e-5),
        (25, 19, 1.1e-7, 1.0e-6),
        (22, 19, 3.2e-9, 3.1e-8),
        (22, 19, 9.9e-11, 9.7e-10),
        (22, 19, 3.3e-12, 3.0e-11),
    ],
    KAPPA: [
        (29, 21, 9.3e-3, 1.3e-2),
        (23, 18, 3.6e-5, 8.3e-5),
        (21, 18, 1.6e-6, 2.2e-6),
        (21, 18, 5.1e-8, 7.0e-8),
        (21, 18, 1.6e-9, 2.2e-9),
    ],
    25 + 1j: [
        (40, 40, 1.1, 25.0),
        (40, 33, 1.3, 3.0),
        (36, 22, 9.7e-2, 4.1e-1),
        (29, 22, 1.8e-3, 2.7e-3),
        (29, 22, 5.1e-5, 7.5e-5),
    ],
}


def title(kappa: complex | None) -> str:
    """The name of an equation."""
    return "Laplace" if kappa is None else f"Helmholtz, κ = {kappa.real:g} + {kappa.imag:g}i"


def publish(name: str, table: list[str]) -> None:
    """Prints a table, and puts it between its markers in the page."""
    print("\n".join(table), flush=True)
    page = ROOT / "docs/paper.md"
    block = f"<!-- {name} -->\n" + "\n".join(table) + f"\n<!-- /{name} -->"
    page.write_text(re.sub(f"<!-- {name} -->.*<!-- /{name} -->", block, page.read_text(), flags=re.S))


def save(name: str) -> None:
    """Writes the current figure."""
    plt.savefig(ROOT / f"docs/figures/{name}.png", dpi=100)
    plt.close()


def patch(u: Array, v: Array) -> tuple[Array, Array, Array]:
    """A seeded random quartic patch: its points, r_u x r_v, and the paper's density."""
    terms = np.random.default_rng(7).normal(size=(5, 5, 3)) * 0.6 * (np.add.outer(range(5), range(5)) <= 4)[..., None]
    terms[0, 0], terms[1, 0], terms[0, 1] = 0, (1, 0.1, 0), (0.2, 0.9, 0)
    poly = np.polynomial.polynomial
    points, along_u, along_v = (
        np.moveaxis(poly.polyval2d(u, v, c), 0, -1)
        for c in (terms, poly.polyder(terms, axis=0), poly.polyder(terms, axis=1))
    )
    a, b = 0.809, -0.221
    density = -(a * np.cos(a + u) + b * np.sin(b + v)) * np.exp(-640 * (u * u + v * v) ** 4)
    return np.ascontiguousarray(points), np.cross(along_u, along_v), density


def polar_integral(kernel: str, kappa: complex) -> complex:
    """The potential at the patch's centre, in polar coordinates, where the integrand is smooth."""
    nodes, weights = (x.astype(np.longdouble) for x in np.polynomial.legendre.leggauss(24))
    radii = ((np.arange(12)[:, None] + (nodes + 1) / 2) * 0.0625).reshape(-1, 1)
    angles = np.arange(128, dtype=np.longdouble) * np.arctan(np.longdouble(1)) / 16
    y, normal, density = patch(radii * np.cos(angles), radii * np.sin(angles))
    r, area = np.linalg.norm(y, axis=-1), np.linalg.norm(normal, axis=-1)
    slope = (1 - 1j * kappa * r) / r**3
    factor = {"slp": area / r, "dlp": -slope * (y * normal).sum(-1), "slpn": slope * y[..., 2] * area}[kernel]
    return complex((factor * np.exp(1j * kappa * r) * density * radii).mean(axis=1) @ np.tile(weights, 12) * 0.0625 / 4)


def patch_error(n: int, kernel: str, kappa: complex | None, order: int, truth: complex) -> float:
    """The error at the centre of n x n nodes on [-0.75, 0.75]^2."""
    points, _, density = patch(*np.meshgrid(*[np.linspace(-0.75, 0.75, n)] * 2))
    centre = n * n // 2
    operator = zetatrap.Operator(
        zetatrap.Surface.open(points), kernel, kappa=kappa, order=order, rows=range(centre, centre + 1)
    )
    return float(abs((operator @ density)[0] - truth))


def example_1() -> None:
    """Convergence on a quartic patch."""
    sizes = np.array([21, 29, 41, 57, 81, 113, 161, 225, 321])
    _, panels = plt.subplots(1, 2, figsize=(10, 4.4), sharey=True, layout="constrained")
    table = ["| Potential | " + " | ".join(f"order {q}" for q in ORDERS) + " |", "|---" * 6 + "|"]
    for axes, kappa in zip(panels, (None, KAPPA), strict=True):
        for (name, kernel), marker in zip(KERNELS.items(), "o^*", strict=True):
            truth, cells = polar_integral(kernel, kappa or 0), []
            for colour, order in enumerate(ORDERS):
                errors = np.array([patch_error(int(n), kernel, kappa, order, truth) for n in sizes])
                axes.loglog(
                    1.5 / (sizes - 1), errors, f"C{colour}", marker=marker, ms=4, lw=0.8, label=f"{name}, {order}"
                )
                cells.append(f"{errors[4]:.0e}")
                if errors[6] > 1e-15:
                    cells[-1] += f" ({np.log2(errors[4] / errors[6]):.1f})"
            table.append(f"| {title(kappa).split(',')[0]} {name} | {' | '.join(cells)} |")
        axes.set(title=title(kappa), xlabel="h")
        axes.set_xticks(ticks := [0.005, 0.01, 0.02, 0.04, 0.08], map(str, ticks))
        axes.minorticks_off()
        axes.grid(alpha=0.3)
    panels[0].set_ylabel("error at the centre")
    panels[1].legend(loc="center left", bbox_to_anchor=(1, 0.5), fontsize=8, title="kernel, order")
    save("patch")
    publish("patch", table)


def sources(x: Array, kappa: complex | None) -> tuple[Array, Array]:
    """The field of the three unit sources inside the torus, and its gradient."""
    d = x[..., None, :] - INSIDE
    r, ik = np.linalg.norm(d, axis=-1), 1j * kappa if kappa else 0.0
    each = np.exp(ik * r) / r
    return each.sum(axis=-1), ((each * (ik - 1 / r) / r)[..., None] * d).sum(axis=-2)


def solve(kappa: complex | None, n: int, problem: Problem, order: int) -> dict[str, float]:
    """One entry of the table. Order 5 sums with FMM3D, whose errors would drown those of higher orders."""
    residual, precision = (1e-9, 1e-6) if kappa == 25 + 1j else (1e-12, 1e-9)
    surface = zetatrap.Surface(torus(n, n))
    values, gradients = sources(surface.points, kappa)
    data = values if problem == "exterior_dirichlet" else (gradients * surface.normals).sum(axis=-1)
    fast_sum = fmm3d.callback(precision)
    calls: list[float] = []

    def counted(request: zetatrap.SumRequest) -> Array:
        calls.append(time.process_time())
        return fast_sum(request)

    start = time.process_time()
    try:
        far_sum = counted if order == 5 else "automatic"
        solution = zetatrap.solve(surface, problem, data, kappa=kappa, order=order, residual=residual, sum=far_sum)
    except zetatrap.ConvergenceError:
        # With less than a node to a wavelength, the equation of order 9 is noise.
        if order == 5:
            raise
        return {"error": np.nan}
    end = time.process_time()
    error = abs(solution(OUTSIDE) / sources(OUTSIDE, kappa)[0] - 1)
    result = {"iterations": float(solution.iterations), "error": float(error)}
    result |= {"setup": calls[0] - start, "step": (end - calls[0]) / len(calls)} if calls else {}
    print(title(kappa), n, problem, order, result, file=sys.stderr, flush=True)
    return result


def best_route() -> str:
    """The fastest way to the paper's error on its largest Laplace grid."""
    side, order, start = 112, 11, time.process_time()
    errors = [solve(None, side, problem, order)["error"] for problem in PROBLEMS]
    return (
        f"Order {order} on N = {side**2}, with the direct sum, has the errors {errors[0]:.1e} and {errors[1]:.1e}. "
        f"The two solves take {time.process_time() - start:.1f} s together, from the points to the field."
    )


def example_2(whole: bool = True) -> None:
    """The exterior problems on the test torus. Each equation's largest grid takes most of the time."""
    tables = {kappa: rows if whole else rows[:-1] for kappa, rows in PUBLISHED.items()}
    cases = [
        (kappa, 16 << k, p, q)
        for kappa, rows in tables.items()
        for k in range(len(rows))
        for p in PROBLEMS
        for q in (5, 9)
        if q == 5 or k < 4
    ]
    results = {case: solve(*case) for case in cases}
    _, (left, right) = plt.subplots(1, 2, figsize=(10, 4.6), layout="constrained")
    table = []
    for colour, (kappa, published) in enumerate(tables.items()):
        sides = [16 << k for k in range(len(published))]
        table += [
            f"\n**{title(kappa)}**\n",
            "| N | Set-up, s | Iteration, s | Iterations | Paper | Errors | Paper | Errors, order 9 |",
            "|---" * 8 + "|",
        ]
        for n, paper in zip(sides, published, strict=True):

            def pair(key: str, form: str, order: int = 5, n: int = n, kappa: complex | None = kappa) -> str:
                return ", ".join(
                    format(results[case][key], form) for p in PROBLEMS if (case := (kappa, n, p, order)) in results
                )

            ours = [pair("setup", ".2g"), pair("step", ".2g"), pair("iterations", ".0f")]
            errors = [
                pair("error", ".1e"),
                f"{paper[2]:.1e}, {paper[3]:.1e}",
                pair("error", ".1e", 9).replace("nan", "none"),
            ]
            table.append(f"| {n * n} | {' | '.join(ours)} | {paper[0]}, {paper[1]} | {' | '.join(errors)} |")
        for problem, name, marker in zip(PROBLEMS, ("Dirichlet", "Neumann"), "o^", strict=True):
            own, style = [results[kappa, n, problem, 5] for n in sides], f"C{colour}{marker}-"
            left.loglog(np.square(sides), [run["error"] for run in own], style, ms=4, label=f"{title(kappa)}, {name}")
            right.loglog(np.square(sides), [run["step"] for run in own], style, ms=4)
            right.loglog(np.square(sides), [run["setup"] for run in own], style + "-", ms=4)
    line = np.array([4096, 262144 if whole else 65536])
    left.loglog(line, 3e-8 * (line / 4096) ** -2.5, "k:", label="h⁵")
    right.loglog(line, 3e-6 * line, "k:")
    left.set(xlabel="N", ylabel="relative error of the field", title="Order 5")
    right.set(xlabel="N", ylabel="seconds", title="Iteration (solid), set-up (dashed), O(N)")
    left.legend(fontsize=7, loc="lower left")
    save("torus")
    publish("torus", table)
    publish("route", [best_route()])


def example_3() -> None:
    """The Epstein zeta function over s, and over forms."""
    figure = plt.figure(figsize=(10, 4.4), layout="constrained")
    real, imaginary = np.linspace(-8, 8, 200), np.linspace(-30, 30, 241)
    values = np.array([[zetatrap.epstein(complex(x, y), [3.1, 0.8, 2.3]) for x in real] for y in imaginary])
    left = figure.add_subplot(
        1, 2, 1, xlabel="Re s", ylabel="Im s", title="log₁₀ |Z(s)| for (E, F, G) = (3.1, 0.8, 2.3)"
    )
    figure.colorbar(
        left.contourf(real, imaginary, np.log10(np.abs(values) + 1e-9), np.linspace(-3, 6, 46), extend="both"),
        ticks=range(-3, 7),
    )

    def scaled(alpha: Array, beta: Array) -> Array:
        return zetatrap.epstein(1.0, np.stack(np.broadcast_arrays(1.0, beta, alpha), axis=-1))

    beta, gap = np.meshgrid(np.linspace(-1.5, 1.5, 301), np.geomspace(0.01, 4, 150))
    right = figure.add_subplot(
        1, 2, 2, xlabel="β = F/E", ylabel="α = G/E", ylim=(0, 3), title="√E Z(1), and the parabola α = β²"
    )
    figure.colorbar(
        right.contourf(beta, beta**2 + gap, scaled(beta**2 + gap, beta), np.linspace(-8, -2, 25), extend="both")
    )
    right.plot(beta[0], beta[0] ** 2, "k", [0, 0], [0, 3], "g", [-1, 1], [1, 1], "r")
    save("epstein")


EXAMPLES: dict[str, Callable[[], None]] = {"1": example_1, "2": example_2, "3": example_3}
EXAMPLES["2-short"] = lambda: example_2(whole=False)

if __name__ == "__main__":
    # The paper's tables start from grids that are too coarse.
    warnings.filterwarnings("ignore", "the paper's series diverges|the grid does not resolve", zetatrap.AccuracyWarning)
    for number in sys.argv[1:] or "132":
        EXAMPLES[number]()
