"""A new plan beside the last one."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from pydantic import BaseModel, ConfigDict

from maintopt import phrases
from maintopt.case.register.file import Case
from maintopt.report import formats
from maintopt.report.page import Block, Cell, Column, Heading, Table, Text
from maintopt.study.plan.result import PlanResult
from maintopt.study.routines.outcomes import every
from maintopt.study.rows import StrategyRow
from maintopt.study.wording import OBJECTIVES

_LINES = "; "
_NOISE = 1e-9  # relative
_SMALL_CHANGE = 5e-5  # of a sum of money: two plans that both fill the budget differ by pennies
_SAME_INTERVAL = 1e-3  # relative; the search settles a free interval no closer than matters


class Taken(NamedTuple):
    strategy: str
    interval: float | None
    spend: float
    downtime: float


class Snapshot(BaseModel):
    """A plan's first step in brief. The browser keeps it, so the last plan outlasts a reload."""

    model_config = ConfigDict(allow_inf_nan=False)

    objective: str
    settings: dict[str, float | None]
    totals: dict[str, float | None]
    assets: dict[str, Taken]


def snapshot(result: PlanResult) -> Snapshot:
    settings, step = result.case.file.plan, result.steps[0]
    limits = ("budget", "min_availability", "fleet_availability")
    return Snapshot(
        objective=OBJECTIVES[settings.objective],
        settings={name: (getattr(settings, name) or [None])[0] for name in limits},
        totals=step.totals.to_dict(),
        assets={
            row.asset.id: Taken(_strategy(row), row.interval, row.spend or 0.0, row.downtime or 0.0)
            for row in step.rows
        },
    )


def _strategy(row: StrategyRow) -> str:
    return _LINES.join(f"{each.name}: {every(each.frequency)}" for each in row.routines) or row.name


def _differing(one: Taken, other: Taken) -> str:
    """Of a PM list, only the lines that the other lacks."""
    theirs = other.strategy.split(_LINES)
    return _LINES.join(line for line in one.strategy.split(_LINES) if line not in theirs) or one.strategy


def blocks(last: Snapshot, new: Snapshot, result: PlanResult) -> list[Block]:
    currency = result.case.file.currency
    changed = [
        name
        for name in {**new.assets, **last.assets}
        if not _same(last.assets.get(name), new.assets.get(name))
    ]
    columns = [Column("Figure"), *(Column(title, "number") for title in ("Last plan", "New plan", "Change"))]
    note = "Only the first step is compared." if len(result.steps) > 1 else ""
    return [
        Heading("Beside the last plan"),
        Text(_sentence(last, new, changed, currency)),
        Table("Beside the last plan", columns, list(_figures(last, new, result)), note=note),
        _changes(last, new, changed, result.case),
    ]


def _same(old: Taken | None, new: Taken | None) -> bool:
    return (
        old is not None
        and new is not None
        and old.strategy == new.strategy
        and math.isclose(old.interval or 0, new.interval or 0, rel_tol=_SAME_INTERVAL)
    )


def _change(name: str, old: float | None, new: float | None) -> float | None:
    if old is None or new is None:
        return None
    return 0.0 if math.isclose(old, new, rel_tol=_SMALL_CHANGE if name == "spend" else _NOISE) else new - old


def _signed(change: float | None, written: Callable[[float], str]) -> str:
    if not change:
        return formats.MISSING if change is None else "none"
    return f"{'+' if change > 0 else '-'}{written(abs(change))}"


def _sentence(last: Snapshot, new: Snapshot, changed: list[str], currency: str) -> str:
    def more(name: str, written: Callable[[float], str]) -> str:
        change = _change(name, last.totals.get(name), new.totals[name])
        return f"{written(abs(change))} {'more' if change > 0 else 'less'}" if change else "the same"

    spend = more("spend", lambda value: phrases.money(value, currency))
    assets = phrases.count(len(changed), "asset") if changed else "no asset"
    return (
        f"The new plan spends {spend} and has {more('downtime', phrases.hours)} downtime a year. "
        f"It changes the strategy or interval of {assets}."
    )


def _figures(last: Snapshot, new: Snapshot, result: PlanResult) -> Iterator[list[Cell]]:
    yearly = f"{result.case.file.currency} a year".lstrip()
    if last.objective != new.objective:
        yield ["Objective", f"least {last.objective}", f"least {new.objective}", "changed"]
    before, after = last.settings | last.totals, new.settings | new.totals
    restoring = OBJECTIVES["restoration_time"] in (last.objective, new.objective)
    for name, title, written, always in (
        ("budget", f"Budget, {yearly}", phrases.money, True),
        ("min_availability", "Least availability of an asset", phrases.share, False),
        ("fleet_availability", "Least mean availability", phrases.share, False),
        ("spend", f"Spend, {yearly}", phrases.money, True),
        ("loss", f"Loss, {yearly}", phrases.money, True),
        ("availability", "Mean availability", phrases.share, True),
        ("downtime", "Downtime, h a year", phrases.number, True),
        ("weighted_downtime", "Weighted downtime, h a year", phrases.number, True),
        ("failures", "Failures a year", phrases.number, True),
        ("restoration_time", "Restoration time, h", phrases.number, True),
    ):
        old, value = before.get(name), after[name]
        if (
            not (old or value)
            or (not always and old == value)
            or (name == "weighted_downtime" and not result.case.weighs_importance)
            or (name == "restoration_time" and not restoring)
        ):
            continue
        unset = "not set" if name in new.settings else formats.MISSING
        points = (lambda share: f"{phrases.number(100 * share, 2)} points") if "avail" in name else written
        texts = [unset if each is None else written(each) for each in (old, value)]
        yield [title, *texts, _signed(_change(name, old, value), points)]


def _changes(last: Snapshot, new: Snapshot, changed: list[str], case: Case) -> Table:
    currency, listed = case.file.currency, case.applicability.pm_lists
    absent = Taken("not in the case", None, 0.0, 0.0)
    pairs = [(name, last.assets.get(name, absent), new.assets.get(name, absent)) for name in changed]
    pairs.sort(key=lambda pair: (pair[1].strategy == pair[2].strategy, -abs(pair[2].spend - pair[1].spend)))
    columns = [
        Column("Asset"),
        Column("Last strategy"),
        Column("New strategy"),
        Column("Last interval", "time", blank="never", csv_only=case.only_routines),
        Column("New interval", "time", blank="never", csv_only=case.only_routines),
        Column("Change in spend", "money", f"{currency} a year".lstrip()),
        Column("Change in downtime", "number", "h a year"),
    ]
    rows: list[list[Cell]] = [
        [
            name,
            _differing(old, now),
            "the same" if now.strategy == old.strategy else _differing(now, old),
            *(formats.MISSING if each is absent or name in listed else each.interval for each in (old, now)),
            now.spend - old.spend,
            now.downtime - old.downtime,
        ]
        for name, old, now in pairs
    ]
    return Table("Assets that change", columns, rows, folded=len(rows) > 8)
