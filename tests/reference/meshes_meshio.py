"""Print what meshio finds in a Gmsh file, as JSON: its top-dimensional cells and their signed measure."""

import json
import math
import sys

import meshio
import numpy


def main(path: str) -> None:
    mesh = meshio.read(path, "gmsh")
    dimension, kind = (3, "tetra") if "tetra" in mesh.cells_dict else (2, "triangle")
    corners = mesh.points[mesh.cells_dict[kind]][:, :, :dimension]
    measure = numpy.linalg.det(corners[:, 1:] - corners[:, :1]).sum() / math.factorial(dimension)
    print(json.dumps({"cells": len(corners), "vertices": len(mesh.points), "measure": measure}))


if __name__ == "__main__":
    main(sys.argv[1])
