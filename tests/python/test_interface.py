"""What a release promises to keep, and what the header must keep to."""

import inspect
import re
import subprocess
from operator import attrgetter

import binding as zt
import numpy as np
import zetatrap
from geometries import torus
from header import ROOT

TEXT = re.sub(r"/\*.*?\*/", "", (ROOT / "include/zetatrap.h").read_text(), flags=re.S)
# The package's counterparts of the C functions for which `counterpart` has no rule.
COUNTERPARTS = {
    "__version__": ["version"],
    "Error": ["last_error", "last_error_from"],
    "AccuracyWarning": ["last_warning"],
    "progress_bar": ["progress"],
    "KERNELS": ["kernel_size"],
    "epstein": ["epstein_complex"],
    "Weights.apply": ["apply_corrected"],
    "Weights": ["stencil", "weights", "weights_refined", "weights_slp", "weights_dlp", "weights_slpn"],
    "Surface": ["surface_create_strided", "surface_create_period"],
    "Surface.from_derivatives": ["surface_create_derivatives"],
    "Surface.from_fourier": ["surface_create_fourier"],
    "Surface.from_harmonics": ["surface_create_harmonics"],
    "Surface.points": ["surface_nodes"],
    "Surface.areas": ["quadrature"],
    "Operator": ["operator_create_combination", "operator_size"],
    "Operator.dot": ["operator_apply"],
    "Operator.T": ["operator_apply_transpose"],
    "Operator.correction": ["operator_apply_correction"],
    "Operator.correction_matrix": ["operator_csr_size", "operator_csr32", "operator_csr64"],
    "Solution.__call__": ["solution_evaluate"],
    "Solution": ["solution_report"],
}
# Ctrl-C cancels, options are keywords, and Python frees what it no longer holds.
NEEDLESS_IN_PYTHON = r"cancel|options_create|\w+_destroy"


def counterpart(name):
    """The path in the package of zt_<name>. That of zt_<type>_<verb> is Type.verb, and `create` is left out."""
    name = name.removesuffix("_with")
    listed = [path for path, names in COUNTERPARTS.items() if name in names]
    by_rule = re.sub(r"^(surface|operator|solver|solution)_(create_?)?", lambda found: found[1].title() + ".", name)
    return listed[0] if listed else by_rule.rstrip(".")


def interface():
    """A line for each constant, signature and stencil."""
    lines = [f"{name} = {value}" for name, value in zt.HEADER.constants.items()]
    for f in zt.HEADER.callbacks + zt.HEADER.functions:
        types = ["const " * p.const + p.base + " " * bool(p.stars) + "*" * p.stars for p in f.parameters]
        lines.append(f"{f.name}({', '.join(types)}) -> {f.result}")
    # The elastic kernels have no raw calls, and so no stencils.
    for kernel in range(zt.kernel("slp"), zt.kernel("curl_curl") + 1):
        for order in 3, 5, 7, 9, 11:
            size, offsets = np.zeros(1, np.int32), np.zeros((81, 2), np.int32)
            zt.call("stencil", kernel, order, size, offsets)
            lines.append(f"stencil {kernel} {order}: " + " ".join(f"{du},{dv}" for du, dv in offsets[: size[0]]))
    return lines


def test_the_frozen_interface_is_whole():
    # Lines are only ever added to this file.
    frozen = (ROOT / "tests/abi/frozen.txt").read_text().splitlines()
    assert not set(frozen) - set(interface()), "these have changed or gone, which breaks released programs"
    assert not set(interface()) - set(frozen), "add these to tests/abi/frozen.txt"


def test_saved_weights_still_apply():
    # Format 1: the Stokes double layer at order 5 on the test torus of 12 x 8, and its sum of a fixed density.
    saved, xyz = np.fromfile(ROOT / "tests/abi/weights_1.bin", "<f8"), torus(12, 8)
    weights, result = saved[: 81 * 96], saved[81 * 96 :]
    fresh, out = np.zeros(weights.size), np.zeros(3 * 96)
    rule = zt.kernel("stokes_dlp"), 12, 8, xyz, 5, None
    zt.call("weights", *rule, fresh, fresh.size)
    zt.call("apply_corrected", *rule, weights, weights.size, np.cos(np.arange(288.0)), None, out)
    assert np.abs(fresh - weights).max() < 1e-10 and np.abs(out - result).max() < 1e-10


def test_the_library_exports_the_header_and_no_more():
    listed = subprocess.run(
        ["nm", "-D", "--defined-only", zt.LIBRARY._name], capture_output=True, text=True, check=True
    )
    assert {line.split()[-1] for line in listed.stdout.splitlines()} == {f.name for f in zt.HEADER.functions}


def test_the_header_keeps_to_what_loadlibrary_reads():
    assert re.findall(r"#\s*define\s+(\w+)", TEXT) == ["ZETATRAP_H"]
    assert re.findall(r"#\s*include\s+(\S+)", TEXT) == ["<stdint.h>"]
    assert not re.search(r"_Complex|\bunion\b|\bbool\b|\bstruct\s+\w*\s*\{|\.\.\.|:\s*\d", TEXT)
    assert TEXT.count("(*") == len(re.findall(r"typedef int32_t \(\*", TEXT)) == len(zt.HEADER.callbacks)
    names = {f.name for f in zt.HEADER.functions}
    for f in zt.HEADER.functions:
        for p in f.parameters:
            assert re.fullmatch(
                r"double|int32_t|int64_t|void|zt_(options|surface|operator|solver|solution|\w+_callback)", p.base
            )
            # A callback is never the only way.
            assert not p.base.endswith("_callback") or f.name.removesuffix("_with") in names - {f.name}


def test_every_function_reaches_fortran_matlab_and_the_docs():
    fortran = (ROOT / "fortran/zetatrap.f90").read_text()
    matlab = "".join(path.read_text() for path in ROOT.glob("matlab/+zetatrap/**/*.m"))
    docs = "".join(path.read_text() for path in ROOT.glob("docs/*.md"))
    for f in zt.HEADER.functions:
        assert f"public :: {f.name}\n" in fortran and f"`{f.name}`" in docs, f.name
        assert f"signatures.{f.name} " in matlab or f.name.endswith("_with"), f.name
    for name, value in zt.HEADER.constants.items():
        assert f":: {name} = {value}\n" in fortran and f"constants.{name} = {value};" in matlab and name in docs, name


def test_every_function_reaches_the_package():
    keywords = {*inspect.signature(zetatrap.Operator).parameters, *inspect.signature(zetatrap.Solver).parameters}
    names = {f.name.removeprefix("zt_") for f in zt.HEADER.functions}
    assert names >= {name for listed in COUNTERPARTS.values() for name in listed}
    for name in names:
        if name.startswith("options_set_"):
            assert name.removeprefix("options_set_").replace("grid", "shape") in keywords
        elif not re.fullmatch(NEEDLESS_IN_PYTHON, name):
            assert attrgetter(counterpart(name))(zetatrap), name
    kernels = {name: value for name, value in zt.HEADER.constants.items() if name.startswith("ZT_KERNEL_")}
    assert sorted(map(zt.kernel, zetatrap.KERNELS)) == sorted(kernels.values())


if __name__ == "__main__":
    print("\n".join(interface()))
