"""Mesh input shared by the FEniCS peers."""

from pathlib import Path

import dolfin as df
import meshio

CROSS_MESH = Path(__file__).resolve().parents[3] / "examples/problems/cross.msh"
SENSOR_WEIGHT = "x[0] > 1.2 && x[0] < 1.4 && x[1] > 0.2 && x[1] < 0.4 ? 25 : 0"

df.set_log_level(40)


def read_triangles(path: Path) -> df.Mesh:
    source = meshio.read(path, file_format="gmsh")
    cells = source.get_cells_type("triangle")
    mesh, editor = df.Mesh(), df.MeshEditor()
    editor.open(mesh, "triangle", 2, 2)
    editor.init_vertices(len(source.points))
    editor.init_cells(len(cells))
    for index, point in enumerate(source.points):
        editor.add_vertex(index, point[:2])
    for index, cell in enumerate(cells):
        editor.add_cell(index, cell)
    editor.close()
    mesh.order()
    return mesh


def sensor_weight(mesh: df.Mesh) -> df.Function:
    """The weight whose integral against u is the mean over the goal square."""
    return df.interpolate(df.Expression(SENSOR_WEIGHT, degree=0), df.FunctionSpace(mesh, "DG", 0))
