"""Ways of maintaining the fleet, side by side."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from maintopt import progress
from maintopt.case.register.file import Case, CaseSource
from maintopt.case.register.schema import Intervals, Method, Objective, StrategySet
from maintopt.errors import InputError
from maintopt.solver import Status
from maintopt.study.catalogue import Narrowing, Only
from maintopt.study.compare.result import Comparison
from maintopt.study.plan.run import choose
from maintopt.study.plan.sets import TODAY, Way, fixed_policies, today, way_with
from maintopt.study.preparing import prepared

_METHODS = {
    "joint plan": {"intervals": "joint", "method": "exact"},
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

    Args:
        case: A case from `load_case`, or what that takes.
        objective, budget, time_limit: As in `plan`.
        intervals, method: As in `plan`, for the sets that leave some strategies out.
    """
    case, _ = prepared(
        case, objective=objective, budget=budget, intervals=intervals, method=method, time_limit=time_limit
    )
    case.require_plannable()
    methods = [_by_method(case, name) for name in _METHODS]
    sets = []
    for each in _sets(case):
        progress.advance(f"Planning {each.name}")
        free = not (each.current or each.policies or each.repairs)
        way = methods[0] if free else way_with(case, each.name, _narrowing(each), methods[0].rows)
        sets.append(Way(each.name, way.rows, way.status, way.broken, way.note, each.current))
    return Comparison(
        case=case, set_ways=sets, method_ways=methods, warnings=case.warnings, inputs=case.inputs
    )


def _by_method(case: Case, name: str) -> Way:
    progress.advance(f"Finding the {name}")
    try:
        result = choose(case.changed(plan=case.file.plan.model_copy(update=_METHODS[name])), first_step=True)
    except InputError as error:  # only the intervals of one method may have no best
        if _METHODS[name]["intervals"] == "joint":
            raise
        return Way(name, (), Status.INFEASIBLE, note=error.problems[0].message)
    if result.interrupted:
        raise KeyboardInterrupt
    if result.failure:
        return Way(name, (), result.status, note=" ".join(result.failure.causes))
    return Way(name, result.steps[0].rows, result.status)


def _sets(case: Case) -> Iterator[StrategySet]:
    named = case.file.strategy_sets
    if any(asset.current_policy for asset in case.file.assets) and not any(each.current for each in named):
        yield StrategySet(name=TODAY, current=True)
    yield from named or (StrategySet(name=name, policies=(name,)) for name in fixed_policies(case))


def _narrowing(chosen: StrategySet) -> Narrowing:
    only = Only(frozenset(chosen.policies) or None, frozenset(chosen.repairs) or None)
    return today if chosen.current else lambda _: only
