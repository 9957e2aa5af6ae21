"""The campaign file, read and checked. docs/campaigns.md describes it."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import date, time, timedelta
from pathlib import Path
from typing import Any

from perigee import _core
from perigee._calls import as_typed, flag_of, run_command
from perigee._campaign.document import Section, advice
from perigee._campaign.patterns import DAY_FIELDS, Pattern
from perigee._errors import UsageError

VERSION = 1
_SIMULATION_FIELDS = ("simulation", "receiver")
_RESERVED_FIELDS = ("satellite", "maps", *_SIMULATION_FIELDS, *DAY_FIELDS)
# The campaign sets these, and would not notice a change in a settings file.
_OWN_FLAGS = ("--output", "--json", "--config", "--help")


@dataclass
class Step:
    """What the jobs of one command are given."""

    files: list[Pattern]
    flags: dict[str, Pattern | None]
    """By their names on the command line. A switch has no value."""


@dataclass
class Arc:
    """The part of its day that an orbit covers."""

    start: time = time(0)
    end: time = time(23, 59, 59, 999000)
    margin_s: float = 0


@dataclass
class Campaign:
    file: Path
    content: dict[str, Any]
    satellites: dict[str, dict[str, str]]
    """Each one's fields."""
    days: list[date]
    scenario: Pattern | None = None
    neighbour_files: list[Pattern] = field(default_factory=list)
    orbit: Step | None = None
    arc: Arc = field(default_factory=Arc)
    reference: Pattern | None = None
    calibrate: Step | None = None

    @property
    def folder(self) -> Path:
        return self.file.absolute().parent


def read_campaign(file: Path) -> Campaign:
    root = Section.read(file)
    # A later version's keys are not mistakes, so the version is judged first.
    if root.values.get("version", VERSION) != VERSION:
        root.fail("version", f"is not {VERSION}, the only one known here; write version = {VERSION}, or update Perigee")
    root.allow_only(
        *("version", "satellites", "first_day", "last_day", "skip_days", "files", "neighbour_files"),
        *("simulate", "orbit", "calibrate"),
    )
    if "version" not in root.values:
        root.fail("version", f"is missing; begin the file with version = {VERSION}")
    if not root.values.keys() & {"simulate", "orbit", "calibrate"}:
        root.fail("orbit", "is missing, so there is nothing to do; add [simulate], [orbit] or [calibrate]")

    campaign = Campaign(file, root.values, _satellites(root), _days(root))
    fields = list(next(iter(campaign.satellites.values())))
    if "simulate" in root.values:
        table = root.section("simulate")
        table.allow_only("scenario")
        campaign.scenario = _pattern(table, "scenario", fields)
        fields += _SIMULATION_FIELDS
    fields += DAY_FIELDS
    campaign.neighbour_files = _patterns(root, "neighbour_files", fields)
    files = _patterns(root, "files", fields)
    if campaign.scenario and "files" not in root.values:
        files = [
            Pattern(text, root.place("simulate")) for text in ("{receiver}/observations.rnx", "{simulation}/products")
        ]
    if "calibrate" in root.values:
        campaign.calibrate = _step(root.section("calibrate"), files, fields, ())
    if "orbit" in root.values:
        _read_orbit(root.section("orbit"), files, [*fields, "maps"] if campaign.calibrate else fields, campaign)
    if any(step and not step.files + campaign.neighbour_files for step in (campaign.orbit, campaign.calibrate)):
        root.fail("files", 'is missing; list observations and products, as in files = ["{satellite}_{date}.rnx"]')
    return campaign


def _names(text: str) -> list[str]:
    """LEO-{01..24} stands for 24."""
    found = re.fullmatch(r"(.*?)\{(\d{1,4})\.\.(\d{1,4})\}(.*)", text)
    if not found:
        return [text]
    head, first, last, tail = found.groups()
    numbers = range(int(first), int(last) + 1)
    return [f"{head}{number:0{len(first)}}{rest}" for number in numbers for rest in _names(tail)] or [text]


def _satellites(root: Section) -> dict[str, dict[str, str]]:
    if isinstance(root.values.get("satellites"), dict):
        table = root.section("satellites")
        listed = [(text, _own_fields(table.section(text))) for text in table.values]
    else:
        listed = [(text, {}) for text in root.texts("satellites")]
    if not listed:
        root.fail("satellites", 'names none; write satellites = ["A", "B"], or "LEO-{01..24}" for a series')
    satellites: dict[str, dict[str, str]] = {}
    for text, fields in listed:
        if odd := fields.keys() ^ listed[0][1].keys():
            root.fail("satellites", f"gives {min(odd)} to only one of {listed[0][0]} and {text}; give it to all")
        for name in _names(text.strip()):
            if not re.fullmatch(r"\w[\w .+-]{0,99}", name):
                root.fail("satellites", f"holds {name!r}, which cannot name a folder; use letters, digits and dashes")
            if name in satellites:
                root.fail("satellites", f"repeats {name}; list it once")
            satellites[name] = {"satellite": name, **fields}
    return satellites


