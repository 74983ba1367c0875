"""What a line with shared stops asks of its members."""

from __future__ import annotations

from collections import Counter

from maintopt.case.register.applicability import scopes
from maintopt.case.register.arrays import has_life
from maintopt.case.register.checks import Checker
from maintopt.case.register.plan_schema import Line
from maintopt.case.register.schema import Asset
from maintopt.errors import some_of

_OF_SHARED_STOPS = ("stop_duration", "stop_cost", "stop_crew", "downtime_cost", "importance")


def check_lines(check: Checker) -> None:
    file, problems = check.file, check.problems
    shared = [line for line in file.plan.lines if line.shared_stops]
    check.once("plan.lines", [line for line in shared if line.name], "name")
    for line in file.plan.lines:
        given = [name for name in _OF_SHARED_STOPS if vars(line)[name]]
        if given and not line.shared_stops:
            problems.warn(
                f"Without shared_stops a line has no use for {some_of(given)}. "
                "Set shared_stops to true, or clear them.",
                line.place(given[0]),
            )
        elif line.min_availability is None and not line.shared_stops:
            message = "This line changes nothing. Give it a min_availability, or set shared_stops to true."
            problems.warn(message, line.place("min_availability"))
    if not shared:
        return
    by_id = {asset.id: asset for asset in file.assets}
    with_options = {option.asset for option in file.options}
    grouped = {name for group in file.groups for name in group.assets}
    limited = {
        name
        for line in file.plan.lines
        if line.min_availability and not line.shared_stops
        for name in line.assets
    }
    capped = {policy.applies_to for policy in file.policies if policy.max_assets is not None}
    types = Counter(asset.type for asset in file.assets if asset.type and file.plan.same_by_type)
    budgeted = {each.department for each in file.plan.department_budgets}
    taken: set[str] = set()
    for line in shared:
        members = [by_id[name] for name in line.assets if name in by_id]
        departments = {each.department for each in members}
        faults = {
            "An asset can share the stops of only one line, and another has {}. "
            "Take it out of one, or join the lines.": [each.id for each in members if each.id in taken],
            "A state graph or a ready-made option names no jobs to put into a stop, and that is all there is "
            "for {}. Give tasks or routines instead, or take it out of the line.": [
                each.id for each in members if each.model or each.id in with_options
            ],
            "The line stops whenever a member does, but a redundant group stands in for {}. "
            "Take it out of the line or out of the group.": [
                each.id for each in members if each.id in grouped
            ],
            "Members of a line with shared stops have no availability apart from the line's, "
            "so no other line can limit {}. Take it out of one, or join the lines.": [
                each.id for each in members if each.id in limited
            ],
            "A line with shared stops is planned as one asset, so max_assets cannot count {}. "
            "Clear max_assets, or pin the members' policies.": [
                each.id for each in members if has_life(each) and capped & {*scopes(each)}
            ],
            "A line with shared stops is planned as one asset, so same_by_type cannot tie {}. "
            "Switch same_by_type off, or give each member a type of its own.": [
                each.id for each in members if types[each.type or ""] > 1
            ],
            "The line's stops belong to no one department, so a department's budget cannot limit {}. "
            "Put all members in one department, or use the plan's budget.": [
                each.id for each in members if each.department in budgeted and len(departments) > 1
            ],
        }
        for message, ids in faults.items():
            if ids:
                problems.error(message.format(some_of(ids)), line.place("assets"))
        taken.update(line.assets)
        _check_clock(check, line, members)


def _check_clock(check: Checker, line: Line, members: list[Asset]) -> None:
    if other := next((each for each in members if each.hours_per_year != members[0].hours_per_year), None):
        check.problems.error(
            f"A line with shared stops runs as one, but {members[0].id} is in use for "
            f"{members[0].hours_per_year:g} hours a year and {other.id} for {other.hours_per_year:g}. "
            "Give all its members the same hours_per_year.",
            line.place("assets"),
        )
