"""Sphere-like bodies: one ellipsoid beside other solvers, and packings of many.

Their interpolation is by matrix products, which pick their own instruction set, so there is no column for AVX2.
"""

import importlib
from functools import partial

import geometries
import numpy as np
import zetatrap
from fmm3d import fortran
from geometries import Array, torus
from timing import LEVELS, Peak, figure, in_child, row, smooth_density, table, timed

AXES = (1.0, 0.75, 0.5)
CHARGE, TARGET = np.array([0.2, 0.1, -0.05]), np.array([0.9, 0.5, 0.4])
# This grid resolves the charge's field for the least error of any peer, and serves for all.
DEGREE = 24
# The errors and seconds of fmm3dbie (September 2025) on that problem, on a Xeon on which FMM3D with FAST_KER took
# XEON_FMM3D seconds for charges on the test torus with XEON_SIDE nodes a side, asked for 1e-6.
FMM3DBIE = ((8e-8, 2.1), (1e-9, 15.0))
XEON_FMM3D, XEON_SIDE = 4.6, 512
# ngsolve's elements. With the order 0, its error is above our loosest tolerance.
MESH_SIZE, MESH_ORDER = 0.5, 1
# The centres of a packing are this far apart, so that the longest axes nearly touch.
SPACING = 2.1
PACKED_DEGREE, PACKED_TOLERANCE = 12, 1e-5
PACKED_COUNTS = 30, 300


def our_error(tolerance: float) -> float:
    """Solves for the field of the charge, from the points on, and gives the error at the target."""
    surface = geometries.ellipsoid(DEGREE, AXES)
    data = 1 / np.linalg.norm(surface.points - CHARGE, axis=-1)
    value = zetatrap.solve(surface, "exterior_dirichlet", data, tolerance=tolerance)(TARGET)
    return float(abs(value * np.linalg.norm(TARGET - CHARGE) - 1))


def ngsolve_error(size: float, order: int) -> float:
    """The same by ngsolve.bem's single layer, on a curved mesh of a size."""
    import ngsolve as ng
    from netgen import occ
    from ngsolve import bem

    body = occ.Ellipsoid(occ.Axes((0, 0, 0), n=occ.X, h=occ.Y), *AXES)
    mesh = ng.Mesh(occ.OCCGeometry(occ.Glue(body.faces)).GenerateMesh(maxh=size)).Curve(order + 1)
    space = ng.SurfaceL2(mesh, order=order, dual_mapping=True)
    trial, test = space.TnT()
    measure = ng.ds(bonus_intorder=order + 1)
    data = 1 / ng.Norm(ng.CF((ng.x, ng.y, ng.z)) - ng.CF(tuple(CHARGE)))
    right_side = ng.LinearForm(data * test * measure).Assemble().vec
    mass = ng.BilinearForm(trial * test * ng.ds, diagonal=True).Assemble().mat.Inverse()
    single = bem.LaplaceSL(trial * measure) * test * measure
    density = ng.GridFunction(space)
    ng.solvers.CG(single.mat, right_side, pre=mass, sol=density.vec, tol=1e-8, maxsteps=300, printrates=False)
    kernel = 1 / (4 * np.pi * ng.Norm(ng.CF((ng.x, ng.y, ng.z)) - ng.CF(tuple(TARGET))))
    value = ng.Integrate(kernel * density, mesh, ng.BND, order=2 * order + 12)
    return float(abs(value * np.linalg.norm(TARGET - CHARGE) - 1))


def speed_beside_xeon() -> float:
    """This machine's, by FMM3D's time on both."""
    points = torus(XEON_SIDE, XEON_SIDE).reshape(-1, 3)
    count = len(points)
    fmm = partial(fortran, "lfmm3d_s_c_p", 1e-6, count, points, smooth_density(points), np.zeros(count), 0)
    return XEON_FMM3D / timed(fmm)[0]


def ellipsoid_row(peer: str, their_error: float, their_seconds: float, note: str) -> None:
    """Neither side is tuned: we are asked for the peer's error."""
    seconds, error = timed(partial(our_error, their_error))
    detail = f"{figure(seconds)} s against {figure(their_seconds)} s; errors {error:.0e} and {their_error:.0e}"
    job = f"Dirichlet problem on an ellipsoid to {their_error:.0e}: speed over {peer}'s"
    row(job, [their_seconds / seconds], f"{detail} at one point; {note}")


def ellipsoid() -> None:
    """One run a side, from the points to the value at the target."""
    table(LEVELS[:1])
    speed = speed_beside_xeon()
    for error, seconds in FMM3DBIE:
        ellipsoid_row("fmm3dbie", error, seconds / speed, "its time is scaled from another machine with AVX-512")
    # Loading is no part of the job.
    for module in "ngsolve.bem", "netgen.occ":
        importlib.import_module(module)
    seconds, error = timed(partial(ngsolve_error, MESH_SIZE, MESH_ORDER))
    ellipsoid_row("ngsolve.bem", error, seconds, "ngsolve is its wheel, with no choice of instruction set")


def packing(count: int) -> tuple[zetatrap.Surface, Array]:
    """Copies of the ellipsoid, turned at random, at the points of a cubic lattice that are nearest its middle."""
    side = np.arange(-round(count ** (1 / 3)), round(count ** (1 / 3)) + 1)
    lattice = np.stack(np.meshgrid(side, side, side), axis=-1).reshape(-1, 3)
    centres = SPACING * lattice[np.argsort(np.linalg.norm(lattice - 0.1, axis=1), kind="stable")[:count]]
    frames = np.linalg.qr(np.random.default_rng(1).normal(size=(count, 3, 3)))[0]
    rotations = frames * np.linalg.det(frames)[:, None, None]
    return geometries.ellipsoid(PACKED_DEGREE, AXES).copies(centres, rotations=rotations), centres


def packing_costs(count: int) -> tuple[float, float]:
    """The microseconds and the peak bytes of a double layer's set-up, for each node."""
    peak = Peak()
    seconds, operator = timed(
        lambda: zetatrap.Operator(packing(count)[0], "dlp", tolerance=PACKED_TOLERANCE, compact=True)
    )
    return 1e6 * seconds / operator.surface.size, peak.bytes() / operator.surface.size


def packings() -> None:
    """Many bodies beside few, each in a process of its own."""
    table(LEVELS[:1])
    costs = [in_child(packing_costs, count) for count in PACKED_COUNTS]
    for name, unit, few, many in zip(("set-up time", "peak memory"), ("µs", "bytes"), *costs, strict=True):
        job = f"{name} a node, {PACKED_COUNTS[1]} packed ellipsoids over {PACKED_COUNTS[0]}"
        detail = f"{figure(many)} and {figure(few)} {unit} a node, at degree {PACKED_DEGREE} and {PACKED_TOLERANCE:g}"
        row(job, [many / few], detail)
