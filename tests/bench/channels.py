"""Many channels on L1 and L5 at 24 Msps each, against real time."""

import argparse
import json
import subprocess
import time
from pathlib import Path

DURATION_S = 20
SIGNALS = ["gps-l1ca", "gps-l5", "gal-e1", "gal-e5a"]
SCENARIO = f"""version = 1
start_gps = 2024-03-01T12:00:58
duration_s = {DURATION_S}
signals = {SIGNALS}
[receiver]
elevation_mask_deg = 0
[receiver.site]
latitude_deg = 5.0
longitude_deg = 4.4
[[samples]]
rate_hz = 24e6
center_hz = 1575.42e6
[[samples]]
rate_hz = 24e6
center_hz = 1176.45e6
"""


def run(options: argparse.Namespace, scratch: Path) -> None:
    (scratch / "scenario.toml").write_text(SCENARIO)
    subprocess.run(
        [options.perigee, "simulate", "scenario.toml", "-o", "sim"], cwd=scratch, check=True, capture_output=True
    )
    print(f"{'threads':>7}{'channels':>10}{'wall s':>8}{'times real time':>17}{'fixes':>7}")
    for threads in (1, 2):
        flags = f"--nav sim/navigation.rnx --signals {','.join(SIGNALS)} --threads {threads} --json -o out".split()
        command = [options.perigee, "receive", "sim/samples.sigmf-collection", *flags]
        times_s = []
        for _ in range(options.runs):
            start_s = time.monotonic()
            summary = json.loads(subprocess.run(command, cwd=scratch, check=True, capture_output=True).stdout)
            times_s.append(time.monotonic() - start_s)
        wall_s = sorted(times_s)[len(times_s) // 2]
        channels = sum(row["locked_s"] for row in summary["satellites"]) / DURATION_S
        print(f"{threads:7}{channels:10.1f}{wall_s:8.2f}{DURATION_S / wall_s:17.2f}{summary['fixes']:7}")
