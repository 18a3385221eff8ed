#!/usr/bin/env bash
# Builds the library and c_examples/demo.c, and runs it. It needs Rust and a C compiler.
set -euo pipefail
# shellcheck source=scripts/setup.sh
source "$(dirname "$0")/setup.sh"
cargo build --release --target-dir target
"${CC:-cc}" -O2 -Iinclude c_examples/demo.c -Ltarget/release -lzetatrap -lm -Wl,-rpath,"$PWD/target/release" -o target/demo
target/demo "$@"
