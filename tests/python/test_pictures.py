"""Pictures and VTK files, and the mesh that they share."""

import importlib
import sys
from collections import Counter

import matplotlib
import meshio
import numpy as np
import pytest
import zetatrap
from matplotlib import pyplot
from matplotlib.colors import LogNorm
from shapes import dot, ellipsoid, noise, torus, torus_points, wave, worst
from zetatrap import InputError, Surface, plot, vtk

matplotlib.use("Agg")

LATITUDES = ["gauss", "midpoint", "both_poles", "one_pole"]
AXES = (1, 0.8, 0.6)
MODES = {"xm": [0, 1, 1], "xn": [0, 0, 3], "rmnc": [3, 1, 0.2], "zmns": [0, 1, -0.2], "periods": 3}
QUARTER_TURN = [[1, 0, 0], [0, 0, -1], [0, 1, 0]]


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


@pytest.fixture
def written(tmp_path):
    """Writes a file, and reads it back."""

    def write(surface, name="surface.vtu", **keywords):
        vtk.write(tmp_path / name, surface, **keywords)
        return meshio.read(tmp_path / name)

    return write


def stellarator(domain, nv=8, sense=1):
    points = Surface.from_fourier(nu=24, nv=nv, **MODES, domain=domain).points
    return Surface(points * [1, sense, 1], periods=3, domain=domain)


def tokamak(periods=1, domain="whole"):
    return Surface.from_fourier(
        nu=24, nv=1, xm=[0, 1], xn=[0, 0], rmnc=[3, 1], zmns=[0, 1], periods=periods, domain=domain
    )


def patch(edges=("open", "open")):
    x, y = np.meshgrid(np.arange(14) / 14, np.arange(12) / 12)
    return Surface.open(np.stack([x, y, 0 * x], -1), edges)


def pipe():
    angle, z = np.meshgrid(2 * np.pi * np.arange(16) / 16, np.arange(12) / 4)
    return Surface.open(np.stack([np.cos(angle), np.sin(angle), z], -1), ("closed", "open"))


def cells_of(mesh):
    return [cell for block in mesh.cells for cell in block.data.tolist()]


def topology(mesh):
    """Euler's characteristic, and the number of edges with a cell on one side only."""
    cells = cells_of(mesh)
    edges = Counter(edge for cell in cells for edge in zip(cell, cell[1:] + cell[:1], strict=True))
    assert set(edges.values()) == {1}, "neighbours run the same way round"
    rim = sum((b, a) not in edges for a, b in edges)
    return len(mesh.points) - (len(edges) + rim) // 2 + len(cells), rim


def enclosed(mesh):
    fans = [[cell[0], *cell[k : k + 2]] for cell in cells_of(mesh) for k in range(1, len(cell) - 1)]
    return np.linalg.det(mesh.points[fans]).sum() / 6


def volume(surface):
    return (dot(surface.points, surface.normals) * surface.areas).sum() / 3


# A name: the surface, Euler's characteristic of the whole, and how many such surfaces make that.
CLOSED = {
    "torus": (torus, 0, 1),
    "reversed torus": (lambda: Surface(torus_points(31, 18)[::-1]), 0, 1),
    **{kind: (lambda kind=kind: ellipsoid(14, AXES, kind), 2, 1) for kind in LATITUDES},
    "from the south": (lambda: ellipsoid(14, (1, 1, -1), "one_pole"), 2, 1),
    "copies": (lambda: ellipsoid(14, AXES).copies([[0, 0, 0], [3, 0, 0]], rotations=[np.eye(3), QUARTER_TURN]), 4, 1),
    "joined": (lambda: Surface.join([torus(), ellipsoid(14, (0.3, 0.3, -2), "both_poles")]), 2, 1),
    "tokamak": (tokamak, 0, 1),
    "tokamak's period": (lambda: tokamak(2, "period"), 0, 2),
    "tokamak's narrow period": (lambda: tokamak(40, "period"), 0, 40),
    "tokamak's half": (lambda: tokamak(1, "half_period"), 0, 2),
    "one row of a half period": (lambda: tokamak(20, "half_period"), 0, 40),
    "period": (lambda: stellarator("period", 16), 0, 3),
    "backward period": (lambda: stellarator("period", 16, -1), 0, 3),
    "half period": (lambda: stellarator("half_period"), 0, 6),
    "backward half period": (lambda: stellarator("half_period", 8, -1), 0, 6),
}


