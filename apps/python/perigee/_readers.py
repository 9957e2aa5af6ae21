"""Files, compressed or not, as structured arrays. Times are datetime64[ns] in GPS time, and a missing value is NaN."""

import csv
import os
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from perigee import _core
from perigee._calls import File, Files, call, paths_of
from perigee._errors import DataError, UsageError

Table: TypeAlias = NDArray[np.void]

# A column keeps its type even if all its cells are empty, or look like numbers.
_TEXT_COLUMNS = {
    "band",
    "code",
    "event",
    "message",
    "orbit",
    "page_hex",
    "satellite",
    "signal",
    "station",
    "status",
    "systems",
}
_FLAG_COLUMNS = {"weak", "new_ambiguity", "code_rejected", "phase_rejected"}


def table_of(columns: Mapping[str, NDArray[Any]]) -> Table:
    dtype = np.dtype([(name, column.dtype) for name, column in columns.items()], align=True)
    table = np.zeros(len(next(iter(columns.values()))), dtype)
    for name, column in columns.items():
        table[name] = column
    return table


def _unpacked(records: tuple[list[tuple[str, str]], bytes]) -> Table:
    columns, packed = records
    return np.frombuffer(packed, np.dtype(columns)).astype(np.dtype(columns, align=True))


def read_observations(*files: Files) -> Table:
    """RINEX 2 to 4 or Compact RINEX, of one station: a row for each signal of each satellite at each epoch.

    The columns are `time_gps`, `satellite` ("G07"), `signal` ("1C"), `carrier_hz`, `pseudorange_m`, `phase_cycles`,
    `doppler_hz`, `cn0_dbhz`, `lock_lost` and `half_cycle_open`.
    """
    paths = [os.fsencode(path) for path in paths_of(files)]
    if not paths:
        raise UsageError("no file was named; give one of RINEX observations")
    return _unpacked(call(lambda session: _core.read_observations(session, paths)))


def read_sp3(file: File) -> Table:
    """One satellite after another, each in order of time.

    The columns are `time_gps`, `satellite`, `x_m`, `y_m`, `z_m`, `vx_mps`, `vy_mps`, `vz_mps`, `clock_offset_s`,
    `manoeuvre`, `clock_jump`, `orbit_predicted` and `clock_predicted`.
    """
    return _unpacked(_core.read_sp3(os.fsencode(file)))


def read_clocks(file: File) -> Table:
    """The satellites of a RINEX clock file, as `time_gps`, `satellite`, `clock_offset_s` and `clock_jump`."""
    return _unpacked(_core.read_clocks(os.fsencode(file)))


def read_solution(file: File, *, satellite: str | None = None) -> Table:
    """Any track that `compare` takes: a solution CSV, an RTKLIB solution, SP3, a CCSDS OEM or a CPF.

    The columns are `time_gps`, `x_m`, `y_m`, `z_m`, `status`, `latitude_deg`, `longitude_deg`, `height_m`, `vx_mps`,
    `vy_mps`, `vz_mps` and `weak`. `status` is empty for SP3, OEM and CPF, which do not tell.
    `satellite` chooses among those of an SP3 file.
    """
    return _unpacked(call(lambda session: _core.read_solution(session, os.fsencode(file), satellite), ["satellite"]))


def _column(name: str, cells: Sequence[str]) -> NDArray[Any]:
    if name.endswith("_gps"):
        return np.array(cells, "datetime64[ns]")
    if name in _TEXT_COLUMNS or name.endswith("_signal"):
        return np.array(cells, str)
    try:
        numbers = np.array([cell or "nan" for cell in cells], float)
    except ValueError:
        if name in _FLAG_COLUMNS or name.endswith(("_m", "_mps", "_s", "_hz", "_deg")):
            raise
        return np.array(cells, str)
    return np.asarray(numbers == 1) if name in _FLAG_COLUMNS else numbers


def read_table(file: File) -> Table:
    """Any CSV file as Perigee wrote it, such as solution.csv, residuals.csv or truth.csv, with all its columns."""
    place = os.fsdecode(file)
    cure = "give a CSV file as Perigee wrote it"
    reader = csv.reader(_core.read_text(os.fsencode(file)).decode(errors="replace").splitlines(keepends=True))
    try:
        names = next(reader, [])
        if len(names) < 2 or not all(names) or len(set(names)) < len(names):
            raise csv.Error("this is no heading of different names with commas between them")
        rows = []
        for row in filter(None, reader):
            if len(row) != len(names):
                raise csv.Error(f"the row has {len(row)} cells and the heading {len(names)}")
            rows.append(row)
    except csv.Error as error:
        raise DataError(f"{place}:{max(reader.line_num, 1)}: {error}; {cure}") from None
    columns = {}
    for index, name in enumerate(names):
        try:
            columns[name] = _column(name, [row[index] for row in rows])
        except ValueError as error:
            raise DataError(f"{place}: column {name}: {error}; {cure}") from None
    return table_of(columns)
