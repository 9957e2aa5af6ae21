"""Calls into the C++: keywords become flags, reports become warnings and log records, and Ctrl-C stops the work."""

import inspect
import json
import logging
import os
import re
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from datetime import date, time
from pathlib import Path
from typing import Any, TypeAlias, TypeVar

from perigee import _core
from perigee._errors import Error, PerigeeWarning, UsageError

File: TypeAlias = str | os.PathLike[str]
Files: TypeAlias = File | Iterable[File]
Result = TypeVar("Result")

log = logging.getLogger("perigee")

TEMPORARY_PREFIX = "perigee-run-"

_POLL_S = 0.05
_NO_INPUT = re.compile(r"\.|truth[-.]|(report\.html|summary\.json|job\.json)$")


def flag_of(keyword: str) -> str:
    """A keyword is its flag with a unit, and `from` is not Python's to give."""
    return "--" + re.sub(r"_(hz|s|m|deg|mps2|gps|utc)$", "", keyword).replace("_", "-")


def as_typed(value: object) -> str:
    if isinstance(value, str | bytes | os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, Iterable):
        return ",".join(map(as_typed, value))
    return str(value)


def flags_of(options: Mapping[str, object]) -> list[str]:
    flags = []
    for keyword, value in options.items():
        if value is None or value is False:
            continue
        text = as_typed(value)
        if not text:
            raise UsageError(f"{keyword}: it is empty; give a value, or leave it out")
        flags.append(flag_of(keyword) if value is True else f"{flag_of(keyword)}={text}")
    return flags


def paths_of(files: Iterable[Files]) -> list[str]:
    """A folder stands for the files in it, but for a run's truth and its account of itself."""
    paths: list[str] = []
    for item in files:
        if not isinstance(item, str | bytes | os.PathLike):
            paths += paths_of(item)
        elif os.path.isdir(path := os.fsdecode(item)):
            inside = sorted(
                str(file) for file in Path(path).iterdir() if file.is_file() and not _NO_INPUT.match(file.name)
            )
            paths += inside or [path]
        else:
            paths.append(path)
    return paths


def warn(message: str) -> None:
    """Puts the warning on the line that called into this package."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == "perigee":
        level, frame = level + 1, frame.f_back
    warnings.warn(message, PerigeeWarning, stacklevel=level)


def call(
    work: Callable[[_core.Session], Result], keywords: Iterable[str] = (), on_warning: Callable[[str], None] = warn
) -> Result:
    """Runs `work` on a thread of its own, which leaves this one to hear of signals and to pass on the reports.

    Messages name flags, which are replaced by those of `keywords` that stand for them.
    """
    names = {flag_of(keyword): keyword for keyword in keywords}
    session = _core.Session()

    def reworded(message: str) -> str:
        return re.sub(r"(?<![\w/-])--[a-z][a-z-]*", lambda flag: names.get(flag[0], flag[0]), message)

    with ThreadPoolExecutor(1, "perigee") as pool:
        try:
            future = pool.submit(work, session)
            done = False
            while not done:
                done = bool(wait([future], _POLL_S).done)
                for kind, message in session.take_reports():
                    text = reworded(message.decode(errors="replace"))
                    if kind == "warning":
                        on_warning(text)
                    else:
                        log.info(text)
        finally:
            session.stop()
    error = future.exception()
    if isinstance(error, Error):
        error.args = (reworded(str(error)),)
        error.__traceback__ = None
    return future.result()


def run_command(
    command: str,
    inputs: Sequence[str],
    options: Mapping[str, object],
    flags: Sequence[str] = (),
    arrays: Mapping[str, memoryview] | None = None,
    on_warning: Callable[[str], None] = warn,
) -> dict[str, Any]:
    """Gives the command's JSON. `arrays` are the samples that some of `inputs` stand for."""
    if isinstance(flags, str):
        raise TypeError(f"flags is a list of words, as in flags={flags.split()!r}")
    arguments = [os.fsencode(word) for word in (*flags_of(options), *flags, "--", *inputs)]
    if any(b"\0" in word for word in arguments):
        raise UsageError("an argument holds a null character; take it out")
    if "output" in options and any(re.match("-o|--output(=|$)", flag) for flag in flags):
        raise UsageError("flags: the results would not be where the Run looks for them; give the folder as output")
    for folder in (folder for path in inputs for folder in Path(path).parents):
        if folder.name.startswith(TEMPORARY_PREFIX) and not folder.exists():
            raise UsageError(f"{folder}: it went with its Run; keep that in a variable, or give it an output")
    if {"-h", "--help"} & set(flags):
        raise UsageError(f"--help is for the command line; run perigee {command} --help")
    text = call(lambda session: _core.run(session, command, arguments, arrays or {}), options, on_warning)
    result: dict[str, Any] = json.loads(text)
    return result
