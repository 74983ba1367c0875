"""Failure modes and routines as the arrays of their kernel."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from maintopt.arrays import FloatArray, IntArray
from maintopt.case.register.applicability import PmList
from maintopt.case.register.routine_schema import Mode, Routine
from maintopt.case.register.schema import Asset
from maintopt.errors import InputError, Problem
from maintopt.life.laws import make_law
from maintopt.strategy.kernels.failure_modes.assets import Assets, Layout, Repairs, Work
from maintopt.strategy.kernels.failure_modes.kernel import FailureModes
from maintopt.strategy.kernels.failure_modes.modes import Modes
from maintopt.tabular.schema.frequencies import Frequency


class RoutinePlan(NamedTuple):
    """An asset's routines, each with a frequency, or with None where it is dropped."""

    pm_list: PmList
    frequencies: tuple[Frequency | None, ...]
    pace: float = 1.0  # see `Assets`


def paced(frequency: Frequency | None, routine: Routine, hours_per_year: float, pace: float) -> float:
    """The interval as the kernel counts it."""
    if frequency is None:
        return np.inf
    return float(f"{frequency.running_hours(hours_per_year, routine.basis) / pace:.14g}")


def batch_key(pm_list: PmList) -> tuple[Layout, Hashable]:
    """Equal for assets that can share a batch."""
    modes, routines = pm_list.modes, pm_list.routines
    layout = Layout(
        renews=tuple(routine.action == "renew" for routine in routines),
        effectiveness=tuple(routine.effectiveness for routine in routines),
        covered_by=tuple(
            tuple(at for at, each in enumerate(routines) if each.acts_on(mode)) for mode in modes
        ),
        protective=tuple(mode.protective for mode in modes),
        replaced_by=pm_list.replaced_by,
    )
    return layout, tuple((mode.law_name, mode.is_hidden) for mode in modes)


def assets_of(
    assets: Sequence[Asset], pm_lists: Sequence[PmList], paces: Sequence[float], factors: FloatArray
) -> Assets:
    """For assets that have one `batch_key`."""
    repairs = [
        [_repair(mode, asset) for mode in own.modes] for asset, own in zip(assets, pm_lists, strict=True)
    ]
    work = [[_work(each) for each in own.routines] for own in pm_lists]
    modes = zip(*(own.modes for own in pm_lists), strict=True)
    return Assets(
        layout=batch_key(pm_lists[0])[0],
        modes=tuple(_modes(each, factors) for each in modes),
        repairs=Repairs(*np.reshape(repairs, (len(assets), len(repairs[0]), 7)).transpose(2, 0, 1)),
        work=Work(*np.reshape(work, (len(assets), len(work[0]), 3)).transpose(2, 0, 1)),
        pace=np.array(paces),
        hours_per_year=np.array([asset.hours_per_year for asset in assets]),
        downtime_cost=np.array([asset.downtime_cost for asset in assets]),
        failure_cost=np.array([asset.failure_cost for asset in assets]),
    )


def _work(routine: Routine) -> list[float]:
    """The fields of `Work`."""
    assert routine.duration is not None and routine.cost is not None  # given, or filled from the log
    return [0.0 if routine.online else routine.duration, routine.cost, routine.duration * routine.crew]


def _repair(mode: Mode, asset: Asset) -> list[float]:
    """The fields of `Repairs`."""
    assert mode.repair_duration is not None and mode.repair_cost is not None
    defaults = (
        (mode.planned_duration, mode.repair_duration),
        (mode.planned_cost, mode.repair_cost),
        (mode.failure_cost, asset.failure_cost),
        (mode.max_unavailability, 1.0),
    )
    wait = mode.wait_in_use(asset.hours_per_year)
    return [
        mode.repair_duration + wait,
        mode.repair_cost,
        *(other if own is None else own for own, other in defaults),
        wait,
    ]


def _modes(modes: Sequence[Mode], factors: FloatArray) -> Modes:
    if lacking := {id(each): each for each in modes if not (each.scale or each.mean_life)}:
        message = (
            'Mode "{}" has no failure distribution, and the history gave none. Give its scale or mean_life.'
        )
        raise InputError(Problem(message.format(each.name), each.place("scale")) for each in lacking.values())
    columns = [
        (each.shape or 1, each.scale, each.mean_life, each.pf_interval or 0, each.repair_renewal)
        for each in modes
    ]
    shape, scale, mean, window, renewal = np.array(columns, dtype=float).T
    name = modes[0].law_name
    scale = np.where(np.isnan(scale), mean / make_law(name, shape, 1.0).mean(), scale)
    draws = np.array([each.fit and each.fit.draws for each in modes], dtype=object)
    return Modes(make_law(name, shape, scale), factors, window, renewal, modes[0].is_hidden, draws)


def routine_kernels(
    assets: Sequence[Asset], plans: Sequence[RoutinePlan], factors: FloatArray
) -> Iterator[tuple[IntArray, FailureModes]]:
    """In batches, each after the numbers of its rows."""
    alike = defaultdict(list)
    for row, plan in enumerate(plans):
        alike[batch_key(plan.pm_list)].append(row)
    for rows in alike.values():
        own = [(assets[row], plans[row]) for row in rows]
        intervals = [
            [
                paced(*each, asset.hours_per_year, plan.pace)
                for each in zip(plan.frequencies, plan.pm_list.routines, strict=True)
            ]
            for asset, plan in own
        ]
        arrays = assets_of(
            [asset for asset, _ in own],
            [plan.pm_list for _, plan in own],
            [plan.pace for _, plan in own],
            factors[rows],
        )
        yield np.array(rows), FailureModes(arrays, np.array(intervals, dtype=float))
