"""Default threads against one, on two cores of which one is busy: busy.py BICGQOI FOLDER...

The figure is the ratio of the medians, since the best run would hide the ones that had to wait.
"""

import os
import statistics
import subprocess
import sys
from pathlib import Path

import runs

ROUNDS, TOLERANCE, TARGET = 7, 1e-8, 1.3


def compare(program: str, folder: Path) -> None:
    files = runs.system_files(folder)
    variants = ([*files, "--threads", "1"], files)
    table = [[runs.run_ours(program, arguments, 2) for arguments in variants] for _ in range(ROUNDS)]
    goal = table[0][0].result["goal"]
    for _, ours in table:
        runs.check(folder.name, ours, goal, 2 * TOLERANCE * abs(goal))
        runs.check(f"{folder.name}, repeated", ours, table[0][1].result["goal"], 0)
    one, default = (statistics.median(run.seconds for run in column) for column in zip(*table))
    runs.print_row(folder.name, f"{one:.3g}", f"{default:.3g}", runs.at_most(default / one, TARGET))


def main(program: str, folders: list[Path]) -> None:
    if len(runs.CORES) < 2:
        print("The benchmark with a busy core needs two cores.")
        return
    runs.print_head("System", "One thread, s", "Default, s", "Ratio")
    with subprocess.Popen([sys.executable, "-c", "while True: pass"]) as rival:
        try:
            os.sched_setaffinity(rival.pid, runs.CORES[1:2])
            for folder in folders:
                compare(program, folder)
        finally:
            rival.kill()
    runs.finish()


if __name__ == "__main__":
    main(sys.argv[1], [Path(word) for word in sys.argv[2:]])
