#!/usr/bin/env bash
# Runs the benchmarks beside their peers, which it builds the first time. Arguments name single benchmarks.
set -euo pipefail
# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/setup.sh"

# Builds benches/yardsticks.c into a folder, for the processor that -march names.
build_yardsticks() {
    cc -O3 -march="$2" -Wall -Wextra -Werror -shared -fPIC benches/yardsticks.c -o "$1/yardsticks.so"
}

need_package
pip install -q -r benches/requirements.txt
cargo build --release --target-dir target
need_fast_fmm3d
build_biest .peers native
build_yardsticks .peers native
# Where the best instruction set is AVX-512, the tables have a second column, in which both sides keep to AVX2.
unset ZT_SIMD
if [[ $(python -c 'import zetatrap; print(zetatrap.simd_level())') == avx512 ]]; then
    need_avx2_fmm3d
    build_biest .peers/avx2 x86-64-v3
    build_yardsticks .peers/avx2 x86-64-v3
fi
OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 ZT_NUM_THREADS=1 python benches/run.py "$@"
