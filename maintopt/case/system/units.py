"""A system file's rows of units as machines: their lives, repairs and outputs."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import TypeVar

from maintopt import phrases
from maintopt.case.system.schema import DeratedState, FlowPoint, SystemFile, Unit
from maintopt.errors import InputError, Problems, some_of, suggest
from maintopt.life.laws import TIMES, make_law, shape_fault
from maintopt.system.lives import Endless, LawLife, Life, LinearHazardLife, constant_rate
from maintopt.system.structure import Machine

MAX_FLOW_POINTS = 500
_CAPACITIES = (1e-12, 1e15)
_AGREEMENT = 0.05  # published outage rates are rounded

_Row = TypeVar("_Row", DeratedState, FlowPoint)


def machines_in(file: SystemFile, problems: Problems) -> dict[str, Machine]:
    """By id. Those with a problem are missing."""
    flows, derated = _by_unit(file.failure_flow, file, problems), _by_unit(file.derated, file, problems)
    machines = {}
    for unit in file.units:
        try:
            machine = _with_times(unit, _life(unit, flows[unit.id]), problems)
            machines[unit.id] = _with_outputs(machine, unit, derated[unit.id], file.capacity_step)
        except InputError as error:
            problems.errors += error.problems
    unsized = [unit for unit in file.units if unit.capacity is None]
    if unsized and (len(unsized) < len(file.units) or file.load):
        names = some_of(unit.id for unit in unsized)
        problems.warn(f"No capacity is given for {names}, so it is 1.", unsized[0].place("capacity"))
    return machines


def check_rate(rate: float) -> str:
    """What is wrong with a rate an hour, if anything."""
    if rate and not TIMES[0] <= 1 / rate <= TIMES[1]:
        return f"{rate:g} an hour is outside {1 / TIMES[1]:g} to {1 / TIMES[0]:g}. Check its unit."
    return ""


def _by_unit(rows: Sequence[_Row], file: SystemFile, problems: Problems) -> dict[str, list[_Row]]:
    ids, found = dict.fromkeys(unit.id for unit in file.units), defaultdict(list)
    for row in rows:
        if row.unit not in ids and row.unit not in found:
            problems.error(
                f'"{row.unit}" is not the id of a unit. {suggest(row.unit, ids)}', row.place("unit")
            )
        found[row.unit].append(row)
    return found


def _one_of(unit: Unit, *columns: str) -> str | None:
    given = [column for column in columns if getattr(unit, column) is not None]
    if len(given) > 1:
        raise InputError(
            f"Both {given[0]} and {given[1]} are given, and one fixes the other. Keep one.",
            unit.place(given[1]),
        )
    return given[0] if given else None


def _hours(unit: Unit, column: str) -> float:
    """The column's time, or the mean time that its rate stands for."""
    value = getattr(unit, column)
    if column.endswith("_rate"):
        if message := check_rate(value):
            raise InputError(message, unit.place(column))
        return 1 / value if value else float("inf")
    if not TIMES[0] <= value <= TIMES[1]:
        raise InputError(
            f"{value:g} h is outside {TIMES[0]:g} to {TIMES[1]:g} h. Check its unit.", unit.place(column)
        )
    return value


def _life(unit: Unit, flow: Sequence[FlowPoint]) -> Life | None:
    column = _one_of(unit, "failure_rate", "mean_life", "scale")
    if flow:
        if other := column or (unit.shape and "shape") or (unit.law and "law"):
            raise InputError(f'"{unit.id}" has a failure_flow too. Keep that or {other}.', unit.place(other))
        return _flow(flow)
    law = unit.law or ("exponential" if unit.shape is None else "weibull")
    _check_shape(unit, law)
    constant = law == "exponential" or (unit.shape == 1 and law in ("weibull", "gamma"))
    if not constant and column in (None, "failure_rate"):
        remedy = "A failure_rate is constant, so give" if column else "Give"
        raise InputError(
            f"{remedy} scale or mean_life with a {law} distribution.", unit.place(column or "scale")
        )
    if column is None:
        return None
    hours = _hours(unit, column)
    if constant:
        return LawLife("exponential", 1.0, hours) if hours < float("inf") else Endless()
    return LawLife.of(make_law(law, unit.shape, hours if column == "scale" else None, mean=hours))


