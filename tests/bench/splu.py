"""Public matrices, star graphs and a shuffled grid, against SciPy's splu: splu.py BICGQOI FOLDER [A.mtx]...

Both have one core. The peer factors and solves once. FOLDER takes the files that are made here.
"""

import os
import sys
import time
from functools import partial
from pathlib import Path
from typing import Any, Iterator

import runs

ROUNDS, TOLERANCE, FACTOR, SLACK = 5, 1e-8, 3, 0.01

# Before SciPy's BLAS counts the cores.
os.sched_setaffinity(0, runs.CORES[:1])

import numpy as np  # noqa: E402
import scipy.io  # noqa: E402
import scipy.sparse as sp  # noqa: E402
from scipy.sparse.linalg import splu  # noqa: E402


def star(n: int, hub: int) -> Any:
    leaves = np.delete(np.arange(n), hub)
    spokes = sp.coo_matrix((np.ones(n - 1), (leaves, np.full(n - 1, hub))), (n, n))
    edges = spokes + spokes.T
    return sp.diags(np.asarray(edges.sum(axis=1)).ravel() + 0.01) - edges


def made_here(folder: Path) -> Iterator[Path]:
    line = sp.diags([-1.0, 2, -1], [-1, 0, 1], shape=(150, 150))
    shuffled = sp.kronsum(line, line).tocsr()[np.random.default_rng(1).permutation(150**2)]
    matrices = {"hub-first": star(80000, 0), "hub-last": star(80000, 79999), "shuffled": shuffled}
    for name, matrix in matrices.items():
        scipy.io.mmwrite(folder / f"{name}.mtx", matrix, precision=17)
        yield folder / f"{name}.mtx"


def run_peer(matrix: Any, b: Any) -> runs.Run:
    start = time.perf_counter()
    splu(matrix).solve(b)
    return runs.Run(time.perf_counter() - start, 0, {})


def reference_goal(matrix: Any, b: Any, c: Any) -> float:
    factors, extended, x = splu(matrix), matrix.astype(np.longdouble), np.zeros(len(b), np.longdouble)
    for _ in range(10):
        x += factors.solve((b - extended @ x).astype(float))
    return float(c @ x)


def compare(program: str, folder: Path, path: Path) -> None:
    matrix, name = sp.csc_matrix(scipy.io.mmread(path), dtype=float), path.name.split(".")[0]
    index = np.arange(1.0, matrix.shape[0] + 1)
    b, c = 1 + np.sin(index) / 2, (1 + np.cos(2 * index) / 2) / len(index)
    np.savetxt(folder / "b.txt", b, "%.17g")
    np.savetxt(folder / "c.txt", c, "%.17g")
    arguments = [path, "--rhs", folder / "b.txt", "--goal", folder / "c.txt"]
    peer, ours = runs.best_in_turns(ROUNDS, [partial(run_peer, matrix, b),
                                             partial(runs.run_ours, program, arguments, 1)])
    goal = reference_goal(matrix, b, c)
    runs.check(name, ours, goal, TOLERANCE * abs(goal))
    allowed = round(1e3 * (FACTOR * peer.seconds + SLACK), 1)
    runs.print_row(name, len(index), f"{1e3 * peer.seconds:.1f}", runs.at_most(1e3 * ours.seconds, allowed),
                   runs.how(ours))


def main(program: str, folder: Path, paths: list[Path]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    runs.print_head("Matrix", "Unknowns", "splu, ms", "Ours, ms", "By")
    for path in [*paths, *made_here(folder)]:
        compare(program, folder, path)
    runs.finish()


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]), [Path(word) for word in sys.argv[3:]])
