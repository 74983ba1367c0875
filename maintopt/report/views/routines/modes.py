"""Which failure modes cause the downtime and the cost, and how often protection would fail."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from operator import attrgetter, itemgetter

from maintopt import phrases
from maintopt.case.register.file import Case
from maintopt.report.page import Axis, Block, Chart, Column, Heading, Later, Series, Table
from maintopt.report.views.fleet_tables import Field, table, yearly
from maintopt.study.routines.outcomes import ModeOutcome
from maintopt.study.rows import StrategyRow

FEW_ASSETS = 10  # with a PM list; the terminal does not list more
_MOST_BARS = 20
_MOST_MODES = 6
_PM = "the PMs themselves"
_NOTE = "A mode's cost is that of its repairs, its downtime and its failures. The PMs' own is not in it."

Pair = tuple[StrategyRow, ModeOutcome]


def mode_blocks(case: Case, rows: Sequence[StrategyRow], when: str = "under the plan") -> Iterator[Block]:
    rows = [row for row in rows if row.modes and row.viable]
    if not rows:
        return
    pairs = [(row, mode) for row in rows for mode in row.modes]
    by_name = defaultdict(list)
    for _, mode in pairs:
        by_name[mode.name].append(mode)
    ranked = sorted(by_name.values(), key=lambda own: -sum(mode.cost for mode in own))
    fields = [
        Field(Column("Failure mode"), lambda own: own[0].name),
        Field(Column("Assets", "count"), len),
        *(Field(each.column, _summed(each), each.optional) for each in _figures(case)),
    ]
    title, rest = f"What fails {when}, the dearest first", len(ranked) - _MOST_MODES
    more = f"... and {phrases.count(rest, 'cheaper mode')}." * (rest > 0)
    yield Heading("Failure modes")
    yield table(title, fields, ranked[:_MOST_MODES], note=more, only="terminal")
    yield table(title, fields, ranked, note=_NOTE, only="report")
    yield Later(lambda: _fleet_charts(case, rows))
    yield from _protection([pair for pair in pairs if pair[1].mode.protective])
    yield Later(lambda: [_file(case, pairs)], for_files=True)


def _summed(field: Field) -> Callable[[Sequence[ModeOutcome]], float]:
    return lambda modes: sum(value for value in map(field.read, modes) if isinstance(value, float))


def _figures(case: Case) -> list[Field]:
    return [
        Field(Column("Failures", "number", "a year"), attrgetter("failures")),
        Field(
            Column("Caught in time", "number", "a year", "planned_repairs"),
            attrgetter("planned_repairs"),
            True,
        ),
        Field(Column("Downtime", "time", "a year"), attrgetter("downtime")),
        Field(Column("Cost", "money", yearly(case)), attrgetter("cost")),
    ]


_ON_DEMAND = Field(
    Column("Fails on demand", "probability", "PFD", "failure_on_demand"),
    lambda each: each.unavailability if each.mode.protective else None,
    True,
)
_ASSET = Field(Column("Asset"), lambda pair: pair[0].asset.id)
_NAME = Field(Column("Failure mode", key="mode"), attrgetter("name"))


def _file(case: Case, pairs: Sequence[Pair]) -> Table:
    fields = [_ASSET, *(each.via(itemgetter(1)) for each in (_NAME, *_figures(case), _ON_DEMAND))]
    options = {"name": "modes", "sheet": "Failure modes", "only": "files"}
    return table("Each asset's failure modes", fields, pairs, note=_NOTE, **options)


def _protection(pairs: Sequence[Pair]) -> Iterator[Table]:
    limit = Field(Column("Allowed", "probability", blank="not set"), attrgetter("mode.max_unavailability"))
    fields = [_ASSET, *(each.via(itemgetter(1)) for each in (_NAME, _ON_DEMAND, limit))]
    ranked = sorted(pairs, key=lambda pair: -pair[1].unavailability)
    note = "PFD is the probability of failure on demand: that the device has failed unseen when it is needed."
    title, rest = "Protection, the least reliable first", len(ranked) - _MOST_MODES
    more = f"... and {rest:,} more. " * (rest > 0)
    yield table(title, fields, ranked[:_MOST_MODES], note=more + note, only="terminal")
    yield table(title, fields, ranked, note=note, only="report")


def _measures(
    case: Case,
) -> list[tuple[str, Axis, Callable[[ModeOutcome], float], Callable[[StrategyRow], float]]]:
    """Each with its name, its axis, a mode's part of it and an asset's whole."""
    hours, money = Axis("Downtime (h a year)", "time"), Axis(f"Spend and loss ({yearly(case)})", "money")
    return [
        ("Downtime", hours, attrgetter("downtime"), lambda row: row.downtime or 0.0),
        ("Cost", money, attrgetter("cost"), lambda row: (row.spend or 0.0) + (row.loss or 0.0)),
    ]


def _by_cause(
    row: StrategyRow, part: Callable[[ModeOutcome], float], whole: float
) -> list[tuple[str, float]]:
    causes = [(mode.name, part(mode)) for mode in row.modes]
    rest = whole - sum(value for _, value in causes)
    return [*causes, (_PM, rest if rest > 1e-9 * whole else 0.0)]


def _fleet_charts(case: Case, rows: Sequence[StrategyRow]) -> Iterator[Chart]:
    alike = defaultdict(list)
    for row in rows:
        alike[row.asset.type, row.spend, row.loss, row.downtime].append(row)
    labels = {
        own[0]: own[0].asset.id + f" (and {len(own) - 1:,} alike)" * (len(own) > 1) for own in alike.values()
    }
    for name, axis, part, whole in _measures(case) if len(rows) > 1 else ():
        worst = sorted(labels, key=whole, reverse=True)[:_MOST_BARS]
        causes = [dict(_by_cause(row, part, whole(row))) for row in worst]
        sizes: Counter[str] = Counter()
        for own in causes:
            sizes.update(own)
        named = [cause for cause, size in sizes.most_common() if size and cause != _PM][: _MOST_MODES - 1]
        bars = {cause: [own.pop(cause, 0.0) for own in causes] for cause in (*named, _PM)}
        bars["all other modes"] = [sum(own.values()) for own in causes]
        ids = [labels[row] for row in worst]
        series = [Series(cause, ids, values, "bar") for cause, values in bars.items() if any(values)]
        note = "Each bar is one asset's." + f" The worst {len(worst)} are shown." * (len(worst) < len(labels))
        yield Chart(f"{name} by failure mode", Axis("Asset", "text"), axis, series, True, note)


def asset_modes(case: Case, row: StrategyRow, today: StrategyRow | None = None) -> list[Table | Chart]:
    """One asset's modes, beside `today`'s if the plan changes them."""
    if not (row.modes and row.viable):
        return []
    shown = {"today": today, "planned": row} if today and today.viable else {"": row}
    charts = []
    for name, axis, part, whole in _measures(case):
        causes = {label: _by_cause(own, part, whole(own)) for label, own in shown.items()}
        first = next(iter(causes.values()))
        order = sorted(range(len(first)), key=lambda at: -first[at][1])
        series = [
            Series(label or name, [own[at][0] for at in order], [own[at][1] for at in order], "bar")
            for label, own in causes.items()
        ]
        charts += [Chart(f"{name} by failure mode", Axis("Cause", "text"), axis, series)] * bool(whole(row))
    ranked = sorted(row.modes, key=lambda mode: -mode.cost)
    return [*charts, table("Its failure modes", [_NAME, *_figures(case), _ON_DEMAND], ranked, note=_NOTE)]
