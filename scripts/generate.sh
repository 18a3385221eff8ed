#!/usr/bin/env bash
# Renews the header, and all that follows from it or from the examples.
set -euo pipefail
# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/setup.sh"
ZT_RENEW_HEADER=1 cargo test --quiet --release --test rust header
python3 scripts/generate.py
