"""What one routine's frequency does to its line, while all other work stays as it is today."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from maintopt.case.register.file import Case
from maintopt.fleet.line.local_search import moves
from maintopt.fleet.line.problem import FAILING
from maintopt.strategy.line.stops import Moments
from maintopt.study.evaluate.frequencies import FrequencyEntry, Sweep
from maintopt.study.lines.members import SharedLine, shared_lines
from maintopt.study.lines.picks import Part, line_of, routine_amounts, routine_jobs, routine_rhythms
from maintopt.study.routines.choices import Wanted, families_of
from maintopt.study.rows import StrategyRow


def known_today(case: Case, by_asset: Sequence[Sequence[StrategyRow]]) -> list[SharedLine]:
    """The lines whose members all have a PM list that has a long run as it is."""
    return [
        line
        for line in shared_lines(case)
        if all(any(row.routines and row.viable for row in by_asset[place]) for place in line.places)
    ]


def in_line(
    case: Case, line: SharedLine, today: Sequence[StrategyRow], sweeps: Sequence[Sweep]
) -> list[Sweep]:
    """The same sweeps, with the whole line's figures in its members' entries. `today` holds their rows."""
    wanted = [Wanted(row.asset, row.hazard_factor, None) for row in today]
    parts: dict[int, Part] = {}
    entries: dict[int, list[FrequencyEntry | None]] = {}
    rhythms: set[tuple[float, int]] = set()
    for family in families_of(case, wanted, in_line=True):
        for row, member in enumerate(family.places.tolist()):
            tried, entries[member], base = [family.today[row]], [None], family.today[row]
            for sweep in (each for each in sweeps if each.asset.id == today[member].asset.id):
                number = [each.name for each in family.pm_lists[row].routines].index(sweep.routine.name)
                for entry in (each for each in sweep.entries if each.availability is not None):
                    choice = family.choices[row][number].frequencies.index(entry.frequency)
                    tried.append(np.where(np.arange(len(base)) == number, choice, base))
                    entries[member].append(entry)
            amounts = routine_amounts(family, np.full(len(tried), row), np.array(tried))
            parts[member] = Part(amounts, routine_jobs(family, row, np.array(tried), range(len(base))))
            rhythms.update(routine_rhythms(family, row))
    members, hours = range(len(today)), line.settings.hours_per_year
    whole = line_of(line.settings, [[parts[at]] for at in members], np.zeros(len(today)), Moments(rhythms))
    sums = moves(whole, whole.first[:-1])[0]
    figures, failures = whole.figures(sums), hours / sums.clock * sums.amounts[:, FAILING]
    values = np.array(
        [figures.working, hours * figures.down, figures.spend, figures.loss, failures]
    ).T.tolist()
    found = {
        id(entry): replace(
            entry,
            availability=working,
            downtime=down,
            spend=spend,
            loss=loss,
            failures=failing,
            annual_cost=entry.annual_cost and spend + loss,
        )
        for entry, (working, down, spend, loss, failing) in zip(
            (each for at in members for each in entries[at]), values, strict=True
        )
        if entry
    }
    return [replace(each, entries=[found.get(id(own), own) for own in each.entries]) for each in sweeps]
