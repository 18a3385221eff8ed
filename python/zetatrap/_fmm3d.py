"""FMM3D as the far sum, through the package fmm3dpy.

Each kernel is made of a few scalar fields, the *channels*, and their derivatives. A channel is

    phi(x) = sum over sources y of charge G + dipole . grad_y G,   G = exp(i kappa r)/(4 pi r),

and FMM3D's Laplace and Helmholtz routines sum any number of them in one call. A *family* of kernels shares its
channels. Its `emit` turns sources into charges and dipoles, and its `collect` turns the channels into the result.

The Stokes kernels are four Laplace channels too. FMM3D's own Stokes routine would not serve as well: its signs differ
between versions, and it ends the process if it lacks memory for second derivatives, which it always finds.

Arrays have FMM3D's layout here: [channel, component, point].
"""

import math
import sys
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ._arguments import Array
from ._errors import Error, InputError, OutOfMemoryError
from ._fields import components
from ._sums import SumRequest

# The range of FMM3D's eps.
_FINEST, _COARSEST = 1e-14, 1e-2
# With no more targets than this, or no more sources, FMM3D's direct sum is as fast as its tree, or faster.
_FEW = 400
# FMM3D drops pairs that are closer than 4e-16 of the box round all points, and its expansions grow with the box's
# wavelengths. So a target is *remote*, and summed directly, if it would stretch the box by more than _MOST_STRETCH, or
# both by more than _FREE_STRETCH and to more than _MOST_WAVELENGTHS.
_MOST_STRETCH, _FREE_STRETCH, _MOST_WAVELENGTHS = 1e6, 2, 16
# Where the Helmholtz tree holds, in terms of kappa times the side of its box. Its Hankel functions overflow at a
# damping of 470, its expansions lose digits as waves grow, and it crashes if |kappa| times a leaf is below 1e-15.
_MOST_DAMPING, _MOST_GROWTH, _LEAST_PHASE = 400, 4, 1e-9
# The place of each second derivative in FMM3D's order: xx, yy, zz, xy, xz, yz.
_HESSIAN = [[0, 3, 4], [3, 1, 5], [4, 5, 2]]


@dataclass(frozen=True)
class FMM3D:
    """A far sum by FMM3D, for the `sum` of operators, potentials and the solver. It needs the package fmm3dpy.

    It serves all kernels but the elastic ones, and takes one call of FMM3D for any combination. Where FMM3D's tree is
    slow or fails, it takes FMM3D's direct sum: for few points, remote targets, and a kappa that is tiny, grows or is
    strongly damped.

    Attributes:
        precision: FMM3D's eps, from 1e-14 to 1e-2. Its error comes on top of the tolerance and is larger for
            derivatives, so ask for a hundredth of the tolerance.
    """

    precision: float = 1e-12

    def __post_init__(self) -> None:
        if not _FINEST <= self.precision <= _COARSEST:
            raise InputError(f"precision = {self.precision!r}; pass one from {_FINEST:g} to {_COARSEST:g}")
        _fmm3dpy()

    def __call__(self, request: SumRequest) -> Array:
        """The sum that a request asks for."""
        if len(request.shifts):
            raise InputError("FMM3D lacks the periodic images of a sheet or pipe; pass a function that has them")
        families = _families_of(request)
        _, outputs = components(next(iter(request.terms)))
        sums = np.zeros((outputs, len(request.targets)), float if request.kappa is None else complex)
        if request.strengths.any():
            self._fill(sums, request, families)
        return sums[0] if outputs == 1 else sums.T

    def _fill(self, sums: Array, request: SumRequest, families: list["_Family"]) -> None:
        kappa = complex(request.kappa or 0)
        sources, strengths, targets = _sites_of(request)
        shares = defaultdict(float, request.terms)
        emissions = [family.emit(shares, sources, _scale() * strengths) for family in families]
        emitters = _merged(sources.points, emissions)
        starts = np.cumsum([len(emission.charges) for emission in emissions[:-1]], dtype=int)
        derivatives = max(family.derivatives for family in families)
        is_remote = _is_remote(targets.points, emitters.radius, kappa)
        for chosen, may_take_tree in (~is_remote, True), (is_remote, False):
            if chosen.any():
                sites = _Sites(targets.points[:, chosen], targets.normals[:, chosen])
                call = _plan(emitters, sites.points, kappa, self.precision, may_take_tree)
                fields = _evaluate(call, emitters, sites.points, derivatives)
                for family, *own in zip(families, *(np.split(array, starts) for array in fields), strict=True):
                    sums[:, chosen] += family.collect(sites, own)


