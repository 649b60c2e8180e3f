"""What curved cells cost, and that straight ones cost no more than before: curved.py DGMESH DGMESH-1.0.0

Each time is that of the whole process on one thread, and the least of several runs taken in turns.
It fails if a target is missed.
"""
import itertools
import json
import math
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

PROBLEMS = Path(__file__).resolve().parents[2] / "examples" / "problems"
CAPACITANCE = 2 * math.pi * 2.25 * 8.8541878 / math.log(1.475 / 0.45)  # pF/m
REPEATS = 7

CUBE = """[mesh]
file = cube.msh
[equation]
diffusion = 1
source = 1
[boundary all]
dirichlet = 0
[goal]
type = mean
"""

# The problem and its settings. They name the refinement, whose default may differ between releases.
STRAIGHT = [
    ("cross", "refinement=h tolerance=1e-9"),
    ("cross", "refinement=hp tolerance=1e-11"),
    ("cross", "refinement=h method=asfem tolerance=1e-6"),
    ("cross", "refinement=h method=energy tolerance=3e-4"),
    ("layers", "refinement=h tolerance=1e-6"),
    ("layers", "refinement=anisotropic-hp tolerance=1e-9"),
    ("cube", "refinement=h tolerance=1e-6"),
]


def cube_mesh() -> str:
    """Six tetrahedra round the diagonal. Bit k of a vertex's number is its coordinate k."""
    nodes = [f"{i + 1} {i & 1} {i >> 1 & 1} {i >> 2}" for i in range(8)]
    cells = [f"{number} 4 2 1 1 1 {1 + a} {1 + a + b} 8"
             for number, (a, b) in enumerate(itertools.permutations((1, 2, 4), 2), start=1)]
    return "\n".join(["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes", "8", *nodes, "$EndNodes",
                      "$Elements", "6", *cells, "$EndElements", ""])


def command(program: str, problem: Path, settings: str) -> list[str]:
    options = [word for setting in settings.split() for word in ("--set", f"adapt.{setting}")]
    return [program, str(problem), "--json", "--quiet", "--threads", "1", *options]


def race(commands: list[list[str]], repeats: int = REPEATS) -> list[tuple[float, Any]]:
    """The least time of each command, and its result. The order alternates, as it may matter."""
    environment = dict(os.environ, OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    best: list[tuple[float, Any]] = [(math.inf, None)] * len(commands)
    for turn in range(repeats):
        for index, words in list(enumerate(commands))[::-1 if turn % 2 else 1]:
            start = time.perf_counter()
            done = subprocess.run(words, env=environment, capture_output=True, text=True, check=False)
            seconds = time.perf_counter() - start
            if done.returncode != 0:
                sys.exit(f"{' '.join(words)} did not converge: {done.stderr}")
            best[index] = (min(seconds, best[index][0]), json.loads(done.stdout))
    return best


def report(name: str, peer: str, pair: list[tuple[float, Any]], limit: float) -> bool:
    ratio = pair[0][0] / pair[1][0]
    verdict = "" if ratio <= limit else ", missed"
    print(f"| {name} | {pair[0][0]:.3f} | {peer} | {pair[1][0]:.3f} | {ratio:.2f} | {limit}{verdict} |",
          flush=True)
    return ratio <= limit


def time_coax(program: str, refinement: str) -> bool:
    settings = f"refinement={refinement} degree=3 tolerance="
    pair = race([command(program, PROBLEMS / "coax.ini", f"{settings}{1e-9 * CAPACITANCE}"),
                 command(program, PROBLEMS / "cross.ini", f"{settings}1e-10")])
    if abs(pair[0][1]["goal"] / CAPACITANCE - 1) > 1e-9:
        sys.exit(f"the capacitance {pair[0][1]['goal']} is wrong")
    return report(f"coax to a relative 1e-9, `{refinement}`", "cross to 1e-10", pair, 2)


def main(program: str, release: str) -> int:
    print("| Run | Seconds | Against | Seconds | Ratio | Target |")
    print("|---" * 6 + "|")
    met = [time_coax(program, refinement) for refinement in ("h", "hp")]
    with tempfile.TemporaryDirectory() as folder:
        cube = Path(folder) / "cube.ini"
        cube.write_text(CUBE)
        cube.with_suffix(".msh").write_text(cube_mesh())
        for name, settings in STRAIGHT:
            problem = cube if name == "cube" else PROBLEMS / f"{name}.ini"
            pair = race([command(each, problem, settings) for each in (program, release)])
            met.append(report(f"{name}, `{settings}`", "1.0.0", pair, 1.05))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], sys.argv[2]))
