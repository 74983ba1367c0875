"""A line's figures, shared out among its members' rows so that those add up to it.

A member bears its own repairs and jobs. The stops' hours and cost go by its hours of offline work.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from maintopt.arrays import FloatArray, IntArray
from maintopt.case.register.file import Case
from maintopt.case.register.routine_arrays import RoutinePlan
from maintopt.collecting import without_collecting
from maintopt.fleet.line.local_search import moves
from maintopt.fleet.line.problem import (
    FAILING,
    HIDDEN,
    JOBS,
    LABOUR,
    OFFLINE,
    PENALTY,
    REPAIRING,
    SPEND,
    Line,
    own_availability,
)
from maintopt.strategy.figures import STATES
from maintopt.strategy.line.stops import Moments
from maintopt.study.lines.candidates import on_fixed_rhythm
from maintopt.study.lines.members import Lines, SharedLine, shared_lines
from maintopt.study.lines.outcome import InLine, LineOutcome, StopKind
from maintopt.study.lines.picks import (
    Part,
    Pick,
    PolicyPick,
    RoutinePick,
    figures_of,
    line_of,
    policy_part,
    routine_amounts,
    routine_jobs,
    routine_rhythms,
)
from maintopt.study.routines.choices import POLICY, Family, Wanted, families_of
from maintopt.study.routines.outcomes import Effect, RoutineOutcome
from maintopt.study.routines.rows import rows_of
from maintopt.study.rows import StrategyRow, discounted_fields, figure_fields

_ROUNDING = 1e-9
_OF_MODE = ("failures", "planned_repairs", "downtime", "spend", "cost")


@dataclass(frozen=True, kw_only=True, eq=False)
class LineRow(StrategyRow):
    """A line as one asset."""

    members: Callable[[], Sequence[StrategyRow]]


def with_members(lines: Lines, rows: list[StrategyRow]) -> list[StrategyRow]:
    """From rows that hold each line as one asset, those of the register."""
    if not lines.shared:
        return rows
    found = dict(zip(lines.others, rows, strict=False))
    for line, row in zip(lines.shared, rows[len(lines.others) :], strict=True):
        assert isinstance(row, LineRow)
        found |= zip(line.places, row.members(), strict=True)
    return [found[place] for place in range(len(found))]


def as_assets(lines: Lines, rows: Sequence[StrategyRow]) -> list[StrategyRow]:
    """The other way round."""
    return [rows[place] for place in lines.others] + [
        LineRow(asset=line.asset, policy=POLICY, members=[rows[place] for place in line.places].copy)
        for line in lines.shared
    ]


def in_lines(
    case: Case, rows: Sequence[StrategyRow], only: Collection[str] | None = None
) -> list[StrategyRow]:
    """The register's rows, with the lines' members evaluated afresh under their strategies and intervals.

    With `only`, just the lines of those assets.
    """
    found = list(rows)
    for line in shared_lines(case):
        if only is None or not set(only).isdisjoint(line.record.assets):
            own = line_rows(case, line, [rows[place] for place in line.places])
            for place, row in zip(line.places, own, strict=True):
                found[place] = row
    return found


def line_rows(case: Case, line: SharedLine, rows: Sequence[StrategyRow]) -> list[StrategyRow]:
    """As `in_lines`, for the members of one."""
    picks: dict[int, Pick] = {}
    wanted = {}
    for place, row in zip(line.places, rows, strict=True):
        asset = line.member(case.file.assets[place])
        if isinstance(row.modelled, RoutinePlan):
            wanted[place] = Wanted(asset, row.hazard_factor, row.modelled.frequencies)
        else:
            strategy = on_fixed_rhythm(
                next(each for each in case.strategies(asset) if each.label == row.label)
            )
            picks[place] = PolicyPick(
                asset, row.hazard_factor, strategy, row.interval or np.inf, row.on_calendar
            )
    for family in families_of(case, list(wanted.values()), in_line=True):
        for at, combination in enumerate(family.sure_choice()):
            picks[list(wanted)[family.places[at]]] = RoutinePick(family, at, combination)
    return member_rows(case, [Chosen(line, [picks[at] for at in line.places])])[0]


class Chosen(NamedTuple):
    shared: SharedLine
    picks: Sequence[Pick]  # by member
    moments: Moments | None = None


@without_collecting()
def member_rows(case: Case, lines: Sequence[Chosen]) -> list[list[StrategyRow]]:
    """By line. Their members are evaluated together."""
    rows, parts = _alone(case, [pick for each in lines for pick in each.picks])
    ends = pairwise(accumulate((len(each.picks) for each in lines), initial=0))
    return [
        _shared_out(case, each, rows[begin:end], parts[begin:end])
        for each, (begin, end) in zip(lines, ends, strict=True)
    ]


def _shared_out(
    case: Case, choice: Chosen, rows: list[StrategyRow], parts: Sequence[Part]
) -> list[StrategyRow]:
    """Where some member has no long run, the rows are those of each asset on its own."""
    shared, picks, moments = choice
    if not all(row.viable for row in rows):
        return rows
    moments = moments or Moments({rhythm for pick in picks for rhythm in _rhythms(pick)})
    line = line_of(shared.settings, [[part] for part in parts], np.zeros(len(picks)), moments)
    chosen, hours = line.first[:-1], shared.asset.hours_per_year
    sums, own = line.sums(chosen[None]), line.amounts[chosen].T
    figures, running = line.figures(sums)[0:1], hours / float(sums.clock[0])
    outcome = LineOutcome(
        shared.name,
        float(figures.working[0]),
        running * float(sums.stops[0]),
        float(figures.spend[0]),
        float(figures.loss[0]),
        hours * float(figures.down[0]),
        running * float(sums.stop_hours[0]),
        sorted(
            _kinds(line.only(chosen).with_fewest_classes(), rows, running),
            reverse=True,
            key=lambda kind: kind[:2],
        ),
    )
    share = _shares(own[OFFLINE] if own[OFFLINE].any() else line.work[JOBS, chosen] @ line.rate)
    stop_hours, stop_spend = share * outcome.stop_hours, share * outcome.stops * shared.record.stop_cost
    unseen = running * -np.expm1(-own[HIDDEN].sum()) * _shares(own[HIDDEN])
    stopped = np.array([unseen, stop_hours, running * own[REPAIRING]]) / hours
    effects, found = _effects(line), []
    for at, row in enumerate(rows):
        down, amounts = float(stopped[:, at].sum()), (running * own[:, at]).tolist()
        slower = running / hours * float(1 + own[REPAIRING, at] + own[OFFLINE, at])
        own_down = 1 - float(own_availability(own[:, at]))
        variants = iter(effects[chosen[at] + 1 : line.first[at + 1]])
        found.append(
            replace(
                row,
                availability=1 - down,
                unavailability=down,
                spend=amounts[SPEND] + float(stop_spend[at]),
                loss=amounts[PENALTY] + hours * down * shared.asset.downtime_cost,
                failures=amounts[FAILING],
                crew_hours=amounts[LABOUR],
                shares=dict(zip(STATES, [1 - down, *stopped[:, at].tolist()], strict=True)),
                sojourn=dict.fromkeys(STATES),
                routines=[_in_line(each, slower, variants) for each in row.routines],
                modes=[
                    replace(each, **{name: slower * getattr(each, name) for name in _OF_MODE})
                    for each in row.modes
                ],
                in_line=InLine(outcome, own_down, float(stop_hours[at]), float(stop_spend[at])),
            )
        )
    if rate := case.file.plan.continuous_rate:  # at their long-run cost, of which the case warns
        return [replace(row, **discounted_fields((row.spend or 0) + (row.loss or 0), rate)) for row in found]
    return found


def _shares(values: FloatArray) -> FloatArray:
    return values / (values.sum() or 1)


def _rhythms(pick: Pick) -> Iterator[tuple[float, int]]:
    if isinstance(pick, RoutinePick):
        return routine_rhythms(pick.family, pick.row)
    return (beat[:2] for beat in pick.beats)


def _alone(case: Case, picks: Sequence[Pick]) -> tuple[list[StrategyRow], list[Part]]:
    """Each member on its own. Its part holds the pick, then what its routines' reasons compare it with."""
    found: dict[int, tuple[StrategyRow, Part]] = {}
    policies = {at: pick for at, pick in enumerate(picks) if isinstance(pick, PolicyPick)}
    figures = figures_of(list(policies.values()))
    for number, ((at, pick), fields) in enumerate(zip(policies.items(), figure_fields(figures), strict=True)):
        planned, strategy = bool(pick.beats), pick.strategy
        fields["policy"], fields["structure"], fields["repair"] = strategy.label
        row = StrategyRow(
            asset=pick.asset,
            modelled=strategy,
            hazard_factor=pick.hazard_factor,
            viable=fields["availability"] is not None,
            interval=pick.interval if planned else None,
            on_calendar=planned and pick.on_calendar,
            note="never: no interval beats doing no PM" * (bool(strategy.cycle) and not planned),
            **fields,
        )
        found[at] = row, policy_part([pick], figures[number : number + 1])
    families: dict[Family, dict[int, RoutinePick]] = defaultdict(dict)
    for at, each in enumerate(picks):
        if isinstance(each, RoutinePick):
            families[each.family][at] = each
    for family, own in families.items():
        rows, combinations = (
            np.array([each.row for each in own.values()]),
            [each.combination for each in own.values()],
        )
        alone = rows_of(case, family, rows, np.array(combinations))
        tried = [
            np.array([each.combination, *_variants(each, row)])
            for each, row in zip(own.values(), alone, strict=True)
        ]
        sizes = [len(each) for each in tried]
        amounts = routine_amounts(family, np.repeat(rows, sizes), np.vstack(tried))
        for at, row, some, theirs in zip(
            own, alone, tried, np.split(amounts, np.cumsum(sizes)), strict=False
        ):
            found[at] = row, Part(theirs, routine_jobs(family, own[at].row, some, range(some.shape[1])))
    return [found[at][0] for at in range(len(picks))], [found[at][1] for at in range(len(picks))]


