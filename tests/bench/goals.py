"""What several goals and sensitivities cost: goals.py DGMESH

Each time is that of the whole process on one thread, and the least of several runs taken in turns.
It fails if a target is missed.
"""
import shutil
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from curved import PROBLEMS, command, cube_mesh, race, report

PARAMETERS = "abcdefghij"


class Case(NamedTuple):
    name: str
    mesh: str
    equation: str  # with its conditions; it uses each of the parameters
    goals: list[str]
    tolerance: float  # relative, and the same for all goals


def point(place: str) -> str:
    return f"type = point\nat = {place}"


PLATE = """[equation]
diffusion = a + b*x^2/10 + c*y^2/10
reaction = d + e*x/4
source = f + g*x/4 + h*y/4
[boundary all]
dirichlet = (i*x + j*y)/10
"""

STREAM = """[equation]
diffusion = (a + b + c)/3000
velocity = d*y, -e*x
reaction = (f + g*x)/100
source = h/100
[boundary inlet]
dirichlet = i
[boundary wall]
dirichlet = j - 1
"""

MIXED = ["type = mean", "type = integral\nweight = 3 + x", "type = flux\nboundary = all\nweight = 3 + y"]

CASES = [
    Case("cross, four kinds", "cross", PLATE,
         ["type = mean\nregion = sensor", *MIXED[1:], point("-0.4, 0.3")], 1e-8),
    Case("cross, a point in each arm", "cross", PLATE,
         [point(place) for place in ("1.5, 0.1", "-1.5, 0.1", "0.1, 1.5", "0.1, -1.5")], 1e-8),
    Case("layers, four kinds", "layers", STREAM,
         ["type = outflow\nboundary = right", "type = mean", "type = mean\nboundary = bottom",
          point("3, 1")], 3e-6),
    Case("cube, four kinds", "cube", PLATE, [*MIXED, point("0.3, 0.4, 0.6")], 1e-4),
]


def time_case(program: str, folder: Path, case: Case) -> bool:
    def run_of(name: str, goals: list[str], settings: str = "") -> list[str]:
        problem = folder / f"{name}.ini"
        problem.write_text("\n".join([
            f"[mesh]\nfile = {case.mesh}.msh\n[parameters]", *(f"{each} = 1" for each in PARAMETERS),
            case.equation, *(f"[goal g{k}]\n{goal}" for k, goal in enumerate(goals)), ""]))
        return command(program, problem, f"degree=3 relative_tolerance={case.tolerance} {settings}")

    together, derived, *alone = race([
        run_of("together", case.goals),
        run_of("derived", case.goals, f"sensitivities={','.join(PARAMETERS)}"),
        *(run_of(f"alone{k}", [goal]) for k, goal in enumerate(case.goals))], 4)
    dearest = max(alone, key=lambda run: run[0])
    return all([report(case.name, "the dearest goal alone", [together, dearest], 2),
                report("with ten sensitivities of each", "without them", [derived, together], 1.3)])


def main(program: str) -> int:
    print("| Run | Seconds | Against | Seconds | Ratio | Target |")
    print("|---" * 6 + "|")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "cube.msh").write_text(cube_mesh())
        for mesh in ("cross.msh", "layers.msh"):
            shutil.copy(PROBLEMS / mesh, folder)
        return 0 if all([time_case(program, folder, case) for case in CASES]) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
