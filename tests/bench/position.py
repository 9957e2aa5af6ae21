"""A day of float PPP at ESBC beside RTKLIB, on the same uncompressed files, and how fast PPP converges there."""

import argparse
import csv
import gzip
import math
import shutil
import statistics
import subprocess
import sys
from pathlib import Path

from race import Entrant, has_solution, race

DAY = "data/ground/esbc-2020-177"
ANTENNAS = "data/antex/igs14_assembled_2020-2021.atx.gz"
TRUTH_M = (3582104.7663, 532590.1777, 5232755.1382)


def uncompress(data: Path, scratch: Path, crx2rnx: Path | None) -> list[str]:
    if crx2rnx is None:
        sys.exit("error: RTKLIB cannot read Compact RINEX; install PyPI's hatanaka, or give --crx2rnx")
    for packed in [*(data / DAY).glob("*.gz"), data / ANTENNAS]:
        with gzip.open(packed) as source, (scratch / packed.stem).open("wb") as target:
            shutil.copyfileobj(source, target)
    subprocess.run([crx2rnx, next(scratch.glob("*.crx"))], check=True)
    return [str(file) for pattern in ("*MO.rnx", "*MN.rnx", "*.SP3", "*.CLK") for file in sorted(scratch.glob(pattern))]


def run(options: argparse.Namespace, scratch: Path) -> None:
    files = uncompress(options.data, scratch, options.crx2rnx)
    antennas = str(next(scratch.glob("*.atx")))
    ours = [str(options.perigee), "position", *files, antennas, "--systems", "GRE", "-o", "."]
    forward = [*ours, "--motion", "static", "--ambiguities", "float", "--forward"]

    config = scratch / "rnx2rtkp.conf"
    lines = (options.data / DAY / "rnx2rtkp.conf").read_text().splitlines()
    config.write_text(
        "".join(f"{line.split('=')[0]}={antennas}\n" if "antfile" in line else line + "\n" for line in lines)
    )
    entrants = [
        Entrant("Perigee, all frequencies", forward, has_solution),
        Entrant("Perigee, two frequencies", [*forward, "--frequencies", "2"], has_solution),
        Entrant("Perigee, smoothed with integers", [*ours, "--motion", "kinematic"], has_solution),
        Entrant(
            "rnx2rtkp, two frequencies",
            ["rnx2rtkp", "-k", str(config), "-o", "out.pos", *files],
            lambda folder: not (folder / "out.pos").read_text().splitlines()[-1].startswith("%"),
        ),
    ]
    race(entrants, options.runs)


def minutes_to_converge(solution: Path) -> float:
    """Until the 3D error is under 10 cm for good. Infinite if it never is."""
    with solution.open() as file:
        errors_m = [math.dist(TRUTH_M, [float(row[f"{axis}_m"]) for axis in "xyz"]) for row in csv.DictReader(file)]
    late = max((i + 1 for i, error_m in enumerate(errors_m) if error_m >= 0.1), default=0)
    return late / 2 if late < len(errors_m) else math.inf


def convergence(options: argparse.Namespace, scratch: Path) -> None:
    files = [*(options.data / DAY).glob("*.gz"), options.data / ANTENNAS]
    print("forward only, restarted every hour: minutes until the 3D error stays under 10 cm")
    for motion in ("static", "kinematic"):
        for ambiguities in ("float", "fixed"):
            minutes = []
            for hour in range(24):
                flags = (
                    f"--motion {motion} --ambiguities {ambiguities} --forward --from {hour:02}:00 --to {hour:02}:59:30"
                )
                command = [options.perigee, "position", *files, *flags.split(), "-o", scratch]
                subprocess.run(command, check=True, capture_output=True)
                minutes.append(minutes_to_converge(scratch / "solution.csv"))
            print(f"{motion:<10}{ambiguities:<6} median {statistics.median(minutes):5.1f}, worst {max(minutes):5.1f}")
