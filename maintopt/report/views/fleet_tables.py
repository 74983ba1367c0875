"""The columns that tables of strategies and of a fleet's totals are put together from."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from operator import attrgetter
from typing import TYPE_CHECKING, Any

from maintopt import phrases
from maintopt.case.register.file import Case
from maintopt.errors import some_of
from maintopt.report import formats
from maintopt.report.page import Cell, Column, Fact, Table
from maintopt.study import wording
from maintopt.study.rows import StrategyRow

if TYPE_CHECKING:
    from maintopt.study.fit.evidence import Evidence

STATES = {"working": "Working", "hidden": "Failed unnoticed", "task": "Planned work", "repair": "Repair"}
MONEY_NOTE = "Spend is the cost of tasks and repairs; loss is that of downtime and failures."
FIGURES_NOTE = f"{MONEY_NOTE} Restoration (MTTR) is the mean time from a failure until the asset works again."
TOTALS_NOTE = f"{FIGURES_NOTE[:-1]}, summed over the assets."


@dataclass(frozen=True)
class Field:
    """A column, and how to read its cell from one item."""

    column: Column
    read: Callable[[Any], Cell]
    optional: bool = False  # readers do not see it where it is empty or zero throughout

    def but(self, **changes: Any) -> Field:
        return replace(self, column=replace(self.column, **changes))

    def via(self, part: Callable[[Any], Any]) -> Field:
        """For items of which this field's own item is a part. A missing part gives an unknown cell."""
        read = self.read
        return replace(self, read=lambda item: math.nan if (own := part(item)) is None else read(own))


@dataclass(frozen=True)
class Listed:
    """A column whose cells are at hand, one for each item."""

    column: Column
    cells: Sequence[Cell]
    optional: bool = False


def table(title: str, fields: Iterable[Field | Listed], items: Sequence[Any], **options: Any) -> Table:
    columns, cells = [], []
    for field in fields:
        cells.append(field.cells if isinstance(field, Listed) else list(map(field.read, items)))
        empty = field.optional and not any(cell and cell == cell for cell in cells[-1])
        columns.append(replace(field.column, csv_only=True) if empty else field.column)
    return Table(title, columns, list(zip(*cells, strict=True)), **options)


def chosen(fields: Mapping[str, Field], keys: str, details: str = "", in_csv: str = "") -> list[Field]:
    """The fields named in `keys`, in that order; then those that only the CSV file has."""
    shown = [fields[key].but(detail=key in details.split()) for key in keys.split()]
    return shown + [fields[key].but(csv_only=True) for key in in_csv.split()]


def _keyed(fields: Mapping[str, Field]) -> dict[str, Field]:
    return {key: field.but(key=key) for key, field in fields.items()}


def yearly(case: Case) -> str:
    return f"{case.file.currency} a year".lstrip()


def objective_column(case: Case, title: str = "{}", key: str = "objective") -> Column:
    """For amounts of what the plan minimises, whose name goes into `title`."""
    objective, title = case.file.plan.objective, title.format(wording.objective_name(case))
    unit = {"cost": yearly(case), "downtime": "a year"}.get(objective, "h")
    return Column(title[0].upper() + title[1:], "money" if objective == "cost" else "time", unit, key)


def objective_field(case: Case) -> Field:
    """Reads a fleet's totals."""
    return Field(objective_column(case), lambda totals: totals.objective(case.file.plan.objective))


def fact(column: Column, value: Cell, note: str = "") -> Fact:
    """A time stays in hours here: a sum over assets is not a stretch of the calendar."""
    if column.kind == "time":
        return Fact(column.title, value, "number", formats.unit(column), note)
    return Fact(column.title, value, column.kind, column.unit, note)


