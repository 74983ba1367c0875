"""What must hold for failure modes and routines, and between them and the assets that they reach."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from maintopt.case.history.schema import as_section
from maintopt.case.register.applicability import Applicability, PmList, scopes
from maintopt.case.register.checks import Checker, law_faults
from maintopt.case.register.routine_schema import Mode, Routine
from maintopt.case.register.schema import Asset
from maintopt.errors import Problems, some_of, suggest
from maintopt.tabular.schema.fields import Record

_FOR_POLICIES = (
    *("law", "shape", "hidden_share", "current_policy", "current_repair", "current_interval"),
    *("pinned_policy", "pinned_repair"),
)
_MOST_LARGER = 4  # the search has a table over all their frequencies
_ONE_KIND = "An asset has a failure distribution with policies, or else modes with routines."


def check_routines(check: Checker, applicable: Applicability) -> None:
    file, problems = check.file, check.problems
    for table, rows in (("modes", file.modes), ("routines", file.routines)):
        check.once(table, rows, "name", "applies_to")
        check.known(rows, "applies_to", check.names("assets", "id", "type"), "an asset's id or type")
    for mode in file.modes:
        _check_mode(mode, problems, bool(file.history))
    for routine in file.routines:
        _check_routine(routine, problems)
    if not (file.history and as_section(file.history).orders) and check.whole("history", "history.orders"):
        _check_figures(file.modes, ("repair_duration", "repair_cost"), problems)
        _check_figures(file.routines, ("duration", "cost"), problems)
    if not (file.modes or file.routines) or not check.whole("assets", "modes", "routines"):
        return
    _check_kinds(check, applicable)
    faults: dict[tuple[str, int, str], tuple[Record, list[str]]] = {}
    known: dict[PmList, list[tuple[str, Record, str]]] = {}
    for name, pm_list in applicable.pm_lists.items():
        if pm_list not in known:
            known[pm_list] = _faults(pm_list)
        for message, row, column in known[pm_list]:
            faults.setdefault((message, id(row), column), (row, []))[1].append(name)
    for (message, _, column), (row, names) in faults.items():
        problems.error(message.replace("\0", some_of((f'"{name}"' for name in names), 3)), row.place(column))


def _check_figures(rows: Sequence[Mode | Routine], columns: Sequence[str], problems: Problems) -> None:
    for row in rows:
        for column in (each for each in columns if vars(row)[each] is None):
            problems.error(
                f'"{row.name}" has no {column}. Fill it in, or give work orders to take it from.',
                row.place(column),
            )


def _check_mode(mode: Mode, problems: Problems, has_history: bool) -> None:
    if mode.scale is None and mode.mean_life is None:
        if not has_history:
            message = (
                f'Mode "{mode.name}" has no failure distribution. Give its scale or mean_life, or a history.'
            )
            problems.error(message, mode.place("scale"))
    else:
        for message, column in law_faults(mode.law_name, mode.shape, mode.scale, mode.mean_life):
            problems.error(message, mode.place(column))
    if mode.repair_renewal < 1 and (mode.is_hidden or mode.pf_interval):
        problems.error(
            "The repair of a hidden mode, or of one with a P-F interval, always renews it. Clear this cell.",
            mode.place("repair_renewal"),
        )
    if mode.max_unavailability is not None and not mode.is_hidden:
        problems.error(
            f'This limits the time for which a failure stays unseen, but mode "{mode.name}" is evident. '
            "Set hidden or protective, or give the asset a min_availability instead.",
            mode.place("max_unavailability"),
        )


def _check_routine(routine: Routine, problems: Problems) -> None:
    if routine.action != "keep" and not routine.modes:
        problems.error(
            f'Routine "{routine.name}" is to {routine.action}, but names no failure mode. '
            "List its modes, or set its action to keep.",
            routine.place("modes"),
        )
    if routine.action == "keep" and routine.today is None:
        problems.error(
            f'Routine "{routine.name}" is kept as it is, so it needs today\'s frequency. Fill it in.',
            routine.place("current_interval"),
        )
    low, high = routine.min_interval, routine.max_interval
    column = "current_interval" if routine.interval == "optimal" else "interval"
    given = (
        routine.interval
        if routine.interval != "optimal"
        else routine.today
        if routine.action == "keep"
        else None
    )
    # Calendar and running time can only be compared on an asset, where the plan's choices are made.
    if len({each.calendar for each in (low, high, given) if each}) > 1 and not routine.basis:
        return
    if low and high and low > high:
        problems.error(
            f"min_interval, {low.text}, is above max_interval, {high.text}. Swap them.",
            routine.place("min_interval"),
        )
    elif given and not (low or 0) <= given <= (high or math.inf):
        problems.error(
            f"{given.text} is outside the routine's own min_interval and max_interval. Change it, or them.",
            routine.place(column),
        )


def _faults(pm_list: PmList) -> list[tuple[str, Record, str]]:
    """Each with its row and column. A null character stands for the assets."""
    modes, found = {mode.name: mode for mode in pm_list.modes}, []
    faults: list[tuple[str, Record, str]] = []
    for routine in pm_list.routines:
        for name in routine.modes:
            if name not in modes:
                hint = suggest(name, modes) if modes else ""
                remedy = "Correct the name, add the mode, or narrow the routine's applies_to."
                faults.append(
                    (
                        f'"{name}" is not a failure mode of \0. {hint} {remedy}'.replace("  ", " "),
                        routine,
                        "modes",
                    )
                )
            elif routine.action == "inspect" and _shows_nothing(modes[name]):
                message = (
                    f'Routine "{routine.name}" inspects "{name}" on \0, but there is nothing to see: that '
                    "mode is not hidden and has no P-F interval. Give the mode a pf_interval or set hidden; "
                    "or else take it off this routine, or set the action to keep."
                )
                faults.append((message, routine, "modes"))
        guarded = pm_list.unlimited_protection(routine)
        if routine.effectiveness and not (
            guarded and routine.interval == "optimal" and routine.today is None
        ):
            found.append(routine)
    for mode in pm_list.modes:
        own = [routine for routine in found if routine.acts_on(mode)]
        if mode.is_hidden and not own:
            message = (
                f'Mode "{mode.name}" of \0 is hidden, and nothing finds it. '
                "Add a routine that inspects or renews it."
            )
            if mode.protective and any(
                each.effectiveness and each.acts_on(mode) for each in pm_list.routines
            ):
                message = (
                    f'Mode "{mode.name}" of \0 is protective, and nothing finds it today. Give its routine a '
                    "current_interval, or give the mode a max_unavailability so that one can be chosen."
                )
            faults.append((message, mode, "protective" if mode.protective else "hidden"))
        wears = mode.shape not in (None, 1) or mode.law in ("lognormal", "normal")
        if mode.repair_renewal == 0 and wears and not any(routine.action == "renew" for routine in own):
            message = (
                f'The hazard of mode "{mode.name}" of \0 changes with age, and nothing renews it. '
                "Add a routine that does, or raise repair_renewal above 0."
            )
            faults.append((message, mode, "repair_renewal"))
    return faults + list(_replacing_faults(pm_list))


def _replacing_faults(pm_list: PmList) -> Iterator[tuple[str, Record, str]]:
    routines = {each.name: each for each in pm_list.routines}
    for at, routine in enumerate(pm_list.routines):
        if at in pm_list.replaced_by[at]:
            message = (
                f'Routine "{routine.name}" replaces itself, or one that replaces it. Name only smaller PMs.'
            )
            yield message, routine, "replaces"
        elif len(pm_list.replaced_by[at]) > _MOST_LARGER:
            message = f'At most {_MOST_LARGER} routines may take the place of "{routine.name}". Clear some.'
            yield message, pm_list.routines[pm_list.replaced_by[at][0]], "replaces"
        for name in routine.replaces:
            if name not in routines:
                message = f'"{name}" is not a routine of \0. {suggest(name, routines)} Correct or clear it.'
                yield message.replace("  ", " "), routine, "replaces"
            elif lack := _less_than(routine, routines[name]):
                message = (
                    f'Routine "{routine.name}" replaces "{name}" on \0, so it includes that work, '
                    f"but it {lack}. Give its figures for the whole job, or clear this cell."
                )
                yield message, routine, "replaces"


def _less_than(larger: Routine, smaller: Routine) -> str:
    """Or else the plan would have the smaller one's work done for nothing."""
    if larger.online and not smaller.online:
        return "is online and that one is not"
    if larger.cost is not None and larger.cost < (smaller.cost or 0):
        return "costs less"
    if larger.duration is not None and larger.duration < (smaller.duration or 0):
        return "takes less time"
    return ""


