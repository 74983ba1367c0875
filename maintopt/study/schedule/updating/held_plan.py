"""Holds the plan behind an earlier schedule for as long as only the history has changed.

The case is still planned afresh. That gives the bound, the gain of planning anew, and a row for each asset
that the user has added or changed.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

from maintopt.case.register.file import Case
from maintopt.case.register.plan_schema import PlanSettings
from maintopt.case.schedule.schema import Pin, ScheduleSection
from maintopt.errors import Problem, Problems
from maintopt.solver import Status
from maintopt.study.export.decisions import marks_in
from maintopt.study.plan.constraints import ROUNDING, broken_limits, limit_uses
from maintopt.study.plan.extrapolation import beyond_the_log
from maintopt.study.plan.result import PlanResult
from maintopt.study.plan.schedule import schedule_plan
from maintopt.study.plan.sets import same_strategy
from maintopt.study.preparing import given_settings
from maintopt.study.routines.cautions import routine_cautions
from maintopt.study.routines.review import LineKey, review_of
from maintopt.study.rows import StrategyRow, Totals
from maintopt.study.schedule.result import ScheduleResult
from maintopt.study.schedule.updating import held_rows
from maintopt.study.schedule.updating.earlier import Chosen, Planned, Previous
from maintopt.study.schedule.updating.in_force import InForce
from maintopt.study.schedule.updating.premises import Premises
from maintopt.study.schedule.updating.unlimited import step_without_limits

_ADDED, _CHANGED, _UNSAFE = "as they are new", "as their rows were changed", "as theirs no longer serves"
_TIED = "with a line or type that had to be"


@dataclass(frozen=True, eq=False)
class Standing:
    """The plan that the next schedule rests on."""

    proposed: PlanResult  # with the rejected changes too
    premises: Premises
    rejected: frozenset[LineKey] = frozenset()

    def rejecting(self, keys: Collection[LineKey]) -> Standing:
        rows = self.proposed.steps[0].rows if self.proposed.steps else ()
        changes = {(row.asset.id, each.name) for row in rows for each in row.routines if each.changed}
        return replace(self, rejected=frozenset(changes.intersection(keys)))

    @cached_property
    def approved(self) -> PlanResult:
        """With the rejected lines as they are today."""
        plan = self.proposed
        if not self.rejected:
            return plan
        review = review_of(plan, self.rejected)
        rows = [_with_reasons(*pair) for pair in zip(review.rows, plan.steps[0].rows, strict=True)]
        told = replace(plan.in_force or InForce(), rejected=self.rejected)
        return replace(_with_rows(plan, rows, told), proposed=plan)

    def schedule(self, previous: Previous | None, pins: Sequence[Pin] = ()) -> ScheduleResult:
        """`pins` come beside the case's own, and before those of the same jobs."""
        case, rows = self.proposed.case, self.approved.steps[0].rows
        if pins:
            section = case.file.schedule or ScheduleSection()
            by_job = {pin.job: pin for pin in (*section.pins, *pins)}
            file = case.file.model_copy(
                update={"schedule": section.model_copy(update={"pins": (*by_job.values(),)})}
            )
            case = replace(case, loaded=replace(case.loaded, value=file))
        limit = case.file.plan.time_limit
        return self.handed_on(schedule_plan(case, rows, time_limit=limit, previous=previous))

    def handed_on(self, schedule: ScheduleResult) -> ScheduleResult:
        """The schedule, with the plan that its calendar is to carry."""
        if schedule.update is None:
            return schedule
        assets: dict[tuple[object, ...], Chosen] = {}
        for row in self.proposed.steps[0].rows:
            own = held_rows.chosen_in(row)
            alike = assets.setdefault(tuple(vars(own).values())[1:], own)
            # Taking a dropped PM off the list follows the plan, and is no change to it.
            name, dropped = row.asset.id, [each.name for each in row.routines if each.frequency is None]
            digests = (self.premises.of(name, without) for without in ((), *[dropped] * bool(dropped)))
            alike.assets[name] = " ".join(digests)
        since = (self.proposed.in_force and self.proposed.in_force.since) or schedule.horizon.start
        plan = Planned(since, self.premises.whole, tuple(assets.values()), tuple(sorted(self.rejected)))
        return replace(schedule, update=replace(schedule.update, plan=plan))


