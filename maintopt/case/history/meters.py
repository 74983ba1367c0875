"""Meter readings: each asset's use a year, and how much it ran between two days."""

from __future__ import annotations

import datetime as dt
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from maintopt import phrases
from maintopt.case.history.schema import Reading, as_section
from maintopt.case.register.schema import Asset, CaseFile
from maintopt.errors import Problems, some_of, suggest
from maintopt.units import Usage

_YEAR = 365.0  # days
_FEWEST_DAYS = 7  # less than a whole week says little of a year


def day_number(moment: dt.date) -> float:
    time = moment.time() if isinstance(moment, dt.datetime) else dt.time()
    return moment.toordinal() + (time.hour + time.minute / 60) / 24


@dataclass(frozen=True)
class Meter:
    """Use is even between two readings. Before the first and after the last it is the yearly use."""

    unit: str  # empty for running hours
    days: Sequence[float]
    used: Sequence[float]  # since the first reading
    per_year: float

    def years_at(self, day: float) -> float:
        """Its count on that day, in years of use."""
        return _between(day, self.days, self.used, self.per_year / _YEAR) / self.per_year

    def day_at(self, years: float) -> float:
        """The first day on which it reaches that count."""
        return _between(years * self.per_year, self.used, self.days, _YEAR / self.per_year)


def _between(x: float, xs: Sequence[float], ys: Sequence[float], beyond: float) -> float:
    at = bisect_left(xs, x)
    if at in (0, len(xs)):
        return ys[min(at, len(xs) - 1)] + (x - xs[min(at, len(xs) - 1)]) * beyond
    return ys[at - 1] + (x - xs[at - 1]) * (ys[at] - ys[at - 1]) / (xs[at] - xs[at - 1])


def meters_of(file: CaseFile, problems: Problems) -> dict[str, list[Meter]]:
    """By asset: its hour meter, if it has one, and its meter of distance or cycles."""
    section, assets = as_section(file.history or ()), {asset.id: asset for asset in file.assets}
    found: dict[tuple[str, str], list[Reading]] = defaultdict(list)
    strangers: dict[str, Reading] = {}
    for row in section.readings:
        if row.asset not in assets:
            strangers.setdefault(row.asset, row)
        elif row.reading is not None:
            found[row.asset, row.reading.unit if isinstance(row.reading, Usage) else ""].append(row)
    if section.readings and all(row.reading is None for row in section.readings):
        problems.warn(
            "No row has a reading, so the meters are not used. Fill in the column reading, or name yours so.",
            section.readings[0].place("reading"),
        )
    if strangers:
        first = next(iter(strangers.values()))
        problems.warn(
            f"The readings of {some_of(strangers)} are not used, because no asset has that id. "
            f"{suggest(first.asset, assets)}",
            first.place("asset"),
        )
    meters: dict[str, list[Meter]] = defaultdict(list)
    for (name, unit), rows in sorted(found.items()):
        if not unit and assets[name].use_per_year and not any(key[0] == name and key[1] for key in found):
            problems.warn(
                f'These readings are read as hours, though "{name}" has a use_per_year. If they are distance '
                "or cycles, give their unit, as in the header reading (km).",
                rows[0].place("reading"),
            )
        if unit and any(each.unit for each in meters[name]):
            message = f'"{name}" has readings in {meters[name][-1].unit} and in {unit}. Keep one of the two.'
            problems.error(message, rows[0].place("reading"))
        elif meter := _meter(sorted(rows, key=lambda row: (row.date, row.reading)), unit, problems):
            meters[name].append(meter)
    return {name: own for name, own in meters.items() if own}


def _meter(rows: list[Reading], unit: str, problems: Problems) -> Meter | None:
    by_day = {day_number(row.date): row for row in rows}
    days = _without_slips(by_day, problems)
    steps: list[tuple[float, float | None]] = []
    for before, day in pairwise(days):
        more = (by_day[day].reading or 0) - (by_day[before].reading or 0)
        # Two readings that are dated by the day may lie up to a day further apart.
        if more >= 0 and (unit or more <= 24 * (day - before + 1)):
            steps.append((day - before, more))
        else:
            steps.append((day - before, None))
            cause = "falls back" if more < 0 else "gains more hours than have passed"
            problems.warn(
                f'The meter of "{rows[0].asset}" {cause} here, so the time since the reading before counts '
                "at its usual use. That is right for a new meter; else correct the reading.",
                by_day[day].place("reading"),
            )
    span = used = 0.0
    for length, gained in reversed(steps):
        if gained is not None and (span < _YEAR or not used):
            span, used = span + length, used + gained
    if span < _FEWEST_DAYS or not used:
        problems.warn(
            f'The readings of "{rows[0].asset}" are not used: its use a year needs two that rise, and lie a '
            "week or more apart. Add a reading.",
            rows[-1].place("reading"),
        )
        return None
    rate, total = used / span if unit else min(used / span, 24), [0.0]
    for length, gained in steps:
        total.append(total[-1] + (length * rate if gained is None else gained))
    return Meter(unit, days, total, float(f"{rate * _YEAR:.12g}"))


def _without_slips(by_day: dict[float, Reading], problems: Problems) -> list[float]:
    """A reading that does not lie between its neighbours, where those rise, is mistyped."""
    days = list(by_day)
    kept = days[:1]
    for day, following in pairwise(days[1:]):
        before, own, after = (by_day[each].reading or 0 for each in (kept[-1], day, following))
        if before <= after and not before <= own <= after:
            problems.warn(
                "This reading does not lie between the one before and the one after, and is not used. "
                "Correct it.",
                by_day[day].place("reading"),
            )
        else:
            kept.append(day)
    return kept + days[1:][-1:]


def with_metered_use(file: CaseFile, problems: Problems) -> CaseFile:
    """With `hours_per_year` and `use_per_year` as the meters show them."""
    if not as_section(file.history or ()).readings:
        return file
    meters, overruled = meters_of(file, problems), list[tuple[Asset, str, str]]()

    def metered(asset: Asset) -> Asset:
        changes: dict[str, float] = {}
        for meter in meters.get(asset.id, ()):
            key = "use_per_year" if meter.unit else "hours_per_year"
            typed = vars(asset)[key] if key in asset.model_fields_set else None
            changes[key] = Usage(meter.per_year, meter.unit) if meter.unit else meter.per_year
            if typed and abs(typed - meter.per_year) > 0.01 * typed:
                told = f"{phrases.number(meter.per_year)} {meter.unit or 'h'}, not {phrases.number(typed)}"
                overruled.append((asset, key, f"{asset.id} ({told})"))
        try:
            return asset.used(changes) if changes else asset
        except ValueError as error:  # its life is in another unit than its meter
            problems.error(str(error), asset.place("use_per_year"))
            return asset

    assets = tuple(map(metered, file.assets))
    if overruled:
        problems.warn(
            f"The meter readings give the use a year, in place of the register's, for "
            f"{some_of(each[2] for each in overruled)}.",
            overruled[0][0].place(overruled[0][1]),
        )
    return file.model_copy(update={"assets": assets})
