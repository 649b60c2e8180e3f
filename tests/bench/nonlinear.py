"""Bratu's problem to 1e-8, against its linearisation and against FEniCS: nonlinear.py DGMESH

Each time is the least of three runs on one thread, without the start of the process. FEniCS stops on the true
error, and dgmesh on its own estimate.
"""

import sys
from pathlib import Path

from adaptive import Result, fastest, run

REFERENCE = 0.797109062752
TOLERANCE = 1e-8
PEER = Path(__file__).parent / "peers" / "fenics_bratu.py"
PROBLEM = Path(__file__).parents[2] / "examples" / "problems" / "ignition.ini"
LINEARISED = ("equation.source=lambda", "equation.reaction=-lambda")


def ours(program: str, label: str, *settings: str) -> Result:
    options = [word for setting in settings for word in ("--set", setting)]
    result = fastest([run([program, str(PROBLEM), "--json", *options], label, 1) for _ in range(3)])
    if LINEARISED[0] not in settings and abs(result["goal"] - REFERENCE) > TOLERANCE:
        sys.exit(f"dgmesh missed {TOLERANCE} with {settings}")
    return result


def peer(degree: int) -> Result:
    mesh = str(PROBLEM.with_suffix(".msh"))
    return fastest([run([sys.executable, str(PEER), mesh, str(degree), str(TOLERANCE), str(theta)],
                        f"P{degree}, theta {theta}", 1) for theta in (0.7, 0.9, 0.99)])


def main(program: str) -> None:
    default = ours(program, "default")
    tuned = fastest([ours(program, f"P{degree}, `{refinement}`", f"adapt.degree={degree}",
                          f"adapt.refinement={refinement}")
                     for degree in range(3, 8) for refinement in ("h", "hp")])
    peers = [peer(degree) for degree in (3, 4, 5, 6)]
    print("| Run | Setting | Unknowns | Seconds | Over the first |")
    print("|---" * 5 + "|")
    for name, result in (("dgmesh", default), ("Linearised at u = 0", ours(program, "default", *LINEARISED)),
                         ("dgmesh at its best", tuned), ("FEniCS at the same degree", peers[0]),
                         ("FEniCS at its best", fastest(peers))):
        print(f"| {name} | {result['label']} | {result['dofs']:,} | {result['seconds']:.3f} "
              f"| {result['seconds'] / default['seconds']:.2f} |")


if __name__ == "__main__":
    main(sys.argv[1])
