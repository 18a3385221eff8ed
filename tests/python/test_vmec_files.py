"""VMEC's input and wout files: small ones written here, and the real ones in the folder that ZT_VMEC names."""

import dataclasses
import gzip
import os
import subprocess
import sys
import time
from pathlib import Path

import netCDF4
import numpy as np
import pytest
from shapes import torus
from zetatrap import AccuracyWarning, FileError, InputError, Surface, read_vmec

pytestmark = pytest.mark.filterwarnings("error")
REAL = Path(os.environ.get("ZT_VMEC", ""))
real = pytest.mark.skipif(not os.environ.get("ZT_VMEC"), reason="ZT_VMEC names no folder")
LI383 = "wout_li383_low_res_reference.nc"
ASYMMETRIC = "wout_LandremanSenguptaPlunk_section5p3_reference.nc"
FORMATS = ["NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF4_CLASSIC", "NETCDF4"]
MU0 = 4e-7 * np.pi


def grid(nu, nv, periods, domain):
    iv, iu = np.mgrid[:nv, :nu]
    phi = {"whole": 2 * iv / nv, "period": 2 * iv / (periods * nv), "half_period": (iv + 0.5) / (periods * nv)}
    return 2 * np.pi * iu / nu, np.pi * phi[domain]


def series(xm, xn, cosines, sines, theta, phi):
    angle = theta[..., None] * xm - phi[..., None] * xn
    return np.cos(angle) @ cosines + np.sin(angle) @ sines


def cartesian(r, z, phi):
    return np.stack([r * np.cos(phi), r * np.sin(phi), z], axis=-1)


def points(vmec, theta, phi):
    r = series(vmec.xm, vmec.xn, vmec.rmnc, vmec.rmns, theta, phi)
    z = series(vmec.xm, vmec.xn, vmec.zmnc, vmec.zmns, theta, phi)
    return cartesian(r, z, phi)


def tangents(position, theta, phi):
    """By a complex step, which is exact to rounding."""
    step = 1e-30
    return position(theta + 1j * step, phi).imag / step, position(theta, phi + 1j * step).imag / step


def shape(theta, phi, skew=0.0):
    """The boundary of the small files, which has three periods. A skew breaks its symmetry."""
    r = 5 + np.cos(theta) + 0.25 * np.cos(theta - 3 * phi) + 0.5 * np.cos(3 * phi) + skew * np.sin(theta + 3 * phi)
    z = 1.5 * np.sin(theta) - 0.25 * np.sin(theta - 3 * phi) - 0.125 * np.sin(3 * phi) + 2 * skew * np.cos(theta)
    return cartesian(r, z, phi)


def assert_shape(vmec, skew=0.0):
    theta, phi = grid(7, 11, 3, "whole")
    assert vmec.periods == 3
    assert np.abs(points(vmec, theta, phi) - shape(theta, phi, skew)).max() < 1e-13


def refused(path, cause):
    with pytest.raises(FileError, match=cause) as caught:
        read_vmec(path)
    assert str(caught.value).startswith(f"{path}: ")


@pytest.fixture
def write(tmp_path):
    def write(content):
        path = tmp_path / "file"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


# Input files

INPUT = """&INDATA
  MGRID_FILE = 'none'
  NFP = 3
  MPOL = 2
  NTOR = 1
  AM = 1.0 2*0.0
  RBC(0,0) = 5.0
  RBC(1,0) = 0.5   ZBS(1,0) = 0.125
  RBC(0,1) = 1.0   ZBS(0,1) = 1.5
  RBC(1,1) = 0.25  ZBS(1,1) = -0.25
/
"""
SKEW = "RBS(-1,1) = 0.1 ZBC(0,1) = 0.2"


def with_entries(entries):
    return INPUT.replace("/", f"{entries}\n/")


