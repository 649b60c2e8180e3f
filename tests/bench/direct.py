#!/usr/bin/python3
"""The goal to 1e-10 by the multilevel preconditioner, against MUMPS.

Usage: direct.py BICGQOI SIPG_FOLDER ROUNDS SPEED_TARGET [MEMORY_TARGET]

Both times have the set-up in them and leave out reading the files. The two take turns, and each keeps its
best round. Peak memory is that of the whole process. The exit status is 1 if a target is missed.
"""

import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any, NamedTuple

TOLERANCE = 1e-10
PEER = Path(__file__).parent / "peers" / "petsc_solve.py"


class Run(NamedTuple):
    seconds: float
    gigabytes: float
    cpu_seconds: float
    result: dict[str, Any]


def run(command: list[Any], *timed: str) -> Run:
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        assert process.stdout
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode not in (0, 1) or not output:
        raise subprocess.CalledProcessError(process.returncode, command)
    result = json.loads(output)
    seconds = sum(result[key] for key in timed)
    return Run(seconds, usage.ru_maxrss / 2**20, usage.ru_utime + usage.ru_stime, result)


def run_peer(folder: Path) -> Run:
    return run([sys.executable, PEER, folder], "direct_seconds")


def run_ours(program: str, folder: Path, threads: int) -> Run:
    files = [folder / "A.mtx", "--rhs", folder / "b.mtx", "--goal", folder / "c.mtx"]
    files += ["--coarse", folder / "P.mtx"]
    options = ["--pc", "multilevel", "--tol", str(TOLERANCE), "--threads", str(threads), "--json"]
    return run([program, *files, *options], "setup_seconds", "solve_seconds")


def fastest(runs: tuple[Run, ...]) -> Run:
    return min(runs, key=lambda one: one.seconds)


def report(name: str, figure: float, target: float, met: bool) -> bool:
    print(f"  {name}: {figure:.3g} (target {target:g}{'' if met else ', MISSED'})")
    return met


def main(program: str, folder: Path, rounds: int, speed_target: float, memory_target: float | None) -> int:
    runs = [
        (run_peer(folder), run_ours(program, folder, 1), run_ours(program, folder, 2)) for _ in range(rounds)
    ]
    peer, *ours = (fastest(column) for column in zip(*runs))
    print(f"MUMPS: {peer.seconds:.3g} s, {peer.gigabytes:.3g} GB; {peer.cpu_seconds:.3g} CPU seconds in all")
    for label, one in zip(("one thread", "two threads"), ours):
        print(
            f"multilevel, {label}: {one.seconds:.3g} s ({one.result['setup_seconds']:.3g} s set-up, "
            f"{one.result['iterations']} iterations), {one.gigabytes:.3g} GB, "
            f"{peer.seconds / one.seconds:.3g}x"
        )
    gap = max(abs(one.result["goal"] - peer.result["goal"]) for one in ours)
    speed = peer.seconds / min(one.seconds for one in ours)
    met = [
        report("difference of the goals", gap, TOLERANCE, gap <= TOLERANCE),
        report("times faster", speed, speed_target, speed >= speed_target),
    ]
    for one in ours:
        if not one.result["converged"]:
            met.append(False)
            print(f"  MISSED: the solver does not vouch for the tolerance ({one.result['reason']})")
    if memory_target:
        share = max(one.gigabytes for one in ours) / peer.gigabytes
        met.append(report("share of the peer's memory", share, memory_target, share <= memory_target))
    return 0 if all(met) else 1


if __name__ == "__main__":
    memory = float(sys.argv[5]) if len(sys.argv) > 5 else None
    sys.exit(main(sys.argv[1], Path(sys.argv[2]), int(sys.argv[3]), float(sys.argv[4]), memory))
