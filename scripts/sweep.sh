#!/usr/bin/env bash
# Measures the margin that each kernel has under a tolerance. The whole sweep takes about an hour; see --help.
set -euo pipefail
# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/setup.sh"
need_package
python scripts/sweep.py "$@"
