"""Ways of maintaining the fleet, side by side."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from maintopt import progress
from maintopt.case.register.file import Case, CaseSource
from maintopt.case.register.plan_schema import Intervals, Method, Objective
from maintopt.case.register.routine_schema import Routine
from maintopt.case.register.schema import StrategySet
from maintopt.errors import InputError
from maintopt.solver import Status
from maintopt.study.catalogue import ANY, Narrowing, Only
from maintopt.study.compare.result import Comparison
from maintopt.study.plan.run import choose
from maintopt.study.plan.sets import TODAY, Alternative, best_alternative, fixed_policies, today
from maintopt.study.preparing import prepared
from maintopt.tabular.schema.frequencies import Frequency

_JOINT = "joint plan"
_EVER = Frequency(1e9)  # as a max_interval, it only stops a routine from being dropped
_METHODS = {
    _JOINT: {"intervals": "joint", "method": "exact"},
    "two-stage plan": {"intervals": "max_availability", "method": "exact"},
    "least-element rule": {"intervals": "max_availability", "method": "least_element"},
}


def compare(
    case: CaseSource,
    *,
    objective: Objective | None = None,
    budget: float | Sequence[float] | None = None,
    intervals: Intervals | None = None,
    method: Method | None = None,
    time_limit: float | None = None,
) -> Comparison:
    """The case's strategy sets beside the joint plan, the two-stage plan and the least-element rule.

    PM lists are compared with today's, and with plans that drop nothing, extend nothing or spend no more.

    Args:
        case: A case from `load_case`, or what that takes.
        objective, budget, time_limit: As in `plan`.
        intervals, method: As in `plan`, for the sets that leave some strategies out.
    """
    case, _ = prepared(
        case, objective=objective, budget=budget, intervals=intervals, method=method, time_limit=time_limit
    )
    case.require_plannable()
    # The other two are methods of choosing among policies.
    methods = [_by_method(case, name) for name in ([_JOINT] if case.only_routines else _METHODS)]
    sets = []
    for each in _sets(case):
        progress.advance(f"Planning {each.name}")
        free = not (each.current or each.policies or each.repairs)
        option = (
            methods[0] if free else best_alternative(case, each.name, _narrowing(case, each), methods[0].rows)
        )
        sets.append(
            Alternative(each.name, option.rows, option.status, option.broken, option.note, each.current)
        )
    sets += _cautious_plans(case, methods[0], sets)
    return Comparison(case=case, by_set=sets, by_method=methods, warnings=case.warnings, inputs=case.inputs)


def _by_method(case: Case, name: str) -> Alternative:
    progress.advance(f"Finding the {name}")
    return _planned(case, name, plan=case.file.plan.model_copy(update=_METHODS[name]))


def _planned(case: Case, name: str, **changes: object) -> Alternative:
    try:
        result = choose(case.changed((), **changes), first_step=True)
    except InputError as error:  # only the intervals of one method may have no best
        if name == _JOINT:
            raise
        return Alternative(name, (), Status.INFEASIBLE, note=error.problems[0].message)
    if result.interrupted:
        raise KeyboardInterrupt
    if result.failure:
        return Alternative(name, (), result.status, note=" ".join(result.failure.causes))
    return Alternative(name, result.steps[0].rows, result.status)


def _cautious_plans(case: Case, joint: Alternative, sets: Sequence[Alternative]) -> Iterator[Alternative]:
    """What is left of the gain at a plant that will not drop a PM, cut one back, or spend more."""
    changes = {each.change for row in joint.rows for each in row.routines if each.changed}
    settings, today = (
        case.file.plan.model_copy(update=_METHODS[_JOINT]),
        next((option for option in sets if option.current), None),
    )
    for name, wanted, cut_back in (
        ("no PM dropped", "drop", True),
        ("no PM done less often", "extend", False),
    ):
        if wanted in changes:
            progress.advance(f"Planning with {name}")
            routines = tuple(_held(each, cut_back=cut_back) for each in case.file.routines)
            yield _planned(case, name, plan=settings, routines=routines)
    if changes and today and today.rows and joint.totals.spend > (spend := today.totals.spend * (1 + 1e-9)):
        update = {"budget": (spend,), "weighted_budget": False}
        yield _planned(case, "no more spend than today", plan=settings.model_copy(update=update))


def _held(routine: Routine, *, cut_back: bool) -> Routine:
    """A bound of the case's own stays, and so does a min_interval that today's frequency breaks."""
    if routine.interval != "optimal" or routine.action == "keep" or not routine.today:
        return routine
    most = _EVER if cut_back else max(routine.today, routine.min_interval or routine.today)
    return routine.model_copy(update={"max_interval": min(routine.max_interval or most, most)})


def _sets(case: Case) -> Iterator[StrategySet]:
    named = case.file.strategy_sets
    known = any(asset.current_policy for asset in case.file.assets) or any(
        each.today for each in case.file.routines
    )
    if known and not any(each.current for each in named):
        yield StrategySet(name=TODAY, current=True)
    yield from named or (StrategySet(name=name, policies=(name,)) for name in fixed_policies(case))


def _narrowing(case: Case, chosen: StrategySet) -> Narrowing:
    only = Only(frozenset(chosen.policies) or None, frozenset(chosen.repairs) or None)
    listed = case.applicability.pm_lists
    return today if chosen.current else lambda asset: ANY if asset.id in listed else only