# ---- The kernels ----


class _Sites(NamedTuple):
    """Sources or targets, as [3, point], relative to the middle of the sources."""

    points: Array
    normals: Array


class _Emission(NamedTuple):
    """Charges as [channel, source], and dipoles as [channel, 3, source]."""

    charges: Array
    dipoles: Array


# The coefficient of each kernel, which is 0 for those that are not asked for.
_Shares: TypeAlias = Mapping[str, complex]
# The channels at the targets: their values, and as far as they are needed, gradients and second derivatives.
_Fields: TypeAlias = list[Array]


def _dot(a: Array, b: Array) -> Array:
    return np.asarray((a * b).sum(0))


def _emit_layers(single: complex, double: complex, y: _Sites, strengths: Array) -> _Emission:
    return _Emission(single * strengths, (double * strengths * y.normals)[None])


def _emit_for_value(shares: _Shares, y: _Sites, strengths: Array) -> _Emission:
    return _emit_layers(shares["slp"], shares["dlp"], y, strengths)


def _collect_value(x: _Sites, fields: _Fields) -> Array:
    return fields[0]


def _emit_for_slope(shares: _Shares, y: _Sites, strengths: Array) -> _Emission:
    return _emit_layers(shares["slpn"], shares["dlpn"], y, strengths)


def _collect_slope(x: _Sites, fields: _Fields) -> Array:
    return _dot(x.normals, _collect_gradient(x, fields))


def _emit_for_gradient(shares: _Shares, y: _Sites, strengths: Array) -> _Emission:
    return _emit_layers(shares["slp_gradient"], 0, y, strengths)


def _collect_gradient(x: _Sites, fields: _Fields) -> Array:
    return np.asarray(fields[1][0])


def _emit_stokes(single: complex, double: complex, y: _Sites, forces: Array) -> _Emission:
    """A flow is u = phi - x_l grad phi_l + grad psi, with the pressure -2 div phi.

    The vector phi is channels 0 to 2. Its charges are f/2 for a Stokeslet, and its dipoles (f n^T + n f^T)/2 for a
    stresslet. Those of psi, channel 3, are y_l times those of phi_l.
    """
    charges = single * forces / 2
    dipoles = double * (forces[:, None] * y.normals + y.normals[:, None] * forces) / 2
    return _Emission(
        np.concatenate([charges, [_dot(y.points, charges)]]),
        np.concatenate([dipoles, [_dot(y.points[:, None], dipoles)]]),
    )


def _emit_for_flow(shares: _Shares, y: _Sites, forces: Array) -> _Emission:
    return _emit_stokes(shares["stokes_slp"], shares["stokes_dlp"], y, forces)


def _collect_flow(x: _Sites, fields: _Fields) -> Array:
    values, gradients = fields[:2]
    return np.asarray(values[:3] - _dot(x.points[:, None], gradients[:3]) + gradients[3])


def _emit_for_traction(shares: _Shares, y: _Sites, forces: Array) -> _Emission:
    return _emit_stokes(shares["stokes_traction"], 0, y, forces)


def _collect_traction(x: _Sites, fields: _Fields) -> Array:
    """The stress is 2 (div phi + grad grad psi - x_l grad grad phi_l)."""
    _, gradients, hessians = fields
    second = hessians[3] - _dot(x.points[:, None], hessians[:3])
    return np.asarray(2 * (np.trace(gradients[:3]) * x.normals + _dot(x.normals[:, None], second[_HESSIAN])))


def _emit_for_curl(shares: _Shares, y: _Sites, currents: Array) -> _Emission:
    """The result is curl A + grad psi, for A in channels 0 to 2, and psi, if there is one, in channel 3.

    Biot-Savart has A = S j. Curl curl has A = curl S j, a field of dipoles, and so needs no second derivatives, which
    the Helmholtz routines lack. Virtual casing has A = -S[n x B] and psi = S[n . B]; its B/2 is no sum.
    """
    charges = shares["biot_savart"] * currents
    dipoles = shares["curl_curl"] * np.cross(np.eye(3)[..., None], currents[None], axis=1)
    if not (casing := shares["virtual_casing"]):
        return _Emission(charges, dipoles)
    charges = charges - casing * np.cross(y.normals, currents, axis=0)
    return _Emission(
        np.concatenate([charges, [casing * _dot(y.normals, currents)]]),
        np.concatenate([dipoles, np.zeros_like(dipoles[:1])]),
    )


