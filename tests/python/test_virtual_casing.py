"""The class VirtualCasing, against the fields of known currents and beside the package virtual-casing."""

import os
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest
import zetatrap
from scipy.special import ellipe, ellipk
from zetatrap import AccuracyWarning, InputError, VirtualCasing
from zetatrap import virtual_casing as vc_module

MAJOR_RADIUS = 3


def blocks(vectors):
    return np.moveaxis(vectors, -1, 0).ravel()


def ring(points, radius):
    """The field of a current round the z axis, in the plane z = 0."""
    x, y, z = np.moveaxis(points, -1, 0)
    rho = np.hypot(x, y)
    near, far = (rho - radius) ** 2 + z**2, (rho + radius) ** 2 + z**2
    first, second = ellipk(1 - near / far), ellipe(1 - near / far)
    outward = z * (second * (radius**2 + rho**2 + z**2) / near - first) / rho**2
    upward = second * (radius**2 - rho**2 - z**2) / near + first
    return np.stack([x * outward, y * outward, upward], -1) / np.sqrt(far)[..., None]


@dataclass
class Machine:
    """A torus with a ring of current in it, a current along the z axis, and a rippled field from far away."""

    periods: int = 3
    half: bool = True
    toroidal: int = 1
    poloidal: int = 1
    shaping: float = 0.08
    ripple: float = 0.1

    def points(self, rows, columns, minor=1):
        places = (np.arange(rows) + 0.5) / 2 if self.half else np.arange(rows)
        theta, phi = np.meshgrid(
            2 * np.pi * self.poloidal * np.arange(columns) / columns,
            2 * np.pi * self.toroidal * places / (rows * self.periods),
        )
        section = minor * (np.exp(1j * theta) + self.shaping * np.exp(1j * (self.periods * phi - theta)))
        radius = MAJOR_RADIUS + section.real
        return np.stack([radius * np.cos(phi), radius * np.sin(phi), section.imag], -1)

    def internal(self, points):
        return ring(points, MAJOR_RADIUS)

    def external(self, points):
        """The ripple is the gradient of Im (x + i y)^periods."""
        across = (points[..., 0] + 1j * points[..., 1]) / MAJOR_RADIUS
        field = 1j * np.conj(1 / across + self.ripple * across ** (self.periods - 1))
        return np.stack([field.real, field.imag, np.full(field.shape, 0.2)], -1)

    def total(self, rows, columns):
        points = self.points(rows, columns)
        return blocks(self.internal(points) + self.external(points))

    def casing(self, digits, grid, source, target=(-1, -1), kind=VirtualCasing):
        casing = kind()
        casing.setup(digits, self.periods, self.half, *grid, blocks(self.points(*grid)), *source, *target)
        return casing


def tokamak(periods, half, toroidal=1):
    return Machine(periods, half, toroidal, shaping=0, ripple=0)


def error(got, want, total):
    assert np.shape(got) == np.shape(want)
    return np.abs(got - np.asarray(want)).max() / np.abs(total).max()


def check_on_surface(machine, digits, grid, source, target):
    casing, total, points = (
        machine.casing(digits, grid, source, target),
        machine.total(*source),
        machine.points(*target),
    )
    assert error(casing.compute_external_B(total), blocks(machine.external(points)), total) < 10.0**-digits
    assert error(casing.compute_internal_B(total), blocks(machine.internal(points)), total) < 10.0**-digits


@pytest.fixture
def compactness(monkeypatch):
    """Whether each operator that is made is compact."""
    made = []

    def operator(*arguments, **options):
        made.append(options["compact"])
        return zetatrap.Operator(*arguments, **options)

    monkeypatch.setattr(vc_module, "Operator", operator)
    return made


@pytest.mark.parametrize("half", [True, False])
@pytest.mark.parametrize("periods", [1, 3])
@pytest.mark.parametrize(("toroidal", "poloidal"), [(1, 1), (1, -1), (-1, 1), (-1, -1)])
def test_three_unrelated_grids_in_any_direction(half, periods, toroidal, poloidal):
    rows = 1 if half else 2
    check_on_surface(Machine(periods, half, toroidal, poloidal), 6, (5 * rows, 8), (9 * rows, 27), (4, 7))


@pytest.mark.parametrize(("grid", "source"), [((13, 32), (9, 26)), ((13, 8), (9, 26)), ((4, 33), (9, 26))])
def test_a_surface_on_a_finer_grid_than_the_field(grid, source):
    check_on_surface(Machine(toroidal=-1), 6, grid, source, (5, 6))


