"""Says why a menu holds no plan, and what would mend that."""

from __future__ import annotations

import math
import time
from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from maintopt import phrases
from maintopt.advice import Setting
from maintopt.arrays import IntArray
from maintopt.case.register.checks import PER_STEP
from maintopt.errors import InputError, Problem, some_of
from maintopt.fleet.conflict import Clash, Conflict, find_conflict
from maintopt.fleet.line.problem import Goal
from maintopt.strategy.optimise import SCORES
from maintopt.study.catalogue import no_best_interval
from maintopt.study.lines.wording import sharing_would_help
from maintopt.study.plan import column_generation, screening
from maintopt.study.plan.constraints import Limit, rounded_up, written
from maintopt.study.plan.menu import Menu
from maintopt.study.plan.solving import Solved

_MOST_NAMED = 10
_MARGIN = 1e-3  # where limits clash, a new search must find room for its own intervals


@dataclass(frozen=True)
class Reason:
    causes: tuple[str, ...]
    remedies: tuple[str, ...]
    least_budget: float | None = None

    def sentence(self) -> str:
        return " ".join([*self.causes, *self.remedies])


def explain(solved: Solved, seconds: float) -> Reason:
    """Raises `InputError` where the fault is in the case's strategies, and not in its limits."""
    menu = solved.menu
    if unprotected := _unprotected(menu):
        return unprotected
    if short := _short_lines(menu):
        return short
    _require_strategies(menu, everywhere=solved.options is not None)
    reason = _floors(menu) if solved.options is None else _limits(solved, time.monotonic() + seconds)
    if menu.curves.listed.any():
        more = "Only the listed frequencies were tried, so adding to plan.frequencies may help too."
        reason = replace(reason, remedies=(*reason.remedies, more))
    if menu.best is not None and (menu.curves.free.any() or menu.combinations.free):
        joint = Setting("intervals", "joint", "plan")
        freer = f"Or try {joint}, which may move intervals to meet the limits."
        return Reason(reason.causes, (*reason.remedies, freer), reason.least_budget)
    return reason


def endless(menu: Menu) -> list[tuple[IntArray, Problem]]:
    """The strategies that were left out for having no best interval: their units, and what to tell."""
    directions, goal = menu.left_out[: menu.modelled], menu.case.file.plan.objective
    if menu.best is not None:
        directions, goal = menu.best.runs_off, menu.optimise  # type: ignore[assignment]
    alike = defaultdict(list)
    for row in np.flatnonzero(directions).tolist():
        advice = no_best_interval(int(directions[row]), goal, bool(menu.floor[row]))
        alike[id(menu.catalogue.strategies[row].policy), advice].append(row)
    told = []
    for (_, advice), rows in alike.items():
        policy, units = menu.catalogue.strategies[rows[0]].policy, np.unique(menu.unit[rows])
        message = f'Policy "{policy.name}" is left out for {menu.catalogue.ids(units)}, as it has {advice}.'
        told.append((units, Problem(message, policy.place("interval"))))
    return told


def _require_strategies(menu: Menu, everywhere: bool) -> None:
    bare = ~menu.units_with(menu.open_points())
    # Where leaving strategies out is what broke the limits, those are the cause too.
    blamed = bare | (bool(menu.left_out.any()) and everywhere)
    problems = []
    for units, problem in endless(menu):
        if blamed[units].any():
            problems.append(Problem(f"{problem.message} No plan is left without it.", problem.place))
            bare[units] = False
    menu.catalogue.require_strategies(bare, menu.all_given, problems)


def _unprotected(menu: Menu) -> Reason | None:
    """For the modes that no frequencies keep within their max_unavailability."""
    causes = []
    for unit, family, row in menu.combinations.without_points():
        lead = f"{_in_step(menu, menu.catalogue.units[unit].step)}On {menu.catalogue.ids([unit])},"
        if menu.catalogue.units[unit].members[0] >= len(menu.lines.others):
            lead = f"{_in_step(menu, menu.catalogue.units[unit].step)}On {family.wanted[row].asset.id},"
        limited = [
            (mode.name, mode.max_unavailability, family.tables.least_failed(number, row))
            for number, mode in enumerate(family.pm_lists[row].modes)
            if mode.max_unavailability is not None
        ]
        causes += [
            f'{lead} "{name}" is failed unseen {phrases.share(least)} of the time at best, '
            f"above its max_unavailability of {phrases.share(most)}."
            for name, most, least in limited
            if least > most
        ] or [f"{lead} no frequencies keep every mode within its max_unavailability."] * bool(limited)
    more = [f"So it is with {len(causes) - _MOST_NAMED:,} more."] * (len(causes) > _MOST_NAMED)
    remedy = (
        "Allow its routines a shorter interval, in plan.frequencies and min_interval; "
        "make them more effective; or raise max_unavailability."
    )
    return Reason((*causes[:_MOST_NAMED], *more), (remedy,)) if causes else None


