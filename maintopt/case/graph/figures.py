"""A graph's figures as numbers: parameters put in, and each transition's clock worked out."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from maintopt.advice import Setting
from maintopt.case.graph.schema import FreeTime, GraphFile, Law, Reader, Transition, is_name
from maintopt.errors import Place, Problems, suggest
from maintopt.life.laws import make_law, shape_fault
from maintopt.markov.free_times import Range
from maintopt.markov.graph import EXPONENTIAL, FIXED, LAW_NAMES
from maintopt.tabular.schema import cell_types
from maintopt.tabular.schema.fields import Record

REST = "rest"
_SHORTEST, _LONGEST = 1e-100, 1e100  # hours; products of such times still fit a float


class Timing(NamedTuple):
    law: int
    shape: float
    scale: float
    free: int = -1


def parameter_place(file: GraphFile, name: str) -> Place:
    place = file.place("parameters")
    return place if place.row else replace(place, key=f"parameters.{name}")


@dataclass
class Figures:
    """Reads figures that may be parameters' names. A figure that cannot be read is reported, and is NaN."""

    file: GraphFile
    given: Mapping[str, float | str]  # in place of the file's own values
    problems: Problems
    values: dict[str, float] = field(default_factory=dict)  # of the set parameters that are used
    measures: dict[str, Reader] = field(default_factory=dict)  # how each used parameter was read
    free: dict[str, Range] = field(default_factory=dict)

    def number(self, record: Record, key: str, read: Reader) -> float:
        value, free = self._read(record, key, read)
        if free >= 0:
            self.problems.error(
                f'"{getattr(record, key)}" is optimal, and only a time can be. Give it a value'
                + (f", and compare values with {sweep}." if (sweep := Setting("sweep")) else "."),
                record.place(key),
            )
        return value if free < 0 else np.nan

    def _read(self, record: Record, key: str, read: Reader) -> tuple[float, int]:
        name = getattr(record, key)
        if not isinstance(name, str):
            return name, -1
        if name not in self.file.parameters:
            self.problems.error(self._unknown(name), record.place(key))
            return np.nan, -1
        value = self.given.get(name, self.file.parameters[name])
        self.measures[name] = read
        if value == "optimal" or isinstance(value, FreeTime):
            self.free[name] = self._range(name, value if isinstance(value, FreeTime) else FreeTime())
            return 1.0, list(self.free).index(name)
        try:
            self.values[name] = read(value, cell_types.Style())
        except ValueError as error:
            self.problems.error(f'The parameter "{name}" does not fit here: {error}', record.place(key))
            return np.nan, -1
        return self.values[name], -1

    def _unknown(self, name: str) -> str:
        if name.casefold() == "optimal":
            return (
                "A time to be chosen needs a name. Write interval here, and parameters: {interval: optimal}."
            )
        nearest = suggest(name, self.file.parameters) or "Write a figure, or list the name under parameters."
        return f'"{name}" is neither a figure nor a parameter. {nearest}'

    def _range(self, name: str, limits: FreeTime) -> Range:
        allowed = Range(limits.min or 0.0, limits.max or np.inf, limits.step or 0.0)
        shortest = allowed.neighbours(np.array(allowed.low)).min()
        if not allowed.low * (1 - 1e-9) <= shortest <= allowed.high or (allowed.step and not shortest):
            self.problems.error(
                f'No time fits the min, max and step of "{name}". Widen them.', limits.place()
            )
        elif allowed.low > allowed.high:
            self.problems.error(f'The min of "{name}" is above its max. Swap them.', limits.place())
        return allowed

    def check_names(self) -> None:
        for name in self.file.parameters:
            place = parameter_place(self.file, name)
            if not (is_name(name) or name.isalpha()) or name.casefold() in (REST, "optimal"):
                self.problems.error(
                    f'"{name}" cannot name a parameter. Start with a letter, and avoid rest and optimal.',
                    place,
                )
            elif name not in self.measures:
                self.problems.warn(f'No state or transition uses the parameter "{name}".', place)

    def timing(self, row: Transition) -> Timing:
        if (row.after is None) == (row.rate is None):
            wrong = "neither after nor rate" if row.after is None else "both after and rate"
            remedy = "Give one; after: 0 is a move that takes no time." if row.after is None else "Keep one."
            self.problems.error(
                f'The exit from "{row.from_}" to "{row.to}" has {wrong}. {remedy}', row.place()
            )
            return Timing(FIXED, 1.0, np.nan)
        if row.after is None:
            rate = self.number(row, "rate", cell_types.rate)
            if rate == 0:
                return Timing(EXPONENTIAL, 1.0, np.inf)
            timing = Timing(EXPONENTIAL, 1.0, 1 / rate)
        elif isinstance(row.after, Law):
            timing = self._law(row.after, row.from_)
        else:
            timing = Timing(FIXED, 1.0, *self._read(row, "after", cell_types.time))
        if 0 < timing.scale < _SHORTEST or timing.scale > _LONGEST:
            self.problems.error(
                f'The exit from "{row.from_}" to "{row.to}" takes {timing.scale:.3g} h. '
                f"Keep times between {_SHORTEST:g} and {_LONGEST:g} h.",
                row.place(),
            )
        return timing

    def _law(self, law: Law, state: str) -> Timing:
        name = law.law or ("exponential" if law.shape is None else "weibull")
        shape = 1.0 if law.shape is None else self.number(law, "shape", cell_types.positive)
        if name == "normal" and shape > 0 and (fault := shape_fault(name, shape)):
            self.problems.error(fault, law.place("shape"))
            shape = np.nan
        sizes = [key for key in ("scale", "mean", "mean_life") if getattr(law, key) is not None]
        unit_mean = float(make_law(name, shape, 1.0).mean()) if shape > 0 else np.nan
        wrong = ""
        if len(sizes) != 1:
            wrong = "needs either a scale or a mean. Give exactly one."
        elif law.shape is None and name != "exponential":
            wrong = "needs a shape."
        elif name == "exponential" and abs(shape - 1) > 0:
            wrong = "has no shape. Leave the shape out, or choose weibull."
        elif unit_mean > _LONGEST:
            wrong = f"has no mean that can be computed with the shape {shape:g}. Check the shape."
        if wrong or np.isnan(shape):
            if wrong:
                self.problems.error(f'The {name} distribution in state "{state}" {wrong}', law.place())
            return Timing(FIXED, 1.0, np.nan)
        size, free = self._read(law, sizes[0], cell_types.positive_time)
        code = EXPONENTIAL if shape == 1 and name in ("weibull", "gamma") else LAW_NAMES.index(name)
        return Timing(code, shape, size if sizes == ["scale"] else size / unit_mean, free)
