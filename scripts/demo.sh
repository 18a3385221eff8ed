#!/usr/bin/env bash
# Builds the library and c_examples/demo.c, and runs it. It needs Rust and a C compiler.
set -euo pipefail
# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/setup.sh"
cargo build --release --locked --target-dir target
release=$PWD/target/${CARGO_BUILD_TARGET:+$CARGO_BUILD_TARGET/}release
"${CC:-cc}" -O2 -Iinclude c_examples/demo.c -L"$release" -lzetatrap -lm -Wl,-rpath,"$release" -o target/demo
target/demo "$@"