def _shows_nothing(mode: Mode) -> bool:
    """A mode that is fitted has its P-F interval fitted too."""
    return mode.has_law and not (mode.is_hidden or mode.pf_interval or mode.fit)


def _check_kinds(check: Checker, applicable: Applicability) -> None:
    """A row for one kind of asset passes over the other kind, unless it then reaches nothing or names one."""
    file, problems = check.file, check.problems
    reached: dict[tuple[bool, str | None], list[Asset]] = defaultdict(list)
    for asset in file.assets:
        has_routines = asset.id in applicable.pm_lists
        for scope in dict.fromkeys(scopes(asset)):
            reached[has_routines, scope].append(asset)
        for column in _FOR_POLICIES if has_routines else ():
            if vars(asset)[column]:
                problems.error(
                    f'Asset "{asset.id}" has modes or routines, so {column} means nothing for it. '
                    f"{_ONE_KIND} Clear this cell.",
                    asset.place(column),
                )
    blamed: dict[str, Asset] = {}
    for scope in applicable.routine_scopes:
        if scope is not None or not reached[True, scope]:
            blamed |= {asset.id: asset for asset in reached[False, scope]}
    for asset in blamed.values():
        column = next((name for name in ("scale", "mean_life", "model") if vars(asset)[name]), "id")
        own = {"id": "ready-made options", "model": "a model"}.get(column, "a failure distribution")
        problems.error(
            f'Asset "{asset.id}" has {own}, and modes or routines too. {_ONE_KIND} '
            "Write its own failures as one more mode, or narrow the applies_to of its modes and routines.",
            asset.place(column),
        )
    check.of_both_kinds.update(blamed)
    if not blamed:
        _warn_of_passing_over(file.routines, reached[False, None], problems)
    for policy in file.policies:
        if (assets := reached[True, policy.applies_to]) and not reached[False, policy.applies_to]:
            problems.error(
                f'Policy "{policy.name}" reaches only assets with modes or routines: '
                f"{some_of((asset.id for asset in assets), 3)}. {_ONE_KIND} "
                "Write it as a routine, or remove it.",
                policy.place("applies_to" if policy.applies_to else "name"),
            )


def _warn_of_passing_over(routines: Sequence[Routine], others: Sequence[Asset], problems: Problems) -> None:
    for routine in routines:
        if others and routine.applies_to is None:
            problems.warn(
                f'Routine "{routine.name}" is left out for {some_of((asset.id for asset in others), 3)}. '
                f"{_ONE_KIND} If that is meant, fill in applies_to.",
                routine.place("applies_to"),
            )