def test_a_coarse_source_grid_keeps_the_shape():
    """The field is uniform, and only the true surface has these bumps inside it."""
    points = Machine().points(6, 32, 1 + 0.1 * np.cos(2 * np.pi * 6 * np.arange(32) / 32))
    casing = VirtualCasing()
    casing.setup(6, 3, True, 6, 32, blocks(points), 2, 4)
    bump, dent = Machine().points(6, 12, 1.05)[2, 2], Machine().points(6, 12, 0.95)[2, 1]
    got = casing.compute_external_B_offsurf(np.repeat([0, 0, 1], 8), blocks(np.array([bump, dent])))
    assert error(got, [0, 0, 0, 0, 1, 0], 1) < 1e-6


@pytest.mark.parametrize(("periods", "half"), [(1, False), (1, True), (2, False), (2, True), (5, False), (40, True)])
@pytest.mark.parametrize("rows", [(1, 1, 1), (1, 1, 3), (1, 2, 1), (3, 1, 2)], ids=str)
def test_tokamaks(periods, half, rows):
    check_on_surface(tokamak(periods, half), 6, (rows[0], 8), (rows[1], 24), (rows[2], 5))


def test_one_row_of_a_half_period_that_runs_backwards():
    check_on_surface(tokamak(3, True, -1), 6, (1, 8), (2, 24), (3, 5))


def test_one_row_of_a_period_runs_forwards_whatever_its_round_off():
    machine, casing = tokamak(5, False), VirtualCasing()
    casing.setup(6, 5, False, 1, 8, blocks(machine.points(1, 8) - [0, 1e-17, 0]), 1, 24, 3, 5)
    total = machine.total(1, 24)
    assert error(casing.compute_external_B(total), blocks(machine.external(machine.points(3, 5))), total) < 1e-6


@pytest.mark.parametrize("half", [True, False])
def test_off_the_surface_on_either_side(half):
    machine = Machine(half=half)
    casing, total = machine.casing(7, (8, 8), (20, 32)), machine.total(20, 32)
    inside, on, outside = (Machine(half=False).points(3, 4, minor) for minor in (0.999, 1, 1.001))
    external, internal = casing.compute_external_B_offsurf, casing.compute_internal_B_offsurf
    for method, points, want in [
        (external, inside, machine.external(inside)),
        (external, on, machine.external(on)),
        (external, outside, -machine.internal(outside)),
        (internal, inside, -machine.external(inside)),
        (internal, on, machine.internal(on)),
        (internal, outside, machine.internal(outside)),
    ]:
        assert error(method(total, blocks(points)), blocks(want), total) < 1e-7
    assert external(total, []).shape == (0,)


def test_the_calls_of_simsopt_with_lists_keywords_and_defaults():
    assert vc_module.VirtualCasing is VirtualCasing
    machine, casing = Machine(), VirtualCasing()
    points, total = machine.points(8, 20), machine.total(8, 20)
    casing.setup(digits=4, NFP=np.int32(3), half_period=True, Nt=8, Np=20, X=list(blocks(points)), src_Nt=8, src_Np=20)
    assert error(casing.compute_external_B(B_total=list(total)), blocks(machine.external(points)), total) < 1e-4


def test_later_fields_reuse_the_rows_unless_compact_ones_would_lose_digits(compactness):
    machine = Machine()
    casing, points = machine.casing(6, (5, 8), (18, 48), (4, 7)), machine.points(18, 48)
    smooth = machine.total(18, 48)
    first = casing.compute_external_B(smooth)
    assert error(casing.compute_external_B(2 * smooth), 2 * first, smooth) < 1e-14
    assert not casing.compute_internal_B(0 * smooth).any()
    assert compactness == [True]
    sharp = Machine(periods=21, ripple=1e-2)
    total = blocks(sharp.external(points))
    assert error(casing.compute_external_B(total), blocks(sharp.external(machine.points(4, 7))), total) < 1e-6
    assert error(casing.compute_external_B(smooth), first, smooth) < 1e-6
    assert compactness == [True, False]


@pytest.mark.parametrize(("source", "mend"), [((3, 30), "raise src_Nt$"), ((10, 10), "raise src_Np$")])
def test_an_unresolved_field_warns(source, mend):
    machine = Machine()
    casing, total = machine.casing(6, (12, 32), source, (2, 3)), machine.total(*source)
    with pytest.warns(AccuracyWarning, match=mend) as caught:
        casing.compute_external_B(total)
    assert caught[0].filename == __file__
    with pytest.warns(AccuracyWarning, match=mend):
        casing.compute_internal_B_offsurf(total, [9, 0, 0])


def test_a_field_without_the_symmetry_warns():
    casing = Machine().casing(3, (8, 8), (8, 8))
    with pytest.warns(AccuracyWarning):
        casing.compute_external_B(np.repeat([1, 0, 0], 64))


def test_few_digits_give_three():
    machine = Machine()
    total = machine.total(8, 20)
    got, want = (machine.casing(digits, (5, 8), (8, 20)).compute_external_B(total) for digits in (1, 3))
    assert np.array_equal(got, want)