def _short_lines(menu: Menu) -> Reason | None:
    """For the lines with shared stops that cannot reach their floors, or whose members cannot."""
    causes, remedies, assets = [], [], menu.lines.case.file.assets
    for owner in menu.combinations.lines:
        model, unit = owner.model, menu.catalogue.units[menu.combinations.unit[owner.row]]
        if model.lacking:
            names = some_of(assets[place].id for place in model.lacking)
            message = (
                f"No viable strategy is open to {names} on a line's fixed rhythm. Check the pins and bounds."
            )
            raise InputError(message, assets[model.lacking[0]].place("id"))
        for place, best, floor in model.short:
            causes.append(
                f"{_in_step(menu, unit.step)}By its own jobs and failures {assets[place].id} reaches "
                f"{_at_least(best)} at best, below the least availability of {phrases.share(floor)}."
            )
            remedies.append("Give each such asset a min_availability within reach.")
        best = 1 - owner.best_known(Goal({"down": 1.0})).score
        if not model.short and best < unit.floor:
            causes.append(
                f'{_in_step(menu, unit.step)}Line "{model.shared.name}" reaches {_at_least(best)} at best, '
                f"below its min_availability of {phrases.share(unit.floor)}."
            )
            remedies.append(
                f'Lower the min_availability of line "{model.shared.name}" to {_at_least(best)}. A larger '
                "stop_crew, shorter stops or repairs, or more plan.frequencies would raise it."
            )
    return Reason(tuple(causes[:_MOST_NAMED]), tuple(dict.fromkeys(remedies))[:3]) if causes else None


def _floors(menu: Menu) -> Reason:
    short = ~menu.units_with(menu.allowed_points())
    if menu.joint:
        with np.errstate(divide="ignore"):
            unlimited = menu.unlimited()
            column_generation.follow(unlimited, SCORES["availability"], None, rows=short[menu.unit])
    down = menu.least_of_unit(menu.least(lambda figures, _: figures.down, menu.open_points())[1])
    units = sorted(np.flatnonzero(short).tolist(), key=lambda unit: -down[unit])
    causes = []
    for number in units[:_MOST_NAMED]:
        unit = menu.catalogue.units[number]
        verb = "reaches" if len(unit.members) == 1 else "reach"
        causes.append(
            f"{_in_step(menu, unit.step)}{menu.catalogue.ids([number])} {verb} {_at_least(1 - down[number])} "
            f"at best, below the least availability of {phrases.share(unit.floor)}."
        )
    if len(units) > _MOST_NAMED:
        causes.append(f"So it is with {menu.catalogue.ids(units[_MOST_NAMED:])}.")
    whose = "this asset" if len(units) == 1 else "these assets"
    remedy = (
        f"Give {whose} a min_availability within reach, "
        f"or lower the plan's to {_at_least(1 - down[units[0]])}. "
        "Shorter repairs, or tasks that renew or detect more, would raise what can be reached."
    )
    return Reason(tuple(causes), (remedy,))


def _in_step(menu: Menu, step: int) -> str:
    return f"In step {step}: " if menu.case.file.plan.steps > 1 else ""


def _at_least(share: float) -> str:
    """Rounded down, so that a limit set to it can be met."""
    if share >= 1:
        return "100%"
    places = max(4, 1 - math.floor(math.log10(1 - share)))
    return phrases.share(math.floor(share * 10**places + 1e-9) / 10**places)


def _workable(limit: Limit, total: float) -> str:
    if limit.kind == "share":
        return _at_least(limit.shown(total))
    return phrases.number(rounded_up(total), 5) + (" h" if limit.kind == "time" else "")