def standing(
    fresh: PlanResult, written: Case, previous: Previous | None, *, replan: bool = False, **settings: object
) -> Standing:
    """`written` is the case before its history filled anything in, and `settings` are the caller's."""
    own = written.file.plan.model_copy(update=given_settings(PlanSettings, **settings))
    found = Standing(fresh, Premises(written, own))
    if previous is None or fresh.interrupted:
        return found
    earlier, problems = previous.plan, Problems()
    if earlier and not replan:
        hold = _held if fresh.steps else _held_beyond_limits
        found = replace(found, proposed=hold(fresh, found.premises, earlier))
    if not found.proposed.steps:
        return found
    rejected = set(earlier.rejected if earlier else ())
    if previous.review:
        known, marked = marks_in(previous.review, review_of(found.proposed), problems)
        rejected = (rejected - known) | marked
        warnings = (*found.proposed.warnings, *problems.warnings)
        found = replace(found, proposed=replace(found.proposed, warnings=warnings))
    return found.rejecting(rejected)


def _held(fresh: PlanResult, premises: Premises, earlier: Planned) -> PlanResult:
    case, new = fresh.case, fresh.steps[0]
    if premises.whole != earlier.premises:
        why = "its settings, such as a budget or the objective, are not the earlier ones"
        return replace(fresh, in_force=InForce(why_anew=why))
    held, anew = _rows_as_before(case, new.rows, premises, earlier)
    rows = held_rows.in_place_of(case, new.rows, held) if held else new.rows
    if len(anew) == len(rows):
        return replace(fresh, in_force=InForce(why_anew="no asset is as it was in the earlier one"))
    if {_ADDED, _CHANGED} & {*anew.values()} and (broken := broken_limits(case, 1, rows)):
        why = f"the case has changed, and the earlier plan would break the {broken[0]}"
        return replace(fresh, in_force=InForce(why_anew=why))
    objective = Totals.of(rows).objective(case.file.plan.objective) or 0.0
    start = (case.file.schedule and case.file.schedule.start) or date.today()
    told = InForce(
        earlier.since,
        anew=_by_cause(anew),
        differing=list(held),
        gain=objective - new.objective,
        objective=objective,
        is_old=(start - earlier.since).days >= 365,
    )
    return _with_rows(fresh, rows, told) if held else replace(fresh, in_force=told)


def _held_beyond_limits(failed: PlanResult, premises: Premises, earlier: Planned) -> PlanResult:
    """Where the history alone has left no plan within the limits, the work must still have its dates."""
    if failed.status is not Status.INFEASIBLE or premises.whole != earlier.premises:
        return failed
    if (step := step_without_limits(failed.case)) is None:
        return failed
    case = step.solved.menu.case
    held, anew = _rows_as_before(case, step.rows, premises, earlier)
    if len(anew) == len(step.rows) or {_ADDED, _CHANGED} & {*anew.values()}:
        return failed
    rows = held_rows.in_place_of(case, step.rows, held, has_rival=False) if held else step.rows
    told = InForce(earlier.since, anew=_by_cause(anew), no_plan=failed.failure)
    return _with_rows(replace(failed, failure=None, steps=[step]), rows, told)


def _by_cause(anew: Mapping[str, str]) -> dict[str, list[str]]:
    found = defaultdict(list)
    for name, cause in anew.items():
        found[cause].append(name)
    return dict(found)


