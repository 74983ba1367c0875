"""The stock of each spare part, for the case's plan."""

from __future__ import annotations

from collections.abc import Iterator

from maintopt import phrases
from maintopt.case.register.file import Case, CaseSource, load_case
from maintopt.errors import InputError, Problem, some_of
from maintopt.study.plan.run import choose
from maintopt.study.preparing import before_parts, given_settings
from maintopt.study.spares.ahead import waves_of
from maintopt.study.spares.result import Spares
from maintopt.study.spares.settling import Stocking, settle
from maintopt.tabular.schema.fields import Money, Record


class _Settings(Record):
    budget: Money | None = None


def spares(case: CaseSource, *, budget: float | None = None) -> Spares:
    """How many of each part to keep, for the least holding and waiting cost under the case's plan.

    Args:
        case: A case from `load_case`, or what that takes. It needs a table of parts.
        budget: The most that the stock may be worth.
    """
    budget, case = given_settings(_Settings, budget=budget).get("budget"), load_case(case)
    _require_parts(case)
    case, _ = before_parts(case)
    case.require_plannable()
    case, stocking = settle(case, budget)
    if stocking is None:
        raise InputError(
            f"Demand follows from the plan, and there is none. {choose(case).reason or ''}".strip()
        )
    warnings = dict.fromkeys([*case.warnings, *_cautions(stocking)])
    return Spares(
        case=case,
        stocking=stocking,
        budget=budget,
        waves=waves_of(stocking),
        warnings=tuple(warnings),
        inputs=case.inputs,
    )


def _require_parts(case: Case) -> None:
    file = case.file
    named = {each.part: 0 for each in file.part_users if each.part}
    if not file.parts:
        rows = f"a row for {some_of(named)}" if named else "a row for each"
        also = "" if named else " Then name the part of each repair or failure mode in its column part."
        message = f"The case has no parts. Add this table, with {rows}: name, price and lead_time.{also}"
        raise InputError(message, file.place("parts"))
    if not named:
        message = "Nothing uses these parts. Name the part of each repair or failure mode in its column part."
        raise InputError(message, file.place("parts"))


def _cautions(stocking: Stocking) -> Iterator[Problem]:
    file, demand = stocking.case.file, stocking.demand
    if broken := stocking.plan.broken:
        yield Problem(
            f"Demand is that of the best plan with no limits, which breaks the {'; the '.join(broken[:3])}."
        )
    if idle := [part.name for part, users in zip(file.parts, demand.users, strict=True) if not users]:
        yield Problem(
            f"No repair of the plan uses {some_of(idle)}, so there is no demand to stock for. "
            "If one should, name the part in its column part.",
            file.place("parts"),
        )
    if demand.unpriced and demand.waiting.any():
        yield Problem(
            f"Waiting counts as free for {some_of(demand.unpriced)}. Give each asset that uses a part its "
            "downtime_cost.",
            file.place("assets"),
        )
    lead = {part.name: part.lead_time for part in file.parts}
    hurried = {
        f"{mode.part} (lead time {phrases.span(lead[mode.part])})": 0
        for row in stocking.plan.rows
        for outcome in row.modes
        if (mode := outcome.mode).part and outcome.planned_repairs
        if row.asset.hours_per_year / phrases.YEAR * lead[mode.part] > (mode.pf_interval or 0)
    }
    if hurried:
        yield Problem(
            f"The P-F interval is too short to order {some_of(hurried)} once an inspection sees a failure "
            "coming. Planned repairs are not in the demand, so keep parts for them on top of this stock.",
            file.place("parts"),
        )
