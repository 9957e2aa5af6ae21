"""File-name patterns: wildcards, and fields in braces that each job fills."""

import glob
import os
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from perigee._calls import paths_of
from perigee._campaign.document import advice
from perigee._errors import UsageError

_FIELD = re.compile(r"\{([^{}]*)\}")
_GPS_EPOCH = date(1980, 1, 6)


def fields_of_day(day: date) -> dict[str, str]:
    week, weekday = divmod((day - _GPS_EPOCH).days, 7)
    formats = {"date": "%Y-%m-%d", "year": "%Y", "yy": "%y", "month": "%m", "day": "%d", "doy": "%j"}
    fields = {name: day.strftime(format) for name, format in formats.items()}
    return fields | {"gps_week": f"{week:04}", "gps_day": str(weekday)}


DAY_FIELDS = tuple(fields_of_day(_GPS_EPOCH))


@dataclass(frozen=True)
class Pattern:
    text: str
    place: str
    """The file, line and key, for messages."""

    @property
    def fields(self) -> list[str]:
        return _FIELD.findall(self.text)

    def checked(self, known: Collection[str]) -> "Pattern":
        for name in self.fields:
            if name not in known:
                raise UsageError(f"{self.place} has no field {{{name}}} to use; {advice(name, known)}")
        if re.search("[{}]", _FIELD.sub("", self.text)):
            raise UsageError(f"{self.place} has a lone brace in {self.text}; write each field as in {{doy}}")
        return self

    def filled(self, fields: Mapping[str, str]) -> str:
        return _FIELD.sub(lambda field: fields[field[1]], self.text)

    def matches(self, fields: Mapping[str, str], folder: Path) -> list[str]:
        """A folder stands for the files in it."""
        wanted = os.path.expanduser(self.filled({name: glob.escape(value) for name, value in fields.items()}))
        found = paths_of(sorted(folder / name for name in glob.glob(wanted, root_dir=folder)))
        return [path for path in found if os.path.isfile(path)]

    def no_match(self, fields: Mapping[str, str], folder: Path) -> str:
        return f"{self.place}: no file matches {folder / self.filled(fields)}"
