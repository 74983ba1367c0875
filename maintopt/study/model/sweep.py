"""The best strategy and its figures as one or two parameters vary."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from maintopt import progress
from maintopt.case.graph.components import Composition
from maintopt.case.graph.file import StateGraph
from maintopt.case.graph.schema import Goal, Reader
from maintopt.errors import InputError, Place, Problem, suggest
from maintopt.study.model.components import solve_parts
from maintopt.study.model.strategies import NoBestTime, best_strategies
from maintopt.tabular.schema import cell_types

Figures: TypeAlias = str | float | Sequence[str | float]

MOST_SETTINGS = 1000
_RANGE_POINTS = 11
_RANGE = re.compile(r"(.+?)\.\.(.+?)(?:\sby\s(.+))?")


@dataclass(frozen=True)
class Setting:
    """Figures are NaN where the note says why there are none."""

    values: Mapping[str, float]  # of the swept parameters
    times: Mapping[str, float]  # the free times that are left, at their best
    variants: Mapping[str, str]
    availability: float = np.nan
    unavailability: float = np.nan
    cost_rate: float = np.nan
    note: str = ""


def figures_of(given: Figures, read: Reader, most: int, place: Place) -> list[float]:
    """From a list, or from text: "2, 4, 8", "2..16" for evenly spaced figures, or "2..16 by 2"."""
    items = (
        re.split(";" if ";" in given else ",", given)
        if isinstance(given, str)
        else np.ravel(np.array(given, dtype=object)).tolist()
    )
    found: list[float] = []
    try:
        for item in items:
            if isinstance(item, str) and found and re.match(r"0\d\d(?![\d.])", item):
                raise ValueError(
                    "Commas part the figures here. Write thousands without one, as in 1000,8760."
                )
            found += _spread(item.strip() if isinstance(item, str) else item, read, most)
            if len(found) > most:
                raise ValueError(f"That is more than {most:,} figures. Ask for fewer.")
    except ValueError as error:
        raise InputError(str(error), place) from None
    return found


def _spread(item: str | float, read: Reader, most: int) -> list[float]:
    style = cell_types.Style(decimal=".")
    if item == "":
        raise ValueError(
            "A figure is missing. Write a list such as 10,100, or a range such as 10..100 by 10."
        )
    if not isinstance(item, str) or not (written := _RANGE.fullmatch(item)):
        return [read(item, style)]
    low, high = (read(end.strip(), style) for end in written.groups()[:2])
    step = (high - low) / (_RANGE_POINTS - 1) if written[3] is None else read(written[3].strip(), style)
    if not (high > low and step > 0):
        raise ValueError(f'"{item}" is no rising range. Write one such as 10..100 by 10.')
    count = int(min((high - low) / step + 1e-9, most)) + 1
    return [float(f"{low + index * step:.14g}") for index in range(count)]


def sweep_values(model: StateGraph | Composition, asked: Mapping[str, Figures]) -> dict[str, list[float]]:
    if len(asked) > 2:
        raise InputError(
            f"{len(asked)} parameters are swept. Sweep one or two at a time.", Place.of_flag("sweep")
        )
    values = {}
    for name, given in asked.items():
        if name not in model.measures:
            remedy = suggest(str(name), model.measures) or (
                f"Write {name} in the file in place of a figure, and add parameters: {{{name}: that figure}}."
            )
            raise InputError(f'The model uses no parameter "{name}". {remedy}', Place.of_flag("sweep"))
        place = Place(key=f"{Place.of_flag('sweep')} {name}")
        values[name] = list(dict.fromkeys(figures_of(given, model.measures[name], MOST_SETTINGS, place)))
        if not values[name]:
            raise InputError("No figures are given. List some.", place)
    if (count := math.prod(map(len, values.values()))) > MOST_SETTINGS:
        raise InputError(
            f"That is {count:,} settings, and the limit is {MOST_SETTINGS:,}. Take fewer.",
            Place.of_flag("sweep"),
        )
    return values


def swept(
    model: StateGraph | Composition, optimise: Goal, values: Mapping[str, Sequence[float]]
) -> list[Setting]:
    grid = [dict(zip(values, own, strict=True)) for own in itertools.product(*values.values())]
    settings = []
    for done, own in enumerate(grid):
        progress.advance("Sweeping", done / len(grid))
        try:
            settings.append(_setting(model.with_values(own), optimise, own))
        except NoBestTime as error:
            settings.append(Setting(own, {}, {}, note=error.problems[0].message))
        except InputError as error:
            at = " and ".join(f"{name} = {value:g}" for name, value in own.items())
            raise InputError(
                Problem(f"With {Place.of_flag('sweep')} at {at}: {p.message}", p.place)
                for p in error.problems
            ) from None
    return settings


def _setting(model: StateGraph | Composition, optimise: Goal, values: Mapping[str, float]) -> Setting:
    if isinstance(model, StateGraph):
        best = best_strategies(model, optimise)[0]
        times = dict(zip(model.free, best.times.tolist(), strict=True))
        return Setting(values, times, best.variants, best.availability, best.unavailability, best.cost_rate)
    solved = solve_parts(model, optimise)
    named, whole = list(zip(solved.names, solved.parts, strict=True)), solved.headline
    times = {f"{name}.{key}": time for name, part in named for key, time in part.times_of(part.best).items()}
    variants = {f"{name}.{key}": own for name, part in named for key, own in part.best.variants.items()}
    return Setting(values, times, variants, whole.availability, whole.unavailability, whole.cost_rate)
