"""The goal of a dG system to 1e-10, against MUMPS: direct.py BICGQOI SIPG_FOLDER ROUNDS TARGET [PLAIN_TARGET]

The first target is for a run with --coarse, and the second for one without. Our memory is the peak of the
whole process, and the peer's is what MUMPS says it used, with one copy of the matrix.
"""

import sys
from functools import partial
from pathlib import Path

import runs

TOLERANCE = 1e-10


def main(program: str, folder: Path, rounds: int, targets: list[float]) -> None:
    plain = [*runs.system_files(folder), "--tol", str(TOLERANCE)]
    variants = list(zip(("--coarse", "none"), ([*plain, "--coarse", folder / "P.mtx"], plain), targets))
    peer_command = [sys.executable, runs.PEERS / "petsc_solve.py", folder, "direct"]
    runs.print_head("Cores", "Flag", "MUMPS, s", "Ours, s", "Times faster", "Share of the memory", "By")
    for cores in runs.CORE_COUNTS:
        peer, *results = runs.best_in_turns(rounds, [
            partial(runs.run, peer_command, cores, "direct_seconds"),
            *(partial(runs.run_ours, program, arguments, cores) for _, arguments, _ in variants)])
        for (flag, _, target), ours in zip(variants, results):
            runs.check(f"{folder.name} with {flag}", ours, peer.result["goal"], TOLERANCE)
            runs.print_row(cores, flag, f"{peer.seconds:.3g}", f"{ours.seconds:.3g}",
                           runs.at_least(peer.seconds / ours.seconds, target),
                           f"{ours.peak_bytes / peer.result['direct_bytes']:.2f}", runs.how(ours))
    runs.finish()


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]), int(sys.argv[3]), [float(word) for word in sys.argv[4:]])
