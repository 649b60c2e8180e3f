"""What each method needs for the goal of the two example problems, on one thread.

Usage: methods.py DGMESH
"""
import json
import subprocess
import sys
from typing import Any

REFERENCES = {"cross": 0.407617865152169, "layers": 0.0740812096}

# The problem, the degree, the tolerance for the goal, and the methods that apply.
CASES = [
    ("cross", 2, 1e-5, ("dwr", "asfem", "energy")),
    ("cross", 3, 1e-7, ("dwr", "asfem", "energy")),
    ("layers", 2, 1e-3, ("dwr", "asfem")),
]


def run(program: str, problem: str, settings: dict[str, object]) -> Any:
    command = [program, f"examples/problems/{problem}.ini", "--json", "--threads", "1"]
    for key, value in settings.items():
        command += ["--set", f"{key}={value}"]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    if result.returncode > 1:
        sys.exit(result.stderr)
    return json.loads(result.stdout)


def cost(levels: list[Any]) -> str:
    return f"{levels[-1]['dofs']:.0f} | {sum(level['seconds'] for level in levels):.2f}"


def main(program: str) -> None:
    print("| Problem | Degree | Tolerance | Method | Reached, unknowns | s | Stopped, unknowns | s |")
    print("|---" * 8 + "|")
    for problem, degree, tolerance, methods in CASES:
        for method in methods:
            # energy has no estimate for the goal, so it runs to a fixed size.
            has_estimate = method != "energy"
            result = run(program, problem, {
                "adapt.method": method, "adapt.degree": degree, "adapt.refinement": "h",
                "adapt.tolerance": tolerance if has_estimate else 1e-12,
                "adapt.max_dofs": 300000 if has_estimate else 60000,
                "solver.method": "auto", "solver.stop": "safe"})
            levels = result["levels"]
            outside = [k for k, level in enumerate(levels)
                       if abs(level["goal"] - REFERENCES[problem]) > tolerance]
            first = max(outside, default=-1) + 1
            reached = cost(levels[:first + 1]) if first < len(levels) else "not reached |"
            stopped = cost(levels) if has_estimate and result["converged"] else "no |"
            print(f"| {problem} | {degree} | {tolerance:.0e} | `{method}` | {reached} | {stopped} |")


if __name__ == "__main__":
    main(sys.argv[1])
