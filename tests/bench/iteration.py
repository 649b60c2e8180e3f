#!/usr/bin/python3
"""Time an iteration of BiCG with block-ILU(0) against PETSc's: iteration.py LIBRARY SIPG_FOLDER [A.mtx]...

Both sides are timed alike: a whole solve of 40 iterations, without set-up, divided by 40. They take turns,
and each keeps its best round.
"""

import ctypes
import sys
from pathlib import Path
from typing import Any, Callable, NamedTuple

import numpy as np
import petsc_solve
import scipy.io
import scipy.sparse as sp
from petsc4py import PETSc

BICG = 1
MAX_MEMORY_RATIO = 2.2


class Case(NamedTuple):
    name: str
    matrix: Any
    b: Any
    c: Any
    block_size: int
    targets: tuple[float, float]
    rounds: int


def address(array: Any) -> ctypes.c_void_p:
    return ctypes.c_void_p(array.ctypes.data)


class OurSolver:
    """BiCG with block-ILU(0) and the default criterion, at a tolerance that it cannot meet."""

    def __init__(self, library: ctypes.CDLL, case: Case) -> None:
        self.library, self.case = library, case
        self.matrix, self.precond, self.solver = (ctypes.c_void_p() for _ in range(3))
        csr = case.matrix
        arrays = (csr.indptr.astype(np.int64), csr.indices.astype(np.int32), csr.data)
        self.call("matrix_from_csr", ctypes.byref(self.matrix), csr.shape[0], *map(address, arrays), 0)
        self.call("precond_block_ilu0", ctypes.byref(self.precond), self.matrix)
        self.call("solver_create", ctypes.byref(self.solver), self.matrix)
        self.call("solver_set_precond", self.solver, self.precond)
        self.call("solver_set_method", self.solver, BICG)
        self.call("solver_set_tolerance", self.solver, ctypes.c_double(0), ctypes.c_double(0))
        self.call("solver_set_max_iterations", self.solver, ctypes.c_int64(petsc_solve.ITERATIONS))

    def get(self, kind: Any, name: str, *arguments: Any) -> Any:
        function = getattr(self.library, "bicgqoi_" + name)
        function.restype = kind
        return function(*arguments)

    def call(self, name: str, *arguments: Any) -> None:
        if self.get(ctypes.c_int, name, *arguments) != 0:
            raise RuntimeError(self.get(ctypes.c_char_p, "error_message").decode())

    def seconds_per_iteration(self, threads: int) -> float:
        x, y = np.zeros_like(self.case.b), np.zeros_like(self.case.c)
        self.call("solver_set_threads", self.solver, threads)
        self.call("solve", self.solver, *map(address, (self.case.b, self.case.c, x, y)))
        seconds = self.get(ctypes.c_double, "solver_solve_seconds", self.solver)
        return float(seconds / self.get(ctypes.c_int64, "solver_iterations", self.solver))

    def memory_ratio(self) -> float:
        used = self.get(ctypes.c_int64, "matrix_bytes", self.matrix)
        used += self.get(ctypes.c_int64, "precond_bytes", self.precond)
        return float(used / self.case.matrix.data.nbytes)

    def close(self) -> None:
        for kind in ("solver", "precond", "matrix"):
            self.get(None, kind + "_destroy", getattr(self, kind))


def peer_timer(case: Case) -> Callable[[], float]:
    """The peer's own measurement, with the faster of its scalar and its block storage."""
    csr, size = case.matrix, case.block_size
    forms = [PETSc.Mat().createAIJ(csr.shape, csr=(csr.indptr, csr.indices, csr.data))]
    if size > 1:
        blocks = csr.tobsr((size, size))
        forms.append(PETSc.Mat().createBAIJ(csr.shape, size, nnz=int(np.diff(blocks.indptr).max())))
        for row in range(len(blocks.indptr) - 1):
            for k in range(blocks.indptr[row], blocks.indptr[row + 1]):
                forms[-1].setValuesBlocked([row], [blocks.indices[k]], blocks.data[k])
        forms[-1].assemble()
    b = PETSc.Vec().createWithArray(case.b)
    return lambda: float(min(petsc_solve.bicg_seconds_per_iteration(form, b) for form in forms))


def scalar_case(name: str, matrix: Any, rounds: int) -> Case:
    csr = sp.csr_matrix(matrix).sorted_indices()
    index = np.arange(1.0, csr.shape[0] + 1)
    b, c = 1 + np.sin(index) / 2, (1 + np.cos(2 * index) / 2) / len(index)
    return Case(name, csr, b, c, 1, (1.3, 2.2), rounds)


def sipg_case(folder: Path) -> Case:
    b, c = (scipy.io.mmread(folder / name).toarray().ravel() for name in ("b.mtx", "c.mtx"))
    return Case("P3 dG", sp.load_npz(folder / "A.npz"), b, c, petsc_solve.BLOCK, (4, 7), 3)


def stencil_case() -> Case:
    line = sp.diags([-1.1, 2.1, -1], [-1, 0, 1], shape=(100, 100))
    return scalar_case("7-point stencil", sp.kronsum(sp.kronsum(line, line), line), 2)


def report(figure: float, target: float, met: bool) -> str:
    return f"{figure:.2f}x (target {target:g}{'' if met else ', MISSED'})"


def run(library: ctypes.CDLL, case: Case) -> None:
    ours, peer = OurSolver(library, case), peer_timer(case)
    rounds = [(peer(), *map(ours.seconds_per_iteration, (1, 2))) for _ in range(case.rounds)]
    peer_best, *our_best = (min(column) for column in zip(*rounds))
    print(f"{case.name}, {case.matrix.shape[0]} unknowns: PETSc {1e3 * peer_best:.3g} ms an iteration")
    for label, seconds, target in zip(("one thread ", "two threads"), our_best, case.targets):
        speed = peer_best / seconds
        print(f"  {label} {1e3 * seconds:6.3g} ms, faster by {report(speed, target, speed >= target)}")
    if case.block_size > 1:
        met = ours.memory_ratio() <= MAX_MEMORY_RATIO
        print(f"  memory over that of the values: {report(ours.memory_ratio(), MAX_MEMORY_RATIO, met)}")
    ours.close()


def main(library_path: str, sipg_folder: str, *matrices: str) -> None:
    library = ctypes.CDLL(str(Path(library_path).resolve()))
    cases = [sipg_case(Path(sipg_folder)), stencil_case()]
    cases += [scalar_case(Path(path).name.split(".")[0], scipy.io.mmread(path), 20) for path in matrices]
    for case in cases:
        run(library, case)


if __name__ == "__main__":
    main(*sys.argv[1:])
