"""Time and memory for ten times the unknowns, on one core: growth.py BICGQOI SMALL LARGE [SMALL LARGE]...

The growth is scaled to exactly ten times the unknowns. A run to a tighter tolerance checks each goal.
"""

import sys
from functools import partial
from pathlib import Path

import runs

ROUNDS, TOLERANCE, TIME_TARGET, MEMORY_TARGET = 5, 1e-8, 12, 11


def unknowns(folder: Path) -> int:
    with open(folder / "b.txt") as lines:
        return sum(1 for _ in lines)


def main(program: str, folders: list[Path]) -> None:
    runs.print_head("System", "Unknowns", "Seconds", "Iterations", "Growth of the time", "Of the memory")
    for pair in zip(folders[::2], folders[1::2]):
        small, large = results = runs.best_in_turns(
            ROUNDS, [partial(runs.run_ours, program, runs.system_files(folder), 1) for folder in pair])
        for folder, ours in zip(pair, results):
            goal = runs.run_ours(program, [*runs.system_files(folder), "--rtol", "1e-11"], 1).result["goal"]
            runs.check(folder.name, ours, goal, TOLERANCE * abs(goal))
        few, many = map(unknowns, pair)
        tenfold = 10 * few / many
        runs.print_row(pair[1].name, f"{few:,} and {many:,}", f"{small.seconds:.3g} and {large.seconds:.3g}",
                       f"{small.result['iterations']} and {large.result['iterations']}",
                       runs.at_most(tenfold * large.seconds / small.seconds, TIME_TARGET),
                       runs.at_most(tenfold * large.peak_bytes / small.peak_bytes, MEMORY_TARGET))
    runs.finish()


if __name__ == "__main__":
    main(sys.argv[1], [Path(word) for word in sys.argv[2:]])
