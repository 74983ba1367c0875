"""Converts lives and intervals in distance or cycles to running hours, by each asset's use a year."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

from maintopt.case.history.meters import with_metered_use
from maintopt.case.register.applicability import scopes
from maintopt.case.register.schema import Asset, CaseFile
from maintopt.errors import Problems
from maintopt.tabular.schema.cell_types import Style
from maintopt.tabular.schema.fields import Record
from maintopt.tabular.schema.frequencies import Frequency, RunningHours
from maintopt.tabular.schema.introspection import columns_of
from maintopt.units import Usage


def in_hours(file: CaseFile, problems: Problems) -> CaseFile:
    """With no `Usage` left in the tables whose rows apply to assets.

    An asset's own figures were converted as it was read, and a history is converted when it is fitted.
    """
    file = with_metered_use(file, problems)
    tables = {
        name: tuple(_converted(rows, file.assets, problems))
        for name, rows in file
        if (model := columns_of(CaseFile)[name].value_type.rows) and "applies_to" in model.model_fields
        if any(isinstance(value, Usage) for row in rows for value in vars(row).values())
    }
    return file.model_copy(update=tables) if tables else file


def _converted(rows: Sequence[Record], assets: Sequence[Asset], problems: Problems) -> Iterator[Record]:
    """A row gives other hours for assets that are used otherwise, so each of those gets a row of its own."""
    index: dict[object, dict[object, int]] = defaultdict(dict)
    for at, row in enumerate(rows):
        index[vars(row)["applies_to"]][vars(row)["name"]] = at
    known = {scope for asset in assets for scope in scopes(asset)}
    reached: dict[int, list[Asset]] = defaultdict(list)
    for asset in assets:
        for at in {name: at for scope in scopes(asset) for name, at in index.get(scope, {}).items()}.values():
            reached[at].append(asset)
    for at, row in enumerate(rows):
        metered = {key: value for key, value in vars(row).items() if isinstance(value, Usage)}
        if not metered:
            yield row
            continue
        hours = {}
        for asset in reached[at]:
            try:
                hours[asset.id] = {key: f"{asset.hours_for(usage)!r} h" for key, usage in metered.items()}
            except ValueError as error:
                problems.error(str(error), row.place(next(iter(metered))))
        if not reached[at] and vars(row)["applies_to"] in known:
            continue  # each of its assets has a row of its own
        # Without any hours the case is refused, and the figures only stand in while the rest is checked.
        first = next(iter(hours.values()), {key: f"{float(usage)!r} h" for key, usage in metered.items()})
        yield _with(row, first)
        # The row that all share still counts the assets that take a policy.
        uncapped = {"max_assets": None} if "max_assets" in vars(row) else {}
        for name, own in hours.items():
            if own != first:
                yield _with(row, own).model_copy(update={"applies_to": name, **uncapped})


def _with(row: Record, hours: dict[str, str]) -> Record:
    """Each time is read as its column reads it, which for an interval gives a `Frequency`."""
    columns = columns_of(type(row))
    times = {key: columns[key].value_type.cell_types[0].read(text, Style(".")) for key, text in hours.items()}
    times |= {key: RunningHours(time) for key, time in times.items() if isinstance(time, Frequency)}
    return row.model_copy(update=times)
