"""Finite-volume systems to a relative 1e-8, against the best BoomerAMG: amg.py BICGQOI ROUNDS FOLDER...

The peer has an MPI rank on each core, solves only Ax = b, and is stopped by an oracle. A setting that takes
over one and a half times as long as its best is not run again.
"""

import os
import sys
from functools import partial
from pathlib import Path

import runs

TOLERANCE, TARGET, FAR_BEHIND = 1e-8, 2, 1.5
PEER = runs.PEERS / "petsc_amg.py"
MPIRUN = Path(__file__).parents[1] / "petsc" / "mpirun.sh"


def run_peer(folder: Path, cores: int, settings: list[str]) -> runs.Run:
    """Leaves in `settings`, which at first is empty for all, those that may yet be the best."""
    command = ["sh", MPIRUN, str(cores), sys.executable, PEER, folder, str(TOLERANCE), *settings]
    peer = runs.run(command, cores, "seconds")
    limit = FAR_BEHIND * peer.seconds
    settings[:] = [name for name, own in peer.result["runs"].items() if own["seconds"] <= limit]
    return peer


def main(program: str, rounds: int, folders: list[Path]) -> None:
    os.environ.update(DEDICATED="1", MPI_SECONDS="1800")
    runs.print_head("System", "Cores", "BoomerAMG, s", "Ours, s", "Times faster", "By")
    for folder in folders:
        for cores in runs.CORE_COUNTS:
            peer, ours = runs.best_in_turns(rounds, [
                partial(run_peer, folder, cores, []),
                partial(runs.run_ours, program, runs.system_files(folder), cores)])
            runs.check(folder.name, ours, peer.result["goal"], TOLERANCE * abs(peer.result["goal"]))
            runs.print_row(folder.name, cores, f"{peer.seconds:.3g}", f"{ours.seconds:.3g}",
                           runs.at_least(peer.seconds / ours.seconds, TARGET), runs.how(ours))
    runs.finish()


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), [Path(word) for word in sys.argv[3:]])
