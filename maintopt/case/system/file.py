"""Reads a system file, with its load, its planned outages and the questions that it asks."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

import numpy as np

from maintopt import phrases
from maintopt.case.system.outages import outages_in
from maintopt.case.system.schema import PlannedOutage, SizingSection, SweepSection, SystemFile
from maintopt.case.system.tree import group_in, standby_factor
from maintopt.case.system.units import check_rate
from maintopt.errors import InputError, Place, Problem, Problems, some_of, suggest
from maintopt.life.laws import TIMES
from maintopt.system.adequacy import Load, Outage
from maintopt.system.lives import LinearHazardLife
from maintopt.system.sizing import Goal, Measure
from maintopt.system.structure import MachineGroup, machines_of, spare_cost
from maintopt.tabular.formats.frames import FileSource, TableSource, is_frame, wrong_type
from maintopt.tabular.read.loading import load_data, load_file, load_rows, load_table

FOLDER_FILE = "system.yaml"
MAX_SWEEP = 400  # pairs of rates

_TARGETS: dict[str, Measure] = {
    "min_availability": "availability",
    "min_reliability": "reliability",
    "min_mean_life": "mean_life",
    "max_lole": "lole",
}


@dataclass(frozen=True, eq=False)
class System:
    """A system file that has been checked."""

    file: SystemFile
    group: MachineGroup
    load: Load | None
    outages: tuple[Outage, ...] | None  # None: no schedule was given
    goal: Goal | None
    warnings: tuple[Problem, ...]
    inputs: tuple[Path, ...]

    @property
    def has_capacities(self) -> bool:
        file = self.file
        return bool(file.load or file.derated) or any(unit.capacity is not None for unit in file.units)


def load_system(source: FileSource, jobs: TableSource | None = None, within: Path | None = None) -> System:
    """`jobs` is a schedule's job list, which takes the place of the file's own outages."""
    if isinstance(source, Mapping):
        loaded = load_data(source, SystemFile, within=within)
    elif not isinstance(source, str | PathLike):
        raise wrong_type(source, 'a path, or a dict such as {"units": frame, "needed": 2}')
    else:
        path = Path(source)
        loaded = load_file(path / FOLDER_FILE if path.is_dir() else path, SystemFile, within=within)
    file, problems, inputs = loaded.value, Problems(warnings=list(loaded.warnings)), loaded.inputs
    group = group_in(file, problems)
    load, rows = _load(file, group, loaded.left_out.get("load", ()), problems), file.outages
    if jobs is not None:
        # A mapping of columns tells the reader that the list's other columns are none of our business.
        if isinstance(jobs, str | PathLike):
            listed = load_rows(Path(jobs), PlannedOutage, within=within, columns={"asset": "asset"})
        else:
            listed = load_table(jobs, PlannedOutage, columns={"asset": "asset"} if is_frame(jobs) else None)
        rows, inputs = listed.value, inputs + listed.inputs
        problems.warnings += listed.warnings
        if not rows:
            problems.warn(f"{listed.path or 'outages'} lists no jobs, so there are no planned outages.")
    outages = outages_in(rows, file, group, load, problems) if rows else None
    goal = _goal(file.sizing, group, load, outages or (), problems) if file.sizing else None
    if file.sweep:
        _check_sweep(file.sweep, group, problems)
    kept = [
        machine.name
        for machine, _ in machines_of(group)
        if not machine.repaired and machine.probabilities.down
    ]
    if kept and group.repaired:
        problems.warn(
            f"Never repaired, and so failed in every long-run figure: {some_of(kept)}. "
            "Give mean_repair if that is not meant.",
            next(unit for unit in file.units if unit.id in kept).place("mean_repair"),
        )
    problems.raise_errors()
    return System(file, group, load, outages, goal, tuple(problems.warnings), inputs)


def _load(file: SystemFile, group: MachineGroup, skipped: Sequence[Place], problems: Problems) -> Load | None:
    if not file.load:
        if "load" in file.model_fields_set:
            problems.warn("The load has no rows, so there is no loss of load.", file.place("load"))
        return None
    if not TIMES[0] <= file.load_step <= 1e6:
        raise InputError(
            "load_step is above 1,000,000 h or all but 0. Check its unit.", file.place("load_step")
        )
    if (peak := max(file.load, key=lambda row: row.load)).load > 1e30:
        raise InputError(f"{peak.load:g} is above 1e+30. Use another unit.", peak.place("load"))
    if not group.repaired:
        problems.warn(
            "Loss of load is a long-run figure, and no unit is repaired. Give mean_repair or availability.",
            file.place("load"),
        )
    _check_gaps(file, skipped, problems)
    return Load(np.array([row.load for row in file.load]), file.load_step)


def _check_gaps(file: SystemFile, skipped: Sequence[Place], problems: Problems) -> None:
    """In a table of one column, an empty cell looks like a blank line, which the reader passes over."""
    first, last = file.load[0].place("load"), file.load[-1].place("load")
    if first.row is None or last.row is None or last.row - first.row < len(file.load):
        return
    known = {step.place().row for step in file.load} | {place.row for place in skipped}
    if gaps := [row for row in range(first.row, last.row) if row not in known]:
        problems.warn(
            f"Empty and left out: {phrases.count(len(gaps), 'row')} from here on. "
            "Later loads move up in time. Write 0 where there is no load.",
            replace(first, row=gaps[0]),
        )


def _goal(
    sizing: SizingSection,
    group: MachineGroup,
    load: Load | None,
    outages: tuple[Outage, ...],
    problems: Problems,
) -> Goal:
    keys = [key for key in _TARGETS if getattr(sizing, key) is not None]
    if len(keys) > 1:
        raise InputError(f"Sizing takes one target. Keep {' or '.join(keys)}.", sizing.place(keys[1]))
    if not keys and sizing.budget is None:
        raise InputError(f"Sizing needs a budget or one of {', '.join(_TARGETS)}.", sizing.place())
    unstated: Measure = "availability" if group.repaired else "reliability"
    if load and group.repaired and not group.series:
        unstated = "lole"
    measure = _TARGETS[keys[0]] if keys else "reliability" if sizing.mission else unstated
    target = getattr(sizing, keys[0]) if keys else None
    prices = [spare_cost(member) for member in group.members]
    faults = {
        "Give mission: the time that the system must last.": measure == "reliability" and not sizing.mission,
        "mission is for min_reliability. Remove it.": measure != "reliability" and sizing.mission,
        "No unit is repaired, so there is no long run. Give mean_repair, or size for min_reliability.": (
            measure in ("availability", "lole") and not group.repaired
        ),
        "max_lole needs a load table. Add one.": measure == "lole" and load is None,
        "Spares in a series are placed for min_availability or min_reliability. Use one of these.": (
            group.series and measure in ("mean_life", "lole")
        ),
        "Give a target above 0% and below 100%.": measure in ("availability", "reliability")
        and target in (0, 1),
        "Give a cost to each unit or block of which spares can be bought.": (
            (group.series or sizing.budget is not None) and all(price is None for price in prices)
        ),
        "Standby under sizing is for the stages of a series. Spares of a group follow its own standby.": (
            not group.series and {"standby", "standby_factor", "switch"} & sizing.model_fields_set
        ),
    }
    for message in (message for message, found in faults.items() if found):
        problems.error(message, sizing.place(keys[0] if keys else "budget"))
    return Goal(
        measure,
        target,
        mission=sizing.mission,
        budget=sizing.budget,
        most=sizing.max_added,
        standby_factor=standby_factor(sizing, problems),
        switch=sizing.switch,
        load=load,
        outages=outages if measure == "lole" else (),
    )


def _check_sweep(sweep: SweepSection, group: MachineGroup, problems: Problems) -> None:
    points = max(len(sweep.failure_rate), 1) * max(len(sweep.repair_rate), 1)
    if not sweep.failure_rate and not sweep.repair_rate:
        problems.error("A sweep needs a list under failure_rate, repair_rate or both.", sweep.place())
    elif points > MAX_SWEEP:
        problems.error(f"The sweep has {points:,} pairs of rates. Keep to {MAX_SWEEP}.", sweep.place())
    for key in ("failure_rate", "repair_rate"):
        for message in filter(None, map(check_rate, getattr(sweep, key))):
            problems.error(message, sweep.place(key))
    machines = {machine.name: machine for machine, _ in machines_of(group)}
    for name in sweep.units:
        if name not in machines:
            problems.error(
                f'"{name}" is not the id of a unit. {suggest(name, machines)}', sweep.place("units")
            )
    swept = [machines[name] for name in sweep.units or machines if name in machines]
    unfit = [
        m.name
        for m in swept
        if m.life is None or (sweep.failure_rate and isinstance(m.life, LinearHazardLife))
    ]
    if unfit:
        problems.error(
            f"There is no one rate to change in {some_of(unfit)}. Give mean_life and mean_repair there, "
            "or list the other units under the sweep's units.",
            sweep.place(),
        )
