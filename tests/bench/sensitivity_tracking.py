"""How weak a signal the loops hold, and how soon they are back after a blockage. Redraws the curves in docs/."""

import argparse
import json
import math
import statistics
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

from curves import DOCS, Axis, Curve, draw
from tracking_trials import CHIP_M, LIGHT_MPS, SITE, TRACKED_DB, WORLDS, Reading, Recording, rms

NAMES = {"G": "L1 C/A", "E": "E1 pilot"}
LEVELS_DBHZ = {"G": [17, 18, 20, 22, 23, 24, 25, 27, 30, 33], "E": [16, 17, 18, 19, 20, 21, 23, 25, 27, 30]}
START_DBHZ, REFERENCE_DBHZ = 47, 39
FADE_S, RAMP_S, JUDGED_FROM_S, JUDGED_S, INTERVAL_S = 9, 8, 19, 30, 0.2
MAX_CODE_ERROR_M = 30
NARROWEST_HZ = 5


def slips(phases: list[float], step_cycles: float) -> bool:
    """Whether the phase error leaves the multiple of the step that it began at, for two epochs out of three."""
    smooth = [statistics.median(phases[k : k + 3]) for k in range(len(phases) - 2)]
    start = step_cycles * round(statistics.median(phases[:5]) / step_cycles) if phases else 0
    return any(abs(value - start) > 0.3 for value in smooth)


def arcs_of(series: list[Reading]) -> list[list[float]]:
    arcs: list[list[float]] = []
    for reading in series:
        if reading.flagged or not arcs:
            arcs.append([])
        if reading.phase_cycles is not None:
            arcs[-1].append(reading.phase_cycles)
    return [arc for arc in arcs if arc]


@dataclass
class Tally:
    trials: int = 0
    carrier_held: int = 0
    code_held: int = 0
    silent_slips: int = 0
    phases_cycles: list[float] = field(default_factory=list)
    codes_m: list[float] = field(default_factory=list)
    cn0s_dbhz: list[float] = field(default_factory=list)

    def add(self, errors: dict[int, Reading], step_cycles: float, logs_all: bool = True) -> None:
        """A receiver whose log skips epochs on a busy machine is judged on those that it has."""
        judged = [one for time, one in errors.items() if 0 <= time - 1000 * JUDGED_FROM_S < 1000 * JUDGED_S]
        epochs = round(JUDGED_S / INTERVAL_S) if logs_all else 5
        arcs = arcs_of(judged)
        self.trials += 1
        self.carrier_held += len(arcs) == 1 and len(arcs[0]) >= 0.98 * epochs and not slips(arcs[0], step_cycles)
        self.code_held += len(judged) >= 0.95 * epochs and max(abs(one.code_m) for one in judged) < MAX_CODE_ERROR_M
        self.silent_slips += sum(slips(arc, step_cycles) for arc in arcs_of(list(errors.values())))
        self.phases_cycles += [math.remainder(phase, step_cycles) for arc in arcs for phase in arc]
        self.codes_m += [one.code_m for one in judged]
        self.cn0s_dbhz += [one.cn0_dbhz for one in judged]


# By receiver, world, system and C/N0.
Tallies = dict[tuple[str, str, str, int], Tally]


def fade(recording: Recording, options: argparse.Namespace, tallies: Tallies, turns: dict[str, int]) -> None:
    sky = recording.sky()
    reference = next(name for name in sky if name[0] == "G")
    levels = {}
    for name in sky:
        turns[name[0]] += name != reference
        levels[name] = LEVELS_DBHZ[name[0]][turns[name[0]] % len(LEVELS_DBHZ[name[0]])]
    levels[reference] = REFERENCE_DBHZ
    recording.simulate(
        "".join(
            f"[[fades]]\nsatellites = ['{name}']\nstart_s = {FADE_S}\nramp_s = {RAMP_S}\n"
            f"loss_db = {START_DBHZ + TRACKED_DB[name[0]] - level}\n"
            for name, level in levels.items()
        )
    )
    for name, errors in recording.errors(recording.perigee(), reference).items():
        tallies["Perigee", recording.world, name[0], levels[name]].add(errors, 1)
    if options.pocket_trk and recording.world == "static":
        got = recording.pocket_sdr(options.pocket_trk.resolve(), options.pace, sky)
        # It keeps the sample clock's time, as the truth does, and so needs no reference.
        for name, errors in recording.errors(got, None, LIGHT_MPS / 1e3).items():
            # One that it had not found by the fade says nothing of its loops.
            if name != reference and (strong := [time for time in errors if time <= 1000 * FADE_S]):
                start = errors[max(strong)].phase_cycles or 0
                for one in errors.values():
                    one.phase_cycles = (one.phase_cycles or 0) - start
                tallies["PocketSDR", "static", name[0], levels[name]].add(errors, 0.5, logs_all=False)