def _collect_curl(x: _Sites, fields: _Fields) -> Array:
    gradients = fields[1]
    curl = np.array([gradients[c, b] - gradients[b, c] for b, c in ((1, 2), (2, 0), (0, 1))])
    return np.asarray(curl + gradients[3:].sum(0))


class _Family(NamedTuple):
    """Kernels that share their channels. `derivatives` is the highest that `collect` reads."""

    kernels: tuple[str, ...]
    derivatives: int
    emit: Callable[[_Shares, _Sites, Array], _Emission]
    collect: Callable[[_Sites, _Fields], Array]


_FAMILIES = (
    _Family(("slp", "dlp"), 0, _emit_for_value, _collect_value),
    _Family(("slpn", "dlpn"), 1, _emit_for_slope, _collect_slope),
    _Family(("slp_gradient",), 1, _emit_for_gradient, _collect_gradient),
    _Family(("stokes_slp", "stokes_dlp"), 1, _emit_for_flow, _collect_flow),
    _Family(("stokes_traction",), 2, _emit_for_traction, _collect_traction),
    _Family(("biot_savart", "curl_curl", "virtual_casing"), 1, _emit_for_curl, _collect_curl),
)
_WITHOUT_WAVES = ("stokes_slp", "stokes_dlp", "stokes_traction", "virtual_casing")


def _families_of(request: SumRequest) -> list[_Family]:
    """Those of a request's kernels, all of which must have one."""
    for kernel in request.terms:
        if not any(kernel in family.kernels for family in _FAMILIES):
            raise InputError(f'FMM3D cannot sum the kernel {kernel!r}; pass sum="automatic"')
        if request.kappa and kernel in _WITHOUT_WAVES:
            raise InputError(f"the kernel {kernel!r} has no wavenumber; leave kappa out")
    if len({components(kernel) for kernel in request.terms}) != 1:
        raise InputError(f"the terms are {list(request.terms)}; pass one or more, with the same components")
    return [family for family in _FAMILIES if any(kernel in request.terms for kernel in family.kernels)]


# ---- From a request to FMM3D's points ----


class _Emitters(NamedTuple):
    """FMM3D's sources, with the channels of all families."""

    points: Array
    charges: Array
    dipoles: Array

    @property
    def radius(self) -> float:
        """Half the longest side of their box."""
        return float(np.abs(self.points).max())


def _sites_of(request: SumRequest) -> tuple[_Sites, Array, _Sites]:
    """The sources that have a strength, those strengths, and the targets.

    Equal points stay equal, so FMM3D leaves out every source at a target's own point.
    """
    strengths = request.strengths.reshape(len(request.points), -1)
    is_active = strengths.any(1)
    active = request.points[is_active]
    middle = (active.min(0) + active.max(0)) / 2
    sources = _Sites((active - middle).T, request.normals[is_active].T)
    targets = _Sites((request.points[request.targets] - middle).T, request.normals[request.targets].T)
    return sources, strengths[is_active].T, targets


def _merged(points: Array, emissions: list[_Emission]) -> _Emitters:
    """The nodes of a pole come in a row, and become one source: no level of a tree could part them."""
    firsts = np.flatnonzero(np.diff(points, prepend=np.nan).any(0))
    charges, dipoles = (np.add.reduceat(np.concatenate(parts), firsts, -1) for parts in zip(*emissions, strict=True))
    return _Emitters(points[:, firsts], charges, dipoles)


def _is_remote(targets: Array, radius: float, kappa: complex) -> Array:
    away = np.abs(targets).max(0)
    is_costly = (away > _FREE_STRETCH * radius) & (away * abs(kappa) > math.pi * _MOST_WAVELENGTHS)
    return np.asarray(is_costly | (away > _MOST_STRETCH * radius))


# ---- One call of FMM3D ----


class _Call(NamedTuple):
    """Which routine to call. A kappa of 0 means Laplace's. A direct sum leaves out pairs closer than `nearest`."""

    kappa: complex
    by_tree: bool
    precision: float
    nearest: float