def _limits(solved: Solved, deadline: float) -> Reason:
    menu = solved.menu
    screening.scan_in_full(menu)
    if menu.grows and solved.multipliers is not None:
        weight = solved.multipliers * np.maximum(menu.most, 1e-300)
        for number in np.argsort(-weight)[: max(1, min(3, np.count_nonzero(weight)))].tolist():
            column_generation.generate(menu.aiming_at(number), 1e-6, (time.monotonic() + deadline) / 2)
    conflict = find_conflict(
        column_generation.price(menu).options.problem, time_limit=max(deadline - time.monotonic(), 1)
    )
    if conflict.ties:
        assets = menu.case.file.assets
        types = dict.fromkeys(
            assets[menu.owners.members[menu.owners.ties[tie][0]][0]].type for tie in conflict.ties
        )
        return Reason(
            tuple(f'No one strategy suits every asset of type "{name}".' for name in types),
            ("Switch same_by_type off, split the type, or ease its assets' pins and min_availability.",),
        )
    return _clashes(menu, conflict)


def _clashes(menu: Menu, conflict: Conflict) -> Reason:
    clashes = [*conflict.limits, *conflict.groups]
    if not clashes:
        return Reason(("The limits leave so little room that no plan was found.",), ("Ease them by 0.1%.",))
    together = not any(clash.impossible_alone for clash in clashes)
    ease = 1 + _MARGIN * (menu.joint and len(menu.limits) + len(menu.owners.groups) > 1)
    causes, remedies, names, least_budget = [], [], [], None
    for clash in conflict.limits:
        limit, value = menu.limits[clash.index], _value(clash)
        step, allowed = _in_step(menu, limit.step), written(limit.kind, limit.allowed)
        names.append(
            f"the {limit.name} of {allowed}" + (f" in step {limit.step}" if len(menu.steps) > 1 else "")
        )
        if not together:
            causes.append(f"{step}The {limit.name} of {allowed} cannot be met.")
        if value is not None:
            value *= ease if limit.kind != "count" else 1
            best = "highest" if limit.kind == "share" else "least"
            lead = f"The {best} workable" if clash.proven else "A workable"
            causes.append(f"{step}{lead} {limit.name} is {_workable(limit, value)}{_but(clash)}.")
            verb = "lower" if limit.kind == "share" else "raise"
            own = limit.setting if limit.setting in PER_STEP else f"the {limit.name}"
            remedies.append(
                f"{verb} {own} to {_workable(limit, value)}" + (step and f" in step {limit.step}")
            )
            if limit.setting == "budget" and clash.workable is not None:
                least_budget = max(least_budget or 0.0, rounded_up(value))
    groups = menu.rating.groups
    for clash in conflict.groups:
        group, value = groups[clash.index % len(groups)][0], _value(clash)
        step = _in_step(menu, menu.steps[clash.index // len(groups)])
        names.append(
            f'the availability of group "{group.name}" of {phrases.share(group.min_availability or 0)}'
        )
        if value is not None:
            reach = _at_least(1 - (1 - value) * ease)
            causes.append(f'{step}Group "{group.name}" reaches {reach} at best{_but(clash)}.')
            remedies.append(f'lower the min_availability of group "{group.name}" to {reach}')
    if together:
        step = _in_step(menu, menu.steps[0]) if len(menu.steps) == 1 else ""
        causes.insert(0, f"{step}These cannot all be met: {some_of(names, most=8)}.")
    remedy = (", or " if together else ", and ").join(remedies) or "ease more than one of these limits"
    lines = [(menu.limits[clash.index], _value(clash)) for clash in conflict.limits]
    sharing = [
        told
        for limit, value in [each for each in lines if each[0].setting == "lines"][:3]
        for told in sharing_would_help(
            menu.lines.case, limit.name, limit.step, limit.allowed if value is None else limit.shown(value)
        )
    ]
    return Reason(tuple(causes), (*sharing, f"{remedy[0].upper()}{remedy[1:]}."), least_budget)


def _value(clash: Clash) -> float | None:
    return clash.within_conflict if clash.workable is None else clash.workable


def _but(clash: Clash) -> str:
    return "" if clash.workable is not None else ", and other limits must give as well"
