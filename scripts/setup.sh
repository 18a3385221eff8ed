# shellcheck shell=bash
# What the other scripts share: they run from the project's root, and install what they lack.
cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit 1
PATH=$PWD/.venv/bin:$PATH:$HOME/.cargo/bin
export PYTHONPATH=$PWD/python:$PWD/scripts:$PWD/benches

# Installs those of these Debian packages that are missing, or names them where it may not.
need_packages() {
    local package missing=() become=()
    if ! command -v dpkg-query >/dev/null; then
        echo "This is no Debian system. Make sure that it has the equivalents of: $*" >&2
        return
    fi
    for package; do
        [[ $(dpkg-query -W -f '${Status}' "$package" 2>/dev/null) == *'ok installed' ]] || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    if ((EUID != 0)); then
        become=(sudo -n)
        if ! sudo -n true 2>/dev/null; then
            echo "Please run: sudo apt-get install ${missing[*]}" >&2
            return 1
        fi
    fi
    "${become[@]}" apt-get update -qq
    "${become[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qqy --no-install-recommends "${missing[@]}" >/dev/null
}

need_python() {
    cmp -s scripts/requirements.txt .venv/requirements.txt && return
    need_packages python3-venv python3-dev
    python3 -m venv .venv
    .venv/bin/pip install -q --no-compile -r scripts/requirements.txt
    cp scripts/requirements.txt .venv
}

# Builds the native module into python/zetatrap, where PYTHONPATH finds the package.
need_package() {
    need_python
    VIRTUAL_ENV=$PWD/.venv maturin develop --quiet --release --skip-install
}

# Prints, as a CMake list, what a C or Fortran program links to use the FMM3D in the fmm3dpy wheel. The wheel's
# libraries refer to Python, but only from wrappers that are never called, so empty definitions will do.
fmm3d_from_wheel() {
    local wheel=(.venv/lib/python*/site-packages/fmm3dpy/[lh]fmm3d_fortran*.so) stubs=$PWD/.peers/libno_python.so
    mkdir -p .peers
    nm -D --undefined-only "${wheel[@]}" | awk '$2 ~ /^_?Py/ && !seen[$2]++ { print "char " $2 "[1024];" }' |
        cc -shared -fPIC -x c - -o "$stubs"
    echo "-Wl,$PWD/${wheel[0]},$PWD/${wheel[1]},-rpath-link,$PWD/${wheel[0]%/*}.libs;$stubs"
}

# Unpacks the source package of a pinned peer into .peers, and prints its folder.
peer_source() {
    local pin folder
    pin=$(grep -i "^${1/_/.}==" scripts/requirements.txt)
    folder=.peers/$1-${pin#*==}
    if [[ ! -d $folder ]]; then
        pip download -q --no-deps --no-binary "$1" -d .peers "$pin" >&2
        tar -C .peers -xf "$folder.tar.gz"
    fi
    echo "$folder"
}

# Builds FMM3D with its vectorised kernels in a folder of its source, for the processor that -march names.
build_fmm3d() {
    local folder=$1 flags="-fPIC -O3 -march=$2 -funroll-loops"
    [[ -f $folder/lib/libfmm3d.so ]] && return
    # These are the makefile's own flags, but for the processor and -fno-gnu-unique. Without that, two builds in one
    # process would share the static data of their templates.
    make -s -C "$folder" lib FAST_KER=ON OMP=OFF \
        FFLAGS="$flags -std=legacy -w" CXXFLAGS="$flags -std=c++11 -DSCTL_PROFILE=-1 -fno-gnu-unique" >&2
}

# Builds FMM3D for this processor, and zetatrap's callback on it.
need_fast_fmm3d() {
    local folder
    need_packages gfortran g++ make
    folder=$(peer_source fmm3dpy)
    build_fmm3d "$folder" native
    cc -O2 -shared -fPIC -Iinclude fmm3d/zetatrap_fmm3d.c -o .peers/zetatrap_fmm3d.so \
        -L"$folder/lib" -Wl,-rpath,"$PWD/$folder/lib" -lfmm3d -lm
}

# Builds FMM3D for AVX2, in a second copy of its source under .peers/avx2.
need_avx2_fmm3d() {
    local native folder
    need_packages gfortran g++ make
    native=$(peer_source fmm3dpy)
    folder=.peers/avx2/${native##*/}
    mkdir -p .peers/avx2
    [[ -d $folder ]] || tar -C .peers/avx2 -xf "$native.tar.gz"
    build_fmm3d "$folder" x86-64-v3
}

# Builds benches/biest.cpp into a folder, for the processor that -march names.
build_biest() {
    local program=$1/biest sources half=()
    [[ $program -nt benches/biest.cpp ]] && return
    need_packages g++ libfftw3-dev libopenblas-dev
    sources=$(peer_source virtual_casing)/extern
    # The options of BIEST's own release build, which turns half precision off where the compiler has it.
    c++ -mno-avx512fp16 -E -x c++ /dev/null >/dev/null 2>&1 && half=(-mno-avx512fp16)
    # GCC 12 takes the undefined lanes in its own AVX-512 intrinsics for uninitialised values.
    c++ "${half[@]}" -std=c++17 -O3 -march="$2" -fopenmp -Wall -Wextra -Werror -Wno-maybe-uninitialized \
        -DNDEBUG -DSCTL_GLOBAL_MEM_BUFF=0 -DSCTL_HAVE_{BLAS,LAPACK,FFTW,LIBMVEC} \
        -isystem "$sources/SCTL/include" -isystem "$sources/BIEST/include" benches/biest.cpp -o "$program" \
        -lopenblas -lfftw3 -lmvec -ldl
}
