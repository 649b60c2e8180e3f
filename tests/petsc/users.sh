#!/bin/sh
# The examples, the installed library and the refusal of a complex PETSc. Run by `make test-petsc`.
set -eu
. tests/support/steps.sh

# Usage: gives GOAL TOLERANCE RANKS PROGRAM [ARGUMENT...]. The program's last line starts with its goal.
gives() {
    goal=$1 tolerance=$2
    shift 2
    sh tests/petsc/mpirun.sh "$@" > "$scratch/output" || return 1
    cat "$scratch/output"
    tail -n 1 "$scratch/output" | awk -v goal="$goal" -v tolerance="$tolerance" \
        '{ near = $1 ~ /^[0-9]/ && ($1 - goal) ^ 2 <= (tolerance * goal) ^ 2 } END { exit !near }'
}

shows() {
    for text; do
        grep -F -e "$text" "$scratch/output" || return 1
    done
}

# Source and goal overlap by 3e-10 here. Unless BiCG moves its start, it takes twice the iterations.
near_breakdown_is_avoided() {
    sh tests/petsc/mpirun.sh 1 "$plume" -points 48 -ksp_bicgqoi_stop observed -ksp_max_it 60
}

plume=$BUILD/examples/petsc_plume
direct=$(sh tests/petsc/mpirun.sh 1 "$plume" -points 12 -ksp_type preonly -pc_type lu | cut -d ' ' -f 1)

step 'the plume on 4 ranks agrees with a direct solve' gives "$direct" 1e-8 4 "$plume" -points 12 \
    -pc_type bicgqoi -ksp_monitor_true_residual -ksp_bicgqoi_monitor -ksp_converged_reason -ksp_view
step 'the monitors and views of PETSc work' shows 'true resid norm' 'KSP Goal' 'converged due to CONVERGED_RTOL' \
    'method auto, criterion safe' 'block-ILU(0) on each rank'
step 'a source far from the goal costs no restart' near_breakdown_is_avoided
step 'the adaptive loop on 2 ranks finds the known goal' gives 0.035144253738789 3e-7 2 \
    "$BUILD/examples/petsc_partitioned"
step 'the benchmark runs' sh tests/petsc/mpirun.sh 1 "$BUILD/tests/petsc-bench" -points 10

# A configuration header stands in for a complex PETSc, which need not be installed.
mkdir "$scratch/complex"
printf '#define PETSC_USE_COMPLEX 1\n#define PETSC_USE_REAL_DOUBLE 1\n' > "$scratch/complex/petscconf.h"
printf 'Name: PETSc\nDescription: complex\nVersion: 3.18.0\nCflags: -I%s\n' "$scratch/complex" \
    > "$scratch/complex/PETSc.pc"

header_refuses_complex() {
    $MPICC -Iinclude -I"$scratch/complex" -E include/bicgqoi_petsc.h 2>&1 | grep 'error.*needs PETSc with real'
}

make_refuses_complex() {
    PKG_CONFIG_PATH=$scratch/complex MAKEFLAGS='' make test-petsc 2>&1 | grep 'built for complex numbers'
}

core_needs_neither() {
    readelf -d "$BUILD/lib/libbicgqoi.so" "$BUILD/lib/libdgmesh.so" > "$scratch/needs" &&
        ! grep -i -E 'NEEDED.*(petsc|mpi)' "$scratch/needs"
}

installed_library_works() {
    MAKEFLAGS='' make install BUILD="$BUILD" PREFIX="$scratch/prefix" DESTDIR= &&
        flags=$(PKG_CONFIG_PATH="$scratch/prefix/lib/pkgconfig:${PKG_CONFIG_PATH:-}" \
            pkg-config --cflags --libs bicgqoi-petsc) &&
        $MPICC -std=c99 examples/petsc/plume.c $flags -lm -o "$scratch/plume" &&
        ${MPICXX:-mpicxx} -std=c++11 -fsyntax-only -x c++ "$scratch/prefix/include/bicgqoi_petsc.h" $flags &&
        gives "$direct" 1e-8 2 "$scratch/plume" -points 12
}

step 'the header refuses a complex PETSc' header_refuses_complex
step 'make refuses a complex PETSc' make_refuses_complex
step 'the core links neither PETSc nor MPI' core_needs_neither
# A library built for the sanitizers cannot be linked into a plain program.
[ -n "$INSTRUMENT" ] || step 'the installed library works by pkg-config' installed_library_works
