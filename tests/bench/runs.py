"""What the benchmarks of the program bicgqoi share: running it or a peer on so many cores, and reporting.

BENCH_FLAGS in the environment holds more flags for every run of bicgqoi. A missed target is reported; only a
wrong result makes the exit status 1.
"""

import json
import os
import shlex
import subprocess
import sys
from pathlib import Path
from typing import Any, Callable, Iterable, NamedTuple

PEERS = Path(__file__).parent / "peers"
CORES = sorted(os.sched_getaffinity(0))
CORE_COUNTS = (1, 2)[:len(CORES)]

wrong_results: list[str] = []


class Run(NamedTuple):
    seconds: float  # With the set-up, and without reading files.
    peak_bytes: int
    result: dict[str, Any]


def run(command: list[Any], cores: int, *timed: str) -> Run:
    """The program sees only that many cores, and no setting of its threads."""
    environment = {key: os.environ[key] for key in os.environ if not key.startswith(("OMP_", "OPENBLAS_"))}
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=environment,
                          preexec_fn=lambda: os.sched_setaffinity(0, CORES[:cores])) as process:
        assert process.stdout
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode not in (0, 1) or not output:
        raise subprocess.CalledProcessError(process.returncode, command)
    result = json.loads(output)
    return Run(sum(result[key] for key in timed), 1024 * usage.ru_maxrss, result)


def run_ours(program: str, arguments: list[Any], cores: int) -> Run:
    flags = shlex.split(os.environ.get("BENCH_FLAGS", ""))
    return run([program, *arguments, *flags, "--json"], cores, "setup_seconds", "solve_seconds")


def system_files(folder: Path) -> list[Any]:
    suffix = ".txt" if (folder / "b.txt").exists() else ".mtx"
    return [folder / "A.mtx", "--rhs", folder / f"b{suffix}", "--goal", folder / f"c{suffix}"]


def best_in_turns(rounds: int, contenders: Iterable[Callable[[], Run]]) -> list[Run]:
    """Turns expose them all to the same drift of the machine."""
    entrants = list(contenders)
    table = [[contender() for contender in entrants] for _ in range(rounds)]
    return [min((row[k] for row in table), key=lambda one: one.seconds) for k in range(len(entrants))]


def how(ours: Run) -> str:
    result = ours.result
    ending = "" if result["converged"] else f", NOT CONVERGED ({result['reason']})"
    return f"{result['preconditioner']}, {result['iterations']} iterations{ending}"


def at_least(figure: float, target: float) -> str:
    return f"{figure:.3g} (at least {target:g}{'' if figure >= target else ', MISSED'})"


def at_most(figure: float, target: float) -> str:
    return f"{figure:.4g} (at most {target:g}{'' if figure <= target else ', MISSED'})"


def check(name: str, ours: Run, reference: float, tolerance: float) -> None:
    """A result that does not claim the tolerance must still be within its own estimate."""
    result = ours.result
    estimate = float("inf") if result["error_estimate"] is None else result["error_estimate"]
    allowed = tolerance if result["converged"] else max(tolerance, estimate)
    if result["goal"] is None or abs(result["goal"] - reference) > allowed:
        wrong_results.append(f"WRONG: {name}: {result['goal']} for {reference} ± {allowed:.3g}")


def print_head(*titles: str) -> None:
    print_row(*titles)
    print("|---" * len(titles) + "|")


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def finish() -> None:
    sys.exit("\n".join(wrong_results) or 0)