def _check_shape(unit: Unit, law: str) -> None:
    if law == "exponential":
        message = (
            ""
            if unit.shape in (None, 1)
            else "An exponential distribution has no shape. Clear it, or the law."
        )
    elif unit.shape is None:
        message = f"A {law} distribution needs a shape. Give one, or set law to exponential."
    else:
        message = shape_fault(law, unit.shape)
    if message:
        raise InputError(message, unit.place("shape"))


def _flow(points: Sequence[FlowPoint]) -> Life:
    if len(points) > MAX_FLOW_POINTS:
        raise InputError(
            f"A failure flow takes at most {MAX_FLOW_POINTS} points. Keep those at which it bends.",
            points[MAX_FLOW_POINTS].place(),
        )
    points = sorted(points, key=lambda point: point.time)
    for point in points:
        if message := check_rate(point.failure_rate):
            raise InputError(message, point.place("failure_rate"))
        if point.time > TIMES[1]:
            raise InputError(
                f"{point.time:g} h is above {TIMES[1]:g} h. Check its unit.", point.place("time")
            )
    if all(one.failure_rate == two.failure_rate for one, two in pairwise(points)):
        return constant_rate(points[0].failure_rate)
    if not points[-1].failure_rate:
        raise InputError(
            "The last rate holds for ever, and at 0 the unit might never fail. End with a rate above 0.",
            points[-1].place("failure_rate"),
        )
    return LinearHazardLife(
        tuple(point.time for point in points), tuple(point.failure_rate for point in points)
    )


def _with_times(unit: Unit, life: Life | None, problems: Problems) -> Machine:
    """Of a life, a repair and an availability, any two fix the third."""
    column = _one_of(unit, "repair_rate", "mean_repair")
    repair = _hours(unit, column) if column and getattr(unit, column) else None
    machine = Machine(unit.id, life, repair, unit.quantity, cost=unit.cost)
    if (stated := _one_of(unit, "availability", "forced_outage_rate")) is None:
        if life is None:
            raise InputError(
                f'"{unit.id}" has no life. Give failure_rate, mean_life, shape and scale, or availability.',
                unit.place("failure_rate"),
            )
        return machine
    share = getattr(unit, stated)
    rest = float(f"{1 - share:.15f}") if share > 0.5 else 1 - share  # 0.999999 leaves exactly 1e-6
    up, down = (share, rest) if stated == "availability" else (rest, share)
    if life is not None and (column or isinstance(life, Endless)):
        if abs(machine.probabilities.down - down) > _AGREEMENT * down:
            own = phrases.share(
                machine.probabilities.up if stated == "availability" else machine.probabilities.down
            )
            problems.warn(f"This is not used: the life and the repair give {own}.", unit.place(stated))
        return machine
    if life is None and repair is None:
        return replace(machine, stated=(up, down))
    if life is None and not down:
        return replace(machine, life=Endless())
    if up and down:
        other = (repair or 0.0) * up / down if life is None else life.moments[0] * down / up
        if TIMES[0] <= other <= TIMES[1]:
            return (
                replace(machine, mean_repair=other)
                if life
                else replace(machine, life=constant_rate(1 / other))
            )
    raise InputError(
        f"No {'repair' if life else 'life'} gives this {stated}. Correct it, or give a life and a repair.",
        unit.place(stated),
    )


def _with_outputs(
    machine: Machine, unit: Unit, states: Sequence[DeratedState], step: float | None
) -> Machine:
    capacity, total = 1.0 if unit.capacity is None else unit.capacity, 0.0
    rows: list[Unit | DeratedState] = [unit, *states]
    for row in rows:
        if row.capacity and not _CAPACITIES[0] <= row.capacity <= _CAPACITIES[1]:
            raise InputError(
                f"{row.capacity:g} is outside {_CAPACITIES[0]:g} to {_CAPACITIES[1]:g}. Use another unit.",
                row.place("capacity"),
            )
    for state in states:
        if state.capacity >= capacity:
            raise InputError(
                f'{state.capacity:g} is not below the full capacity of "{unit.id}", {capacity:g}. '
                "Give the output that is left in this state.",
                state.place("capacity"),
            )
        if (total := total + state.share) > 1 + 1e-12:
            raise InputError(
                f'The derated shares of "{unit.id}" add up to {total:.4g}. Keep them within 1.',
                state.place("share"),
            )
    machine = replace(machine, capacity=capacity, derated=tuple((s.capacity, s.share) for s in states))
    if step is None:
        return machine
    rounded = machine.working.rounded(step)
    *lesser, (top, _) = sorted(zip(rounded.outputs, rounded.probabilities, strict=True))
    return replace(machine, capacity=top, derated=tuple(lesser))
