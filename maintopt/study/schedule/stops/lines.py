"""Puts the offline work of each line with shared stops into stops, before the other jobs are placed."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from maintopt import progress
from maintopt.case.register.applicability import PmList
from maintopt.case.register.schema import CaseFile
from maintopt.case.schedule.checks import shared_lines
from maintopt.errors import InputError, some_of
from maintopt.schedule.horizon import DAY, YEAR
from maintopt.schedule.problem import Limit, Problem
from maintopt.schedule.rhythm import spread_share
from maintopt.study.rows import StrategyRow
from maintopt.study.schedule.chain import Chain
from maintopt.study.schedule.dating import Dating
from maintopt.study.schedule.stops.days import Days
from maintopt.study.schedule.stops.fixed import are_the_only, fixed_slots
from maintopt.study.schedule.stops.ledger import Ledger, once_a_line
from maintopt.study.schedule.stops.line import SharedLine, Stopping
from maintopt.study.schedule.stops.package import package_of
from maintopt.study.schedule.stops.slots import PATIENCE, Slot, find_days, planned_slots, put_in
from maintopt.study.schedule.stops.spreading import spread
from maintopt.study.schedule.stops.tracks import Track, listed_track, on_line_clock, series_track
from maintopt.study.schedule.stops.walk import Walk
from maintopt.study.schedule.work import Work, Worklist

_LONGEST_SPAN = 10 * YEAR
_MOST_SLOTS = 1000  # that are looked at beyond the horizon, to spread the rarer jobs


@dataclass(frozen=True)
class LineDates:
    line: SharedLine
    found: Stopping
    on_plan: Stopping | None  # without the dates that the user has fixed
    unused: Sequence[Slot]  # fixed dates that hold no job


class Lines:
    """Gathers the members' work while the jobs are listed, and then dates it."""

    def __init__(self, file: CaseFile | None, worklist: Worklist) -> None:
        self.worklist = worklist
        self.settings = shared_lines(file.plan.lines) if file else {}
        members = [asset for line in self.settings.values() for asset in line.assets]
        self.chains: dict[str, list[Chain]] = {asset: [] for asset in members}
        self.listed: dict[str, list[Work]] = {asset: [] for asset in members}
        self.lines: list[tuple[SharedLine, list[Track]]] = []

    def gather(self, rows: Sequence[StrategyRow], dating: Dating | None) -> None:
        worklist, by_id = self.worklist, {row.asset.id: row for row in rows if row.asset.id in self.chains}
        undated = {*dating.undated, *dating.staggered} - dating.carried if dating else set()
        pins = {pin.job: pin for pin in worklist.section.pins if not pin.done}
        for name, settings in self.settings.items():
            assets = [asset for asset in dict.fromkeys(settings.assets) if asset in by_id]
            # The whole line stops, so what keeps one member in service keeps all.
            days = Days(worklist.horizon, {span for asset in assets for span in worklist.barred(asset, ())})
            cost = max((by_id[asset].asset.downtime_cost or 0.0 for asset in assets), default=0.0)
            cost = cost if settings.downtime_cost is None else settings.downtime_cost
            line = SharedLine(name, settings, frozenset(worklist.plant.members(assets)), days, cost, pins)
            tracks = [each for asset in assets for each in self._tracks(by_id[asset], days, undated)]
            if tracks:
                self.lines.append((line, tracks))

    def _tracks(self, row: StrategyRow, days: Days, undated: set[str]) -> Iterator[Track]:
        asset, routines = row.asset.id, tuple(each.routine for each in row.routines)
        larger = {
            routine.name: [routines[at].name for at in own]
            for routine, own in zip(routines, PmList((), routines).replaced_by, strict=True)
        }
        for chain in self.chains[asset]:
            track = series_track(chain, undated, larger.get(chain.series.source.name, ()))
            if track.interval < days.length * (1 - 1e-6):
                raise InputError(
                    f'"{track.name}" would stop its line more than once a {days.fine.unit}. '
                    "Shorten the period, or mark the routine as online.",
                    self.worklist.section.place("period"),
                )
            if chain.deadlines and chain.deadlines.missed:
                track.deadline = days.free_from(0.0, track.step.work.job.barred)
            if max(track.due * track.dated, 0.0) < track.retired:
                yield track
        yield from (listed_track(work, self.worklist) for work in self.listed[asset])

    def counted_once(self, limits: Sequence[Limit]) -> tuple[Limit, ...]:
        """A line counts as one in a limit on the assets that are down."""
        members, found = [line.members for line, _ in self.lines], []
        for limit in limits:
            if limit.kind == "out" and (assets := once_a_line(limit, members)) != limit.assets:
                if len(assets) <= limit.most.min() < len(limit.assets or ()):
                    lines = (line.name for line, _ in self.lines if line.members.intersection(assets))
                    self.worklist.problems.warn(
                        f"All members are down in a stop of {some_of(lines)}, so {limit.name} parts none "
                        "of them. Remove it, or take those assets out of the line.",
                        self.worklist.section.place("exclusions"),
                    )
                limit = replace(limit, assets=assets)
            found.append(limit)
        return tuple(found)

    def dates(self, problem: Problem) -> list[LineDates]:
        """`problem` holds the other jobs. A line with fixed dates goes first, since it cannot give way."""
        if not self.lines:
            return []
        section, ledger = self.worklist.section, Ledger(problem)
        found: dict[int, LineDates] = {}
        rows = {name: [row for row in section.stops if row.line in (None, name)] for name in self.settings}
        for number, (line, tracks) in sorted(enumerate(self.lines), key=lambda own: not rows[own[1][0].name]):
            progress.advance("Dating the stops", len(found) / len(self.lines))
            share, span = spread_share(number), _span(tracks, line.days)
            _stand_still(tracks, line, ledger)
            fixed = fixed_slots(rows[line.name], line, 2 * span, self.worklist.problems)
            on_plan = _dated(line, tracks, [], ledger.copy(), share, only=False) if rows[line.name] else None
            only = are_the_only(rows[line.name], line)
            own = _dated(line, tracks, [*fixed, *self._earlier(line) * (not only)], ledger, share, only=only)
            used = {stop.id for stop in own.stops}
            unused = [slot for slot in fixed if slot.at < line.days.end and slot.name not in used]
            found[number] = LineDates(line, own, on_plan, unused)
        self._hand_on_pins([each.found for each in found.values()])
        return [found[number] for number in sorted(found)]

    def _hand_on_pins(self, found: Sequence[Stopping]) -> None:
        chains = [chain for own in self.chains.values() for chain in own]
        if not chains or any(each.faults for each in found):
            return
        pins = chains[0].onward.pins
        booked = {work.id for each in found for stop in each.stops for work in stop.works}
        for series, pin, job in (own for each in found for own in each.pins if own[2] in booked):
            pins.hand_on(series, pin, job)
        pins.walked |= {chain.series.name for chain in chains}
        pins.warn()

    def _earlier(self, line: SharedLine) -> list[Slot]:
        horizon = line.days.horizon
        own = (
            (name, horizon.moment(day)) for of, name, day in self.worklist.earlier_stops if of == line.name
        )
        return [Slot(moment, moment, name=name) for name, moment in own if moment >= 0]