def _plan(emitters: _Emitters, targets: Array, kappa: complex, precision: float, may_take_tree: bool) -> _Call:
    """The side of the box round all points is from 2 radius to 2 extent."""
    radius = emitters.radius
    extent = max(radius, np.abs(targets).max())
    # No pair is 4 extents apart. If exp(i kappa r) is 1 to the precision, the kernel is Laplace's.
    has_waves = 4 * extent * abs(kappa) > precision
    waves_suit = -_MOST_GROWTH <= 2 * extent * kappa.imag <= _MOST_DAMPING and 2 * radius * abs(kappa) >= _LEAST_PHASE
    are_many = min(emitters.points.shape[1], targets.shape[1]) > _FEW
    by_tree = may_take_tree and are_many and (waves_suit or not has_waves)
    nearest = max(4 * sys.float_info.epsilon * radius, math.sqrt(sys.float_info.min))
    return _Call(kappa if has_waves else 0, by_tree, precision, nearest)


def _evaluate(call: _Call, emitters: _Emitters, targets: Array, derivatives: int) -> _Fields:
    """The channels at the targets, for any kappa and for real or complex strengths."""
    points, *strengths = emitters
    # FMM3D needs Re kappa >= 0. The sum for any other is the conjugate of that for -conj(kappa) and conjugated sources.
    if call.kappa.real < 0:
        mirrored = _Emitters(points, *(array.conj() for array in strengths))
        fields = _run(call._replace(kappa=-call.kappa.conjugate()), mirrored, targets, derivatives)
        return [array.conj() for array in fields]
    # The Laplace routines take the two parts of a complex channel as two channels.
    if not call.kappa and any(map(np.iscomplexobj, strengths)):
        parts = _Emitters(points, *(np.concatenate([array.real, array.imag]) for array in strengths))
        count = len(emitters.charges)
        return [array[:count] + 1j * array[count:] for array in _run(call, parts, targets, derivatives)]
    return _run(call, emitters, targets, derivatives)


def _run(call: _Call, emitters: _Emitters, targets: Array, derivatives: int) -> _Fields:
    """The same in FMM3D's own scaling, for what its routines take."""
    fmm = _fmm3dpy()
    count = len(emitters.charges)
    arguments: dict[str, Any] = {"sources": emitters.points, "targets": targets, "nd": count, "pgt": derivatives + 1}
    # Dipoles and charges each cost time, but one of them must be given. One channel must come without its axis.
    channels = slice(None) if count > 1 else 0
    if emitters.dipoles.any():
        arguments["dipvec"] = emitters.dipoles[channels]
    if emitters.charges.any() or "dipvec" not in arguments:
        arguments["charges"] = emitters.charges[channels]
    if call.kappa:
        arguments["zk"] = call.kappa
    if call.by_tree:
        output = (fmm.hfmm3d if call.kappa else fmm.lfmm3d)(eps=call.precision, **arguments)
    else:
        output = (fmm.h3ddir if call.kappa else fmm.l3ddir)(thresh=call.nearest, **arguments)
    if output.ier:
        raise OutOfMemoryError(f'FMM3D lacks memory (its ier = {output.ier}); lower its precision, or pass sum="tree"')
    fields = [output.pottarg, output.gradtarg, output.hesstarg][: derivatives + 1]
    return [array.reshape(count, *axes, -1) for array, axes in zip(fields, [(), (3,), (6,)], strict=False)]


@cache
def _scale() -> float:
    """What makes FMM3D's kernel G. A unit charge at a unit distance gives 1 or 1/(4 pi), by its version."""
    charge = _Emitters(np.zeros((3, 1)), np.ones((1, 1)), np.zeros((1, 3, 1)))
    calls = [_Call(kappa, by_tree, _COARSEST, sys.float_info.epsilon) for kappa in (0, 1) for by_tree in (False, True)]
    sizes = np.array([abs(_run(call, charge, np.eye(3, 1), 0)[0].item()) for call in calls])
    for scale in 1, 1 / (4 * math.pi):
        if np.allclose(4 * math.pi * scale * sizes, 1):
            return scale
    raise Error(f"this fmm3dpy has an unknown scaling, for its routines give {sizes} as 1/r; install version 2.1")


def _fmm3dpy() -> Any:
    try:
        import fmm3dpy
    except ImportError as missing:
        raise ImportError("zetatrap.FMM3D needs fmm3dpy; run: pip install fmm3dpy") from missing
    return fmm3dpy
