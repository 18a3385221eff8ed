"""Benchmarks of the zeta function, the weights and the sums, on the test torus."""

import ctypes
import subprocess
import sys
from collections.abc import Callable
from functools import partial

import binding as zt
import epsteinlib
import fmm3d
import fmm3dpy
import numpy as np
from binding import DIRECT, TREE
from header import ROOT
from timing import best, each_level, error, resident, row, setting, timed

YARDSTICKS = ctypes.CDLL(str(ROOT / ".peers/yardsticks.so"))
YARDSTICKS.multiply_adds.restype = ctypes.c_double
KAPPA = 1.42 + 1.11j


def weights_job(nu: int, nv: int, order: int) -> Callable[[], None]:
    """zt_weights_dlp from points, into a buffer that exists."""
    xyz, k = zt.torus(nu, nv), (order - 1) // 2
    weights = np.ones((2 * k * (k + 1) - 3) * nu * nv)
    return partial(zt.call, "weights_dlp", nu, nv, xyz, order, None, weights, weights.size)


def epstein() -> None:
    """zt_epstein beside epsteinlib."""
    xyz = zt.torus(256, 256)
    u, v = ((np.roll(xyz, -1, axis) - np.roll(xyz, 1, axis)).reshape(-1, 3) * 20 for axis in (1, 0))
    forms = np.stack([(u * u).sum(1), (u * v).sum(1), (v * v).sum(1)], axis=1)
    bases = [np.ascontiguousarray(np.linalg.cholesky([[e, f], [f, g]]).T) for e, f, g in forms[::31]]
    values, zero = np.zeros(len(forms)), np.zeros(2)

    def peer() -> list[float]:
        return [epsteinlib.epstein_zeta(1.0, basis, zero, zero).real for basis in bases]

    times = each_level(lambda: best(peer, lambda: zt.call("epstein", 1.0, len(forms), forms, values)))
    ratios = [theirs / len(bases) / (ours / len(forms)) for theirs, ours in times]
    detail = (
        f"{times[0][1] / len(forms) * 1e9:.0f} ns a value; they agree to {error(values[::31], np.array(peer())):.0e}"
    )
    row("`zt_epstein`, s = 1: speed over epsteinlib's", ">= 150", ratios, detail)


def weights() -> None:
    """The weights beside one FMM apply, and several kernels together."""
    shape = zt.surface(zt.torus(256, 256))
    points, normals, areas = zt.nodes(shape)
    fmm, sums = timed(lambda: fmm3dpy.lfmm3d(eps=1e-12, sources=points.T, dipvec=(normals * areas[:, None]).T, pg=1))
    for order, target in (5, "<= 0.3"), (9, "<= 2"), (11, "<= 4"):
        times = each_level(lambda q=order: best(weights_job(256, 256, q))[0])  # type: ignore[misc]
        corrected = np.zeros(len(areas))
        zt.call(
            "operator_apply_correction", zt.operator(shape, [zt.DLP], order=order), 1, np.ones(len(areas)), corrected
        )
        wrong = np.abs(corrected + sums.pot + 0.5).max()
        detail = f"{times[0] / 256**2 * 1e6:.2f} µs a node, FMM {fmm:.1f} s; error of D[1] {wrong:.0e}"
        row(f"`zt_weights_dlp`, 256², order {order}: % of an FMM apply", target, [100 * t / fmm for t in times], detail)
    for order in 5, 9:
        jobs = [partial(zt.operator, shape, kernels, order=order) for kernels in ([zt.DLP], [zt.SLP, zt.DLP, zt.SLPN])]
        pairs = each_level(partial(best, *jobs))
        row(f"S + D + S′ in one operator over D alone, order {order}", "<= 2", [b / a for a, b in pairs], "256²")


def correction() -> None:
    """Adding the correction beside a pass over the same bytes."""
    n = 1024
    weights, density, punctured, other = (np.random.default_rng(1).random(k * n * n) for k in (9, 1, 1, 1))
    for name, out in ("in place", punctured), ("into another buffer", other):
        arrays = weights, density, punctured, out
        ours = partial(zt.call, "apply_corrected", zt.DLP, n, n, None, 5, None, weights, weights.size, *arrays[1:])
        plain = partial(YARDSTICKS.plain_pass, ctypes.c_int64(n * n), *(ctypes.c_void_p(a.ctypes.data) for a in arrays))
        times = each_level(partial(best, ours, plain, runs=40))
        job = f"adding the correction {name}: time over a plain pass"
        row(job, "<= 1.5", [a / b for a, b in times], f"1024², order 5; {times[0][0] * 1e3:.1f} ms")