def no_slip_in_theory(system: str, cn0_dbhz: float) -> float:
    """From the mean time to a slip of a first-order loop of the narrowest bandwidth, on a perfect oscillator."""
    cn0_hz = 10 ** (cn0_dbhz / 10)
    snr = cn0_hz / NARROWEST_HZ / (4 * (1 + 1 / (0.04 * cn0_hz)) if system == "G" else 1)
    bessel = statistics.mean(math.exp(min(snr, 50) * math.cos(math.pi * (k + 0.5) / 200)) for k in range(200))
    return math.exp(-JUDGED_S * 2 * NARROWEST_HZ / (math.pi**2 * snr * bessel**2))


def code_jitter_in_theory_m(system: str, cn0_dbhz: float) -> float:
    cn0_hz = 10 ** (cn0_dbhz / 10)
    bandwidth_hz = min(max(0.25 * math.sqrt(cn0_hz / 1000), 0.1), 0.25)
    slope = 1 if system == "G" else 3
    return CHIP_M * math.sqrt(bandwidth_hz * (1.023 / 2.6) / (2 * slope * cn0_hz) * (1 + 1 / (0.02 * cn0_hz)))


def print_table(tallies: Tallies) -> None:
    print(f"{'':<28}dB-Hz trials carrier  code  silent slips  phase deg  code m  worst m  C/N0 error")
    for (receiver, world, system, level), tally in sorted(tallies.items()):
        cn0_error_db = statistics.mean(tally.cn0s_dbhz or [math.nan]) - level
        silent = tally.silent_slips if receiver == "Perigee" else "-"
        print(
            f"{receiver:<10}{world:<9}{NAMES[system]:<9}{level:5}{tally.trials:7}{tally.carrier_held:8}"
            f"{tally.code_held:6}{silent:>14}{360 * rms(tally.phases_cycles):11.1f}{rms(tally.codes_m):8.1f}"
            f"{max(map(abs, tally.codes_m), default=math.nan):9.0f}{cn0_error_db:12.1f}"
        )


def draw_curves(tallies: Tallies) -> None:
    def rows(receiver: str, worlds: tuple[str, ...], system: str) -> list[tuple[int, list[Tally]]]:
        keys = [(level, [(receiver, world, system, level) for world in worlds]) for level in LEVELS_DBHZ[system]]
        return [(level, [tallies[key] for key in some]) for level, some in keys if all(key in tallies for key in some)]

    def held(receiver: str, worlds: tuple[str, ...], system: str, carrier: bool) -> list[tuple[float, float]]:
        return [
            (level, 100 * sum(t.carrier_held if carrier else t.code_held for t in some) / sum(t.trials for t in some))
            for level, some in rows(receiver, worlds, system)
        ]

    across = Axis("C/N0 of the tracked component, dB-Hz", range(14, 35, 2))
    sweep = [tenths / 10 for tenths in range(140, 341, 2)]
    jitters = []
    for colour, (system, file) in enumerate((("G", "tracking-l1ca.svg"), ("E", "tracking-e1.svg"))):
        curves = [Curve(f"carrier, {one}", held("Perigee", (one,), system, True), k) for k, one in enumerate(WORLDS)]
        theory = [(level, 100 * no_slip_in_theory(system, level)) for level in sweep]
        curves += [
            Curve("carrier, an ideal 5 Hz loop and oscillator", theory, 0, theory=True),
            Curve("code, all three", held("Perigee", WORLDS, system, False), 3),
            Curve("PocketSDR's carrier, static", held("PocketSDR", ("static",), system, True), 6),
            Curve("PocketSDR's code, static", held("PocketSDR", ("static",), system, False), 4),
        ]
        curves = [curve for curve in curves if curve.points]
        draw(DOCS / file, across, Axis(f"{NAMES[system]} held for {JUDGED_S} s, %", range(0, 101, 20)), curves)
        measured = [(level, rms(some[0].codes_m)) for level, some in rows("Perigee", ("static",), system)]
        theory = [(level, code_jitter_in_theory_m(system, level)) for level in sweep]
        jitters += [Curve(NAMES[system], measured, colour), Curve("its closed form", theory, colour, theory=True)]
    draw(DOCS / "tracking-jitter.svg", across, Axis("code error at rest, m rms", range(0, 13, 2)), jitters)


