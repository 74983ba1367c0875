"""Loads a state graph, and checks that it has a meaning."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np
from scipy import sparse

from maintopt.arrays import BoolArray, IntArray
from maintopt.case.graph.figures import Figures
from maintopt.case.graph.schema import GraphFile, Reader, State, StateKind
from maintopt.case.graph.stays import Stay, arrays_of, stays_of
from maintopt.errors import InputError, Problem, Problems, some_of
from maintopt.markov import chain
from maintopt.markov.free_times import Range
from maintopt.markov.graph import FIXED, Graph, timeless_states
from maintopt.tabular.read.loading import Loaded, load_file

FILE_IN_FOLDER = "model.yaml"


@dataclass(frozen=True, eq=False)
class StateGraph:
    """A checked graph: its arrays, and the names that go with them."""

    loaded: Loaded[GraphFile]
    stays: tuple[Stay, ...]
    graph: Graph
    kinds: tuple[StateKind, ...]
    values: Mapping[str, float]  # of the parameters that are set
    free: Mapping[str, Range]  # the times to be chosen, in the order of the graph's free times
    measures: Mapping[str, Reader]
    warnings: tuple[Problem, ...]

    @property
    def file(self) -> GraphFile:
        return self.loaded.value

    @property
    def inputs(self) -> tuple[Path, ...]:
        return self.loaded.inputs

    @property
    def states(self) -> tuple[State, ...]:
        return self.file.states

    @cached_property
    def names(self) -> list[str]:
        return [state.name for state in self.states]

    def variants(self, choice: IntArray) -> dict[str, str]:
        """The chosen variant of each state that names any."""
        taken = (self.stays[stay] for stay in self.graph.first_stay + choice)
        return {stay.state.name: stay.variant for stay in taken if stay.variant}

    def with_values(self, values: Mapping[str, float | str]) -> StateGraph:
        return build_graph(self.loaded, Problems(), values)

    @cached_property
    def ageing(self) -> BoolArray:
        """The exits whose hazard a plan's ageing multiplies."""
        graph = self.graph
        failure = graph.up[graph.source] & graph.failed[graph.exits.target]
        said = [row.ages for stay in self.stays for row in stay.rows]
        ages = [fails if flag is None else flag for flag, fails in zip(said, failure, strict=True)]
        return np.array(ages, dtype=bool) & (graph.exits.law != FIXED)


def read_graph_file(path: str | Path, problems: Problems, within: Path | None = None) -> Loaded[GraphFile]:
    path = Path(path)
    return load_file(
        path / FILE_IN_FOLDER if path.is_dir() else path, GraphFile, problems=problems, within=within
    )


def load_graph(path: str | Path, *, within: Path | None = None) -> StateGraph:
    """The graph in this file, or in this folder's model.yaml. With `within`, no file outside it is read."""
    problems = Problems()
    loaded = read_graph_file(path, problems, within)
    if loaded.value.components:
        raise InputError(
            "A model made of components cannot be a part of another model or stand for an asset. "
            "Use each component's own file, and join them with groups.",
            loaded.value.place("components"),
        )
    return build_graph(loaded, problems)


