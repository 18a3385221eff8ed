"""The peak memory of virtual casing on the boundary qa, whose modes must be in the folder that ZT_BOUNDARIES names."""

import numpy as np
import virtual_casing as vc
import zetatrap
from geometries import Array, boundaries
from timing import LEVELS, Peak, figure, in_child, row, table

# The nodes of half a period in each direction.
SIDE = 64


def toroidal_field(points: Array) -> Array:
    """That of a current along the z axis."""
    return np.cross([0, 0, 1], points) / (points[..., :2] ** 2).sum(axis=-1, keepdims=True)


def our_peak(points: Array, periods: int, digits: int) -> int:
    """The bytes of set-up from the points and of one call."""
    field = toroidal_field(points)
    peak = Peak()
    surface = zetatrap.Surface(points, periods=periods, domain="half_period")
    zetatrap.Operator(surface, "virtual_casing", tolerance=10.0**-digits, compact=True).dot(field)
    return peak.bytes()


def their_peak(points: Array, periods: int, digits: int) -> int:
    """The same for the package virtual-casing."""
    blocks, field = (list(vectors.reshape(-1, 3).T.ravel()) for vectors in (points, toroidal_field(points)))
    peak = Peak()
    peer = vc.VirtualCasing()
    peer.setup(digits, periods, True, SIDE, SIDE, blocks, SIDE, SIDE, SIDE, SIDE)
    peer.compute_external_B(field)
    return peak.bytes()


def memory() -> None:
    """Both sides are asked for the same digits, each in a process of its own."""
    if "qa" not in boundaries():
        return
    surface = boundaries()["qa"](SIDE, SIDE)
    table(LEVELS[:1])
    for digits in 6, 9:
        ours, theirs = (in_child(side, surface.points, surface.periods, digits) for side in (our_peak, their_peak))
        job = f"virtual casing on qa, {digits} digits, compact: peak memory over virtual-casing's"
        detail = f"{figure(ours / surface.size)} against {figure(theirs / surface.size)} bytes a node"
        row(job, [ours / theirs], f"{detail}, of {SIDE} × {SIDE} on half a period")
