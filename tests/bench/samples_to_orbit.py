"""leo-samples.toml, piped through the receiver and the orbit determination, against its truth."""

import argparse
import csv
import json
import math
import re
import statistics
import subprocess
import time
from collections import defaultdict
from datetime import datetime
from pathlib import Path

SCENARIO = Path(__file__).resolve().parents[2] / "data/scenarios/leo-samples.toml"
REVOLUTION_S = 5700
L1_M, L2_M = 299792458 / 1575.42e6, 299792458 / 1227.6e6
# The least that a slip does to L1 minus L2, unless it is as odd a pair as 4 and 3 cycles: a cycle on both.
SLIP_M = 0.9 * (L2_M - L1_M)
ALMANAC_S = 800

# For each satellite and second since the start: L1 minus L2 in metres, if it has both, and whether either is flagged.
Tracks = dict[str, dict[int, tuple[float | None, bool]]]


def read_tracks(rinex: Path, start: datetime) -> Tracks:
    tracks: Tracks = defaultdict(dict)
    header, _, body = rinex.read_text().partition("END OF HEADER")
    types = re.findall(r"^G +\d+ (.*)SYS / # / OBS TYPES", header, re.MULTILINE)[0].split()
    columns = [3 + 16 * types.index(phase) for phase in ("L1C", "L2L")]
    for line in body.splitlines():
        if line.startswith(">"):
            second = round((datetime.strptime(line[2:21], "%Y %m %d %H %M %S") - start).total_seconds())
        elif line.startswith("G"):
            l1, l2 = (line[column : column + 15].ljust(15) for column in columns)
            both = l1[:14].strip() and l2[:14].strip()
            difference_m = float(l1[:14]) * L1_M - float(l2[:14]) * L2_M if both else None
            tracks[line[:3]][second] = difference_m, "1" in (l1[14], l2[14])
    return tracks


def count_slips(tracks: Tracks) -> tuple[int, int]:
    """Flagged ones within a pass, and steps without a flag."""
    flagged = unflagged = 0
    for track in tracks.values():
        arc: list[float] = []
        last_phase_s = -math.inf
        for second, (difference_m, lost) in track.items():
            flagged += lost and second - last_phase_s < 30
            if difference_m is None or lost or second - 1 not in track:
                arc = []
            if difference_m is not None:
                arc.append(difference_m)
                last_phase_s = second
            if len(arc) >= 3 and abs(arc[-1] - 2 * arc[-2] + arc[-3]) > SLIP_M:
                unflagged += 1
                arc = arc[-1:]
    return flagged, unflagged


def rising_delays_s(tracks: Tracks, events: Path, start: datetime) -> list[tuple[int, int]]:
    """When each satellite rose, and how much later it gave its first observation."""
    delays = []
    with events.open() as file:
        for event in csv.DictReader(file):
            rose_s = round((datetime.fromisoformat(event["time_gps"]) - start).total_seconds())
            later = [second for second in tracks[event["satellite"]] if second >= rose_s]
            if event["event"] == "lock" and event["code"].endswith("1C") and rose_s > 60 and later:
                delays.append((rose_s, later[0] - rose_s))
    return delays


def chain(options: argparse.Namespace, scratch: Path, duration_s: int | None) -> None:
    text = SCENARIO.read_text() + "\n[observations] # only to learn when the satellites rise\ninterval_s = 1\n"
    if duration_s:
        text = re.sub(r"duration_s = \d+", f"duration_s = {duration_s}", text)
    (scratch / "scenario.toml").write_text(text)
    start = datetime.fromisoformat(re.findall(r"start_gps = (\S+)", text)[0])

    def perigee(arguments: str) -> bytes:
        command = "set -o pipefail; " + arguments.replace("perigee", f"'{options.perigee}'")
        return subprocess.run(["bash", "-c", command], cwd=scratch, check=True, stdout=subprocess.PIPE).stdout

    began_s = time.monotonic()
    perigee("perigee simulate scenario.toml --pipe -o sim | perigee receive - --dynamics orbit -o received")
    print(f"simulated and received in {time.monotonic() - began_s:.0f} s")
    for method in ("reduced-dynamic", "kinematic"):
        summary = json.loads(
            perigee(f"perigee orbit received/observations.rnx sim/products/* --method {method} --json -o orbit")
        )
        error_m = json.loads(perigee("perigee compare orbit/orbit.sp3 sim/truth.sp3 --json"))["rms_3d_m"]
        print(f"{method}: {100 * error_m:.2f} cm in 3D; slips that it saw: {summary['slips']}")

    tracks = read_tracks(scratch / "received/observations.rnx", start)
    pairs = sum(difference_m is not None for track in tracks.values() for difference_m, _ in track.values())
    print("in {} pairs of phases, slips flagged {}, unflagged {}".format(pairs, *count_slips(tracks)))
    rises = rising_delays_s(tracks, scratch / "sim/truth-events.csv", start)
    for name, known in (("before", False), ("after", True)):
        if delays := [delay for rose_s, delay in rises if (rose_s > ALMANAC_S) == known]:
            usual_s = statistics.median(delays)
            print(f"{len(delays)} rose {name} the almanac was in: taken after {usual_s} s, at most {max(delays)}")


def run(options: argparse.Namespace, scratch: Path) -> None:
    chain(options, scratch, None)


def revolution(options: argparse.Namespace, scratch: Path) -> None:
    chain(options, scratch, REVOLUTION_S)
