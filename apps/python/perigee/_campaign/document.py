"""A TOML file whose errors name their line, which `tomllib` does not keep."""

import difflib
import os
import re
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path
from typing import Any, NoReturn

import tomllib

from perigee import _core
from perigee._errors import UsageError


def advice(word: str, known: Collection[str]) -> str:
    close = difflib.get_close_matches(word.lower(), known, 1)
    return f"did you mean {close[0]}?" if close else f"choose from {', '.join(known)}"


def _lines_of_keys(text: str) -> dict[tuple[str, ...], int]:
    lines: dict[tuple[str, ...], int] = {}
    table: tuple[str, ...] = ()
    for number, line in enumerate(text.split("\n"), 1):
        found = re.match(r"""\s*(?:\[+([\w\s.'"-]+)\]|([\w\s.'"-]+)=)""", line)
        if not found:
            continue
        parts = tuple(part.strip().strip("'\"") for part in (found[1] or found[2]).split("."))
        table = parts if found[1] else table
        path = parts if found[1] else table + parts
        for depth in range(len(path)):
            lines.setdefault(path[: depth + 1], number)
    return lines


@dataclass(frozen=True)
class Section:
    """One table of the file."""

    values: dict[str, Any]
    file: Path
    lines: dict[tuple[str, ...], int]
    path: tuple[str, ...] = ()

    @staticmethod
    def read(file: Path) -> "Section":
        text = _core.read_text(os.fsencode(file)).decode(errors="surrogateescape")
        try:
            return Section(tomllib.loads(text), file, _lines_of_keys(text))
        except tomllib.TOMLDecodeError as error:
            cause, _, where = str(error).partition(" (at ")
            line = found[0] if (found := re.search(r"\d+", where)) else len(text.splitlines())
            raise UsageError(
                f"{file}:{line}: {cause[:1].lower()}{cause[1:]}; write one key = value to a line, "
                "with text in straight quotes and dates as 2024-03-01"
            ) from None

    def place(self, key: str) -> str:
        path = (*self.path, key)
        line = next((self.lines[path[:depth]] for depth in range(len(path), 0, -1) if path[:depth] in self.lines), None)
        return f"{self.file}{f':{line}' if line else ''}: {'.'.join(path)}"

    def fail(self, key: str, cause_and_cure: str) -> NoReturn:
        raise UsageError(f"{self.place(key)} {cause_and_cure}")

    def allow_only(self, *known: str) -> None:
        for key in self.values:
            if key not in known:
                self.fail(key, f"is not known; {advice(key, known)}")

    def section(self, key: str) -> "Section":
        if not isinstance(self.values[key], dict):
            self.fail(key, f"is no table; write [{'.'.join((*self.path, key))}] on a line of its own")
        return Section(self.values[key], self.file, self.lines, (*self.path, key))

    def listed(self, key: str) -> list[Any]:
        """A lone value is a list of one."""
        value = self.values.get(key, [])
        return value if isinstance(value, list) else [value]

    def texts(self, key: str) -> list[str]:
        if not all(isinstance(each, str) and each.strip() and "\0" not in each for each in self.listed(key)):
            self.fail(key, "must be text; write it in quotes, and several as a list in brackets")
        return self.listed(key)

    def dates(self, key: str) -> list[date]:
        days = []
        for value in self.listed(key):
            try:
                day = date.fromisoformat(value.strip()) if isinstance(value, str) else value
            except ValueError:
                day = None
            if not isinstance(day, date) or isinstance(day, datetime) or not 1980 < day.year < 2200:
                self.fail(key, f"holds {value}, which is no day of GPS; write it as 2024-03-01")
            days.append(day)
        return days
