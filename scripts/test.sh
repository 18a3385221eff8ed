#!/usr/bin/env bash
# Installs what is missing, and runs the linters and every test.
set -euo pipefail
# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/setup.sh"
need_packages gcc
if ! (cargo clippy --version && cargo fmt --version) >/dev/null 2>&1; then
    rustup component add clippy rustfmt
fi
# A step that mostly waits, or keeps to one core, runs beside the next. `wait` then reports its failure.
trap 'jobs -p | xargs -r kill' EXIT
(
    need_packages cmake make g++ gfortran pkg-config git shellcheck valgrind octave octave-dev gnuplot-nox \
        fonts-freefont-otf ghostscript libopenmpi-dev openmpi-bin libpetsc-real-dev
    need_python
) &
cargo fmt --all --check
cargo clippy --quiet --all-targets -- -D warnings
RUSTDOCFLAGS='-D warnings' cargo doc --quiet --no-deps
# The few unit tests need no speed, and so spare a second optimised build.
CARGO_PROFILE_DEV_OPT_LEVEL=0 cargo test --lib --target-dir target/unit
wait $!

cargo build --release --locked &
cargo clippy --quiet --package zetatrap-python -- -D warnings
ruff check --quiet
ruff format --quiet --check
mypy --no-error-summary
shellcheck -x .ci/run scripts/*.sh tests/consumers/*.sh
python scripts/generate.py --check
wait $!
cargo test --release --test rust
cargo test --release --doc
cargo run --quiet --release --example exterior
need_package

cmake -S . -B build/test --log-level=WARNING -DZT_REQUIRE_ALL=ON -DZT_CARGO_TARGET_DIR="$PWD/target" \
    -DZT_FMM3D_LIBRARIES="$(fmm3d_from_wheel)"
cmake --build build/test --parallel 2 -- --no-print-directory --silent
# Some of these call cargo, which has nothing left to build, and so leaves alone the library that pytest loads.
ctest --test-dir build/test --parallel 2 --output-on-failure &
pytest --quiet
wait $!
tests/consumers/python.sh wheel
