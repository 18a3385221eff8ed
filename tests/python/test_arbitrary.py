"""Arbitrary scalars and bit patterns into every entry point: no panic, no hang, and no output touched by a failure.

The pointers are honest: a count is either small enough for the buffers, or one that must be refused.
"""

import ctypes
import random

import binding as zt
import numpy as np
import pytest
from geometries import torus

NU, NV = 12, 9
# The most that a call writes: the strengths of max(SMALL) complex vector densities, on 8 sources a node.
LENGTH = 80_000
DOUBLES = [0.0, -0.0, 1.0, -1.0, 2.0, 0.5, 1e-4, 1e-9, 3.0, 25.0, -99.0, 5e-324, 1e-300, 1e300, np.inf, -np.inf, np.nan]
SMALL = [0, 1, 1, 2, 2, 3, 3, 4, 5, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]
USUAL = {"nu": NU, "nv": NV, "weights_len": LENGTH, "entries": LENGTH, "stride_u": 3, "stride_v": 3 * NU, "order": 5}
USUAL |= {
    "base": 0,
    "side": 1,
    "domain": 1,
    "terms": 1,
    "problem": 1,
    "kernel": 2,
    "degree": 2,
    "periods": 1,
    "count": 2,
    "latitudes": 2,
    "harmonics": 1,
    "fields": 1,
    "sum": 3,
}
KERNELS = [value for name, value in zt.HEADER.constants.items() if name.startswith("ZT_KERNEL_")]
WITH_WAVES = [zt.kernel(name) for name in ("slp", "dlp", "slpn", "dlpn", "slp_gradient", "biot_savart", "curl_curl")]
FUNCTIONS = [f for f in zt.HEADER.functions if f.result == "int32_t"]
# Sums of the caller's that write nothing: one claims success, and one fails. They read none of their arguments.
IDLE_SUMS = [ctypes.CFUNCTYPE(ctypes.c_int32)(answer) for answer in (lambda: 0, lambda: -3)]


def ball():
    """The unit sphere on midpoint latitudes."""
    phi, theta = np.meshgrid(2 * np.pi * np.arange(NU) / NU, np.pi * (np.arange(NV) + 0.5) / NV)
    return np.stack([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)], axis=-1)


# Arrays for which a torus's points would always be refused.
CONTENT = {
    ("zt_surface_create_sphere", "xyz"): ball(),
    ("zt_surface_create_harmonics", "coefficients"): np.pad([1.0, 0.0, 0.0, 0.1], (0, LENGTH - 4)),
    ("zt_surface_copies", "rotations"): np.array([[0.6, 0.8, 0.0], [-0.8, 0.6, 0.0], [0.0, 0.0, 1.0]]),
    ("zt_surface_copies", "shifts"): 4.0 * np.arange(LENGTH),
}


def sphere_handles(chance):
    """Handles on two copies of a sphere."""
    one = zt.Handle("surface", "surface_create_sphere", NU, NV, ball(), USUAL["latitudes"])
    motions = [np.resize(CONTENT["zt_surface_copies", name], 18) for name in ("rotations", "shifts")]
    shape = zt.Handle("surface", "surface_copies", one, 2, *motions)
    loose = zt.options(tolerance=1e-3)
    return {
        "zt_surface": shape,
        "zt_options": loose,
        "zt_operator": zt.operator(
            shape, [chance.choice(KERNELS)], tolerance=1e-3, compact=chance.randint(0, 1), poisson=0.3
        ),
        "zt_solver": zt.Handle("solver", "solver_create", shape, chance.choice([1, 2, 3]), None, loose),
        "zt_solution": zt.Handle("solution", "solve", shape, 1, None, loose, np.ones(2 * NU * NV)),
    }


def handles(chance):
    shape = zt.surface(torus(NU, NV))
    kappa = chance.choice([None, 1 + 1j])
    data = np.ones(2 * NU * NV)
    tree = {"tolerance": 1e-3, "sum": zt.HEADER.constants["ZT_SUM_TREE"]}
    return {
        "zt_surface": shape,
        "zt_options": zt.options(
            **chance.choice([{}, {"order": 9}, {"tolerance": 1e-3}, tree, {"rows": (3, 0)}, {"rows": (100, 8)}])
        ),
        "zt_operator": zt.operator(
            shape,
            [chance.choice(WITH_WAVES if kappa else KERNELS)],
            kappa,
            poisson=0.3,
            **chance.choice([{}, {"tolerance": 1e-3}, tree, {"rows": (0, 0)}]),
        ),
        "zt_solver": zt.Handle("solver", "solver_create", shape, chance.choice([1, 2, 3]), zt.wavenumber(kappa), None),
        "zt_solution": zt.Handle("solution", "solve", shape, 1, zt.wavenumber(kappa), None, data),
    }


