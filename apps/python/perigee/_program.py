"""The `perigee` command of the wheel, and the end of `perigee campaign` that the C++ hands over to."""

import json
import logging
import os
import signal
import sys
from pathlib import Path

from perigee import _core
from perigee._campaign import conduct, rehearse
from perigee._campaign.results import summary_text
from perigee._errors import Error, UsageError


def main() -> int:
    # Python has changed these, and the program must meet them as it does on its own.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    os.environ["PERIGEE_PYTHON"] = sys.executable
    return _core.main([os.fsencode(word) for word in sys.argv[1:]])


class _Prefixed(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return f"{'note' if record.levelno == logging.INFO else record.levelname.lower()}: {record.getMessage()}"


def _report_on_standard_error() -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(_Prefixed())
    log = logging.getLogger("perigee.campaign")
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    log.propagate = False


class _Terminated(KeyboardInterrupt):
    pass


def _terminate(*_: object) -> None:
    signal.signal(signal.SIGTERM, signal.SIG_IGN)  # `timeout` sends it twice
    raise _Terminated


def campaign(file: str, output: str, scheduler: str, workers: str, dry_run: str, as_json: str) -> int:
    """Takes the settings as apps/campaign.cpp writes them, and gives the exit status."""
    _report_on_standard_error()
    signal.signal(signal.SIGTERM, _terminate)
    try:
        if int(dry_run):
            plan = rehearse(Path(file), Path(output))
            lines = (f"{job}: {state}" for job, state in plan.items())
            print(json.dumps({"jobs": plan}, indent=2) if int(as_json) else "\n".join(lines))
            return 0
        summary = conduct(Path(file), Path(output), scheduler or None, int(workers))
    except Error as error:
        print(f"error: {error}", file=sys.stderr)
        return 2 if isinstance(error, UsageError) else 1
    except KeyboardInterrupt as interruption:
        print("error: stopped; the same command goes on with the jobs that are left", file=sys.stderr, flush=True)
        number = signal.SIGTERM if isinstance(interruption, _Terminated) else signal.SIGINT
        return 128 + number
    print(json.dumps(summary, indent=2) if int(as_json) else summary_text(summary, Path(output)))
    return 1 if summary["counts"]["failed"] else 0