@pytest.mark.parametrize("name", CLOSED)
def test_a_closed_surface_has_a_closed_mesh_that_faces_outward(name, written):
    make, characteristic, copies = CLOSED[name]
    surface = make()
    mesh = written(surface, whole=True)
    normals, areas = mesh.point_data["normals"], mesh.point_data["areas"]
    assert topology(mesh) == (characteristic, 0)
    assert 0.95 < enclosed(mesh) / (copies * volume(surface)) < 1
    assert areas.sum() == pytest.approx(copies * surface.areas.sum(), rel=1e-12)
    assert dot(mesh.points, normals) @ areas / 3 == pytest.approx(copies * volume(surface), rel=1e-12)
    assert worst(dot(normals, normals), 1) < 1e-14
    assert len(plot.surface(surface, surface.areas, whole=True, parity="even").get_array()) == len(cells_of(mesh))


@pytest.mark.parametrize(
    ("make", "want"),
    [
        (patch, (1, 2 * 13 + 2 * 11)),
        (lambda: patch(([1, 0, 0], [0, 1, 0])), (1, 2 * 13 + 2 * 11)),
        (pipe, (0, 2 * 16)),
        (lambda: stellarator("period"), (0, 2 * 24)),
        (lambda: stellarator("half_period"), (0, 2 * 24)),
    ],
)
def test_a_part_keeps_its_nodes_and_its_rims(make, want, written):
    surface = make()
    mesh = written(surface)
    assert topology(mesh) == want
    assert np.array_equal(mesh.points, surface.points.reshape(-1, 3))
    first, second, _, last = mesh.points[mesh.cells[0].data.T]
    assert np.all(dot(np.cross(second - first, last - first), mesh.point_data["normals"][mesh.cells[0].data[:, 0]]) > 0)
    plot.surface(surface).figure.canvas.draw()


@pytest.mark.parametrize("name", ["surface.vtu", "surface.vtk"])
def test_fields_are_read_back(name, written):
    surface = torus()
    scalar, vector = noise(surface.shape), noise((*surface.shape, 3), True)
    got = written(surface, name, scalar=scalar, vector=vector, flat=vector.real.ravel()).point_data
    assert set(got) == {"normals", "areas", "scalar", "vector_real", "vector_imag", "flat"}
    assert np.array_equal(got["scalar"].ravel(), scalar.ravel())
    assert np.array_equal(got["vector_real"] + 1j * got["vector_imag"], vector.reshape(-1, 3))
    assert np.array_equal(got["flat"], got["vector_real"])
    assert np.array_equal(got["areas"].ravel(), surface.areas.ravel())


@pytest.mark.parametrize("name", [*LATITUDES, "copies", "joined"])
def test_a_linear_field_is_right_at_every_vertex(name, written):
    surface = CLOSED[name][0]()
    mesh = written(surface, height=surface.points @ [1, 2, 3])
    assert worst(mesh.point_data["height"], mesh.points @ [1, 2, 3]) < 1e-14


def symmetric_fields(points):
    """Fields that have any number of periods, with the parities in their names."""
    x, y, z = np.moveaxis(points, -1, 0)
    return {"even": x * x + y * y, "odd": z, "even_vector": points, "odd_vector": np.stack([-y, x, 1 + 0 * z], -1)}


@pytest.mark.parametrize("name", [name for name in CLOSED if "period" in name or "tokamak" in name])
def test_fields_turn_with_the_surface(name, written):
    surface = CLOSED[name][0]()
    fields = symmetric_fields(surface.points)
    mesh = written(surface, whole=True, parity={name: name.split("_")[0] for name in fields}, **fields)
    for field, want in symmetric_fields(mesh.points).items():
        assert worst(mesh.point_data[field], want) < 1e-14