SPELLINGS = {
    "plain": INPUT,
    "lower case": INPUT.lower(),
    "one line": INPUT.replace("\n", " "),
    "commas": INPUT.replace("\n", ",\n"),
    "no blanks": INPUT.replace(" = ", "="),
    "blanks in indices": INPUT.replace("(1,1)", "( +1 ,\t001 )"),
    "CRLF": INPUT.replace("\n", " ! c\r\n"),
    "CR": INPUT.replace("\n", " ! c\r"),
    "BOM": INPUT.encode("utf-8-sig"),
    "UTF-16": INPUT.encode("utf-16"),
    "Latin-1": with_entries("! Müller").encode("latin-1"),
    "exponents": INPUT.replace("5.0", "0.5D+01").replace("1.5", "15.d-1").replace("0.125", "1.25-001"),
    "comments": "! &INDATA NFP = 7 /\n" + INPUT.replace("\n", " ! it's RBC(0,0) = 9 / &END\n"),
    "strings": with_entries("LFREEB = F, MGRID_FILE = '/a/b!c''d NFP = 7 /', PMASS_TYPE = \"it's\""),
    "&END": INPUT.replace("/", "&END"),
    "dollars": INPUT.replace("&", "$").replace("/", "$END"),
    "other groups": f"Bob's run\n&OPTIMUM NFP = 7 /\n{INPUT}&END\nRBC(0,0) = 9 isn't read\n&INDATA NFP = 7 /",
    "last wins": INPUT.replace("&INDATA", "&INDATA NFP = 7 RBC(1,1) = 9 RBC(-1:1,0) = 0 9 9"),
    "sections": with_entries("RBC(-1:1,0:1) = 6*9.0 RBC(-1:1,0) = 0, 5, .5 RBC(1:-1:-1,1) = .25 1 0"),
    "section in m": with_entries("RBC(0,0:1) = 2*9.0 RBC(0,0:1) = 5 1"),
    "run on": with_entries("RBC(-1:1,1) = 3*9.0 RBC(-1,1) = 0.0, 1.0, 0.25"),
    "nulls": with_entries("RBC(1,1) = 9 RBC(-1:1,1) = 2* 0.25 ZBS(-1:1,1) = , 1.5, , NFP = ,"),
    "negative n with m = 0": with_entries("RBC(1,0) = 0.2 RBC(-1,0) = 0.3 ZBS(1,0) = 0 ZBS(-1,0) = -0.125"),
    "beyond mpol and ntor": with_entries("RBC(0,2) = 9 ZBS(2,1) = 9 RBC(-2,0) = 9 RBC(101,100) = 9"),
    "skew without lasym": with_entries(f"LASYM = .false. {SKEW}"),
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_input_in_any_spelling(write, capsys, name):
    vmec = read_vmec(write(SPELLINGS[name]))
    assert_shape(vmec)
    assert vmec.domain == "half_period"
    assert vmec.xm.tolist() == [0, 0, 1, 1, 1]
    assert vmec.xn.tolist() == [0, 3, -3, 0, 3]
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize("true", ["T", ".TRUE.", ".t.", "True", ".true"])
def test_input_with_lasym(write, true):
    vmec = read_vmec(write(with_entries(f"LASYM = {true} {SKEW}")))
    assert_shape(vmec, skew=0.1)
    assert vmec.domain == "period"


def test_input_takes_the_defaults_of_vmec(write):
    vmec = read_vmec(write("&INDATA RBC(0,0) = 3 RBC(0,1) = 1 ZBS(0,1) = 1 /"))
    assert (vmec.periods, vmec.xm.tolist(), vmec.xn.any()) == (1, [0, 1, 2, 3, 4, 5], False)


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        (INPUT.replace("NTOR = 1", ""), "NTOR is not set"),
        (INPUT.replace("MPOL = 2", "RBC(0,6) = 0.1"), "MPOL is not set"),
        (with_entries(SKEW), "LASYM is not set"),
        (with_entries("RCB(1,1) = 0.1"), "RCB is no array"),
        (with_entries("MGRID_FILE = 'mgrid.nc'"), "free boundary"),
    ],
    ids=lambda value: value[:16],
)
def test_doubtful_input_warns(write, text, doubt):
    with pytest.warns(AccuracyWarning, match=doubt):
        read_vmec(write(text))


