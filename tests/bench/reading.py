"""Time `bicgqoi --info` against `wc -w` on one file: reading.py BICGQOI A.mtx

The runs alternate and the best of each counts. Ours is the whole program: reading, building the matrix, its
sums and the test for symmetry.
"""

import subprocess
import sys
import time
from pathlib import Path

RUNS = 5


def seconds_of(command: list[str]) -> float:
    start = time.perf_counter()
    subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
    return time.perf_counter() - start


def main(program: str, matrix: str) -> None:
    runs = [(seconds_of([program, "--info", matrix]), seconds_of(["wc", "-w", matrix])) for _ in range(RUNS)]
    ours, peer = min(run[0] for run in runs), min(run[1] for run in runs)
    megabytes = Path(matrix).stat().st_size / 1e6
    print(f"reading {megabytes:.0f} MB: {ours:.3f} s, {megabytes / ours:.0f} MB/s")
    print(f"wc -w: {peer:.3f} s; we take {ours / peer:.2f} times as long (target: at most 3, or 200 MB/s)")


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2])
