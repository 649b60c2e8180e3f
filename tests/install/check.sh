#!/bin/sh
# Install, use the result as a stranger would, and uninstall. Run by `make test-install` and `make test-dist`.
#
# Usage: check.sh [TARBALL | GIT-URL]. With an argument, the sources come from there, are built and quickly
# tested in a scratch folder, and are deleted before the installation is used. Without, they are this checkout.
#
# MAKE carries the options of the build. If REFERENCE_BLAS is set, it lists the folders of the BLAS and the
# LAPACK that must be used. OPENMP_RUNTIME names the library that must be loaded, or is "none".
set -eu
. tests/support/steps.sh

origin=${1:-}
checkout=$PWD
prefix=$scratch/prefix
export PKG_CONFIG_PATH="$prefix/lib/pkgconfig"
unset LD_LIBRARY_PATH
[ -z "${REFERENCE_BLAS:-}" ] || export LIBRARY_PATH="$REFERENCE_BLAS" LD_LIBRARY_PATH="$REFERENCE_BLAS"

fetch() {
    case $origin in
    *://*) git clone "$origin" "$scratch/sources" ;;
    *) mkdir "$scratch/sources" && tar -xzf "$origin" -C "$scratch/sources" --strip-components=1 ;;
    esac && cd "$scratch/sources"
}

run_quick_tests() {
    $MAKE build/tests/unit UNIT_FOLDERS="$QUICK_TESTS" && build/tests/unit
}

# The compiler's command and pkg-config's flags are lists of words, so they stay unquoted.
build_and_run() {
    $1 -Wall -Wextra -Werror cross.c -x none $(pkg-config $2 --cflags --libs dgmesh-bicgqoi) -o cross &&
        ./cross cross.msh && [ "$(ldd cross | grep -c "=> $prefix/")" = "$3" ]
}

build_with_cmake() {
    cmake -S . -B cmake && MAKEFLAGS='' cmake --build cmake && cmake/cross cross.msh
}

run_programs() {
    printf '%%%%MatrixMarket matrix array real general\n1 1\n4\n' | "$prefix/bin/bicgqoi" - | grep ' 0.25$' &&
        "$prefix/bin/dgmesh" cross.ini --set adapt.tolerance=1e-3 &&
        ldd "$prefix/bin/dgmesh" | tee loaded | grep "libdgmesh.so.* $prefix/" &&
        test -s "$prefix/share/man/man1/bicgqoi.1" && test -s "$prefix/share/man/man1/dgmesh.1"
}

loads_reference_blas() {
    cat loaded && grep "libblas.* => ${REFERENCE_BLAS%:*}/" loaded &&
        grep "liblapack.* => ${REFERENCE_BLAS#*:}/" loaded && ! grep -e openblas -e blis -e mkl loaded
}

needs_openmp_runtime() {
    found=$(objdump -p "$prefix/lib/libbicgqoi.so" "$prefix/lib/libdgmesh.so" | grep -o 'lib[a-z]*omp' | sort -u)
    echo "found: $found" && [ "${found:-none}" = "$OPENMP_RUNTIME" ]
}

exports_are_prefixed() {
    nm -g --defined-only "$prefix"/lib/*.a > symbols && nm -D --defined-only "$prefix"/lib/*.so >> symbols &&
        ! awk 'NF == 3 && $2 != "A" && $3 !~ /^(bicgqoi|dgmesh)_/' symbols | grep .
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

[ -z "$origin" ] || step "fetch $origin" fetch
step 'install' $MAKE install PREFIX="$prefix" DESTDIR=
[ -z "$origin" ] || step 'the quick tests pass' run_quick_tests
mkdir "$scratch/user"
cp examples/cross.c examples/problems/cross.* tests/install/CMakeLists.txt "$scratch/user"
cd "$scratch/user"
rm -rf "$scratch/sources"

step 'the programs run from the prefix' run_programs
[ -z "${REFERENCE_BLAS:-}" ] || step 'the reference BLAS is loaded' loads_reference_blas
[ -z "${OPENMP_RUNTIME:-}" ] || step "the OpenMP runtime is $OPENMP_RUNTIME" needs_openmp_runtime
step 'only prefixed symbols are exported' exports_are_prefixed
step 'C, shared' build_and_run "$CC -std=c99" '' 3
step 'C++, shared' build_and_run "$CXX -std=c++11 -x c++" '' 3
step 'CMake' build_with_cmake
mkdir hidden
mv "$prefix"/lib/*.so* hidden
step 'C, static' build_and_run "$CC -std=c99" --static 0
step 'C++, static' build_and_run "$CXX -std=c++11 -x c++" --static 0
mv hidden/* "$prefix/lib"

cd "$checkout"
if [ -z "$origin" ]; then
    step 'uninstall' uninstall_leaves_nothing "$prefix" PREFIX="$prefix" DESTDIR=
    step 'DESTDIR' stage_for_a_package
fi