def lock(options: argparse.Namespace, scratch: Path) -> None:
    tallies: Tallies = defaultdict(Tally)
    for world in WORLDS:
        turns = {"G": 0, "E": 0}
        for seed in range(1, 1 + 3 * options.runs):
            duration_s = JUDGED_FROM_S + JUDGED_S + 0.5
            recording = Recording(options.perigee, scratch, world, seed, duration_s, INTERVAL_S, START_DBHZ)
            fade(recording, options, tallies, turns)
    print_table(tallies)
    if options.pocket_trk:
        draw_curves(tallies)


def outages(options: argparse.Namespace, scratch: Path) -> None:
    start_ms, end_ms = 13_000, 23_000
    print("world    blocked  dB-Hz  signals  back after s: median  worst  pilot's phase  worst m  false  unflagged")
    for world in WORLDS:
        for blocked, cn0_dbhz in (("one", 45), ("all", 45), ("all", 35)):
            back_s, phase_s, errors_m, false, unflagged = [], [], [0.0], 0, 0
            for seed in range(1, 1 + options.runs):
                recording = Recording(options.perigee, scratch, world, seed, 29.5, 0.05, 45)
                sky = recording.sky()
                # One of each system.
                names = sky if blocked == "all" else [[one for one in sky if one[0] == s][seed % 5] for s in "GE"]
                recording.simulate(
                    f"[[fades]]\nstart_s = 8.5\nramp_s = 2\nloss_db = {45 - cn0_dbhz}\n"
                    f"[[fades]]\nsatellites = {names}\nstart_s = {start_ms / 1e3}\nduration_s = 10"
                )
                errors = recording.errors(recording.perigee(), None)
                for name in set(names) & set(errors):
                    after = {time - end_ms: one for time, one in errors[name].items() if time > end_ms}
                    phases = [time for time, one in after.items() if one.phase_cycles is not None]
                    back_s.append(min(after, default=math.inf) / 1e3)
                    phase_s += [min(phases, default=math.inf) / 1e3] if name[0] == "E" else []
                    false += sum(start_ms < time <= end_ms for time in errors[name])
                    unflagged += bool(phases) and not after[phases[0]].flagged
                    for time in sorted(after)[:10]:
                        clock_m = [one[end_ms + time].code_m for one in errors.values() if end_ms + time in one]
                        errors_m.append(abs(after[time].code_m - statistics.median(clock_m)))
            print(
                f"{world:<9}{blocked:<9}{cn0_dbhz:5}{len(back_s):9}{statistics.median(back_s):22.2f}{max(back_s):7.2f}"
                f"{max(phase_s):15.2f}{max(errors_m):9.1f}{false:7}{unflagged:11}",
                flush=True,
            )


def starts(options: argparse.Namespace, scratch: Path) -> None:
    """From the first sample to a fix, under a sky that is weak throughout."""
    print("start  dB-Hz  satellites  with a code  fixes  first fix after s: median  worst  worst code m")
    for aided, cn0_dbhz in ((False, 32), (False, 30), (True, 27), (True, 25)):
        first_fixes_s, errors_m, satellites, measured = [], [0.0], 0, 0
        for seed in range(1, 1 + 2 * options.runs):
            recording = Recording(options.perigee, scratch, "static", seed, 40, 1, cn0_dbhz, "gps-l1ca")
            recording.simulate()
            aid = f"--nav sent/navigation.rnx --near {SITE[0] + 0.1},{SITE[1]} --date {recording.start.isoformat()}"
            errors = recording.errors(recording.receive(aid if aided else ""), None)
            satellites += len(errors)
            measured += sum(map(bool, errors.values()))
            for time in {time for series in errors.values() for time in series}:
                codes_m = [series[time].code_m for series in errors.values() if time in series]
                errors_m += [abs(code_m - statistics.median(codes_m)) for code_m in codes_m]
            first_fixes_s.append(json.loads((scratch / "got/summary.json").read_text())["first_fix_s"] or math.inf)
        fixes = f"{sum(map(math.isfinite, first_fixes_s))}/{len(first_fixes_s)}"
        print(
            f"{'aided' if aided else 'cold':<7}{cn0_dbhz:5}{satellites:12}{measured:13}{fixes:>7}"
            f"{statistics.median(first_fixes_s):27.1f}{max(first_fixes_s):7.1f}{max(errors_m):14.0f}",
            flush=True,
        )
