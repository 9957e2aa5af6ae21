"""PocketSDR on Perigee's samples of every signal: what it tracks and decodes, against what was sent.

It logs ephemerides only if it was built with $EPH switched on in `log_mask`, in its sdr_func.c.
"""

import argparse
import json
import math
import statistics
import subprocess
import sys
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

START = datetime(2024, 3, 1, 12, 0, 55)
SITE = (15.0, 105.0, 50.0)  # under QZSS, NavIC and the geostationary satellites
LIGHT_MPS = 299_792_458
# PocketSDR's L5 codes are wrong in as many chips as the XB advance, which is small for these.
GOOD_L5 = {"G01", "G02", "G03", "G04", "G07", "G10", "J02", "J10"}
# A pilot tells the time only to a whole period of its secondary code, which for the rest is 100 ms.
PILOT_PERIODS_S = {"L1CP": 18, "B1CP": 18, "L5Q": 0.02, "G3OCP": 0.01}

# Places in a RINEX record of the fields that PocketSDR logs, in its order. It logs the semi-major axis, not its root.
KEPLER_PLACES = [10, 8, 15, 13, 17, 6, 5, 18, 19, 16, 4, 7, 9, 12, 14, 11, None, 0, 1, 2]
GLONASS_PLACES = [3, 7, 11, 4, 8, 12, 5, 9, 13, 0, 1]
GLONASS_SCALES = [1e3] * 9 + [-1, 1]


@dataclass
class Case:
    center_mhz: float
    rate_mhz: float
    duration_s: int
    # Each of our signals, and PocketSDR's names for its components.
    signals: dict[str, str]
    keys: str = ""
    satellites_each: int = 1
    also: list[str] = field(default_factory=list)


CASES = {
    "fix": Case(1575.42, 4, 45, {"gps-l1ca": "L1CA", "gal-e1": "E1B"}, "bandwidth_hz = 3.8e6", 5),
    "l1": Case(1575.42, 4, 65, {"gps-l1c": "L1CD L1CP", "gal-e1": "E1B E1C", "bds-b1c": "B1CD B1CP"}),
    "l1-regional": Case(1575.42, 4, 65, {"qzs-l1ca": "L1CA", "qzs-l1c": "L1CD L1CP", "sbas-l1": "L1CA"}),
    "b1i": Case(1561.098, 4, 70, {"bds-b1i": "B1I"}, also=["C03"]),
    "g1": Case(1602, 9, 70, {"glo-l1of": "G1CA"}),
    "g2": Case(1246, 7, 70, {"glo-l2of": "G2CA"}),
    "l2": Case(1227.6, 2.5, 45, {"gps-l2c": "L2CM", "qzs-l2c": "L2CM"}),
    "l5": Case(1176.45, 12, 25, {"gps-l5": "L5I L5Q", "qzs-l5": "L5I L5Q", "bds-b2a": "B2AD B2AP"}),
    "e5a": Case(1176.45, 12, 100, {"gal-e5a": "E5AI E5AQ", "navic-l5": "I5S"}),
    "e5b": Case(1207.14, 12, 70, {"gal-e5b": "E5BI E5BQ", "bds-b2i": "B2I", "bds-b2b": "B2BI"}),
    "l3": Case(1202.025, 12, 15, {"glo-l3oc": "G3OCD G3OCP"}),
    "b3i": Case(1268.52, 12, 70, {"bds-b3i": "B3I"}),
    "e6": Case(1278.75, 8, 10, {"gal-e6": "E6B E6C"}, "multiplex = true\nbandwidth_hz = 7.5e6"),
    "e5": Case(1191.795, 52, 18, {"gal-e5": "E5ABQ E5AI E5BI"}),
}


