"""Campaigns: a file (`settings`) expands to `jobs`, whose `tasks` go to `runners`, and `results` sums them up."""

import fcntl
import json
import logging
import os
import shutil
from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from perigee._calls import File, warn
from perigee._campaign.jobs import Job, expand
from perigee._campaign.results import jobs_table, write_results
from perigee._campaign.runners import DaskRunner, Runner, SerialRunner
from perigee._campaign.settings import read_campaign
from perigee._campaign.tasks import WORK_FOLDER, Outcome, finished_outcome
from perigee._errors import DataError, Error, UsageError
from perigee._readers import Table

log = logging.getLogger("perigee.campaign")


def campaign(file: File, *, output: File, scheduler: Any = None, workers: int | None = None) -> Table:
    """Runs the jobs of a campaign file that are not yet finished in `output`, and gives the rows of campaign.csv.

    They run in `workers` local processes, one for each core by default, or in this process if that is 0. `scheduler`
    is instead the address of a Dask scheduler, a Dask cluster or a client. A job that fails has its `message` in the
    table, and raises nothing. A script that starts local processes needs `if __name__ == "__main__":`.
    """
    if scheduler is not None and workers is not None:
        raise UsageError("scheduler and workers each say where the jobs run; give only one")
    if workers is not None and workers < 0:
        raise UsageError(f"workers: {workers} is no number of processes; give 0 or more")
    summary = conduct(Path(file), Path(output), scheduler, len(os.sched_getaffinity(0)) if workers is None else workers)
    if failed := summary["counts"]["failed"]:
        warn(f"{failed} of {len(summary['jobs'])} jobs failed; see the table's messages")
    return jobs_table(summary["jobs"])


def conduct(file: Path, output: Path, scheduler: Any, workers: int) -> dict[str, Any]:
    """Gives the content of summary.json, which is also written if the campaign is interrupted."""
    settings = read_campaign(file)
    jobs = expand(settings, output.absolute())
    runner: Runner = SerialRunner()
    if scheduler is not None or workers > 0:
        runner = DaskRunner(scheduler, min(workers, len(jobs)))
    outcomes: dict[str, Outcome] = {}
    with _claimed(output):
        try:
            with closing(runner):
                for name, outcome in _run(jobs, runner):
                    outcomes[name] = outcome
                    if outcome.error:
                        log.error("%s: %s", name, outcome.error)
                    elif not outcome.skipped:
                        log.info("%s is done (%d of %d)", name, len(outcomes), len(jobs))
        finally:
            summary = write_results(output, settings, jobs, outcomes)
    return summary


def rehearse(file: Path, output: Path) -> dict[str, str]:
    """What a run would do with each job."""
    states: dict[str, str] = {}
    for job in expand(read_campaign(file), output.absolute()):
        if waits_for := [name for name in job.needs if states[name] != "finished"]:
            states[job.name] = f"to run after {waits_for[0]}"
            continue
        try:
            states[job.name] = "finished" if finished_outcome(job.make_task()) else "to run"
        except Error as error:
            states[job.name] = f"would fail: {error}"
    return states


def _run(jobs: Sequence[Job], runner: Runner) -> Iterator[tuple[str, Outcome]]:
    """A job's files are looked for only when the jobs that make them have ended."""
    ended: dict[str, Outcome] = {}
    followers = defaultdict(list)
    for job in jobs:
        for name in job.needs:
            followers[name].append(job)
    ready = deque(job for job in jobs if not job.needs)
    while len(ended) < len(jobs):
        if ready:
            job = ready.popleft()
            name, outcome = job.name, _start(job, ended, runner)
        else:
            name, outcome = runner.next_ended()
        if outcome is not None:
            ended[name] = outcome
            ready.extend(job for job in followers[name] if all(need in ended for need in job.needs))
            yield name, outcome


def _start(job: Job, ended: dict[str, Outcome], runner: Runner) -> Outcome | None:
    """Gives an outcome at once if there is nothing to run."""
    if failed := [name for name in job.needs if ended[name].error]:
        return Outcome(error=f"it needs {failed[0]}, which failed; mend that first")
    try:
        task = job.make_task()
    except Error as error:
        return Outcome(error=str(error))
    if outcome := finished_outcome(task):
        return outcome
    runner.submit(job.name, task)
    return None


def _command_of(output: Path) -> object:
    try:
        return json.loads((output / "summary.json").read_bytes())["command"]
    except (OSError, ValueError, LookupError, TypeError):
        return None


@contextmanager
def _claimed(output: Path) -> Iterator[None]:
    """Keeps a second campaign out of the folder, and clears away what killed jobs have left."""
    if (command := _command_of(output)) not in (None, "campaign"):
        raise UsageError(f"{output}: it holds the results of perigee {command}; choose another folder")
    try:
        output.mkdir(parents=True, exist_ok=True)
        lock = os.open(output / ".lock", os.O_RDWR | os.O_CREAT, 0o666)
    except OSError as error:
        raise DataError(f"{output}: cannot write: {error.strerror}; choose another folder") from None
    try:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise UsageError(f"{output}: another campaign runs there; wait for it, or choose another folder") from None
        except OSError:  # Some clusters' file systems have no locks.
            log.warning("%s: it cannot be locked; see to it that no other campaign runs there", output)
        shutil.rmtree(output / WORK_FOLDER, ignore_errors=True)
        try:
            yield
        finally:
            shutil.rmtree(output / WORK_FOLDER, ignore_errors=True)
    finally:
        os.close(lock)