def build_graph(
    loaded: Loaded[GraphFile], problems: Problems, values: Mapping[str, float | str] | None = None
) -> StateGraph:
    file = loaded.value
    unread = {row.table for row in loaded.set_aside} | loaded.unread
    if not file.states:
        if "states" not in unread:
            problems.error("The graph has no states. List them under states, each with a name.", file.place())
        problems.raise_errors()
    for key in ("groups", "up_when"):
        if getattr(file, key):
            problems.error(f"{key} is for a model made of components. Leave it out.", file.place(key))
    stays = stays_of(file, problems, complete="states" not in unread)
    figures = Figures(file, values or {}, problems)
    # A state that has lost an unreadable exit would seem to have the wrong sum of probabilities.
    broken = {row.values.get("from") for row in loaded.set_aside if row.table == "transitions"}
    whole = [stay for stay in stays if stay.state.name not in broken and None not in broken]
    exits, cost_rate = arrays_of(whole, figures)
    figures.check_names()
    if len(whole) < len(stays) or unread or np.isnan(exits.scale).any():
        problems.raise_errors()
    number = {state.name: index for index, state in enumerate(file.states)}
    if len(number) < len(file.states) or any(row.to not in number for row in file.transitions):
        problems.raise_errors()
    up = np.array([state.up for state in file.states])
    state = np.array([number[stay.state.name] for stay in stays])
    graph = Graph(up, ~up, state, cost_rate, exits, number.get(file.start or ""))
    _check_loops(file, graph, problems)
    problems.raise_errors()
    _warn_of_unreachable(file, graph, problems)
    if not up.any():
        problems.warn(
            "No state is up, so availability is 0. Write up: true for each state that is.",
            file.place("states"),
        )
    kinds = _kinds(file, graph)
    graph = replace(graph, failed=np.array([kind in ("hidden", "repair") for kind in kinds]))
    warnings = (*loaded.warnings, *dict.fromkeys(problems.warnings))
    return StateGraph(
        loaded, tuple(stays), graph, kinds, figures.values, figures.free, figures.measures, warnings
    )


def _kinds(file: GraphFile, graph: Graph) -> tuple[StateKind, ...]:
    """Where the file does not say, a down state is a task if the asset only stops for it by appointment.

    So is one that follows such a stop, and that no other stop leads to.
    """
    exits = graph.exits
    racing = np.bincount(exits.stay, exits.law != FIXED, len(graph.state))[exits.stay] > 0
    appointed = (exits.law == FIXED) & racing & np.isnan(exits.probability) | (exits.free >= 0)
    stops = graph.up[graph.source]
    booked, forced = (
        np.bincount(exits.target[stops & own], minlength=graph.size) > 0 for own in (appointed, ~appointed)
    )
    said = np.array([state.kind or "" for state in file.states])
    booked = (booked & ~forced & (said == "")) | (said == "task")
    forced = (forced & (said == "")) | (said == "hidden") | (said == "repair")
    onward = chain.moves(sparse.csr_array((~stops * 1.0, (graph.source, exits.target)), (graph.size,) * 2))
    planned = booked | (chain.reachable(onward, booked) & ~chain.reachable(onward, forced))
    return tuple(
        state.kind or ("working" if state.up else "task" if by_plan else "repair")
        for state, by_plan in zip(file.states, planned, strict=True)
    )


def _check_loops(file: GraphFile, graph: Graph, problems: Problems) -> None:
    states = [file.states[index] for index in timeless_states(graph)]
    if states:
        problems.error(
            f"The loop through {quoted(state.name for state in states)} takes no time and is never left. "
            "Give one of its transitions a time above 0.",
            states[0].place(),
        )


def _warn_of_unreachable(file: GraphFile, graph: Graph, problems: Problems) -> None:
    exits = graph.exits
    clocks = np.isnan(exits.probability)
    cut = np.full(len(graph.state), np.inf)
    fixed = clocks & (exits.law == FIXED) & (exits.free < 0)
    np.minimum.at(cut, exits.stay[fixed], exits.scale[fixed])
    in_time = np.where(fixed, exits.scale == cut[exits.stay], cut[exits.stay] > 0)
    possible = np.where(clocks, np.isfinite(exits.scale) & in_time, exits.probability > 0)
    links = chain.moves(
        sparse.csr_array((possible * 1.0, (graph.source, exits.target)), (graph.size, graph.size))
    )
    lost = [file.states[index] for index in np.flatnonzero(~chain.in_play(links, graph.start))]
    if lost:
        whence = "in the long run" if graph.start is None else f'from the start, "{file.start}"'
        states, their = ("State", "its") if len(lost) == 1 else ("States", "their")
        problems.warn(
            f"{states} {quoted(state.name for state in lost)} cannot be reached {whence}, "
            f"so {their} share is 0. Check for a missing transition.",
            lost[0].place(),
        )


def quoted(names: Iterable[str]) -> str:
    return some_of((f'"{name}"' for name in names), most=8)
