#!/bin/sh
# Usage: petsc-obstacle.sh PKG-CONFIG. Prints why libbicgqoi-petsc cannot be built, or nothing if it can.

if ! $1 --atleast-version=3.18 PETSc 2> /dev/null; then
    echo 'pkg-config finds no PETSc of version 3.18 or later (try make deps-petsc)'
    exit
fi
for flag in $($1 --cflags-only-I PETSc) "-I$($1 --variable=includedir PETSc)"; do
    configuration=${flag#-I}/petscconf.h
    [ -f "$configuration" ] || continue
    if grep -q 'define PETSC_USE_COMPLEX ' "$configuration"; then
        echo 'this PETSc is built for complex numbers, and a real one is needed'
    elif ! grep -q 'define PETSC_USE_REAL_DOUBLE ' "$configuration"; then
        echo 'this PETSc is not built for double precision'
    fi
    exit
done
echo 'the headers of PETSc are missing'
