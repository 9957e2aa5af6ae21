"""The commands as functions. A keyword is the flag of its name, with its unit; `flags` takes any other as typed."""

import os
import shutil
import tempfile
import weakref
from collections.abc import Mapping, Sequence
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from perigee._calls import TEMPORARY_PREFIX, File, Files, as_typed, paths_of, run_command, warn
from perigee._errors import DataError, UsageError
from perigee._readers import Table, read_observations, read_table
from perigee._samples import Source, inputs_of
from perigee._scenario import scenario_file

Time: TypeAlias = str | date | np.datetime64
Vector: TypeAlias = Sequence[float] | NDArray[Any]
Dynamics: TypeAlias = Literal["static", "vehicle", "orbit"]
Ambiguities: TypeAlias = Literal["float", "fixed"]

_DETECTION = np.dtype(
    [("signal", "U12"), ("prn", int), ("doppler_hz", float), ("code_offset_ms", float), ("cn0_dbhz", float)], align=True
)


class Run:
    """What a command made. Its tables are read from its folder when they are first asked for."""

    __module__ = "perigee"

    summary: dict[str, Any]
    """The content of summary.json."""
    folder: Path
    """Without `output`, a temporary one, which lasts as long as this object."""

    def __init__(self, output: File | None) -> None:
        self.summary = {}
        self.folder = Path(tempfile.mkdtemp(prefix=TEMPORARY_PREFIX) if output is None else output).absolute()
        self._stamp: int | None = None
        self._temporary = output is None
        if self._temporary:
            weakref.finalize(self, _remove, self.folder, os.getpid())

    @cached_property
    def solution(self) -> Table:
        """The positions or the orbit, with the columns of solution.csv."""
        return self.table("solution")

    @cached_property
    def observations(self) -> Table:
        """Those of `receive` or `simulate`, as `read_observations` gives them."""
        return read_observations(self._file("observations.rnx"))

    def table(self, name: str) -> Table:
        """One of the run's CSV files, such as "residuals" or "truth"."""
        return read_table(self._file(name.removesuffix(".csv") + ".csv"))

    def __repr__(self) -> str:
        return f"<perigee.Run of {self.summary.get('command')} in {self.folder}>"

    def __getstate__(self) -> dict[str, Any]:
        if self._temporary:
            raise UsageError(f"{self.folder}: a temporary run cannot be copied or sent elsewhere; give it an output")
        return self.__dict__

    def _finish(self, summary: dict[str, Any]) -> "Run":
        self.summary, self._stamp = summary, self._summary_time()
        return self

    def _summary_time(self) -> int | None:
        summary = self.folder / "summary.json"
        return summary.stat().st_mtime_ns if summary.exists() else None

    def _file(self, name: str) -> Path:
        if self._summary_time() != self._stamp:
            raise DataError(f"{self.folder}: this run's files are gone or replaced; give each run its own output")
        if not (self.folder / name).exists():
            present = ", ".join(sorted(os.listdir(self.folder)))
            raise DataError(f"{self.folder}: the run made no {name}; it has {present}")
        return self.folder / name


def _remove(folder: Path, owner: int) -> None:
    if os.getpid() == owner:  # and not a child that was forked from it
        shutil.rmtree(folder, ignore_errors=True)


def _run_into(
    output: File | None,
    command: str,
    inputs: Sequence[str],
    options: Mapping[str, object],
    flags: Sequence[str],
    arrays: Mapping[str, memoryview] | None = None,
) -> Run:
    run = Run(output)
    try:
        return run._finish(run_command(command, inputs, {**options, "output": run.folder}, flags, arrays))
    except DataError as error:
        if error.summary is not None:
            error.run = run._finish(error.summary)
        raise


def codes(signal: str, prn: int | None = None, *, pilot: bool = False, secondary: bool = False) -> NDArray[np.int8]:
    """A spreading code, with +1 for the standard's 0 and -1 for its 1. Without `prn` it is the signal's first."""
    chips = run_command("codes", [signal], {"prn": prn, "pilot": pilot, "secondary": secondary})["chips"]
    return np.where(np.frombuffer(chips.encode(), np.uint8) == ord("0"), 1, -1).astype(np.int8)


def acquire(
    samples: Source | Sequence[Source],
    *,
    rate_hz: float | Vector | None = None,
    center_hz: float | Vector | None = None,
    format: str | None = None,
    signals: str | Sequence[str] | None = None,
    dynamics: Dynamics | None = None,
    max_doppler_hz: float | None = None,
    start_s: float | None = None,
    duration_s: float | None = None,
    invert_spectrum: bool = False,
    threads: int | None = None,
    flags: Sequence[str] = (),
) -> Table:
    """The satellites in the first 0.1 s, as `signal`, `prn`, `doppler_hz`, `code_offset_ms` and `cn0_dbhz`.

    `samples` is a path, an array or a `Samples`, or a list with one for each band. If there is no satellite the table
    is empty, and a warning gives the likely cause.
    """
    inputs = inputs_of(samples, format, rate_hz, center_hz)
    options = inputs.options | {
        "signals": signals,
        "dynamics": dynamics,
        "max_doppler_hz": max_doppler_hz,
        "start_s": start_s,
        "duration_s": duration_s,
        "invert_spectrum": invert_spectrum,
        "threads": threads,
    }
    try:
        detections = run_command("acquire", inputs.names, options, flags, inputs.arrays)["detections"]
    except DataError as error:
        if ": no satellite found; " not in str(error):
            raise
        warn(str(error))
        detections = []
    return np.array([tuple(row[name] for name in _DETECTION.names or ()) for row in detections], _DETECTION)