def _variants(pick: RoutinePick, row: StrategyRow) -> Iterator[IntArray]:
    """For each routine: as today, then at each rival frequency."""
    for number, (own, outcome) in enumerate(zip(pick.family.choices[pick.row], row.routines, strict=False)):
        for choice in (own.today, *(own.frequencies.index(each.frequency) for each in outcome.rivals)):
            other = pick.combination.copy()
            other[number] = choice
            yield other


def _effects(line: Line) -> FloatArray:
    """Candidates x the fields of an effect: what each alone would add to the line's."""
    sums, hours = moves(line, line.first[:-1])[0], line.settings.hours_per_year
    figures, failures = line.figures(sums), hours / sums.clock * sums.amounts[:, FAILING]
    values = np.array(
        [figures.spend, figures.cost, hours * figures.down, failures, figures.restoration_time]
    ).T
    return np.where(np.abs(values - values[0]) <= _ROUNDING * values[0], 0.0, values - values[0])


def _in_line(outcome: RoutineOutcome, slower: float, variants: Iterator[FloatArray]) -> RoutineOutcome:
    gain = Effect(*(0.0 - next(variants)).tolist())
    rivals = [(each, Effect(*next(variants).tolist())) for each in outcome.rivals]
    return replace(
        outcome,
        times_a_year=slower * outcome.times_a_year,
        effect=outcome.effect and gain,
        rivals=tuple(each._replace(effect=each.effect and effect) for each, effect in rivals),
    )


def _kinds(line: Line, rows: Sequence[StrategyRow], running: float) -> Iterator[StopKind]:
    """`line` has one candidate a member."""
    hours, labour, jobs = line.work
    longest, count = hours.max(axis=0), jobs.sum(axis=0)
    lengths = line.lengths(longest, labour.sum(axis=0), count)
    kinds: dict[tuple[float, int, float, str | None], float] = defaultdict(float)
    for at in np.flatnonzero(count > 0.5).tolist():
        total = float(labour[:, at].sum())
        set_by = (
            rows[hours[:, at].argmax()].asset.id if longest[at] >= total / line.settings.stop_crew else None
        )
        kinds[float(lengths[at]), round(count[at]), total, set_by] += running * float(line.rate[at])
    return (StopKind(often, *key) for key, often in kinds.items())
