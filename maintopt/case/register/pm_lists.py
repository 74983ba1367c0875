"""Notices a PM list that was written as policies, of which a plan would keep only one line an asset."""

from __future__ import annotations

import re
from collections.abc import Sequence

from maintopt import phrases
from maintopt.case.register.applicability import Applicability, Strategy
from maintopt.case.register.schema import Asset, CaseFile
from maintopt.errors import Problems, some_of
from maintopt.tabular.schema import spelling

_MOST_SHOWN = 3
_PM_NUMBER = re.compile(r"\bpm\W?\d|\d{3}", re.IGNORECASE)


def warn_of_pm_list(
    file: CaseFile, applicable: Applicability, assets: Sequence[Asset], problems: Problems
) -> None:
    """`assets` are those that take policies. Policies that a strategy set names are meant as alternatives."""
    compared = {name for each in file.strategy_sets for name in each.policies}
    known: dict[tuple[int, bool], list[Strategy]] = {}
    found = []
    for asset in assets:
        key = id(strategies := applicable.of(asset)), bool(asset.current_policy)
        if key not in known:
            known[key] = _pm_lines([each for each in strategies if each.policy.name not in compared], asset)
        if len(lines := known[key]) > 1 and not asset.pinned_policy:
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


def _pm_lines(strategies: Sequence[Strategy], asset: Asset) -> list[Strategy]:
    """Policies of one task each, no two the same, that read as the lines of a list."""
    single = [each for each in strategies if len({task.name for task in each.cycle}) == 1]
    # Whoever offers no PM at all, or names one policy as today's, knows that they are alternatives.
    if asset.current_policy or not all(each.cycle for each in strategies) or not _listed(single, asset):
        single = [
            each
            for each in single
            if each.policy.interval != "optimal"
            or each.policy.name.casefold() == each.cycle[0].name.casefold()
        ]
    lines: dict[str, Strategy] = {}
    for each in single:
        lines.setdefault(each.cycle[0].name, each)
    return list(lines.values())


def _listed(single: Sequence[Strategy], asset: Asset) -> bool:
    """Several unlike jobs, or jobs that are numbered or the asset's own; not a full and a reduced service."""
    jobs = {each.cycle[0].name.casefold().rpartition(" ")[2] for each in single}
    return len(jobs) > 2 or (
        len(jobs) == 2
        and all(each.policy.applies_to == asset.id or _PM_NUMBER.search(each.policy.name) for each in single)
    )


def _as_routine(asset: Asset, line: Strategy) -> str:
    task, interval = line.cycle[0], line.policy.interval
    return (
        f"{{name: {spelling.quoted(task.name)}, applies_to: {spelling.quoted(asset.id)}, action: keep, "
        f"duration: {spelling.figure(task.duration, 'time')}, cost: {spelling.number(task.cost)}, "
        f"current_interval: {'HOW OFTEN' if interval == 'optimal' else interval.text}}}"
    )