def array(function, p, chance, wild):
    """Plausible content, or some of it spoiled, or noise."""
    kind = {"double": np.float64, "int32_t": np.int32, "int64_t": np.int64}[p.base]
    values = np.resize(torus(NU, NV), LENGTH + 2) if kind is np.float64 else np.full(LENGTH + 2, 2, kind)
    values = values[{"y": 1, "z": 2}.get(p.name, 0) :].copy()
    if p.name in ("forms", "xm", "xn"):
        values = np.resize([2.0, 1.0, 3.0], LENGTH)
    if (function.name, p.name) in CONTENT:
        values = np.resize(CONTENT[function.name, p.name], LENGTH)
    if wild and chance.random() < 0.4:
        values = np.frombuffer(chance.randbytes(values.nbytes), kind).copy()
    elif wild and kind is np.float64 and chance.random() < 0.5:
        with np.errstate(all="ignore"):
            values *= chance.choice([*DOUBLES, 1e-19, 1e19, 1e6])
    elif wild and kind is np.float64:
        values[chance.randrange(chance.choice([2, 6, 300]))] = chance.choice(DOUBLES)
    return values


def argument(function, p, chance, wild, made):
    if p.base == "zt_sum_callback":
        return chance.choice([None, *IDLE_SUMS])
    if (
        p.base.endswith("_callback")
        or p.base == "void"
        or (p.stars and chance.random() < (0.15 if wild else 0.5 * p.optional))
    ):
        return None
    if p.stars == 2:
        return np.zeros(1, np.uint64)
    if p.base in made:
        return chance.choice(list(made.values())) if wild else made[p.base]
    if p.stars:
        return array(function, p, chance, wild and p.const)
    if p.base == "double":
        return chance.choice([*DOUBLES, np.frombuffer(chance.randbytes(8))[0]] if wild else [1.0, 0.5, 1e-4])
    bits = 31 if p.base == "int32_t" else 63
    absurd = [-1, -(2**bits), -chance.getrandbits(bits)] + (
        [2**bits - 1, 2**30 + 1 + chance.getrandbits(bits - 2)] * (p.name not in ("weights_len", "entries"))
    )
    return chance.choice(SMALL + absurd) if wild else USUAL.get(p.name, 3)


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda f: f.name)
def test_entry_point(function):
    chance = random.Random(function.name)
    successes = 0
    # The last round is for the functions that take a handle.
    takes_handles = any(p.stars == 1 and p.base.startswith("zt_") for p in function.parameters)
    for attempt in range(200 + 20 * takes_handles):
        if attempt % 40 == 0:
            made = handles(chance) if attempt < 200 else sphere_handles(chance)
        share = chance.choice([0.1, 0.3, 1.0])
        arguments = [argument(function, p, chance, chance.random() < share, made) for p in function.parameters]
        arrays = [
            (p, a, a.tobytes())
            for p, a in zip(function.parameters, arguments, strict=True)
            if isinstance(a, np.ndarray)
        ]
        raw = [a.ctypes.data if isinstance(a, np.ndarray) else getattr(a, "address", a) for a in arguments]
        status = getattr(zt.LIBRARY, function.name)(*raw)
        message = zt.LIBRARY.zt_last_error().decode()
        assert 0 <= status < zt.HEADER.constants["ZT_ERROR_INTERNAL"] and (message or not status), (
            attempt,
            message,
            raw,
        )
        successes += not status
        for p, now, before in arrays:
            assert now.tobytes() == before or not (status or p.const), (attempt, p.name, message)
            if p.stars == 2:
                getattr(zt.LIBRARY, p.base + "_destroy")(ctypes.c_void_p(int(now[0])))
            elif not p.const:
                assert np.isfinite(now).all(), (attempt, p.name)
    zt.call("set_threads", 0)
    assert successes or all(name != function.name for name, _ in CONTENT), "the plausible content is always refused"
