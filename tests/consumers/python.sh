#!/usr/bin/env bash
# Installs the Python package in a new environment, and runs its main job outside the checkout.
# Usage: python.sh wheel|folder|git. The last two compile the library anew, so scripts/test.sh takes the first alone.
set -euo pipefail
# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/../../scripts/setup.sh"
need_python
root=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

case $1 in
wheel)
    pip wheel --quiet --no-deps --no-build-isolation --wheel-dir "$work" .
    package=$(ls "$work"/zetatrap-*-abi3-*.whl)
    ;;
folder) package=$root ;;
git) package=git+file://$root ;;
*) exit 2 ;;
esac

cd "$work"
unset PYTHONPATH
python3 -m venv user
user/bin/pip install --quiet --no-compile --disable-pip-version-check "$package"
user/bin/python "$root/python/examples/quickstart.py"
cat >input.ellipse <<'END'
&INDATA NFP = 3, MPOL = 2, NTOR = 1
  RBC(0,0) = 5, RBC(0,1) = 1, ZBS(0,1) = 1, RBC(1,1) = -0.3, ZBS(1,1) = 0.3 /
END
user/bin/python - <<'END'
from pathlib import Path

import numpy as np
import zetatrap

installed = Path(zetatrap.__file__).parent
assert installed.is_relative_to(Path.cwd()) and (installed / "py.typed").exists() and (installed / "_core.pyi").exists()
surface = zetatrap.Surface.from_vmec("input.ellipse", 20, 11)
assert abs(zetatrap.Operator(surface, "dlp", tolerance=1e-7) @ np.ones(surface.shape) + 0.5).max() < 1e-7
END