@pytest.mark.parametrize(
    ("entries", "cause"),
    [
        ("RBC(1,1) 0.3", "line 11: 'RBC\\(1' is neither"),
        ("DELT = 0.9 NFP 5", "'NFP' is neither"),
        ("MGRID_FILE = /a/mgrid.nc", "strings in quotes"),
        ("MGRID_FILE = 'mgrid.nc", "never closed"),
        ("&OPTIMUM", "Close INDATA"),
        ("RBC(1,1) = 1/4", "'/4' is neither"),
        ("RBC(1,1) = 0,25", "decimal comma"),
        ("RBC(1,1) = \N{MINUS SIGN}0.25", "no number"),
        ("RBC(1,1) = 1.2.3", "no number"),
        ("RBC(1,1) = NaN", "no number"),
        ("RBC(1,1) = 1e999", "finite number"),
        ("RBC(1,1) = T", "finite number"),
        ("RBC(0:1,1) = 1 2 3", "3 values for 2 elements"),
        ("RBC(0,0) = 999999999*1.0", "more values"),
        ("RBC(999999999,999999999) = 1", "out of bounds"),
        ("RBC(1,-1) = 1", "out of bounds"),
        ("RBC(:,1) = 1 2 3", "both indices"),
        ("RBC(1) = 1", "both indices"),
        ("RBC = 1", "both indices"),
        ("NFP = 2.5", "one integer"),
        ("NFP = 0", "at least 1"),
        ("MPOL = 999999999", "MPOL is"),
        ("NTOR = 999999999", "NTOR is"),
        ("LASYM = 1", "T or F"),
        ("RBC(0,0) = 0", "no boundary"),
        ("ZBS(0:1,1) = 2*0", "flat"),
    ],
)
def test_bad_input_is_refused(write, entries, cause):
    refused(write(with_entries(entries)), cause)


def test_input_cut_anywhere_is_refused(write):
    for length in range(len("&INDATA"), INPUT.index("/")):
        refused(write(INPUT[:length]), "truncated")


def test_input_has_no_field(write):
    with pytest.raises(InputError, match="needs a wout file"):
        read_vmec(write(INPUT)).field(torus())


def test_result_is_frozen(write):
    vmec = read_vmec(write(INPUT))
    with pytest.raises(dataclasses.FrozenInstanceError):
        vmec.periods = 2
    with pytest.raises(ValueError, match="read-only"):
        vmec.rmnc[0] = 2


# Wout files


def wout_variables(skew=0.0):
    """The surface `shape`, and a field that is linear in the flux and is `exact_field` on the boundary."""
    ns = 5
    full = np.linspace(0, 1, ns)[:, None]
    half = full - 0.5 / (ns - 1)
    variables = {
        "ier_flag": 0,
        "nfp": 3,
        "ns": ns,
        "lasym__logical__": int(skew != 0),
        "xm": np.array([0.0, 0, 1, 1, 1]),
        "xn": np.array([0.0, 3, -3, 0, 3]),
        "xm_nyq": np.array([0.0, 1, 2]),
        "xn_nyq": np.array([0.0, 3, -6]),
        "rmnc": full * [5, 0.5, 0, 1, 0.25],
        "zmns": full * [0, 0.125, 0, 1.5, -0.25],
        "bsupumnc": half * [0.4, 0.1, 0],
        "bsupvmnc": (2 - half) * [1, 0, 0.2],
    }
    if skew:
        variables["rmns"] = full * [0, 0, skew, 0, 0]
        variables["zmnc"] = full * [0, 0, 0, 2 * skew, 0]
        variables["bsupumns"] = half * [0, 0, skew]
        variables["bsupvmns"] = half * [0, -skew, 0]
    return variables


def exact_field(theta, phi, skew=0.0):
    poloidal = 0.4 + 0.1 * np.cos(theta - 3 * phi) + skew * np.sin(2 * theta + 6 * phi)
    toroidal = 1 + 0.2 * np.cos(2 * theta + 6 * phi) - skew * np.sin(theta - 3 * phi)
    d_theta, d_phi = tangents(lambda theta, phi: shape(theta, phi, skew), theta, phi)
    return poloidal[..., None] * d_theta + toroidal[..., None] * d_phi


@pytest.fixture(params=["NETCDF3_64BIT_OFFSET", "NETCDF4"])
def write_netcdf(request, tmp_path):
    def write_netcdf(variables):
        """A variable that is None is left out, and masked elements get the fill value."""
        path = tmp_path / "run"
        with netCDF4.Dataset(path, "w", format=request.param) as file:
            for name, value in variables.items():
                if value is None:
                    continue
                dimensions = [f"dim_{length}" for length in np.shape(value)]
                for dimension, length in zip(dimensions, np.shape(value), strict=True):
                    if dimension not in file.dimensions:
                        file.createDimension(dimension, length)
                file.createVariable(name, "i4" if isinstance(value, int) else "f8", dimensions)[...] = value
        return path

    return write_netcdf


