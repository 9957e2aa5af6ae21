"""Many channels on L1 and L5 at 24 Msps each: against real time, and on two threads against one."""

import argparse
import json
import os
import statistics
import subprocess
import time
from pathlib import Path

DURATION_S = 20
TWO_SYSTEMS = ["gps-l1ca", "gps-l5", "gal-e1", "gal-e5a"]
FIVE_SYSTEMS = [*TWO_SYSTEMS, "gps-l1c", "bds-b1c", "bds-b2a", "qzs-l1ca", "qzs-l1c", "qzs-l5", "navic-l5"]
SCENARIO = f"""version = 1
start_gps = 2024-03-01T12:00:58
duration_s = {DURATION_S}
signals = {FIVE_SYSTEMS}
[receiver]
elevation_mask_deg = 0
[receiver.site]
latitude_deg = 5.0
longitude_deg = 104.0
[[samples]]
rate_hz = 24e6
center_hz = 1575.42e6
[[samples]]
rate_hz = 24e6
center_hz = 1176.45e6
"""


def receive(perigee: Path, scratch: Path, signals: list[str], threads: int, copies: int = 1) -> tuple[float, float]:
    """Seconds until all copies are done, from a cold search on, and the channels locked in the mean."""
    flags = f"--nav sim/navigation.rnx --signals {','.join(signals)} --threads {threads} --json".split()
    command = [str(perigee), "receive", "sim/samples.sigmf-collection", *flags]
    # The disk is not what is timed.
    subprocess.run(["cat", *scratch.glob("sim/*.sigmf-data")], stdout=subprocess.DEVNULL, check=True)
    start_s = time.monotonic()
    running = [
        subprocess.Popen([*command, "-o", f"out{copy}"], cwd=scratch, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
        for copy in range(copies)
    ]
    summaries = [json.loads(process.communicate()[0]) for process in running]
    wall_s = time.monotonic() - start_s
    if any(process.returncode != 0 for process in running):
        raise SystemExit("error: the receiver found no position")
    return wall_s, sum(row["locked_s"] for row in summaries[0]["satellites"]) / DURATION_S


def run(options: argparse.Namespace, scratch: Path) -> None:
    (scratch / "scenario.toml").write_text(SCENARIO)
    subprocess.run(
        [options.perigee, "simulate", "scenario.toml", "-o", "sim"], cwd=scratch, check=True, capture_output=True
    )
    os.sync()
    # Two programs at once show what the machine's two cores can give at best.
    cases = [(TWO_SYSTEMS, 1, 1), (TWO_SYSTEMS, 2, 1), (TWO_SYSTEMS, 1, 2), (FIVE_SYSTEMS, 2, 1)]
    rounds = [[receive(options.perigee, scratch, *case) for case in cases] for _ in range(options.runs)]
    walls_s = [statistics.median(wall_s for wall_s, _ in runs) for runs in zip(*rounds, strict=True)]
    print(f"{'channels':>8}{'threads':>9}{'programs':>10}{'wall s':>8}{'times real time':>17}{'speed-up':>10}")
    for (signals, threads, copies), wall_s, (_, channels) in zip(cases, walls_s, rounds[0], strict=True):
        gain = f"{copies * walls_s[0] / wall_s:10.2f}" if signals is TWO_SYSTEMS else ""
        print(f"{channels:8.1f}{threads:9}{copies:10}{wall_s:8.2f}{DURATION_S / wall_s:17.2f}{gain}")
