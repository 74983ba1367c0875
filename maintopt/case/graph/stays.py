"""Turns a graph file's rows into arrays, and checks each state's exits against each other."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from maintopt.arrays import FloatArray
from maintopt.case.graph.figures import REST, Figures, Timing
from maintopt.case.graph.schema import GraphFile, State, Transition, Variant
from maintopt.errors import Problems, suggest
from maintopt.markov.graph import FIXED, Exits
from maintopt.tabular.schema import cell_types
from maintopt.units import format_time

_ROUNDING = 1e-6  # in a sum of probabilities
_COARSE_ROUNDING = 1.01e-4


@dataclass(frozen=True)
class Stay:
    """One variant of one state, with its exits."""

    state: State
    variant: str  # empty if the state offers no choice
    own: Variant | None
    rows: tuple[Transition, ...]

    def __str__(self) -> str:
        return f'state "{self.state.name}"' + (f', variant "{self.variant}",' if self.variant else "")


def _unknown_states(file: GraphFile, names: dict[str, State], problems: Problems) -> None:
    mentions = [
        (row, key) for row in file.transitions for key in ("from_", "to") if getattr(row, key) not in names
    ]
    others = [*((row, "state") for row in file.variants), (file, "start")]
    for count, (record, key) in enumerate([*others, *mentions]):
        name = getattr(record, key)
        if name is not None and name not in names:
            nearest = suggest(name, names) if count < 50 else ""  # a search of all names is slow
            problems.error(f'There is no state "{name}". {nearest}'.strip(), record.place(key))


def stays_of(file: GraphFile, problems: Problems, *, complete: bool = True) -> list[Stay]:
    """In the order of the states. If some states could not be read, unknown names are not reported."""
    names: dict[str, State] = {}
    for state in file.states:
        if names.setdefault(state.name, state) is not state:
            problems.error(f'There are two states named "{state.name}". Rename one.', state.place("name"))
        if state.kind is not None and (state.kind == "working") != state.up:
            remedy = "Write up: true." if state.kind == "working" else "Leave out up or kind."
            up = "up" if state.up else "down"
            problems.error(
                f'State "{state.name}" is {up}, but of kind {state.kind}. {remedy}', state.place("kind")
            )
    if complete:
        _unknown_states(file, names, problems)
    leaving: dict[str, list[Transition]] = defaultdict(list)
    for row in file.transitions:
        leaving[row.from_].append(row)
    listed: dict[str, dict[str, Variant]] = defaultdict(dict)
    for variant in file.variants:
        if listed[variant.state].setdefault(variant.name, variant) is not variant:
            problems.error(
                f'State "{variant.state}" has two variants named "{variant.name}". Rename one.',
                variant.place(),
            )
    return [
        stay
        for name, state in names.items()
        for stay in _variants(state, leaving[name], listed[name], problems)
    ]


def _variants(
    state: State, rows: list[Transition], listed: dict[str, Variant], problems: Problems
) -> list[Stay]:
    for row in rows if listed else ():
        if row.variant and row.variant not in listed:
            problems.error(
                f'State "{state.name}" lists no variant "{row.variant}". {suggest(row.variant, listed)}',
                row.place("variant"),
            )
    offered = list(listed or dict.fromkeys(row.variant for row in rows if row.variant)) or [""]
    stays = [
        Stay(state, name, listed.get(name), tuple(row for row in rows if row.variant in (None, name)))
        for name in offered
    ]
    for stay in stays:
        if stay.own and not stay.rows:
            problems.error(f"The {stay} has no exits. Add a transition for it.", stay.own.place())
    return stays


def _probabilities(stay: Stay, figures: Figures) -> list[float]:
    """NaN for competing clocks, and for figures that could not be read."""
    rows, problems = stay.rows, figures.problems
    without = [row for row in rows if row.probability is None]
    if 0 < len(without) < len(rows):
        problems.error(
            f'In {stay} some exits have a probability, but the one to "{without[0].to}" has none. '
            "Give every exit one (branching), or none of them (competing clocks).",
            without[0].place(),
        )
    if without or not rows:
        return [math.nan] * len(rows)
    rest = [i for i, row in enumerate(rows) if str(row.probability).casefold() == REST]
    shares = [
        0.0 if i in rest else figures.number(row, "probability", cell_types.share)
        for i, row in enumerate(rows)
    ]
    place = rows[0].place("probability")
    if len(rest) > 1:
        problems.error(f"In {stay} two exits take the rest. Give one of them a figure.", place)
    if rest:
        left = 1 - math.fsum(shares)
        shares[rest[0]] = 0.0 if left < 1e-15 else left
    total = math.fsum(shares)
    if abs(total - 1) > _COARSE_ROUNDING:
        problems.error(
            f"The probabilities of {stay} sum to {total:.6g}, not 1. Mend them, or write rest for one.", place
        )
    elif abs(total - 1) > _ROUNDING:
        problems.warn(f"The probabilities of {stay} sum to {total:.8g}. They were scaled to 1.", place)
    for row in rows:
        if row.rate is not None and figures.number(row, "rate", cell_types.rate) == 0:
            problems.error(
                f"In {stay} a branch has the rate 0 and would never end. Give a rate above 0.", row.place()
            )
    return [share / (total or 1.0) for share in shares]


def _check_fixed_clocks(stay: Stay, timings: list[Timing], problems: Problems) -> None:
    fixed = [(t, row) for t, row in zip(timings, stay.rows, strict=True) if t.law == FIXED and t.scale >= 0]
    fixed.sort(key=lambda pair: (pair[0].free, pair[0].scale))
    for (earlier, first), (later, second) in pairwise(fixed):
        if earlier.free != later.free:
            continue
        if math.isclose(earlier.scale, later.scale, rel_tol=1e-12):
            when = format_time(later.scale) if later.free < 0 else f'"{second.after}"'
            problems.error(
                f'In {stay} the fixed clocks to "{first.to}" and "{second.to}" both ring after {when}. '
                "Make one earlier, or lead one clock to a state that branches by probability.",
                second.place("after"),
            )
        else:
            problems.warn(
                f'In {stay} the exit to "{second.to}" is never taken: the fixed clock to "{first.to}" rings '
                "earlier. Every clock starts afresh when a state is entered.",
                second.place("after"),
            )


def arrays_of(stays: list[Stay], figures: Figures) -> tuple[Exits, FloatArray]:
    """The exits, and each stay's cost rate."""
    number = {name: i for i, name in enumerate(dict.fromkeys(stay.state.name for stay in stays))}
    table, cost_rates = [], []
    for index, stay in enumerate(stays):
        payer = stay.own if stay.own and stay.own.cost_rate is not None else stay.state
        cost_rates.append(figures.number(payer, "cost_rate", cell_types.money))
        timings = [figures.timing(row) for row in stay.rows]
        if all(row.probability is None for row in stay.rows):
            _check_fixed_clocks(stay, timings, figures.problems)
        for row, timing, share in zip(stay.rows, timings, _probabilities(stay, figures), strict=True):
            table.append(
                (index, number.get(row.to, 0), *timing, share, figures.number(row, "cost", cell_types.money))
            )
    owner, target, law, shape, scale, free, probability, cost = np.array(table).reshape(-1, 8).T.copy()
    exits = Exits(
        stay=owner.astype(np.int64),
        target=target.astype(np.int64),
        law=law.astype(np.int64),
        shape=shape,
        scale=scale,
        factor=np.ones(len(table)),
        probability=probability,
        cost=cost,
        free=free.astype(np.int64),
    )
    return exits, np.array(cost_rates)
