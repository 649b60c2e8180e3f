#!/bin/sh
# Usage: run.sh PROGRAM [OPTION...]. The benchmark on 1 and on 2 ranks, and the ratio of our two times.
set -eu
results=$(mktemp)
trap 'rm -f "$results"' EXIT

for ranks in 1 2; do
    DEDICATED=1 MPI_SECONDS=${MPI_SECONDS:-1800} sh tests/petsc/mpirun.sh $ranks "$@" >> "$results"
done
cat "$results"
awk '$2 == "safe" { seconds[++n] = $6; iterations[n] = $3 }
     END { printf "\n2 ranks against 1: %.2f times faster, and %.2f times an iteration\n", seconds[1] / seconds[2],
                  seconds[1] / iterations[1] / (seconds[2] / iterations[2]) }' "$results"