@pytest.mark.parametrize("write_netcdf", FORMATS, indirect=True)
@pytest.mark.parametrize(("skew", "least"), [(0.0, "half_period"), (0.1, "period")])
def test_wout_gives_the_boundary_and_its_field(write_netcdf, skew, least):
    path = write_netcdf(wout_variables(skew))
    vmec = read_vmec(path)
    assert_shape(vmec, skew)
    assert vmec.domain == least
    for domain in (None, least, "period", "whole"):
        expected = exact_field(*grid(8, 17, 3, domain or least), skew)
        field = vmec.field(Surface.from_vmec(path, 8, 17, domain=domain))
        assert field.shape == (17, 8, 3)
        assert np.abs(field - expected).max() < 1e-13


def test_field_refuses_another_surface(write_netcdf):
    path = write_netcdf(wout_variables(skew=0.1))
    for surface, cause in (torus(), "from this file's boundary"), (4, "one torus"):
        with pytest.raises(InputError, match=cause):
            read_vmec(path).field(surface)
    with pytest.raises(InputError, match="stellarator symmetry"):
        Surface.from_vmec(path, 8, 8, domain="half_period")


def test_wout_without_a_usable_field_still_gives_the_boundary(write_netcdf):
    variables = wout_variables()
    two_surfaces = {name: value[-2:] for name, value in variables.items() if np.ndim(value) == 2} | {"ns": 2}
    for change in ({"bsupumnc": None, "bsupvmnc": None}, two_surfaces):
        vmec = read_vmec(write_netcdf(variables | change))
        assert_shape(vmec)
        with pytest.raises(InputError, match="holds no field"):
            vmec.field(torus())


def test_wout_of_an_unconverged_run_warns(write_netcdf):
    with pytest.warns(AccuracyWarning, match="did not converge"):
        assert_shape(read_vmec(write_netcdf(wout_variables() | {"ier_flag": 2})))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"ier_flag": 4, "rmnc": None}, "run failed \\(ier_flag = 4\\)"),
        ({"zmns": None}, "lacks the variable zmns"),
        ({"lasym__logical__": 1}, "lacks the variable rmns"),
        ({"rmnc": np.full((5, 5), np.nan)}, "rmnc .* NaN"),
        ({"bsupumnc": np.ma.masked_all((5, 3))}, "bsupumnc .* fill values"),
        ({"nfp": -2147483647}, "nfp .* fill values"),
        ({"bsupvmnc": np.zeros((5, 3))}, "only zeros"),
        ({"bsupvmnc": np.ones((3, 5))}, "has the shape"),
        ({"nfp": 2}, "multiples of nfp"),
    ],
)
def test_bad_wout_is_refused(write_netcdf, change, cause):
    refused(write_netcdf(wout_variables() | change), cause)


def test_truncated_wout_is_refused(write_netcdf, write):
    whole = write_netcdf(wout_variables()).read_bytes()
    for length in np.linspace(8, len(whole) - 1, 40, dtype=int):
        refused(write(whole[:length]), "truncated")


# Other files


@pytest.mark.parametrize(("name", "cause"), [("br_001", "mgrid"), ("ixm_b", "boozmn"), ("rain", "no wout file")])
def test_other_netcdf_files_are_named(write_netcdf, name, cause):
    refused(write_netcdf({name: np.ones(3), "nfp": 3}), cause)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"VMEC VERSION = 8.52\n 1.0 2.0\n", "text form"),
        (gzip.compress(INPUT.encode(), mtime=0), "gzip"),
        (b'{"nfp": 3}', "JSON"),
        (b"\n<!DOCTYPE html>", "web page"),
        (b"CDF\x05" + bytes(60), "CDF-5"),
        (b"&OPTIMUM NFP = 3 /", "neither"),
        (bytes(range(256)), "neither"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_files_are_named(write, content, cause):
    refused(write(content), cause)


def test_large_files_are_refused_quickly(write):
    path = write("1.0 2.0 3.0 / 4.0\n" * 500_000)
    start = time.process_time()
    refused(path, "neither")
    os.truncate(path, 10**9 + 1)
    refused(path, "1 GB")
    assert time.process_time() - start < 3
    path.unlink()


def test_missing_file_and_folder_raise_os_errors(tmp_path):
    with pytest.raises(FileNotFoundError):
        read_vmec(tmp_path / "missing")
    with pytest.raises((IsADirectoryError, PermissionError)):
        read_vmec(tmp_path)


def test_import_loads_no_reader():
    code = "import sys, zetatrap._vmec; sys.exit(bool({'f90nml', 'netCDF4', 'scipy.io'} & set(sys.modules)))"
    subprocess.run([sys.executable, "-c", code], check=True, env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)})