def receive(
    samples: Source | Sequence[Source],
    *,
    output: File | None = None,
    rate_hz: float | Vector | None = None,
    center_hz: float | Vector | None = None,
    format: str | None = None,
    signals: str | Sequence[str] | None = None,
    dynamics: Dynamics | None = None,
    max_doppler_hz: float | None = None,
    start_s: float | None = None,
    duration_s: float | None = None,
    invert_spectrum: bool = False,
    interval_s: float | None = None,
    elevation_mask_deg: float | None = None,
    date_utc: Time | None = None,
    nav: File | None = None,
    threads: int | None = None,
    flags: Sequence[str] = (),
) -> Run:
    """Turns samples, given as for `acquire`, into the run's `observations` and `solution`.

    Without a fix it raises a `DataError`, whose `run` has what was made.
    """
    inputs = inputs_of(samples, format, rate_hz, center_hz)
    options = inputs.options | {
        "signals": signals,
        "dynamics": dynamics,
        "max_doppler_hz": max_doppler_hz,
        "start_s": start_s,
        "duration_s": duration_s,
        "invert_spectrum": invert_spectrum,
        "interval_s": interval_s,
        "elevation_mask_deg": elevation_mask_deg,
        "date_utc": inputs.start_utc if date_utc is None else date_utc,
        "nav": nav,
        "threads": threads,
    }
    return _run_into(output, "receive", inputs.names, options, flags, inputs.arrays)


def position(
    *files: Files,
    output: File | None = None,
    mode: Literal["spp", "ppp", "rtk"] | None = None,
    motion: Literal["static", "kinematic"] | None = None,
    ambiguities: Ambiguities | None = None,
    base: Files | None = None,
    base_position_m: Vector | None = None,
    elevation_mask_deg: float | None = None,
    systems: str | None = None,
    frequencies: int | None = None,
    from_gps: Time | None = None,
    to_gps: Time | None = None,
    threads: int | None = None,
    flags: Sequence[str] = (),
) -> Run:
    """Turns observations and products, in any order, into a `solution`. A folder stands for the files in it."""
    options = {
        "mode": mode,
        "motion": motion,
        "ambiguities": ambiguities,
        "base": None if base is None else paths_of([base]),
        "base_position_m": base_position_m,
        "elevation_mask_deg": elevation_mask_deg,
        "systems": systems,
        "frequencies": frequencies,
        "from_gps": from_gps,
        "to_gps": to_gps,
        "threads": threads,
    }
    return _run_into(output, "position", paths_of(files), options, flags)


def orbit(
    *files: Files,
    output: File | None = None,
    method: Literal["reduced-dynamic", "kinematic", "reduced-kinematic", "dynamic", "filter"] | None = None,
    ambiguities: Ambiguities | None = None,
    spacecraft: File | None = None,
    antenna_offset_m: Vector | None = None,
    gravity_degree: int | None = None,
    interval_s: float | None = None,
    elevation_mask_deg: float | None = None,
    systems: str | None = None,
    frequencies: int | None = None,
    from_gps: Time | None = None,
    to_gps: Time | None = None,
    threads: int | None = None,
    flags: Sequence[str] = (),
) -> Run:
    """Turns a spacecraft's observations and products, given as for `position`, into its orbit, the `solution`."""
    options = {
        "method": method,
        "ambiguities": ambiguities,
        "spacecraft": spacecraft,
        "antenna_offset_m": antenna_offset_m,
        "gravity_degree": gravity_degree,
        "interval_s": interval_s,
        "elevation_mask_deg": elevation_mask_deg,
        "systems": systems,
        "frequencies": frequencies,
        "from_gps": from_gps,
        "to_gps": to_gps,
        "threads": threads,
    }
    return _run_into(output, "orbit", paths_of(files), options, flags)


def calibrate(
    *files: Files,
    output: File | None = None,
    degree: int | None = None,
    transmitters: Literal["estimated", "nominal"] | None = None,
    ambiguities: Ambiguities | None = None,
    spacecraft: File | None = None,
    antenna_offset_m: Vector | None = None,
    flags: Sequence[str] = (),
) -> Run:
    """Turns days of the files of `orbit` into antennas.map and antennas.atx, in the run's `folder`."""
    options = {
        "degree": degree,
        "transmitters": transmitters,
        "ambiguities": ambiguities,
        "spacecraft": spacecraft,
        "antenna_offset_m": antenna_offset_m,
    }
    return _run_into(output, "calibrate", paths_of(files), options, flags)


def simulate(scenario: File | Mapping[str, Any], *, output: File | None = None, threads: int | None = None) -> Run:
    """Makes samples, observations, truth and products in the run's `folder`.

    `scenario` is a TOML file, or a dictionary of the same keys, whose paths count from the working folder.
    """
    with scenario_file(scenario) as file:
        return _run_into(output, "simulate", [file], {"threads": threads}, ())


def compare(
    solution: File | Run,
    reference: File | Run | Vector,
    *,
    station: str | None = None,
    satellite: str | None = None,
    from_gps: Time | None = None,
    to_gps: Time | None = None,
    flags: Sequence[str] = (),
) -> dict[str, Any]:
    """A solution's errors against another, a file or an Earth-fixed point in metres, as `--json` gives them."""
    file = solution._file("solution.csv") if isinstance(solution, Run) else solution
    other = reference._file("solution.csv") if isinstance(reference, Run) else reference
    options = {"station": station, "satellite": satellite, "from_gps": from_gps, "to_gps": to_gps}
    return run_command("compare", [os.fsdecode(file), as_typed(other)], options, flags)


def info(file: File, *, flags: Sequence[str] = ()) -> dict[str, Any]:
    """What a file is and holds, as `perigee info --json` says of it."""
    description: dict[str, Any] = run_command("info", [os.fsdecode(file)], {}, flags)["files"][0]
    return description
