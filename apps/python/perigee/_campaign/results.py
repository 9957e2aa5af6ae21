"""A campaign's table, summary and report."""

import csv
import io
import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np

from perigee import _core
from perigee._campaign.jobs import Job
from perigee._campaign.report import page
from perigee._campaign.settings import Campaign
from perigee._campaign.tasks import Outcome
from perigee._errors import DataError
from perigee._readers import Table, table_of

Row = dict[str, Any]

_FIGURES = (
    *("epochs", "weak_epochs", "days", "phase_rms_m", "code_rms_m", "fixed_share", "median_sigma_3d_m"),
    *("error_3d_m", "error_radial_m", "error_along_m", "error_cross_m"),
)
_COLUMNS = ("job", "command", "satellite", "date", "status", *_FIGURES, "warnings", "message")


def _row(job: Job, outcome: Outcome | None) -> Row:
    """It holds nothing of where or when the job ran, so that any two runs of a campaign give the same table."""
    status = "not run" if outcome is None else "failed" if outcome.error else "done"
    outcome = outcome or Outcome()
    return {
        "job": job.name,
        "command": job.name.partition("/")[0],
        "satellite": job.satellite,
        "date": str(job.day or ""),
        "status": status,
        **{name: outcome.figures.get(name) for name in _FIGURES},
        "warnings": len(outcome.warnings),
        "message": outcome.error or " | ".join(outcome.warnings),
    }


def _inert(cell: object) -> object:
    """A spreadsheet would run text that begins like a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")) else cell


def _csv_text(rows: Sequence[Row]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(_COLUMNS)
    writer.writerows([_inert(row[name]) for name in _COLUMNS] for row in rows)
    return text.getvalue()


def jobs_table(rows: Sequence[Row]) -> Table:
    kinds: dict[str, Any] = dict.fromkeys(_FIGURES, float) | {"date": "datetime64[D]", "warnings": int}
    return table_of({name: np.array([row[name] for row in rows], kinds.get(name, str)) for name in _COLUMNS})


def write_results(
    output: Path, campaign: Campaign, jobs: Sequence[Job], outcomes: Mapping[str, Outcome]
) -> dict[str, Any]:
    """Gives the content of summary.json."""
    rows = [_row(job, outcomes.get(job.name)) for job in jobs]
    errors_m = [row["error_3d_m"] for row in rows if row["error_3d_m"] is not None]
    summary = {
        "format_version": 1,
        "version": _core.version,
        "command": "campaign",
        "input": {"campaign": str(campaign.file)},
        "settings": json.loads(json.dumps(campaign.content, default=str)),
        "counts": {
            "ran": sum(not (outcome.error or outcome.skipped) for outcome in outcomes.values()),
            "skipped": sum(outcome.skipped for outcome in outcomes.values()),
            "failed": sum(bool(outcome.error) for outcome in outcomes.values()),
            "not_run": len(jobs) - len(outcomes),
        },
        "median_error_3d_m": round(median(errors_m), 5) if errors_m else None,
        "jobs": rows,
    }
    _write(output / "campaign.csv", _csv_text(rows))
    _write(output / "summary.json", json.dumps(summary, indent=2) + "\n")
    _write(output / "report.html", page(summary, output))
    return summary


def _write(file: Path, text: str) -> None:
    part = file.with_name(f".{file.name}.part")
    try:
        part.write_text(text, encoding="utf-8", errors="replace")
        part.replace(file)
    except OSError as error:
        raise DataError(f"{file}: cannot write: {error.strerror}; check the disk and its permissions") from None


def summary_text(summary: Mapping[str, Any], output: Path) -> str:
    counts = summary["counts"]
    lines = [
        f"of {len(summary['jobs'])} jobs, {counts['ran']} ran, {counts['skipped']} were already finished and "
        f"{counts['failed']} failed"
    ]
    if warned := sum(row["warnings"] > 0 for row in summary["jobs"]):
        lines.append(f"{warned} of them gave warnings, which are in the table")
    if summary["median_error_3d_m"] is not None:
        lines.append(f"the median orbit is {summary['median_error_3d_m']:.4f} m from its reference, RMS in 3D")
    return "\n".join([*lines, f"see {output / 'report.html'} and {output / 'campaign.csv'}"])