def _rows_as_before(
    case: Case, fresh: Sequence[StrategyRow], premises: Premises, earlier: Planned
) -> tuple[dict[str, StrategyRow], dict[str, str]]:
    """The held rows that differ from the fresh ones; and the assets that are not held, with the cause."""
    before = {name: own for own in earlier.chosen for name in own.assets}
    anew, with_routines, on_policies = {}, [], dict[str, Chosen]()
    for row in fresh:
        name = row.asset.id
        if (own := before.get(name)) is None or premises.of(name) not in own.assets[name].split():
            anew[name] = _CHANGED if own else _ADDED
        elif not (row.routines or row.modes):
            on_policies |= {} if held_rows.has_strategy(row, own) else {name: own}
        elif (frequencies := held_rows.held_frequencies(row, own)) is None:
            anew[name] = _CHANGED
        elif frequencies != tuple(each.frequency for each in row.routines):
            with_routines.append((row, frequencies))
    held = {row.asset.id: row for row in held_rows.routine_rows(case, with_routines)}
    held |= held_rows.policy_rows(case, on_policies)
    for name in (*on_policies, *held):
        if name not in held or not _serves(held[name]):
            anew[name] = _UNSAFE
    for members in _tied(case):
        if not anew.keys().isdisjoint(members) and not held.keys().isdisjoint(members):
            anew = dict.fromkeys(members, _TIED) | anew
    return {name: row for name, row in held.items() if name not in anew}, anew


def _serves(row: StrategyRow) -> bool:
    """A limit on a protection's unavailability outranks steady dates."""
    return row.viable and all(
        each.unavailability <= (each.mode.max_unavailability or 1) * (1 + 2 * ROUNDING) for each in row.modes
    )


def _tied(case: Case) -> list[Sequence[str]]:
    """Assets whose frequencies are chosen to suit each other."""
    plan, by_type = case.file.plan, defaultdict(list)
    for asset in case.file.assets if plan.same_by_type else ():
        by_type[asset.type or asset.id].append(asset.id)
    return [*by_type.values(), *(line.assets for line in plan.lines if line.shared_stops)]


def _with_reasons(row: StrategyRow, proposed: StrategyRow) -> StrategyRow:
    if row is proposed or not row.routines:
        return row
    routines = [
        replace(was, effect=now.effect, times_a_year=now.times_a_year)
        if now.frequency == was.frequency
        else replace(now, held_by="the change was rejected in the review", carried=True)
        for now, was in zip(row.routines, proposed.routines, strict=True)
    ]
    return replace(row, routines=routines)


def _cautions(plan: PlanResult, rows: Sequence[StrategyRow]) -> list[Problem]:
    beyond = beyond_the_log(plan.evidence.assigned, rows) if plan.evidence else ()
    return [*routine_cautions(plan.case, rows), *beyond]


def _with_rows(plan: PlanResult, rows: Sequence[StrategyRow], told: InForce) -> PlanResult:
    """The fresh plan's bound still holds, so the gap is that of these rows."""
    case, first, totals = plan.case, plan.steps[0], Totals.of(rows)
    objective = totals.objective(case.file.plan.objective) or 0.0
    more = objective - first.objective
    if plan.together:
        pairs = zip(rows, first.rows, plan.steps[1].rows, strict=True)
        changes = sum(same_strategy(old, after) - same_strategy(new, after) for new, old, after in pairs)
        more += changes * case.file.plan.change_cost
    step = replace(
        first,
        rows=rows,
        totals=totals,
        objective=objective,
        bound=None if first.bound is None else min(first.bound, objective),
        limits=limit_uses(case, 1, rows),
        budget_worth=None,
        solved=replace(first.solved, objective=first.solved.objective + more),
    )
    told = replace(told, broken=broken_limits(case, 1, rows))
    outdated = {*_cautions(plan, first.rows), *(plan.in_force.warnings() if plan.in_force else ())}
    warnings = [each for each in plan.warnings if each not in outdated]
    return replace(
        plan,
        status=Status.FEASIBLE,
        steps=[step, *plan.steps[1:]],
        in_force=told,
        warnings=(*warnings, *_cautions(plan, rows), *told.warnings()),
    )
