"""The examples of docs/gallery.md, at their quick sizes. Each exits with an error if its own check fails."""

import os
import re
import runpy
import sys
from pathlib import Path

import matplotlib
import pytest
from matplotlib import pyplot

matplotlib.use("Agg")

EXAMPLES = Path(__file__).parents[2] / "python/examples"
WOUT = Path(os.environ.get("ZT_VMEC", "")) / "wout_li383_low_res_reference.nc"
needs_wout = pytest.mark.skipif(not os.environ.get("ZT_VMEC"), reason="ZT_VMEC names no folder")


@pytest.mark.parametrize(
    ("name", "inputs", "allowed"),
    [
        pytest.param("casing", [WOUT], 1e-2, marks=needs_wout),
        ("red_cells", [], 1e-4),
        ("cluster", [], 1e-4),
        ("dielectric", [], 1e-4),
    ],
)
def test_an_example_meets_its_check_and_draws(name, inputs, allowed, tmp_path, monkeypatch, capsys):
    picture = tmp_path / "picture.png"
    monkeypatch.setattr(sys, "argv", [name, *map(str, inputs), str(picture), "--quick"])
    runpy.run_path(str(EXAMPLES / f"{name}.py"), run_name="__main__")
    pyplot.close("all")
    errors = re.findall(r"error (\d\.\de-\d+)", capsys.readouterr().out)
    assert errors and max(map(float, errors)) < allowed
    colours = pyplot.imread(picture)[..., :3]
    assert (colours.std(axis=-1) > 0.02).mean() > 0.05, "the picture is nearly all white, grey or black"
