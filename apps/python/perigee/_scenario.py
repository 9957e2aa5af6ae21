"""A scenario that is a dictionary, as the TOML file that the simulator reads."""

import os
import re
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import date, datetime
from pathlib import Path
from typing import Any

import numpy as np
import tomli_w

from perigee._calls import File
from perigee._errors import Error, UsageError


def _plain(key: str, value: Any) -> Any:
    """Only what TOML has, with each path made whole, since the file will lie elsewhere."""
    if isinstance(value, Mapping):
        return {name: _plain(name, each) for name, each in value.items() if each is not None}
    if isinstance(value, list | tuple | np.ndarray):
        return [_plain(key, each) for each in value]
    if key == "start_gps" and isinstance(value, str | np.datetime64):
        try:
            return np.datetime64(value).astype("datetime64[us]").item()
        except ValueError:
            raise UsageError(f"scenario: start_gps is '{value}'; write it as in 2024-03-01T12:00:00") from None
    if isinstance(value, str | os.PathLike):
        is_path = key.endswith(("file", "files")) or (key == "spacecraft" and os.path.isfile(value))
        return os.path.abspath(value) if is_path else os.fspath(value)
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, bool | int | float | date | datetime):
        return value
    raise UsageError(f"scenario: {key} is a {type(value).__name__}; give a number, a text, a date, a list or a dict")


@contextmanager
def scenario_file(scenario: File | Mapping[str, Any]) -> Iterator[str]:
    if not isinstance(scenario, Mapping):
        yield os.fsdecode(scenario)
        return
    with tempfile.TemporaryDirectory(prefix="perigee-") as folder:
        file = Path(folder, "scenario.toml")
        file.write_text(tomli_w.dumps(_plain("", {"version": 1, **scenario})), encoding="utf-8")
        try:
            yield str(file)
        except Error as error:  # Its lines mean nothing to the caller.
            error.args = (re.sub(re.escape(str(file)) + r"(:\d+)*", "scenario", str(error)),)
            raise
