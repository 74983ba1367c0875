"""A system's figures: in the long run, over its life, and over a sweep of rates."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from maintopt import progress
from maintopt.arrays import FloatArray
from maintopt.case.system.file import System
from maintopt.errors import InputError
from maintopt.solver import Status
from maintopt.study.result import Result, finite
from maintopt.system.adequacy import Adequacy, against
from maintopt.system.capacity import CapacityTable
from maintopt.system.importance import Importance, critical_units
from maintopt.system.lives import Endless, LawLife, Life, constant_rate
from maintopt.system.redundancy import life_of
from maintopt.system.sizing import Sizing
from maintopt.system.steady import ListedState, listed_states, steady_of
from maintopt.system.structure import Machine, MachineGroup, changed, machines_of
from maintopt.units import HOURS_PER_YEAR

SHARES_FAILED = (0.01, 0.1, 0.5, 0.9)


@dataclass(frozen=True, eq=False)
class LongRun:
    availability: float
    unavailability: float
    frequency: float | None  # failures of the whole system an hour; unknown where only availabilities are
    sound: FloatArray  # the chance of each number of sound members, from 0 up
    table: CapacityTable
    units: list[str]  # of the listed states
    states: list[ListedState]
    methods: frozenset[str]

    @property
    def failures(self) -> float | None:
        """A year."""
        return None if self.frequency is None else self.frequency * HOURS_PER_YEAR

    @property
    def mean_up_time(self) -> float | None:
        return finite(self.availability / self.frequency) if self.frequency else None

    @property
    def mean_down_time(self) -> float | None:
        return finite(self.unavailability / self.frequency) if self.frequency else None


def long_run_of(group: MachineGroup) -> LongRun:
    steady = steady_of(group)
    table, (up, down, frequency) = steady.table(), steady.probabilities
    units, states = listed_states(group)
    return LongRun(
        float(up), float(down), finite(frequency), steady.sound(), table, units, states, steady.methods
    )


@dataclass(frozen=True)
class Moment:
    """A life at one time. A figure is None where it has no exact method, or is infinite."""

    time: float
    value: float | None = None  # the reliability
    failure_probability: float | None = None
    density: float | None = None
    intensity: float | None = None


def moments_of(life: Life, times: Sequence[float]) -> tuple[Moment, ...]:
    if not len(times):
        return ()
    chances = life.at(np.array(times, dtype=np.float64))
    return tuple(
        Moment(float(time), up, down, finite(frequency), finite(frequency / up) if up > 1e-280 else None)
        for time, up, down, frequency in zip(times, *(values.tolist() for values in chances), strict=True)
    )


@dataclass(frozen=True, eq=False)
class LifeFigures:
    """The time from all new until the system first stops."""

    moments: tuple[Moment, ...]
    life: Life | None = None  # None where it has no curve
    mean: float | None = None
    variance: float | None = None
    quantiles: tuple[float | None, ...] = ()  # at SHARES_FAILED
    missing: str = ""  # why some or all of these are not given

    @property
    def deviation(self) -> float | None:
        return None if self.variance is None else self.variance**0.5


def life_figures(group: MachineGroup, times: Sequence[float]) -> LifeFigures:
    """As many of them as have an exact method."""
    found = LifeFigures(tuple(Moment(time) for time in times))
    try:
        life = life_of(group)
        mean, variance = life.moments
        found = replace(found, mean=finite(mean), variance=finite(variance))
        quantiles = () if found.mean is None else tuple(map(finite, life.quantile(SHARES_FAILED)))
        found = replace(found, moments=moments_of(life, times), life=life, quantiles=quantiles)
    except InputError as error:
        return replace(found, missing=str(error))
    endless = "The system all but never fails: its mean life is too long to state."
    return found if found.mean is not None else replace(found, missing=endless)


def without_repair(group: MachineGroup) -> MachineGroup:
    return changed(group, lambda machine: replace(machine, mean_repair=None))


@dataclass(frozen=True)
class SweepPoint:
    """A rate is None where the units keep their own."""

    failure_rate: float | None
    repair_rate: float | None
    availability: float | None = None
    unavailability: float | None = None
    expected_output: float | None = None
    lole: float | None = None
    mean_life: float | None = None  # only of a system that is never repaired


def sweep_of(system: System) -> tuple[SweepPoint, ...]:
    if (sweep := system.file.sweep) is None:
        return ()
    repair_rates: Sequence[float | None] = sweep.repair_rate or (None,)
    failure_rates: Sequence[float | None] = sweep.failure_rate or (None,)
    pairs, points = list(itertools.product(repair_rates, failure_rates)), []
    for done, (repair_rate, failure_rate) in enumerate(pairs):
        progress.advance("Sweeping the rates", done / len(pairs))
        point = SweepPoint(failure_rate, repair_rate)
        group = changed(system.group, partial(_with_rates, point, sweep.units))
        if group.repaired:
            steady = steady_of(group)
            table, (up, down, _) = steady.table(), steady.probabilities
            lole = against(table, system.load).lole if system.load else None
            point = replace(point, availability=float(up), unavailability=float(down))
            points.append(replace(point, expected_output=table.mean(), lole=lole))
        else:
            points.append(replace(point, mean_life=finite(life_of(group).moments[0])))
    return tuple(points)


def _with_rates(point: SweepPoint, names: Sequence[str], machine: Machine) -> Machine:
    """A law keeps its shape, and takes the mean that the rate stands for."""
    if names and machine.name not in names:
        return machine
    if point.repair_rate is not None:
        machine = replace(machine, mean_repair=1 / point.repair_rate if point.repair_rate else None)
    if (rate := point.failure_rate) is None:
        return machine
    if not isinstance(life := machine.life, LawLife) or life.rate is not None:
        return replace(machine, life=constant_rate(rate))
    return replace(
        machine, life=replace(life, scale=life.scale / (life.moments[0] * rate)) if rate else Endless()
    )


MOST_OUTPUTS_LISTED = 100_000


@dataclass(frozen=True)
class Ranking:
    """The elements, the most critical first, by their part in one risk."""

    elements: tuple[Importance, ...] = ()
    measure: str = ""  # lole, availability or reliability
    mission: float | None = None


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class SystemFigures(Result):
    """All that was worked out, before it is put into words."""

    system: System
    long_run: LongRun | None
    life: LifeFigures
    unrepaired: LifeFigures | None  # the life of a repaired system, were nothing repaired
    risk: Adequacy | None
    risk_with_outages: Adequacy | None
    ranking: Ranking
    sized: Sizing | None
    sweep: tuple[SweepPoint, ...]

    @property
    def answered(self) -> bool:
        return self.sized is None or self.sized.status in (Status.OPTIMAL, Status.FEASIBLE)

    @cached_property
    def unit_count(self) -> int:
        return sum(count for _, count in machines_of(self.system.group))

    @cached_property
    def critical_count(self) -> int:
        return critical_units(self.system.group)

    @property
    def critical_share(self) -> float:
        return self.critical_count / self.unit_count

    @property
    def redundancy_multiplicity(self) -> float:
        return (self.unit_count - self.critical_count) / self.critical_count

    @cached_property
    def listed_outputs(self) -> CapacityTable | None:
        return self.long_run.table.coarse(MOST_OUTPUTS_LISTED) if self.long_run else None