def scenario(case: Case, duration_s: float, satellites: list[str]) -> str:
    return f"""version = 1
start_gps = {START.isoformat()}
duration_s = {duration_s}
signals = {list(case.signals)}
receiver.site = {{latitude_deg = {SITE[0]}, longitude_deg = {SITE[1]}, height_m = {SITE[2]}}}
errors.noise = 0
observations.interval_s = {min(duration_s, 1)}
[constellation]
{f"satellites = {satellites}" if satellites else ""}
[samples]
rate_hz = {case.rate_mhz}e6
center_hz = {case.center_mhz}e6
{case.keys}
"""


def simulate(program: Path, text: str, folder: Path) -> list[tuple[str, str, int]]:
    """Each signal in view with its satellite and PRN, from the highest down."""
    (folder / "scenario.toml").write_text(text)
    command = [str(program), "simulate", "scenario.toml", "--json", "-o", "."]
    rows = json.loads(subprocess.check_output(command, cwd=folder, stderr=subprocess.DEVNULL))["satellites"]
    rows.sort(key=lambda row: -row["elevation_deg"])
    return [(row["signal"], row["satellite"], row["prn"]) for row in rows]


def read_navigation(path: Path) -> dict[str, list[list[float]]]:
    records: dict[str, list[list[float]]] = {}
    numbers: list[float] = []
    for line in path.read_text().split("END OF HEADER")[1].splitlines()[1:]:
        if line[0] == ">" or line[1:3].isdigit():
            numbers = []
        if line[1:3].isdigit():
            records.setdefault(line[:3], []).append(numbers)
        for start in range(4 if line[0] == " " else 23, 80, 19):
            try:
                numbers.append(float(line[start : start + 19]))
            except ValueError:
                numbers.append(math.nan)
    return records


def read_pseudoranges(path: Path) -> dict[tuple[str, str], dict[int, float]]:
    """By satellite and RINEX's band, then by the second from the start."""
    header, body = path.read_text().split("END OF HEADER")
    types = {line[0]: line[6:60].split() for line in header.splitlines() if "OBS TYPES" in line}
    ranges: dict[tuple[str, str], dict[int, float]] = {}
    second = 0
    for line in body.splitlines()[1:]:
        if line[0] == ">":
            second = round((datetime.strptime(line[2:21], "%Y %m %d %H %M %S") - START).total_seconds())
            continue
        for k, kind in enumerate(types[line[0]]):
            if kind[0] == "C" and (text := line[3 + 16 * k : 17 + 16 * k].strip()):
                ranges.setdefault((line[:3], kind[1]), {})[second] = float(text)
    return ranges


def ephemeris_verdict(logged: list[str], sent: list[list[float]]) -> str:
    values = [float(text) for text in logged[11:]]
    if logged[2][0] == "R":
        pairs = [(v / s, place) for v, s, place in zip(values, GLONASS_SCALES, GLONASS_PLACES, strict=False)]
    else:
        values[0] = math.sqrt(values[0])
        pairs = [(v, place) for v, place in zip(values, KEPLER_PLACES, strict=False) if place is not None]
    equal = max(sum(math.isclose(v, record[place], rel_tol=1e-10) for v, place in pairs) for record in sent)
    return f"{equal} of {len(pairs)} equal"


def range_error_m(channel: list[str], true_m: dict[int, float]) -> float | None:
    """From the time of week and the code offset that the channel holds."""
    elapsed_s, offset_s, sent_s = float(channel[1]), float(channel[9]) / 1e3, int(channel[20]) / 1e3
    second, share = divmod(elapsed_s + offset_s, 1)
    if channel[19] == "0" or int(second) + 1 not in true_m:
        return None
    expected_m = true_m[int(second)] * (1 - share) + true_m[int(second) + 1] * share
    start_s = (START - datetime(1980, 1, 6)).total_seconds() % 604_800
    error_s = start_s + elapsed_s - sent_s + offset_s - expected_m / LIGHT_MPS
    period_s = 604_800 if channel[19] == "1" else PILOT_PERIODS_S.get(channel[5], 0.1)
    return LIGHT_MPS * math.remainder(error_s, period_s)