def direct_case(kernel: int, kappa: complex | None, peak: float) -> None:
    """One direct sum beside FMM3D's two builds."""
    shape = zt.surface(zt.torus(128, 96))
    points, normals, areas = zt.nodes(shape)
    n, density = len(areas), np.cos(points[:, 0]) * (1 + 0.5j if kappa else 1)
    strengths = density * areas if kernel == zt.SLP else (density * areas)[:, None] * normals
    op, theirs, local = (
        zt.operator(shape, [kernel], kappa, order=3, sum=DIRECT),
        np.zeros_like(density),
        np.zeros_like(density),
    )
    name = ("h" if kappa else "l") + "3ddirect" + ("cp" if kernel == zt.SLP else "dp")

    def peer() -> None:
        theirs[:] = 0
        fmm3d.fortran(name, 1, *([kappa] if kappa else []), points, strengths, n, points, n, theirs, 1e-14)

    times = each_level(lambda: best(peer, lambda: zt.apply(op, density), runs=5))
    zt.call("operator_apply_correction", op, 1, density, local)
    sources = {"sources": points.T, "targets": points[:2048].T + 1e-3, "pgt": 1}
    sources |= {"charges": strengths} if kernel == zt.SLP else {"dipvec": strengths.T}
    wheel = timed(lambda: fmm3dpy.h3ddir(zk=kappa, **sources) if kappa else fmm3dpy.l3ddir(**sources))[0] * n / 2048
    rate = n * n / times[0][1]
    detail = f"{rate:.2g} pairs/s, {wheel / times[0][1]:.0f} times the wheel's; "
    # The multiplications and multiply-adds of a pair in the AVX-512 loop.
    detail += "" if kappa else f"{100 * rate * (10 if kernel == zt.SLP else 16) / peak:.0f}% of the FMA peak; "
    detail += f"they agree to {error(zt.apply(op, density) - local, theirs):.0e}"
    job = f"direct {'Helmholtz' if kappa else 'Laplace'} {'single' if kernel == zt.SLP else 'double'} layer"
    row(job + ": speed over FAST_KER's", ">= 2.5" if kappa else ">= 1.5", [a / b for a, b in times], detail)


def direct() -> None:
    """The direct sums."""
    run = partial(YARDSTICKS.multiply_adds, ctypes.c_int64(10**7), ctypes.byref(ctypes.c_double(0.0)))
    peak = run() / best(run, runs=100)[0]
    for kappa in None, KAPPA:
        for kernel in zt.SLP, zt.DLP:
            direct_case(kernel, kappa, peak)


def threads() -> None:
    """Two threads beside one."""
    op, ones = zt.operator(zt.surface(zt.torus(192, 128)), [zt.DLP], sum=DIRECT), np.ones(192 * 128)

    def on(count: int, job: Callable[[], object]) -> None:
        with setting("ZT_NUM_THREADS", str(count)):
            job()

    jobs: dict[str, Callable[[], object]] = {f"weights, 512², order {q}": weights_job(512, 512, q) for q in (5, 9)}
    for name, job in (jobs | {"direct sum": lambda: zt.apply(op, ones)}).items():
        times = each_level(partial(best, partial(on, 1, job), partial(on, 2, job), runs=25))
        row(f"two threads over one: {name}", ">= 1.8", [a / b for a, b in times], "")


def scaling() -> None:
    """Time and memory for each node."""
    for nu, nv, target in (1024, 1024, "<= 1.3"), (1021, 1019, "<= 2"):
        times = each_level(partial(best, weights_job(256, 256, 5), weights_job(nu, nv, 5)))
        ratios = [large / (nu * nv) / (small / 256**2) for small, large in times]
        row(f"time a node for weights, {nu} × {nv} over 256²", target, ratios, "order 5")
    probe = [sys.executable, __file__]
    peaks = each_level(lambda: float(subprocess.run(probe, capture_output=True, check=True).stdout))
    row("peak bytes a node of a weights call, beyond the caller's", "<= 500", peaks, "512², order 11")


def crossover() -> None:
    """Where the tree overtakes the direct sum, once it is planned."""
    print("\n| Double layer | Accuracy | Nodes | Direct sum, s | Tree, s | With planning, s |\n" + "|---" * 6 + "|")
    for kappa in None, KAPPA:
        for name, rule in ("1e-6", {"tolerance": 1e-6, "compact": 1}), ("plain rule", {"order": 5}):
            for n in 100, 200:
                shape, values = zt.surface(zt.torus(n, n)), np.cos(np.arange(n * n) / n**2) + (0j if kappa else 0)
                direct, tree = (zt.operator(shape, [zt.DLP], kappa, sum=way, **rule) for way in (DIRECT, TREE))
                first = timed(partial(zt.apply, tree, values))[0]
                times = *best(*(partial(zt.apply, op, values) for op in (direct, tree)), runs=2), first
                cells = " | ".join(f"{seconds:.2f}" for seconds in times)
                print(f"| {'Helmholtz' if kappa else 'Laplace'} | {name} | {n * n} | {cells} |", flush=True)


if __name__ == "__main__":
    memory_job = weights_job(512, 512, 11)
    ctypes.CDLL(None).malloc_trim(0)
    with open("/proc/self/clear_refs", "w") as reset:
        reset.write("5")
    before = resident("VmRSS")
    memory_job()
    print((resident("VmHWM") - before) / 512**2)
