"""The boundary of a VMEC input file, as VMEC's read_indata and readin take it."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Iterable

import numpy as np

from .._errors import FileError
from .contents import Contents, Floats, Series
from .namelist import Entry, Value, read_entries, read_values

# VMEC declares its coefficients as (-101:101, 0:100), and stops at an index, an mpol or an ntor beyond that.
LARGEST_N = 101
LARGEST_M = 100
COEFFICIENTS = ("RBC", "ZBS", "RBS", "ZBC")
# VMEC's other arrays of rank two, which belong to reconstruction.
OTHER_TABLES = ("BBC", "SIGMA_B", "INDXBFLD")
# VMEC's defaults, which also give the type of each setting.
DEFAULTS: dict[str, Value] = {"NFP": 1, "MPOL": 6, "NTOR": 0, "LASYM": False, "LFREEB": True}

SUBSCRIPT = re.compile(r"([+-]?[0-9]{1,18})(?::([+-]?[0-9]{1,18})(?::([+-]?[1-9][0-9]{0,17}))?)?")
DECIMAL_COMMA = re.compile(r"[+-]?[0-9]+ , [0-9]+([ed][+-]?[0-9]+)?( ,)?", re.IGNORECASE)

# A coefficient for each (n, m).
Table = dict[tuple[int, int], float]


def read_input(text: str) -> Contents:
    entries = read_entries(text)
    settings = _settings(entries)
    tables = _tables(entries)
    periods, mpol, ntor = _sizes(settings)
    lasym = bool(settings.get("LASYM", DEFAULTS["LASYM"]))

    modes = [(n, m) for m in range(mpol) for n in range(-ntor, ntor + 1) if m > 0 or n >= 0]
    xm = np.array([m for _, m in modes], dtype=float)
    xn = np.array([n * periods for n, _ in modes], dtype=float)
    r = Series(xm, xn, _cosines(tables["RBC"], modes), _sines(tables["RBS"] if lasym else {}, modes))
    z = Series(xm, xn, _cosines(tables["ZBC"] if lasym else {}, modes), _sines(tables["ZBS"], modes))

    doubts = _dropped_by_default(settings, tables) + _misspelt_tables(entries) + _free_boundary(settings, entries)
    return Contents(periods, lasym, r, z, None, doubts)


def _settings(entries: list[Entry]) -> dict[str, Value]:
    """The last value that the file gives to each name of DEFAULTS."""
    settings: dict[str, Value] = {}
    for entry in entries:
        values = read_values(entry) if entry.name in DEFAULTS else []
        if not values:
            continue
        kind = type(DEFAULTS[entry.name])
        if entry.subscripts is not None or len(values) > 1 or type(values[0]) is not kind:
            raise entry.error("must be T or F" if kind is bool else "must be one integer")
        settings[entry.name] = values[0]
    return settings


def _sizes(settings: dict[str, Value]) -> tuple[int, int, int]:
    """nfp, mpol and ntor. VMEC ignores the signs of the last two."""
    nfp, mpol, ntor = (int(settings.get(name, DEFAULTS[name]) or 0) for name in ("NFP", "MPOL", "NTOR"))
    if nfp < 1:
        raise FileError(f"NFP is {nfp}, but the number of field periods must be at least 1")
    if not 2 <= abs(mpol) <= LARGEST_M + 1:
        raise FileError(f"MPOL is {mpol}, but must be from 2 to {LARGEST_M + 1}: VMEC keeps the modes with m < MPOL")
    if abs(ntor) > LARGEST_N:
        raise FileError(f"NTOR is {ntor}, but VMEC allows at most {LARGEST_N}")
    return nfp, abs(mpol), abs(ntor)


def _tables(entries: list[Entry]) -> dict[str, Table]:
    """The four arrays of coefficients. A later entry overwrites an earlier one."""
    tables: dict[str, Table] = {name: {} for name in COEFFICIENTS}
    for entry in entries:
        if entry.name not in tables:
            continue
        values = read_values(entry)
        elements = list(itertools.islice(_elements(entry), len(values)))
        if len(elements) < len(values):
            raise entry.error(f"has {len(values)} values for {len(elements)} elements")
        for element, value in zip(elements, values, strict=True):
            if value is None:
                continue
            if isinstance(value, bool | str) or not math.isfinite(value):
                raise entry.error(f"must be a finite number, not {value!r}")
            tables[entry.name][element] = float(value)
    return tables


def _elements(entry: Entry) -> Iterable[tuple[int, int]]:
    """The (n, m) that an entry's values go to, in turn. From a single element they run on to larger n."""
    subscripts = re.sub(r"\s*([,:])\s*", r"\1", (entry.subscripts or "").strip())
    matches = [SUBSCRIPT.fullmatch(subscript) for subscript in subscripts.split(",")]
    if len(matches) != 2 or matches[0] is None or matches[1] is None:
        raise entry.error(
            f"needs both indices in full, as in {entry.name}(0,1) or {entry.name}(-2:2,1), "
            "since the bounds of the array differ between builds of VMEC"
        )
    ns = _indices(entry, matches[0], -LARGEST_N, LARGEST_N)
    ms = _indices(entry, matches[1], 0, LARGEST_M)
    if ":" not in subscripts:
        if DECIMAL_COMMA.fullmatch(" ".join(entry.words)):
            raise entry.error("seems to have a decimal comma: write a point, or name an element for each value")
        ns = range(ns.start, LARGEST_N + 1)
    return ((n, m) for m in ms for n in ns)