def test_a_period_made_whole_is_the_whole_surface(written):
    whole = Surface.from_fourier(nu=24, nv=24, **MODES, domain="whole")
    mesh = written(stellarator("period"), whole=True)
    assert worst(mesh.points, whole.points.reshape(-1, 3)) < 1e-14
    assert worst(mesh.point_data["normals"], whole.normals.reshape(-1, 3)) < 1e-12


def test_what_a_file_cannot_hold_is_refused(written):
    half = stellarator("half_period")
    for keywords, message in [
        ({"name": "surface.stl"}, "ends in .vtu"),
        ({"areas": half.areas}, "two arrays named 'areas'"),
        ({"f": 1j * half.areas, "f_real": half.areas}, "two arrays named 'f_real'"),
        ({"f": half.areas.T}, "axes seem exchanged"),
        ({"f": np.moveaxis(half.points, -1, 0)}, "f has the shape"),
        ({"f": half.areas, "whole": True}, "f has no parity"),
        ({"f": half.areas, "whole": True, "parity": {"g": "odd"}}, "f has no parity"),
        ({"f": half.areas, "parity": "Odd"}, "pass 'even' or 'odd'"),
    ]:
        with pytest.raises(InputError, match=message):
            written(half, **keywords)


def at_corners(values):
    """The values at the four corners of each cell of a torus."""
    return np.stack([np.roll(values, (-dv, -du), (0, 1)).ravel() for dv in (0, 1) for du in (0, 1)])


@pytest.mark.parametrize(
    ("is_vector", "keywords", "drawn", "label"),
    [
        (False, {}, np.real, "real part"),
        (False, {"part": "imag"}, np.imag, "imaginary part"),
        (False, {"part": "abs", "label": "|u|"}, np.abs, "|u|"),
        (True, {}, lambda field: np.linalg.norm(field.real, axis=-1), "magnitude of the real part"),
        (True, {"part": "abs"}, lambda field: np.linalg.norm(field, axis=-1), "magnitude"),
    ],
)
def test_cells_have_the_mean_of_their_corners(is_vector, keywords, drawn, label):
    surface = torus()
    field = noise(surface.points.shape if is_vector else surface.shape, True)
    artist = plot.surface(surface, field, **keywords)
    want = at_corners(drawn(field)).mean(axis=0)
    assert worst(artist.get_array(), want) < 1e-14
    assert artist.colorbar.ax.get_ylabel() == label
    assert artist.get_clim() == pytest.approx((-abs(want).max() if want.min() < 0 else want.min(), abs(want).max()))


def test_an_odd_field_changes_sign_but_its_magnitude_does_not():
    half = stellarator("half_period")
    field = 2 + half.points[..., 2]
    assert abs(plot.surface(half, field, whole=True, parity="odd").get_array().sum()) < 1e-10
    assert plot.surface(half, field, whole=True, parity="odd", part="abs").get_array().min() > 0
    with pytest.raises(InputError, match="no parity"):
        plot.surface(half, field, whole=True)


def test_the_colours_that_are_drawn():
    def drawn(**keywords):
        artist = plot.surface(torus(), np.full((18, 31), 0.25), cmap="gray", vmin=0, vmax=1, **keywords)
        artist.figure.canvas.draw()
        return artist.get_facecolor()[:, :3] / matplotlib.colormaps["gray"](0.25)[0]

    assert np.all(drawn(shade=False) == 1)
    shaded = drawn()
    assert 0.7 <= shaded.min() < 0.75 and 0.95 < shaded.max() <= 1


def test_the_bar_shows_that_values_lie_beyond_it():
    surface = torus()
    for limits, ends in [({}, "neither"), ({"vmax": 0.1}, "max"), ({"vmin": -0.1, "vmax": 0.1}, "both")]:
        assert plot.surface(surface, surface.points[..., 2], **limits).colorbar.extend == ends


