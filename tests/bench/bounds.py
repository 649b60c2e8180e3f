"""What a guaranteed bound costs, against the default estimate at the same tolerance: bounds.py DGMESH DATA

Each time is that of the whole process on one thread.
It fails if a run does not converge, or if the default's goal is further from the interval than its tolerance.
"""
import json
import os
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

PROBLEMS = Path(__file__).resolve().parents[2] / "examples" / "problems"
TARGET = 3

CASES = [
    ("cross", "refinement=h tolerance=1e-10"),
    ("cross", "refinement=hp tolerance=1e-10"),
    ("fichera", "refinement=h tolerance=1e-4"),
    ("fichera", "refinement=hp tolerance=1e-4"),
]


def run(program: str, problem: Path, settings: str) -> tuple[float, dict[str, Any]]:
    flags = [word for setting in settings.split() for word in ("--set", f"adapt.{setting}")]
    start = time.perf_counter()
    output = subprocess.run([program, str(problem), "--json", *flags], check=True, capture_output=True,
                            env={**os.environ, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}).stdout
    return time.perf_counter() - start, json.loads(output)


def compare(program: str, problem: Path, settings: str) -> bool:
    plain, estimated = run(program, problem, settings)
    proved, bounded = run(program, problem, f"{settings} estimate=guaranteed")
    print(f"| {problem.stem} | {settings} | {estimated['dofs']} | {plain:.2f} | {bounded['dofs']} "
          f"| {proved:.2f} | {proved / plain:.1f}{'' if proved <= TARGET * plain else ', missed'} |",
          flush=True)
    goal = bounded["goals"][0]
    return bool(goal["lower"] - goal["tolerance"] <= estimated["goal"] <= goal["upper"] + goal["tolerance"])


def main() -> int:
    print("| Problem | Settings | Unknowns, default | Seconds | Unknowns, guaranteed | Seconds | Ratio |")
    print("|---|---|---|---|---|---|---|")
    files = {"cross": PROBLEMS / "cross.ini", "fichera": Path(sys.argv[2]) / "problems" / "fichera.ini"}
    return 0 if all([compare(sys.argv[1], files[name], settings) for name, settings in CASES]) else 1


if __name__ == "__main__":
    sys.exit(main())
