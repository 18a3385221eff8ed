#!/usr/bin/env bash
# Reproduces the paper's three examples into docs/paper.md and docs/figures. It takes over an hour.
set -euo pipefail
# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/setup.sh"
need_package
need_fast_fmm3d
OMP_NUM_THREADS=1 ZT_NUM_THREADS=1 python scripts/paper.py "$@"
