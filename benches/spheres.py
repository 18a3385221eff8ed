"""Sphere-like bodies: one ellipsoid beside other solvers, and packings of many."""

import subprocess
import sys
from functools import partial

import binding as zt
import numpy as np
from binding import Array
from timing import best, each_level, peak_megabytes, row, timed

AXES = (1.0, 0.75, 0.5)
CHARGE, TARGET = np.array([0.2, 0.1, -0.05]), np.array([[0.9, 0.5, 0.4]])
EXTERIOR_DIRICHLET = 1
# The errors and seconds of fmm3dbie (September 2025) on that problem, on a Xeon on which FMM3D with FAST_KER took
# XEON_FMM3D seconds for charges on the test torus at 512 x 512, asked for 1e-6.
FMM3DBIE = ((8e-8, 2.1), (1e-9, 15.0))
XEON_FMM3D = 4.6
# The centres of a packing are this far apart, so that the longest axes nearly touch.
SPACING = 2.1


def ellipsoid_error(degree: int, tolerance: float) -> float:
    """Solves for the field of the charge, from the points on, and gives the error at the target."""
    shape = zt.ellipsoid(degree, AXES)
    data = 1 / np.linalg.norm(zt.nodes(shape)[0] - CHARGE, axis=1)
    solution = zt.Handle("solution", "solve", shape, EXTERIOR_DIRICHLET, None, zt.options(tolerance=tolerance), data)
    value = np.zeros(1)
    zt.call("solution_evaluate", solution, 1, TARGET, value)
    return float(abs(value[0] * np.linalg.norm(TARGET - CHARGE) - 1))


def quickest(error: float) -> tuple[float, str]:
    """The least time in which a few degrees and tolerances reach an error, and that choice."""
    choices = [(degree, 10.0**-digits) for degree in (12, 16, 20, 24, 28) for digits in (4, 5, 6, 7)]
    errors = {choice: ellipsoid_error(*choice) for choice in choices}
    seconds, choice = min((best(partial(ellipsoid_error, *c), runs=3)[0], c) for c in choices if errors[c] <= error)
    return seconds, f"{seconds:.3f} s for {errors[choice]:.0e}, at degree {choice[0]} and {choice[1]:.0e}"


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
    kernel = 1 / (4 * np.pi * ng.Norm(ng.CF((ng.x, ng.y, ng.z)) - ng.CF(tuple(TARGET[0]))))
    value = ng.Integrate(kernel * density, mesh, ng.BND, order=2 * order + 12)
    return float(abs(value * np.linalg.norm(TARGET - CHARGE) - 1))


def ellipsoid() -> None:
    """One thread, from the points to the value at the target."""
    from fmm3d import fortran

    points = zt.torus(512, 512).reshape(-1, 3)
    charges, status = np.cos(points[:, 0]), np.zeros(1, np.int64)
    yardstick = partial(fortran, "lfmm3d_s_c_p", 1e-6, len(points), points, charges, np.zeros(len(points)), status)
    scale = best(yardstick, runs=2)[0] / XEON_FMM3D
    rivals = [("fmm3dbie's, scaled", error, seconds * scale) for error, seconds in FMM3DBIE]
    for size, order in (0.5, 0), (0.5, 1):
        seconds, error = timed(partial(ngsolve_error, size, order))
        rivals.append(("ngsolve.bem's", error, seconds))
    for name, error, seconds in rivals:
        ours = each_level(partial(quickest, error))
        job = f"Dirichlet problem on an ellipsoid to {error:.0e}: speed over {name}"
        row(job, ">= 10", [seconds / own[0] for own in ours], f"{ours[0][1]}, against {seconds:.2f} s")


def packing(count: int, degree: int) -> tuple[zt.Handle, Array]:
    """Copies of the ellipsoid, turned at random, at the points of a cubic lattice that are nearest its middle."""
    side = np.arange(-round(count ** (1 / 3)), round(count ** (1 / 3)) + 1)
    lattice = np.stack(np.meshgrid(side, side, side), axis=-1).reshape(-1, 3)
    centres = SPACING * lattice[np.argsort(np.linalg.norm(lattice - 0.1, axis=1), kind="stable")[:count]]
    frames = np.linalg.qr(np.random.default_rng(1).normal(size=(count, 3, 3)))[0]
    rotations = np.ascontiguousarray(frames * np.linalg.det(frames)[:, None, None])
    return zt.Handle("surface", "surface_copies", zt.ellipsoid(degree, AXES), count, rotations, centres), centres


def set_up_packing(count: int) -> None:
    """Prints the seconds and the megabytes of a double layer's set-up, for each body."""
    before = peak_megabytes()
    seconds = timed(lambda: zt.operator(packing(count, 12)[0], [zt.DLP], tolerance=1e-5, compact=1))[0]
    print(seconds / count, (peak_megabytes() - before) / count)


def packings() -> None:
    """Each in a process of its own, for its peak memory."""

    def measure(count: int) -> Array:
        return np.array(subprocess.check_output([sys.executable, __file__, str(count)]).split(), float)

    results = each_level(lambda: (measure(30), measure(300)))
    for k, (name, unit) in enumerate([("set-up time", "s"), ("memory", "MB")]):
        detail = f"{results[0][0][k]:.3g} and {results[0][1][k]:.3g} {unit} a body, at degree 12 and 1e-5"
        job = f"{name} for each body, 300 packed ellipsoids over 30"
        row(job, "<= 1.3", [many[k] / few[k] for few, many in results], detail)


if __name__ == "__main__":
    set_up_packing(int(sys.argv[1]))
