#!/usr/bin/env bash
# Runs the benchmarks beside their peers, which it builds the first time. Arguments name single benchmarks.
set -euo pipefail
# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/setup.sh"
need_packages libfftw3-dev libopenblas-dev
need_package
need_fast_fmm3d
pip install -q -r benches/requirements.txt
cargo build --release --target-dir target
cc -O3 -march=native -Wall -Wextra -Werror -shared -fPIC benches/yardsticks.c -o .peers/yardsticks.so
if [[ ! .peers/biest -nt benches/biest.cpp ]]; then
    sources=$(peer_source virtual_casing)/extern
    # The options of BIEST's own release build, which turns half precision off where the compiler has it.
    half=()
    c++ -mno-avx512fp16 -E -x c++ /dev/null >/dev/null 2>&1 && half=(-mno-avx512fp16)
    c++ "${half[@]}" -std=c++17 -O3 -march=native -fopenmp -DNDEBUG -DSCTL_GLOBAL_MEM_BUFF=0 -DSCTL_HAVE_{BLAS,LAPACK,FFTW,LIBMVEC} \
        -isystem "$sources/SCTL/include" -isystem "$sources/BIEST/include" benches/biest.cpp -o .peers/biest \
        -lopenblas -lfftw3 -lmvec -ldl
fi
OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 ZT_NUM_THREADS=1 python benches/run.py "$@"
