"""The exceptions. A message reads "place: cause; cure"."""

import json
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from perigee._commands import Run


class Error(Exception):
    """The base of Perigee's errors."""

    __module__ = "perigee"


class UsageError(Error, ValueError):
    """What was asked is incomplete or contradicts itself."""

    __module__ = "perigee"


class DataError(Error):
    """The input is bad, the output cannot be written, or there is no result."""

    __module__ = "perigee"

    summary: dict[str, Any] | None = None
    """What the command had to say nevertheless, if anything."""
    run: "Run | None" = None
    """What `receive` had made by then, such as observations without a fix."""


class PerigeeWarning(UserWarning):
    """Something that may make a result worse than expected."""

    __module__ = "perigee"


def from_core(kind: str, message: bytes, summary: bytes) -> Error:
    """The extension calls this for each C++ exception."""
    text = message.decode(errors="replace")
    if kind == "usage":
        return UsageError(text)
    error = DataError(text)
    error.summary = json.loads(summary) if summary else None
    return error