# Real files


@real
@pytest.mark.parametrize(
    ("name", "periods", "domain", "modes"),
    [
        ("LandremanPaul2021_QA", 2, "half_period", 13 + 15 * 25),
        ("basic_non_stellsym", 1, "period", 3 + 5),
        ("rotating_ellipse", 3, "half_period", 8 + 8 * 15),
    ],
)
def test_real_inputs(name, periods, domain, modes):
    vmec = read_vmec(REAL / f"input.{name}")
    assert (vmec.periods, vmec.domain, len(vmec.xm)) == (periods, domain, modes)


@real
def test_real_input_agrees_with_its_wout():
    given = read_vmec(REAL / "input.li383_low_res")
    solved = read_vmec(REAL / LI383)
    for name in ("xm", "xn", "rmnc", "zmns", "rmns", "zmnc"):
        assert np.abs(getattr(given, name) - getattr(solved, name)).max() < 1e-14


@real
@pytest.mark.skipif(not os.environ.get("ZT_BOUNDARIES"), reason="ZT_BOUNDARIES names no folder")
def test_real_input_with_all_its_modes_agrees_with_the_table(write):
    text = (REAL / "input.li383_low_res").read_text()
    vmec = read_vmec(write(text.replace("MPOL =  4", "MPOL = 7").replace("NTOR =  3", "NTOR = 4")))
    table = np.genfromtxt(Path(os.environ["ZT_BOUNDARIES"]) / "li383.csv", delimiter=",", names=True)
    theta, phi = grid(16, 12, 3, "period")
    r = series(table["xm"], table["xn"], table["rmnc"], table["rmns"], theta, phi)
    z = series(table["xm"], table["xn"], table["zmnc"], table["zmns"], theta, phi)
    assert np.abs(points(vmec, theta, phi) - cartesian(r, z, phi)).max() < 1e-14


@real
@pytest.mark.parametrize(("name", "tolerance"), [(LI383, 1e-2), (ASYMMETRIC, 1e-3)])
def test_real_field(name, tolerance):
    """The tolerance is the error of the runs, which have 16 and 25 surfaces."""
    vmec = read_vmec(REAL / name)
    theta, phi = grid(40, 36, vmec.periods, "period")
    field = vmec.field(Surface.from_vmec(REAL / name, 40, 36, domain="period"))
    with netCDF4.Dataset(REAL / name) as file:
        file.set_auto_mask(False)
        cosines = [-0.5, 1.5] @ file["bmnc"][-2:]
        sines = [-0.5, 1.5] @ file["bmns"][-2:] if vmec.lasym else 0 * cosines
        strength = series(file["xm_nyq"][:], file["xn_nyq"][:], cosines, sines, theta, phi)
        poloidal_circulation = file["signgs"][...] * MU0 * file["ctor"][...]
        toroidal_circulation = 2 * np.pi * file["rbtor"][...]
    d_theta, d_phi = tangents(lambda theta, phi: points(vmec, theta, phi), theta, phi)

    assert np.abs(np.sum(field * np.cross(d_theta, d_phi), axis=-1)).max() < 1e-13
    assert np.abs(np.linalg.norm(field, axis=-1) / strength - 1).max() < tolerance
    poloidal_loops = 2 * np.pi * np.sum(field * d_theta, axis=-1).mean(axis=1)
    toroidal_loops = 2 * np.pi * np.sum(field * d_phi, axis=-1).mean(axis=0)
    assert np.abs(poloidal_loops - poloidal_circulation).max() < 0.1 * tolerance * abs(toroidal_circulation)
    assert np.abs(toroidal_loops / toroidal_circulation - 1).max() < tolerance


@real
@pytest.mark.parametrize("name", [LI383, ASYMMETRIC])
def test_real_wout_is_refused_when_truncated(write, name):
    whole = (REAL / name).read_bytes()
    for length in (100, len(whole) // 2, len(whole) - 1):
        refused(write(whole[:length]), "truncated")
