"""From a campaign's settings to its jobs."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import partial
from pathlib import Path

from perigee import _core
from perigee._campaign.document import advice
from perigee._campaign.patterns import Pattern, fields_of_day
from perigee._campaign.settings import Arc, Campaign, Step
from perigee._campaign.tasks import Task
from perigee._errors import DataError, UsageError

_MADE_BY_JOBS = {"simulation", "receiver", "maps"}


@dataclass(frozen=True)
class Job:
    name: str
    """Its folder within the campaign's, as in orbit/LEO-07/2024-03-01."""
    make_task: Callable[[], Task]
    """Looks for its files, and raises an `Error` if some are missing."""
    needs: tuple[str, ...] = ()
    satellite: str = ""
    day: date | None = None


def expand(campaign: Campaign, output: Path) -> list[Job]:
    """Each job comes after those that it needs."""
    return list(_Expansion(campaign, output).jobs())


class _Expansion:
    def __init__(self, campaign: Campaign, output: Path) -> None:
        self.campaign = campaign
        self.output = output
        self.fields = {
            name: own | {"maps": str(output / "calibrate" / name / "antennas.map")}
            for name, own in campaign.satellites.items()
        }
        self.simulation_of: dict[str, tuple[str]] = {}

    def jobs(self) -> Iterator[Job]:
        campaign = self.campaign
        if campaign.scenario:
            yield from self._simulations(campaign.scenario)
        self._require_some_match()
        self._require_own_files()
        for satellite in campaign.satellites:
            needs: tuple[str, ...] = self.simulation_of.get(satellite, ())
            if campaign.calibrate:
                name = f"calibrate/{satellite}"
                yield Job(name, partial(self._calibrate_task, name, campaign.calibrate, satellite), needs, satellite)
            if not campaign.orbit:
                continue
            if any("maps" in pattern.fields for pattern in campaign.orbit.files):
                needs += (f"calibrate/{satellite}",)
            for day in campaign.days:
                name = f"orbit/{satellite}/{day}"
                yield Job(name, partial(self._orbit_task, name, campaign.orbit, satellite, day), needs, satellite, day)

    def _require_some_match(self) -> None:
        """A pattern that fits no job at all is a mistake in the file, and not a gap in the data."""
        campaign = self.campaign
        steps = [step for step in (campaign.orbit, campaign.calibrate) if step]
        patterns = [pattern for step in steps for pattern in (*step.files, *campaign.neighbour_files)]
        cases = [own | fields_of_day(day) for day in campaign.days for own in self.fields.values()]
        for pattern in [*patterns, *filter(None, [campaign.reference])]:
            if _MADE_BY_JOBS.isdisjoint(pattern.fields) and not any(pattern.matches(f, campaign.folder) for f in cases):
                raise UsageError(
                    f"{pattern.no_match(cases[0], campaign.folder)}, nor does one for any other job; "
                    "correct the pattern, which counts from the campaign file's folder"
                )

    def _require_own_files(self) -> None:
        """Two satellites with the same files would get the same orbit."""
        campaign = self.campaign
        for step in filter(None, (campaign.orbit, campaign.calibrate)):
            patterns = [pattern for pattern in (*step.files, *campaign.neighbour_files) if "maps" not in pattern.fields]
            owners: dict[tuple[str, ...], str] = {}
            for satellite, own in self.fields.items():
                fields = own | fields_of_day(campaign.days[0])
                texts = tuple(pattern.filled(fields) for pattern in patterns)
                choice = step.flags.get("--satellite")  # tracks of one SP3 file
                owner = owners.setdefault((*texts, choice.filled(fields) if choice else ""), satellite)
                if owner != satellite:
                    raise UsageError(
                        f"{campaign.file}: {owner} and {satellite} would read the same files; "
                        "put {satellite}, or a field of their own, in the pattern of their observations"
                    )

    def _simulations(self, pattern: Pattern) -> Iterator[Job]:
        """One for each scenario, over all days: its orbits, clocks and antennas must run on from day to day."""
        groups: dict[Path, list[str]] = {}
        for satellite, fields in self.fields.items():
            groups.setdefault(self.campaign.folder / pattern.filled(fields), []).append(satellite)
        names: set[str] = set()
        for file, satellites in groups.items():
            if not file.is_file():
                raise UsageError(f"{pattern.place}: there is no {file}; give a path from the campaign file's folder")
            receivers, several, inputs, start, duration_s = _core.outline_scenario(os.fsencode(file))
            self._require_days(pattern, file, datetime.fromisoformat(start), timedelta(seconds=duration_s))
            _require_receivers(pattern, file, satellites, receivers if several else None)
            name = f"simulate/{file.stem if several else satellites[0]}"
            if name in names:
                raise UsageError(f"{pattern.place}: two scenarios would share the folder {name}; rename {file}")
            names.add(name)
            for satellite in satellites:
                folder = self.output / name
                self.fields[satellite] |= {
                    "simulation": str(folder),
                    "receiver": str(folder / satellite if several else folder),
                }
                self.simulation_of[satellite] = (name,)
            read = [path for path in map(os.fsdecode, inputs) if os.path.isfile(path)]
            make_task = partial(Task.of, self.output, name, [str(file)], [], also_reads=read)
            yield Job(name, make_task, satellite="" if several else satellites[0])

    def _require_days(self, pattern: Pattern, file: Path, start: datetime, duration: timedelta) -> None:
        days = self.campaign.days
        if days[0] < start.date() or datetime.combine(days[-1], time()) >= start + duration:
            raise UsageError(
                f"{pattern.place}: {file} runs from {start} to {start + duration}, and the campaign from {days[0]} to "
                f"{days[-1]}; change its start_gps and duration_s, or the days"
            )

    def _files(self, step: Step, satellite: str, day: date) -> list[str]:
        folder = self.campaign.folder
        fields = self.fields[satellite] | fields_of_day(day)
        files: list[str] = []
        for pattern in (*step.files, *self.campaign.neighbour_files):
            found = pattern.matches(fields, folder)
            if not found:
                raise DataError(f"{pattern.no_match(fields, folder)}; get it, or add the day to skip_days")
            files += found
        for pattern in self.campaign.neighbour_files:
            for neighbour in (day - timedelta(1), day + timedelta(1)):
                files += pattern.matches(fields | fields_of_day(neighbour), folder)
        return files

    def _flags(self, step: Step, fields: Mapping[str, str]) -> tuple[list[str], list[str]]:
        """Also gives the files that they name."""
        flags, files = [], []
        for flag, pattern in step.flags.items():
            value = pattern.filled(fields) if pattern else None
            if value and flag == "--spacecraft" and (self.campaign.folder / value).is_file():
                files.append(value := str(self.campaign.folder / value))
            flags.append(flag if value is None else f"{flag}={value}")
        return flags, files

    def _orbit_task(self, name: str, step: Step, satellite: str, day: date) -> Task:
        campaign = self.campaign
        fields = self.fields[satellite] | fields_of_day(day)
        files = self._files(step, satellite, day)
        flags, read = self._flags(step, fields)
        reference, warnings = None, []
        if campaign.reference:
            found = campaign.reference.matches(fields, campaign.folder)
            if len(found) > 1:
                raise DataError(f"{campaign.reference.place}: both {found[0]} and {found[1]} match; narrow the pattern")
            reference = found[0] if found else None
            if not found:
                warnings.append(f"{campaign.reference.no_match(fields, campaign.folder)}, so there is no comparison")
        return Task.of(self.output, name, files, _window(day, day, campaign.arc) + flags, read, reference, warnings)

    def _calibrate_task(self, name: str, step: Step, satellite: str) -> Task:
        days = self.campaign.days
        files, warnings = [], []
        for day in days:
            try:
                files += self._files(step, satellite, day)
            except DataError as error:
                warnings.append(f"{day} is left out: {error}")
        if not files:
            raise DataError(f"no day has its files; {warnings[0]}")
        flags, read = self._flags(step, self.fields[satellite])
        return Task.of(self.output, name, files, _window(days[0], days[-1], Arc()) + flags, read, warnings=warnings)


def _window(first: date, last: date, arc: Arc) -> list[str]:
    margin = timedelta(seconds=arc.margin_s)
    start, end = datetime.combine(first, arc.start) - margin, datetime.combine(last, arc.end) + margin
    return [f"--from={start.isoformat()}", f"--to={end.isoformat()}"]


def _require_receivers(pattern: Pattern, file: Path, satellites: Sequence[str], several: Sequence[str] | None) -> None:
    if several is None and satellites[1:]:
        raise UsageError(
            f"{pattern.place}: {file} has one receiver for both {satellites[0]} and {satellites[1]}; add [walker] or "
            "[[formation]] to it, or give each its own scenario with {satellite} in the name"
        )
    for satellite in satellites:
        if several and satellite not in several:
            raise UsageError(f"{pattern.place}: {file} has no receiver {satellite}; {advice(satellite, several)}")
