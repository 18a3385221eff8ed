#!/usr/bin/env bash
# Remakes the pictures of docs/gallery.md, and prints each example's check. It takes about two minutes. The first picture
# needs simsopt's wout_li383_low_res_reference.nc in the folder that ZT_VMEC names, and is left as it is without that.
set -euo pipefail
wout=${ZT_VMEC:+$(realpath "$ZT_VMEC")/wout_li383_low_res_reference.nc}
# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/setup.sh"
need_package
export MPLBACKEND=agg

if [[ -n $wout ]]; then
    python python/examples/casing.py "$wout" docs/figures/gallery_casing.png
else
    echo "ZT_VMEC names no folder, so the picture of virtual casing stays as it is." >&2
fi
for example in red_cells cluster dielectric; do
    python "python/examples/$example.py" "docs/figures/gallery_$example.png"
done