def _span(tracks: Sequence[Track], days: Days) -> float:
    intervals = [track.interval for track in tracks if track.rhythm] or [days.end]
    longest = max((each for each in intervals if each <= _LONGEST_SPAN), default=days.end)
    whole = longest * math.ceil(days.end / longest - 0.01)
    return max(min(whole, days.end + _MOST_SLOTS * min(intervals)), days.end)


def _stand_still(tracks: Sequence[Track], line: SharedLine, ledger: Ledger) -> None:
    """In whole days, so that a short weekly stop keeps its weekday."""
    shortest = min(track.interval for track in tracks)
    pieces = tuple(track.step.piece for track in tracks if track.interval == shortest)
    length = package_of(pieces, (*line.hands, *ledger.hands()), line.settings.stop_duration).length
    on_line_clock(tracks, DAY * (length // DAY))


def _dated(
    line: SharedLine, tracks: Sequence[Track], given: list[Slot], ledger: Ledger, share: float, *, only: bool
) -> Stopping:
    tracks, days, span = [replace(track) for track in tracks], line.days, _span(tracks, line.days)
    slots = given if only else planned_slots(tracks, given, days, 2 * span, share)
    if not only:
        put_in(slots, given)
    shortest = min(track.interval for track in tracks)
    find_days(slots, days, from_due=any(each.from_due for each in tracks if each.interval == shortest))
    spread(tracks, slots, days, (*line.hands, *ledger.hands()), span)
    reach = days.end + PATIENCE + max(step.tolerance for track in tracks for step in track.steps)
    beyond = sum(slot.due > reach for slot in slots)
    return Walk(line, tracks, slots[: len(slots) - beyond + 2], ledger, only=only).run()
