"""Benchmarks on real data, beside each peer that is named or on PATH. `scripts/bench kernels` times the inner loops."""

import argparse
import os
import shutil
import sys
import tempfile
from pathlib import Path

import acquire
import calibrate
import channels
import integers
import interoperate
import multipath
import observations
import onboard
import orbit
import position
import receive
import samples_to_orbit
import scaling
import sensitivity_acquisition
import sensitivity_tracking
import simulate
import soak

BENCHMARKS = {
    "acquire": acquire.run,
    "sensitivity-acquisition": sensitivity_acquisition.run,
    "false-alarms": sensitivity_acquisition.false_alarms,
    "receive": receive.run,
    "steady": receive.steady,
    "channels": channels.run,
    "tracking": sensitivity_tracking.lock,
    "weak-starts": sensitivity_tracking.starts,
    "outages": sensitivity_tracking.outages,
    "multipath": multipath.run,
    "soak": soak.run,
    "faults": soak.faults,
    "position": position.run,
    "convergence": position.convergence,
    "simulate": simulate.run,
    "samples-to-orbit": samples_to_orbit.run,
    "revolution": samples_to_orbit.revolution,
    "interoperate": interoperate.run,
    "orbit": orbit.run,
    "orbit-accuracy": orbit.accuracy,
    "scaling": scaling.run,
    "calibrate": calibrate.gains,
    "calibrate-recovery": calibrate.recovery,
    "onboard": onboard.run,
    "onboard-accuracy": onboard.accuracy,
    "integers": integers.days,
    "integer-gains": integers.gains,
    "baseline": integers.baseline,
    "observations": observations.run,
    "observations-accuracy": observations.accuracy,
}
SPEED = ["acquire", "receive", "steady", "channels", "simulate", "position", "orbit"]


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument("benchmark", nargs="?", choices=BENCHMARKS, help=f"default: {', '.join(SPEED)}")
    parser.add_argument("--perigee", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument("--data", type=Path, default=os.environ.get("PERIGEE_TEST_DATA"), help="the test data folder")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--minutes", type=float, default=30, help="of the soak")
    parser.add_argument("--pocket-trk", type=Path, help="PocketSDR's pocket_trk, built elsewhere")
    parser.add_argument("--pocket-acq", type=Path, help="its pocket_acq, with any fftw_wisdom.txt beside it")
    parser.add_argument("--pace", type=float, default=3, help="its -tscale; too high a pace makes it drop samples")
    parser.add_argument("--gnss-sdr", type=Path, default=shutil.which("gnss-sdr"), help="default: the one on PATH")
    parser.add_argument("--crx2rnx", type=Path, default=shutil.which("crx2rnx"), help="default: the one on PATH")
    parser.add_argument("--gps-sdr-sim", type=Path, help="built in its own source folder")
    parser.add_argument("--cases", nargs="+", choices=interoperate.CASES, help="those of interoperate to run")
    parser.add_argument("--days", type=int, default=20, help="how many seeded days integers runs")
    options = parser.parse_args()
    if options.data is None or not (options.data / "data").is_dir():
        sys.exit("error: the test data was not found; name its folder with --data")
    options.data = options.data.resolve()
    for name in [options.benchmark] if options.benchmark else SPEED:
        if not options.benchmark:
            print(f"\n== {name}", flush=True)
        with tempfile.TemporaryDirectory() as scratch:
            BENCHMARKS[name](options, Path(scratch))


if __name__ == "__main__":
    main()
