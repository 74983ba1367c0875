"""Notices a PM list that was written as policies, of which a plan would keep only one line an asset."""

from __future__ import annotations

from collections.abc import Sequence

from maintopt import phrases
from maintopt.case.register.applicability import Applicability, Strategy
from maintopt.case.register.schema import Asset, CaseFile
from maintopt.errors import Problems, some_of
from maintopt.tabular.schema import spelling

_MOST_SHOWN = 3


def warn_of_pm_list(
    file: CaseFile, applicable: Applicability, assets: Sequence[Asset], problems: Problems
) -> None:
    """`assets` are those that take policies. Policies that a strategy set names are meant as alternatives."""
    compared = {name for each in file.strategy_sets for name in each.policies}
    known: dict[int, list[Strategy]] = {}
    found = []
    for asset in assets:
        if id(strategies := applicable.of(asset)) not in known:
            known[id(strategies)] = _pm_lines(
                [each for each in strategies if each.policy.name not in compared]
            )
        if len(lines := known[id(strategies)]) > 1 and not asset.pinned_policy:
            found.append((asset, lines))
    if not found:
        return
    (asset, lines), lost = found[0], sum(len(lines) - 1 for _, lines in found)
    others = f" So it is with {some_of(asset.id for asset, _ in found[1:])}." if found[1:] else ""
    routines = ", ".join(_as_routine(asset, line) for line in lines[:_MOST_SHOWN])
    problems.warn(
        f'This looks like a PM list, but policies are alternatives: "{asset.id}" gets only one of '
        f"{some_of(line.policy.name for line in lines)}.{others} "
        f"At least {phrases.count(lost, 'PM')} would not be done. To have all done, give such an asset "
        "routines in place of its policies and its failure distribution, "
        f"as in routines: [{routines}{', ...' * (len(lines) > _MOST_SHOWN)}]. "
        "If they are alternatives, name them in strategy_sets.",
        lines[1].policy.place("name"),
    )


def _pm_lines(strategies: Sequence[Strategy]) -> list[Strategy]:
    """Policies of one task each, no two the same, that have a set interval or bear their task's name."""
    lines: dict[str, Strategy] = {}
    for each in strategies:
        if len(tasks := {task.name for task in each.cycle}) == 1:
            task, policy = tasks.pop(), each.policy
            if policy.interval != "optimal" or policy.name.casefold() == task.casefold():
                lines.setdefault(task, each)
    return list(lines.values())


def _as_routine(asset: Asset, line: Strategy) -> str:
    task, interval = line.cycle[0], line.policy.interval
    return (
        f"{{name: {spelling.quoted(task.name)}, applies_to: {spelling.quoted(asset.id)}, action: keep, "
        f"duration: {spelling.figure(task.duration, 'time')}, cost: {spelling.number(task.cost)}, "
        f"current_interval: {'HOW OFTEN' if interval == 'optimal' else interval.text}}}"
    )