def test_too_many_digits_give_twelve():
    machine = tokamak(1, False)
    with pytest.warns(AccuracyWarning, match="at most 12"):
        casing = machine.casing(15, (1, 8), (1, 56), (1, 5))
    total = machine.total(1, 56)
    assert error(casing.compute_external_B(total), blocks(machine.external(machine.points(1, 5))), total) < 1e-12


def test_digits_that_round_off_forbids_give_the_best_there_are(monkeypatch):
    """A surface on which the library refuses a tolerance is costly, so the refusal is staged."""
    asked = []

    def operator(*arguments, **options):
        asked.append(options["tolerance"])
        if options["tolerance"] < 5e-5:
            raise zetatrap.ToleranceError("out of reach")
        return zetatrap.Operator(*arguments, **options)

    monkeypatch.setattr(vc_module, "Operator", operator)
    casing = Machine().casing(6, (5, 8), (5, 8), (1, 1))
    for _ in range(2):
        with pytest.warns(AccuracyWarning, match="6 digits cannot be had.* has 4"):
            assert error(casing.compute_external_B(np.repeat([0, 0, 1], 40)), [0, 0, 1], 1) < 1e-4
    assert asked == pytest.approx([1e-6, 1e-5, 1e-4])


def test_a_call_before_setup_or_after_a_failed_one():
    failed = Machine().casing(3, (5, 8), (5, 8))
    with pytest.raises(InputError, match="X has 3 numbers"):
        failed.setup(3, 3, True, 5, 8, [1, 2, 3], 5, 8)
    for casing in VirtualCasing(), failed:
        with pytest.raises(InputError, match="call its setup first"):
            casing.compute_external_B(np.ones(120))


@pytest.mark.parametrize(
    ("total", "message"),
    [(np.ones((5, 8, 3)), "flat"), (np.ones(119), "flat"), (np.ones(60), "3 x 5 x 8"), ([np.inf] * 120, "not finite")],
)
def test_a_bad_field(total, message):
    with pytest.raises(InputError, match=message):
        Machine().casing(3, (5, 8), (5, 8)).compute_internal_B(total)


@pytest.mark.parametrize(("source", "target", "name"), [((0, 8), (4, 4), "src_Nt"), ((5, 8), (4, -2), "trg_Np")])
def test_a_bad_grid(source, target, name):
    with pytest.raises(InputError, match=name):
        Machine().casing(3, (5, 8), source, target)


@pytest.fixture
def peer():
    return pytest.importorskip("virtual_casing")


@pytest.mark.parametrize("machine", [Machine(), Machine(2, False, -1, -1)], ids=["half", "backwards"])
def test_beside_the_peer(machine, peer):
    ours, theirs = (machine.casing(6, (7, 8), (18, 27), (4, 7), kind) for kind in (VirtualCasing, peer.VirtualCasing))
    total, points = machine.total(18, 27), blocks(np.stack([machine.points(1, 3, minor) for minor in (0.5, 1.6)]))
    for name in "compute_external_B", "compute_internal_B":
        assert error(getattr(ours, name)(total), getattr(theirs, name)(total), total) < 1e-6
    for name in "compute_external_B_offsurf", "compute_internal_B_offsurf":
        assert error(getattr(ours, name)(total, points), getattr(theirs, name)(total, points), total) < 1e-6


def test_a_half_period_with_too_few_rows_for_its_shape_warns(peer):
    """On 10 rows of W7-X, the peer's surface and ours give fields that differ by 2e-4."""

    def set_up(rows):
        shape = peer.VirtualCasingTestData.surface_coordinates(5, True, rows, 32, peer.SurfType.W7X_)
        VirtualCasing().setup(6, 5, True, rows, 32, shape, rows, 32)

    set_up(16)
    with pytest.warns(AccuracyWarning, match="raise Nt"):
        set_up(10)


def test_beside_the_peer_on_li383(peer):
    """The peer gets a finer grid. On ours, which resolves the file's shape and field, its error is 6e-3."""
    path = Path(os.environ.get("ZT_VMEC", ""), "wout_li383_low_res_reference.nc")
    if "ZT_VMEC" not in os.environ or not path.exists():
        pytest.skip("ZT_VMEC does not name a folder with this file")
    file = zetatrap.read_vmec(path)

    def parts(casing, rows, columns):
        shape, total = (
            blocks(zetatrap.Surface.from_vmec(path, columns, rows).points),
            blocks(file.field(zetatrap.Surface.from_vmec(path, columns, rows))),
        )
        casing.setup(8, file.periods, True, rows, columns, shape, rows, columns, 6, 13)
        return np.array([casing.compute_external_B(total), casing.compute_internal_B(total)])

    assert (
        error(
            parts(VirtualCasing(), 24, 26),
            parts(peer.VirtualCasing(), 48, 208),
            file.field(zetatrap.Surface.from_vmec(path, 26, 24)),
        )
        < 2e-8
    )