def _indices(entry: Entry, subscript: re.Match[str], lowest: int, highest: int) -> range:
    """The indices of `first` or `first:last:step`."""
    first = int(subscript[1])
    last = int(subscript[2] or first)
    step = int(subscript[3] or 1)
    if not (lowest <= first <= highest and lowest <= last <= highest):
        raise entry.error(f"is out of bounds: the indices are (n, m), with |n| <= {LARGEST_N}, 0 <= m <= {LARGEST_M}")
    return range(first, last + (1 if step > 0 else -1), step)


def _cosines(table: Table, modes: list[tuple[int, int]]) -> Floats:
    """With m = 0, the cosine of -n is that of n."""
    return np.array([table.get((n, m), 0.0) + (table.get((-n, 0), 0.0) if m == 0 and n > 0 else 0.0) for n, m in modes])


def _sines(table: Table, modes: list[tuple[int, int]]) -> Floats:
    """With m = 0, the sine of -n is minus that of n."""
    return np.array([table.get((n, m), 0.0) - (table.get((-n, 0), 0.0) if m == 0 else 0.0) for n, m in modes])


def _dropped_by_default(settings: dict[str, Value], tables: dict[str, Table]) -> list[str]:
    """A file that sets MPOL, NTOR or LASYM means to drop coefficients. One that leaves them out may not."""
    _, mpol, ntor = _sizes(settings)
    present = [element for table in tables.values() for element, value in table.items() if value]
    drops = {
        "MPOL": any(m >= mpol for _, m in present),
        "NTOR": any(abs(n) > ntor for n, _ in present),
        "LASYM": any(tables["RBS"].values()) or any(tables["ZBC"].values()),
    }
    return [
        f"{name} is not set, and VMEC's default of {DEFAULTS[name]} drops some of the coefficients: set {name}"
        for name, dropped in drops.items()
        if dropped and name not in settings
    ]


def _misspelt_tables(entries: list[Entry]) -> list[str]:
    names = {entry.name for entry in entries if "," in (entry.subscripts or "")}
    unknown = sorted(names.difference(COEFFICIENTS, OTHER_TABLES))
    return [f"{name} is no array of VMEC, and is ignored: the boundary's are RBC, ZBS, RBS and ZBC" for name in unknown]


def _free_boundary(settings: dict[str, Value], entries: list[Entry]) -> list[str]:
    """VMEC moves the boundary if LFREEB holds and MGRID_FILE names a file."""
    mgrids = [entry.words[0].strip("'\" ") for entry in entries if entry.name == "MGRID_FILE" and entry.words]
    if settings.get("LFREEB", DEFAULTS["LFREEB"]) and mgrids and mgrids[-1].upper() not in ("", "NONE"):
        return ["the run has a free boundary, of which this is only the first guess: read the run's wout file"]
    return []
