"""Where tasks run: in this process, or on Dask."""

import importlib.util
import logging
import queue
import re
import uuid
from collections import deque
from concurrent.futures import CancelledError
from contextlib import ExitStack
from typing import Any, Protocol

from perigee._campaign.tasks import Outcome, Task, execute
from perigee._errors import DataError, UsageError

log = logging.getLogger("perigee.campaign")


class Runner(Protocol):
    def submit(self, name: str, task: Task) -> None: ...
    def next_ended(self) -> tuple[str, Outcome]: ...
    def close(self) -> None: ...


class SerialRunner:
    def __init__(self) -> None:
        self._waiting: deque[tuple[str, Task]] = deque()

    def submit(self, name: str, task: Task) -> None:
        self._waiting.append((name, task))

    def next_ended(self) -> tuple[str, Outcome]:
        name, task = self._waiting.popleft()
        return name, execute(task)

    def close(self) -> None:
        self._waiting.clear()


class DaskRunner:
    """It starts or joins a cluster only when there is a task to run. Dask gives a lost worker's tasks to the others."""

    def __init__(self, scheduler: Any, workers: int) -> None:
        if importlib.util.find_spec("distributed") is None:
            raise UsageError(
                "Dask is not installed; run pip install '.[campaigns]' in Perigee's source, or run the jobs in one "
                "process with --serial (in Python, workers=0)"
            )
        self._scheduler = scheduler
        self._workers = workers
        self._opened = ExitStack()
        self._client: Any = None
        self._running: dict[str, Any] = {}
        self._ended: queue.SimpleQueue[str] = queue.SimpleQueue()

    def submit(self, name: str, task: Task) -> None:
        self._client = self._client or self._connect()
        if self._client.status != "running":
            raise self._lost()
        # A simulation is one job for a whole constellation, and the others wait for it.
        threads = None if task.command == "simulate" else 1
        future = self._client.submit(execute, task, threads, key=f"{task.command}-{uuid.uuid4().hex}")
        future.add_done_callback(lambda _: self._ended.put(name))
        self._running[name] = future

    def next_ended(self) -> tuple[str, Outcome]:
        while True:
            try:
                name = self._ended.get(timeout=1)
                break
            except queue.Empty:
                if self._client.status != "running":
                    raise self._lost() from None
        try:
            outcome: Outcome = self._running.pop(name).result()
        except (CancelledError, Exception) as error:
            if self._client.status != "running":
                raise self._lost() from None
            if type(error).__name__ == "KilledWorker":
                outcome = Outcome(error="each worker that tried it died; give them more memory, or run it serially")
            else:
                outcome = Outcome(error=f"Dask could not run it: {error!r}; install Perigee on scheduler and workers")
        return name, outcome

    def close(self) -> None:
        for future in self._running.values():
            future.release()
        self._opened.close()

    def _lost(self) -> DataError:
        return DataError("the connection to the scheduler is lost; start it again, and then the same campaign")

    def _connect(self) -> Any:
        distributed = importlib.import_module("distributed")
        if isinstance(self._scheduler, distributed.Client):
            return self._scheduler
        if self._scheduler is None:
            cluster = self._opened.enter_context(_local_cluster(distributed, self._workers))
            return self._opened.enter_context(distributed.Client(cluster, set_as_default=False))
        shown = re.sub(r"(?<=://).*@", "", str(self._scheduler))
        try:
            client = self._opened.enter_context(distributed.Client(self._scheduler, set_as_default=False))
        except (OSError, ValueError, TypeError):
            raise DataError(f"{shown}: no Dask scheduler answers there; start one, or correct the address") from None
        if not client.nthreads():
            log.warning("%s: the scheduler has no worker yet, so the jobs wait", shown)
        return client


def _local_cluster(distributed: Any, workers: int) -> Any:
    """Whoever reaches a scheduler can run code, so it listens on loopback alone and asks for this run's key."""
    return distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        processes=True,
        host="127.0.0.1",
        security=True,
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        memory_limit=0,
        silence_logs=logging.CRITICAL,
    )
