"""A system file's units and blocks as one tree of groups."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

from maintopt import phrases
from maintopt.case.system.schema import Arrangement, Block, SizingSection, SystemFile, Unit
from maintopt.case.system.units import machines_in
from maintopt.errors import InputError, Problems, some_of, suggest
from maintopt.system.refusal import MAX_UNITS
from maintopt.system.structure import MachineGroup, Member, machines_of

MAX_DEPTH = 20


def group_in(file: SystemFile, problems: Problems) -> MachineGroup:
    """Raises every problem found."""
    if not file.units:
        raise InputError("There are no units. Add at least one row.", file.place("units"))
    machines, before = machines_in(file, problems), len(problems.errors)
    rows: list[Unit | Block] = [*file.units, *file.blocks]
    _check_names(file, rows, problems)
    if len(problems.errors) > before:  # there is no tree to look into
        problems.raise_errors()
    inside: dict[str | None, list[Unit | Block]] = defaultdict(list)
    for row in rows:
        inside[row.part_of].append(row)

    def build(name: str | None, settings: Arrangement) -> MachineGroup:
        members: list[Member] = []
        for row in inside[name]:
            if isinstance(row, Block):
                members.append(replace(build(row.name, row), quantity=row.quantity, cost=row.cost))
            elif row.id in machines:
                members.append(machines[row.id])
        size = sum(row.quantity for row in inside[name])
        return _arranged(MachineGroup(name or "", tuple(members)), size, settings, problems)

    group = build(None, file)
    problems.raise_errors()
    if (count := sum(count for _, count in machines_of(group))) > MAX_UNITS:
        raise InputError(
            f"There are {count:,} units, and the limit is {MAX_UNITS:,}. Work out parts of the system by "
            "themselves, and enter each part as one unit with its availability.",
            file.place("units"),
        )
    return group


def standby_factor(settings: Arrangement | SizingSection, problems: Problems) -> float:
    """A spare's share of the failure rate."""
    given, place = settings.standby_factor, settings.place("standby_factor")
    if settings.standby == "warm":
        if given is None:
            problems.error(
                "Warm standby needs standby_factor: a spare's share of the failure rate, such as 0.1.",
                settings.place("standby"),
            )
        return given or 0.0
    factor = 0.0 if settings.standby == "cold" else 1.0
    if given not in (None, factor) and settings.standby is None:
        problems.error("standby_factor is for warm standby. Set standby to warm, or remove it.", place)
    elif given not in (None, factor):
        problems.warn(
            f"standby_factor is not used, as the standby is {settings.standby} and not warm.", place
        )
    return factor


def _check_names(file: SystemFile, rows: list[Unit | Block], problems: Problems) -> None:
    seen, parents = set(), {block.name: block.part_of for block in file.blocks}
    for row in rows:
        name, column = (row.id, "id") if isinstance(row, Unit) else (row.name, "name")
        if name in seen:
            problems.error(
                f'Duplicate name "{name}". Rename one, or give like units one row with a quantity.',
                row.place(column),
            )
        seen.add(name)
        if row.part_of is not None and row.part_of not in parents:
            hint = suggest(row.part_of, parents) or "Add it under blocks."
            problems.error(f'"{row.part_of}" is not the name of a block. {hint}', row.place("part_of"))
    for block in file.blocks:
        path = [block.name]
        while (parent := parents.get(path[-1])) is not None and len(path) <= MAX_DEPTH and parent not in path:
            path.append(parent)
        if parent is not None:
            what = f"Blocks nest at most {MAX_DEPTH} deep"
            if parent in path:
                what = f"The blocks {some_of(path[path.index(parent) :])} are part of themselves"
            problems.error(f"{what}. Leave part_of empty for the outermost one.", block.place("part_of"))
            return


def _arranged(group: MachineGroup, size: int, settings: Arrangement, problems: Problems) -> MachineGroup:
    series = settings.layout == "series"
    needed = size if series else settings.needed or 1
    has = f"{group.label} has {phrases.count(size, 'member')}"
    if not size:
        problems.error(
            f"Nothing is part of {group.label}. Name it in a unit's part_of.", settings.place("name")
        )
    elif needed > size:
        problems.error(
            f"{needed:,} must work, but {has}. Lower needed, or raise a quantity.", settings.place("needed")
        )
    elif series and settings.needed not in (None, size):
        problems.error(
            f"A series needs every member, and {has}. Remove needed, or the layout.", settings.place("needed")
        )
    if series and (settings.standby not in (None, "hot") or settings.switch < 1):
        problems.error(
            "A series has no spares. Put the members that stand in for each other into a block of their own.",
            settings.place("switch" if settings.switch < 1 else "standby"),
        )
    return replace(
        group,
        needed=needed,
        series=series,
        standby_factor=standby_factor(settings, problems),
        switch=settings.switch,
        crews=None if settings.crews == "unlimited" else settings.crews,
        shared_repair=settings.repair_order == "shared",
    )