def position_error_m(position: list[str]) -> float:
    north, east = (math.radians(float(position[8 + k]) - SITE[k]) * 6_371_000 for k in (0, 1))
    return math.hypot(north, east * math.cos(math.radians(SITE[0])), float(position[10]) - SITE[2])


def choose(case: Case, in_view: list[tuple[str, str, int]]) -> list[str]:
    def suits(signal: str, satellite: str) -> bool:
        if satellite[0] == "C":  # not geostationary, and for B2I of the second generation
            return 6 <= int(satellite[1:]) <= (14 if signal == "bds-b2i" else 58)
        return signal not in ("gps-l5", "qzs-l5") or satellite in GOOD_L5

    chosen = set(case.also)
    for wanted in case.signals:
        offered = [satellite for signal, satellite, _ in in_view if signal == wanted]
        chosen.update(sorted(offered, key=lambda satellite: not suits(wanted, satellite))[: case.satellites_each])
    return sorted(chosen)


def report(channels: list[tuple[str, str, str, int]], folder: Path) -> None:
    log = [line.split(",") for line in (folder / "peer.log").read_text().splitlines()]
    navigation = read_navigation(folder / "navigation.rnx")
    ranges = read_pseudoranges(folder / "observations.rnx")
    for signal, satellite, name, prn in channels:
        states = [row for row in log if row[0] == "$CH" and row[5:7] == [name, str(prn)]]
        if not states:
            print(f"{signal:<10}{satellite:<5}{name:<7}not tracked")
            continue
        last = states[-1]
        logged = [row for row in log if row[0] == "$EPH" and row[2:4] == [last[4], name]]
        true_m = next(series for (sender, _), series in ranges.items() if sender == satellite)
        errors_m = [error for row in states[-5:] if (error := range_error_m(row, true_m)) is not None]
        print(
            f"{signal:<10}{satellite:<5}{name:<7}{float(last[7]):7.0f}{float(last[8]):7.1f}{last[23]:>8}{last[24]:>5}"
            f"{f'{statistics.mean(errors_m):.1f}' if errors_m else '-':>10}"
            f"  {ephemeris_verdict(logged[-1], navigation[satellite]) if logged else '-'}"
        )
    if fixes := [position_error_m(row) for row in log if row[0] == "$POS"]:
        print(f"{len(fixes)} fixes, with a median error of {statistics.median(fixes):.1f} m")


def run_case(case: Case, options: argparse.Namespace, folder: Path) -> None:
    satellites = choose(case, simulate(options.perigee, scenario(case, 0.01, []), folder))
    links = simulate(options.perigee, scenario(case, case.duration_s, satellites), folder)
    channels = [
        (signal, satellite, name, prn)
        for signal, satellite, prn in sorted(links)
        for name in case.signals[signal].split()
    ]
    (folder / "peer.conf").write_text("max_acq = 20\nmax_dop = 5000\nel_mask = 5\n")
    flags = [f"-sig {name} -prn {prn}" for _, _, name, prn in channels]
    flags.append(f"-fmt CS8 -f {case.rate_mhz} -fo {case.center_mhz} -ti 0 -tscale {options.pace} -opt peer.conf")
    command = [str(options.pocket_trk.resolve()), *" ".join(flags).split(), "-log", "peer.log", "samples.sigmf-data"]
    subprocess.run(command, cwd=folder, check=True)
    (folder / "samples.sigmf-data").unlink()
    report(channels, folder)


def run(options: argparse.Namespace, scratch: Path) -> None:
    if options.pocket_trk is None:
        sys.exit("error: name PocketSDR's pocket_trk, built elsewhere, with --pocket-trk")
    print(f"{'signal':<15}{'as':<7}{'lock s':>7}{'dB-Hz':>7}{'frames':>8}{'bad':>5}{'range, m':>10}  ephemeris fields")
    for name in options.cases or CASES:
        (scratch / name).mkdir()
        run_case(CASES[name], options, scratch / name)
        sys.stdout.flush()
