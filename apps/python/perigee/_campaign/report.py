"""A campaign's report.html, as the document that apps/report/page.hpp describes."""

import json
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, timedelta
from pathlib import Path
from statistics import median
from typing import Any

from perigee import _core

Row = Mapping[str, Any]
Card = dict[str, Any]

# So that a year of a large constellation still opens. campaign.csv has them all.
_MOST_ROWS = 500
_MOST_WORRIES = 8
_MOODS = {"done": "good", "failed": "bad", "not run": "muted"}


def page(summary: Mapping[str, Any], output: Path) -> str:
    rows = summary["jobs"]
    orbits = [row for row in rows if row["command"] == "orbit"]
    others = [row for row in rows if row["command"] != "orbit"]
    document = {
        "title": "Campaign",
        "subtitle": summary["input"]["campaign"],
        "version": summary["version"],
        "verdict": _verdict(rows, orbits),
        "sections": [
            {"title": "Orbits by satellite and day", "cards": _overview(orbits) if orbits else []},
            {
                "title": "Jobs",
                "cards": [_jobs("Simulations and calibrations", others, output), _jobs("Orbits", orbits, output)],
            },
        ],
        "summary": {key: value for key, value in summary.items() if key != "jobs"},
    }
    return _core.page_from_json(json.dumps(document))


def _length(metres: float | None) -> str:
    if metres is None:
        return "–"
    return f"{1e3 * metres:.1f} mm" if metres < 0.1 else f"{metres:.2f} m"


def _values(rows: Sequence[Row], key: str) -> list[float]:
    return [row[key] for row in rows if row[key] is not None]


def _doubts(orbits: Sequence[Row]) -> Iterator[tuple[Row, str]]:
    """The gravest of each orbit that is done."""
    usual = {key: median(_values(orbits, key) or [0]) for key in ("error_3d_m", "epochs", "fixed_share")}
    for row in (row for row in orbits if row["status"] == "done"):
        error_m = row["error_3d_m"] or 0
        if error_m > max(10 * (row["median_sigma_3d_m"] or 0), 0.3):
            yield row, f"is {_length(error_m)} from its reference, far beyond its own sigma; check both"
        elif error_m > 3 * usual["error_3d_m"]:
            yield row, f"is {_length(error_m)} from its reference, over three times the median"
        elif row["epochs"] < usual["epochs"] / 2:
            yield row, f"has {row['epochs']} epochs, under half the median"
        elif row["weak_epochs"] > row["epochs"] / 20:
            yield row, f"has {row['weak_epochs']} weak epochs of {row['epochs']}"
        elif (row["fixed_share"] or 0) < usual["fixed_share"] / 2:
            yield row, f"has integers for {100 * (row['fixed_share'] or 0):.0f} % of its phases, under half the median"


def _verdict(rows: Sequence[Row], orbits: Sequence[Row]) -> dict[str, Any]:
    done, failed, left = ([row for row in rows if row["status"] == status] for status in _MOODS)
    headline = (
        f"all {len(rows)} jobs are done" if len(done) == len(rows) > 1 else f"{len(done)} of {len(rows)} jobs are done"
    )
    if orbits:
        satellites, days = (len({row[key] for row in orbits}) for key in ("satellite", "date"))
        headline += f", for {satellites} satellite{'s' * (satellites > 1)} over {days} day{'s' * (days > 1)}"
    figures = [{"name": "failed", "value": str(len(failed)), "mood": "bad"}] if failed else []
    worries = [f"{len(left)} jobs have not run; the same command goes on with them"] if left else []
    worries += [f"{row['job']} failed: {row['message']}" for row in failed]
    worries += [f"{row['job']} {doubt}" for row, doubt in _doubts(orbits)]
    if errors_m := _values(orbits, "error_3d_m"):
        figures.append({"name": "median error in 3D", "value": _length(median(errors_m))})
        figures.append({"name": "worst orbit", "value": _length(max(errors_m))})
    if residuals_m := _values(orbits, "phase_rms_m"):
        figures.append({"name": "median phase residual", "value": _length(median(residuals_m))})
    if shares := _values(orbits, "fixed_share"):
        figures.append({"name": "phases with integers", "value": f"{100 * sum(shares) / len(shares):.0f} %"})
    if worries[_MOST_WORRIES:]:
        worries[_MOST_WORRIES:] = [f"{len(worries) - _MOST_WORRIES} more like these are in the table"]
    if warned := [row for row in done if row["warnings"]]:
        first = warned[0]["message"].split(" | ")[0]
        worries.append(f"{len(warned)} of the jobs gave warnings, such as {warned[0]['job']}: {first}")
    mood = "bad" if not done else "warn" if worries else "good"
    return {"headline": headline, "mood": mood, "figures": figures, "worries": worries}


def _overview(orbits: Sequence[Row]) -> list[Card]:
    satellites = list(dict.fromkeys(row["satellite"] for row in orbits))
    first, last = (date.fromisoformat(orbits[end]["date"]) for end in (0, -1))
    days = [str(first + timedelta(count)) for count in range((last - first).days + 1)]
    by_place = {(row["satellite"], row["date"]): row for row in orbits}

    def grid(title: str, key: str, unit: str, scale: float = 1) -> Card:
        cells = [[by_place.get((satellite, day), {}).get(key) for day in days] for satellite in satellites]
        return {
            "kind": "grid",
            "title": title,
            "width": "half",
            "x": {"label": "day", "names": days, "first": 0, "step": 1},
            "y": {"names": satellites, "first": 0, "step": 1},
            "z": {"unit": unit},
            "values": [[None if cell is None else scale * cell for cell in line] for line in cells],
        }

    any_fixed = any(_values(orbits, "fixed_share"))
    return [
        grid("Error against the reference, RMS in 3D", "error_3d_m", "m"),
        grid("Phase residuals, RMS", "phase_rms_m", "m"),
        grid("Formal sigma, median in 3D", "median_sigma_3d_m", "m"),
    ] + ([grid("Phases with fixed ambiguities", "fixed_share", "%", 100)] if any_fixed else [])


def _jobs(title: str, rows: Sequence[Row], output: Path) -> Card:
    lengths = {"phase_rms_m": "phase residual", "code_rms_m": "code residual", "error_3d_m": "error in 3D"}
    lengths = {key: name for key, name in lengths.items() if _values(rows, key)}
    troubled_first = sorted(rows, key=lambda row: (row["status"] != "failed", not row["warnings"]))

    def cells(row: Row) -> list[Any]:
        link = f"{row['job']}/report.html"
        name = (
            {"text": row["job"], "link": link} if row["status"] == "done" and (output / link).exists() else row["job"]
        )
        status = {"text": row["status"], "mood": _MOODS[row["status"]]}
        return [name, status, row["epochs"] or "–", *(_length(row[key]) for key in lengths), row["message"]]

    return {
        "kind": "table",
        "title": title,
        "width": "full",
        "note": f"These are {_MOST_ROWS} of {len(rows)}; campaign.csv has them all." if rows[_MOST_ROWS:] else "",
        "columns": ["job", "status", "epochs", *lengths.values(), "message"],
        "rows": [cells(row) for row in troubled_first[:_MOST_ROWS]],
    }
