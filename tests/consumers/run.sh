#!/usr/bin/env bash
# Builds and runs programs that use zetatrap from outside its tree. Usage: run.sh installed|fetched|crate BUILD_FOLDER
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
root=$here/../..
build=$2
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Configures, builds and tests the project in this folder, with the given options.
consume() {
    cmake -S "$here" -B "$work/consumer" "$@"
    cmake --build "$work/consumer"
    ctest --test-dir "$work/consumer" --output-on-failure
}

# A repository of the sources as they stand, committed or not.
make_repository() {
    git init -q "$work/repository"
    (cd "$root" && git --git-dir="$work/repository/.git" --work-tree=. add -A)
    git -C "$work/repository" -c user.name=test -c user.email=test@localhost commit -qm sources
    git -C "$work/repository" checkout -qfB sources
}

case $1 in
installed)
    cmake --install "$build" --prefix "$work/first" >/dev/null
    mv "$work/first" "$work/moved"
    consume -DCMAKE_PREFIX_PATH="$work/moved"

    PKG_CONFIG_PATH=$(dirname "$(find "$work/moved" -name zetatrap.pc)")
    export PKG_CONFIG_PATH
    libdir=$(pkg-config --variable=libdir zetatrap)
    read -ra flags <<<"$(pkg-config --cflags --libs zetatrap)"
    cc "$root/c_examples/quickstart.c" "${flags[@]}" -lm -Wl,-rpath,"$libdir" -o "$work/shared"
    "$work/shared"
    gfortran "$root/fortran/examples/plain.f" -lzetatrap_f77 "${flags[@]}" -Wl,-rpath,"$libdir" -o "$work/f77"
    "$work/f77"
    readelf -d "$work/shared" | grep -F '[libzetatrap.so.0]'
    read -ra flags <<<"$(pkg-config --static --cflags --libs zetatrap)"
    cc "$root/c_examples/quickstart.c" "${flags[@]/#-lzetatrap/-l:libzetatrap.a}" -o "$work/static"
    "$work/static"

    diff <(nm -D --defined-only "$libdir/libzetatrap.so" | awk '{print $3}' | sort) \
        <(sed -nE 's/^(int32_t |void |const char \*)(zt_[a-z0-9_]+)\(.*/\2/p' "$root/include/zetatrap.h" | sort)
    # The installed MATLAB package, through its calllib layer and an imitation of calllib.
    octave-cli --norc --no-history -p "$work/moved/share/zetatrap/matlab" -p "$root/tests/octave" \
        -p "$root/tests/octave/mock" --eval "check_package; assert(libisloaded('libzetatrap'))"
    ;;
fetched)
    # With the checkout in place of a clone, cargo need not compile the library again. The next case builds from a clone.
    consume -DREPOSITORY="file://$root" -DFETCHCONTENT_SOURCE_DIR_ZETATRAP="$(realpath "$root")" \
        -DZT_CARGO_TARGET_DIR="$(sed -n 's/^ZT_CARGO_TARGET_DIR:PATH=//p' "$build/CMakeCache.txt")"
    ;;
crate)
    make_repository
    export CARGO_TARGET_DIR=$work/target CARGO_PROFILE_DEV_OPT_LEVEL=0
    # The user's repository holds the packaged files alone, so one check tries the package and the route.
    # scripts/test.sh runs the example itself.
    cargo package --quiet --no-verify --manifest-path "$work/repository/Cargo.toml"
    tar -C "$work" -xf "$work"/target/package/zetatrap-*.crate
    root=$(echo "$work"/zetatrap-*)
    rm -rf "$work/repository"
    make_repository
    cargo new --quiet --vcs none "$work/user"
    cp "$root/examples/exterior.rs" "$work/user/src/main.rs"
    cp "$root/Cargo.lock" "$work/user"
    echo "zetatrap = { git = \"file://$work/repository\" }" >>"$work/user/Cargo.toml"
    cargo check --quiet --manifest-path "$work/user/Cargo.toml"
    ;;
*) exit 2 ;;
esac
