"""Seeded recordings with a TCXO, and what a receiver makes of each satellite in them, against the truth."""

import json
import math
import subprocess
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

LIGHT_MPS = 299_792_458
L1_HZ = 1575.42e6
CHIP_M = LIGHT_MPS / 1.023e6
SITE = (52.0, 4.4)
WORLDS = ("static", "vehicle", "orbit")
# Of the scenario's C/N0, in a band too narrow for BOC(6,1).
TRACKED_DB = {"G": 0.0, "E": 10 * math.log10(0.5 * 10 / 11)}


@dataclass
class Reading:
    code_m: float
    phase_cycles: float | None
    doppler_hz: float
    cn0_dbhz: float
    flagged: bool = False


# By satellite, then by the millisecond from the start.
Readings = dict[str, dict[int, Reading]]


def write_drive(path: Path, duration_s: float) -> None:
    """At 25 m/s, braking and turning at up to 2.5 m/s^2."""
    rows = ["time_s,latitude_deg,longitude_deg,height_m"]
    for step in range(-10, int(5 * duration_s) + 20):
        time_s = step / 5
        east_m, north_m = 25 * time_s + 20 * math.sin(0.3 * time_s), 7 * math.sin(0.5 * time_s)
        longitude_deg = SITE[1] + east_m / (111_300 * math.cos(math.radians(SITE[0])))
        rows.append(f"{time_s},{SITE[0] + north_m / 111_300:.13f},{longitude_deg:.13f},0")
    path.write_text("\n".join(rows) + "\n")


@dataclass
class Recording:
    program: Path
    folder: Path
    world: str
    seed: int
    duration_s: float
    interval_s: float
    cn0_dbhz: float
    signals: str = "gps-l1ca,gal-e1"
    rate_hz: float = 2.6e6

    @property
    def start(self) -> datetime:
        """Two seconds before a frame, under another sky for each seed."""
        return datetime(2024, 3, 1, 0, 0, 58) + timedelta(minutes=77 * self.seed)

    def simulate(self, tables: str = "", duration_s: float | None = None) -> list[str]:
        """The satellites, from the highest down. `tables` goes on from [samples]."""
        write_drive(self.folder / "drive.csv", self.duration_s)
        place = {
            "static": f"site = {{latitude_deg = {SITE[0]}, longitude_deg = {SITE[1]}}}",
            "vehicle": "trajectory.file = 'drive.csv'",
            "orbit": "orbit = {height_m = 400e3, inclination_deg = 89}",
        }
        (self.folder / "scenario.toml").write_text(f"""version = 1
start_gps = {self.start.isoformat()}
duration_s = {duration_s or self.duration_s}
seed = {self.seed}
signals = {self.signals.split(",")}
receiver.{place[self.world]}
receiver.oscillator.type = "tcxo"
receiver.elevation_mask_deg = 1
errors = {{preset = "basic", noise = 0}}
constellation.cn0_dbhz = {self.cn0_dbhz}
observations.interval_s = {self.interval_s}
[samples]
rate_hz = {self.rate_hz}
{tables}
""")
        command = [str(self.program), "simulate", "scenario.toml", "--json", "--threads", "1", "-o", "sent"]
        rows = json.loads(subprocess.check_output(command, cwd=self.folder, stderr=subprocess.DEVNULL))["satellites"]
        return [row["satellite"] for row in sorted(rows, key=lambda row: -row["elevation_deg"])]

    def sky(self) -> list[str]:
        return self.simulate(duration_s=self.interval_s)

    def read_rinex(self, name: str) -> Readings:
        readings: Readings = {}
        path = self.folder / name / "observations.rnx"
        time_ms = 0
        for line in path.read_text().split("END OF HEADER")[1].splitlines()[1:] if path.exists() else []:
            if line[0] == ">":
                minute = datetime.strptime(line[2:18], "%Y %m %d %H %M")
                time_ms = round(1e3 * ((minute - self.start).total_seconds() + float(line[18:29])))
                continue
            code, phase, doppler, cn0 = (line[3 + 16 * k : 17 + 16 * k].strip() for k in range(4))
            reading = Reading(float(code), float(phase) if phase else None, float(doppler), float(cn0), line[33] == "1")
            readings.setdefault(line[:3], {})[time_ms] = reading
        return readings

    def perigee(self, flags: str = "") -> Readings:
        return self.receive(f"--nav sent/navigation.rnx {flags}")

    def receive(self, flags: str) -> Readings:
        flags += f" --dynamics {self.world} --signals {self.signals} --interval {self.interval_s} --threads 1"
        command = f"receive sent/samples.sigmf-meta -o got {flags}"
        subprocess.run([str(self.program), *command.split()], cwd=self.folder, capture_output=True, check=False)
        return self.read_rinex("got")

    def pocket_sdr(self, program: Path, pace: float, satellites: list[str]) -> Readings:
        """With its own loops, told never to give up. Its ranges are but for whole milliseconds."""
        settings = f"epoch = {2 * self.interval_s}\nthres_cn0_u = 0\nthres_pli = -1\n"
        (self.folder / "peer.conf").write_text(settings)
        gps, galileo = (",".join(name[1:] for name in satellites if name[0] == system) for system in "GE")
        flags = f"-sig L1CA -prn {gps} -sig E1C -prn {galileo} -fmt CS8 -f {self.rate_hz / 1e6} -fo 1575.42 -ti 0"
        flags += f" -tscale {pace} -opt peer.conf -log peer.log sent/samples.sigmf-data"
        subprocess.run([str(program), *flags.split()], cwd=self.folder, capture_output=True, check=True)
        truth = self.read_rinex("sent")
        readings: Readings = {}
        for row in (line.split(",") for line in (self.folder / "peer.log").read_text().splitlines()):
            if row[0] != "$CH":
                continue
            time_s, cn0_dbhz, offset_ms, doppler_hz, cycles = (float(row[k]) for k in (1, 8, 9, 10, 11))
            epoch_s = round(time_s / self.interval_s) * self.interval_s
            if (sent := truth[row[4]].get(round(1e3 * epoch_s))) is None:
                continue
            moved_cycles = sent.doppler_hz * (epoch_s - time_s)
            code_m = LIGHT_MPS * (offset_ms / 1e3 - moved_cycles / L1_HZ)
            reading = Reading(code_m, -cycles - moved_cycles, doppler_hz, cn0_dbhz)
            readings.setdefault(row[4], {})[round(1e3 * epoch_s)] = reading
        return readings

    def errors(self, got: Readings, reference: str | None, ambiguous_m: float = math.inf) -> Readings:
        """Less the truth, and less the same of a reference satellite, which takes out the receiver's clock."""
        truth = self.read_rinex("sent")

        def minus(a: Reading, b: Reading) -> Reading:
            phase = None if a.phase_cycles is None or b.phase_cycles is None else a.phase_cycles - b.phase_cycles
            code_m = math.remainder(a.code_m - b.code_m, ambiguous_m)
            return Reading(code_m, phase, a.doppler_hz - b.doppler_hz, a.cn0_dbhz, a.flagged)

        last_ms = max(max(series) for series in truth.values())
        errors = {
            name: {time: minus(one, series[time]) for time, one in got.get(name, {}).items() if time in series}
            for name, series in truth.items()
            if min(series) < 1000 and max(series) == last_ms
        }
        if reference is None:
            return errors
        clock = errors.pop(reference)
        return {
            name: {time: minus(one, clock[time]) for time, one in series.items() if time in clock}
            for name, series in errors.items()
        }


def rms(values: list[float]) -> float:
    return math.sqrt(sum(value**2 for value in values) / len(values)) if values else math.nan
