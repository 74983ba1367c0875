"""The jobs that a plan gives: each cycle and each routine, dated from when it was last done."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from itertools import count

from maintopt import progress
from maintopt.case.register.routine_arrays import RoutinePlan
from maintopt.case.register.routine_schema import Routine
from maintopt.case.register.schema import Asset
from maintopt.errors import InputError
from maintopt.schedule.rhythm import spread_share
from maintopt.study.group_rating import GroupRating
from maintopt.study.rows import StrategyRow
from maintopt.study.schedule.chain import Chain
from maintopt.study.schedule.chaining.backlog import phased_in, spread
from maintopt.study.schedule.dating import Dating
from maintopt.study.schedule.series import Series, series_of
from maintopt.study.schedule.suppression import Suppression
from maintopt.study.schedule.updating.onward import Onward
from maintopt.study.schedule.updating.standing import Stand
from maintopt.study.schedule.work import MOST_JOBS

_MOST_TASKS = 500_000  # before those of one period are joined


def add_planned_jobs(
    onward: Onward,
    rows: Sequence[StrategyRow],
    rating: GroupRating,
    one_more: Collection[str] = (),
    for_stops: Mapping[str, list[Chain]] | None = None,
) -> Dating:
    """`one_more` are series that get a job after their last due date.

    The offline chains of an asset in `for_stops` are put there, for its line's stops to date.
    """
    worklist = onward.worklist
    dating, horizon, stretches = Dating(), worklist.horizon, rating.longest_stretches(rows)
    dating.without_tasks = [row.asset.id for row in rows if not (row.strategy or row.routines or row.modes)]
    by_asset = [own for row in rows if (own := list(series_of(row, horizon, stretches.get(row.asset.id))))]
    tasks = [horizon.edges[-1] / series.rhythm.mean_gap for own in by_asset for series in own]
    if sum(tasks) > _MOST_TASKS or sum(min(each, len(horizon.worktime.worked)) for each in tasks) > MOST_JOBS:
        raise InputError(
            f"The plan gives about {sum(tasks):,.0f} tasks in this horizon, and a schedule holds "
            f"{MOST_JOBS:,} jobs. Schedule fewer periods, or one department at a time.",
            worklist.section.place("periods"),
        )
    starter = _Starter(by_asset, onward, dating, one_more, for_stops or ())
    suppression = Suppression(worklist)
    replacing = {
        row.asset.id: plan.pm_list
        for row in rows
        if isinstance(plan := row.modelled, RoutinePlan) and any(plan.pm_list.replaced_by)
    }
    apart: dict[str, list[Chain]] = defaultdict(list)  # from any stops
    for number, own in enumerate(by_asset):
        progress.advance("Finding the last dates", number / len(by_asset))
        for chain in starter.routines(own) if isinstance(own[0].source, Routine) else [starter.cycle(own[0])]:
            if for_stops and chain.asset.id in for_stops and not chain.series.online:
                for_stops[chain.asset.id].append(chain)
            else:
                apart[chain.asset.id].append(chain)
    spread([chain for chains in apart.values() for chain in chains], replacing, dating)
    for number, (name, chains) in enumerate(apart.items()):
        progress.advance("Dating the tasks", number / len(apart))
        for works in (
            suppression.works(chains, replacing[name]) if name in replacing else map(Chain.works, chains)
        ):
            worklist.add_chain(works)
    suppression.warn()
    # Tasks that come several times a day share an id, and a day that has its job is not skipped.
    placed = {work.id for work in worklist.works} if dating.deferred else ()
    dating.deferred = [each for each in dict.fromkeys(dating.deferred) if each.to or each.id not in placed]
    return dating


class _Starter:
    """Finds where each series stands on the first day."""

    def __init__(
        self,
        by_asset: list[list[Series]],
        onward: Onward,
        dating: Dating,
        one_more: Collection[str],
        on_lines: Collection[str],
    ) -> None:
        self.onward, self.worklist, self.horizon = onward, onward.worklist, onward.horizon
        self.dating, self.one_more = dating, one_more
        # A line's stops take up late work themselves.
        self.in_stops = {
            each.name for own in by_asset for each in own if each.asset.id in on_lines and not each.online
        }
        cycles = [own[0] for own in by_asset if not isinstance(own[0].source, Routine)]
        self.logged = {series.name: onward.asset(series) for series in cycles}
        self.alike = Counter(id(series.cycle) for series in cycles if not series.asset.last_overhaul)
        self.seen: dict[int, int] = defaultdict(int)
        self.shares = map(spread_share, count())

    def chain(self, series: Series, place: int, due: float, last: float | None, day: int = 0) -> Chain:
        """A series with a `due_on` has its dates through that one, and `last` only says which is next."""
        if fixed := series.source.due_on:
            rhythm, through, day = series.rhythm.on_day(fixed.day), self.horizon.moment(fixed), fixed.day
            due = rhythm.first_from(through, 0.0 if last is None else last + rhythm.step / 2)
        stand = self.onward.stand(series, Stand(place, due, last, day))
        if series.name not in self.in_stops:
            stand = phased_in(series, stand, self.onward.step_before(series), self.horizon, self.dating)
        self.dating.carried |= {series.name} if self.onward.carries(series) else set()
        return Chain(series, self.onward, self.dating, stand, one_more=series.name in self.one_more)

    def cycle(self, series: Series) -> Chain:
        (asset, is_guess), key = self.logged[series.name], id(series.cycle)
        self.dating.has_policies = True
        self.dating.unplaced += [asset.id] * is_guess
        # Where the place is not known, like assets are spread over their cycle.
        spread = self.seen[key] * len(series.cycle) // max(self.alike[key], 1)
        self.seen[key] += not series.asset.last_overhaul
        dated = max(filter(None, (asset.last_task_date, asset.last_overhaul)), default=None)
        day = dated.day if dated else 0
        place, due = self.first_task(series, asset, spread, day)
        last = series.rhythm.on_day(day).later(due, -1) if dated else None
        if dated and last is not None and abs(last - self.horizon.moment(dated)) < 1e-6:
            due = self.onward.due_after(series, dated)
        return self.chain(series, place, due, last, day)

    def first_task(self, series: Series, asset: Asset, spread: int, day: int) -> tuple[int, float]:
        """The next task's place in a cycle, and when it is due."""
        rhythm, places = series.rhythm.on_day(day), len(series.cycle)
        overhaul, last = (
            self.horizon.moment(day) if day else None for day in (asset.last_overhaul, asset.last_task_date)
        )
        done = None if asset.last_task_place is None else (asset.last_task_place - 1) % places
        if (asset.last_task_place or 0) > places > 1:
            self.worklist.problems.warn(
                f'The plan gives "{asset.id}" a cycle of {places} tasks, so this place is not used.',
                asset.place("last_task_place"),
            )
            done = None
        if overhaul is not None:
            if last is None:
                place, due = rhythm.after_overhaul(overhaul, done)
                self.dating.on_time += [asset.id] * (done is None and place != (rhythm.overhaul + 1) % places)
                return place, due
            if last <= overhaul:
                return rhythm.after_task(rhythm.overhaul, overhaul)
            return rhythm.after_task(rhythm.likely_place(overhaul, last) if done is None else done, last)
        if last is not None:
            self.dating.unplaced += [asset.id] * (done is None and places > 1)
            return rhythm.after_task(spread - 1 if done is None else done, last)
        self.dating.staggered += [asset.id] * (series.source.due_on is None)
        share = spread_share(len(self.dating.staggered) - 1)
        due = self.staggered(series, share) if series.on_calendar else rhythm.step * share
        return spread if done is None else (done + 1) % places, due

    def staggered(self, series: Series, share: float) -> float:
        """A working day within the first interval, or else a weekly job might always fall on a day off."""
        horizon, span = self.horizon, series.rhythm.later(0.0)
        days = horizon.worked_days
        days = days[: days.searchsorted(span)]
        share *= max(span / horizon.edges[-1], 1)
        if share < 1 and len(days) and span >= 2 * horizon.grain and horizon.in_days:
            return float(days[int(share * len(days))])
        return horizon.whole(share * min(span, horizon.edges[-1]))

    def routines(self, own: list[Series]) -> list[Chain]:
        """An undated routine falls in with those that have their dates, as the model has them together."""
        self.dating.has_routines = True
        chains: dict[str, Chain] = {}
        for series in own:
            if done := self.onward.last_done(series):
                due = self.onward.due_after(series, done)
                chains[series.name] = self.chain(series, 0, due, self.horizon.moment(done), done.day)
            elif series.source.due_on:
                chains[series.name] = self.chain(series, 0, 0.0, None)
        undated = [series for series in own if series.name not in chains]
        self.dating.undated += [series.name for series in undated]
        for series in sorted(undated, key=lambda series: -series.rhythm.step):
            chains[series.name] = self.fallen_in(series, list(chains.values()))
        return [chains[series.name] for series in own]

    def fallen_in(self, series: Series, others: list[Chain]) -> Chain:
        def closeness(other: Chain) -> tuple[float, bool]:
            return series.rhythm.shared_step(other.rhythm), not other.series.online

        partner = max(others, key=closeness, default=None)
        if partner is None or not (shared := series.rhythm.shared_step(partner.rhythm)):
            return self.chain(series, 0, self.staggered(series, next(self.shares)), None)
        rhythm, choices = series.rhythm.on_day(partner.rhythm.day), round(series.rhythm.step / shared)
        through = partner.beat
        if choices > 1:
            through = partner.rhythm.later(through, int(next(self.shares) * choices))
        return self.chain(series, 0, rhythm.first_from(through, 0.0), None, rhythm.day)
