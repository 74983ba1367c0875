"""How a plan of several steps moves over the years."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from operator import attrgetter, itemgetter

import numpy as np

from maintopt.case.register.file import Case
from maintopt.report import formats
from maintopt.report.page import Axis, Block, Cell, Chart, Column, Heading, Later, Series, Table
from maintopt.report.views.fleet_tables import (
    Field,
    chosen,
    interval_of,
    objective_column,
    strategy_fields,
    table,
    totals_fields,
    yearly,
)
from maintopt.study.plan.sets import same_strategy
from maintopt.study.plan.steps import PlanStep
from maintopt.study.routines.wording import contrast
from maintopt.study.rows import StrategyRow

STEP = Field(Column("Step", "count"), itemgetter(0))  # reads a step's number paired with a row
_MOST_COLUMNS = 8
_MOST_POLICIES = 8


def step_blocks(case: Case, steps: Sequence[PlanStep]) -> Iterator[Block]:
    if len(steps) < 2:
        return
    switches = [
        (step.step, old, new)
        for before, step in pairwise(steps)
        for old, new in zip(before.rows, step.rows, strict=True)
        if not same_strategy(old, new)
    ]
    counts = Counter(number for number, _, _ in switches)
    totals = chosen(
        totals_fields(case), "spend availability downtime objective loss failures", "loss failures"
    )
    fields = [
        Field(Column("Step", "count"), attrgetter("step")),
        Field(Column("Budget", "money", yearly(case)), _budget, True),
        *(field.via(attrgetter("totals")) for field in totals),
        Field(Column("Changes of strategy", "count", key="changes"), lambda step: counts[step.step]),
    ]
    yield Heading("Over the years")
    yield table("Step by step", fields, steps, name="steps")
    yield Later(lambda: _charts(case, steps))
    columns = [Column("Step", "count"), Column("Asset"), Column("From"), Column("To")]
    rows = [(number, new.asset.id, contrast(old, new), contrast(new, old)) for number, old, new in switches]
    yield Table("Changes of strategy", columns, rows, name="switches", sheet="Changes of strategy")
    yield _intervals(steps)


def _budget(step: PlanStep) -> float | None:
    return next((use.allowed for use in step.limits if use.name == "budget"), None)


def _intervals(steps: Sequence[PlanStep]) -> Table:
    places = np.linspace(0, len(steps) - 1, min(len(steps), _MOST_COLUMNS)).round().astype(int)
    shown = [steps[place] for place in places]
    columns = [Column("Asset"), *(Column(f"Step {step.step}", "time", blank="never") for step in shown)]
    rows: list[list[Cell]] = [
        [own[0].asset.id, *map(interval_of, own)]
        for own in zip(*(step.rows for step in shown), strict=True)
        if any(row.interval for row in own)
    ]
    note = "Some of the steps are shown; the workbook's plan has them all." * (len(shown) < len(steps))
    return Table("Intervals by step", columns, rows, note=note)


def _charts(case: Case, steps: Sequence[PlanStep]) -> Iterator[Chart]:
    along, numbers = Axis("Step", "count"), [step.step for step in steps]
    column = objective_column(case)
    objective = Series(column.title, numbers, [step.objective for step in steps])
    yield Chart(
        f"{column.title} by step",
        along,
        Axis(formats.header(column), column.kind),
        [objective],
        in_workbook=True,
    )
    money = [Series("Spend", numbers, [step.totals.spend for step in steps])]
    if _budget(steps[0]) is not None:
        money.append(Series("Budget", numbers, list(map(_budget, steps)), "dashed"))
    yield Chart("Spend by step", along, Axis(f"Spend ({yearly(case)})", "money"), money, in_workbook=True)
    mixes = [Counter(row.policy for row in step.rows) for step in steps]
    policies = list(dict.fromkeys(policy for mix in mixes for policy in mix))
    if len(policies) <= _MOST_POLICIES and any(mix != mixes[0] for mix in mixes):
        bars = [Series(policy, numbers, [mix[policy] for mix in mixes], "bar") for policy in policies]
        yield Chart("Policies by step", along, Axis("Assets", "count"), bars, stacked=True)


def asset_steps(case: Case, rows: Sequence[StrategyRow]) -> Table:
    """One asset's row of each step."""
    own = chosen(strategy_fields(case), "policy structure repair interval availability spend")
    return table(
        "Over the years", [STEP, *(each.via(itemgetter(1)) for each in own)], list(enumerate(rows, 1))
    )
