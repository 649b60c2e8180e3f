"""Bratu's problem as an expert would solve it in FEniCS: fenics_bratu.py MESH DEGREE TOLERANCE THETA

Conforming elements, and Newton's method from the last level's solution. A factorisation is kept for as long as
it contracts well, and also serves the adjoint. Cells are marked by the products of the two residual estimators.
It stops on the true error, and form compilation is not timed. Prints one JSON line.
"""

import json
import sys
import time
from pathlib import Path

import dolfin as df
import numpy as np
from fenics_common import read_triangles

REFERENCE = 0.797109062752
CENTRE = df.Point(0.5, 0.5)
df.parameters["form_compiler"]["cpp_optimize_flags"] = "-O3 -march=native"


def newton(u, wall, dx, tolerance):
    """Returns the solver of the last Jacobian."""
    space = u.function_space()
    w, v = df.TrialFunction(space), df.TestFunction(space)
    residual = df.Form((6 * df.exp(u) * v - df.inner(df.grad(u), df.grad(v))) * dx)
    jacobian = df.Form((df.inner(df.grad(w), df.grad(v)) - 6 * df.exp(u) * w * v) * dx)
    assembler = df.cpp.fem.SystemAssembler(jacobian, residual, [wall])
    matrix, b, step = df.PETScMatrix(), df.PETScVector(), u.vector().copy()
    solver, size, rate = None, np.inf, 1
    while True:
        assembler.assemble(b)
        if rate > 0.05:
            assembler.assemble(matrix)
            solver = df.LUSolver(matrix, "mumps")
            solver.parameters["symmetric"] = True
        solver.solve(step, b)
        u.vector().axpy(1, step)
        before, size = size, step.norm("linf")
        rate = size / before if np.isfinite(before) else size
        if size * rate <= tolerance / 10:
            return solver


def mark(mesh, u, z, dx, theta):
    cell = df.TestFunction(df.FunctionSpace(mesh, "DG", 0))
    h, n = df.CellDiameter(mesh), df.FacetNormal(mesh)
    primal, dual = (
        df.assemble(h**2 * (load + df.div(df.grad(w))) ** 2 * cell * dx
                    + df.avg(h) * df.jump(df.grad(w), n) ** 2 * df.avg(cell) * df.dS)[:]
        for load, w in ((6 * df.exp(u), u), (6 * df.exp(u) * z, z)))
    indicator = np.sqrt(np.abs(primal * dual))
    order = np.argsort(-indicator)
    count = np.searchsorted(np.cumsum(indicator[order]), theta * indicator.sum()) + 1
    marked = df.MeshFunction("bool", mesh, 2, False)
    marked.array()[order[:count]] = True
    return marked


def adapt(path, degree, tolerance, theta):
    mesh, last = read_triangles(path), None
    start = time.perf_counter()
    while True:
        space = df.FunctionSpace(mesh, "CG", degree)
        dx = df.dx(metadata={"quadrature_degree": 2 * degree + 2})
        wall, u, z = df.DirichletBC(space, 0.0, "on_boundary"), df.Function(space), df.Function(space)
        if last is not None:
            last.set_allow_extrapolation(True)
            u.interpolate(last)
        solver = newton(u, wall, dx, tolerance)
        error = REFERENCE - u(CENTRE)
        if abs(error) <= tolerance:
            return {"dofs": space.dim(), "error": error, "seconds": time.perf_counter() - start}
        c = z.vector().copy()
        df.PointSource(space, CENTRE, 1).apply(c)
        wall.apply(c)
        solver.solve(z.vector(), c)
        mesh, last = df.refine(mesh, mark(mesh, u, z, dx, theta)), u


if __name__ == "__main__":
    arguments = Path(sys.argv[1]), int(sys.argv[2]), float(sys.argv[3]), float(sys.argv[4])
    adapt(*arguments)  # compiles the forms
    print(json.dumps(min((adapt(*arguments) for _ in range(3)), key=lambda result: result["seconds"])))