def _figures(case: Case) -> dict[str, Field]:
    """What a strategy and a fleet's totals both have."""
    columns = {
        "availability": Column("Availability", "share", short="Avail."),
        "downtime": Column("Downtime", "time", "a year", short="Down"),
        "spend": Column("Spend", "money", yearly(case)),
        "loss": Column("Loss", "money", yearly(case)),
        "failures": Column("Failures", "number", "a year"),
        "restoration_time": Column("Restoration", "time", "h", short="Restor."),
        "crew_hours": Column("Labour", "time", "a year"),
        "annual_cost": Column("Equivalent annual cost", "money", yearly(case), short="EAC"),
        "present_value": Column("Present value", "money", case.file.currency, short="PV"),
    }
    always = ("availability", "downtime", "spend")
    return {key: Field(column, attrgetter(key), key not in always) for key, column in columns.items()}


def discounted_keys(case: Case) -> str:
    return " annual_cost present_value" if case.file.plan.discount_rate else ""


def totals_fields(case: Case) -> dict[str, Field]:
    fields = _keyed(_figures(case) | {"objective": objective_field(case)})
    fields["availability"] = fields["availability"].but(title="Mean availability", short="Mean avail.")
    if (same := wording.objective_name(case).replace(" ", "_")) in fields:  # readers need it once
        fields[same] = fields[same].but(csv_only=True)
    return fields


def strategy_fields(case: Case) -> dict[str, Field]:
    def near(end: int) -> Callable[[StrategyRow], float]:
        return lambda row: row.near_best[end] if row.near_best and row.interval else math.nan

    def in_state(figure: str, state: str) -> Callable[[StrategyRow], Cell]:
        return lambda row: getattr(row, figure)[state]

    fields = {
        "asset": Field(Column("Asset"), attrgetter("asset.id")),
        "type": Field(Column("Type"), attrgetter("asset.type"), True),
        "department": Field(Column("Department"), attrgetter("asset.department"), True),
        "policy": Field(Column("Policy"), attrgetter("policy")),
        "structure": Field(Column("Cycle"), attrgetter("structure"), True),
        "repair": Field(Column("Repair"), attrgetter("repair"), True),
        "interval": Field(Column("Interval", "time", blank="never", short="Every"), interval_of),
        "interval_days": Field(
            Column("Interval", "number", "days"), lambda row: row.interval and row.interval / 24, True
        ),
        "near_best_from": Field(Column("Within 1% from", "time"), near(0), True),
        "near_best_to": Field(Column("Within 1% to", "time", blank="never"), near(1), True),
        "viable": Field(Column("Viable", "flag"), attrgetter("viable")),
        "note": Field(Column("Note"), attrgetter("note"), True),
    }
    for key in ("policy", "interval") if case.only_routines else ():
        fields[key] = fields[key].but(csv_only=True)
    for state, name in STATES.items():
        fields[f"share_{state}"] = Field(Column(name, "share"), in_state("shares", state))
        fields[f"sojourn_{state}"] = Field(Column(name, "time"), in_state("sojourn", state))
    return _keyed(fields | _figures(case))


BY_STATE = " ".join(f"{figure}_{state}" for figure in ("share", "sojourn") for state in STATES)


def interval_of(row: StrategyRow) -> float | None:
    """None is never. NaN where the strategy has no figures, or they came ready-made with no interval."""
    return row.interval if row.interval or (row.viable and row.strategy) else math.nan


def in_words(row: StrategyRow) -> str:
    """The strategy with its interval."""
    return f"{row.name}, every {phrases.span(row.interval)}" if row.interval else row.name


def notes(rows: Iterable[StrategyRow]) -> Table:
    """For the terminal, which has no room for a column of them."""
    noted: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)
    for row in rows:
        if row.note:
            noted[row.policy, row.note][row.asset.id] = None
    listed = [(policy, some_of(assets, 2), note) for (policy, note), assets in noted.items()]
    return Table("Notes", [Column("Policy"), Column("Assets"), Column("Note")], listed, only="terminal")


def assumptions(case: Case, method: Sequence[str], evidence: Evidence | None = None) -> list[str]:
    """The case's own word on its sources comes first. The history's sentences have their own section."""
    told = evidence.sentences() if evidence else ()
    return [text for text in (case.file.note, *method) if text and text not in told]
