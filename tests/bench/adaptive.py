"""The whole adaptive job on the cross problem, against FEniCS: adaptive.py DGMESH

Each side runs over a range of settings, and its best time counts. FEniCS stops on the true error,
and dgmesh on its own estimate.
"""

import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

REFERENCE = 0.407617865152169
PEER = Path(__file__).parent / "peers" / "fenics_cross.py"
PROBLEM = Path(__file__).parents[2] / "examples" / "problems" / "cross.ini"

Result = dict[str, Any]


def run(command: list[str], label: str, threads: int) -> Result:
    environment = dict(os.environ, OMP_NUM_THREADS=str(threads), OPENBLAS_NUM_THREADS=str(threads))
    output = subprocess.run(command, env=environment, check=True, capture_output=True, text=True).stdout
    return dict(json.loads(output.splitlines()[-1] if command[0] == sys.executable else output), label=label)


def fastest(results: list[Result]) -> Result:
    return min(results, key=lambda result: float(result["seconds"]))


def best_peer(tolerance: float, degrees: range) -> Result:
    return fastest([run([sys.executable, str(PEER), str(degree), str(tolerance), str(theta)],
                        f"P{degree}, theta {theta}", 1)
                    for degree in degrees for theta in (0.9, 0.97, 0.99)])


def best_of_ours(program: str, tolerance: float, refinement: str, threads: int) -> Result:
    results = []
    for degree in [3, 4, 5] * 3:
        settings = {"degree": degree, "tolerance": tolerance, "refinement": refinement}
        options = [word for key, value in settings.items() for word in ("--set", f"adapt.{key}={value}")]
        result = run([program, str(PROBLEM), "--json", *options], f"P{degree}", threads)
        result["error"] = REFERENCE - result["goal"]
        if abs(result["error"]) > tolerance:
            sys.exit(f"dgmesh missed {tolerance} with {settings}")
        results.append(result)
    return fastest(results)


def print_row(tolerance: float, name: str, result: Result, peer: Result) -> None:
    print(f"| {tolerance:.0e} | {name} | {result['label']} | {result['dofs']:,} | {abs(result['error']):.0e} "
          f"| {result['seconds']:.2f} | {peer['seconds'] / result['seconds']:.1f} |", flush=True)


def main(program: str) -> None:
    print("| Tolerance | Code | Best setting | Unknowns | Error | Seconds | Speed-up |")
    print("|---|---|---|---|---|---|---|")
    for tolerance, refinement, degrees in ((1e-8, "h", range(4, 7)), (1e-10, "hp", range(5, 8))):
        peer = best_peer(tolerance, degrees)
        print_row(tolerance, "FEniCS", peer, peer)
        for threads in (1, 2):
            name = f"`{refinement}`, {threads} thread{'s' if threads > 1 else ''}"
            print_row(tolerance, name, best_of_ours(program, tolerance, refinement, threads), peer)


if __name__ == "__main__":
    main(sys.argv[1])
