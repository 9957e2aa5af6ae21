"""One job's work, wherever it runs, and the record that shows it to be finished.

A task works in a folder of its own and then moves its files into place, with job.json last. So a killed task leaves no
record, and one that runs twice at once, as after a worker was wrongly given up, does no harm.
"""

import hashlib
import json
import os
import shutil
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from perigee import _core
from perigee._calls import run_command
from perigee._errors import DataError, Error

WORK_FOLDER = ".work"
_RECORD = "job.json"
_RECORD_VERSION = 1


@dataclass(frozen=True)
class Outcome:
    figures: dict[str, float] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    error: str = ""
    skipped: bool = False
    """An earlier run had finished it."""


@dataclass(frozen=True)
class Task:
    output: Path
    name: str
    inputs: list[str]
    flags: list[str]
    reference: str | None
    warnings: list[str]
    """Of what was missing when its files were looked for."""
    fingerprint: str
    """Of all that its result depends on."""
    version: str = _core.version

    @staticmethod
    def of(
        output: Path,
        name: str,
        inputs: Sequence[str],
        flags: list[str],
        also_reads: Sequence[str] = (),
        reference: str | None = None,
        warnings: Sequence[str] = (),
    ) -> "Task":
        inputs = list(dict.fromkeys(inputs))
        # Without their folders, so that a campaign can be moved with its data.
        stamps = [_stamp(path) for path in (*inputs, *also_reads, *filter(None, [reference]))]
        settings = sorted(flag for flag in flags if flag.partition("=")[2] not in also_reads)
        fingerprint = hashlib.sha256(json.dumps([_core.version, name, stamps, settings]).encode()).hexdigest()
        return Task(output, name, inputs, flags, reference, list(warnings), fingerprint, _core.version)

    @property
    def command(self) -> str:
        return self.name.partition("/")[0]

    @property
    def folder(self) -> Path:
        return self.output / self.name


def _stamp(path: str) -> tuple[str, int, int]:
    try:
        status = os.stat(path)
    except OSError as error:
        raise DataError(f"{path}: cannot read: {error.strerror}; check the file") from None
    return os.path.basename(path), status.st_size, status.st_mtime_ns


def _read_record(folder: Path) -> dict[str, Any]:
    """Empty unless it is whole and of this version."""
    try:
        record: dict[str, Any] = json.loads((folder / _RECORD).read_bytes())
        kinds = {"fingerprint": str, "files": dict, "figures": dict, "warnings": list}
        whole = record["format_version"] == _RECORD_VERSION and all(
            isinstance(record[key], kinds[key]) for key in kinds
        )
    except (OSError, ValueError, LookupError, TypeError):
        return {}
    return record if whole else {}


def finished_outcome(task: Task) -> Outcome | None:
    """What an earlier run of the same task left, if all its files are still there."""
    record = _read_record(task.folder)
    if record.get("fingerprint") != task.fingerprint:
        return None
    for name, size in record["files"].items():
        if not (task.folder / name).is_file() or (task.folder / name).stat().st_size != size:
            return None
    return Outcome(record["figures"], task.warnings + record["warnings"], skipped=True)


def execute(task: Task, threads: int | None = None) -> Outcome:
    """Raises nothing for a job that fails."""
    if task.version != _core.version:
        return Outcome(error=f"a worker has Perigee {_core.version} and not {task.version}; install the same on all")
    # A scheduler runs a task again if the worker that held its outcome is lost.
    if earlier := finished_outcome(task):
        return Outcome(earlier.figures, earlier.warnings)
    if not task.output.is_dir():
        return Outcome(error=f"{task.output}: a worker cannot see it; use a file system that all of them share")
    warnings: list[str] = []
    try:
        (task.output / WORK_FOLDER).mkdir(exist_ok=True)
        work = Path(tempfile.mkdtemp(dir=task.output / WORK_FOLDER))
        try:
            (work / _RECORD).touch()
            figures = _compute(task, work / "results", threads, warnings)
            _publish(task, work, {"figures": figures, "warnings": warnings})
        finally:
            shutil.rmtree(work, ignore_errors=True)
    except Error as error:
        return Outcome(warnings=task.warnings + warnings, error=str(error))
    except OSError as error:
        return Outcome(error=f"{task.folder}: cannot write: {error.strerror}; check the disk and its permissions")
    except Exception as error:  # Dask would have to pickle it, and a serial run would end.
        return Outcome(error=f"{error!r}; run perigee {task.command} on the job's files to see more")
    return Outcome(figures, task.warnings + warnings)


def _compute(task: Task, folder: Path, threads: int | None, warnings: list[str]) -> dict[str, float]:
    options = {"output": folder, "threads": threads}
    summary = run_command(task.command, task.inputs, options, task.flags, on_warning=warnings.append)
    if task.command == "simulate":
        return {"epochs": sum(receiver["epochs"] for receiver in summary["receivers"])}
    if task.command == "calibrate":
        return _calibration_figures(summary)
    figures = {f"{name}_rms_m": size for name, size in summary["residual_rms_m"].items() if name in ("code", "phase")}
    figures |= {key: summary[key] for key in ("epochs", "weak_epochs", "median_sigma_3d_m")}
    figures["fixed_share"] = summary["ambiguities"]["narrow_lanes"]["share_of_phases"]
    if task.reference:
        try:
            files = [str(folder / "solution.csv"), task.reference]
            comparison = run_command("compare", files, {}, on_warning=warnings.append)
        except Error as error:
            warnings.append(f"there is no comparison: {str(error).replace(str(folder), str(task.folder))}")
        else:
            errors = comparison.get("orbit", comparison)
            figures["error_3d_m"] = errors["rms_3d_m"]
            figures |= {f"error_{axis.removesuffix('_track')}_m": size for axis, size in errors["rms_m"].items()}
    return figures


def _calibration_figures(summary: dict[str, Any]) -> dict[str, float]:
    used = [day["residual_rms_m"]["after"] for day in summary["days"] if day["used"]]
    figures: dict[str, float] = {"days": len(used)}
    for name in ("code", "phase"):
        if squares := [day[name] ** 2 for day in used if name in day]:
            figures[f"{name}_rms_m"] = round((sum(squares) / len(squares)) ** 0.5, 5)
    return figures


def _publish(task: Task, work: Path, record: dict[str, Any]) -> None:
    """Of the job's folder it replaces only what an earlier record lists, or what has the name of a new file."""
    results = work / "results"
    files = {
        str(file.relative_to(results)): file.stat().st_size for file in sorted(results.rglob("*")) if file.is_file()
    }
    record = {"format_version": _RECORD_VERSION, "fingerprint": task.fingerprint, "files": files, **record}
    # It was made at the start, so this fails if a later campaign has cleared the folder since.
    with (work / _RECORD).open("r+") as stream:
        json.dump(record, stream, indent=2)
    stale = _read_record(task.folder).get("files", {}).keys() - files.keys()
    (task.folder / _RECORD).unlink(missing_ok=True)
    for name in stale:
        if (task.folder / name).resolve().is_relative_to(task.folder.resolve()):
            (task.folder / name).unlink(missing_ok=True)
    for name in files:
        (task.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (results / name).replace(task.folder / name)
    (work / _RECORD).replace(task.folder / _RECORD)
