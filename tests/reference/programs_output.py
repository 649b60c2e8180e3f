"""Read what `dgmesh --output` writes with other people's readers: programs_output.py DGMESH FOLDER

The exact solution is a polynomial of the cells' degree, so every value in the VTU is known. Where VTK is
installed, it also interpolates between the nodes, which shows that they are in its order.
"""

import csv
import importlib.util
import json
import subprocess
import sys
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import meshio
import numpy as np

CORNERS = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]]


def exact(points: Any, degree: int) -> Any:
    return ((1 + points @ [1.0, 2.0, 3.0]) / 4) ** degree


def run(program: str, folder: Path, dimension: int, degree: int) -> Any:
    """Solve on two cells of opposite orientations, refined once."""
    points = CORNERS[: dimension + 1] + [[1.0, 1.0, dimension - 2.0]]
    cells = [list(range(dimension + 1)), list(range(1, dimension + 2))]
    mesh = meshio.Mesh(points, [("triangle" if dimension == 2 else "tetra", cells)])
    meshio.write(folder / "in.msh", mesh, file_format="gmsh22", binary=False)
    base = "((1 + x + 2*y + 3*z)/4)"
    laplacian = degree * (degree - 1) * (5 if dimension == 2 else 14) / 16
    problem = folder / "<a & 'b'>.ini"
    problem.write_text(
        f"[mesh]\nfile = in.msh\n[equation]\ndiffusion = 1\nsource = -{laplacian}*{base}^({degree} - 2)\n"
        f"[boundary all]\ndirichlet = {base}^{degree}\n[goal]\ntype = mean\n[solver]\npc = lu\n"
        f"[adapt]\ndegree = {degree}\nrefinement = uniform\nmax_levels = 2\ntolerance = 1e-300\n"
    )
    command = [program, str(problem), "--json", "--output", str(folder)]
    return json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=False).stdout)


def check_with_meshio(folder: Path, result: Any, dimension: int, degree: int) -> None:
    grid = meshio.read(folder / "solution.vtu")
    assert len(grid.points) == result["dofs"]
    assert np.allclose(grid.point_data["solution"], exact(grid.points, degree), rtol=0, atol=1e-8)
    assert grid.point_data["adjoint"].max() > 0
    assert (np.concatenate(grid.cell_data["degree"]) == degree).all()
    assert len(np.concatenate(grid.cell_data["indicator"])) == result["cells"]
    corners = grid.points[grid.cells[0].data[:, : dimension + 1], :dimension]
    assert (np.linalg.det(corners[:, 1:] - corners[:, :1]) > 0).all()
    blocks = meshio.read(folder / "adapted.msh").cells
    assert sum(len(block.data) for block in blocks if block.data.shape[1] == dimension + 1) == result["cells"]


def check_with_vtk(folder: Path, dimension: int, degree: int) -> None:
    reader = importlib.import_module("vtkmodules.vtkIOXML").vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(folder / "solution.vtu"))
    reader.Update()
    grid = reader.GetOutput()
    assert grid.GetNumberOfCells() > 0
    for index in range(grid.GetNumberOfCells()):
        cell = grid.GetCell(index)
        nodes = [cell.GetPointId(k) for k in range(cell.GetNumberOfPoints())]
        local, weights = [0.13, 0.29, 0.21 * (dimension - 2)], [0.0] * len(nodes)
        cell.InterpolateFunctions(local, weights)
        corners = np.array([grid.GetPoint(node) for node in nodes[: dimension + 1]])
        point = corners[0] + local[:dimension] @ (corners[1:] - corners[0])
        value = np.dot(weights, [grid.GetPointData().GetArray("solution").GetValue(node) for node in nodes])
        assert abs(value - exact(point, degree)) < 1e-7, (dimension, degree)


def check_table_and_pictures(folder: Path, result: Any) -> None:
    with open(folder / "levels.csv", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [float(row["goal"]) for row in rows] == [level["goal"] for level in result["levels"]]
    for name in ["convergence", "mesh", "solution", "adjoint"]:
        assert "<a & 'b'>.ini" in "".join(ElementTree.parse(folder / f"{name}.svg").getroot().itertext())


def main(program: str, folder: Path) -> None:
    for dimension, degree in [(2, 1), (2, 2), (2, 4), (2, 9), (3, 1), (3, 3), (3, 6)]:
        result = run(program, folder, dimension, degree)
        check_with_meshio(folder, result, dimension, degree)
        check_table_and_pictures(folder, result)
        if importlib.util.find_spec("vtkmodules"):
            check_with_vtk(folder, dimension, degree)


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
