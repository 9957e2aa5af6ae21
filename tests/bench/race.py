"""Runs programs in turn on the same work, and prints their CPU times as ratios."""

import os
import statistics
import subprocess
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path


@dataclass
class Entrant:
    name: str
    command: list[str]
    # A run that ends without a position has not done the work, and its time means nothing.
    has_fix: Callable[[Path], bool]


def has_solution(folder: Path) -> bool:
    path = folder / "solution.csv"
    return path.exists() and len(path.read_text().splitlines()) > 1


def measure(entrant: Entrant) -> tuple[float, float, bool]:
    """CPU seconds, peak megabytes, and whether it found a position."""
    with tempfile.TemporaryDirectory() as folder:
        quiet = subprocess.DEVNULL
        process = subprocess.Popen(entrant.command, cwd=folder, stdin=quiet, stdout=quiet, stderr=quiet)
        _, _, usage = os.wait4(process.pid, 0)
        return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, entrant.has_fix(Path(folder))


def race(entrants: list[Entrant], rounds: int, outcome: str = "runs with a fix") -> None:
    """Round by round, so that a change in the machine's load falls on all alike. Ratios are to the first."""
    results = [[measure(entrant) for entrant in entrants] for _ in range(rounds)]
    ours_s = statistics.median(runs[0][0] for runs in results)
    print(f"{'program':<32}{'CPU s':>8}{'ratio':>8}{'peak MB':>9}  {outcome}")
    for entrant, runs in zip(entrants, zip(*results, strict=True), strict=True):
        times_s, peaks_mb, fixes = zip(*runs, strict=True)
        cpu_s = statistics.median(times_s)
        print(f"{entrant.name:<32}{cpu_s:8.2f}{cpu_s / ours_s:8.2f}{max(peaks_mb):9.0f}  {sum(fixes)} of {len(fixes)}")
