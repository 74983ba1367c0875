"""The page that a manager signs, and the same in the terminal's one screen."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from operator import attrgetter
from weakref import WeakKeyDictionary

from maintopt import phrases
from maintopt.errors import some_of
from maintopt.report import formats
from maintopt.report.page import (
    Approval,
    Axis,
    Block,
    Brief,
    Cell,
    Chart,
    Column,
    Fact,
    Facts,
    Heading,
    Kind,
    Page,
    Series,
    Table,
    Text,
)
from maintopt.report.views.fleet_tables import Field, table, yearly
from maintopt.report.views.plan.changes import changes_of
from maintopt.report.views.plan.drawbacks import drawbacks
from maintopt.report.views.plan.one_sheet import on_one_sheet
from maintopt.report.views.plan.proposal import Proposal, differs, hours, stops
from maintopt.report.views.routines.review import like_lines
from maintopt.solver import Status
from maintopt.study import wording
from maintopt.study.plan.result import PlanResult
from maintopt.study.routines.outcomes import every
from maintopt.study.routines.review import Line, Review
from maintopt.study.rows import StrategyRow, Totals
from maintopt.tabular.schema.frequencies import Frequency

_ON_THE_PAGE = 9  # rows of changes
_MONTH = phrases.YEAR / 12
_MOVES: WeakKeyDictionary[Proposal, list[_Move]] = WeakKeyDictionary()  # screen, page and chart share them


@dataclass(frozen=True)
class _Move:
    """The same change on like assets."""

    work: str
    assets: str
    old: str
    new: str
    count: int
    money: float = math.nan  # saved, of spend and loss
    downtime: float = math.nan
    rank: float = math.inf  # the objective saved; a change that a rule demands comes first


@dataclass(frozen=True)
class _Figure:
    label: str
    kind: Kind
    unit: str
    old: float | None
    new: float


def approval(proposal: Proposal) -> Approval:
    baseline, moves = proposal.baseline, _moves(proposal)
    worse = drawbacks(proposal)
    if not baseline:
        worse = ["Not known, since there is nothing to compare the plan with."]
    nothing = "Nothing: neither failures, downtime, spend nor labour rises, and no asset is worse off."
    notes = [f"{phrases.count(len(proposal.rejected), 'change was', 'changes were')} rejected and left out."]
    notes *= bool(proposal.rejected)
    if proposal.accepted and baseline:
        notes.append("Each saving counts on the asset's other changes, so they need not add up to the total.")
    if baseline and stops(proposal.review.rows) is not None:
        notes.append("On a line, an asset's saving is its part of the line's, and is not to be had alone.")
    if any(move.new.endswith(" h") for move in moves):
        notes.append("Intervals in hours are running hours.")
    if len(proposal.plan.steps) > 1:
        notes.append(f"This is the first of {len(proposal.plan.steps)} steps.")
    notes += ["The pages that follow list every asset."] * bool(moves)
    sheet = Approval(
        proposal.headline(),
        proposal.caveats(),
        _figures_table(proposal),
        worse or [nothing],
        Table("", (), ()),
        proposal.sureness(),
    )
    fewer = (_first(moves, most, "and {:,} more, overleaf") for most in range(_ON_THE_PAGE, 1, -1))
    return on_one_sheet(
        sheet, (replace(_moves_table(proposal, each), note=" ".join(notes)) for each in fewer)
    )


def page_to_sign(plan: PlanResult, review: Review) -> Page:
    """The approval of a review, with each change that it accepts and rejects behind it."""
    proposal = Proposal(plan, review)
    columns = [Column("Asset"), Column("PM"), Column("Today"), Column("Proposed")]
    blocks: list[Block] = [approval(proposal)]
    for title, lines in (("Accepted changes", proposal.accepted), ("Rejected changes", proposal.rejected)):
        rows = [(*line.key, line.today, line.proposed) for line in lines]
        blocks += [Heading(title), Table(title, columns, rows)]
    on_policies = _moves_table(proposal, list(_policy_moves(proposal, apart=True)))
    blocks += [Heading("Assets on a policy"), replace(on_policies, title="")]
    return Page("approval", f"Maintenance plan: {plan.case.name}", (), blocks, ())


def in_brief(proposal: Proposal) -> Brief:
    baseline, facts = proposal.baseline, []
    for each in _figures(proposal):
        old = "" if each.old is None else f"against {_shown(each.old, each.kind)}"
        if each.label == "Maintenance spend" and (budget := _budget(proposal)) is not None:
            old = f"{old}; budget {phrases.money(budget)}".removeprefix("; ")
        if each.label != "Total cost":  # the decision has it
            facts.append(Fact(each.label, _shown(each.new, each.kind), "text", each.unit, old))
    title = f"The plan for {phrases.count(len(proposal.review.rows), 'asset')}"
    title += " in step 1" * (len(proposal.plan.steps) > 1) + (
        f", against {baseline.title}" if baseline else ""
    )
    moves = _moves_table(proposal, _moves(proposal))
    if not proposal.case.only_routines:  # policies have long names, and their rows would wrap
        columns = [replace(each, detail=each.key in ("old", "downtime")) for each in moves.columns]
        moves = replace(moves, columns=columns)
    # The aim is told where the plan is not proven, or where a next step may speak of weighted hours.
    plain = (
        proposal.plan.status is Status.OPTIMAL or proposal.plan.is_held
    ) and not proposal.case.weighs_importance
    sure = " ".join([*proposal.grounds(), *[proposal.aim()] * (not plain)])
    return Brief([Facts(facts, title), moves, Text(sure, "note")])


def decision(proposal: Proposal) -> list[str]:
    worse = drawbacks(proposal)
    told = ["What gets worse:", *(f"- {text}" for text in worse)] if worse else []
    return [" ".join(proposal.headline()), *proposal.caveats(), *told]


def charts(proposal: Proposal) -> list[Chart]:
    """The main comparisons, for the workbook."""
    return [replace(chart, in_workbook=True, in_report=False) for chart in _comparisons(proposal)]


def _comparisons(proposal: Proposal) -> Iterator[Chart]:
    plan, unit = proposal.plan, yearly(proposal.case)
    if not plan.baselines:
        return
    names = [*(each.name for each in plan.baselines), "this plan"]
    totals = [*(each.totals for each in plan.baselines), proposal.totals]

    def bars(name: str, figure: str) -> Series:
        return Series(name, names, list(map(attrgetter(figure), totals)), "bar")

    along, money = Axis("Option", "text"), [bars("Maintenance spend", "spend")]
    money += [bars("Lost to downtime and failures", "loss")] * any(each.loss for each in totals)
    yield Chart("Cost a year", along, Axis(f"Cost ({unit})", "money"), money, stacked=True)
    for title, figure, axis in (
        ("Downtime", "downtime", "Downtime (h a year)"),
        ("Failures", "failures", "Failures a year"),
        ("Labour", "crew_hours", "Labour (h a year)"),
    ):
        if None not in (series := bars(title, figure)).y and any(series.y):
            yield Chart(f"{title} a year", along, Axis(axis), [series])
    if len(moves := _first(_moves(proposal), _ON_THE_PAGE)) > 1:
        labels = [", ".join(filter(None, (move.work, move.assets))) for move in moves]
        saved = [Series("Saves", labels, [move.money for move in moves], "bar")]
        yield Chart("Savings by change", Axis("Change", "text"), Axis(f"Savings ({unit})", "money"), saved)


def _budget(proposal: Proposal) -> float | None:
    return next((use.allowed for use in proposal.plan.steps[0].limits if use.name == "budget"), None)


def _figures(proposal: Proposal) -> Iterator[_Figure]:
    money, new = yearly(proposal.case), proposal.totals
    old = proposal.baseline.totals if proposal.baseline else None

    old_rows = proposal.baseline.rows if proposal.baseline else ()

    def read(totals: Totals, figure: str) -> float | None:
        return totals.spend + totals.loss if figure == "cost" else attrgetter(figure)(totals)

    priced = bool(new.loss or (old and old.loss))
    listed: list[tuple[str, Kind, str, str]] = [("Maintenance spend", "money", money, "spend")]
    if priced:
        listed += [("Lost to downtime and failures", "money", money, "loss")]
        listed += [("Total cost", "money", money, "cost")]
    listed += [
        ("Downtime", "number", "h a year", "downtime"),
        ("Mean availability", "share", "", "availability"),
        ("Failures", "number", "a year", "failures"),
        ("Labour", "number", "h a year", "crew_hours"),
    ]
    for label, kind, unit, figure in listed:
        before, after = read(old, figure) if old else None, read(new, figure)
        if after is not None and (after or before or figure != "crew_hours"):
            yield _Figure(label, kind, unit, before, after)
    if (planned := stops(proposal.review.rows)) is not None:
        yield _Figure("Planned line stops", "number", "a year", stops(old_rows), planned)


def _shown(value: float, kind: Kind) -> str:
    return phrases.share(value) if kind == "share" else phrases.number(value, 3)


def _figures_table(proposal: Proposal) -> Table:
    """Each row has its own kind of figure, so the cells are text."""

    def change(each: _Figure) -> str:
        if each.old is None:
            return formats.MISSING
        if each.kind == "share":
            same = not differs(1 - each.old, 1 - each.new)
            size = f"{phrases.number(100 * abs(each.new - each.old), 2)} points"
        else:
            same, size = not differs(each.old, each.new), _shown(abs(each.new - each.old), each.kind)
            size += f" ({wording.gap(abs(each.new / each.old - 1))})" if each.old else ""
        return "the same" if same else f"{'up' if each.new > each.old else 'down'} {size}"

    baseline, budget = proposal.baseline, _budget(proposal)
    before = ("Today" if baseline.current else baseline.title) if baseline else ""
    fields = [
        Field(Column(""), lambda each: formats.titled(each.label, each.unit)),
        Field(Column(before, "number"), lambda each: each.old and _shown(each.old, each.kind)),
        Field(Column("This plan", "number"), lambda each: _shown(each.new, each.kind)),
        Field(Column("Change", "number"), change),
    ]
    note = "" if budget is None else f"The budget is {wording.yearly(proposal.case, budget)}. "
    note += "Downtime is planned and unplanned, added up over the assets." * (len(proposal.review.rows) > 1)
    note += " A line's stop counts once." * (stops(proposal.review.rows) is not None)
    return table("", fields if baseline else fields[::2], list(_figures(proposal)), note=note.strip())


def _moves(proposal: Proposal) -> list[_Move]:
    if proposal not in _MOVES:
        moves = [*map(_routine_move, like_lines(proposal.accepted)), *_policy_moves(proposal)]
        _MOVES[proposal] = sorted(moves, key=lambda move: (-move.rank, -move.count))
    return _MOVES[proposal]


def _routine_move(lines: Sequence[Line]) -> _Move:
    first, effects = lines[0], [effect for line in lines if (effect := line.effect)]
    move = _Move(
        first.outcome.name + " (required)" * first.required,
        _which([line.row for line in lines]),
        first.today,
        first.proposed,
        len(lines),
    )
    if len(effects) < len(lines):
        return move
    return replace(
        move,
        money=-sum(each.cost for each in effects),
        downtime=-sum(each.downtime for each in effects),
        rank=math.inf if first.required else sum(line.gain or 0 for line in lines),
    )


def _policy_moves(proposal: Proposal, *, apart: bool = False) -> Iterator[_Move]:
    """With nothing to compare with, the strategies themselves are what is approved."""
    if not (baseline := proposal.baseline):
        planned: dict[tuple[str, str], list[StrategyRow]] = defaultdict(list)
        for row in proposal.review.rows:
            if not row.routines:
                planned[row.name, row.asset.id * apart].append(row)
        for own in planned.values():
            yield _Move(_work(own[0], None), _which(own), "", _how_often(own), len(own))
        return
    alike = defaultdict(list)
    for each in changes_of(proposal.case, baseline.name, baseline.rows, proposal.review.rows):
        if not each.new.routines:
            alike[each.old.name, each.new.name, each.new.asset.id * apart].append(each)
    for moved in alike.values():
        old, new = [each.old for each in moved], [each.new for each in moved]
        before, after = Totals.of(old), Totals.of(new)
        was, becomes = _work(old[0], new[0]), _work(new[0], old[0])
        named = was not in (becomes, baseline.name) and old[0].policy != baseline.name
        yield _Move(
            becomes,
            _which(new),
            ", ".join(filter(None, (was * named, _how_often(old)))),
            _how_often(new),
            len(moved),
            before.spend + before.loss - after.spend - after.loss,
            before.downtime - after.downtime,
            sum(each.saved for each in moved),
        )


def _work(row: StrategyRow, other: StrategyRow | None) -> str:
    """The policy, and the repair if it is not that of `other`."""
    is_new = row.repair and (not other or row.repair != other.repair)
    policy = f"{row.policy} ({row.structure})" if row.structure else row.policy
    return f"{policy}; repair: {row.repair}" if is_new else policy


def _how_often(rows: Sequence[StrategyRow]) -> str:
    timed = sorted((row for row in rows if row.interval), key=attrgetter("interval"))
    if not timed:
        return "no PM" if rows[0].strategy else ""
    if len(set(map(_often, timed))) == 1:
        return _often(timed[0])
    if not any(text.endswith((" h", ")")) for text in (_often(timed[0]), _often(timed[-1]))):
        return f"{_often(timed[0])} to {_often(timed[-1])}"
    low, high = (phrases.number(row.interval or 0, 3) for row in (timed[0], timed[-1]))
    return f"every {low} to {high} h"


def _often(row: StrategyRow) -> str:
    running = row.interval or 0
    months = round(running * phrases.YEAR / row.asset.hours_per_year / _MONTH, 6)
    if months and months.is_integer():
        return every(Frequency(months * _MONTH, _MONTH))
    return f"every {phrases.span(running) if running >= phrases.LONG else hours(running)}"


def _which(rows: Sequence[StrategyRow]) -> str:
    if len(rows) <= 2:
        return some_of(sorted(row.asset.id for row in rows))
    kind, *others = {row.asset.type for row in rows}
    return f"{len(rows):,} x {kind}" if kind and not others else phrases.count(len(rows), "asset")


def _first(moves: Sequence[_Move], most: int, label: str = "{:,} more") -> Sequence[_Move]:
    """The rest share the last row."""
    if len(moves) <= most:
        return moves
    rest = moves[most - 1 :]
    count = sum(each.count for each in rest)
    money, downtime = (sum(map(attrgetter(name), rest)) for name in ("money", "downtime"))
    return [*moves[: most - 1], _Move(label.format(count), "", "", "", count, money, downtime)]


def _moves_table(proposal: Proposal, moves: Sequence[_Move]) -> Table:
    def rounded(value: float) -> Cell:
        return round(value) if abs(value) >= 10 else value

    baseline = proposal.baseline
    fields = [
        Field(
            Column(
                "PM" if proposal.case.only_routines else "Policy or PM" if proposal.review.lines else "Policy"
            ),
            attrgetter("work"),
        ),
        Field(Column("Assets"), attrgetter("assets")),
        Field(
            Column("Before" if baseline and not baseline.current else "Today", key="old"),
            attrgetter("old"),
            True,
        ),
        Field(Column("Proposed"), attrgetter("new"), True),
        Field(Column("Saves", "money", yearly(proposal.case)), lambda move: rounded(move.money), True),
        Field(
            Column("Downtime saved", "number", "h a year", "downtime", short="Less down"),
            lambda move: _tenths(move.downtime),
            True,
        ),
    ]
    if not baseline:
        fields = [*fields[:2], fields[3]]
    count = phrases.count(sum(move.count for move in moves), "change")
    title = f"The {count} to approve" if baseline else "The work to approve"
    return table(title if moves else "No change to approve", fields, moves).for_readers()


def _tenths(value: float) -> float:
    return round(value, 1) if abs(value) >= 1 else value
