#!/usr/bin/env python3
"""Renews data/earth/eop_history.txt. Run `pip install --upgrade astropy-iers-data` first."""

from importlib import metadata, resources
from pathlib import Path
from typing import NamedTuple

PACKAGE = "astropy-iers-data"
FIRST_MJD = 47892  # 1990-01-01
OUTPUT = Path(__file__).resolve().parent.parent / "data/earth/eop_history.txt"

HEADER = """\
# Earth orientation at 0 h UTC, one day to a row. Made by scripts/make_eop_history.py; do not edit.
# Source: the IERS's series EOP 20 C04 (Paris Observatory), continued by Bulletin A (US Naval Observatory), which the
# IERS publishes openly. Taken from the PyPI package {package} {version}
# (BSD-3-Clause, copyright Astropy Developers; see eop_history.LICENSE).
# "measured" and "predicted" give the Modified Julian Date of the next row.
# Columns: pole x and y (microarcseconds), UT1 - UTC and the excess length of day (microseconds), dX and dY
# (microarcseconds; zero beyond their prediction).
"""


class Day(NamedTuple):
    """In arcseconds and seconds."""

    x: float
    y: float
    ut1_minus_utc: float
    length_of_day: float
    dx: float
    dy: float


def read_lines(name: str) -> list[str]:
    return (resources.files("astropy_iers_data") / "data" / name).read_text().splitlines()


def read_c04() -> dict[int, Day]:
    days = {}
    for line in read_lines("eopc04.1962-now"):
        if not line.startswith("#"):
            mjd, x, y, ut1, dx, dy, _, _, length = map(float, line.split()[4:13])
            days[round(mjd)] = Day(x, y, ut1, length, dx, dy)
    return days


def continue_with_bulletin_a(days: dict[int, Day]) -> int:
    """Returns the first day that is a prediction."""
    predicted = []
    for line in read_lines("finals2000A.all"):
        mjd = round(float(line[7:15]))
        if mjd in days or not line[58:68].strip():
            continue
        ut1 = float(line[58:68])
        lost = days[mjd - 1].ut1_minus_utc - ut1
        length = float(line[79:86]) / 1e3 if line[79:86].strip() else lost - round(lost)
        dx, dy = (float(text.strip() or 0) / 1e3 for text in (line[97:106], line[116:125]))
        days[mjd] = Day(float(line[18:27]), float(line[37:46]), ut1, length, dx, dy)
        if "P" in (line[16], line[57]):
            predicted.append(mjd)
    return min(predicted)


def main() -> None:
    days = read_c04()
    first_predicted = continue_with_bulletin_a(days)
    rows = [f"measured {FIRST_MJD}"]
    for mjd in range(FIRST_MJD, max(days) + 1):
        if mjd == first_predicted:
            rows.append(f"predicted {mjd}")
        rows.append(" ".join(str(round(value * 1e6)) for value in days[mjd]))
    header = HEADER.format(package=PACKAGE, version=metadata.version(PACKAGE))
    OUTPUT.write_text(header + "\n".join(rows) + "\n")

    licence = next(file for file in metadata.files(PACKAGE) or [] if file.name.startswith("LICENSE"))
    OUTPUT.with_suffix(".LICENSE").write_text(licence.read_text())


if __name__ == "__main__":
    main()