def test_given_axes_hold_all_surfaces_at_one_scale():
    ax = pyplot.figure().add_subplot(projection="3d")
    bodies = torus(), ellipsoid(6).copies([[5, 0, 2]])
    for body in bodies:
        assert plot.surface(body, body.areas, ax=ax, colorbar=False).axes is ax
    points = Surface.join(bodies).points
    low, high = np.transpose([ax.get_xlim(), ax.get_ylim(), ax.get_zlim()])
    assert worst(low, points.min(axis=0)) < 1e-12 and worst(high, points.max(axis=0)) < 1e-12
    assert np.ptp(ax.get_box_aspect() / (high - low)) < 1e-12
    assert ax.figure.axes == [ax] and len(pyplot.get_fignums()) == 1
    with pytest.raises(InputError, match="projection"):
        plot.surface(torus(), ax=pyplot.figure().add_subplot())


def test_the_error_is_the_estimate_on_a_log_scale():
    surface = torus(48, 24)
    density = wave(surface.points, 2)[0]
    artist = plot.error(surface, "dlp", density, kappa=2, order=7)
    errors = zetatrap.estimate(surface, "dlp", density, kappa=2, order=7).errors
    assert np.array_equal(artist.get_array(), at_corners(errors).max(axis=0))
    assert isinstance(artist.norm, LogNorm) and artist.norm.vmax == errors.max()
    assert plot.error(surface, "slp", density.real, vmin=1e-9, vmax=1e-2).get_clim() == (1e-9, 1e-2)
    plot.error(surface, "slp", 0 * surface.areas).figure.canvas.draw()


def centres(artist):
    corners = np.asarray(artist.get_coordinates())
    return (corners[1:, 1:] + corners[:-1, :-1]) / 2


def test_a_slice_outside_a_sphere_with_an_incident_field():
    ball = ellipsoid(8)
    solution = zetatrap.solve(ball, "exterior_dirichlet", wave(ball.points, 2, 0)[0], kappa=2, tolerance=1e-5)
    artist = plot.slice(
        solution, "zx", center=(0.5, 0.3, 0), size=(4, 3), pixels=12, incident=lambda x: 1j * x[:, 0], part="imag"
    )
    z, x = np.moveaxis(centres(artist), -1, 0)
    r = np.sqrt(x * x + 0.3**2 + z * z)
    got = artist.get_array()
    assert got.shape == (9, 12) and x.mean() == pytest.approx(0.5) and np.ptp(z) == pytest.approx(4 * 11 / 12)
    assert np.array_equal(got.mask, r < 1)
    assert worst(got, np.sin(2 * r) / r + x) < 1e-5
    assert (artist.axes.get_xlabel(), artist.axes.get_ylabel(), artist.axes.get_aspect()) == ("z", "x", 1)
    assert plot.slice(solution, size=0.5, pixels=2).get_array().mask.all()

    for keywords in [
        {"plane": "xx"},
        {"plane": "xw"},
        {"plane": [0, 0, 1]},
        {"size": 0},
        {"pixels": 1},
        {"part": "re"},
    ]:
        with pytest.raises(InputError, match=next(iter(keywords))):
            plot.slice(solution, **keywords)
    with pytest.raises(InputError, match="incident field has the shape"):
        plot.slice(solution, pixels=2, incident=lambda x: x)


def test_a_slanted_slice_shows_the_whole_of_a_tokamak():
    surface = tokamak()
    solution = zetatrap.solve(surface, "interior_dirichlet", surface.points[..., 2], tolerance=1e-4)
    artist = plot.slice(solution, [[1, 1, 0], [1, 1, 2]], pixels=24)
    radius, z = np.moveaxis(centres(artist), -1, 0)
    assert radius.min() < -4 and radius.max() > 4
    assert np.array_equal(artist.get_array().mask, np.hypot(abs(radius) - 3, z) > 1)
    assert worst(artist.get_array(), z) < 1e-3


@pytest.mark.parametrize(("module", "extra"), [("plot", "matplotlib"), ("vtk", "meshio")])
def test_a_missing_extra_is_named(module, extra, monkeypatch):
    monkeypatch.setitem(sys.modules, extra, None)
    monkeypatch.delitem(sys.modules, f"zetatrap.{module}")
    with pytest.raises(ImportError, match=f"pip install {extra}$"):
        importlib.import_module(f"zetatrap.{module}")
