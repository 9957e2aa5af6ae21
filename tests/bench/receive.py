"""Times Perigee beside PocketSDR and gnss-sdr on the ground recording, unpacked to int8.

Perigee starts cold and searches the whole sky. The others are told the 18 satellites.
"""

import argparse
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

RECORDING = "data/independent/ground_gps_galileo_4Msps.ci1"
GPS = [7, 8, 10, 13, 15, 16, 18, 20, 21, 26, 27]
GALILEO = [5, 9, 13, 15, 21, 27, 30]


@dataclass
class Receiver:
    name: str
    command: list[str]
    # A run that ends without a position has not done the work, and its time means nothing.
    has_fix: Callable[[Path], bool]


def unpack(packed: Path, unpacked: Path) -> None:
    levels = [bytes(255 if byte & (128 >> bit) else 1 for bit in range(8)) for byte in range(256)]
    with packed.open("rb") as source, unpacked.open("wb") as target:
        while block := source.read(1 << 14):
            target.write(b"".join(levels[byte] for byte in block))


def has_nmea_fix(folder: Path) -> bool:
    path = folder / "fix.nmea"
    lines = path.read_text().splitlines() if path.exists() else []
    return any("GGA," in line and line.split(",")[2] for line in lines)


def perigee(program: Path, samples: Path, threads: int) -> Receiver:
    flags = f"--format ci8 --rate 4M --threads {threads} -o .".split()
    return Receiver(
        f"Perigee, --threads {threads}",
        [str(program), "receive", str(samples), *flags],
        lambda folder: len((folder / "solution.csv").read_text().splitlines()) > 1,
    )


def pocket_sdr(program: Path, samples: Path, pace: float) -> Receiver:
    gps, galileo = (",".join(map(str, prns)) for prns in (GPS, GALILEO))
    flags = (
        f"-sig L1CA -prn {gps} -sig E1B -prn {galileo} -fmt CS8 -f 4 -fo 1575.42 -ti 0 -tscale {pace} -nmea fix.nmea"
    )
    return Receiver("PocketSDR", [str(program), *flags.split(), str(samples)], has_nmea_fix)


def gnss_sdr(program: Path, samples: Path) -> Receiver:
    channels = [("1C", prn) for prn in GPS] + [("1B", prn) for prn in GALILEO]
    settings = [
        "[GNSS-SDR]",
        "GNSS-SDR.internal_fs_sps=4000000",
        "SignalSource.implementation=File_Signal_Source",
        f"SignalSource.filename={samples}",
        "SignalSource.item_type=ibyte",
        "SignalSource.sampling_frequency=4000000",
        "SignalConditioner.implementation=Signal_Conditioner",
        "DataTypeAdapter.implementation=Ibyte_To_Complex",
        "InputFilter.implementation=Pass_Through",
        "Resampler.implementation=Pass_Through",
        f"Channels_1C.count={len(GPS)}",
        f"Channels_1B.count={len(GALILEO)}",
        f"Channels.in_acquisition={len(channels)}",
        *(f"Channel{i}.signal={signal}\nChannel{i}.satellite={prn}" for i, (signal, prn) in enumerate(channels)),
        "Acquisition_1C.implementation=GPS_L1_CA_PCPS_Acquisition",
        "Acquisition_1C.coherent_integration_time_ms=4",
        "Acquisition_1B.implementation=Galileo_E1_PCPS_Ambiguous_Acquisition",
        *(
            f"Acquisition_{s}.{key}"
            for s in ("1C", "1B")
            for key in ("pfa=1e-4", "doppler_max=5000", "doppler_step=50")
        ),
        "Tracking_1C.implementation=GPS_L1_CA_DLL_PLL_Tracking",
        "Tracking_1C.pll_bw_hz=35",
        "Tracking_1B.implementation=Galileo_E1_DLL_PLL_VEML_Tracking",
        "Tracking_1B.pll_bw_hz=20",
        # Its default of ten seconds would leave too little of the recording for an ephemeris.
        *(f"Tracking_{signal}.pull_in_time_s=2" for signal in ("1C", "1B")),
        "TelemetryDecoder_1C.implementation=GPS_L1_CA_Telemetry_Decoder",
        "TelemetryDecoder_1B.implementation=Galileo_E1B_Telemetry_Decoder",
        "Observables.implementation=Hybrid_Observables",
        "PVT.implementation=RTKLIB_PVT",
        "PVT.positioning_mode=Single",
        "PVT.output_rate_ms=1000",
        "PVT.nmea_dump_filename=fix.nmea",
        "PVT.flag_rtcm_server=false",
    ]
    config = samples.with_suffix(".conf")
    config.write_text("\n".join(settings) + "\n")
    return Receiver(
        "gnss-sdr", [str(program), f"--config_file={config}", "--log_dir=.", "--keyboard=false"], has_nmea_fix
    )


def measure(receiver: Receiver) -> tuple[float, float, bool]:
    """CPU seconds, peak megabytes, and whether it found a position."""
    with tempfile.TemporaryDirectory() as folder:
        quiet = subprocess.DEVNULL
        process = subprocess.Popen(receiver.command, cwd=folder, stdin=quiet, stdout=quiet, stderr=quiet)
        _, _, usage = os.wait4(process.pid, 0)
        return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, receiver.has_fix(Path(folder))


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument("--perigee", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument("--data", type=Path, default=os.environ.get("PERIGEE_TEST_DATA"), help="the test data folder")
    parser.add_argument("--pocket-trk", type=Path, help="PocketSDR's pocket_trk, built elsewhere")
    parser.add_argument("--pace", type=float, default=3, help="its -tscale; too high a pace makes it drop samples")
    parser.add_argument("--gnss-sdr", type=Path, default=shutil.which("gnss-sdr"), help="default: the one on PATH")
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    if options.data is None or not (options.data / RECORDING).exists():
        sys.exit(f"error: {RECORDING} was not found; name the test data folder with --data")

    with tempfile.TemporaryDirectory() as folder:
        samples = Path(folder) / "ground.ci8"
        unpack(options.data / RECORDING, samples)
        receivers = [perigee(options.perigee.resolve(), samples, threads) for threads in (1, 2)]
        if options.pocket_trk:
            receivers.append(pocket_sdr(options.pocket_trk.resolve(), samples, options.pace))
        if options.gnss_sdr:
            receivers.append(gnss_sdr(options.gnss_sdr.resolve(), samples))
        # Round by round, so that a change in the machine's load falls on all alike.
        rounds = [[measure(receiver) for receiver in receivers] for _ in range(options.runs)]

    ours_s = statistics.median(runs[0][0] for runs in rounds)
    print(f"{'receiver':<22}{'CPU s':>8}{'ratio':>8}{'peak MB':>9}  runs with a fix")
    for receiver, runs in zip(receivers, zip(*rounds, strict=True), strict=True):
        times_s, peaks_mb, fixes = zip(*runs, strict=True)
        cpu_s = statistics.median(times_s)
        print(f"{receiver.name:<22}{cpu_s:8.2f}{cpu_s / ours_s:8.2f}{max(peaks_mb):9.0f}  {sum(fixes)} of {len(fixes)}")


if __name__ == "__main__":
    main()