def _own_fields(table: Section) -> dict[str, str]:
    for name in table.values:
        if name in _RESERVED_FIELDS:
            table.fail(name, "is a field that the campaign fills; choose another name")
    return {name: as_typed(value) for name, value in table.values.items()}


def _days(root: Section) -> list[date]:
    ends = []
    for key in ("first_day", "last_day"):
        if len(root.dates(key)) != 1:
            root.fail(key, f"needs one day; write {key} = 2024-03-01 above the first table")
        ends += root.dates(key)
    first, last = ends
    if last < first:
        root.fail("last_day", "is before first_day; exchange them")
    days = {first + timedelta(count) for count in range((last - first).days + 1)} - set(root.dates("skip_days"))
    if not days:
        root.fail("skip_days", "leaves no day; take some out")
    return sorted(days)


def _patterns(table: Section, key: str, fields: Collection[str]) -> list[Pattern]:
    return [Pattern(text, table.place(key)).checked(fields) for text in table.texts(key)]


def _pattern(table: Section, key: str, fields: Collection[str]) -> Pattern:
    patterns = _patterns(table, key, fields)
    if len(patterns) != 1:
        table.fail(key, f'needs one file; write {key} = "FILE"')
    return patterns[0]


def _read_orbit(table: Section, files: list[Pattern], fields: list[str], campaign: Campaign) -> None:
    campaign.orbit = _step(table, files, fields, ("reference", "from", "to", "margin_s"))
    if "reference" in table.values:
        campaign.reference = _pattern(table, "reference", fields)
    elif campaign.scenario:
        campaign.reference = Pattern("{receiver}/truth.sp3", table.place("reference"))
    arc = Arc(_time(table, "from", Arc.start), _time(table, "to", Arc.end), table.values.get("margin_s", 0))
    if arc.end <= arc.start:
        table.fail("to", "is not after from; give two times of one day, or widen the arc with margin_s")
    if type(arc.margin_s) not in (int, float) or not 0 <= arc.margin_s <= 86400:
        table.fail("margin_s", "will not do; give a number of seconds from 0 to 86400")
    campaign.arc = arc


def _time(table: Section, key: str, default: time) -> time:
    try:
        return time.fromisoformat(str(table.values.get(key, default)).strip()).replace(tzinfo=None)
    except ValueError:
        table.fail(key, "is no time of day; write it as 06:00:00")


def _step(table: Section, files: list[Pattern], fields: list[str], own_keys: tuple[str, ...]) -> Step:
    """Any key that is not the campaign's own is a flag, as in a file for --config."""
    (command,) = table.path
    step = Step(files + _patterns(table, "files", fields), {})
    if command == "calibrate":
        fields = [name for name in fields if name not in DAY_FIELDS]
    keys = {flag: flag[2:].replace("-", "_") for flag in _flags_in_help(command) if flag not in _OWN_FLAGS}
    for key, value in table.values.items():
        if key in ("files", *own_keys):
            continue
        flag = flag_of(key)
        if flag not in keys or keys[flag] in own_keys:
            table.fail(key, f"is not known; {advice(key, sorted({'files', *own_keys, *keys.values()}))}")
        if isinstance(value, dict) or not as_typed(value):
            table.fail(key, f"has no value that {flag} could take; see perigee {command} --help")
        if value is not False:
            step.flags[flag] = None if value is True else Pattern(as_typed(value), table.place(key)).checked(fields)
            _try_flag(table, key, flag, step.flags[flag])
    return step


def _flags_in_help(command: str) -> list[str]:
    text = _core.run(_core.Session(), command, [b"--help"], {}).decode()
    return re.findall(r"^\s+(?:-\w,\s*)?(--[a-z-]+)", text, re.MULTILINE)


def _try_flag(table: Section, key: str, flag: str, value: Pattern | None) -> None:
    """The command itself judges a value, before any job. If it is good, the next complaint is of the folder."""
    if value and value.fields:
        return
    try:
        run_command(table.path[0], ["file"], {}, [f"{flag}={value.text}" if value else flag])
    except UsageError as error:
        if not str(error).startswith("no output folder"):
            raise UsageError(f"{table.place(key)}: {str(error).removeprefix(f'{flag}: ')}") from None
