#!/bin/sh
# Usage: mpirun.sh RANKS PROGRAM [ARGUMENT...]. Runs it on this machine alone, and takes a hang for a failure.
set -eu
ranks=$1
shift
mpirun=${MPIRUN:-mpirun}
flags=

if $mpirun --version 2>&1 | grep -q 'Open MPI'; then
    # Shared memory only. Containers forbid one process to read another's, so messages go through a buffer.
    export OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_osc=sm OMPI_MCA_oob_tcp_if_include=lo \
        OMPI_MCA_btl_vader_single_copy_mechanism=none
    if [ "$(id -u)" = 0 ]; then
        flags=--allow-run-as-root
    fi
    # Open MPI counts cores, not hardware threads.
    if [ "$ranks" -gt "$(nproc)" ] || [ "$ranks" -gt "$(lscpu -p=core | grep -v '^#' | sort -u | wc -l)" ]; then
        flags="$flags --oversubscribe"
    fi
    # Tests share the machine with other jobs; a benchmark has it to itself.
    if [ -z "${DEDICATED:-}" ]; then
        flags="$flags --bind-to none --mca mpi_yield_when_idle 1"
    fi
fi

# MPI keeps memory to the end, which LeakSanitizer would report. The tests ask PETSc about its own.
export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 ASAN_OPTIONS="detect_leaks=0:${ASAN_OPTIONS:-}"
exec timeout --kill-after=5 "${MPI_SECONDS:-180}" $mpirun $flags -n "$ranks" "$@" < /dev/null
