#!/bin/sh
# Install, use the result as a stranger would, and uninstall. Run by `make test-install`.
set -eu

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
prefix=$scratch/prefix
log=$scratch/log
unset LD_LIBRARY_PATH
export PKG_CONFIG_PATH="$prefix/lib/pkgconfig"

step() {
    name=$1
    shift
    if "$@" > "$log" 2>&1; then
        echo "ok    $name"
    else
        cat "$log"
        echo "FAIL  $name"
        exit 1
    fi
}

# The compiler's command and pkg-config's flags are lists of words, so they stay unquoted.
build_and_run() {
    $1 -Wall -Wextra -Werror tests/install/user.c -x none $(pkg-config $2 --cflags --libs dgmesh-bicgqoi) \
        -o "$scratch/user" && "$scratch/user"
}

build_with_cmake() {
    cmake -S tests/install -B "$scratch/cmake" && MAKEFLAGS='' cmake --build "$scratch/cmake" && "$scratch/cmake/user"
}

run_programs() {
    printf '%%%%MatrixMarket matrix array real general\n1 1\n4\n' | "$prefix/bin/bicgqoi" - | grep ' 0.25$' &&
        "$prefix/bin/dgmesh" examples/problems/cross.ini --set adapt.tolerance=1e-3 &&
        ldd "$prefix/bin/dgmesh" | grep "libdgmesh.so.* $prefix/" &&
        test -s "$prefix/share/man/man1/bicgqoi.1" && test -s "$prefix/share/man/man1/dgmesh.1"
}

exports_are_prefixed() {
    nm -g --defined-only "$prefix"/lib/*.a > "$scratch/symbols" &&
        nm -D --defined-only "$prefix"/lib/*.so >> "$scratch/symbols" &&
        ! awk 'NF == 3 && $2 != "A" && $3 !~ /^(bicgqoi|dgmesh)_/' "$scratch/symbols" | grep .
}

uninstall_leaves_nothing() {
    folder=$1
    shift
    $MAKE uninstall "$@" && ! find "$folder" ! -type d | grep .
}

stage_for_a_package() {
    stage="$scratch/a stage"
    $MAKE install PREFIX=/usr DESTDIR="$stage" &&
        grep -x 'prefix=/usr' "$stage/usr/lib/pkgconfig/dgmesh.pc" &&
        ! grep -r -e "$scratch" -e rpath "$stage/usr/lib/pkgconfig" &&
        uninstall_leaves_nothing "$stage" PREFIX=/usr DESTDIR="$stage"
}

step 'install' $MAKE install PREFIX="$prefix" DESTDIR=
step 'the programs run from the prefix' run_programs
step 'only prefixed symbols are exported' exports_are_prefixed
step 'C, shared' build_and_run "$CC -std=c99" ''
step 'C++, shared' build_and_run "$CXX -std=c++11 -x c++" ''
step 'CMake' build_with_cmake
mkdir "$scratch/hidden"
mv "$prefix"/lib/*.so* "$scratch/hidden"
step 'C, static' build_and_run "$CC -std=c99" --static
step 'C++, static' build_and_run "$CXX -std=c++11 -x c++" --static
mv "$scratch"/hidden/* "$prefix/lib"
step 'uninstall' uninstall_leaves_nothing "$prefix" PREFIX="$prefix" DESTDIR=
step 'DESTDIR' stage_for_a_package
