"""A class's failures and spend in the later part, as runs of a simulation: the posterior predictive."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.random import Generator

from maintopt.arrays import FloatArray, IntArray
from maintopt.case.register.routine_schema import Mode
from maintopt.life.fitting.delay_time import Spells
from maintopt.life.fitting.lives import Lives
from maintopt.life.fitting.posterior import Known, posterior
from maintopt.life.laws import LifeLaw, make_law
from maintopt.study.fit.log.spans import Job
from maintopt.study.fit.log.work_log import AssetLog
from maintopt.study.fit.modes.spells import Watched
from maintopt.study.fit.samples import NO_MODE, folded_name
from maintopt.study.overview.back_test.costs import booked, spend
from maintopt.study.overview.back_test.parts import STEPS, Parts, Visits, simulate
from maintopt.study.overview.back_test.rhythms import Rhythm, rhythms_of

_MOST_LIKE = 2000  # work orders that stand in for a mode's own


@dataclass
class Forecast:
    """By run."""

    failures: IntArray  # runs x STEPS
    spend: FloatArray
    by_mode: dict[str, IntArray] = field(default_factory=dict)


class Forecaster:
    """`classes` holds the whole plant, whose costs stand in where a mode has few of its own."""

    def __init__(self, classes: Mapping[str, Sequence[Watched]], runs: int, rng: Generator) -> None:
        self.runs, self.rng = runs, rng
        jobs = [job for alike in classes.values() for asset in alike for job in asset.log.jobs]
        repairs, follow_ups = [job for job in jobs if job.failure], [job for job in jobs if job.caught_modes]
        self.repairs, self.follow_ups, self.pms = (
            own[:: len(own) // _MOST_LIKE + 1]
            for own in (repairs, follow_ups or repairs, [job for job in jobs if job.routine])
        )

    def of_class(self, assets: Sequence[Watched], horizon: FloatArray) -> Forecast:
        """`horizon` is each asset's running time in the later part."""
        rhythms = rhythms_of(assets, self.runs, self.rng)
        made = Forecast(np.zeros((self.runs, STEPS), dtype=np.int64), np.zeros(self.runs))
        jobs: dict[tuple[str, str], list[Job]] = defaultdict(list)
        for job in (job for asset in assets for job in asset.log.jobs if not job.standby):
            works = [("failed", mode) for mode in job.failed_modes]
            works += [("caught", mode) for mode in job.caught_modes - {NO_MODE}]
            for work in works or [("pm", job.routine) if job.routine in rhythms else ("other", "")]:
                jobs[work].append(job)

        sharing: dict[int, tuple[Mode, list[int]]] = {}
        for at, asset in enumerate(assets):
            for mode in asset.pm_list.modes:
                sharing.setdefault(id(mode), (mode, []))[1].append(at)
        for mode, rows in _merged(list(sharing.values())):
            parts = self._parts(mode, rows, assets, horizon, rhythms)
            self._add_mode(made, mode, parts, jobs)
        for name, rhythm in rhythms.items():
            done = rhythm.times_done(horizon, self.rng)
            prices = np.array([(each and each.cost) or 0.0 for each in rhythm.routines])
            own = jobs["pm", name]
            made.spend += spend(done.sum(axis=0), prices @ done, own, () if own else self.pms, self.rng)
        seen = sum(asset.log.service.length for asset in assets)
        if (other := jobs["other", ""]) and seen:
            count = self.rng.poisson(self.rng.gamma(len(other), size=self.runs) * horizon.sum() / seen)
            priced = [job for job in other if job.row.cost is not None]
            mean = booked(priced).mean() if priced else 0.0
            made.spend += spend(count.astype(np.float64), count * mean, other, (), self.rng)
        return made

    def _add_mode(
        self, made: Forecast, mode: Mode, parts: Parts, jobs: Mapping[tuple[str, str], Sequence[Job]]
    ) -> None:
        rng, name = self.rng, folded_name(mode.name)
        repairs, follow_ups = jobs.get(("failed", name), ()), jobs.get(("caught", name), ())
        failures, caught = simulate(parts, rng)
        count, price = failures.sum(axis=1).astype(np.float64), mode.repair_cost or 0.0
        made.spend += spend(count, count * price, repairs, self.repairs, rng)
        if caught.any():
            price = price if mode.planned_cost is None else mode.planned_cost
            made.spend += spend(
                caught.astype(np.float64), price * caught.astype(np.float64), follow_ups, self.follow_ups, rng
            )
        elif follow_ups:  # the fit took them for failures, since it does not model the inspections
            failures = rng.binomial(
                failures, rng.beta(len(repairs) + 0.5, len(follow_ups) + 0.5, (self.runs, 1))
            )
        made.failures += failures
        made.by_mode[mode.name] = made.by_mode.get(mode.name, 0) + failures.sum(axis=1)

    def _parts(
        self,
        mode: Mode,
        rows: Sequence[int],
        assets: Sequence[Watched],
        horizon: FloatArray,
        rhythms: Mapping[str, Rhythm],
    ) -> Parts:
        middle, ones = (
            make_law(mode.law_name, mode.shape, mode.scale, mean=mode.mean_life),
            np.ones(self.runs),
        )
        shape, scale, window, level = ones, ones, ones, ones
        if mode.fit:
            draws = mode.fit.draws
            shape, scale, window, level = (
                np.resize(each, self.runs) for each in (draws.shape, draws.scale, draws.window, draws.level)
            )
        visits: dict[str, list[Visits]] = {"renew": [], "inspect": []}
        for rhythm in rhythms.values():
            routines = [rhythm.routines[at] for at in rows]
            for action, found in visits.items():
                acts = [bool(each and each.action == action and each.acts_on(mode)) for each in routines]
                if any(acts):
                    works = np.array([each.effectiveness if each else 0.0 for each in routines])[:, None]
                    chance = works * rhythm.chance * (level if action == "inspect" else 1)
                    first = np.where(np.array(acts)[:, None], rhythm.first[rows], np.inf)
                    found.append(Visits(first, rhythm.every[rows], chance))
        logs = [assets[at].log.of_mode(folded_name(mode.name)) for at in rows]
        return Parts(
            law=make_law(mode.law_name, middle.shape * shape, middle.scale * scale),
            window=(mode.pf_interval or 0.0) * window,
            renewal=mode.repair_renewal,
            hidden=mode.is_hidden,
            age=np.array([each.age for each in logs]),
            seen=np.array([each.service.length for each in logs]),
            horizon=horizon[rows],
            renewals=visits["renew"],
            looks=visits["inspect"] if mode.pf_interval or mode.is_hidden else (),
            habit=self._habit(logs, rhythms),
        )

    def _habit(self, logs: Sequence[AssetLog], rhythms: Mapping[str, Rhythm]) -> LifeLaw | None:
        """Renewals that follow no listed frequency compete with failure, at an age that is fitted too."""
        marks = []
        for log in logs:
            listed = [job.span for job in log.jobs if job.routine in rhythms and job.renews]
            planned = zip(log.stops, (log.service.renews & ~log.service.failed).tolist(), strict=True)
            starts = np.array([span.start for span in listed])
            marks.append(
                [
                    own
                    and not (
                        (starts >= stop.start) & (starts <= stop.start + np.nan_to_num(stop.downtime))
                    ).any()
                    for stop, own in planned
                ]
            )
        if not any(map(any, marks)):
            return None
        parts = [log.service.lives() for log in logs]
        lives = Lives.joined(
            [Lives.of(each.lower, [*own, False], each.entry) for each, own in zip(parts, marks, strict=True)]
        )
        lives = lives[lives.lower > lives.entry]
        if not lives.failures:
            return None
        law = posterior(Spells.of(lives), Known()).law
        return law[np.arange(self.runs) % len(law.scale)]


def _merged(sharing: Sequence[tuple[Mode, list[int]]]) -> list[tuple[Mode, list[int]]]:
    """Rows of the modes table that took one fit are simulated as one."""
    merged: dict[tuple[object, ...], tuple[Mode, list[int]]] = {}
    for mode, rows in sharing:
        key = mode.fit, *(value for column, value in vars(mode).items() if column != "applies_to")
        merged.setdefault(key, (mode, []))[1].extend(rows)
    return list(merged.values())
